using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;
using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Interlock.Cluster;

/// <summary>
/// A worker's endpoint for partitioned searches: it passes requests on to the child process that holds the worker's
/// partition. Its key is the worker's address. Requests and replies are in the form of <see cref="WireJson"/>.
/// </summary>
[Alias("station")]
internal interface IStation : IGrainWithStringKey
{
    /// <summary>Gives up any other search, and starts a process for this one.</summary>
    Task Prepare(Guid search, byte[] job, string[] stations);

    /// <summary>Takes a request followed by batches of states, and gives the reply.</summary>
    /// <remarks>
    /// A large table takes long to grow. A call to a dead worker does not wait this long: Orleans breaks it off.
    /// </remarks>
    [ResponseTimeout("00:30:00")]
    Task<byte[]> Ask(Guid search, [Immutable] byte[][] message);
}

/// <summary>
/// It is reentrant, since it must take other stations' batches while it waits for them to take its own.
/// </summary>
[Reentrant]
[AtItsKey]
internal sealed class StationGrain(PartitionSlot slot) : Grain, IStation
{
    public Task Prepare(Guid search, byte[] job, string[] stations) =>
        Task.Run(() => slot.Acquire(search, Job.Unpack(job), stations));

    public async Task<byte[]> Ask(Guid search, byte[][] message)
    {
        var partition = slot.Get(search);
        try
        {
            if (WireJson.ReadRequest(message[0]).Order != PartitionCommand.Expand)
            {
                byte[][] reply = await partition.Process.Ask(message);
                return reply[0];
            }

            // Expanding finds states that other partitions own, and those must be delivered before the reply.
            BatchSender sender = new(
                () => Expand(partition, message),
                (owner, batches) => Deliver(partition, owner, batches)
            );
            return WireJson.Write(await sender.RunRound());
        }
        catch (Core.LimitException limit)
        {
            return WireJson.Write(new PartitionReply(Limit: limit.Message));
        }
    }

    private static async Task<(PartitionReply Reply, byte[][] Batches)> Expand(
        HeldPartition partition,
        byte[][] message
    )
    {
        byte[][] parts = await partition.Process.Ask(message);
        return (WireJson.ReadReply(parts[0]), parts[1..]);
    }

    private async Task<PartitionReply> Deliver(HeldPartition partition, int owner, byte[][] batches)
    {
        var station = GrainFactory.GetGrain<IStation>(partition.Stations[owner]);
        byte[] request = WireJson.Write(new PartitionRequest(PartitionCommand.Absorb));
        return WireJson.ReadReply(await station.Ask(partition.Search, [request, .. batches]));
    }
}

/// <summary>
/// Places a grain on the silo whose address is the grain's key. Orleans wants three types for that: this strategy, an
/// attribute that names it, and a director that carries it out.
/// </summary>
[GenerateSerializer]
[Immutable]
[Alias("at-its-key")]
internal sealed class AtItsKeyPlacement : PlacementStrategy;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class AtItsKeyAttribute() : PlacementAttribute(new AtItsKeyPlacement());

internal sealed class AtItsKeyDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    ) => Task.FromResult(SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString()!));
}
