using Interlock.Core.Text;
using Interlock.Distribution;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Interlock.Cluster;

/// <summary>
/// A client. An errand's id follows from its content, so to attach is to hand the same errands in again, and so is the way back from any
/// fault: it connects afresh, and posts whatever is neither on the board nor answered.
/// </summary>
internal sealed class ClusterExecutor(ClusterConnection access, SubmissionOptions stay, CancellationToken expiry)
    : IJobExecutor
{
    private const int CallsAtOnce = 32;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50),
        Retry = TimeSpan.FromSeconds(1),
        Patience = TimeSpan.FromSeconds(10);

    private bool _hasReached;

    public string Activity { get; private set; } = "connecting";

    public void Run(IReadOnlyList<Job> errands, Func<int, JobResult, bool> take, CancellationToken leaving) =>
        Task.Run(() => Attend(errands, take, leaving), CancellationToken.None).GetAwaiter().GetResult();

    private static async Task Withdraw(IGrainFactory grains, string[] ids)
    {
        await grains.GetGrain<IBoard>(0).Remove(ids);
        foreach (string[] some in ids.Chunk(CallsAtOnce))
        {
            await Task.WhenAll(some.Select(id => grains.GetGrain<IJob>(id).Forget()));
        }
    }

    private async Task Attend(IReadOnlyList<Job> errands, Func<int, JobResult, bool> take, CancellationToken leaving)
    {
        var open = errands
            .Index()
            .GroupBy(own => own.Item.Id)
            .ToDictionary(alike => alike.Key, alike => alike.ToList());
        string[] all = [.. open.Keys];
        await access.TryRedis();
        for (bool isOver = false; !isOver && !leaving.IsCancellationRequested; )
        {
            using var host = Build();
            try
            {
                await host.StartAsync(leaving).WaitAsync(leaving);
                var grains = host.Services.GetRequiredService<IClusterClient>();
                if (stay == SubmissionOptions.Cancelled)
                {
                    await Withdraw(grains, all);
                }
                else if (await Collect(grains, open, take, leaving) || expiry.IsCancellationRequested)
                {
                    // Only tidiness: what stays behind expires.
                    await Task.WhenAny(Withdraw(grains, all), Task.Delay(Patience, CancellationToken.None));
                }

                isOver = true;
            }
            catch (OtherVersionException error)
            {
                throw ClusterConnection.Refusal(error.Message, OtherVersionException.Hint);
            }
            catch (Exception error)
                when (error is not InputException && !_hasReached && !leaving.IsCancellationRequested)
            {
                throw ClusterConnection.Refusal(
                    $"no worker of the cluster '{access.Address.Name}' at {access.Address} takes this client",
                    "start one with 'interlock worker'; if they use --tls, so must the client, with a certificate from the same authority"
                );
            }
            catch (Exception error) when (error is not InputException)
            {
                Activity = "waiting for the cluster";
                await Task.WhenAny(Task.Delay(Retry, leaving));
            }

            using CancellationTokenSource brief = new(Retry);
            await Task.WhenAny(host.StopAsync(brief.Token), Task.Delay(Retry, CancellationToken.None));
        }
    }

    /// <summary>Tells whether all that is wanted has come.</summary>
    private async Task<bool> Collect(
        IGrainFactory grains,
        Dictionary<string, List<(int Index, Job Item)>> open,
        Func<int, JobResult, bool> take,
        CancellationToken leaving
    )
    {
        var board = grains.GetGrain<IBoard>(0);
        _hasReached = true;
        try
        {
            while (open.Count > 0)
            {
                var standing = await board.Look([.. open.Keys]).WaitAsync(leaving);
                List<Posting> missing = [];
                Activity = standing.Activity;
                foreach (string[] some in standing.Gone.Chunk(CallsAtOnce))
                {
                    foreach (
                        var (id, answer) in some.Zip(
                            await Task.WhenAll(
                                    some.Select(id => AnswerOrPut(grains.GetGrain<IJob>(id), open[id][0].Item))
                                )
                                .WaitAsync(leaving)
                        )
                    )
                    {
                        if (answer is null)
                        {
                            missing.Add(new Posting(id, open[id][0].Item.IsPartitioned));
                        }
                        else if (
                            open.Remove(id, out var waiting) && !waiting.TrueForAll(own => take(own.Index, answer))
                        )
                        {
                            return true;
                        }
                    }
                }

                await (missing.Count > 0 ? board.Post([.. missing]).WaitAsync(leaving) : Task.CompletedTask);
                if (stay == SubmissionOptions.Detached)
                {
                    break;
                }

                await Task.Delay(open.Count == 0 ? TimeSpan.Zero : Poll * (1 + (open.Count / 500)), leaving);
            }
        }
        catch (OperationCanceledException) when (leaving.IsCancellationRequested)
        {
            return false;
        }

        return open.Count == 0;
    }

    private static async Task<JobResult?> AnswerOrPut(IJob job, Job errand)
    {
        if (await job.Answer() is { } answer)
        {
            return JobResult.Unpack(answer);
        }

        await job.Put(errand.Pack());
        return null;
    }

    private IHost Build()
    {
        var builder = SiloHosting.NewBuilder();
        builder.UseOrleansClient(client =>
        {
            client
                .UseRedisClustering(options => options.ConfigurationOptions = access.Redis())
                .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = Patience)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            if (access.Certificate is { } certificate)
            {
                client.UseTls(certificate, access.Secure);
            }
        });
        access.Register(builder.Services);
        return builder.Build();
    }
}
