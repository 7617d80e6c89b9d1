using System.Diagnostics;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// Has a partition expand its level, and takes the batches to their owners. One slice travels while the next is made, and no
/// third is started: that is the back-pressure. It answers only when all that it has sent is stored.
/// </summary>
/// <param name="expand">Has the partition expand a slice.</param>
/// <param name="deliver">Has another partition absorb some batches.</param>
internal sealed class BatchSender(
    Func<Task<(PartitionReply Reply, byte[][] Batches)>> expand,
    Func<int, byte[][], Task<PartitionReply>> deliver
)
{
    /// <summary>It answers at least this often, so that the search can look at its limits.</summary>
    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(2);

    public async Task<PartitionReply> Round()
    {
        var (clock, underWay) = (Stopwatch.StartNew(), Task.FromResult<PartitionReply[]>([]));
        while (true)
        {
            var (reply, batches) = await expand();
            if (Array.Find([reply, .. await underWay], own => own.IsSetback) is { } setback)
            {
                return setback;
            }

            underWay = Task.WhenAll(
                reply
                    .Destinations!.Zip(batches)
                    .GroupBy(own => own.First, own => own.Second)
                    .Select(owner => deliver(owner.Key, [.. owner]))
            );
            if (!reply.HasMore || clock.Elapsed > LongestRound)
            {
                return Array.Find(await underWay, own => own.IsSetback) ?? new PartitionReply(HasMore: reply.HasMore);
            }
        }
    }
}
