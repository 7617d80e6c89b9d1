using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>Checks that a proof is inductive on the netlist as it was given, with a fresh solver and three clauses to a gate.</summary>
internal sealed class ProofCheck : IDisposable
{
    private readonly Netlist _witness;
    private readonly List<Literal> _facts;
    private readonly SatSolver _solver;
    private readonly Dictionary<int, Register> _registers;
    private readonly Dictionary<(int, int), int> _gates = [];
    private readonly int[][] _literals;
    private readonly bool _isAtStart;

    private ProofCheck(Netlist witness, List<Literal> facts, bool isAtStart, Budget budget)
    {
        (_witness, _facts, _isAtStart, _solver) = (witness, facts, isAtStart, new SatSolver(budget));
        (_registers, _literals) = (
            witness.Registers.ToDictionary(register => register.Current.Node),
            [new int[witness.Graph.Count], new int[witness.Graph.Count]]
        );
    }

    /// <summary>
    /// The witness circuit (Yu, Biere and Heljanko, CAV 2021): the netlist with a stronger property that plain induction proves.
    /// Null if the check takes more than the given effort.
    /// </summary>
    /// <exception cref="EvidenceException">The proof is wrong.</exception>
    public static Netlist? Verify(
        Netlist netlist,
        InductiveInvariant proof,
        Budget budget,
        long mostConflicts = long.MaxValue
    )
    {
        List<Literal> facts = [.. proof.Facts, !netlist.Bad];
        var witness = netlist with
        {
            Graph = proof.Graph,
            Registers = [.. netlist.Registers, .. proof.History],
            Bad = !proof.Graph.And(facts),
        };
        using ProofCheck start = new(witness, facts, isAtStart: true, budget),
            step = new(witness, facts, isAtStart: false, budget);
        return start.Holds(0, mostConflicts) && step.Holds(1, mostConflicts) ? witness.WithResetFunctions() : null;
    }

    /// <summary>Whether a claim is true for all values of the leaves that make a premise true.</summary>
    public static bool Implies(Aig graph, Literal premise, Literal claim, Budget budget)
    {
        using ProofCheck check = new(new Netlist(graph, [], [], premise, !claim), [], isAtStart: true, budget);
        return check._solver.Solve([check.At(0, premise), check.At(0, !claim)]) == SatResult.Unsatisfiable;
    }

    public void Dispose() => _solver.Dispose();

    private bool Holds(int time, long mostConflicts)
    {
        _solver.AddClause(At(time, _witness.Constraint));
        foreach (var assumed in time == 0 ? [] : _facts.Append(_witness.Constraint))
        {
            Assume(0, assumed);
        }

        foreach (var fact in _facts)
        {
            var answer = _solver.Solve(
                [.. DisjunctsOf(fact).Select(part => At(time, !part))],
                mostConflicts: mostConflicts - _solver.Conflicts
            );
            if (answer != SatResult.Unsatisfiable)
            {
                return answer == SatResult.Unknown
                    ? false
                    : throw new EvidenceException(
                        $"an invariant is not {(time == 0 ? "true at the start" : "inductive")}"
                    );
            }

            // Only facts about gates help with later ones; the rest would widen every query.
            if (_witness.Graph.IsGate(fact.Node) && DisjunctsOf(fact).Any(part => _witness.Graph.IsGate(part.Node)))
            {
                Assume(time, fact);
            }
        }

        return true;
    }

    private IEnumerable<Literal> DisjunctsOf(Literal fact) => _witness.Graph.Conjuncts(!fact).Select(part => !part);

    private void Assume(int time, Literal fact) =>
        _solver.AddClause([.. DisjunctsOf(fact).Select(part => At(time, part))]);

    private int At(int time, Literal literal)
    {
        int node = literal.Node;
        if (_literals[time][node] == 0)
        {
            _literals[time][node] =
                node == 0 ? SatSolver.False
                : _witness.Graph.IsGate(node)
                    ? And(At(time, _witness.Graph.Left(node)), At(time, _witness.Graph.Right(node)))
                : !_registers.TryGetValue(node, out var register) ? _solver.NewVariable()
                : time > 0 ? At(0, register.Next)
                : _isAtStart && register.Initial is bool value ? SatSolver.False ^ (value ? 1 : 0)
                : _isAtStart && register.Reset is { } reset ? At(0, reset)
                : _solver.NewVariable();
        }

        return _literals[time][node] ^ (literal.Code & 1);
    }

    private int And(int left, int right)
    {
        (left, right) = (Math.Min(left, right), Math.Max(left, right));
        if (left >> 1 == SatSolver.False >> 1)
        {
            return left == SatSolver.False ? left : right;
        }

        if (!_gates.TryGetValue((left, right), out int gate))
        {
            _gates[(left, right)] = gate = _solver.NewVariable([left, right]);
            _solver.AddDefinition(gate ^ 1, left);
            _solver.AddDefinition(gate ^ 1, right);
            _solver.AddDefinition(gate, left ^ 1, right ^ 1);
        }

        return gate;
    }
}
