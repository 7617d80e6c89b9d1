using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>The entry to this assembly. <see cref="ClusterBackEnd"/> finds it by its name.</summary>
internal sealed class OrleansBackEnd : ClusterBackEnd
{
    public override IJobExecutor CreateExecutor(
        ClusterAddress address,
        SubmissionOptions submission,
        CancellationToken expiry
    ) => new ClusterExecutor(ClusterConnection.For(address), submission, expiry);

    public override void RunWorker(ClusterAddress address, WorkerSettings settings, CancellationToken stop) =>
        new Worker(ClusterConnection.For(address), settings).Run(stop).GetAwaiter().GetResult();
}
