using System.Net;
using System.Net.Sockets;
using Interlock.Core.Text;
using Interlock.Distribution;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using Orleans.Persistence;

namespace Interlock.Cluster;

/// <summary>
/// The command <c>worker</c>: an Orleans silo that runs a <see cref="JobLoop"/>. If the others vote it out, or Redis
/// comes back empty, it joins again as a new silo.
/// </summary>
internal sealed class Worker(ClusterConnection connection, WorkerSettings settings)
{
    /// <summary>
    /// The pace of liveness probes. A shorter one finds a dead worker sooner, and sooner takes a busy one for dead.
    /// </summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);

    /// <summary>How often a silo reads the membership table, and writes there that it is alive.</summary>
    private static readonly TimeSpan TableInterval = 2.5 * Heartbeat;

    /// <summary>A row of the membership table that is this old belongs to a worker that has died.</summary>
    private static readonly TimeSpan StaleRowAge = 10 * Heartbeat;

    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(5);

    /// <summary>How long Redis keeps jobs and results for a client that has detached.</summary>
    private static readonly TimeSpan StateExpiry = TimeSpan.FromDays(7);

    /// <summary>Until it has joined once, a failure is the user's to mend. After that it is waited out.</summary>
    private bool _hasJoined;

    public async Task Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await connection.CheckRedis();
                await RunSilo(stop);
            }
            catch (OtherVersionException error)
            {
                throw ClusterConnection.Error(error.Message, OtherVersionException.Hint);
            }
            catch (Exception error) when (_hasJoined || stop.IsCancellationRequested)
            {
                if (!stop.IsCancellationRequested)
                {
                    settings.Log($"cannot join again yet: {error.Message}");
                }

                await Delays.UnlessStopped(Heartbeat, stop);
            }
            catch (Exception error) when (error is not InputException)
            {
                throw ClusterConnection.Error($"cannot join the cluster: {error.GetBaseException().Message}");
            }
        }
    }

    private static int FreePort(IPAddress address)
    {
        using TcpListener listener = new(address, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task<bool> IsMissingFrom(IMembershipTable table, SiloAddress self)
    {
        try
        {
            var row = await table.ReadRowAsync(self);
            return row.Members.Count == 0;
        }
        catch (Exception error)
        {
            // This one means that Redis has lost the table. Any other means that Redis is away, and nothing is known.
            return error is RedisClusteringException;
        }
    }

    private static async Task ShutDown(IHost host, bool gracefully)
    {
        using CancellationTokenSource timeout = new(gracefully ? ShutdownTimeout : TimeSpan.Zero);
        Task StopAndDispose() => host.StopAsync(timeout.Token).ContinueWith(_ => host.Dispose(), TaskScheduler.Default);

        // A silo that does not stop in time is left behind.
        var stopping = Task.Run(StopAndDispose, CancellationToken.None);
        await Task.WhenAny(stopping, Task.Delay(ShutdownTimeout, CancellationToken.None));
    }

    /// <summary>Joins the cluster, and takes jobs until it is stopped or is no longer a member.</summary>
    private async Task RunSilo(CancellationToken stop)
    {
        using var stopJobs = CancellationTokenSource.CreateLinkedTokenSource(stop);
        PartitionSlot partition = new(settings);
        EvictionHandler eviction = new();
        var host = BuildHost(partition, eviction);
        try
        {
            var table = host.Services.GetRequiredService<IMembershipTable>();
            var self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
            await RefuseOtherVersions(table, stop);
            await host.StartAsync(stop).WaitAsync(stop);
            _hasJoined = true;
            var address = connection.Address;
            settings.Log($"joined the cluster '{address.Name}' at {address}, listening on {self.Endpoint}");

            var grains = host.Services.GetRequiredService<IGrainFactory>();
            var membership = host.Services.GetRequiredService<IClusterMembershipService>();
            var jobLoop = new JobLoop(grains, self, membership, partition, settings).Run(stopJobs.Token);
            while (true)
            {
                await Task.WhenAny(jobLoop, Task.Delay(Heartbeat, CancellationToken.None));
                if (jobLoop.IsCompleted || eviction.IsEvicted || await IsMissingFrom(table, self))
                {
                    break;
                }
            }

            await stopJobs.CancelAsync();
            await jobLoop;
            settings.Log(stop.IsCancellationRequested ? "leaving the cluster" : "no longer a member of the cluster");
        }
        finally
        {
            partition.Release(partition.Search);
            await ShutDown(host, gracefully: stop.IsCancellationRequested);
        }
    }

    private async Task RefuseOtherVersions(IMembershipTable table, CancellationToken stop)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stop);
        var rows = await table.ReadAllAsync(stop);
        foreach (var (member, _) in rows.Members)
        {
            if (member.Status != SiloStatus.Active || DateTime.UtcNow - member.IAmAliveTime >= StaleRowAge)
            {
                continue;
            }

            // A silo's name starts with its version.
            string version = member.SiloName.Split(' ')[0];
            if (version != connection.Address.Version)
            {
                throw new OtherVersionException(version, connection.Address.Version);
            }
        }
    }

    private IHost BuildHost(PartitionSlot partition, EvictionHandler eviction)
    {
        var builder = SiloHosting.NewBuilder();
        builder.UseOrleans(ConfigureSilo);
        builder.Services.AddSingleton(partition);
        builder.Services.AddSingleton<IFatalErrorHandler>(eviction);
        connection.AddServices(builder.Services);
        return builder.Build();
    }

    private void ConfigureSilo(ISiloBuilder silo)
    {
        var listen = connection.Address.Listen;
        int siloPort = listen.Port > 0 ? listen.Port : FreePort(listen.Address);
        int gatewayPort = listen.Port > 0 ? listen.Port + 1 : FreePort(listen.Address);
        string name = $"{connection.Address.Version} {Environment.MachineName}";
        silo.ConfigureEndpoints(listen.Address, siloPort, gatewayPort)
            .Configure<SiloOptions>(options => options.SiloName = name)
            .Configure<ClusterMembershipOptions>(ConfigureMembership)
            .UseRedisClustering(options => options.ConfigurationOptions = connection.RedisOptions())
            .AddRedisGrainStorageAsDefault(ConfigureStorage)
            .AddPlacementDirector<AtItsKeyPlacement, AtItsKeyDirector>();
        if (connection.Certificate is { } certificate)
        {
            silo.UseTls(certificate, connection.ConfigureTls);
        }
    }

    private static void ConfigureMembership(ClusterMembershipOptions options)
    {
        options.ProbeTimeout = Heartbeat;
        options.IAmAliveTablePublishTimeout = TableInterval;
        options.TableRefreshTimeout = TableInterval;
    }

    private void ConfigureStorage(RedisStorageOptions options)
    {
        options.ConfigurationOptions = connection.RedisOptions();
        options.GrainStorageSerializer = new StoredState();
        options.DeleteStateOnClear = true;
        options.EntryExpiry = StateExpiry;
    }

    /// <summary>Notes that the silo was voted out. Orleans' own handler would end the process.</summary>
    private sealed class EvictionHandler : IFatalErrorHandler
    {
        public bool IsEvicted { get; private set; }

        public bool IsUnexpected(Exception exception) =>
            exception is not (ThreadAbortException or OperationCanceledException);

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            IsEvicted = true;
    }
}
