using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>The way in, which <see cref="ClusterBackEnd"/> finds by its name.</summary>
internal sealed class OrleansBackEnd : ClusterBackEnd
{
    public override IJobExecutor FleetOf(ClusterAddress address, SubmissionOptions stay, CancellationToken expiry) =>
        new ClusterExecutor(new ClusterConnection(address.Vetted()), stay, expiry);

    public override void Work(ClusterAddress address, WorkerSettings settings, CancellationToken stop) =>
        new Worker(new ClusterConnection(address.Vetted()), settings).Run(stop).GetAwaiter().GetResult();
}
