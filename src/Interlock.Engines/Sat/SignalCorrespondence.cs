using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// Finds the registers, and if asked the gates, that are always constant or equal to another (van Eijk, DATE 1998). Random runs
/// suggest classes. Assuming them in one step, each is then to be proved in the next; a counterexample splits them, until none is left.
/// </summary>
internal sealed class SignalCorrespondence
{
    private const int RandomSteps = 48;
    private const int ConflictsPerPair = 500;

    private readonly bool _includesGates;
    private readonly Aig _graph;
    private readonly Budget _budget;
    private readonly Register?[] _registers;
    private readonly ulong[] _words;
    private readonly Random _random = new(1);

    /// <summary>For each node, the code of the first literal of its class.</summary>
    private readonly int[] _leaders;
    private readonly List<int> _followers = [];

    private SignalCorrespondence(Netlist netlist, bool includesGates, Budget budget)
    {
        (_includesGates, _graph, _budget) = (includesGates, netlist.Graph, budget);
        (_registers, _words, _leaders) = (new Register?[_graph.Count], new ulong[_graph.Count], new int[_graph.Count]);
        foreach (var register in netlist.Registers)
        {
            _registers[register.Current.Node] = register;
        }

        Simulate(node => _registers[node]?.Initial is bool value ? Word(value) : RandomWord());
        for (int node = 1; node < _graph.Count; node++)
        {
            bool isCandidate = _graph.IsGate(node) ? includesGates : _registers[node]?.Initial is not null;
            _leaders[node] = isCandidate ? (int)(_words[node] & 1) : 2 * node;
            if (isCandidate)
            {
                _followers.Add(node);
            }
        }

        for (int step = 0; step < RandomSteps && Split(); step++)
        {
            Step(_ => RandomWord());
        }
    }

    /// <summary>For each node that has one, an earlier literal that is always the same. Gives nothing if that takes too many rounds.</summary>
    public static Dictionary<int, Literal> Find(Netlist netlist, bool includesGates, int mostRounds, Budget budget)
    {
        SignalCorrespondence classes = new(netlist, includesGates, budget);
        while (includesGates && !classes.Prove(atStart: true)) { }

        for (int round = 0; round < mostRounds && classes._followers.Count > 0; round++)
        {
            if (classes.Prove(atStart: false))
            {
                return classes._followers.ToDictionary(node => node, node => new Literal(classes._leaders[node]));
            }
        }

        return [];
    }

    private static ulong Word(bool value) => value ? ulong.MaxValue : 0;

    private ulong RandomWord() => (ulong)_random.NextInt64() ^ ((ulong)_random.Next() << 40);

    private ulong WordOf(int code) => _words[code >> 1] ^ Word((code & 1) != 0);

    private void Simulate(Func<int, ulong> leaf)
    {
        _budget.Count(_words.Length / 8);
        _budget.ThrowIfSpent();
        for (int node = 1; node < _words.Length; node++)
        {
            _words[node] = _graph.IsGate(node)
                ? WordOf(_graph.Left(node).Code) & WordOf(_graph.Right(node).Code)
                : leaf(node);
        }
    }

    private void Step(Func<int, ulong> input)
    {
        ulong[] before = [.. _words];
        Simulate(node =>
            _registers[node] is { Next: var next } ? before[next.Node] ^ Word(next.IsNegated) : input(node)
        );
    }

    /// <summary>Splits the classes by the words at hand; false if no class is left.</summary>
    private bool Split()
    {
        Dictionary<(int Leader, ulong Difference), int> parts = [];
        int kept = 0;
        for (int i = 0; i < _followers.Count; i++)
        {
            int node = _followers[i],
                leader = _leaders[node];
            if ((_words[node] ^ WordOf(leader)) is not 0 and var difference)
            {
                var key = (leader >> 1, difference);
                parts.TryAdd(key, (2 * node) + (leader & 1));
                _leaders[node] = parts[key] ^ (leader & 1);
            }

            _followers[kept] = node;
            kept += _leaders[node] == 2 * node ? 0 : 1;
        }

        _followers.RemoveRange(kept, _followers.Count - kept);
        return kept > 0;
    }

    /// <summary>One step on a graph of its own, with each follower's readers reading its leader instead.</summary>
    private Literal[] Speculate(
        Aig target,
        Func<int, Literal?> leaf,
        List<(int Node, Literal Own, Literal Leader)> pairs,
        bool hasGates
    )
    {
        var copies = new Literal[_graph.Count];
        Literal Copy(int code) => copies[code >> 1].NegatedIf((code & 1) != 0);
        for (int node = 1; node < copies.Length; node++)
        {
            var own =
                !_graph.IsGate(node) ? leaf(node)
                : hasGates ? target.And(Copy(_graph.Left(node).Code), Copy(_graph.Right(node).Code))
                : Literal.False;
            copies[node] = _leaders[node] == 2 * node ? own ?? target.AddInput() : Copy(_leaders[node]);
            if (own is { } literal && literal != copies[node])
            {
                pairs.Add((node, literal, copies[node]));
            }
        }

        return copies;
    }

    /// <summary>Whether all classes hold at the start, or after any step in which they hold. If not, some are split.</summary>
    private bool Prove(bool atStart)
    {
        Aig target = new();
        List<(int Node, Literal Own, Literal Leader)> assumed = [],
            claimed = [];
        var before = atStart ? [] : Speculate(target, _ => null, assumed, hasGates: true);
        Literal? Entering(Register? register) =>
            register is null ? null
            : !atStart ? before[register.Next.Node].NegatedIf(register.Next.IsNegated)
            : register.Initial is bool value ? Literal.Of(value)
            : null;
        var after = Speculate(target, node => Entering(_registers[node]), claimed, _includesGates);
        using SatSolver solver = new(_budget);
        GateEncoder gates = new(new GateCovers(target), solver);
        foreach (var (_, own, leader) in assumed)
        {
            solver.AddClause(gates[!own], gates[leader]);
            solver.AddClause(gates[own], gates[!leader]);
        }

        int[] leaders = [.. _leaders];
        bool allHold = true;
        foreach (var (node, own, leader) in claimed.Where(pair => _leaders[pair.Node] == leaders[pair.Node]))
        {
            var answer = solver.Solve([gates[own], gates[!leader]], mostConflicts: ConflictsPerPair);
            answer =
                answer == SatResult.Unsatisfiable
                    ? solver.Solve([gates[!own], gates[leader]], mostConflicts: ConflictsPerPair, keepsScope: true)
                    : answer;
            allHold &= answer == SatResult.Unsatisfiable;
            if (answer == SatResult.Unknown)
            {
                _leaders[node] = 2 * node;
                _followers.Remove(node);
            }
            else if (answer == SatResult.Satisfiable)
            {
                Refine(gates, target.Count, atStart ? null : before, after);
            }
        }

        return allHold;
    }

    /// <summary>Splits by the solver's assignment, with 64 random choices for all that it leaves open.</summary>
    private void Refine(GateEncoder gates, int nodes, Literal[]? before, Literal[] after)
    {
        ulong?[] chosen = new ulong?[nodes];
        ulong ValueOf(Literal literal) =>
            Word(literal.IsNegated)
            ^ (
                literal.IsConstant
                    ? 0
                    : chosen[literal.Node] ??= gates.ValueOf(Literal.OfNode(literal.Node)) is bool value
                        ? Word(value)
                        : RandomWord()
            );
        if (before is null)
        {
            Simulate(node => _registers[node]?.Initial is bool value ? Word(value) : ValueOf(after[node]));
        }
        else
        {
            // A leader comes before its followers, so it has its word by then.
            Simulate(node => _leaders[node] == 2 * node ? ValueOf(before[node]) : WordOf(_leaders[node]));
            Step(node => ValueOf(after[node]));
        }

        Split();
    }
}
