using System.Diagnostics;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// Has a partition expand its level, slice by slice, and takes the batches of successors to their owners. One slice
/// travels while the next is made, and no third is started: that is the back-pressure. Unless there is a setback, it
/// answers only when all that it has sent is stored.
/// </summary>
/// <param name="expandSlice">Has the partition expand a slice.</param>
/// <param name="deliver">Has another partition, given by its index, absorb some batches.</param>
internal sealed class BatchSender(
    Func<Task<(PartitionReply Reply, byte[][] Batches)>> expandSlice,
    Func<int, byte[][], Task<PartitionReply>> deliver
)
{
    /// <summary>Shorter rounds let the search look at its limits sooner, and drain the pipeline more often.</summary>
    private static readonly TimeSpan MaxRoundTime = TimeSpan.FromSeconds(2);

    /// <summary>Goes on until the level is expanded, the round's time is up, or a partition has a setback.</summary>
    public async Task<PartitionReply> RunRound()
    {
        var clock = Stopwatch.StartNew();
        var deliveries = Task.FromResult<PartitionReply[]>([]);
        while (true)
        {
            var (reply, batches) = await expandSlice();
            var receipts = await deliveries;
            if (FirstSetback([reply, .. receipts]) is { } setback)
            {
                return setback;
            }

            deliveries = DeliverAll(reply.Destinations!, batches);
            if (!reply.HasMore || clock.Elapsed > MaxRoundTime)
            {
                return FirstSetback(await deliveries) ?? new PartitionReply(HasMore: reply.HasMore);
            }
        }
    }

    private static PartitionReply? FirstSetback(PartitionReply[] replies) =>
        Array.Find(replies, reply => reply.IsSetback);

    /// <summary>Sends one message to each owner.</summary>
    private Task<PartitionReply[]> DeliverAll(int[] owners, byte[][] batches)
    {
        var batchesByOwner = owners.Zip(batches).GroupBy(pair => pair.First, pair => pair.Second);
        List<Task<PartitionReply>> deliveries = [];
        foreach (var group in batchesByOwner)
        {
            deliveries.Add(deliver(group.Key, [.. group]));
        }

        return Task.WhenAll(deliveries);
    }
}
