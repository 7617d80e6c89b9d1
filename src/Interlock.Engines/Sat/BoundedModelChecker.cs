using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>
/// Looks for a bad step at each depth in turn, so its runs are shortest (Biere, Cimatti, Clarke and Zhu, TACAS 1999). Beside that it
/// tries k-induction (Sheeran, Singh and Stålmarck, FMCAD 2000): if no run fails within k steps, and k good steps from any state are
/// never followed by a bad one, no run fails.
/// </summary>
internal sealed class BoundedModelChecker(Netlist netlist, GateCovers covers, Budget budget) : IDisposable
{
    /// <summary>A certificate has a copy of the circuit for each step of the induction.</summary>
    private const int DeepestInduction = 32;
    private const int InductionConflicts = 300;

    private readonly Unrolling _runs = new(netlist, covers, isFromStart: true, budget);
    private readonly Unrolling _steps = new(netlist, covers, isFromStart: false, budget);

    /// <summary>No run fails within this many steps.</summary>
    public int Depth { get; private set; }

    /// <summary>The effort so far, in conflicts and in gates that were unrolled.</summary>
    public long Effort =>
        _runs.Solver.Conflicts + _steps.Solver.Conflicts + ((long)Depth * (netlist.Graph.Count + 100) / 50);

    /// <summary>Works on the next depth, for a number of conflicts at most.</summary>
    public NetlistResult? Advance(long mostConflicts, bool triesInduction = true)
    {
        int bad = (_runs.Length == Depth ? _runs.Extend() : _runs[^1])[netlist.Bad];
        var answer = _runs.Solver.Solve([bad], mostConflicts: mostConflicts, keepsScope: true);
        if (answer != SatResult.Unsatisfiable)
        {
            return answer == SatResult.Unknown ? null : _runs.Stimulus() with { Engine = "bmc" };
        }

        _runs.Solver.AddClause(bad ^ 1);
        return ++Depth <= DeepestInduction && triesInduction && IsInductive() ? Prove() : null;
    }

    public void Dispose()
    {
        _runs.Dispose();
        _steps.Dispose();
    }

    private bool IsInductive()
    {
        while (_steps.Length <= Depth)
        {
            if (_steps.Length > 0)
            {
                _steps.Solver.AddClause(_steps[^1][!netlist.Bad]);
            }

            _steps.Extend();
        }

        long effort = InductionConflicts + Math.Max(0, _runs.Solver.Conflicts - _steps.Solver.Conflicts);
        return int.PopCount(Depth) <= 2
            && _steps.Solver.Solve([_steps[^1][netlist.Bad]], mostConflicts: effort) == SatResult.Unsatisfiable;
    }

    /// <summary>
    /// Turns k-induction into plain induction by remembering the last steps (Yu, Biere and Heljanko, CAV 2021): they were good, each
    /// led to the next, and if there have been too few, the first was initial.
    /// </summary>
    private InductiveInvariant Prove()
    {
        var graph = netlist.Graph.Clone();
        List<Register> history = [];
        List<Literal> facts = [];
        Literal Remember(Literal value)
        {
            history.Add(new Register(graph.AddInput(), value, false));
            return history[^1].Current;
        }

        var later = netlist
            .Inputs.Concat(netlist.Registers.Select(register => register.Current))
            .ToDictionary(leaf => leaf.Node);
        var laterExists = Literal.True;
        for (int age = 1; age < Depth; age++)
        {
            var (leaves, exists) = (
                later.ToDictionary(leaf => leaf.Key, leaf => Remember(leaf.Value)),
                Remember(laterExists)
            );
            GraphCopy step = new(netlist.Graph, graph, node => leaves.TryGetValue(node, out var leaf) ? leaf : null);
            facts.AddRange(
                ((Literal[])[laterExists, step[netlist.Constraint], !step[netlist.Bad]]).Select(fact =>
                    graph.Implies(exists, fact)
                )
            );
            foreach (var register in netlist.Registers)
            {
                var value = later[register.Current.Node];
                facts.Add(graph.Implies(exists, graph.Iff(value, step[register.Next])));
                facts.Add(
                    register.Initial is bool initial
                        ? graph.Implies(graph.And(laterExists, !exists), value.NegatedIf(!initial))
                        : Literal.True
                );
            }

            (later, laterExists) = (leaves, exists);
        }

        return new InductiveInvariant(graph, facts, history) { Engine = "induction" };
    }
}
