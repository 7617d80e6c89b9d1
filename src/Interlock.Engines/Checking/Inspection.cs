using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Evidence;
using Interlock.Engines.Satisfiability;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>Looks for what makes every verdict suspect: no start, a dead end, no fair run.</summary>
internal static class Inspection
{
    public static (List<Diagnostic> Warnings, bool HasNoRun) Of(Circuit whole, ICircuitChecker checker, Budget budget)
    {
        List<Diagnostic> warnings = [];
        void Warn(DiagnosticCode code, string message, string hint, Trace? trace = null) => warnings.Add(new Diagnostic(Severity.Warning, code, null, message, hint) { Trace = trace });
        if (!checker.HasInitialState)
        {
            Warn(DiagnosticCode.NoInitialState, "the model has no initial state, so every property holds", "the conditions on the initial state contradict one another");
            return (warnings, true);
        }

        if (checker is SatChecker && !whole.NeverBlocks)
        {
            warnings.Add(new Diagnostic(Severity.Note, DiagnosticCode.Unfinished, null, "the SAT engines do not look for dead ends"));
        }
        else if (checker.FindDeadEnd() is { } run)
        {
            var trace = new Replay(whole, RunCompletion.Complete(run, checker.Circuit, whole, budget)!, [], budget).ToTrace();
            var state = trace.Steps[^1].Values;
            string values = string.Join(", ", state.Take(12).Select(value => $"{value.Key} = {value.Value}")) + (state.Count > 12 ? ", ..." : "");
            Warn(DiagnosticCode.DeadEnd, $"a dead end is reached after {run.Moves.Count} step(s): no step is possible when {values}", "CTL and LTL properties speak only of endless runs, and do not see this one", trace);
        }

        if (checker.HasFairRun)
        {
            return (warnings, false);
        }

        Warn(DiagnosticCode.NoFairRun, "the model has no fair run, so every CTL and LTL property holds", whole.FairnessLiterals.Any() ? "no endless run meets all the fairness constraints" : "every run comes to a dead end");
        return (warnings, true);
    }
}
