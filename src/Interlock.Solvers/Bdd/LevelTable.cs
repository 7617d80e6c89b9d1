using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core;
using static Interlock.Solvers.Bdds.Edges;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// A copy of the live BDD nodes in the form that swapping neighbouring levels needs (Rudell, ICCAD 1993): reference
/// counts, and a list of nodes for each variable. Ordinary operations so pay for neither, and a reordering that stops
/// at a limit has harmed nothing.
/// </summary>
/// <remarks>
/// A swap rewrites nodes in place, so every node that is referred to keeps its index and its function. It needs
/// uniqueness only among the nodes of its upper variable, and builds a small unique table of those as it goes.
/// </remarks>
internal sealed class LevelTable : IDisposable
{
    /// <summary>For the budget: a node, and an estimate of its part in the lists and the unique table.</summary>
    private const int BytesPerNode = 28;

    private const int NoVariable = -1;

    /// <summary>An empty slot, and the end of the free list. It is the terminal's index, which is in neither.</summary>
    private const int NoNode = 0;

    private readonly NodeStore _store;
    private readonly Budget _budget;

    // These three are indexed by variable. A list holds indices of nodes, and may be longer than its count.
    private readonly int[] _levels;
    private readonly int[][] _nodeLists;
    private readonly int[] _nodeCounts;

    private CountedNode[] _nodes;
    private int _firstNeverUsed;

    /// <summary>The head of the list of dropped nodes, which are linked through their low edges.</summary>
    private int _firstFree;

    /// <summary>In a swap, the nodes of the upper variable that have a child of the lower one.</summary>
    private int[] _dependents = [];

    /// <summary>In a swap, the unique table of the upper variable.</summary>
    private int[] _slots = [];

    private LevelTable(NodeStore store, int variableCount, int capacity, Budget budget)
    {
        _store = store;
        _budget = budget;
        _nodes = new CountedNode[capacity];
        _levels = new int[variableCount];
        _nodeLists = new int[variableCount][];
        _nodeCounts = new int[variableCount];
    }

    /// <summary>The number of live nodes, with the terminal.</summary>
    public int Size { get; private set; }

    /// <summary>The effort so far, in visits to nodes. A mere scan of a node counts half.</summary>
    public long Visits { get; private set; }

    /// <summary>Copies a store that has just been collected, unless memory is too short.</summary>
    public static LevelTable? TryCopy(NodeStore store, int[] order, List<Bdd> roots, Budget budget)
    {
        // The diagrams grow on the way to a better order.
        int capacity = store.Count + (store.Count / 2) + 64;
        if (!budget.TryReserve((long)capacity * BytesPerNode))
        {
            return null;
        }

        LevelTable table = new(store, order.Length, capacity, budget);
        table.CopyNodes(order, roots);
        return table;
    }

    public int NodeCountOf(int variable) => _nodeCounts[variable];

    /// <summary>Exchanges a variable with the one just below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Swap(int upper, int lower)
    {
        (_levels[upper], _levels[lower]) = (_levels[lower], _levels[upper]);
        Visits++;
        if (_nodeCounts[lower] == 0)
        {
            return;
        }

        // A node holds its variable and not its level, so all but the dependents are right as they are.
        int dependentCount = SetAsideDependents(upper, lower);
        if (dependentCount == 0)
        {
            return;
        }

        RewriteDependents(upper, lower, dependentCount);
        DropUnreferenced(lower);

        // The dependents now test the variable that has risen.
        int[] list = ListWithRoom(lower, dependentCount);
        _dependents.AsSpan(0, dependentCount).CopyTo(list.AsSpan(_nodeCounts[lower]));
        _nodeCounts[lower] += dependentCount;
    }

    /// <summary>Replaces the store's nodes by these, unless they do not fit. No swap may follow.</summary>
    public bool TryWriteBack(List<Bdd> roots)
    {
        if (Size > _store.Capacity)
        {
            return false;
        }

        // The reference counts are not needed any more, and each becomes its node's new edge.
        _nodes[0].References = NodeStore.False;
        int NewEdge(int edge) => _nodes[NodeIndex(edge)].References | ComplementBit(edge);

        // From the bottom up, so that children precede their parents, as the store demands.
        int count = 1;
        foreach (int variable in Enumerable.Range(0, _levels.Length).OrderByDescending(variable => _levels[variable]))
        {
            foreach (int index in NodesOf(variable))
            {
                ref var node = ref _nodes[index];
                int edge = EdgeTo(count++);
                _store[edge] = new BddNode(_levels[variable], NewEdge(node.Low), NewEdge(node.High));
                node.References = edge;
            }
        }

        foreach (var root in roots)
        {
            root.Edge = NewEdge(root.Edge);
        }

        _store.Reindex(count);
        return true;
    }

    public void Dispose() => _budget.Release((long)_nodes.Length * BytesPerNode);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int low, int high) =>
        (int)((((uint)low * 0x9E3779B97F4A7C15) + ((uint)high * 0xC2B2AE3D27D4EB4F)) >> 33);

    private void CopyNodes(int[] order, List<Bdd> roots)
    {
        for (int level = 0; level < order.Length; level++)
        {
            _levels[order[level]] = level;
            _nodeLists[order[level]] = [];
        }

        _nodes[0].Variable = NoVariable;
        Size = _store.Count;
        _firstNeverUsed = Size;
        for (int index = 1; index < Size; index++)
        {
            var (level, low, high) = _store[EdgeTo(index)];
            int variable = order[level];
            _nodes[index] = new CountedNode(variable, low, high);
            _nodes[NodeIndex(low)].References++;
            _nodes[NodeIndex(high)].References++;
            int[] list = ListWithRoom(variable, 1);
            list[_nodeCounts[variable]++] = index;
        }

        foreach (var root in roots)
        {
            _nodes[NodeIndex(root.Edge)].References++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> NodesOf(int variable) => _nodeLists[variable].AsSpan(0, _nodeCounts[variable]);

    /// <summary>A variable's list, with room for some more nodes.</summary>
    private int[] ListWithRoom(int variable, int more)
    {
        int needed = _nodeCounts[variable] + more;
        if (_nodeLists[variable].Length < needed)
        {
            Array.Resize(ref _nodeLists[variable], needed * 3 / 2);
        }

        return _nodeLists[variable];
    }

    /// <summary>Moves the dependents out of the upper variable's list, and gives their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SetAsideDependents(int upper, int lower)
    {
        var list = NodesOf(upper);
        if (_dependents.Length < list.Length)
        {
            _dependents = new int[list.Length * 2];
        }

        var nodes = _nodes;
        int[] dependents = _dependents;
        int kept = 0;
        int moved = 0;
        foreach (int index in list)
        {
            // A branch here would be unpredictable. So the node is written to both lists, and only one advances.
            bool lowDepends = nodes[NodeIndex(nodes[index].Low)].Variable == lower;
            bool highDepends = nodes[NodeIndex(nodes[index].High)].Variable == lower;
            int depends = lowDepends | highDepends ? 1 : 0;
            list[kept] = index;
            dependents[moved] = index;
            moved += depends;
            kept += 1 - depends;
        }

        Visits += list.Length / 2;
        _nodeCounts[upper] = kept;
        return moved;
    }

    /// <summary>Turns each dependent into a node of the lower variable, over two nodes of the upper one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RewriteDependents(int upper, int lower, int dependentCount)
    {
        // All room is made first, so that no array moves under the references below.
        int maxNewNodes = 2 * dependentCount;
        MakeRoom(maxNewNodes);
        int[] list = ListWithRoom(upper, maxNewNodes);
        var slots = BuildUniqueTable(upper, maxNewNodes);
        var nodes = _nodes;
        foreach (int index in _dependents.AsSpan(0, dependentCount))
        {
            ref var node = ref nodes[index];
            ref var low = ref nodes[NodeIndex(node.Low)];
            ref var high = ref nodes[NodeIndex(node.High)];

            // In fXY, the upper variable is X and the lower one is Y. Low edges are regular, so f00 is, and with it
            // the node's new low edge.
            int complement = ComplementBit(node.High);
            var (f00, f01) = low.Variable == lower ? (low.Low, low.High) : (node.Low, node.Low);
            var (f10, f11) =
                high.Variable == lower ? (high.Low ^ complement, high.High ^ complement) : (node.High, node.High);
            low.References--;
            high.References--;
            node.Variable = lower;
            node.Low = MakeReferenced(upper, f00, f10, slots, list);
            node.High = MakeReferenced(upper, f01, f11, slots, list);
        }

        Visits += maxNewNodes + (_nodeCounts[upper] / 2);
    }

    /// <summary>An open-addressed table of a variable's nodes, at most half full even with some more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> BuildUniqueTable(int variable, int more)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(_nodeCounts[variable] + more) * 2);
        if (_slots.Length < size)
        {
            _slots = new int[size];
        }

        var slots = _slots.AsSpan(0, size);
        slots.Clear();
        foreach (int index in NodesOf(variable))
        {
            int slot = Hash(_nodes[index].Low, _nodes[index].High) & (size - 1);
            while (slots[slot] != NoNode)
            {
                slot = (slot + 1) & (size - 1);
            }

            slots[slot] = index;
        }

        return slots;
    }

    /// <summary>Finds or makes a node as <see cref="NodeStore.Make"/> does, and counts a reference to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MakeReferenced(int variable, int low, int high, Span<int> slots, int[] list)
    {
        var nodes = _nodes;
        if (low == high)
        {
            nodes[NodeIndex(low)].References++;
            return low;
        }

        int complement = ComplementBit(low);
        low ^= complement;
        high ^= complement;
        int slot = Hash(low, high) & (slots.Length - 1);
        int index = slots[slot];
        while (index != NoNode && (nodes[index].Low != low || nodes[index].High != high))
        {
            slot = (slot + 1) & (slots.Length - 1);
            index = slots[slot];
        }

        if (index == NoNode)
        {
            index = AllocateNode(nodes);
            nodes[index] = new CountedNode(variable, low, high);
            nodes[NodeIndex(low)].References++;
            nodes[NodeIndex(high)].References++;
            list[_nodeCounts[variable]++] = index;
            slots[slot] = index;
            Size++;
        }

        nodes[index].References++;
        return EdgeTo(index) | complement;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AllocateNode(CountedNode[] nodes)
    {
        int index = _firstFree;
        if (index == NoNode)
        {
            return _firstNeverUsed++;
        }

        _firstFree = nodes[index].Low;
        return index;
    }

    /// <summary>
    /// Frees a variable's nodes that nothing refers to. Their children are all held by the nodes that replaced them,
    /// so nothing further down dies.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropUnreferenced(int variable)
    {
        var list = NodesOf(variable);
        var nodes = _nodes;
        int kept = 0;
        foreach (int index in list)
        {
            ref var node = ref nodes[index];
            if (node.References > 0)
            {
                list[kept++] = index;
            }
            else
            {
                nodes[NodeIndex(node.Low)].References--;
                nodes[NodeIndex(node.High)].References--;
                node.Low = _firstFree;
                _firstFree = index;
            }
        }

        Visits += list.Length / 2;
        Size -= list.Length - kept;
        _nodeCounts[variable] = kept;
    }

    private void MakeRoom(int more)
    {
        if (Size + more > _nodes.Length)
        {
            int capacity = (Size + more) / 2 * 3;
            _budget.Reserve((long)(capacity - _nodes.Length) * BytesPerNode);
            Array.Resize(ref _nodes, capacity);
        }
    }

    private struct CountedNode(int variable, int low, int high)
    {
        public int Variable = variable;
        public int Low = low;
        public int High = high;

        /// <summary>The edges to this node, from other nodes and from roots.</summary>
        public int References;
    }
}
