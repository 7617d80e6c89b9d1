using Interlock.Core;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// The states of a <see cref="PartitionedSearch"/> whose hashes fall to one machine, level by level. It takes one
/// request at a time, and works on it with all its threads.
/// </summary>
internal sealed class Partition : IDisposable
{
    // A thread ends its part of a slice when it has this many bytes to send, or has expanded this many ranges. Larger
    // slices take fewer messages. They also hold more memory, and keep incoming batches waiting longer.
    private const int MaxSliceBytes = 1 << 18;
    private const int MaxSliceRanges = 1 << 10;

    /// <summary>A thread's cache of the states that it has sent. A larger one spares more duplicates.</summary>
    private const long MaxCacheBytes = 1 << 20;

    /// <summary>All those caches together get at most the memory limit divided by this.</summary>
    private const int MemoryPerCacheByte = 32;

    /// <summary>A look through no more ranges than this is not worth waking the other threads for.</summary>
    private const int MaxSequentialRanges = 8;

    private readonly SearchGoal _goal;
    private readonly WorkerPool _pool;
    private readonly Budget _budget;
    private readonly StateStore _store;
    private readonly PartitionWorker[] _workers;
    private readonly List<List<StateRange>> _levels = [];

    /// <summary>The first range of the current level that no thread has claimed. It may run past the level.</summary>
    private int _nextRange;
    private long _bytesSent;

    public Partition(SearchGoal goal, int index, int count, bool reduces, WorkerPool pool, Budget budget)
    {
        _goal = goal;
        _pool = pool;
        _budget = budget;
        _store = new StateStore(goal.Searched.Words, budget);
        long cacheBytes = Math.Min(MaxCacheBytes, budget.MemoryLimit / MemoryPerCacheByte / pool.Size);
        _workers = new PartitionWorker[pool.Size];
        for (int worker = 0; worker < _workers.Length; worker++)
        {
            _workers[worker] = new PartitionWorker(goal.Searched, _store, index, count, reduces, cacheBytes);
        }
    }

    public void AddInitialStates() => RunInsideSafepoint(_workers[0].AddInitialStates);

    /// <summary>Expands some more of the current level, and gives the successors that belong elsewhere.</summary>
    public (PartitionReply Reply, byte[][] Batches) ExpandSlice()
    {
        var level = _levels[^1];
        _pool.Run(worker => ExpandRanges(_workers[worker], level), inParallel: level.Count - _nextRange > 1);

        List<int> destinations = [];
        List<byte[]> batches = [];
        foreach (var (owner, batch) in _workers.SelectMany(worker => worker.Outgoing.Index()))
        {
            if (batch.Length > 0)
            {
                _bytesSent += batch.Length;
                destinations.Add(owner);
                batches.Add(batch.TakeBytes());
            }
        }

        PartitionReply reply = new(HasMore: _nextRange < level.Count, Destinations: [.. destinations]);
        return (reply, [.. batches]);
    }

    /// <summary>Stores states that other partitions have found.</summary>
    public void Absorb(byte[][] batches)
    {
        int nextBatch = 0;
        _pool.Run(AbsorbBatches, inParallel: batches.Length > 1);

        void AbsorbBatches(int worker)
        {
            while (!_pool.HasFailed && TryClaim(ref nextBatch, batches.Length, out int batch))
            {
                RunInsideSafepoint(() => _workers[worker].Absorb(batches[batch]));
            }
        }
    }

    /// <summary>Makes the states that are new the current level.</summary>
    public PartitionStatistics CloseLevel()
    {
        if (_levels.Count > 0 && _nextRange < _levels[^1].Count)
        {
            throw new EvidenceException("a level was closed before all of it was expanded");
        }

        List<StateRange> level = [];
        foreach (var worker in _workers)
        {
            worker.MoveFoundTo(level);
        }

        _levels.Add(level);
        _nextRange = 0;
        _store.RepackIfDue();

        var witnesses = _workers.SelectMany(worker => worker.Witnesses).DistinctBy(witness => witness.Key);
        return new PartitionStatistics(
            Width: level.Sum(range => (long)range.Count),
            Transitions: _workers.Sum(worker => worker.Transitions),
            Sent: _workers.Sum(worker => worker.Sent),
            Received: _workers.Sum(worker => worker.Received),
            Bytes: _bytesSent,
            HasReduced: _workers.Any(worker => worker.HasReduced),
            PremisesMet: [.. _goal.PremisesMet],
            Witnesses: witnesses.ToDictionary()
        );
    }

    /// <summary>A state of a level that has a step to a given one, if this partition has any.</summary>
    public ulong[]? FindPredecessor(int level, ulong[] target)
    {
        var ranges = _levels[level];
        int nextRange = 0;
        ulong[]? firstFound = null;
        _pool.Run(SearchRanges, inParallel: ranges.Count > MaxSequentialRanges);
        return firstFound;

        void SearchRanges(int worker)
        {
            while (Volatile.Read(ref firstFound) is null && TryClaim(ref nextRange, ranges.Count, out int range))
            {
                _budget.ThrowIfSpent();
                ulong[]? predecessor = _workers[worker].FindPredecessor(ranges[range], target);
                Interlocked.CompareExchange(ref firstFound, predecessor, null);
            }
        }
    }

    public void Dispose() => _store.Dispose();

    /// <summary>Takes the next number from a counter that threads share, unless it has reached a count.</summary>
    private static bool TryClaim(ref int counter, int count, out int claimed)
    {
        claimed = Interlocked.Increment(ref counter) - 1;
        return claimed < count;
    }

    /// <summary>One thread's part of a slice.</summary>
    private void ExpandRanges(PartitionWorker worker, List<StateRange> level)
    {
        for (int expanded = 0; expanded < MaxSliceRanges && !_pool.HasFailed; expanded++)
        {
            // The claim comes last, since a range that is claimed must be expanded.
            bool isFull = worker.Outgoing.Sum(batch => batch.Length) >= MaxSliceBytes;
            if (isFull || !TryClaim(ref _nextRange, level.Count, out int range))
            {
                return;
            }

            RunInsideSafepoint(() => worker.Expand(level[range]));
        }
    }

    private void RunInsideSafepoint(Action work)
    {
        _budget.ThrowIfSpent();
        _store.Safepoint.Enter();
        try
        {
            work();
        }
        finally
        {
            _store.Safepoint.Leave();
        }
    }
}
