using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>The way in, which <see cref="ClusterBackEnd"/> finds by its name.</summary>
internal sealed class OrleansBackEnd : ClusterBackEnd
{
    public override IFleet FleetOf(ClusterAddress address, Stay stay, CancellationToken expiry) =>
        new ClusterFleet(new Access(address.Vetted()), stay, expiry);

    public override void Work(ClusterAddress address, WorkerSettings settings, CancellationToken stop) =>
        new Worker(new Access(address.Vetted()), settings).Run(stop).GetAwaiter().GetResult();
}
