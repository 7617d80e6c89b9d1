using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>The atoms along a replayed run.</summary>
/// <param name="Length">The number of states.</param>
/// <param name="Loop">The state that follows the last.</param>
/// <param name="IsTrue">An atom's value at a position.</param>
/// <param name="IsSettledAtEnd">Whether it has that value even if the run is cut off there.</param>
internal sealed record ObservedRun(
    int Length,
    int? Loop,
    Func<Literal, int, bool> IsTrue,
    Func<Literal, int, bool> IsSettledAtEnd
);

/// <summary>What a run shows of each part of a formula. Its positions may go round the loop several times.</summary>
internal sealed record TruthTable(
    int Count,
    Func<Formula, int, bool> Holds,
    Func<Formula, int, bool> IsClaimed,
    Func<int, int?> After,
    Func<int, int> Original
);

/// <summary>
/// Whether one replayed run shows that a formula is true, straight from the definitions. What the run does not settle
/// counts as false: the future beyond a finite run, and whatever is said of all runs.
/// </summary>
internal sealed class FormulaOnRun(ObservedRun run, Formula formula)
{
    private readonly List<Formula> _parts = formula.Parts();

    /// <summary>Whether the first states show it or, with no length, the whole run with its loop.</summary>
    public bool IsShown(int? length, ILookup<Formula, int> claims) => Evaluate(length, claims).Holds(formula, 0);

    public TruthTable Evaluate(int? length, ILookup<Formula, int> claims)
    {
        int? loop = length is null ? run.Loop : null;
        int states = length ?? run.Length,
            period = states - (loop ?? 0);

        // Each nested past operator can tell one more round of the loop from the round before.
        int count = states + (loop is null ? 0 : period * PastDepth());
        int Original(int position) => position < states ? position : loop!.Value + ((position - states) % period);
        int? After(int position) =>
            position + 1 < count ? position + 1
            : loop is null ? null
            : count - period;
        bool IsKnown(Literal atom, int position) => After(position) is not null || run.IsSettledAtEnd(atom, position);

        Dictionary<Formula, bool[]> truth = [];
        foreach (var part in _parts)
        {
            bool[] claimed = new bool[count],
                own = truth[part] = new bool[count];
            claims[part].Where(position => position < states).ToList().ForEach(position => claimed[position] = true);
            bool Later(bool[] values, int position) => After(position) is int next && values[next];
            bool At(int i) =>
                claimed[Original(i)]
                || (
                    part.Paths != PathQuantifier.All
                    && part.Operator switch
                    {
                        FormulaOperator.Atom => IsKnown(part.Literal, i) && run.IsTrue(part.Literal, Original(i)),
                        FormulaOperator.And => truth[part.Left][i] && truth[part.Right][i],
                        FormulaOperator.Or => truth[part.Left][i] || truth[part.Right][i],
                        FormulaOperator.Next => Later(truth[part.Right], i),
                        FormulaOperator.Until => truth[part.Right][i] || (truth[part.Left][i] && Later(own, i)),
                        FormulaOperator.Release => truth[part.Right][i] && (truth[part.Left][i] || Later(own, i)),
                        FormulaOperator.Previous => i > 0 && truth[part.Right][i - 1],
                        FormulaOperator.WeakPrevious => i == 0 || truth[part.Right][i - 1],
                        FormulaOperator.Since => truth[part.Right][i] || (truth[part.Left][i] && i > 0 && own[i - 1]),
                        _ => truth[part.Right][i] && (truth[part.Left][i] || i == 0 || own[i - 1]),
                    }
                );

            // "Release" is a greatest fixpoint and "until" a least one; two passes backwards carry a value round the loop.
            bool looksAhead = part.Operator is FormulaOperator.Until or FormulaOperator.Release;
            Array.Fill(own, part.Operator == FormulaOperator.Release);
            for (int step = 0; step < (looksAhead ? 2 * count : count); step++)
            {
                int position = looksAhead ? count - 1 - (step % count) : step;
                own[position] = At(position);
            }
        }

        return new TruthTable(
            count,
            (part, position) => truth[part][position],
            (part, position) => claims[part].Contains(Original(position)),
            After,
            Original
        );
    }

    private int PastDepth()
    {
        Dictionary<Formula, int> depths = [];
        foreach (var part in _parts)
        {
            depths[part] = part.Operator switch
            {
                FormulaOperator.Atom => 0,
                FormulaOperator.Next => depths[part.Right],
                FormulaOperator.Previous or FormulaOperator.WeakPrevious => depths[part.Right] + 1,
                FormulaOperator.Since or FormulaOperator.Triggered => Math.Max(depths[part.Left], depths[part.Right])
                    + 1,
                _ => Math.Max(depths[part.Left], depths[part.Right]),
            };
        }

        return depths[_parts[^1]];
    }
}
