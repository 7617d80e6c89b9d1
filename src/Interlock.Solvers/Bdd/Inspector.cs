using System.Numerics;
using static Interlock.Solvers.Bdds.Edges;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Traversals of a BDD that make no nodes: its size, its support and its satisfying assignments. They take bare edges,
/// so a callback may run no operation of the same manager, which could move the nodes.
/// </summary>
internal sealed class Inspector(BddManager manager)
{
    private readonly List<int> _visited = [];

    /// <summary>A bit for each node. All are clear between two traversals.</summary>
    private ulong[] _marks = [];

    private NodeStore Store => manager.Store;

    /// <summary>The number of decision nodes.</summary>
    public int Size(int edge) => NodesBelow(edge).Count;

    /// <summary>Rebuilds a diagram in another form, from the bottom up and once for each node.</summary>
    /// <param name="root">The diagram.</param>
    /// <param name="truth">The form of the constant true.</param>
    /// <param name="negate">The form of a complement.</param>
    /// <param name="choose">The form of a node, from its variable, its high branch and its low branch.</param>
    public T Fold<T>(int root, T truth, Func<T, T> negate, Func<int, T, T, T> choose)
    {
        Dictionary<int, T> formByRegularEdge = new() { [False] = negate(truth) };
        foreach (int edge in NodesBelow(root).OrderByDescending(edge => Store[edge].Level))
        {
            int variable = manager.Order[Store[edge].Level];
            var high = FormOf(Store[edge].High);
            var low = FormOf(Store[edge].Low);
            formByRegularEdge[edge] = choose(variable, high, low);
        }

        return FormOf(root);

        T FormOf(int edge)
        {
            var form = formByRegularEdge[Regular(edge)];
            return ComplementBit(edge) == 0 ? form : negate(form);
        }
    }

    /// <summary>The variables that a function depends on, in ascending order.</summary>
    public List<int> Support(int edge)
    {
        HashSet<int> variables = [];
        foreach (int node in NodesBelow(edge))
        {
            variables.Add(manager.Order[Store[node].Level]);
        }

        List<int> sorted = [.. variables];
        sorted.Sort();
        return sorted;
    }

    /// <summary>How many assignments to some variables, which include the support, make a function true.</summary>
    public BigInteger CountAssignments(int root, IReadOnlyList<int> variables)
    {
        var allAssignments = BigInteger.One << variables.Count;

        // Children precede their parents in the store, so this order is bottom-up.
        int[] nodes = [.. NodesBelow(root)];
        Array.Sort(nodes);

        // Every count is over all the variables. So a node's is the mean of its children's, and skipped levels need
        // no correction.
        var counts = new BigInteger[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            var node = Store[nodes[i]];
            counts[i] = (CountOf(node.Low) + CountOf(node.High)) >> 1;
        }

        return CountOf(root);

        BigInteger CountOf(int edge)
        {
            var count = IsConstant(edge) ? BigInteger.Zero : counts[Array.BinarySearch(nodes, Regular(edge))];
            return ComplementBit(edge) == 0 ? count : allAssignments - count;
        }
    }

    /// <summary>
    /// Visits each assignment to some variables, which include the support, that makes a function true. It comes as
    /// a digit '0' or '1' for each variable, in a buffer that is used again.
    /// </summary>
    public void ForEachAssignment(int root, IReadOnlyList<int> variables, Action<char[]> visit)
    {
        char[] digits = new char[variables.Count];
        int[] positionsTopDown = [.. Enumerable.Range(0, variables.Count).OrderBy(LevelAt)];
        if (root != False)
        {
            AssignFrom(root, depth: 0);
        }

        int LevelAt(int position) => manager.Levels[variables[position]];

        void AssignFrom(int edge, int depth)
        {
            if (depth == positionsTopDown.Length)
            {
                visit(digits);
                return;
            }

            int position = positionsTopDown[depth];
            var node = Store[edge];
            bool testsVariable = node.Level == LevelAt(position);
            for (int value = 0; value < 2; value++)
            {
                int child = value == 0 ? node.Low : node.High;
                int cofactor = testsVariable ? child ^ ComplementBit(edge) : edge;
                if (cofactor != False)
                {
                    digits[position] = (char)('0' + value);
                    AssignFrom(cofactor, depth + 1);
                }
            }
        }
    }

    /// <summary>The regular edges of the decision nodes of a diagram. The list is reused by the next call.</summary>
    private List<int> NodesBelow(int root)
    {
        if (_marks.Length * 64 < Store.Capacity)
        {
            _marks = new ulong[Store.Capacity / 64];
        }

        // The list is the queue of a breadth-first search.
        _visited.Clear();
        Visit(root);
        for (int i = 0; i < _visited.Count; i++)
        {
            Visit(Store[_visited[i]].Low);
            Visit(Store[_visited[i]].High);
        }

        foreach (int edge in _visited)
        {
            _marks[NodeIndex(edge) >> 6] = 0;
        }

        return _visited;
    }

    private void Visit(int edge)
    {
        // A shift takes its count modulo 64.
        int word = NodeIndex(edge) >> 6;
        ulong bit = 1UL << NodeIndex(edge);
        if (!IsConstant(edge) && (_marks[word] & bit) == 0)
        {
            _marks[word] |= bit;
            _visited.Add(Regular(edge));
        }
    }
}
