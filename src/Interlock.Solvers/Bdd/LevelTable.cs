using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// A copy of the live nodes in the form that swapping levels needs: reference counts, and a list of nodes for each
/// variable. Ordinary operations so pay for neither, and a reordering that stops at a limit has harmed nothing.
/// A swap needs uniqueness only among the nodes of its upper variable, and builds a small table of those as it goes.
/// </summary>
internal sealed class LevelTable : IDisposable
{
    private const int BytesPerNode = 28;

    private readonly NodeStore _store;
    private readonly Budget _budget;
    private readonly int[] _levels;
    private readonly int[][] _lists;
    private readonly int[] _counts;
    private Entry[] _nodes;
    private int _used;
    private int _firstFree;
    private int[] _dependent = [];
    private int[] _slots = [];

    private LevelTable(NodeStore store, int[] order, List<Bdd> roots, Budget budget, int capacity)
    {
        (_store, _budget, _nodes) = (store, budget, new Entry[capacity]);
        (_levels, _lists, _counts) = (new int[order.Length], new int[order.Length][], new int[order.Length]);
        for (int level = 0; level < order.Length; level++)
        {
            (_levels[order[level]], _lists[order[level]]) = (level, []);
        }

        _nodes[0].Variable = -1;
        Size = _used = store.Count;
        for (int index = 1; index < _used; index++)
        {
            var (level, low, high) = store[index << 1];
            _nodes[index] = new Entry
            {
                Variable = order[level],
                Low = low,
                High = high,
            };
            _nodes[low >> 1].References++;
            _nodes[high >> 1].References++;
            Reserve(order[level], 1)[_counts[order[level]]++] = index;
        }

        roots.ForEach(root => _nodes[root.Edge >> 1].References++);
    }

    public int Size { get; private set; }

    /// <summary>The effort so far.</summary>
    public long Visits { get; private set; }

    /// <summary>Copies a store that has just been collected, unless memory is too short.</summary>
    public static LevelTable? TryCopy(NodeStore store, int[] order, List<Bdd> roots, Budget budget)
    {
        int capacity = store.Count + (store.Count / 2) + 64;
        return budget.TryReserve((long)capacity * BytesPerNode)
            ? new LevelTable(store, order, roots, budget, capacity)
            : null;
    }

    public int NodesOf(int variable) => _counts[variable];

    /// <summary>Exchanges a variable with the one just below it. Every node that is referred to keeps its function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Swap(int upper, int lower)
    {
        (_levels[upper], _levels[lower]) = (_levels[lower], _levels[upper]);
        Visits++;
        if (_counts[lower] > 0 && SetAsideDependents(upper, lower) is > 0 and int dependents)
        {
            Rewrite(upper, lower, dependents);
            DropUnused(lower);
            _dependent.AsSpan(0, dependents).CopyTo(Reserve(lower, dependents).AsSpan(_counts[lower]));
            _counts[lower] += dependents;
        }
    }

    /// <summary>Replaces the store's nodes by these, unless they do not fit.</summary>
    public bool TryWriteBack(List<Bdd> roots)
    {
        if (Size > _store.Capacity)
        {
            return false;
        }

        // The counts are not needed any more, and each becomes its node's new edge.
        int count = 1;
        _nodes[0].References = NodeStore.False;
        int Moved(int edge) => _nodes[edge >> 1].References | (edge & 1);
        foreach (int variable in Enumerable.Range(0, _levels.Length).OrderByDescending(variable => _levels[variable]))
        {
            foreach (int index in _lists[variable].AsSpan(0, _counts[variable]))
            {
                _store[count << 1] = new BddNode(
                    _levels[variable],
                    Moved(_nodes[index].Low),
                    Moved(_nodes[index].High)
                );
                _nodes[index].References = count++ << 1;
            }
        }

        roots.ForEach(root => root.Edge = Moved(root.Edge));
        _store.Reindex(count);
        return true;
    }

    public void Dispose() => _budget.Release((long)_nodes.Length * BytesPerNode);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int low, int high) =>
        (int)((((uint)low * 0x9E3779B97F4A7C15) + ((uint)high * 0xC2B2AE3D27D4EB4F)) >> 33);

    private int[] Reserve(int variable, int more)
    {
        if (_lists[variable].Length < _counts[variable] + more)
        {
            Array.Resize(ref _lists[variable], (_counts[variable] + more) * 3 / 2);
        }

        return _lists[variable];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SetAsideDependents(int upper, int lower)
    {
        var list = _lists[upper].AsSpan(0, _counts[upper]);
        if (_dependent.Length < list.Length)
        {
            _dependent = new int[list.Length * 2];
        }

        var (nodes, dependent) = (_nodes, _dependent);
        int kept = 0,
            moved = 0;
        foreach (int index in list)
        {
            int depends =
                nodes[nodes[index].Low >> 1].Variable == lower | nodes[nodes[index].High >> 1].Variable == lower
                    ? 1
                    : 0;
            dependent[moved] = list[kept] = index;
            moved += depends;
            kept += 1 - depends;
        }

        Visits += list.Length / 2;
        _counts[upper] = kept;
        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rewrite(int upper, int lower, int dependents)
    {
        MakeRoom(2 * dependents);
        int[] list = Reserve(upper, 2 * dependents);
        var slots = IndexNodes(upper, 2 * dependents);
        var nodes = _nodes;
        foreach (int index in _dependent.AsSpan(0, dependents))
        {
            ref var node = ref nodes[index];
            ref var low = ref nodes[node.Low >> 1];
            ref var high = ref nodes[node.High >> 1];
            int complement = node.High & 1;
            var (f00, f01) = low.Variable == lower ? (low.Low, low.High) : (node.Low, node.Low);
            var (f10, f11) =
                high.Variable == lower ? (high.Low ^ complement, high.High ^ complement) : (node.High, node.High);
            low.References--;
            high.References--;
            node.Variable = lower;
            node.Low = Reference(upper, f00, f10, slots, list);
            node.High = Reference(upper, f01, f11, slots, list);
        }

        Visits += (2 * dependents) + (_counts[upper] / 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> IndexNodes(int variable, int more)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(_counts[variable] + more) * 2);
        if (_slots.Length < size)
        {
            _slots = new int[size];
        }

        var slots = _slots.AsSpan(0, size);
        slots.Clear();
        foreach (int index in _lists[variable].AsSpan(0, _counts[variable]))
        {
            int slot = Hash(_nodes[index].Low, _nodes[index].High) & (size - 1);
            while (slots[slot] != 0)
            {
                slot = (slot + 1) & (size - 1);
            }

            slots[slot] = index;
        }

        return slots;
    }

    /// <summary>Finds or makes a node, and counts one more reference to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Reference(int variable, int low, int high, Span<int> slots, int[] list)
    {
        var nodes = _nodes;
        if (low == high)
        {
            nodes[low >> 1].References++;
            return low;
        }

        int complement = low & 1;
        (low, high) = (low ^ complement, high ^ complement);
        int slot = Hash(low, high) & (slots.Length - 1),
            index;
        while ((index = slots[slot]) != 0 && (nodes[index].Low != low || nodes[index].High != high))
        {
            slot = (slot + 1) & (slots.Length - 1);
        }

        if (index == 0)
        {
            index = _firstFree != 0 ? _firstFree : _used++;
            _firstFree = _firstFree != 0 ? nodes[index].Low : 0;
            nodes[index] = new Entry
            {
                Variable = variable,
                Low = low,
                High = high,
            };
            nodes[low >> 1].References++;
            nodes[high >> 1].References++;
            slots[slot] = list[_counts[variable]++] = index;
            Size++;
        }

        nodes[index].References++;
        return (index << 1) | complement;
    }

    /// <summary>The children of a dropped node are all held by the nodes that replaced it, so nothing further down dies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropUnused(int variable)
    {
        var list = _lists[variable].AsSpan(0, _counts[variable]);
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
                nodes[node.Low >> 1].References--;
                nodes[node.High >> 1].References--;
                (node.Low, _firstFree) = (_firstFree, index);
            }
        }

        Visits += list.Length / 2;
        Size -= list.Length - kept;
        _counts[variable] = kept;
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

    private struct Entry
    {
        public int Variable;
        public int Low;
        public int High;
        public int References;
    }
}
