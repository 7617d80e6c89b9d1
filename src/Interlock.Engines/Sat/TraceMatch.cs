using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Transforms;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Sat;

/// <summary>Finds a run of a circuit that shows a trace's values. Not every latch and input is among those, so a solver fills in the rest.</summary>
internal static class TraceMatch
{
    /// <summary>The run, as far as there is one, and why it goes no further. If it can, the run is fair, and ends where a literal is true.</summary>
    public static (CircuitRun? Run, string? Objection) Follow(
        Circuit circuit,
        Trace trace,
        Budget budget,
        Literal bad = default
    )
    {
        Flattening flat = new(circuit);
        var (netlist, signals, end) = (
            flat.Netlist with
            {
                Constraint = flat.HasStarted,
            },
            circuit.Signals.ToDictionary(signal => signal.Name),
            flat[bad]
        );
        var (running, justice) = (
            circuit.Processes.ToLookup(process => process.Name, process => flat[process.Running]),
            circuit.Justice.Select(literal => flat[literal]).ToList()
        );
        using Unrolling steps = new(netlist, new GateCovers(flat.Graph), isFromStart: true, budget);
        var (solver, found) = (steps.Solver, (Evidence.Checkers.Stimulus?)null);
        (CircuitRun?, string?) Stop(int position, string why) =>
            (found is null ? null : flat.ToRun(found), $"step {position} cannot be taken: {why}");
        foreach (var (position, step) in trace.Steps.Index())
        {
            // The outputs of a property's observer are no part of the design.
            var (gates, claims, values) = (steps.Extend(), new List<(string Text, int[] Literals)>(), step.Values);
            foreach (
                var (name, text) in values.Where(value =>
                    signals.TryGetValue(value.Key, out var known)
                        ? known.Parse is not null
                        : Path.GetExtension(value.Key) is not (".pending" or ".error")
                )
            )
            {
                if (signals.GetValueOrDefault(name) is not { } signal || signal.Parse!(text) is not { } code)
                {
                    return Stop(
                        position,
                        signals.ContainsKey(name) ? $"{text} is no value of {name}" : $"{name} is no signal"
                    );
                }

                claims.Add(
                    ($"{name} = {text}", [.. signal.Bits.Select((bit, i) => gates[bit.NegatedIf((code >> i).IsEven)])])
                );
            }

            // Outside hardware, a run may end in a state that has no step.
            bool isLast = position + 1 == trace.Steps.Count;
            if (
                circuit.RestrictionsAreAssumptions
                || !isLast
                || trace.Loop is not null
                || circuit.Graph.Reads(bad, LeafKinds.Step)
                || circuit.Signals.Any(own =>
                    values.ContainsKey(own.Name) && own.Bits.Any(bit => circuit.Graph.Reads(bit, LeafKinds.Step))
                )
            )
            {
                solver.AddClause(gates[flat.IsAllowed]);
            }

            if ((isLast ? trace.LoopAction : trace.Steps[position + 1].Action) is { } actor)
            {
                claims.Add(($"a step by {actor}", [gates[running[actor].FirstOrDefault(Literal.False)]]));
            }

            if (solver.Solve([.. claims.SelectMany(claim => claim.Literals)]) != SatResult.Satisfiable)
            {
                var culprits = claims.FindAll(claim => claim.Literals.Any(solver.IsInCore));
                return Stop(
                    position,
                    culprits.Count == 0
                        ? "the assumptions rule it out"
                        : $"the design cannot have {string.Join(" with ", culprits.Take(6).Select(claim => claim.Text))}"
                );
            }

            found = steps.Stimulus();
            claims.SelectMany(claim => claim.Literals).ToList().ForEach(literal => solver.AddClause(literal));
        }

        foreach (var register in trace.Loop is null ? [] : netlist.Registers.Take(circuit.Latches.Count))
        {
            var (after, again) = (steps[^1][register.Next], steps[trace.Loop!.Value][register.Current]);
            solver.AddClause(after, again ^ 1);
            solver.AddClause(after ^ 1, again);
        }

        if (found is null)
        {
            return (null, null);
        }

        int wish = solver.NewVariable();
        int[][] wishes = trace.Loop is int loop
            ?
            [
                .. justice.Select(literal =>
                    Enumerable.Range(loop, steps.Length - loop).Select(position => steps[position][literal]).ToArray()
                ),
            ]
            :
            [
                [steps[^1][end]],
            ];
        Array.ForEach(wishes, clause => solver.AddClause([wish ^ 1, .. clause]));
        return solver.Solve([wish]) == SatResult.Satisfiable || solver.Solve([]) == SatResult.Satisfiable
            ? (flat.ToRun(steps.Stimulus(), trace.Loop), null)
            : Stop(trace.Steps.Count, "it does not lead back to the loop");
    }
}
