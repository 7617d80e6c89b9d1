using Interlock.Core;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>The states of one search whose hashes fall to one machine, level by level. It takes one order at a time, and works on it with all its threads.</summary>
internal sealed class Partition : IDisposable
{
    /// <summary>A thread stops expanding when it has this much to send, or has taken so many ranges.</summary>
    private const int SliceBytes = 1 << 18,
        SliceRanges = 1 << 10;

    private const long MostCacheBytes = 1 << 20;

    private readonly SearchGoal _goal;
    private readonly WorkerPool _crew;
    private readonly Budget _budget;
    private readonly StateStore _store;
    private readonly PartitionWorker[] _workers;
    private readonly List<List<StateRange>> _levels = [];
    private int _claimed;
    private long _bytes;

    public Partition(SearchGoal goal, int index, int count, bool reduces, WorkerPool crew, Budget budget)
    {
        (_goal, _crew, _budget, _store) = (goal, crew, budget, new StateStore(goal.Searched.Words, budget));
        long cacheBytes = Math.Min(MostCacheBytes, budget.MemoryLimit / 32 / crew.Size);
        _workers =
        [
            .. Enumerable
                .Range(0, crew.Size)
                .Select(_ => new PartitionWorker(goal.Searched, _store, index, count, reduces, cacheBytes)),
        ];
    }

    public void Start() => Inside(_workers[0].AddInitialStates);

    public (PartitionReply Reply, byte[][] Batches) Expand()
    {
        var level = _levels[^1];
        _crew.Run(
            member =>
            {
                var worker = _workers[member];
                for (
                    int taken = 0, next;
                    taken < SliceRanges
                        && !_crew.HasFailed
                        && worker.Outgoing.Sum(batch => batch.Length) < SliceBytes
                        && (next = Interlocked.Increment(ref _claimed) - 1) < level.Count;
                    taken++
                )
                {
                    Inside(() => worker.Expand(level[next]));
                }
            },
            together: level.Count - _claimed > 1
        );
        var batches = _workers.SelectMany(worker => worker.Outgoing.Index()).Where(own => own.Item.Length > 0).ToList();
        _bytes += batches.Sum(own => own.Item.Length);
        return (
            new PartitionReply(HasMore: _claimed < level.Count, Destinations: [.. batches.Select(own => own.Index)]),
            [.. batches.Select(own => own.Item.Take())]
        );
    }

    public void Absorb(byte[][] batches)
    {
        int claimed = 0;
        _crew.Run(
            member =>
            {
                for (int next; !_crew.HasFailed && (next = Interlocked.Increment(ref claimed) - 1) < batches.Length; )
                {
                    Inside(() => _workers[member].Absorb(batches[next]));
                }
            },
            together: batches.Length > 1
        );
    }

    public PartitionStatistics Close()
    {
        if (_levels.Count > 0 && _claimed < _levels[^1].Count)
        {
            throw new EvidenceException("a level was closed before all of it was expanded");
        }

        _levels.Add([.. _workers.SelectMany(worker => worker.TakeFound())]);
        _claimed = 0;
        _store.Review();
        return new PartitionStatistics(
            _levels[^1].Sum(range => (long)(range.End - range.Start)),
            _workers.Sum(worker => worker.Transitions),
            _workers.Sum(worker => worker.Sent),
            _workers.Sum(worker => worker.Received),
            _bytes,
            _workers.Any(worker => worker.HasReduced),
            [.. _goal.PremisesMet],
            _workers.SelectMany(worker => worker.Witnesses).DistinctBy(own => own.Key).ToDictionary()
        );
    }

    public ulong[]? Predecessor(int level, ulong[] target)
    {
        var (ranges, claimed, found) = (_levels[level], 0, (ulong[]?)null);
        _crew.Run(
            member =>
            {
                for (
                    int next;
                    Volatile.Read(ref found) is null && (next = Interlocked.Increment(ref claimed) - 1) < ranges.Count;

                )
                {
                    _budget.ThrowIfSpent();
                    Interlocked.CompareExchange(ref found, _workers[member].PredecessorIn(ranges[next], target), null);
                }
            },
            together: ranges.Count > 8
        );
        return found;
    }

    public void Dispose() => _store.Dispose();

    private void Inside(Action work)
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
