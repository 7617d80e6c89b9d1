using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>A part of a violation that a run makes true at a position or, if it is endless, from there on.</summary>
internal sealed record BlamedCondition(Formula Part, int Position, bool IsEndless);

/// <summary>
/// Follows a violation, which is the negation of a property, down to the conditions that make it true on a run (after
/// Beer et al., CAV 2009). Each operator passes the blame to the operands and positions that its truth rests on.
/// </summary>
internal static class Blame
{
    /// <summary>More conditions would tell more of the lead-up, and bury the one that breaks the property.</summary>
    private const int MostConditions = 4;

    /// <summary>The conditions in the order of time. The last is the one that finally breaks the property.</summary>
    public static List<BlamedCondition> Of(Formula violation, TruthTable truths)
    {
        List<BlamedCondition> found = [];
        HashSet<(Formula Part, int Position)> seen = [];
        Stack<BlamedCondition> pending = new([new BlamedCondition(violation, Position: 0, IsEndless: false)]);
        while (pending.TryPop(out var condition))
        {
            var (part, position, _) = condition;
            if (!seen.Add((part, position)) || part.IsTrue || part.IsFalse)
            {
                continue;
            }

            if (part.IsAtom || truths.IsClaimed(part, position))
            {
                found.Add(condition with { Position = truths.StateAt(position) });
                continue;
            }

            // The simplest reason is pushed last, and so is followed first.
            foreach (var reason in ReasonsFor(condition, truths).OrderByDescending(reason => reason.Part.Height))
            {
                pending.Push(reason);
            }
        }

        var inOrder = found.OrderBy(condition => condition.IsEndless).ThenBy(condition => condition.Position);
        return [.. inOrder.TakeLast(MostConditions)];
    }

    /// <summary>A sentence for each condition, which quotes the user's text where that is known.</summary>
    public static string Summarise(IEnumerable<(FormulaSource? Wording, int Step, bool IsEndless)> conditions)
    {
        var sentences = conditions.Select(condition =>
            Describe(condition.Wording, condition.Step, condition.IsEndless)
        );
        return string.Join(' ', sentences.Distinct());
    }

    private static string Describe(FormulaSource? wording, int step, bool isEndless)
    {
        if (wording is null)
        {
            return isEndless
                ? $"From step {step} on, what the property waits for never comes."
                : $"The property is broken at step {step}.";
        }

        if (isEndless)
        {
            return $"From step {step} on, {wording.Place.Quoted} is {(wording.Sense ? "always" : "never")} true.";
        }

        return $"At step {step}, {wording.Place.Quoted} is {(wording.Sense ? "true" : "false")}.";
    }

    /// <summary>The operands that make a condition true. Since it is true, the positions that it needs exist.</summary>
    private static BlamedCondition[] ReasonsFor(BlamedCondition condition, TruthTable truths)
    {
        var (part, position, _) = condition;
        return part.Operator switch
        {
            FormulaOperator.And => [condition with { Part = part.Left }, condition with { Part = part.Right }],
            FormulaOperator.Or => ReasonsForDisjunction(condition, truths),
            FormulaOperator.Next => [At(part.Right, truths.After(position)!.Value)],
            FormulaOperator.Until => [At(part.Right, FindAhead(truths, part.Right, position, value: true)!.Value)],
            FormulaOperator.Release => ReasonsForRelease(part, position, truths),
            FormulaOperator.Previous or FormulaOperator.WeakPrevious when position == 0 => [],
            FormulaOperator.Previous or FormulaOperator.WeakPrevious => [At(part.Right, position - 1)],
            FormulaOperator.Since => [At(part.Right, FindBehind(truths, part.Right, position))],
            _ => [At(part.Right, position)],
        };
    }

    /// <summary>One true side is enough. It is endless only if it stays true without the other's help.</summary>
    private static BlamedCondition[] ReasonsForDisjunction(BlamedCondition condition, TruthTable truths)
    {
        var (part, position, isEndless) = condition;
        foreach (var side in (ReadOnlySpan<Formula>)[part.Left, part.Right])
        {
            if (truths.Holds(side, position))
            {
                bool staysTrue = isEndless && FindAhead(truths, side, position, value: false) is null;
                return [new BlamedCondition(side, position, staysTrue)];
            }
        }

        return [];
    }

    private static BlamedCondition[] ReasonsForRelease(Formula release, int position, TruthTable truths)
    {
        if (FindAhead(truths, release.Left, position, value: true) is int released)
        {
            return [At(release.Left, released), At(release.Right, released)];
        }

        return [new BlamedCondition(release.Right, position, IsEndless: true)];
    }

    private static BlamedCondition At(Formula part, int position) => new(part, position, IsEndless: false);

    /// <summary>The first position, from a given one on, at which a part has a value; null if none comes.</summary>
    private static int? FindAhead(TruthTable truths, Formula part, int start, bool value)
    {
        int? position = start;
        for (int visited = 0; visited < truths.Count && position is int here; visited++)
        {
            if (truths.Holds(part, here) == value)
            {
                return here;
            }

            position = truths.After(here);
        }

        return null;
    }

    /// <summary>The last position, up to a given one, at which a part is true. There must be one.</summary>
    private static int FindBehind(TruthTable truths, Formula part, int start)
    {
        int position = start;
        while (!truths.Holds(part, position))
        {
            position--;
        }

        return position;
    }
}
