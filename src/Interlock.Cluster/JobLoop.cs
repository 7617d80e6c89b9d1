using Interlock.Core;
using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>
/// A worker's main loop. It polls the board for jobs, runs each in a child process or coordinates it as a partitioned
/// search, and stores the results.
/// </summary>
internal sealed class JobLoop(
    IGrainFactory grains,
    SiloAddress self,
    IClusterMembershipService membership,
    PartitionSlot partition,
    WorkerSettings settings
)
{
    /// <summary>Trades the delay before a job starts against the load on the board.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(150);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private readonly IBoard _board = grains.GetGrain<IBoard>(0);
    private readonly Dictionary<string, RunningJob> _running = [];

    /// <summary>As much of a job's id as the log shows.</summary>
    public static string ShortId(string id) => id[..8];

    public async Task Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            RemoveFinishedJobs();
            try
            {
                await PollBoard(stop);
            }
            catch (Exception error) when (error is not OtherVersionException)
            {
                await Delays.UnlessStopped(RetryDelay, stop);
            }

            // A job that ends makes room, so the next poll does not wait.
            await Task.WhenAny([Task.Delay(PollInterval, stop), .. _running.Values.Select(job => job.Task)]);
        }

        await Task.WhenAll(_running.Values.Select(job => job.Task));
    }

    /// <summary>A result may have taken hours, so this waits for Redis to come back.</summary>
    private static async Task StoreResult(IJob grain, byte[] result, CancellationToken stop)
    {
        while (true)
        {
            // WhenAny waits for the call without throwing its error.
            var attempt = await Task.WhenAny(grain.Finish(result).WaitAsync(stop));
            if (attempt.IsCompletedSuccessfully)
            {
                return;
            }

            await Task.Delay(RetryDelay, stop);
        }
    }

    private void RemoveFinishedJobs()
    {
        foreach (var (id, job) in _running.Where(entry => entry.Value.Task.IsCompleted).ToList())
        {
            job.Stop.Dispose();
            _running.Remove(id);
        }
    }

    private async Task PollBoard(CancellationToken stop)
    {
        // Only a search that began before the poll can be known to be over.
        var searchBeforePoll = partition.Search;
        var activities = _running.ToDictionary(entry => entry.Key, entry => entry.Value.Coordinator.Activity);
        var orders = await _board.Call(self, activities, settings.Jobs - _running.Count).WaitAsync(stop);
        if (!orders.IsExclusiveRunning)
        {
            partition.Release(searchBeforePoll);
        }

        foreach (string id in orders.Stop)
        {
            _running[id].Stop.Cancel();
        }

        foreach (string id in orders.Start.Where(id => !_running.ContainsKey(id)))
        {
            var stopJob = CancellationTokenSource.CreateLinkedTokenSource(stop);
            SearchCoordinator coordinator = new(grains, membership, settings.Log);
            _running[id] = new RunningJob(RunJob(id, coordinator, stopJob.Token), stopJob, coordinator);
        }
    }

    /// <summary>It throws nothing. A job that it leaves unfinished stays on the board.</summary>
    private async Task RunJob(string id, SearchCoordinator coordinator, CancellationToken stop)
    {
        var grain = grains.GetGrain<IJob>(id);
        string name = $"job {ShortId(id)}";
        try
        {
            if (await grain.Open().WaitAsync(stop) is { } packed)
            {
                var job = Job.Unpack(packed);
                settings.Log($"running {name}: {string.Join(' ', job.Arguments)}");
                byte[] result = job.IsPartitioned
                    ? await RunPartitioned(job, coordinator, stop)
                    : await RunInChild(job, stop);
                await StoreResult(grain, result, stop);
                settings.Log($"finished {name}");
            }

            await _board.Remove([id]).WaitAsync(stop);
        }
        catch (Exception error)
        {
            settings.Log(stop.IsCancellationRequested ? $"stopped {name}" : $"gave {name} back: {error.Message}");
            await Delays.UnlessStopped(RetryDelay, stop);
        }
    }

    private async Task<byte[]> RunPartitioned(Job job, SearchCoordinator coordinator, CancellationToken stop)
    {
        var result = await coordinator.Run(job, job.Limits.Within(settings.Limits).Timeout, stop);
        return result.Pack();
    }

    private async Task<byte[]> RunInChild(Job job, CancellationToken stop)
    {
        var share = settings.Limits.SharedBy(settings.Jobs);
        using JobProcess process = new(job with { Limits = job.Limits.Within(share) });
        try
        {
            byte[][] reply = await process.Ask([]).WaitAsync(stop);
            return reply[0];
        }
        catch (Exception error) when (error is IOException or LimitException)
        {
            return JobResult.Stopped(error.Message).Pack();
        }
    }

    private sealed record RunningJob(Task Task, CancellationTokenSource Stop, SearchCoordinator Coordinator);
}
