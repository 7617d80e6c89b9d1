using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// The coarsest partition whose blocks are strongly, or branching, bisimilar. A block is split by its states'
/// signatures: the pairs of a label and a target block that they have. The largest part keeps the block's number, and
/// only the predecessors of the states that moved are marked to be looked at again (Hopcroft, 1971). So a state moves
/// at most log n times.
/// <para>
/// For branching bisimilarity, an internal step within a block is inert. A state whose signature is contained in that
/// of an inert successor joins that successor (Blom and van de Pol, PDMC 2009).
/// </para>
/// </summary>
internal sealed class PartitionRefinement
{
    /// <summary>
    /// In a signature, the label of an inert step, whose target is a part of the block being split. It sorts last.
    /// </summary>
    private const long InertLabel = (long)int.MaxValue << 32;

    /// <summary>The part that the unmarked states of a block form. The marked ones are in parts from 1 up.</summary>
    private const int UnmarkedPart = 0;

    // The memory that is counted against the budget.
    private const long BytesPerState = 64;
    private const long BytesPerTransition = 8;

    /// <summary>The budget is checked after this many splits, and before any split of more states than this.</summary>
    private const int WorkPerBudgetCheck = 1024;

    private readonly Lts _lts;
    private readonly bool _isBranching;

    /// <summary>All states, so ordered that each block is a contiguous range.</summary>
    private readonly int[] _states;
    private readonly int[] _positionOf;
    private readonly Block[] _blocks;

    /// <summary>The blocks that have marked states.</summary>
    private readonly Queue<int> _unstableBlocks = new();

    // The rest is working space for one split.
    private readonly int[] _partOf;
    private readonly int[] _partSizes;
    private readonly int[] _scratchStates;

    /// <summary>
    /// Where each part ends: in <see cref="_signatures"/> while the states are classified, and afterwards in
    /// <see cref="_states"/>. One array serves for both, to save memory.
    /// </summary>
    private readonly int[] _partEnds;

    /// <summary>An open-addressing hash table from signatures to parts, in which 0 is a free slot.</summary>
    private readonly int[] _partTable;

    /// <summary>The parts' signatures, one after another. An entry has a label in its high half, and a block.</summary>
    private long[] _signatures = new long[1024];

    private PartitionRefinement(Lts lts, bool isBranching)
    {
        int count = lts.States;
        _lts = lts;
        _isBranching = isBranching;
        _states = new int[count];
        _positionOf = new int[count];
        BlockOf = new int[count];
        _blocks = new Block[count];
        _partOf = new int[count];
        _partSizes = new int[count + 2];
        _scratchStates = new int[count];
        _partEnds = new int[count + 2];
        _partTable = new int[TableSizeFor(count)];
    }

    public int[] BlockOf { get; }

    public int BlockCount { get; private set; }

    /// <summary>Refines a system. For branching bisimilarity, each internal step must lead to a lower state.</summary>
    public static PartitionRefinement Run(Lts lts, bool isBranching, Budget budget)
    {
        long bytes = (BytesPerState * lts.States) + (BytesPerTransition * lts.Transitions);
        budget.Reserve(bytes);
        PartitionRefinement partition = new(lts, isBranching);
        partition.Refine(budget);
        budget.Release(bytes);
        return partition;
    }

    /// <summary>A power of two, so that the table is at most half full.</summary>
    private static int TableSizeFor(int states) => (int)BitOperations.RoundUpToPowerOf2((uint)states) * 2;

    private void Refine(Budget budget)
    {
        for (int state = 0; state < _states.Length; state++)
        {
            _states[state] = state;
            _positionOf[state] = state;
        }

        _blocks[BlockCount++] = new Block { MarkedCount = _states.Length, End = _states.Length };
        _unstableBlocks.Enqueue(0);
        for (int splits = 0; _unstableBlocks.TryDequeue(out int block); splits++)
        {
            if (splits % WorkPerBudgetCheck == 0 || _blocks[block].MarkedCount > WorkPerBudgetCheck)
            {
                budget.ThrowIfSpent();
            }

            Split(block);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int block)
    {
        if (_isBranching)
        {
            MarkInertPredecessors(block);
        }

        var range = _blocks[block];
        int partCount = Classify(block, _states.AsSpan(range.Start, range.MarkedCount));
        _blocks[block].MarkedCount = 0;
        int largestPart = SortByPart(range, partCount);
        int movedCount = MakeBlocks(block, partCount, largestPart);

        // The first signature of the next split starts here.
        _partEnds[UnmarkedPart] = 0;
        MarkPredecessors(_scratchStates.AsSpan(0, movedCount));
    }

    /// <summary>
    /// Makes each part of a block contiguous by a counting sort, and gives the largest. The unmarked states stay where
    /// they are, at the end, so the work is linear in the marked ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SortByPart(Block range, int partCount)
    {
        _partSizes[UnmarkedPart] = range.End - range.Start - range.MarkedCount;
        int largest = UnmarkedPart;
        int start = range.Start;
        for (int part = 1; part < partCount; part++)
        {
            if (_partSizes[part] > _partSizes[largest])
            {
                largest = part;
            }

            // Each part is empty so far, and its end advances as it is filled.
            _partEnds[part] = start;
            start += _partSizes[part];
        }

        _states.AsSpan(range.Start, range.MarkedCount).CopyTo(_scratchStates);
        foreach (int state in _scratchStates.AsSpan(0, range.MarkedCount))
        {
            int position = _partEnds[_partOf[state]]++;
            _states[position] = state;
            _positionOf[state] = position;
            _partOf[state] = UnmarkedPart;
        }

        _partEnds[UnmarkedPart] = range.End;
        return largest;
    }

    /// <summary>Makes each part a block. Lists the states that moved in the scratch array, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MakeBlocks(int block, int partCount, int largestPart)
    {
        int movedCount = 0;
        for (int part = 0; part < partCount; part++)
        {
            if (_partSizes[part] == 0)
            {
                continue;
            }

            Block range = new() { Start = _partEnds[part] - _partSizes[part], End = _partEnds[part] };
            if (part == largestPart)
            {
                _blocks[block] = range;
                continue;
            }

            int newBlock = BlockCount++;
            _blocks[newBlock] = range;
            for (int position = range.Start; position < range.End; position++)
            {
                int state = _states[position];
                BlockOf[state] = newBlock;
                _scratchStates[movedCount++] = state;
            }
        }

        return movedCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkPredecessors(ReadOnlySpan<int> moved)
    {
        var reversed = _lts.Reversed;
        foreach (int state in moved)
        {
            foreach (var (source, label) in reversed[state])
            {
                bool isInert = _isBranching && label == Lts.Tau && BlockOf[source] == BlockOf[state];
                if (!isInert && TryMark(source) && _blocks[BlockOf[source]].MarkedCount == 1)
                {
                    _unstableBlocks.Enqueue(BlockOf[source]);
                }
            }
        }
    }

    /// <summary>Swaps a state into the marked front of its block, unless it is there already or alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryMark(int state)
    {
        ref var block = ref _blocks[BlockOf[state]];
        int position = _positionOf[state];
        int firstUnmarked = block.Start + block.MarkedCount;
        if (position < firstUnmarked || block.End - block.Start == 1)
        {
            return false;
        }

        int displaced = _states[firstUnmarked];
        _states[position] = displaced;
        _positionOf[displaced] = position;
        _states[firstUnmarked] = state;
        _positionOf[state] = firstUnmarked;
        block.MarkedCount++;
        return true;
    }

    /// <summary>A state inherits the signatures of its inert successors, so it may change whenever those do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkInertPredecessors(int block)
    {
        for (int i = 0; i < _blocks[block].MarkedCount; i++)
        {
            foreach (var (source, label) in _lts.Reversed[_states[_blocks[block].Start + i]])
            {
                if (label == Lts.Tau && BlockOf[source] == block)
                {
                    TryMark(source);
                }
            }
        }

        // Internal steps lead to lower states, so in this order a state is classified after its inert successors.
        _states.AsSpan(_blocks[block].Start, _blocks[block].MarkedCount).Sort();
    }

    /// <summary>Puts the marked states of a block into parts, and counts the parts, the unmarked one too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Classify(int block, ReadOnlySpan<int> marked)
    {
        var table = _partTable.AsSpan(0, TableSizeFor(marked.Length));
        table.Clear();
        int partCount = 1;
        foreach (int state in marked)
        {
            // The signature is written after those of the parts so far, and stays only if it starts a new part.
            int start = _partEnds[partCount - 1];
            var signature = WriteSignature(state, block, start, out int lastInertPart);

            // The inert step into the latest part sorts last. If that part can do all the rest, the state joins it.
            bool joinsSuccessor = lastInertPart != UnmarkedPart && IsInSignature(signature[..^1], lastInertPart);
            int part = joinsSuccessor ? lastInertPart : FindOrAddPart(signature, table, newPart: partCount);
            if (part == partCount)
            {
                _partEnds[part] = start + signature.Length;
                _partSizes[part] = 0;
                partCount++;
            }

            _partOf[state] = part;
            _partSizes[part]++;
        }

        return partCount;
    }

    /// <summary>
    /// A state's signature, sorted and without duplicates, and the highest part it has an inert step to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<long> WriteSignature(int state, int block, int start, out int lastInertPart)
    {
        var edges = _lts[state];
        if (start + edges.Length > _signatures.Length)
        {
            Array.Resize(ref _signatures, 2 * (start + edges.Length));
        }

        lastInertPart = UnmarkedPart;
        var signature = _signatures.AsSpan(start, edges.Length);
        for (int i = 0; i < edges.Length; i++)
        {
            var (target, label) = edges[i];
            if (_isBranching && label == Lts.Tau && BlockOf[target] == block)
            {
                signature[i] = InertLabel + _partOf[target];
                lastInertPart = Math.Max(lastInertPart, _partOf[target]);
            }
            else
            {
                signature[i] = ((long)label << 32) + BlockOf[target];
            }
        }

        return signature[..LtsBuilder.SortDistinct(signature)];
    }

    private ReadOnlySpan<long> SignatureOf(int part) => _signatures.AsSpan(_partEnds[part - 1].._partEnds[part]);

    private bool IsInSignature(ReadOnlySpan<long> entries, int part)
    {
        foreach (long entry in entries)
        {
            if (SignatureOf(part).BinarySearch(entry) < 0)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindOrAddPart(ReadOnlySpan<long> signature, Span<int> table, int newPart)
    {
        ulong hash = 0;
        foreach (long entry in signature)
        {
            hash = (BitOperations.RotateLeft(hash, 27) ^ (ulong)entry ^ ((ulong)entry >> 29)) * 0x9E3779B97F4A7C15;
        }

        int slot = (int)(hash >> 33) & (table.Length - 1);
        while (table[slot] != 0)
        {
            if (signature.SequenceEqual(SignatureOf(table[slot])))
            {
                return table[slot];
            }

            slot = (slot + 1) & (table.Length - 1);
        }

        table[slot] = newPart;
        return newPart;
    }

    /// <summary>A range of the states, of which the first few are marked to be looked at again.</summary>
    private struct Block
    {
        public int Start;
        public int MarkedCount;
        public int End;
    }
}
