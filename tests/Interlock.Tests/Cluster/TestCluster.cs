using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Interlock.Cli;
using Interlock.Cli.TerminalUi;
using Interlock.Distribution;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

/// <summary>A Redis that keeps nothing on disk, and some workers, each a process of its own on loopback.</summary>
internal sealed class TestCluster : IDisposable
{
    private readonly string[] _redisCommand;
    private readonly string? _password;
    private ChildProcess _redis;

    public TestCluster(string? password = null, params string[] redisOptions)
    {
        Port = FreePort();
        _password = password;
        string[] storage = ["--save", "", "--dir", Scratch.Folder];
        string[] access = password is null ? [] : ["--requirepass", password];
        _redisCommand =
        [
            "redis-server",
            "--bind",
            "127.0.0.1",
            "--port",
            $"{Port}",
            .. storage,
            .. access,
            .. redisOptions,
        ];
        _redis = StartRedis();
    }

    public int Port { get; }

    public string Address => $"127.0.0.1:{Port}";

    public Scratch Scratch { get; } = new();

    public List<ChildProcess> Workers { get; } = [];

    /// <summary>All that the workers have printed so far.</summary>
    public string Log => string.Concat(Workers.Select(worker => worker.Printed));

    public static int FreePort()
    {
        using TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Starts some workers, and waits until all have joined.</summary>
    public TestCluster WithWorkers(int count, params string[] options)
    {
        for (int i = 0; i < count; i++)
        {
            Workers.Add(Start(["worker", "--threads", "2", .. options]));
        }

        foreach (var worker in Workers)
        {
            worker.WaitFor("joined");
        }

        return this;
    }

    /// <summary>Starts the tool as a process that has the cluster's password.</summary>
    public ChildProcess Start(params string[] arguments)
    {
        string[] address = arguments.Contains("--cluster") ? [] : ["--cluster", Address];
        return ChildProcess.StartTool([.. arguments, .. address], (ClusterAddress.PasswordVariable, _password));
    }

    /// <summary>Runs a call on the cluster, from this process and without the password.</summary>
    public Call Ask(params string[] arguments) => Call.Run([.. arguments, "--cluster", Address]);

    /// <summary>Asks for a JSON report, and does something once the progress line matches a pattern.</summary>
    public Call AskAndThen(string[] arguments, string progress, Action meanwhile)
    {
        using CapturedOutput output = new();
        using CapturedOutput error = new();
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(4));

        // The progress line is only written to a screen.
        Application application = new(new Terminal(output, error, ErrorIsScreen: true));
        var asking = Task.Factory.StartNew(
            () => application.Run([.. arguments, "--json", "--cluster", Address], limit.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        ChildProcess.WaitFor(() => Regex.IsMatch(error.ToString(), progress), () => $"{error}{output}{Log}");
        meanwhile();
        return new Call((int)asking.Result, output.ToString(), Log);
    }

    public void RestartRedis()
    {
        _redis.Dispose();
        _redis = StartRedis();
    }

    public void Dispose()
    {
        foreach (var worker in Workers)
        {
            worker.Dispose();
        }
        _redis.Dispose();
        Scratch.Dispose();
    }

    private ChildProcess StartRedis()
    {
        ChildProcess redis = new(_redisCommand);
        redis.WaitFor("Ready to accept");
        return redis;
    }
}
