using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Interlock.Core;
using static Interlock.Solvers.Bdds.Edges;

namespace Interlock.Solvers.Bdds;

/// <summary>A decision node: "if the variable at this level then High else Low". Level 0 is the top.</summary>
internal record struct BddNode(int Level, int Low, int High);

/// <summary>
/// The nodes ran out in the middle of an operation, or it is time to reorder. The manager collects, perhaps reorders,
/// and tries again.
/// </summary>
internal sealed class OperationAbandonedException(bool outOfNodes) : Exception
{
    public bool OutOfNodes { get; } = outOfNodes;
}

/// <summary>
/// The BDD nodes and their unique table, with complement edges (Brace, Rudell and Bryant, DAC 1990). See
/// <see cref="Edges"/> for how nodes are referred to.
/// </summary>
/// <remarks>
/// <para>
/// Two functions are equal exactly if their edges are, because no node has two equal children, no low edge is
/// complemented, and no two nodes are alike. <see cref="Make"/> sees to all three.
/// </para>
/// <para>
/// Nodes are only appended, so children precede their parents, and garbage collection needs no recursion. Node 0 is
/// the terminal, at a level below all variables.
/// </para>
/// <para>
/// The unique table is open-addressed with linear probing, and at most half full. A slot is 0 if empty. Otherwise its
/// low bits hold a node's index, and the rest a tag from the hash, so that a probe seldom touches a node in vain.
/// </para>
/// </remarks>
internal sealed unsafe class NodeStore : IDisposable
{
    public const int False = 0;
    public const int True = 1;

    /// <summary>Small, since many managers hold only a few nodes. Every capacity is a power of two.</summary>
    private const int InitialCapacity = 1 << 12;

    /// <summary>The edges and the number of slots must fit an <c>int</c>.</summary>
    private const int MaxCapacity = 1 << 29;

    private const int SlotsPerNode = 2;

    /// <summary>How many nodes ahead a rebuild starts to load slots, to hide the latency of memory.</summary>
    private const int PrefetchDistance = 16;

    private readonly Budget _budget;

    /// <summary>Holds the nodes, and after them the slots.</summary>
    private NativeBlock _block;
    private BddNode* _nodes;
    private uint* _slots;
    private uint _slotMask;

    /// <summary>The bits of a slot that hold an index. The others hold the tag.</summary>
    private uint _indexMask;

    public NodeStore(int levels, Budget budget)
    {
        _budget = budget;
        _block = NativeBlock.Allocate(budget, BytesFor(InitialCapacity));
        LayOutBlock(InitialCapacity);
        _nodes[0] = new BddNode(levels, False, False);
        Reindex(1);
    }

    /// <summary>The nodes in use, live or not.</summary>
    public int Count { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>The node that an edge points to. The reference is good until the next node is made.</summary>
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

        // A complement on the low edge moves up to the edge that is returned.
        int complement = ComplementBit(low);
        return FindOrAdd(level, low ^ complement, high ^ complement) | complement;
    }

    /// <summary>Doubles the capacity, if there is memory for it. All edges stay valid.</summary>
    public bool TryGrow()
    {
        var larger = Capacity < MaxCapacity ? NativeBlock.TryAllocate(_budget, BytesFor(Capacity * 2)) : null;
        if (larger is null)
        {
            return false;
        }

        Buffer.MemoryCopy(_nodes, larger.Start, larger.Bytes, (long)Count * sizeof(BddNode));
        _block.Dispose();
        _block = larger;
        LayOutBlock(Capacity * 2);
        Reindex(Count);
        return true;
    }

    /// <summary>Keeps only the first nodes, and rebuilds the unique table after they were moved or rewritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reindex(int count)
    {
        Count = count;
        new Span<uint>(_slots, Capacity * SlotsPerNode).Clear();
        for (int index = 1; index < count; index++)
        {
            if (Sse.IsSupported && index + PrefetchDistance < count)
            {
                var later = _nodes[index + PrefetchDistance];
                Sse.Prefetch0(_slots + HomeSlot(Hash(later.Level, later.Low, later.High)));
            }

            var node = _nodes[index];
            ulong hash = Hash(node.Level, node.Low, node.High);
            uint slot = HomeSlot(hash);
            while (_slots[slot] != 0)
            {
                slot = (slot + 1) & _slotMask;
            }

            _slots[slot] = Tag(hash) | (uint)index;
        }
    }

    public void Dispose() => _block.Dispose();

    private static long BytesFor(int capacity) => (long)capacity * (sizeof(BddNode) + (SlotsPerNode * sizeof(uint)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(int level, int low, int high)
    {
        ulong hash = (uint)low * 0x9E3779B97F4A7C15;
        hash += (uint)high * 0xC2B2AE3D27D4EB4F;
        hash += (uint)level * 0x165667B19E3779F9UL;
        return (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HomeSlot(ulong hash) => (uint)(hash >> 32) & _slotMask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Tag(ulong hash) => (uint)hash & ~_indexMask;

    private void LayOutBlock(int capacity)
    {
        Capacity = capacity;
        _nodes = (BddNode*)_block.Start;
        _slots = (uint*)(_nodes + capacity);
        _indexMask = (uint)capacity - 1;
        _slotMask = ((uint)capacity * SlotsPerNode) - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindOrAdd(int level, int low, int high)
    {
        ulong hash = Hash(level, low, high);
        uint tag = Tag(hash);
        uint slot = HomeSlot(hash);
        for (uint entry = _slots[slot]; entry != 0; entry = _slots[slot])
        {
            // Equal tags cancel, and leave just the index.
            uint candidate = entry ^ tag;
            if (candidate <= _indexMask)
            {
                BddNode* node = _nodes + candidate;
                if (node->Low == low && node->High == high && node->Level == level)
                {
                    return EdgeTo((int)candidate);
                }
            }

            slot = (slot + 1) & _slotMask;
        }

        int index = Count;
        if (index == Capacity)
        {
            return GrowAndAdd(level, low, high);
        }

        _nodes[index] = new BddNode(level, low, high);
        _slots[slot] = tag | (uint)index;
        Count = index + 1;
        return EdgeTo(index);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int GrowAndAdd(int level, int low, int high)
    {
        if (!TryGrow())
        {
            throw new OperationAbandonedException(outOfNodes: true);
        }

        return FindOrAdd(level, low, high);
    }
}
