using System.Net;
using System.Net.Sockets;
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
    private Running _redis;

    public TestCluster(string? password = null, params string[] redisOptions)
    {
        Port = FreePort();
        _password = password;
        _redisCommand =
        [
            "redis-server",
            "--bind",
            "127.0.0.1",
            "--port",
            $"{Port}",
            "--save",
            "",
            "--dir",
            Scratch.Folder,
            .. password is null ? [] : (string[])["--requirepass", password],
            .. redisOptions,
        ];
        _redis = StartRedis();
    }

    public int Port { get; }

    public string Address => $"127.0.0.1:{Port}";

    public Scratch Scratch { get; } = new();

    public List<Running> Workers { get; } = [];

    public string Log => string.Concat(Workers.Select(worker => worker.Said));

    public static int FreePort()
    {
        using TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public TestCluster With(int workers, params string[] options)
    {
        Workers.AddRange(Enumerable.Range(0, workers).Select(_ => Start(["worker", "--threads", "2", .. options])));
        Workers.ForEach(worker => worker.Await("joined"));
        return this;
    }

    public Running Start(params string[] arguments) =>
        Running.Tool(
            [.. arguments, .. arguments.Contains("--cluster") ? [] : (string[])["--cluster", Address]],
            (ClusterAddress.PasswordVariable, _password)
        );

    public Call Ask(params string[] arguments) => Call.Run([.. arguments, "--cluster", Address]);

    /// <summary>Asks, and does something once the progress line matches a pattern.</summary>
    public Call AskAndThen(string[] arguments, string progress, Action meanwhile)
    {
        using Transcript output = new(),
            error = new();
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(4));
        var asking = Task.Factory.StartNew(
            () =>
                new Application(new Terminal(output, error, ErrorIsScreen: true)).Run(
                    [.. arguments, "--json", "--cluster", Address],
                    limit.Token
                ),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        Running.Await(
            () => System.Text.RegularExpressions.Regex.IsMatch(error.ToString(), progress),
            () => $"{error}{output}{Log}"
        );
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
        Workers.ForEach(worker => worker.Dispose());
        _redis.Dispose();
        Scratch.Dispose();
    }

    private Running StartRedis()
    {
        Running redis = new(_redisCommand);
        redis.Await("Ready to accept");
        return redis;
    }
}

internal static class Counters
{
    /// <summary>N * N * 8 states.</summary>
    public const string Text = """
        short a, b; byte c;
        active proctype A() { do :: a = (a + 1) % N :: a = (a + 17) % N od }
        active proctype B() { do :: b = (b + 1) % N :: b = (b + 17) % N od }
        active proctype C() { do :: c = (c + 1) % 8 od }
        """;
}
