using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>The one partition that a worker holds. A call about any other search is refused, so no state of an abandoned one gets in.</summary>
internal sealed class PartitionSlot(WorkerSettings settings)
{
    private readonly Lock _changing = new();
    private (Guid Search, JobProcess Process, string[] Stations)? _held;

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

    public void Take(Guid search, Job errand, string[] stations)
    {
        lock (_changing)
        {
            _held?.Process.Dispose();
            _held = (search, new JobProcess(errand with { Limits = errand.Limits.Within(settings.Limits) }), stations);
        }

        settings.Log($"holding 1 of {stations.Length} partitions of job {errand.Id[..8]}");
    }

    public (JobProcess Process, string[] Stations) Of(Guid search)
    {
        lock (_changing)
        {
            return _held is { } held && held.Search == search
                ? (held.Process, held.Stations)
                : throw new IOException("this worker has no part in that search");
        }
    }

    public void Leave(Guid? search)
    {
        lock (_changing)
        {
            if (_held?.Search == search)
            {
                _held?.Process.Dispose();
                _held = null;
            }
        }
    }
}
