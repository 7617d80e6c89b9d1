using System.Net;
using System.Net.Sockets;
using Interlock.Core.Text;
using Interlock.Distribution;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Configuration;

namespace Interlock.Cluster;

/// <summary>A silo that takes jobs. If the others vote it out, or Redis comes back empty, it joins again as a new one.</summary>
internal sealed class Worker(ClusterConnection access, WorkerSettings settings)
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(2),
        Leaving = TimeSpan.FromSeconds(5),
        KeptFor = TimeSpan.FromDays(7);

    private bool _hasJoined;

    public async Task Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await access.TryRedis();
                await Serve(stop);
            }
            catch (OtherVersionException error)
            {
                throw ClusterConnection.Refusal(error.Message, OtherVersionException.Hint);
            }
            catch (Exception error) when (_hasJoined || stop.IsCancellationRequested)
            {
                if (!stop.IsCancellationRequested)
                {
                    settings.Log($"cannot join again yet: {error.Message}");
                }

                await Task.WhenAny(Task.Delay(Beat, stop));
            }
            catch (Exception error) when (error is not InputException)
            {
                throw ClusterConnection.Refusal($"cannot join the cluster: {error.GetBaseException().Message}");
            }
        }
    }

    private static int FreePort(IPAddress address)
    {
        using TcpListener listener = new(address, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task<bool> IsForgotten(IMembershipTable table, SiloAddress self)
    {
        try
        {
            return (await table.ReadRowAsync(self)).Members.Count == 0;
        }
        catch (Exception error)
        {
            // While Redis is away, nothing is known.
            return error is RedisClusteringException;
        }
    }

    private async Task Serve(CancellationToken stop)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        PartitionSlot seat = new(settings);
        Dismissal dismissal = new();
        var host = Build(seat, dismissal);
        try
        {
            var (table, self) = (
                host.Services.GetRequiredService<IMembershipTable>(),
                host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress
            );
            await RefuseOtherVersions(table, stop);
            await host.StartAsync(stop).WaitAsync(stop);
            _hasJoined = true;
            settings.Log(
                $"joined the cluster '{access.Address.Name}' at {access.Address}, listening on {self.Endpoint}"
            );
            var jobs = new JobLoop(
                host.Services.GetRequiredService<IGrainFactory>(),
                self,
                host.Services.GetRequiredService<IClusterMembershipService>(),
                seat,
                settings
            ).Run(ended.Token);
            while (
                await Task.WhenAny(jobs, Task.Delay(Beat, CancellationToken.None)) != jobs
                && !dismissal.HasCome
                && !await IsForgotten(table, self)
            )
            {
                continue;
            }

            await ended.CancelAsync();
            await jobs;
            settings.Log(stop.IsCancellationRequested ? "leaving the cluster" : "no longer a member of the cluster");
        }
        finally
        {
            seat.Leave(seat.Search);
            using CancellationTokenSource patience = new(stop.IsCancellationRequested ? Leaving : TimeSpan.Zero);
            await Task.WhenAny(
                Task.Run(
                    () => host.StopAsync(patience.Token).ContinueWith(_ => host.Dispose(), TaskScheduler.Default),
                    CancellationToken.None
                ),
                Task.Delay(Leaving, CancellationToken.None)
            );
        }
    }

    /// <summary>A silo's name starts with its version. Rows that are no longer kept up are those of workers that died.</summary>
    private async Task RefuseOtherVersions(IMembershipTable table, CancellationToken stop)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stop);
        var live = (await table.ReadAllAsync(stop))
            .Members.Select(row => row.Item1)
            .Where(member => member.Status == SiloStatus.Active && DateTime.UtcNow - member.IAmAliveTime < 10 * Beat);
        if (
            live.Select(member => member.SiloName.Split(' ')[0])
                .FirstOrDefault(version => version != access.Address.Version) is
            { } other
        )
        {
            throw new OtherVersionException(other, access.Address.Version);
        }
    }

    private IHost Build(PartitionSlot seat, Dismissal dismissal)
    {
        var (builder, listen) = (SiloHosting.NewBuilder(), access.Address.Listen);
        builder.UseOrleans(silo =>
        {
            silo.ConfigureEndpoints(
                    listen.Address,
                    listen.Port > 0 ? listen.Port : FreePort(listen.Address),
                    listen.Port > 0 ? listen.Port + 1 : FreePort(listen.Address)
                )
                .Configure<SiloOptions>(options =>
                    options.SiloName = $"{access.Address.Version} {Environment.MachineName}"
                )
                .Configure<ClusterMembershipOptions>(options =>
                    (options.ProbeTimeout, options.IAmAliveTablePublishTimeout, options.TableRefreshTimeout) = (
                        Beat,
                        2.5 * Beat,
                        2.5 * Beat
                    )
                )
                .UseRedisClustering(options => options.ConfigurationOptions = access.Redis())
                .AddRedisGrainStorageAsDefault(options =>
                    (
                        options.ConfigurationOptions,
                        options.GrainStorageSerializer,
                        options.DeleteStateOnClear,
                        options.EntryExpiry
                    ) = (access.Redis(), new StoredState(), true, KeptFor)
                )
                .AddPlacementDirector<AtItsKeyPlacement, AtItsKeyDirector>();
            if (access.Certificate is { } certificate)
            {
                silo.UseTls(certificate, access.Secure);
            }
        });
        access.Register(builder.Services.AddSingleton(seat).AddSingleton<IFatalErrorHandler>(dismissal));
        return builder.Build();
    }

    /// <summary>Orleans would end the process when it finds itself voted out.</summary>
    private sealed class Dismissal : IFatalErrorHandler
    {
        public bool HasCome { get; private set; }

        public bool IsUnexpected(Exception exception) =>
            exception is not (ThreadAbortException or OperationCanceledException);

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            HasCome = true;
    }
}
