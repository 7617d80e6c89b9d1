using System.Globalization;
using System.Text;
using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>
/// Reads the operators that were written back out of an obligation. An "always" is the conjunction of its operand with
/// a state that leads back to that very conjunction, and an "eventually" is the dual.
/// </summary>
internal static class ObligationShape
{
    /// <summary>The parts of a conjunction. An "always" stays in one piece.</summary>
    public static IEnumerable<Obligation> Conjuncts(Obligation obligation) =>
        obligation.Kind == ObligationKind.And && LoopOf(obligation) is null
            ? obligation.Parts.SelectMany(Conjuncts)
            : [obligation];

    /// <summary>The parts of a disjunction. An "eventually" stays in one piece.</summary>
    public static IEnumerable<Obligation> Disjuncts(Obligation obligation) =>
        Conjuncts(!obligation).Select(conjunct => !conjunct);

    /// <summary>The condition <c>c</c> of <c>G F c</c>; null for an obligation of any other form.</summary>
    public static Literal? RecurringCondition(Obligation obligation)
    {
        if (obligation.Kind != ObligationKind.And || LoopOf(obligation) is not { Recurrence: Recurrence.Allowed })
        {
            return null;
        }

        var operand = obligation.Parts[0];
        bool isEventually = operand.Kind == ObligationKind.Or && LoopOf(operand) is { IsRejecting: true };
        return isEventually && operand.Parts[0].Kind == ObligationKind.Condition ? operand.Parts[0].Condition : null;
    }

    /// <summary>A text that two obligations share only if they are built alike, and so mean the same.</summary>
    public static string KeyOf(Obligation obligation)
    {
        StringBuilder key = new();
        OrderedDictionary<Obligation, int> numbers = new() { [obligation] = 0 };
        for (int number = 0; number < numbers.Count; number++)
        {
            var part = numbers.GetAt(number).Key;
            key.Append(CultureInfo.InvariantCulture, $";{part.Kind} {part.Condition.Code} {part.State?.Recurrence}");
            foreach (var successor in part.State is { } state ? [state.Step] : part.Parts)
            {
                numbers.TryAdd(successor, numbers.Count);
                key.Append(CultureInfo.InvariantCulture, $" {numbers[successor]}");
            }
        }

        return key.ToString();
    }

    /// <summary>The state in an obligation's second operand, if that asks for the same obligation again.</summary>
    private static ObligationState? LoopOf(Obligation obligation) =>
        obligation.Parts is [_, { State: { } state }] && state.Step == obligation ? state : null;
}
