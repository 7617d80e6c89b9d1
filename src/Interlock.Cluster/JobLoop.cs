using Interlock.Core;
using Interlock.Distribution;

namespace Interlock.Cluster;

/// <summary>Fetches jobs from the board, runs each in a child process, and hands the answers in.</summary>
internal sealed class JobLoop(
    IGrainFactory grains,
    SiloAddress self,
    IClusterMembershipService membership,
    PartitionSlot seat,
    WorkerSettings settings
)
{
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(150),
        Retry = TimeSpan.FromSeconds(1);

    private readonly IBoard _board = grains.GetGrain<IBoard>(0);
    private readonly Dictionary<string, Running> _running = [];

    public async Task Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            foreach (var (id, job) in _running.Where(job => job.Value.Work.IsCompleted).ToList())
            {
                job.Stop.Dispose();
                _running.Remove(id);
            }

            try
            {
                await Obey(stop);
            }
            catch (Exception error) when (error is not OtherVersionException)
            {
                await Task.WhenAny(Task.Delay(Retry, stop));
            }

            await Task.WhenAny([Task.Delay(Rest, stop), .. _running.Values.Select(job => job.Work)]);
        }

        await Task.WhenAll(_running.Values.Select(job => job.Work));
    }

    private async Task Obey(CancellationToken stop)
    {
        // Only a search that began before the call can be known to be over.
        var held = seat.Search;
        var orders = await _board
            .Call(
                self,
                _running.ToDictionary(job => job.Key, job => job.Value.Lead.Activity),
                settings.Jobs - _running.Count
            )
            .WaitAsync(stop);
        if (!orders.IsExclusiveRunning)
        {
            seat.Leave(held);
        }

        Array.ForEach(orders.Stop, id => _running[id].Stop.Cancel());
        foreach (string id in orders.Start.Where(id => !_running.ContainsKey(id)))
        {
            var (own, lead) = (
                CancellationTokenSource.CreateLinkedTokenSource(stop),
                new SearchCoordinator(grains, membership, settings.Log)
            );
            _running[id] = new Running(Work(id, lead, own.Token), own, lead);
        }
    }

    /// <summary>It throws nothing. A job that it leaves unfinished stays on the board.</summary>
    private async Task Work(string id, SearchCoordinator lead, CancellationToken stop)
    {
        var job = grains.GetGrain<IJob>(id);
        try
        {
            if (await job.Open().WaitAsync(stop) is { } packed)
            {
                var errand = Job.Unpack(packed);
                settings.Log($"running job {id[..8]}: {string.Join(' ', errand.Arguments)}");
                byte[] answer = errand.IsPartitioned
                    ? (await lead.Run(errand, errand.Limits.Within(settings.Limits).Timeout, stop)).Pack()
                    : await RunChild(errand, stop);
                await Insist(() => job.Finish(answer), stop);
                settings.Log($"finished job {id[..8]}");
            }

            await _board.Remove([id]).WaitAsync(stop);
        }
        catch (Exception error)
        {
            settings.Log(
                stop.IsCancellationRequested ? $"stopped job {id[..8]}" : $"gave job {id[..8]} back: {error.Message}"
            );
            await Task.WhenAny(Task.Delay(Retry, stop));
        }
    }

    private async Task<byte[]> RunChild(Job errand, CancellationToken stop)
    {
        using JobProcess process = new(
            errand with
            {
                Limits = errand.Limits.Within(settings.Limits.SharedBy(settings.Jobs)),
            }
        );
        try
        {
            return (await process.Ask([]).WaitAsync(stop))[0];
        }
        catch (Exception error) when (error is IOException or LimitException)
        {
            return JobResult.Stopped(error.Message).Pack();
        }
    }

    /// <summary>An answer may have taken hours, so it waits for Redis to come back.</summary>
    private static async Task Insist(Func<Task> call, CancellationToken stop)
    {
        while ((await Task.WhenAny(call().WaitAsync(stop))).Status != TaskStatus.RanToCompletion)
        {
            await Task.Delay(Retry, stop);
        }
    }

    private sealed record Running(Task Work, CancellationTokenSource Stop, SearchCoordinator Lead);
}
