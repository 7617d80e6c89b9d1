using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>Turns orders into calls on a <see cref="Partition"/>. After a setback, it gives that answer to everything but a new start.</summary>
internal sealed class PartitionHost(PartitionedGoal wanted, int threads, Budget budget) : IDisposable
{
    private readonly WorkerPool _crew = new(threads);
    private Partition? _partition;
    private PartitionReply? _setback;

    public (PartitionReply Reply, byte[][] Batches) Answer(PartitionRequest request, byte[][] batches)
    {
        try
        {
            return request.Order == PartitionCommand.Open ? (Open(request), [])
                : _setback is not null ? (_setback, [])
                : Obey(_partition!, request, batches);
        }
        catch (SpaceOutgrownException)
        {
            return (_setback = new PartitionReply(Outgrown: wanted.Model.Widenings), []);
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            return (_setback = new PartitionReply(Limit: LimitException.ReasonOf(limit)), []);
        }
    }

    public void Dispose()
    {
        _partition?.Dispose();
        _crew.Dispose();
    }

    private static (PartitionReply, byte[][]) Obey(Partition partition, PartitionRequest request, byte[][] batches)
    {
        switch (request.Order)
        {
            case PartitionCommand.Expand:
                return partition.Expand();
            case PartitionCommand.Absorb:
                partition.Absorb(batches);
                return (new PartitionReply(), []);
            case PartitionCommand.Close:
                return (new PartitionReply(Tally: partition.Close()), []);
            default:
                return (new PartitionReply(State: partition.Predecessor(request.Level, request.State!)), []);
        }
    }

    private PartitionReply Open(PartitionRequest request)
    {
        _partition?.Dispose();
        (_partition, _setback) = (null, null);
        var goal = wanted.Open(request.Widenings ?? [], budget);
        _partition = new Partition(goal, request.Index, request.Count, wanted.Reduces, _crew, budget);
        _partition.Start();
        return new PartitionReply(
            Fingerprint: PartitionedGoal.FingerprintOf(goal),
            Wanted: goal.Properties.Aggregate(StateFaults.None, (all, property) => all | property.Forbidden)
        );
    }
}
