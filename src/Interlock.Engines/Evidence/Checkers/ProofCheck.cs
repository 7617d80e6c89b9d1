using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks an inductive invariant on the netlist as it was given, with no reduction. The base case and the inductive
/// step each get a fresh solver and the plain Tseitin encoding, three clauses to a gate, so that the check shares as
/// little as it can with the engines.
/// </summary>
internal sealed class ProofCheck : IDisposable
{
    private readonly Netlist _netlist;
    private readonly List<Literal> _facts;
    private readonly SatSolver _solver;
    private readonly Dictionary<int, Register> _registerByNode;

    /// <summary>In the base case, time 0 is an initial state. In the inductive step it is any state.</summary>
    private readonly bool _isBaseCase;

    /// <summary>The solver's literal for each node at times 0 and 1, or 0 if it is not encoded yet.</summary>
    private readonly int[][] _encoded;

    private readonly Dictionary<(int Left, int Right), int> _gateByOperands = [];

    private ProofCheck(Netlist netlist, List<Literal> facts, bool isBaseCase, Budget budget)
    {
        _netlist = netlist;
        _facts = facts;
        _isBaseCase = isBaseCase;
        _solver = new SatSolver(budget);
        _registerByNode = netlist.Registers.ToDictionary(register => register.Current.Node);
        _encoded = [new int[netlist.Graph.Count], new int[netlist.Graph.Count]];
    }

    /// <summary>
    /// Checks a proof, and gives the witness circuit (Yu, Biere and Heljanko, CAV 2021): the netlist with a stronger
    /// property that plain induction proves. Null if the check takes more than the given conflicts.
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
        using ProofCheck baseCase = new(witness, facts, isBaseCase: true, budget);
        using ProofCheck inductiveStep = new(witness, facts, isBaseCase: false, budget);
        bool isProved = baseCase.TryProveFacts(mostConflicts) && inductiveStep.TryProveFacts(mostConflicts);
        return isProved ? witness.WithResetFunctions() : null;
    }

    /// <summary>Whether a claim is true for all values of the leaves that make a premise true.</summary>
    public static bool Implies(Aig graph, Literal premise, Literal claim, Budget budget)
    {
        Netlist combinational = new(graph, Inputs: [], Registers: [], Constraint: premise, Bad: !claim);
        using ProofCheck check = new(combinational, facts: [], isBaseCase: true, budget);
        return check._solver.Solve([check.Encode(0, premise), check.Encode(0, !claim)]) == SatResult.Unsatisfiable;
    }

    public void Dispose() => _solver.Dispose();

    /// <summary>Proves the facts one by one. False if the conflicts run out.</summary>
    private bool TryProveFacts(long mostConflicts)
    {
        int time = _isBaseCase ? 0 : 1;
        _solver.AddClause(Encode(time, _netlist.Constraint));
        if (!_isBaseCase)
        {
            foreach (var hypothesis in _facts.Append(_netlist.Constraint))
            {
                Assume(0, hypothesis);
            }
        }

        foreach (var fact in _facts)
        {
            int[] negation = [.. DisjunctsOf(fact).Select(disjunct => Encode(time, !disjunct))];
            var answer = _solver.Solve(negation, mostConflicts: mostConflicts - _solver.Conflicts);
            if (answer == SatResult.Unknown)
            {
                return false;
            }

            if (answer != SatResult.Unsatisfiable)
            {
                throw new EvidenceException($"an invariant is not {(_isBaseCase ? "true at the start" : "inductive")}");
            }

            // Only facts about gates help with later ones; the rest would widen every query.
            if (IsGate(fact) && DisjunctsOf(fact).Any(IsGate))
            {
                Assume(time, fact);
            }
        }

        return true;
    }

    private bool IsGate(Literal literal) => _netlist.Graph.IsGate(literal.Node);

    private IEnumerable<Literal> DisjunctsOf(Literal fact) =>
        _netlist.Graph.Conjuncts(!fact).Select(conjunct => !conjunct);

    private void Assume(int time, Literal fact) =>
        _solver.AddClause([.. DisjunctsOf(fact).Select(disjunct => Encode(time, disjunct))]);

    /// <summary>The solver's literal for a literal at a time. In both, the lowest bit is the negation.</summary>
    private int Encode(int time, Literal literal)
    {
        int node = literal.Node;
        if (_encoded[time][node] == 0)
        {
            var graph = _netlist.Graph;
            _encoded[time][node] = graph.IsGate(node)
                ? EncodeAnd(Encode(time, graph.Left(node)), Encode(time, graph.Right(node)))
                : EncodeLeaf(time, node);
        }

        return _encoded[time][node] ^ (literal.Code & 1);
    }

    private int EncodeLeaf(int time, int node)
    {
        if (node == Literal.False.Node)
        {
            return SatSolver.False;
        }

        if (!_registerByNode.TryGetValue(node, out var register))
        {
            return _solver.NewVariable();
        }

        if (time > 0)
        {
            return Encode(0, register.Next);
        }

        if (_isBaseCase && register.Initial is bool initial)
        {
            return SatSolver.False ^ (initial ? 1 : 0);
        }

        return _isBaseCase && register.Reset is { } reset ? Encode(0, reset) : _solver.NewVariable();
    }

    private int EncodeAnd(int first, int second)
    {
        // The constants are the smallest literals, so only the left operand needs the test.
        int left = Math.Min(first, second);
        int right = Math.Max(first, second);
        bool isLeftConstant = left >> 1 == SatSolver.False >> 1;
        if (isLeftConstant)
        {
            return left == SatSolver.False ? left : right;
        }

        if (!_gateByOperands.TryGetValue((left, right), out int gate))
        {
            gate = _solver.NewVariable([left, right]);
            _gateByOperands[(left, right)] = gate;
            _solver.AddDefinition(SatSolver.Not(gate), left);
            _solver.AddDefinition(SatSolver.Not(gate), right);
            _solver.AddDefinition(gate, SatSolver.Not(left), SatSolver.Not(right));
        }

        return gate;
    }
}
