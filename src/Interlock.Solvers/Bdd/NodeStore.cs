using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>A decision node. Its low edge is never complemented, which makes each function's form unique.</summary>
internal record struct BddNode(int Level, int Low, int High);

/// <summary>The nodes ran out in the middle of an operation, or it is time to reorder. The manager tidies up and tries again.</summary>
internal sealed class OperationAbandonedException(bool outOfNodes) : Exception
{
    public bool OutOfNodes { get; } = outOfNodes;
}

/// <summary>
/// The nodes and their unique table, with complement edges (Brace, Rudell and Bryant, DAC 1990). An edge is twice a
/// node's index, plus one if complemented; node 0 is false. Nodes are only appended, so children precede their
/// parents and collection needs no recursion. The table is open-addressed, and the bits of a slot that the index does
/// not need hold part of the hash, so a probe seldom touches a node in vain.
/// </summary>
internal sealed unsafe class NodeStore : IDisposable
{
    public const int False = 0;
    public const int True = 1;

    private const int InitialCapacity = 1 << 12;
    private const int MaxCapacity = 1 << 29;

    private readonly Budget _budget;
    private NativeBlock _block;
    private BddNode* _nodes;
    private uint* _slots;
    private uint _slotMask;
    private uint _indexMask;

    public NodeStore(int levels, Budget budget)
    {
        _budget = budget;
        Adopt(_block = NativeBlock.Allocate(budget, BytesFor(InitialCapacity)), InitialCapacity);
        _nodes[0] = new BddNode(levels, False, False);
        Reindex(1);
    }

    /// <summary>The nodes in use, live or not.</summary>
    public int Count { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>The node that an edge points to.</summary>
    public ref BddNode this[int edge]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _nodes[(uint)edge >> 1];
    }

    /// <summary>The edge for "if the variable at this level then high else low".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Make(int level, int low, int high)
    {
        if (low == high)
        {
            return low;
        }

        int complement = low & 1;
        return FindOrAdd(level, low ^ complement, high ^ complement) | complement;
    }

    public bool TryGrow()
    {
        var larger = Capacity < MaxCapacity ? NativeBlock.TryAllocate(_budget, BytesFor(Capacity * 2)) : null;
        if (larger is null)
        {
            return false;
        }

        Buffer.MemoryCopy(_nodes, larger.Start, larger.Bytes, (long)Count * sizeof(BddNode));
        _block.Dispose();
        Adopt(_block = larger, Capacity * 2);
        Reindex(Count);
        return true;
    }

    /// <summary>Keeps only the first nodes, and rebuilds the table after they were moved or rewritten in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reindex(int count)
    {
        const int Lookahead = 16;
        Count = count;
        new Span<uint>(_slots, Capacity * 2).Clear();
        for (int index = 1; index < count; index++)
        {
            if (Sse.IsSupported && index + Lookahead < count)
            {
                var later = _nodes[index + Lookahead];
                Sse.Prefetch0(_slots + ((uint)(Hash(later.Level, later.Low, later.High) >> 32) & _slotMask));
            }

            var node = _nodes[index];
            ulong hash = Hash(node.Level, node.Low, node.High);
            uint slot = (uint)(hash >> 32) & _slotMask;
            while (_slots[slot] != 0)
            {
                slot = (slot + 1) & _slotMask;
            }

            _slots[slot] = ((uint)hash & ~_indexMask) | (uint)index;
        }
    }

    public void Dispose() => _block.Dispose();

    private static long BytesFor(int capacity) => (long)capacity * (sizeof(BddNode) + (2 * sizeof(uint)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(int level, int low, int high)
    {
        ulong hash =
            ((uint)low * 0x9E3779B97F4A7C15) + ((uint)high * 0xC2B2AE3D27D4EB4F) + ((uint)level * 0x165667B19E3779F9UL);
        return (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
    }

    private void Adopt(NativeBlock block, int capacity)
    {
        Capacity = capacity;
        _nodes = (BddNode*)block.Start;
        _slots = (uint*)(_nodes + capacity);
        _indexMask = (uint)capacity - 1;
        _slotMask = ((uint)capacity * 2) - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindOrAdd(int level, int low, int high)
    {
        ulong hash = Hash(level, low, high);
        uint tag = (uint)hash & ~_indexMask;
        uint slot = (uint)(hash >> 32) & _slotMask;
        for (uint entry; (entry = _slots[slot]) != 0; slot = (slot + 1) & _slotMask)
        {
            uint candidate = entry ^ tag;
            if (candidate <= _indexMask)
            {
                BddNode* node = _nodes + candidate;
                if (node->Low == low && node->High == high && node->Level == level)
                {
                    return (int)candidate << 1;
                }
            }
        }

        int index = Count;
        if (index == Capacity)
        {
            return GrowAndAdd(level, low, high);
        }

        _nodes[index] = new BddNode(level, low, high);
        _slots[slot] = tag | (uint)index;
        Count = index + 1;
        return index << 1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int GrowAndAdd(int level, int low, int high) =>
        TryGrow() ? FindOrAdd(level, low, high) : throw new OperationAbandonedException(outOfNodes: true);
}
