using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// Finds the registers, and if asked the gates, that are always constant or equal to another (van Eijk, DATE 1998).
/// Random simulation suggests classes of equal nodes. Assuming them all in one step, each is then to be proved in the
/// next. A counterexample splits the classes, and when none is left, they hold by induction.
/// </summary>
internal sealed class SignalCorrespondence
{
    /// <summary>A step of simulation splits classes far more cheaply than a query, but later steps split few.</summary>
    private const int RandomSteps = 48;

    /// <summary>A pair that takes more is given up, which loses one merge and keeps the rest going.</summary>
    private const int ConflictsPerPair = 500;

    /// <summary>Simulating this many nodes counts as one unit of the budget's work.</summary>
    private const int NodesPerWorkUnit = 8;

    private readonly bool _includesGates;
    private readonly Aig _graph;
    private readonly Budget _budget;
    private readonly Register?[] _registerOfNode;
    private readonly Random _random = new(1);

    /// <summary>The values of each node in 64 simulations at once.</summary>
    private readonly ulong[] _words;

    /// <summary>For each node, the literal of the first node of its class that it is thought to equal.</summary>
    private readonly Literal[] _representatives;

    /// <summary>The nodes that are not their own representatives, in rising order.</summary>
    private readonly List<int> _candidates = [];

    private SignalCorrespondence(Netlist netlist, bool includesGates, Budget budget)
    {
        _includesGates = includesGates;
        _graph = netlist.Graph;
        _budget = budget;
        _words = new ulong[_graph.Count];
        _representatives = new Literal[_graph.Count];
        _registerOfNode = new Register?[_graph.Count];
        foreach (var register in netlist.Registers)
        {
            _registerOfNode[register.Current.Node] = register;
        }
    }

    /// <summary>
    /// For each node that has one, an earlier literal that is always the same. Gives nothing if that takes too many
    /// rounds.
    /// </summary>
    public static Dictionary<int, Literal> Find(Netlist netlist, bool includesGates, int mostRounds, Budget budget) =>
        new SignalCorrespondence(netlist, includesGates, budget).Find(mostRounds);

    private static ulong Word(bool value) => value ? ulong.MaxValue : 0;

    /// <summary>Unsatisfiable if two literals are equal. Otherwise the solver may hold a case that differs.</summary>
    private static SatResult FindDifference(Equality claim, SatSolver solver, GateEncoder gates)
    {
        var (_, value, representative) = claim;
        var answer = solver.Solve([gates[value], gates[!representative]], mostConflicts: ConflictsPerPair);
        if (answer != SatResult.Unsatisfiable)
        {
            return answer;
        }

        return solver.Solve([gates[!value], gates[representative]], mostConflicts: ConflictsPerPair, keepsScope: true);
    }

    private Dictionary<int, Literal> Find(int mostRounds)
    {
        GuessClasses();

        // Registers are classed by their initial values, so only gates need a base case.
        bool holdsInitially = !_includesGates;
        while (!holdsInitially)
        {
            holdsInitially = ProveOrRefine(isBaseCase: true);
        }

        for (int round = 0; round < mostRounds && _candidates.Count > 0; round++)
        {
            if (ProveOrRefine(isBaseCase: false))
            {
                return _candidates.ToDictionary(node => node, node => _representatives[node]);
            }
        }

        return [];
    }

    /// <summary>Starts with every candidate as a constant, and splits that class along random runs.</summary>
    private void GuessClasses()
    {
        Simulate(node => _registerOfNode[node]?.Initial is bool value ? Word(value) : RandomWord());
        for (int node = 1; node < _graph.Count; node++)
        {
            bool isCandidate = _graph.IsGate(node) ? _includesGates : _registerOfNode[node]?.Initial is not null;
            if (isCandidate)
            {
                _representatives[node] = Literal.Of((_words[node] & 1) != 0);
                _candidates.Add(node);
            }
            else
            {
                _representatives[node] = Literal.OfNode(node);
            }
        }

        for (int step = 0; step < RandomSteps; step++)
        {
            SplitClasses();
            if (_candidates.Count == 0)
            {
                return;
            }

            SimulateNextStep(_ => RandomWord());
        }
    }

    private bool IsRepresentative(int node) => _representatives[node] == Literal.OfNode(node);

    /// <summary>The first draw has only 63 random bits, so the second is shifted over the top one.</summary>
    private ulong RandomWord() => (ulong)_random.NextInt64() ^ ((ulong)_random.Next() << 40);

    private ulong WordOf(Literal literal) => _words[literal.Node] ^ Word(literal.IsNegated);

    private void Simulate(Func<int, ulong> wordOfLeaf)
    {
        _budget.Count(_words.Length / NodesPerWorkUnit);
        _budget.ThrowIfSpent();
        for (int node = 1; node < _words.Length; node++)
        {
            _words[node] = _graph.IsGate(node)
                ? WordOf(_graph.Left(node)) & WordOf(_graph.Right(node))
                : wordOfLeaf(node);
        }
    }

    private void SimulateNextStep(Func<int, ulong> wordOfInput)
    {
        ulong[] before = [.. _words];
        ulong WordOfLeaf(int node) =>
            _registerOfNode[node] is { Next: var next } ? before[next.Node] ^ Word(next.IsNegated) : wordOfInput(node);

        Simulate(WordOfLeaf);
    }

    /// <summary>Nodes that differ from their representative in the same simulations form a new class.</summary>
    private void SplitClasses()
    {
        // For each new class, the literal of its first node that was thought to equal the old representative's node.
        Dictionary<(int OldClass, ulong Difference), Literal> newClasses = [];
        int kept = 0;
        for (int i = 0; i < _candidates.Count; i++)
        {
            int node = _candidates[i];
            var old = _representatives[node];
            ulong difference = _words[node] ^ WordOf(old);
            if (difference != 0)
            {
                var key = (old.Node, difference);
                newClasses.TryAdd(key, Literal.OfNode(node).NegatedIf(old.IsNegated));
                _representatives[node] = newClasses[key].NegatedIf(old.IsNegated);
            }

            if (!IsRepresentative(node))
            {
                _candidates[kept++] = node;
            }
        }

        _candidates.RemoveRange(kept, _candidates.Count - kept);
    }

    /// <summary>
    /// Speculative reduction: copies one step into another graph, with each candidate's readers reading its
    /// representative instead. That makes the queries small, and is right if all the equalities are.
    /// </summary>
    /// <param name="target">The other graph.</param>
    /// <param name="valueOfLeaf">The value of a leaf; null if it is free.</param>
    /// <param name="hasGates">If not, only the leaves are copied.</param>
    private ReducedStep Speculate(Aig target, Func<int, Literal?> valueOfLeaf, bool hasGates)
    {
        ReducedStep step = new(new Literal[_graph.Count], []);
        for (int node = 1; node < _graph.Count; node++)
        {
            Literal? value = Literal.False;
            if (!_graph.IsGate(node))
            {
                value = valueOfLeaf(node);
            }
            else if (hasGates)
            {
                value = target.And(step[_graph.Left(node)], step[_graph.Right(node)]);
            }

            var copy = IsRepresentative(node) ? value ?? target.AddInput() : step[_representatives[node]];
            step.Copies[node] = copy;
            if (value is { } computed && computed != copy)
            {
                step.Equalities.Add(new Equality(node, computed, copy));
            }
        }

        return step;
    }

    /// <summary>What a register holds after a step or, with none, at the start. Null for a free leaf.</summary>
    private Literal? ValueAfter(ReducedStep? previous, int leaf)
    {
        if (_registerOfNode[leaf] is not { } register)
        {
            return null;
        }

        if (previous is not null)
        {
            return previous[register.Next];
        }

        return register.Initial is bool value ? Literal.Of(value) : null;
    }

    /// <summary>
    /// Whether all classes hold at the start, or after any step in which they hold. If not, some are split.
    /// </summary>
    private bool ProveOrRefine(bool isBaseCase)
    {
        Aig target = new();
        var assumed = isBaseCase ? null : Speculate(target, _ => null, hasGates: true);
        var claimed = Speculate(target, leaf => ValueAfter(assumed, leaf), _includesGates);
        using SatSolver solver = new(_budget);
        GateEncoder gates = new(new GateCovers(target), solver);
        foreach (var (_, value, representative) in assumed?.Equalities ?? [])
        {
            solver.AddClause(gates[!value], gates[representative]);
            solver.AddClause(gates[value], gates[!representative]);
        }

        Literal[] representativesAtStart = [.. _representatives];
        bool allHold = true;
        foreach (var claim in claimed.Equalities)
        {
            // An earlier counterexample of this round may have refuted it already.
            if (_representatives[claim.Node] != representativesAtStart[claim.Node])
            {
                continue;
            }

            var answer = FindDifference(claim, solver, gates);
            allHold &= answer == SatResult.Unsatisfiable;
            if (answer == SatResult.Unknown)
            {
                _representatives[claim.Node] = Literal.OfNode(claim.Node);
                _candidates.Remove(claim.Node);
            }
            else if (answer == SatResult.Satisfiable)
            {
                SimulateCounterexample(gates, target.Count, assumed, claimed);
                SplitClasses();
            }
        }

        return allHold;
    }

    /// <summary>Simulates the solver's assignment, with 64 random choices for all that it leaves open.</summary>
    private void SimulateCounterexample(GateEncoder gates, int nodeCount, ReducedStep? assumed, ReducedStep claimed)
    {
        ulong?[] chosen = new ulong?[nodeCount];
        ulong WordIn(ReducedStep step, int leaf)
        {
            var copy = step.Copies[leaf];
            if (copy.IsConstant)
            {
                return Word(copy.IsNegated);
            }

            chosen[copy.Node] ??= gates.ValueOf(Literal.OfNode(copy.Node)) is bool value ? Word(value) : RandomWord();
            return chosen[copy.Node]!.Value ^ Word(copy.IsNegated);
        }

        if (assumed is null)
        {
            Simulate(leaf => _registerOfNode[leaf]?.Initial is bool value ? Word(value) : WordIn(claimed, leaf));
        }
        else
        {
            // A representative comes before the rest of its class, so it has its word by then.
            Simulate(leaf => IsRepresentative(leaf) ? WordIn(assumed, leaf) : WordOf(_representatives[leaf]));
            SimulateNextStep(input => WordIn(claimed, input));
        }
    }

    /// <summary>In a reduced step, what a node computes should be what its readers were given instead.</summary>
    private readonly record struct Equality(int Node, Literal Value, Literal Representative);

    /// <summary>A step after speculative reduction: the copy of each node, and the equalities that it needs.</summary>
    private sealed record ReducedStep(Literal[] Copies, List<Equality> Equalities)
    {
        public Literal this[Literal literal] => Copies[literal.Node].NegatedIf(literal.IsNegated);
    }
}
