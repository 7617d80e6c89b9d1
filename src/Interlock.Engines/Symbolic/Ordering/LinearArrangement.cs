namespace Interlock.Engines.Symbolic.Ordering;

/// <summary>
/// Puts items in a row so that the sets that attract each other span little of it. FORCE (Aloul, Markov and Sakallah,
/// GLSVLSI 2003) moves every item to the centre of its sets; then each item in turn is tried at every position.
/// </summary>
internal sealed class LinearArrangement(int count)
{
    private const int ForceRounds = 20;
    private const long SearchEffort = 20_000_000;

    private readonly HashSet<string> _known = [];
    private readonly List<Attraction> _attractions = [];
    private readonly List<Attraction>[] _attractionsOf =
    [
        .. Enumerable.Range(0, count).Select(_ => new List<Attraction>()),
    ];
    private readonly int[] _positions = new int[count];
    private int[] _row = [];
    private long _effort;

    /// <summary>Adds a sorted set of items; a small set pulls harder.</summary>
    public void Attract(int[] items)
    {
        if (items.Length > 1 && _known.Add(string.Join(' ', items)))
        {
            _attractions.Add(new Attraction(items, 1 + (840 / (items.Length - 1))));
            Array.ForEach(items, item => _attractionsOf[item].Add(_attractions[^1]));
        }
    }

    /// <summary>The items in their new order. Of equally good orders, it keeps to the given one, which the designer chose.</summary>
    public int[] Solve()
    {
        int[] given = [.. Enumerable.Range(0, count)];
        int[] forced = Force(given);
        int[] fromGiven = Improve(given),
            fromForced = Improve(forced);
        int[] best = Adopt(fromGiven) <= Adopt(fromForced) ? fromGiven : fromForced;

        // A row and its mirror image span the same; designers tend to declare what controls before what is controlled.
        long agreement = best.Select((item, position) => (long)item * ((2 * position) - (count - 1))).Sum();
        return agreement >= 0 ? best : [.. Enumerable.Reverse(best)];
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
        foreach (var set in _attractions)
        {
            (set.First, set.Last, set.Centre) = (count, 0, 0);
            foreach (int item in set.Items)
            {
                (set.First, set.Last) = (Math.Min(set.First, _positions[item]), Math.Max(set.Last, _positions[item]));
                set.Centre += (double)_positions[item] / set.Items.Length;
            }

            cost += (long)set.Weight * (set.Last - set.First);
        }

        return cost;
    }

    private int[] Force(int[] start)
    {
        int[] best = start;
        long bestCost = Adopt(start);
        for (int round = 0; round < ForceRounds; round++)
        {
            double[] targets = new double[count];
            for (int item = 0; item < count; item++)
            {
                double pull = _positions[item],
                    weight = 1;
                foreach (var set in _attractionsOf[item])
                {
                    (pull, weight) = (pull + (set.Centre * set.Weight), weight + set.Weight);
                }

                targets[item] = pull / weight;
            }

            int[] row = [.. start];
            Array.Sort(targets, row);
            long cost = Adopt(row);
            (best, bestCost) = cost < bestCost ? (row, cost) : (best, bestCost);
        }

        return best;
    }

    private int[] Improve(int[] start)
    {
        Adopt([.. start]);
        _effort = 0;
        for (bool improved = true; improved; )
        {
            improved = false;
            for (int item = 0; item < count && _effort < SearchEffort; item++)
            {
                improved |= _attractionsOf[item].Count > 0 && Reposition(item);
            }
        }

        return _row;
    }

    private bool Reposition(int item)
    {
        int best = _positions[item];
        long change = 0,
            bestChange = 0;
        foreach (int goal in (ReadOnlySpan<int>)[0, count - 1])
        {
            while (_positions[item] != goal)
            {
                change += SwapWithNext(_positions[item] < goal ? _positions[item] : _positions[item] - 1);
                (best, bestChange) = change < bestChange ? (_positions[item], change) : (best, bestChange);
            }
        }

        while (_positions[item] > best)
        {
            SwapWithNext(_positions[item] - 1);
        }

        return bestChange < 0;
    }

    /// <summary>Exchanges two neighbours, and gives the change in cost.</summary>
    private long SwapWithNext(int position)
    {
        int falling = _row[position],
            rising = _row[position + 1];
        (_row[position], _row[position + 1], _positions[rising], _positions[falling]) = (
            rising,
            falling,
            position,
            position + 1
        );
        long change = 0,
            stamp = _effort += 1 + _attractionsOf[falling].Count + _attractionsOf[rising].Count;
        foreach (var set in _attractionsOf[rising])
        {
            set.Stamp = stamp;
        }

        foreach (var set in _attractionsOf[falling])
        {
            // A set that holds both keeps its span.
            change += set.Stamp == stamp ? 0 : set.Move(position, position + 1);
            set.Stamp = 0;
        }

        foreach (var set in _attractionsOf[rising])
        {
            change += set.Stamp == stamp ? set.Move(position + 1, position) : 0;
            set.Stamp = 0;
        }

        return change;
    }

    private sealed class Attraction(int[] items, int weight)
    {
        public int[] Items => items;

        public int Weight => weight;

        public int First { get; set; }

        public int Last { get; set; }

        public double Centre { get; set; }

        public long Stamp { get; set; }

        public long Move(int from, int to)
        {
            int before = Last - First;
            (First, Last) = (First == from ? to : First, Last == from ? to : Last);
            return (long)weight * (Last - First - before);
        }
    }
}
