using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Transforms;
using Interlock.Solvers.Sat;

namespace Interlock.Engines.Satisfiability;

/// <summary>Finds a run of some hardware that shows a trace's values. Not every register and input is among those, so it takes a search.</summary>
internal static class TraceMatch
{
    /// <summary>The run, as far as there is one, and why it goes no further.</summary>
    public static (CircuitRun? Run, string? Objection) Follow(Circuit circuit, Trace trace, Budget budget)
    {
        Flattening flat = new(circuit);
        var (netlist, signals) = (flat.Netlist, circuit.Signals.ToDictionary(signal => signal.Name));
        using Unrolling steps = new(netlist, new GateCovers(flat.Graph), isFromStart: true, budget);
        var (solver, found) = (steps.Solver, (Evidence.Stimulus?)null);
        (CircuitRun?, string?) Stop(int position, string why) => (found is null ? null : flat.ToRun(found), $"step {position} cannot be taken: {why}");
        foreach (var (position, step) in trace.Steps.Index())
        {
            // The outputs of a property's observer are no part of the design.
            var (gates, claims) = (steps.Extend(), new List<(string Text, int[] Literals)>());
            foreach (var (name, text) in step.Values.Where(value => signals.ContainsKey(value.Key) || Path.GetExtension(value.Key) is not (".pending" or ".error")))
            {
                if (signals.GetValueOrDefault(name) is not { } signal || signal.Parse!(text) is not { } code)
                {
                    return Stop(position, signals.ContainsKey(name) ? $"{text} is no value of {name}" : $"{name} is no signal");
                }

                claims.Add(($"{name} = {text}", [.. signal.Bits.Select((bit, i) => gates[bit.NegatedIf((code >> i).IsEven)])]));
            }

            if (solver.Solve([.. claims.SelectMany(claim => claim.Literals)]) != Answer.Satisfiable)
            {
                var culprits = claims.FindAll(claim => claim.Literals.Any(solver.IsInCore));
                return Stop(position, culprits.Count == 0 ? "the assumptions rule it out" : $"the design cannot have {string.Join(" with ", culprits.Take(6).Select(claim => claim.Text))}");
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

        return found is null ? (null, null) : solver.Solve([]) == Answer.Satisfiable ? (flat.ToRun(steps.Stimulus(), trace.Loop), null) : Stop(trace.Steps.Count, "it does not lead back to the loop");
    }
}
