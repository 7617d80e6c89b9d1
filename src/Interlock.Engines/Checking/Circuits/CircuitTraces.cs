using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>Turns an engine's counterexample in a cone into a checked trace of the whole circuit.</summary>
internal static class CircuitTraces
{
    /// <summary>A trace that breaks a property, or null if the property holds.</summary>
    public static Trace? Against(Property property, ICircuitChecker checker, Circuit whole, Budget budget)
    {
        if (checker.Refute(property.Kind, property.Formula) is not { } counterexample)
        {
            return null;
        }

        if (RunCompletion.Complete(counterexample.Run, checker.Circuit, whole, budget) is not { } run)
        {
            const string Note =
                "Variables that cannot affect the property are left out, because they take too long to repeat.";
            return CircuitRefutation.Verify(checker.Circuit, property, counterexample, budget, Note);
        }

        var claims = counterexample.Claims.SelectMany(claim => Repeated(claim, counterexample.Run, run.States.Count));
        var shownRun = whole.ShowsCycles ? RunCompletion.WithLastInputs(run, whole) : run;
        Counterexample completed = new(shownRun, [.. claims]);
        var shown = whole with { Signals = [.. whole.Signals, .. property.Outputs] };
        return CircuitRefutation.Verify(shown, property, completed, budget);
    }

    /// <summary>
    /// Completing a lasso may unroll its loop. A claim about a state of the loop is true in each round of it.
    /// </summary>
    private static IEnumerable<SubformulaClaim> Repeated(SubformulaClaim claim, CircuitRun run, int length)
    {
        yield return claim;
        if (run.Loop is not int loop || claim.Position < loop)
        {
            yield break;
        }

        int period = run.States.Count - loop;
        for (int position = claim.Position + period; position < length; position += period)
        {
            yield return claim with
            {
                Position = position,
            };
        }
    }
}
