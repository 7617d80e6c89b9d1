using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>One worker's part of a partitioned search.</summary>
/// <param name="Search">The id of this attempt at the search.</param>
/// <param name="Process">The child process that holds the partition's states.</param>
/// <param name="Stations">For each partition, the key of its worker's <see cref="IStation"/>.</param>
internal sealed record HeldPartition(Guid Search, JobProcess Process, string[] Stations);

/// <summary>
/// Holds the one partition that a worker has at a time. A call about any other search is refused, so no state of an
/// abandoned search gets in.
/// </summary>
internal sealed class PartitionSlot(WorkerSettings settings)
{
    private readonly Lock _changing = new();
    private HeldPartition? _held;

    /// <summary>The search that this worker has a part in, if any.</summary>
    public Guid? Search
    {
        get
        {
            lock (_changing)
            {
                return _held?.Search;
            }
        }
    }

    /// <summary>Starts a child process for a search, and kills that of any other.</summary>
    public void Acquire(Guid search, Job job, string[] stations)
    {
        lock (_changing)
        {
            _held?.Process.Dispose();
            JobProcess process = new(job with { Limits = job.Limits.Within(settings.Limits) });
            _held = new HeldPartition(search, process, stations);
        }

        settings.Log($"holding 1 of {stations.Length} partitions of job {JobLoop.ShortId(job.Id)}");
    }

    /// <exception cref="IOException">The slot holds no partition of that search.</exception>
    public HeldPartition Get(Guid search)
    {
        lock (_changing)
        {
            if (_held is null || _held.Search != search)
            {
                throw new IOException("this worker has no part in that search");
            }

            return _held;
        }
    }

    /// <summary>Kills the child process, if it is still that of this search.</summary>
    public void Release(Guid? search)
    {
        lock (_changing)
        {
            if (_held is not null && _held.Search == search)
            {
                _held.Process.Dispose();
                _held = null;
            }
        }
    }
}
