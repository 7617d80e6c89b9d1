using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Group sifting (Rudell, ICCAD 1993; Panda and Somenzi, ICCAD 1995). Each group of variables in turn is moved through
/// the order by swaps of neighbours and left where the diagrams were smallest. A swap touches only the two levels.
/// </summary>
internal sealed class Sifter(LevelTable table, IEnumerable<int[]> order, SiftingPolicy policy, Budget budget)
{
    private readonly List<int[]> _groups = [.. order];

    /// <summary>Sifts the groups and then blocks of them, until all are done or the effort is spent, and gives the new order.</summary>
    public List<int[]> Sift(long effort)
    {
        var groups = SiftEach(effort);
        for (int width = 2; width <= policy.WidestBlock && table.Visits < effort; width *= 2)
        {
            // The blocks' borders fall elsewhere each time.
            long offset = table.Visits % width;
            var blocks = groups
                .Index()
                .GroupBy(own => (own.Index + offset) / width, own => own.Item)
                .ToDictionary(block => block.SelectMany(group => group).ToArray());
            groups =
            [
                .. new Sifter(table, blocks.Keys, policy, budget).SiftEach(effort).SelectMany(block => blocks[block]),
            ];
        }

        return groups;
    }

    private List<int[]> SiftEach(long effort)
    {
        foreach (int[] group in _groups.OrderByDescending(NodesOf).ToList())
        {
            if (table.Visits < effort && NodesOf(group) > 0)
            {
                SiftGroup(_groups.IndexOf(group));
            }
        }

        return _groups;
    }

    private int NodesOf(int[] group) => group.Sum(table.NodesOf);

    private void SiftGroup(int start)
    {
        int position = start,
            bestPosition = start,
            bestSize = table.Size;
        int towardsNearerEnd = start < _groups.Count / 2 ? -1 : 1;
        foreach (int direction in (int[])[towardsNearerEnd, -towardsNearerEnd])
        {
            MoveTo(start);
            while (
                position + direction >= 0
                && position + direction < _groups.Count
                && table.Size <= bestSize * policy.MaxGrowth
            )
            {
                MoveTo(position + direction);
                if (table.Size < bestSize)
                {
                    (bestPosition, bestSize) = (position, table.Size);
                }
            }
        }

        MoveTo(bestPosition);

        void MoveTo(int target)
        {
            while (position != target)
            {
                SwapWithNext(position < target ? position++ : --position);
            }
        }
    }

    private void SwapWithNext(int position)
    {
        budget.ThrowIfSpent();
        long visits = table.Visits;
        int[] upper = _groups[position],
            lower = _groups[position + 1];
        foreach (int rising in lower)
        {
            for (int i = upper.Length - 1; i >= 0; i--)
            {
                table.Swap(upper[i], rising);
            }
        }

        budget.Count((table.Visits - visits) / BddManager.VisitsPerStep);
        (_groups[position], _groups[position + 1]) = (lower, upper);
    }
}
