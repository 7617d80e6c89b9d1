using System.Numerics;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

/// <summary>Questions about a diagram that make no nodes.</summary>
internal sealed class Inspector(BddManager manager)
{
    private readonly List<int> _visited = [];
    private ulong[] _marks = [];

    private NodeStore Store => manager.Store;

    public int Size(int edge) => Nodes(edge).Count;

    /// <summary>Rebuilds a diagram in another form, from its variable and its two branches at each node.</summary>
    public T Fold<T>(int root, T truth, Func<T, T> negate, Func<int, T, T, T> choose)
    {
        Dictionary<int, T> built = new() { [True & ~1] = (True & 1) == 0 ? truth : negate(truth) };
        T Of(int edge) => (edge & 1) == 0 ? built[edge] : negate(built[edge ^ 1]);
        foreach (int node in Nodes(root).OrderByDescending(own => Store[own].Level))
        {
            built[node] = choose(manager.Order[Store[node].Level], Of(Store[node].High), Of(Store[node].Low));
        }

        return Of(root);
    }

    public List<int> Support(int edge)
    {
        HashSet<int> variables = [];
        foreach (int node in Nodes(edge))
        {
            variables.Add(manager.Order[Store[node].Level]);
        }

        List<int> sorted = [.. variables];
        sorted.Sort();
        return sorted;
    }

    public BigInteger CountAssignments(int edge, IReadOnlyList<int> variables)
    {
        // A node's count is over all the variables, so skipped levels need no correction.
        var all = BigInteger.One << variables.Count;
        int[] nodes = [.. Nodes(edge)];
        Array.Sort(nodes);
        var counts = new BigInteger[nodes.Length];
        BigInteger Count(int to)
        {
            var regular = to <= True ? BigInteger.Zero : counts[Array.BinarySearch(nodes, to & ~1)];
            return (to & 1) == 0 ? regular : all - regular;
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            counts[i] = (Count(Store[nodes[i]].Low) + Count(Store[nodes[i]].High)) >> 1;
        }

        return Count(edge);
    }

    /// <summary>Visits each assignment to some variables, which include the support, that makes it true. It comes as digits in a buffer, and the visitor may run no operation.</summary>
    public void ForEachAssignment(int root, IReadOnlyList<int> variables, Action<char[]> visit)
    {
        var (digits, places) = (
            new char[variables.Count],
            Enumerable.Range(0, variables.Count).OrderBy(place => manager.Levels[variables[place]]).ToArray()
        );
        void Assign(int edge, int depth)
        {
            if (depth == places.Length)
            {
                visit(digits);
                return;
            }

            var (level, low, high) = Store[edge];
            for (int value = 0; value < 2; value++)
            {
                if (
                    (level == manager.Levels[variables[places[depth]]] ? (value == 0 ? low : high) ^ (edge & 1) : edge)
                    is not False
                        and int branch
                )
                {
                    digits[places[depth]] = (char)('0' + value);
                    Assign(branch, depth + 1);
                }
            }
        }

        if (root != False)
        {
            Assign(root, 0);
        }
    }

    public bool[] LeastAssignment(int root, IReadOnlyList<int> variables)
    {
        int[] levels = manager.Levels;
        bool[] isFixed = new bool[levels.Length],
            witness = new bool[levels.Length],
            trial = new bool[levels.Length];
        HashSet<int> hopeless = [];
        bool Search(int edge)
        {
            if (edge <= True || !hopeless.Add(edge))
            {
                return edge == True;
            }

            var (level, low, high) = Store[edge];
            bool mayBeLow = !isFixed[level] || !trial[level],
                mayBeHigh = !isFixed[level] || trial[level];
            return (mayBeLow && Search(low ^ (edge & 1)))
                || (mayBeHigh && Search(high ^ (edge & 1)) && (trial[level] = true));
        }

        bool TryFixedValues()
        {
            hopeless.Clear();
            for (int level = 0; level < trial.Length; level++)
            {
                trial[level] = isFixed[level] && witness[level];
            }

            bool found = Search(root);
            (witness, trial) = found ? (trial, witness) : (witness, trial);
            return found;
        }

        if (!TryFixedValues())
        {
            throw new InvalidOperationException("An empty set has no element.");
        }

        bool onlyOne = IsCube(root);
        bool[] values = new bool[variables.Count];
        for (int i = 0; i < values.Length; i++)
        {
            int level = levels[variables[i]];
            isFixed[level] = true;
            if (witness[level] && !onlyOne)
            {
                witness[level] = false;
                bool canBeFalse = TryFixedValues();
                witness[level] = !canBeFalse;
            }

            values[i] = witness[level];
        }

        return values;
    }

    private bool IsCube(int edge)
    {
        while (edge > True)
        {
            int low = Store[edge].Low ^ (edge & 1),
                high = Store[edge].High ^ (edge & 1);
            if (low != False && high != False)
            {
                return false;
            }

            edge = low | high;
        }

        return true;
    }

    /// <summary>The regular edges of the decision nodes below an edge. The list is reused by the next call.</summary>
    private List<int> Nodes(int root)
    {
        if (_marks.Length << 6 < Store.Capacity)
        {
            _marks = new ulong[Store.Capacity >> 6];
        }

        _visited.Clear();
        Visit(root);
        for (int i = 0; i < _visited.Count; i++)
        {
            Visit(Store[_visited[i]].Low);
            Visit(Store[_visited[i]].High);
        }

        foreach (int edge in _visited)
        {
            _marks[edge >> 7] = 0;
        }

        return _visited;
    }

    private void Visit(int edge)
    {
        ulong bit = 1UL << (edge >> 1);
        if (edge > True && (_marks[edge >> 7] & bit) == 0)
        {
            _marks[edge >> 7] |= bit;
            _visited.Add(edge & ~1);
        }
    }
}
