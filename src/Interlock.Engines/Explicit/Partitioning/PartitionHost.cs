using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// Turns requests into calls on a <see cref="Partition"/>. A setback may leave a level half expanded, so the host then
/// repeats that reply to every request until it is opened again.
/// </summary>
internal sealed class PartitionHost(PartitionedGoal goal, int threads, Budget budget) : IDisposable
{
    private readonly WorkerPool _pool = new(threads);
    private Partition? _partition;
    private PartitionReply? _setback;

    public (PartitionReply Reply, byte[][] Batches) Answer(PartitionRequest request, byte[][] batches)
    {
        try
        {
            if (request.Order == PartitionCommand.Open)
            {
                return (Open(request), []);
            }

            if (_setback is null)
            {
                return Execute(_partition!, request, batches);
            }
        }
        catch (SpaceOutgrownException)
        {
            _setback = new PartitionReply(Outgrown: goal.Model.Widenings);
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            _setback = new PartitionReply(Limit: LimitException.ReasonOf(limit));
        }

        return (_setback, []);
    }

    public void Dispose()
    {
        _partition?.Dispose();
        _pool.Dispose();
    }

    private static (PartitionReply, byte[][]) Execute(Partition partition, PartitionRequest request, byte[][] batches)
    {
        switch (request.Order)
        {
            case PartitionCommand.Expand:
                return partition.ExpandSlice();
            case PartitionCommand.Absorb:
                partition.Absorb(batches);
                return (new PartitionReply(), []);
            case PartitionCommand.Close:
                return (new PartitionReply(Tally: partition.CloseLevel()), []);
            default:
                return (new PartitionReply(State: partition.FindPredecessor(request.Level, request.State!)), []);
        }
    }

    private PartitionReply Open(PartitionRequest request)
    {
        _partition?.Dispose();
        _partition = null;
        _setback = null;

        var searchGoal = goal.Open(request.Widenings ?? [], budget);
        _partition = new Partition(searchGoal, request.Index, request.Count, goal.Reduces, _pool, budget);
        _partition.AddInitialStates();

        var wanted = searchGoal.Properties.Aggregate(StateFaults.None, (all, property) => all | property.Forbidden);
        return new PartitionReply(Fingerprint: PartitionedGoal.FingerprintOf(searchGoal), Wanted: wanted);
    }
}
