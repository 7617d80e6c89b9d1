using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Looks for a better BDD variable order by group sifting (Rudell, ICCAD 1993; Panda and Somenzi, ICCAD 1995). Each
/// group of variables in turn is moved through the order by swaps of neighbours, and left where the diagrams were
/// smallest. A swap touches only the two levels.
/// </summary>
internal sealed class Sifter(LevelTable table, IEnumerable<int[]> order, SiftingPolicy policy, Budget budget)
{
    private const int Up = -1;
    private const int Down = 1;

    /// <summary>The groups from the top down, in step with the table.</summary>
    private readonly List<int[]> _groups = [.. order];

    /// <summary>Sifts the groups and then ever wider blocks of them, and gives the new order.</summary>
    /// <param name="effort">The node visits after which no further group or block is sifted.</param>
    public List<int[]> Sift(long effort)
    {
        var groups = SiftEachGroup(effort);
        for (int width = 2; width <= policy.WidestBlock && table.Visits < effort; width *= 2)
        {
            groups = SiftBlocks(groups, width, effort);
        }

        return groups;
    }

    /// <summary>Joins runs of neighbouring groups into blocks, and sifts each block as one group.</summary>
    private List<int[]> SiftBlocks(List<int[]> groups, int width, long effort)
    {
        // The blocks' borders fall elsewhere each time.
        long offset = table.Visits % width;
        var runs = groups.Index().GroupBy(entry => (entry.Index + offset) / width, entry => entry.Item);
        var groupsByBlock = runs.ToDictionary(run => run.SelectMany(group => group).ToArray());
        var blocks = new Sifter(table, groupsByBlock.Keys, policy, budget).SiftEachGroup(effort);
        return [.. blocks.SelectMany(block => groupsByBlock[block])];
    }

    private List<int[]> SiftEachGroup(long effort)
    {
        // The largest come first: they have the most to gain, and the effort may not last for all.
        foreach (int[] group in _groups.OrderByDescending(NodeCountOf).ToList())
        {
            if (table.Visits < effort && NodeCountOf(group) > 0)
            {
                SiftGroup(_groups.IndexOf(group));
            }
        }

        return _groups;
    }

    private int NodeCountOf(int[] group) => group.Sum(table.NodeCountOf);

    private void SiftGroup(int start)
    {
        int position = start;
        int bestPosition = start;
        int bestSize = table.Size;
        int towardsNearerEnd = start < _groups.Count / 2 ? Up : Down;
        int[] directions = [towardsNearerEnd, -towardsNearerEnd];
        foreach (int direction in directions)
        {
            MoveGroup(position, start);
            position = start;
            while (IsInOrder(position + direction) && table.Size <= bestSize * policy.MaxGrowth)
            {
                MoveGroup(position, position + direction);
                position += direction;
                if (table.Size < bestSize)
                {
                    bestPosition = position;
                    bestSize = table.Size;
                }
            }
        }

        MoveGroup(position, bestPosition);
    }

    private bool IsInOrder(int position) => position >= 0 && position < _groups.Count;

    private void MoveGroup(int from, int to)
    {
        for (int position = from; position < to; position++)
        {
            SwapWithNext(position);
        }

        for (int position = from; position > to; position--)
        {
            SwapWithNext(position - 1);
        }
    }

    /// <summary>Exchanges two neighbouring groups: each variable of the lower rises through the upper.</summary>
    private void SwapWithNext(int position)
    {
        budget.ThrowIfSpent();
        long visitsBefore = table.Visits;
        int[] upper = _groups[position];
        int[] lower = _groups[position + 1];
        foreach (int rising in lower)
        {
            for (int i = upper.Length - 1; i >= 0; i--)
            {
                table.Swap(upper[i], rising);
            }
        }

        budget.Count((table.Visits - visitsBefore) / BddManager.VisitsPerStep);
        _groups[position] = lower;
        _groups[position + 1] = upper;
    }
}
