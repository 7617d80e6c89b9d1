using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence;

/// <summary>
/// Whether one replayed run shows that a formula is true, straight from the definitions. What the run does not settle
/// counts as false: the future beyond a finite run, and whatever is said of all runs.
/// </summary>
internal sealed class FormulaOnRun
{
    private readonly Replay _replay;
    private readonly List<Formula> _parts;

    public FormulaOnRun(Replay replay, Formula formula) => (_replay, _parts) = (replay, formula.Parts());

    /// <summary>Whether the first states show it or, with no length, the whole run with its loop.</summary>
    public bool IsShown(int? length, ILookup<Formula, int> claims)
    {
        var run = _replay.Run;
        int? loop = length is null ? run.Loop : null;
        int states = length ?? run.States.Count, period = states - (loop ?? 0);

        // Each nested past operator can tell one more round of the loop from the round before.
        int count = states + (loop is null ? 0 : period * PastDepth());
        int Original(int position) => position < states ? position : loop!.Value + ((position - states) % period);
        int? After(int position) => position + 1 < count ? position + 1 : loop is null ? null : count - period;
        bool IsKnown(Literal atom, int position) => After(position) is not null
            || (!_replay.Graph.Reads(atom, Leaves.Next | Leaves.Running) && (position < run.Moves.Count || !_replay.Graph.Reads(atom, Leaves.Input)));

        Dictionary<Formula, bool[]> truth = [];
        foreach (var part in _parts)
        {
            bool[] claimed = new bool[count], own = truth[part] = new bool[count];
            claims[part].Where(position => position < states).ToList().ForEach(position => claimed[position] = true);
            bool Later(bool[] values, int position) => After(position) is int next && values[next];
            bool At(int i) => claimed[Original(i)] || (part.Paths != Paths.All && part.Operator switch
            {
                Operator.Atom => IsKnown(part.Literal, i) && _replay.IsTrue(part.Literal, Original(i)),
                Operator.And => truth[part.Left][i] && truth[part.Right][i],
                Operator.Or => truth[part.Left][i] || truth[part.Right][i],
                Operator.Next => Later(truth[part.Right], i),
                Operator.Until => truth[part.Right][i] || (truth[part.Left][i] && Later(own, i)),
                Operator.Release => truth[part.Right][i] && (truth[part.Left][i] || Later(own, i)),
                Operator.Previous => i > 0 && truth[part.Right][i - 1],
                Operator.WeakPrevious => i == 0 || truth[part.Right][i - 1],
                Operator.Since => truth[part.Right][i] || (truth[part.Left][i] && i > 0 && own[i - 1]),
                _ => truth[part.Right][i] && (truth[part.Left][i] || i == 0 || own[i - 1]),
            });

            // "Release" is a greatest fixpoint and "until" a least one; two passes backwards carry a value round the loop.
            bool looksAhead = part.Operator is Operator.Until or Operator.Release;
            Array.Fill(own, part.Operator == Operator.Release);
            for (int step = 0; step < (looksAhead ? 2 * count : count); step++)
            {
                int position = looksAhead ? count - 1 - (step % count) : step;
                own[position] = At(position);
            }
        }

        return truth[_parts[^1]][0];
    }

    private int PastDepth()
    {
        Dictionary<Formula, int> depths = [];
        foreach (var part in _parts)
        {
            depths[part] = part.Operator switch
            {
                Operator.Atom => 0,
                Operator.Next => depths[part.Right],
                Operator.Previous or Operator.WeakPrevious => depths[part.Right] + 1,
                Operator.Since or Operator.Triggered => Math.Max(depths[part.Left], depths[part.Right]) + 1,
                _ => Math.Max(depths[part.Left], depths[part.Right]),
            };
        }

        return depths[_parts[^1]];
    }
}
