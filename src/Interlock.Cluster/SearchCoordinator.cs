using Interlock.Core;
using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Cluster;

/// <summary>
/// Drives one partitioned search, with a partition on each worker. No partition is replicated, so after any fault the
/// search starts again, on the workers that are members then.
/// </summary>
internal sealed class SearchCoordinator(IGrainFactory grains, IClusterMembershipService membership, Action<string> log)
{
    /// <summary>
    /// Attempts fail until Orleans has voted a dead worker out, so there must be enough to outlast that. More only
    /// delay the report of a fault that stays.
    /// </summary>
    private const int MaxAttempts = 30;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);

    private PartitionedSearch? _search;

    public string Activity => _search?.Activity ?? "";

    public async Task<JobResult> Run(Job job, TimeSpan? timeout, CancellationToken stop)
    {
        Budget budget = new(timeout, null, stop);
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                var outcome = await Search(job.Pack(), budget).WaitAsync(stop);
                return new JobResult(null, outcome);
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                if (budget.IsSpent)
                {
                    return JobResult.Stopped(LimitException.TimeIsUp);
                }

                if (attempt == MaxAttempts || error is EvidenceException)
                {
                    return JobResult.Stopped($"the partitioned search has failed: {error.Message}");
                }

                log("a partition was lost, so the search starts again");
                await Task.Delay(RetryDelay, stop);
            }
        }
    }

    /// <summary>The function by which the search, which knows no Orleans, talks to one partition.</summary>
    private static Func<PartitionRequest, Task<PartitionReply>> LinkTo(IStation station, Guid search) =>
        async request => WireJson.ReadReply(await station.Ask(search, [WireJson.Write(request)]));

    private async Task<SearchOutcome> Search(byte[] packedJob, Budget budget)
    {
        var workers = membership.CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active);
        string[] keys = [.. workers.Select(worker => worker.SiloAddress.ToParsableString())];
        var stations = Array.ConvertAll(keys, key => grains.GetGrain<IStation>(key));
        var searchId = Guid.NewGuid();
        await Task.WhenAll(stations.Select(station => station.Prepare(searchId, packedJob, keys)));
        _search = new PartitionedSearch(Array.ConvertAll(stations, station => LinkTo(station, searchId)), budget);
        return await _search.Run();
    }
}
