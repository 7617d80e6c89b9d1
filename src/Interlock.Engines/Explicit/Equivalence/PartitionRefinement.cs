using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// The coarsest partition whose blocks are strongly, or branching, bisimilar. A block is split by its states' signatures:
/// what they can do, and into which blocks. The largest part keeps the block's number, and only the predecessors of the
/// states that moved are looked at again (Hopcroft, 1971), so a state moves at most log n times. For branching bisimilarity
/// a state whose signature is contained in that of an inert successor joins it (Blom and van de Pol, PDMC 2009).
/// </summary>
internal sealed class PartitionRefinement
{
    /// <summary>In a signature, stands for an inert step to a class of the block being split.</summary>
    private const long Inert = (long)int.MaxValue << 32;

    /// <summary>The class of the states that are not looked at again.</summary>
    private const int Unchanged = 0;

    private readonly Lts _lts;
    private readonly bool _isBranching;
    private readonly int[] _states;
    private readonly int[] _places;
    private readonly int[] _classOf;
    private readonly Block[] _blocks;
    private readonly Queue<int> _touched = new();
    private readonly int[] _signatureEnds;
    private readonly int[] _sizes;
    private readonly int[] _spare;
    private readonly int[] _table;
    private long[] _pairs = new long[1024];

    /// <summary>Refines a system. For branching bisimilarity, each internal step must lead to a lower state.</summary>
    public PartitionRefinement(Lts lts, bool isBranching, Budget budget)
    {
        int count = lts.States;
        budget.Reserve((64L * count) + (8L * lts.Transitions));
        (_lts, _isBranching, _states, _places, BlockOf, _classOf) = (
            lts,
            isBranching,
            new int[count],
            new int[count],
            new int[count],
            new int[count]
        );
        (_blocks, _signatureEnds, _sizes, _spare, _table) = (
            new Block[count],
            new int[count + 2],
            new int[count + 2],
            new int[count],
            new int[BitOperations.RoundUpToPowerOf2((uint)count) * 2]
        );
        for (int state = 0; state < count; state++)
        {
            _states[state] = _places[state] = state;
        }

        _blocks[Count++] = new Block { Marked = count, End = count };
        _touched.Enqueue(0);
        for (int splits = 0; _touched.TryDequeue(out int block); splits++)
        {
            if (splits % 1024 == 0 || _blocks[block].Marked > 1024)
            {
                budget.ThrowIfSpent();
            }

            Split(block);
        }

        budget.Release((64L * count) + (8L * lts.Transitions));
    }

    public int[] BlockOf { get; }

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int block)
    {
        if (_isBranching)
        {
            MarkInertPredecessors(block);
        }

        var (start, marked, end) = (_blocks[block].Start, _blocks[block].Marked, _blocks[block].End);
        var states = _states.AsSpan(start, marked);
        int classes = Classify(block, states);
        _blocks[block].Marked = 0;
        _sizes[Unchanged] = end - start - marked;

        // The classes are laid out in order, with the unchanged states staying where they are, at the end.
        int largest = Unchanged;
        for (int own = 1, place = start; own < classes; own++)
        {
            (largest, _signatureEnds[own], place) = (
                _sizes[own] > _sizes[largest] ? own : largest,
                place,
                place + _sizes[own]
            );
        }

        states.CopyTo(_spare);
        foreach (int state in _spare.AsSpan(0, marked))
        {
            (_states[_places[state] = _signatureEnds[_classOf[state]]++], _classOf[state]) = (state, Unchanged);
        }

        _signatureEnds[Unchanged] = end;
        int moved = 0;
        for (int own = 0; own < classes; own++)
        {
            int number = own == largest || _sizes[own] == 0 ? block : Count++;
            _blocks[number] =
                _sizes[own] == 0
                    ? _blocks[number]
                    : new Block { Start = _signatureEnds[own] - _sizes[own], End = _signatureEnds[own] };
            for (int place = _blocks[number].Start; number != block && place < _blocks[number].End; place++)
            {
                BlockOf[_spare[moved++] = _states[place]] = number;
            }
        }

        _signatureEnds[Unchanged] = 0;
        MarkPredecessors(_spare.AsSpan(0, moved));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkPredecessors(ReadOnlySpan<int> moved)
    {
        var reversed = _lts.Reversed;
        foreach (int state in moved)
        {
            foreach (var (source, label) in reversed[state])
            {
                if (
                    !(_isBranching && label == Lts.Tau && BlockOf[source] == BlockOf[state])
                    && Mark(source)
                    && _blocks[BlockOf[source]].Marked == 1
                )
                {
                    _touched.Enqueue(BlockOf[source]);
                }
            }
        }
    }

    /// <summary>Moves a state to the front of its block, unless it is there already or alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Mark(int state)
    {
        ref var block = ref _blocks[BlockOf[state]];
        int place = _places[state],
            front = block.Start + block.Marked;
        if (place < front || block.End - block.Start == 1)
        {
            return false;
        }

        (_states[place], _places[_states[front]]) = (_states[front], place);
        (_states[front], _places[state]) = (state, front);
        block.Marked++;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkInertPredecessors(int block)
    {
        for (int i = 0; i < _blocks[block].Marked; i++)
        {
            foreach (var (source, label) in _lts.Reversed[_states[_blocks[block].Start + i]])
            {
                _ = label == Lts.Tau && BlockOf[source] == block && Mark(source);
            }
        }

        _states.AsSpan(_blocks[block].Start, _blocks[block].Marked).Sort();
    }

    /// <summary>Sorts some states of a block into classes from 1 up, and gives the number after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Classify(int block, ReadOnlySpan<int> states)
    {
        var table = _table.AsSpan(0, (int)BitOperations.RoundUpToPowerOf2((uint)states.Length) * 2);
        table.Clear();
        int classes = 1;
        foreach (int state in states)
        {
            var edges = _lts[state];
            int used = _signatureEnds[classes - 1],
                latest = Unchanged;
            if (used + edges.Length > _pairs.Length)
            {
                Array.Resize(ref _pairs, 2 * (used + edges.Length));
            }

            var signature = _pairs.AsSpan(used, edges.Length);
            for (int i = 0; i < edges.Length; i++)
            {
                var (target, label) = edges[i];
                bool isInert = _isBranching && label == Lts.Tau && BlockOf[target] == block;
                (signature[i], latest) = isInert
                    ? (Inert + _classOf[target], Math.Max(latest, _classOf[target]))
                    : (((long)label << 32) + BlockOf[target], latest);
            }

            signature = signature[..LtsBuilder.SortDistinct(signature)];
            int own =
                latest != Unchanged && IsWithin(signature[..^1], latest) ? latest : Find(signature, table, classes);
            if (own == classes)
            {
                (_signatureEnds[classes], _sizes[classes++]) = (used + signature.Length, 0);
            }

            _sizes[_classOf[state] = own]++;
        }

        return classes;
    }

    private ReadOnlySpan<long> SignatureOf(int own) => _pairs.AsSpan(_signatureEnds[own - 1].._signatureEnds[own]);

    private bool IsWithin(ReadOnlySpan<long> pairs, int own)
    {
        foreach (long pair in pairs)
        {
            if (SignatureOf(own).BinarySearch(pair) < 0)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(ReadOnlySpan<long> signature, Span<int> table, int fresh)
    {
        ulong hash = 0;
        foreach (long pair in signature)
        {
            hash = (BitOperations.RotateLeft(hash, 27) ^ (ulong)pair ^ ((ulong)pair >> 29)) * 0x9E3779B97F4A7C15;
        }

        int slot = (int)(hash >> 33) & (table.Length - 1);
        while (table[slot] != 0 && !signature.SequenceEqual(SignatureOf(table[slot])))
        {
            slot = (slot + 1) & (table.Length - 1);
        }

        return table[slot] != 0 ? table[slot] : table[slot] = fresh;
    }

    /// <summary>A stretch of the states, whose first ones are marked to be looked at again.</summary>
    private struct Block
    {
        public int Start;
        public int Marked;
        public int End;
    }
}
