using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>Puts saved evidence about a circuit through the checkers that it passed when it was made.</summary>
internal static class CircuitRecheck
{
    public static RecheckResult OfTrace(Circuit circuit, Property property, Trace saved, Budget budget) =>
        RecheckResult.Of(() =>
        {
            var (run, objection) = TraceMatch.Follow(
                circuit,
                saved,
                budget,
                property.Kind == PropertyKind.Invariant ? !property.Formula.Literal : Literal.False
            );
            if (objection is not null)
            {
                return RecheckResult.Refused(objection);
            }

            var replayed = new Replay(circuit with { Justice = [], Compassion = [] }, run!, [], budget).ToTrace();
            foreach (
                var (position, (step, values)) in saved
                    .Steps.SkipLast(1)
                    .Zip(replayed.Steps.Select(own => own.Values))
                    .Index()
            )
            {
                Replay.Require(
                    step.Values.All(value => values.GetValueOrDefault(value.Key, value.Value) == value.Value),
                    $"has a wrong value at step {position}"
                );
            }

            var shown = RecheckResult.Of(() =>
                Refutation.Verify(circuit, property, new Counterexample(run!, []), budget).Steps.Count
                <= saved.Steps.Count
                    ? RecheckResult.Accepted(
                        $"the trace is a run of the model, and {(property.IsCover ? "reaches" : "breaks")} it"
                    )
                    : RecheckResult.Refused("the trace ends before it breaks it")
            );
            return shown.Verdict == Verdict.Fails && Doubt(circuit, property, saved) is { } doubt
                ? new RecheckResult(Verdict.Unknown, $"the trace is a run of the model, but {doubt}")
                : shown;
        });

    public static RecheckResult OfInvariant(Circuit circuit, Property property, Netlist witness, Budget budget) =>
        new WitnessRecheck(circuit, property, witness as WitnessCircuit ?? new WitnessCircuit(witness), budget).Judge();

    private static string? Doubt(Circuit circuit, Property property, Trace saved) =>
        property.Kind == PropertyKind.Invariant ? null
        : property.Kind == PropertyKind.Ctl
        && saved.Note?.Contains(Refutation.Branching, StringComparison.Ordinal) == true
            ? "the failure also rests on other runs"
        : (
            saved.Loop is null
            && property.Formula.Atoms.Any(atom => circuit.Graph.Reads(atom, LeafKinds.Next | LeafKinds.Running))
        )
        || circuit
            .Latches.Select(latch => latch.Current)
            .Except(
                circuit
                    .Signals.Where(signal => saved.Steps[0].Values.ContainsKey(signal.Name))
                    .SelectMany(signal => signal.Bits)
            )
            .Any()
            ? "it does not have all the values that the failure rests on"
        : null;
}
