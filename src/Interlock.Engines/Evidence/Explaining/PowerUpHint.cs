using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>Points out a failure that rests on what a register with no initial value holds at power-up.</summary>
internal static class PowerUpHint
{
    /// <summary>The part that such a register plays in an explanation.</summary>
    public const string Role = "it has no initial value";

    private const string HintWithoutReset =
        "if the design always starts from reset, say so with --reset; else give each register an initial value";

    private const string HintWithReset =
        "--reset leaves a register as it is unless the reset sets it; reset it too, or give it an initial value";

    /// <summary>A note, if the result has a counterexample of that kind.</summary>
    public static IEnumerable<Diagnostic> For(CircuitModel model, Property property, PropertyResult result)
    {
        // An explanation is worked out on first use, so the cheap test comes first.
        if (model.Circuit.Interface is not { FreeRegisters.Count: > 0 } design)
        {
            return [];
        }

        if (result is not { Verdict: Verdict.Fails, Trace.Explanation: { } explanation })
        {
            return [];
        }

        var causes = explanation.Causes.Where(cause => cause.Role == Role).ToList();
        if (causes.Count == 0)
        {
            return [];
        }

        string registers = string.Join(", ", causes.Select(cause => $"'{cause.Name}'"));
        string message = $"the counterexample to '{property.Name}' starts from the power-up value of {registers}";
        string hint = design.Resets.Count == 0 ? HintWithoutReset : HintWithReset;
        return [new Diagnostic(Severity.Note, DiagnosticCode.PowerUpValue, property.Place, message, hint)];
    }
}
