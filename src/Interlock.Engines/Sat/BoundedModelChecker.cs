using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// Bounded model checking: looks for a bad step at each depth in turn, so its counterexamples are shortest (Biere,
/// Cimatti, Clarke and Zhu, TACAS 1999). Beside that it tries k-induction (Sheeran, Singh and Stålmarck, FMCAD 2000):
/// if no run fails within k steps, and k good steps from any state are never followed by a bad one, no run fails.
/// </summary>
internal sealed class BoundedModelChecker(Netlist netlist, GateCovers covers, Budget budget) : IDisposable
{
    /// <summary>A deeper induction proves more, but its certificate has a copy of the circuit for each step.</summary>
    private const int DeepestInduction = 32;

    /// <summary>
    /// The conflicts that a step case may take, beyond what it needs to catch up with the base case. More proves
    /// harder steps, and delays the search for counterexamples.
    /// </summary>
    private const int InductionConflicts = 300;

    /// <summary>Unrolling this many gates counts as much effort as one conflict.</summary>
    private const int GatesPerConflict = 50;

    /// <summary>Added to the gates of each step, so that the effort grows even on a tiny netlist.</summary>
    private const int StepOverhead = 100;

    private readonly Unrolling _baseCase = new(netlist, covers, isFromStart: true, budget);
    private readonly Unrolling _stepCase = new(netlist, covers, isFromStart: false, budget);

    /// <summary>No run fails within this many steps.</summary>
    public int Depth { get; private set; }

    /// <summary>The effort so far, in conflicts and in gates that were unrolled.</summary>
    public long Effort
    {
        get
        {
            long gates = (long)Depth * (netlist.Graph.Count + StepOverhead);
            return _baseCase.Solver.Conflicts + _stepCase.Solver.Conflicts + (gates / GatesPerConflict);
        }
    }

    /// <summary>Works on the next depth, for a number of conflicts at most. Null if that decides nothing.</summary>
    public NetlistResult? Advance(long mostConflicts, bool triesInduction = true)
    {
        // The last call may have run out of conflicts on a step that it had already added.
        var lastStep = _baseCase.Length == Depth ? _baseCase.Extend() : _baseCase[^1];
        int bad = lastStep[netlist.Bad];
        var answer = _baseCase.Solver.Solve([bad], mostConflicts: mostConflicts, keepsScope: true);
        if (answer == SatResult.Unknown)
        {
            return null;
        }

        if (answer == SatResult.Satisfiable)
        {
            return _baseCase.Stimulus() with { Engine = "bmc" };
        }

        _baseCase.Solver.AddClause(SatSolver.Not(bad));
        Depth++;
        bool isProved = Depth <= DeepestInduction && triesInduction && IsInductive();
        return isProved ? BuildInvariant() : null;
    }

    public void Dispose()
    {
        _baseCase.Dispose();
        _stepCase.Dispose();
    }

    /// <summary>Whether <see cref="Depth"/> good steps are shown never to be followed by a bad one.</summary>
    private bool IsInductive()
    {
        while (_stepCase.Length <= Depth)
        {
            if (_stepCase.Length > 0)
            {
                _stepCase.Solver.AddClause(_stepCase[^1][!netlist.Bad]);
            }

            _stepCase.Extend();
        }

        // What is k-inductive is so for every greater k, so it is enough to try depths with at most two bits set.
        if (int.PopCount(Depth) > 2)
        {
            return false;
        }

        long mostConflicts = InductionConflicts + Math.Max(0, _baseCase.Solver.Conflicts - _stepCase.Solver.Conflicts);
        int bad = _stepCase[^1][netlist.Bad];
        return _stepCase.Solver.Solve([bad], mostConflicts: mostConflicts) == SatResult.Unsatisfiable;
    }

    /// <summary>
    /// Turns k-induction into plain induction by remembering the last steps (Yu, Biere and Heljanko, CAV 2021): they
    /// were good, each led to the next, and if there have been too few, the first was initial.
    /// </summary>
    private InductiveInvariant BuildInvariant()
    {
        var graph = netlist.Graph.Clone();
        List<Register> history = [];
        List<Literal> facts = [];

        Literal Delayed(Literal value)
        {
            var current = graph.AddInput();
            history.Add(new Register(current, value, Initial: false));
            return current;
        }

        // Each round adds the step before the one that "laterLeaves" describes.
        var allLeaves = netlist.Inputs.Concat(netlist.Registers.Select(register => register.Current));
        var laterLeaves = allLeaves.ToDictionary(leaf => leaf.Node);
        var laterExists = Literal.True;
        for (int age = 1; age < Depth; age++)
        {
            Dictionary<int, Literal> leaves = [];
            foreach (var (node, laterLeaf) in laterLeaves)
            {
                leaves[node] = Delayed(laterLeaf);
            }

            var exists = Delayed(laterExists);
            GraphCopy step = new(netlist.Graph, graph, node => leaves.TryGetValue(node, out var leaf) ? leaf : null);
            var wasAllowed = step[netlist.Constraint];
            var wasGood = !step[netlist.Bad];
            facts.Add(graph.Implies(exists, laterExists));
            facts.Add(graph.Implies(exists, wasAllowed));
            facts.Add(graph.Implies(exists, wasGood));
            foreach (var register in netlist.Registers)
            {
                var laterValue = laterLeaves[register.Current.Node];
                facts.Add(graph.Implies(exists, graph.Iff(laterValue, step[register.Next])));
                var startsRight = Literal.True;
                if (register.Initial is bool initial)
                {
                    var laterIsFirst = graph.And(laterExists, !exists);
                    startsRight = graph.Implies(laterIsFirst, laterValue.NegatedIf(!initial));
                }

                facts.Add(startsRight);
            }

            laterLeaves = leaves;
            laterExists = exists;
        }

        return new InductiveInvariant(graph, facts, history) { Engine = "induction" };
    }
}
