using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>A part of a violation that a run makes true at a position or, if it is endless, from there on.</summary>
internal sealed record BlamedCondition(Formula Part, int Position, bool IsEndless);

/// <summary>Follows a violation down to the conditions that make it true (after Beer et al., CAV 2009).</summary>
internal static class Blame
{
    private const int MostFindings = 4;

    /// <summary>The last is what finally breaks the property. Those before it set the stage.</summary>
    public static List<BlamedCondition> Of(Formula violation, TruthTable truths)
    {
        List<BlamedCondition> found = [];
        HashSet<(Formula, int)> seen = [];
        for (Stack<BlamedCondition> pending = new([new(violation, 0, false)]); pending.TryPop(out var own); )
        {
            if (!seen.Add((own.Part, own.Position)))
            {
                continue;
            }

            if (own.Part.IsAtom || truths.IsClaimed(own.Part, own.Position))
            {
                found.AddRange(
                    own.Part.IsAtom && own.Part.Literal.IsConstant
                        ? []
                        : [own with { Position = truths.Original(own.Position) }]
                );
                continue;
            }

            Reasons(own, truths).OrderByDescending(reason => reason.Part.Height).ToList().ForEach(pending.Push);
        }

        return [.. found.OrderBy(own => own.IsEndless).ThenBy(own => own.Position).TakeLast(MostFindings)];
    }

    public static string Summary(IEnumerable<(FormulaSource? Wording, int Step, bool IsEndless)> findings) =>
        string.Join(
            ' ',
            findings
                .Select(own =>
                    own switch
                    {
                        (null, _, false) => $"The property is broken at step {own.Step}.",
                        (null, _, true) => $"From step {own.Step} on, what the property waits for never comes.",
                        ({ } wording, _, false) =>
                            $"At step {own.Step}, {wording.Place.Quoted} is {(wording.Sense ? "true" : "false")}.",
                        ({ } wording, _, true) =>
                            $"From step {own.Step} on, {wording.Place.Quoted} is {(wording.Sense ? "always" : "never")} true.",
                    }
                )
                .Distinct()
        );

    private static IEnumerable<BlamedCondition> Reasons(BlamedCondition own, TruthTable truths)
    {
        var (part, position) = (own.Part, own.Position);
        int? First(Formula wanted, Func<int, int?> step, bool holds = true)
        {
            int? at = position;
            for (int taken = 0; at is int here && truths.Holds(wanted, here) != holds; taken++)
            {
                at = taken < truths.Count ? step(here) : null;
            }

            return at;
        }

        return part.Operator switch
        {
            FormulaOperator.And => [own with { Part = part.Left }, own with { Part = part.Right }],
            FormulaOperator.Or => ((Formula[])[part.Left, part.Right])
                .Where(side => truths.Holds(side, position))
                .Take(1)
                .Select(side => new BlamedCondition(
                    side,
                    position,
                    own.IsEndless && First(side, truths.After, holds: false) is null
                )),
            FormulaOperator.Next => [new(part.Right, truths.After(position)!.Value, false)],
            FormulaOperator.Until => [new(part.Right, First(part.Right, truths.After)!.Value, false)],
            FormulaOperator.Release => First(part.Left, truths.After) is int end
                ? [new(part.Left, end, false), new(part.Right, end, false)]
                : [new(part.Right, position, true)],
            FormulaOperator.Previous or FormulaOperator.WeakPrevious => position == 0
                ? []
                : [new(part.Right, position - 1, false)],
            FormulaOperator.Since => [new(part.Right, First(part.Right, at => at > 0 ? at - 1 : null)!.Value, false)],
            _ => [new(part.Right, position, false)],
        };
    }
}
