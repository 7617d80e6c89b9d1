using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// One thread of a <see cref="Partition"/>. It stores the successors that belong here, and batches the others for their
/// owners. It must be inside the store's safepoint whenever it may store a state.
/// </summary>
internal sealed class PartitionWorker
{
    /// <summary>A thread claims a range at a time. Longer ones take fewer claims, and shorter balance better.</summary>
    private const int MaxRangeLength = 128;

    /// <summary>
    /// The keys that wait to be stored. More give a prefetch longer to arrive, and to be evicted again.
    /// </summary>
    private const int MaxPendingKeys = 48;

    private readonly Expander _expander;
    private readonly Successors _successors;
    private readonly StateStore _store;
    private readonly StateCodec _codec;
    private readonly int _partitionIndex;
    private readonly bool _reduces;

    // A direct-mapped cache of the states that were sent lately, so that fewer are sent twice. It holds whole vectors,
    // so none is held back by mistake.
    private readonly ulong[] _sentVectors;
    private readonly bool[] _isSlotFilled;

    private readonly ulong[] _pendingKeys = new ulong[MaxPendingKeys];
    private int _pendingCount;
    private FoundStates _found;

    public PartitionWorker(
        StateSpace space,
        StateStore store,
        int partitionIndex,
        int partitionCount,
        bool reduces,
        long cacheBytes
    )
    {
        _expander = space.NewExpander();
        _successors = new Successors(space.Words);
        _store = store;
        _codec = store.NewCodec();
        _partitionIndex = partitionIndex;
        _reduces = reduces;
        _found = new FoundStates(store.Roots);

        int bytesPerSlot = (space.Words * sizeof(ulong)) + sizeof(bool);
        _isSlotFilled = new bool[Math.Max(1, cacheBytes / bytesPerSlot)];
        _sentVectors = new ulong[_isSlotFilled.Length * space.Words];
        Outgoing = [.. Enumerable.Range(0, partitionCount).Select(_ => new StateBatch(space.Words))];
    }

    /// <summary>A batch for each partition. The one for this partition stays empty.</summary>
    public StateBatch[] Outgoing { get; }

    /// <summary>For each kind of fault, the first state in which this thread met it.</summary>
    public Dictionary<StateFaults, ulong[]> Witnesses { get; } = [];

    public long Transitions { get; private set; }

    public long Sent { get; private set; }

    public long Received { get; private set; }

    public bool HasReduced { get; private set; }

    /// <summary>Each partition works out all initial states, and keeps its own.</summary>
    public void AddInitialStates()
    {
        _expander.Start(_successors);
        for (int i = 0; i < _successors.Count; i++)
        {
            if (Locate(_successors[i]).Owner == _partitionIndex)
            {
                Store(_successors[i]);
            }
        }

        FlushPendingKeys();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(StateRange range)
    {
        var successors = _successors;
        for (int state = range.Start; state < range.End; state++)
        {
            // Only its owner knows whether a successor is new, so the cycle proviso must do without that test.
            var vector = _codec.Unpack(_store.Roots[state]);
            bool isAmple = _reduces && _expander.TryExpandAmple(vector, successors, neverOnCycle: true);
            if (!isAmple)
            {
                _expander.Expand(vector, successors);
            }

            if (successors.Faults != StateFaults.None)
            {
                RecordFaults(successors.Faults, vector);
            }

            HasReduced |= isAmple;
            Transitions += successors.Count;
            for (int i = 0; i < successors.Count; i++)
            {
                StoreOrSend(successors[i]);
            }
        }

        FlushPendingKeys();
    }

    /// <summary>Stores the states of a batch from another partition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Absorb(ReadOnlySpan<byte> batch)
    {
        ulong[] vector = new ulong[_store.Words];
        while (!batch.IsEmpty)
        {
            batch = StateBatch.ReadNext(batch, vector);
            Store(vector);
            Received++;
        }

        FlushPendingKeys();
    }

    public ulong[]? FindPredecessor(StateRange range, ulong[] target)
    {
        for (int state = range.Start; state < range.End; state++)
        {
            var vector = _codec.Unpack(_store.Roots[state]);
            _expander.Expand(vector, _successors);
            if (_successors.LabelTo(target) is not null)
            {
                return vector.ToArray();
            }
        }

        return null;
    }

    /// <summary>Hands over the new states that it has stored since the last call.</summary>
    public void MoveFoundTo(List<StateRange> level)
    {
        _found.CloseRange();
        level.AddRange(_found.Ranges);
        _found.Ranges.Clear();
    }

    /// <summary>
    /// The partition that a state belongs to, and its slot in the cache. It hashes the vector and not the key, since
    /// every machine must compute the same owner.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Owner, int Slot) Locate(ReadOnlySpan<ulong> vector)
    {
        uint checksum = 0;
        foreach (ulong word in vector)
        {
            checksum = BitOperations.Crc32C(checksum, word);
        }

        // The high half of a product scales a hash to a range with no division. Mixing first keeps the owner from
        // deciding the slot.
        ulong mixed = (checksum * 0x9E3779B97F4A7C15) >> 32;
        int owner = (int)((mixed * (uint)Outgoing.Length) >> 32);
        int slot = (int)(((ulong)checksum * (uint)_isSlotFilled.Length) >> 32);
        return (owner, slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StoreOrSend(ReadOnlySpan<ulong> vector)
    {
        var (owner, slot) = Locate(vector);
        var cached = _sentVectors.AsSpan(slot * vector.Length, vector.Length);
        if (owner == _partitionIndex)
        {
            Store(vector);
        }
        else if (!_isSlotFilled[slot] || !vector.SequenceEqual(cached))
        {
            vector.CopyTo(cached);
            _isSlotFilled[slot] = true;
            Outgoing[owner].Add(vector);
            Sent++;
        }
    }

    /// <summary>Queues a state and prefetches its slot, so that the cache misses of several overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(ReadOnlySpan<ulong> vector)
    {
        ulong key = _codec.Pack(vector);
        _store.Roots.Prefetch(key);
        _pendingKeys[_pendingCount++] = key;
        if (_pendingCount == MaxPendingKeys)
        {
            FlushPendingKeys();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FlushPendingKeys()
    {
        foreach (ulong key in _pendingKeys.AsSpan(0, _pendingCount))
        {
            _found.Add(key, MaxRangeLength);
        }

        _pendingCount = 0;
    }

    private void RecordFaults(StateFaults faults, ReadOnlySpan<ulong> vector)
    {
        foreach (var fault in (ReadOnlySpan<StateFaults>)[StateFaults.Violation, StateFaults.Deadlock])
        {
            if ((faults & fault) != 0 && !Witnesses.ContainsKey(fault))
            {
                Witnesses[fault] = vector.ToArray();
            }
        }
    }
}
