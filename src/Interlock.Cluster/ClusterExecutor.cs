using Interlock.Core.Text;
using Interlock.Distribution;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Interlock.Cluster;

/// <summary>
/// The client of a cluster: it submits jobs and polls for their results. A job's id follows from its content, so
/// submitting it twice does no harm. Attaching again and recovering from a fault are therefore the same thing: connect
/// afresh, and post whatever is neither on the board nor finished.
/// </summary>
/// <param name="connection">The cluster.</param>
/// <param name="submission">What to do with the jobs.</param>
/// <param name="expiry">The call's time limit. A client that leaves because of it withdraws its jobs.</param>
internal sealed class ClusterExecutor(
    ClusterConnection connection,
    SubmissionOptions submission,
    CancellationToken expiry
) : IJobExecutor
{
    /// <summary>More calls in flight hide latency, but may queue up until they time out.</summary>
    private const int CallsAtOnce = 32;

    /// <summary>A poll sends the id of every pending job, so each this many of them add a poll interval.</summary>
    private const int JobsPerPollInterval = 500;

    /// <summary>Trades the delay of a result against the load on the board.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DisconnectTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);

    /// <summary>Until a connection has worked, a failure is the user's to mend. After that it is waited out.</summary>
    private bool _hasConnected;

    public string Activity { get; private set; } = "connecting";

    public void Run(IReadOnlyList<Job> jobs, Func<int, JobResult, bool> accept, CancellationToken stopWaiting) =>
        Task.Run(() => RunAsync(jobs, accept, stopWaiting), CancellationToken.None).GetAwaiter().GetResult();

    private static async Task Withdraw(IGrainFactory grains, string[] ids)
    {
        await grains.GetGrain<IBoard>(0).Remove(ids);
        foreach (string[] batch in ids.Chunk(CallsAtOnce))
        {
            await Task.WhenAll(batch.Select(id => grains.GetGrain<IJob>(id).Forget()));
        }
    }

    /// <summary>Gives the job's result if the cluster has one, and otherwise stores the job there.</summary>
    private static async Task<JobResult?> FetchResultOrStore(IJob grain, Job job)
    {
        if (await grain.Answer() is { } result)
        {
            return JobResult.Unpack(result);
        }

        await grain.Put(job.Pack());
        return null;
    }

    private async Task RunAsync(
        IReadOnlyList<Job> jobs,
        Func<int, JobResult, bool> accept,
        CancellationToken stopWaiting
    )
    {
        var pending = Enumerable
            .Range(0, jobs.Count)
            .GroupBy(index => jobs[index].Id)
            .ToDictionary(equal => equal.Key, equal => new PendingJob(jobs[equal.First()], [.. equal]));
        string[] allIds = [.. pending.Keys];
        await connection.CheckRedis();
        bool isDone = false;
        while (!isDone && !stopWaiting.IsCancellationRequested)
        {
            using var host = BuildHost();
            try
            {
                await host.StartAsync(stopWaiting).WaitAsync(stopWaiting);
                var grains = host.Services.GetRequiredService<IClusterClient>();
                if (submission == SubmissionOptions.Cancelled)
                {
                    await Withdraw(grains, allIds);
                }
                else if (await CollectResults(grains, pending, accept, stopWaiting) || expiry.IsCancellationRequested)
                {
                    // This may fail or time out: what stays in Redis expires.
                    await Task.WhenAny(Withdraw(grains, allIds), Task.Delay(ResponseTimeout, CancellationToken.None));
                }

                isDone = true;
            }
            catch (OtherVersionException error)
            {
                throw ClusterConnection.Error(error.Message, OtherVersionException.Hint);
            }
            catch (Exception error) when (error is not InputException)
            {
                if (!_hasConnected && !stopWaiting.IsCancellationRequested)
                {
                    throw NoWorkerError();
                }

                Activity = "waiting for the cluster";
                await Delays.UnlessStopped(RetryDelay, stopWaiting);
            }

            using CancellationTokenSource timeout = new(DisconnectTimeout);
            await Task.WhenAny(host.StopAsync(timeout.Token), Task.Delay(DisconnectTimeout, CancellationToken.None));
        }
    }

    /// <summary>Polls the board, and tells whether every result that is wanted has come.</summary>
    private async Task<bool> CollectResults(
        IGrainFactory grains,
        Dictionary<string, PendingJob> pending,
        Func<int, JobResult, bool> accept,
        CancellationToken stopWaiting
    )
    {
        _hasConnected = true;
        try
        {
            while (pending.Count > 0)
            {
                bool wantsMore = await Poll(grains, pending, accept, stopWaiting);
                if (!wantsMore)
                {
                    return true;
                }

                if (submission == SubmissionOptions.Detached)
                {
                    break;
                }

                int intervals = pending.Count == 0 ? 0 : 1 + (pending.Count / JobsPerPollInterval);
                await Task.Delay(PollInterval * intervals, stopWaiting);
            }
        }
        catch (OperationCanceledException) when (stopWaiting.IsCancellationRequested)
        {
            return false;
        }

        return pending.Count == 0;
    }

    /// <summary>
    /// A pending job that is not on the board has either finished, or must be posted. Tells whether more results are
    /// wanted.
    /// </summary>
    private async Task<bool> Poll(
        IGrainFactory grains,
        Dictionary<string, PendingJob> pending,
        Func<int, JobResult, bool> accept,
        CancellationToken stopWaiting
    )
    {
        var board = grains.GetGrain<IBoard>(0);
        var status = await board.Look([.. pending.Keys]).WaitAsync(stopWaiting);
        Activity = status.Activity;
        List<Posting> toPost = [];
        foreach (string[] batch in status.Gone.Chunk(CallsAtOnce))
        {
            var fetches = batch.Select(id => FetchResultOrStore(grains.GetGrain<IJob>(id), pending[id].Job));
            var results = await Task.WhenAll(fetches).WaitAsync(stopWaiting);
            foreach (var (id, result) in batch.Zip(results))
            {
                var (job, indices) = pending[id];
                if (result is null)
                {
                    toPost.Add(new Posting(id, job.IsPartitioned));
                    continue;
                }

                pending.Remove(id);
                foreach (int index in indices)
                {
                    if (!accept(index, result))
                    {
                        return false;
                    }
                }
            }
        }

        if (toPost.Count > 0)
        {
            await board.Post([.. toPost]).WaitAsync(stopWaiting);
        }

        return true;
    }

    private InputException NoWorkerError() =>
        ClusterConnection.Error(
            $"no worker of the cluster '{connection.Address.Name}' at {connection.Address} takes this client",
            "start one with 'interlock worker'; if they use --tls, so must the client, "
                + "with a certificate from the same authority"
        );

    private IHost BuildHost()
    {
        var builder = SiloHosting.NewBuilder();
        builder.UseOrleansClient(ConfigureClient);
        connection.AddServices(builder.Services);
        return builder.Build();
    }

    private void ConfigureClient(IClientBuilder client)
    {
        client
            .UseRedisClustering(options => options.ConfigurationOptions = connection.RedisOptions())
            .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = ResponseTimeout)
            .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
        if (connection.Certificate is { } certificate)
        {
            client.UseTls(certificate, connection.ConfigureTls);
        }
    }

    /// <summary>A job with no result yet, and its places in the caller's list. Equal jobs are run once.</summary>
    private sealed record PendingJob(Job Job, int[] Indices);
}
