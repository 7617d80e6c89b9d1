using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Explaining;

namespace Interlock.Engines.Evidence.Refuting;

/// <summary>The one way from an engine's counterexample to a user's trace.</summary>
internal static class Refutation
{
    public const string Branching = "The failure also rests on the other runs that branch off";

    /// <summary>Checks that the run is the model's and breaks the property, and cuts it where that is first clear.</summary>
    public static Trace Verify(
        Circuit circuit,
        Property property,
        Counterexample counterexample,
        Budget budget,
        string? note = null
    )
    {
        var violation =
            property.Kind == PropertyKind.Invariant ? Formula.Eventually(!property.Formula) : !property.Formula;
        var replay = new Replay(circuit, counterexample.Run, violation.Atoms, budget);
        var judge = new FormulaOnRun(replay.Observed, violation);
        var claims = Array.Empty<SubformulaClaim>().ToLookup(claim => claim.Formula, claim => claim.Position);
        if (!judge.IsShown(null, claims))
        {
            claims = counterexample.Claims.ToLookup(claim => claim.Formula, claim => claim.Position);
            Replay.Require(
                property.Kind == PropertyKind.Ctl && judge.IsShown(null, claims),
                $"does not break '{property.Name}'"
            );
            note =
                $"{Branching} from step {counterexample.Claims.Max(claim => claim.Position)}, which one run cannot show. {note}".TrimEnd();
        }

        Trace Explained(int? length)
        {
            if (property.Focus is { } focus)
            {
                int last = (length ?? counterexample.Run.States.Count) - 1;
                return Focused(circuit, counterexample.Run, new TimedNode(focus.Node, last), note, budget);
            }

            var trace = replay.ToTrace(length, note);
            List<Explaining.BlamedCondition> Blamed() => Blame.Of(violation, judge.Evaluate(length, claims));
            Explanation? Explain() =>
                new CircuitExplainer(circuit, property, counterexample.Run, trace).Explain(Blamed);
            trace.Explaining = property.IsCover ? null : new(Explain);
            return trace;
        }

        int shortest = 1,
            longest = counterexample.Run.States.Count;
        if (!judge.IsShown(longest, claims))
        {
            return Explained(null);
        }

        while (shortest < longest)
        {
            int middle = (shortest + longest) / 2;
            (shortest, longest) = judge.IsShown(middle, claims) ? (shortest, middle) : (middle + 1, longest);
        }

        return Explained(shortest);
    }

    /// <summary>A run up to a value, with only the signals that lead to that.</summary>
    private static Trace Focused(Circuit circuit, CircuitRun run, TimedNode focus, string? note, Budget budget)
    {
        var signals = new DynamicSlice(circuit, run, [focus]).NearestSignals(Explanation.MostCauses);
        if (signals.Count > 0 && signals.Count < circuit.Signals.Count)
        {
            circuit = circuit with { Signals = signals };
            note = $"Only the signals that lead to this are shown. {note}".TrimEnd();
        }

        return new Replay(circuit, run, [], budget).ToTrace(focus.Position + 1, note);
    }
}
