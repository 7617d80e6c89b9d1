using Interlock.Core;
using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Cluster;

/// <summary>Leads one partitioned search over all workers. Whatever goes wrong, it starts again on those that are members then.</summary>
internal sealed class SearchCoordinator(IGrainFactory grains, IClusterMembershipService membership, Action<string> log)
{
    private const int MostAttempts = 30;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private PartitionedSearch? _search;

    public string Activity => _search?.Activity ?? "";

    public async Task<JobResult> Run(Job errand, TimeSpan? timeout, CancellationToken stop)
    {
        Budget budget = new(timeout, null, stop);
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return new JobResult(null, await Attempt(errand.Pack(), budget).WaitAsync(stop));
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                if (attempt == MostAttempts || budget.IsSpent || error is EvidenceException)
                {
                    return JobResult.Stopped(
                        budget.IsSpent ? LimitException.TimeIsUp : $"the partitioned search has failed: {error.Message}"
                    );
                }

                log("a partition was lost, so the search starts again");
                await Task.Delay(Pause, stop);
            }
        }
    }

    private async Task<SearchOutcome> Attempt(byte[] errand, Budget budget)
    {
        string[] keys =
        [
            .. membership
                .CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
                .Select(member => member.SiloAddress.ToParsableString()),
        ];
        var (stations, search) = (Array.ConvertAll(keys, key => grains.GetGrain<IStation>(key)), Guid.NewGuid());
        await Task.WhenAll(stations.Select(station => station.Prepare(search, errand, keys)));
        Func<PartitionRequest, Task<PartitionReply>> Link(IStation station) =>
            async request => WireJson.ReadReply(await station.Ask(search, [WireJson.Write(request)]));
        _search = new PartitionedSearch(Array.ConvertAll(stations, Link), budget);
        return await _search.Run();
    }
}
