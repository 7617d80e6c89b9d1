namespace Interlock.Engines.Symbolic.Ordering;

/// <summary>
/// Puts items in a row so that given sets of them (hyperedges) span little of it: the cost of a row is the weighted
/// sum of their spans. FORCE (Aloul, Markov and Sakallah, GLSVLSI 2003) moves every item to the centre of its sets;
/// then a local search tries each item in turn at every position.
/// </summary>
internal sealed class LinearArrangement(int count)
{
    /// <summary>Each round is a pass over all hyperedges and a sort; later rounds gain less and less.</summary>
    private const int ForceRounds = 20;

    /// <summary>The hyperedge visits that one local search may spend. More improves large models, slowly.</summary>
    private const long SearchEffort = 20_000_000;

    /// <summary>The least common multiple of 1 to 8, so that the weights of small sets are not rounded.</summary>
    private const int WeightScale = 840;

    private readonly HashSet<string> _knownSets = [];
    private readonly List<Hyperedge> _edges = [];
    private readonly List<Hyperedge>[] _edgesOfItem =
    [
        .. Enumerable.Range(0, count).Select(_ => new List<Hyperedge>()),
    ];
    private readonly int[] _positions = new int[count];
    private int[] _row = [];
    private long _effort;

    /// <summary>Adds a sorted set of items that should lie close together. A small set pulls harder.</summary>
    public void Attract(int[] items)
    {
        if (items.Length <= 1 || !_knownSets.Add(string.Join(' ', items)))
        {
            return;
        }

        Hyperedge edge = new(items, weight: 1 + (WeightScale / (items.Length - 1)));
        _edges.Add(edge);
        foreach (int item in items)
        {
            _edgesOfItem[item].Add(edge);
        }
    }

    /// <summary>
    /// The items in their new order. Of equally good orders, it keeps to the given one, which the designer chose.
    /// </summary>
    public int[] Solve()
    {
        int[] given = [.. Enumerable.Range(0, count)];
        int[] forced = Force(given);
        int[] fromGiven = LocalSearch(given);
        int[] fromForced = LocalSearch(forced);
        int[] best = Adopt(fromGiven) <= Adopt(fromForced) ? fromGiven : fromForced;

        // A row and its mirror image cost the same. The one that correlates with the given order is taken, since
        // designers tend to declare what controls before what is controlled.
        long correlation = best.Select((item, position) => (long)item * ((2 * position) - (count - 1))).Sum();
        return correlation >= 0 ? best : [.. Enumerable.Reverse(best)];
    }

    /// <summary>Takes a row as the current one, and gives its cost.</summary>
    private long Adopt(int[] row)
    {
        _row = row;
        for (int position = 0; position < count; position++)
        {
            _positions[row[position]] = position;
        }

        long cost = 0;
        foreach (var edge in _edges)
        {
            edge.First = count;
            edge.Last = 0;
            edge.Centre = 0;
            foreach (int item in edge.Items)
            {
                edge.First = Math.Min(edge.First, _positions[item]);
                edge.Last = Math.Max(edge.Last, _positions[item]);
                edge.Centre += (double)_positions[item] / edge.Items.Length;
            }

            cost += (long)edge.Weight * (edge.Last - edge.First);
        }

        return cost;
    }

    private int[] Force(int[] start)
    {
        int[] best = start;
        long bestCost = Adopt(start);
        for (int round = 0; round < ForceRounds; round++)
        {
            int[] row = [.. start];
            Array.Sort(TargetPositions(), row);
            long cost = Adopt(row);
            if (cost < bestCost)
            {
                best = row;
                bestCost = cost;
            }
        }

        return best;
    }

    /// <summary>For each item, the weighted mean of its position and of the centres of its hyperedges.</summary>
    private double[] TargetPositions()
    {
        double[] targets = new double[count];
        for (int item = 0; item < count; item++)
        {
            double weightedSum = _positions[item];
            double totalWeight = 1;
            foreach (var edge in _edgesOfItem[item])
            {
                weightedSum += edge.Centre * edge.Weight;
                totalWeight += edge.Weight;
            }

            targets[item] = weightedSum / totalWeight;
        }

        return targets;
    }

    private int[] LocalSearch(int[] start)
    {
        Adopt([.. start]);
        _effort = 0;
        bool hasImproved = true;
        while (hasImproved)
        {
            hasImproved = false;
            for (int item = 0; item < count && _effort < SearchEffort; item++)
            {
                if (_edgesOfItem[item].Count > 0)
                {
                    hasImproved |= Sift(item);
                }
            }
        }

        return _row;
    }

    /// <summary>Moves an item to both ends, and back to where the cost was least. True if that is a gain.</summary>
    private bool Sift(int item)
    {
        int bestPosition = _positions[item];
        long change = 0;
        long bestChange = 0;
        foreach (int end in (ReadOnlySpan<int>)[0, count - 1])
        {
            while (_positions[item] != end)
            {
                change += SwapWithNext(_positions[item] < end ? _positions[item] : _positions[item] - 1);
                if (change < bestChange)
                {
                    bestPosition = _positions[item];
                    bestChange = change;
                }
            }
        }

        while (_positions[item] > bestPosition)
        {
            SwapWithNext(_positions[item] - 1);
        }

        return bestChange < 0;
    }

    /// <summary>Exchanges two neighbours, and gives the change in cost.</summary>
    private long SwapWithNext(int position)
    {
        int falling = _row[position];
        int rising = _row[position + 1];
        _row[position] = rising;
        _row[position + 1] = falling;
        _positions[rising] = position;
        _positions[falling] = position + 1;
        _effort += 1 + _edgesOfItem[falling].Count + _edgesOfItem[rising].Count;

        // A hyperedge that holds both items keeps its span. The marks find those: the first loop sets them, and the
        // second clears the ones that it meets.
        foreach (var edge in _edgesOfItem[rising])
        {
            edge.IsMarked = true;
        }

        long change = 0;
        foreach (var edge in _edgesOfItem[falling])
        {
            change += edge.IsMarked ? 0 : edge.Move(position, position + 1);
            edge.IsMarked = false;
        }

        foreach (var edge in _edgesOfItem[rising])
        {
            change += edge.IsMarked ? edge.Move(position + 1, position) : 0;
            edge.IsMarked = false;
        }

        return change;
    }

    /// <summary>A set of items, with where they lie in the current row.</summary>
    private sealed class Hyperedge(int[] items, int weight)
    {
        public int[] Items => items;

        public int Weight => weight;

        public int First { get; set; }

        public int Last { get; set; }

        public double Centre { get; set; }

        public bool IsMarked { get; set; }

        /// <summary>Notes that one of its items has moved by one position, and gives the change in cost.</summary>
        public long Move(int from, int to)
        {
            int spanBefore = Last - First;
            First = First == from ? to : First;
            Last = Last == from ? to : Last;
            return (long)weight * (Last - First - spanBefore);
        }
    }
}
