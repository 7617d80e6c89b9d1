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
    public static RecheckResult CheckSavedTrace(Circuit circuit, Property property, Trace saved, Budget budget) =>
        RecheckResult.CatchFlaws(() => CheckTrace(circuit, property, saved, budget));

    public static RecheckResult CheckWitnessCircuit(Circuit circuit, Property property, Netlist witness, Budget budget)
    {
        var witnessCircuit = witness as WitnessCircuit ?? new WitnessCircuit(witness);
        return new WitnessRecheck(circuit, property, witnessCircuit, budget).Check();
    }

    private static RecheckResult CheckTrace(Circuit circuit, Property property, Trace saved, Budget budget)
    {
        // A trace need not show every bit. The SAT solver fills in the rest, and is not trusted with more than that.
        var bad = property.Kind == PropertyKind.Invariant ? !property.Formula.Literal : Literal.False;
        var (run, objection) = TraceReconstruction.Follow(circuit, saved, budget, bad);
        if (objection is not null)
        {
            return RecheckResult.Refused(objection);
        }

        VerifyValues(circuit, run!, saved, budget);
        var result = RecheckResult.CatchFlaws(() => CheckViolation(circuit, property, run!, saved, budget));
        if (result.Verdict == Verdict.Fails && WhyInconclusive(circuit, property, saved) is { } reason)
        {
            return new RecheckResult(Verdict.Unknown, $"the trace is a run of the model, but {reason}");
        }

        return result;
    }

    /// <summary>Replays a run, and compares the values before each of its steps with the saved ones.</summary>
    private static void VerifyValues(Circuit circuit, CircuitRun run, Trace saved, Budget budget)
    {
        var withoutFairness = circuit with { Justice = [], Compassion = [] };
        var replayed = new CircuitReplay(withoutFairness, run, observed: [], budget).ToTrace();
        int stepCount = Math.Min(saved.Steps.Count - 1, replayed.Steps.Count);
        for (int position = 0; position < stepCount; position++)
        {
            var actual = replayed.Steps[position].Values;
            foreach (var (name, value) in saved.Steps[position].Values)
            {
                CircuitReplay.Require(
                    actual.GetValueOrDefault(name, value) == value,
                    $"has a wrong value at step {position}"
                );
            }
        }
    }

    private static RecheckResult CheckViolation(
        Circuit circuit,
        Property property,
        CircuitRun run,
        Trace saved,
        Budget budget
    )
    {
        var shortest = CircuitRefutation.Verify(circuit, property, new Counterexample(run, Claims: []), budget);
        if (shortest.Steps.Count > saved.Steps.Count)
        {
            return RecheckResult.Refused("the trace ends before it breaks it");
        }

        string verb = property.IsCover ? "reaches" : "breaks";
        return RecheckResult.Accepted($"the trace is a run of the model, and {verb} it");
    }

    /// <summary>Why a trace may be right although the run that matches it shows no failure; else null.</summary>
    private static string? WhyInconclusive(Circuit circuit, Property property, Trace saved)
    {
        if (property.Kind == PropertyKind.Invariant)
        {
            return null;
        }

        bool branches = saved.Note?.Contains(CircuitRefutation.BranchingNote, StringComparison.Ordinal) == true;
        if (property.Kind == PropertyKind.Ctl && branches)
        {
            return "the failure also rests on other runs";
        }

        bool ReadsBeyondState(Literal atom) => circuit.Graph.Reads(atom, LeafKinds.Next | LeafKinds.Running);

        bool lacksLastStep = saved.Loop is null && property.Formula.Atoms.Any(ReadsBeyondState);
        if (lacksLastStep || HidesSomeLatch(circuit, saved))
        {
            return "it does not have all the values that the failure rests on";
        }

        return null;
    }

    private static bool HidesSomeLatch(Circuit circuit, Trace saved)
    {
        var shownSignals = circuit.Signals.Where(signal => saved.Steps[0].Values.ContainsKey(signal.Name));
        HashSet<Literal> shownBits = [.. shownSignals.SelectMany(signal => signal.Bits)];
        return circuit.Latches.Any(latch => !shownBits.Contains(latch.Current));
    }
}
