using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;
using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Interlock.Cluster;

/// <summary>One worker's part in partitioned searches. Its key is that worker's address. Requests and replies are in the form of <see cref="WireJson"/>.</summary>
[Alias("station")]
internal interface IStation : IGrainWithStringKey
{
    /// <summary>Gives up any other search, and starts a process for this one.</summary>
    Task Prepare(Guid search, byte[] errand, string[] stations);

    // A large table takes long to grow. A call to a worker that has died does not wait this long: Orleans breaks it off.
    [ResponseTimeout("00:30:00")]
    Task<byte[]> Ask(Guid search, [Immutable] byte[][] message);
}

/// <summary>It is reentrant, since it must take other stations' batches while it waits for them to take its own.</summary>
[Reentrant]
[AtItsKey]
internal sealed class StationGrain(PartitionSlot seat) : Grain, IStation
{
    public Task Prepare(Guid search, byte[] errand, string[] stations) =>
        Task.Run(() => seat.Take(search, Job.Unpack(errand), stations));

    public async Task<byte[]> Ask(Guid search, byte[][] message)
    {
        var (process, stations) = seat.Of(search);
        async Task<(PartitionReply, byte[][])> Expand() =>
            await process.Ask(message) is var parts ? (WireJson.ReadReply(parts[0]), parts[1..]) : default;
        async Task<PartitionReply> Deliver(int owner, byte[][] batches) =>
            WireJson.ReadReply(
                await GrainFactory
                    .GetGrain<IStation>(stations[owner])
                    .Ask(search, [WireJson.Write(new PartitionRequest(PartitionCommand.Absorb)), .. batches])
            );
        try
        {
            return WireJson.ReadRequest(message[0]).Order == PartitionCommand.Expand
                ? WireJson.Write(await new BatchSender(Expand, Deliver).Round())
                : (await process.Ask(message))[0];
        }
        catch (Core.LimitException limit)
        {
            return WireJson.Write(new PartitionReply(Limit: limit.Message));
        }
    }
}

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
