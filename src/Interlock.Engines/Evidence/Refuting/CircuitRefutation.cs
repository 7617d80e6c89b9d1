using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Explaining;

namespace Interlock.Engines.Evidence.Refuting;

/// <summary>
/// Turns an engine's counterexample for a circuit into a user's trace. There is no other way to such a trace, so each
/// has been replayed on the circuit and has been seen to break its property.
/// </summary>
internal static class CircuitRefutation
{
    /// <summary>The start of the note on a CTL counterexample that one run cannot show in full.</summary>
    public const string BranchingNote = "The failure also rests on the other runs that branch off";

    /// <summary>Checks a counterexample, and cuts it off where the failure is first clear.</summary>
    /// <exception cref="EvidenceException">It is no run of the circuit, or does not break the property.</exception>
    public static Trace Verify(
        Circuit circuit,
        Property property,
        Counterexample counterexample,
        Budget budget,
        string? note = null
    )
    {
        var run = counterexample.Run;
        var violation =
            property.Kind == PropertyKind.Invariant ? Formula.Eventually(!property.Formula) : !property.Formula;
        var replay = new CircuitReplay(circuit, run, violation.Atoms, budget);
        var evaluator = new FormulaOnRun(replay.Observed, violation);

        // The engine's word is taken only for CTL, and only where the run alone is not enough.
        var claims = FormulaOnRun.NoClaims;
        if (!evaluator.IsShown(length: null, claims))
        {
            claims = FormulaOnRun.IndexClaims(counterexample.Claims);
            CircuitReplay.Require(
                property.Kind == PropertyKind.Ctl && evaluator.IsShown(length: null, claims),
                $"does not break '{property.Name}'"
            );
            int branchPoint = counterexample.Claims.Max(claim => claim.Position);
            note = $"{BranchingNote} from step {branchPoint}, which one run cannot show. {note}".TrimEnd();
        }

        int? length = FindShortestPrefix(evaluator, claims, run.States.Count);
        if (property.Focus is { } focus)
        {
            int last = (length ?? run.States.Count) - 1;
            return ToFocusedTrace(circuit, run, new TimedNode(focus.Node, last), note, budget);
        }

        var trace = replay.ToTrace(length, note);
        List<BlamedCondition> FindBlamed() => Blame.Of(violation, evaluator.Evaluate(length, claims));
        Explanation? Explain() => new CircuitExplainer(circuit, property, run, trace).Explain(FindBlamed);
        trace.Explaining = property.IsCover ? null : new Lazy<Explanation?>(Explain);
        return trace;
    }

    /// <summary>The length of the shortest prefix that shows the violation, or null if that takes the loop.</summary>
    private static int? FindShortestPrefix(FormulaOnRun evaluator, ILookup<Formula, int> claims, int stateCount)
    {
        if (!evaluator.IsShown(stateCount, claims))
        {
            return null;
        }

        // What a prefix shows, each longer one shows too, so a binary search finds the shortest.
        int low = 1;
        int high = stateCount;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (evaluator.IsShown(middle, claims))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>A run up to a value, with only the signals that lead to that.</summary>
    private static Trace ToFocusedTrace(Circuit circuit, CircuitRun run, TimedNode focus, string? note, Budget budget)
    {
        var signals = new DynamicSlice(circuit, run, [focus]).NearestSignals(Explanation.MostCauses);
        if (signals.Count > 0 && signals.Count < circuit.Signals.Count)
        {
            circuit = circuit with { Signals = signals };
            note = $"Only the signals that lead to this are shown. {note}".TrimEnd();
        }

        return new CircuitReplay(circuit, run, observed: [], budget).ToTrace(focus.Position + 1, note);
    }
}
