using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Interlock.Benchmarks;

/// <summary>A Redis server and some workers on this machine. Disposing of it kills them.</summary>
internal sealed class LocalCluster : IDisposable
{
    private readonly int _port = FindFreePort();
    private readonly List<Process> _processes = [];

    public string Address => $"127.0.0.1:{_port}";

    public void StartServer() =>
        Start(
            ["redis-server", "--bind", "127.0.0.1", "--port", $"{_port}", "--save", ""],
            readyText: "Ready to accept"
        );

    /// <summary>Starts a worker with one thread.</summary>
    public void AddWorker() =>
        Start([Path.GetFullPath("interlock"), "worker", "--cluster", Address, "--threads", "1"], readyText: "joined");

    public void Dispose()
    {
        foreach (var process in _processes)
        {
            process.Kill(entireProcessTree: true);
        }
    }

    private static int FindFreePort()
    {
        using TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Starts a process, and waits until it prints a line with some text.</summary>
    private void Start(string[] command, string readyText)
    {
        TaskCompletionSource ready = new();

        void OnLine(object? sender, DataReceivedEventArgs line)
        {
            if (line.Data is not null && line.Data.Contains(readyText, StringComparison.Ordinal))
            {
                ready.TrySetResult();
            }
        }

        ProcessStartInfo start = new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var process = Process.Start(start)!;
        process.OutputDataReceived += OnLine;
        process.ErrorDataReceived += OnLine;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();

        bool isReady = Task.WaitAny(ready.Task, process.WaitForExitAsync()) == 0;
        if (!isReady)
        {
            throw new InvalidDataException($"{command[0]} did not start");
        }

        _processes.Add(process);
    }
}
