using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Interlock.Benchmarks;

/// <summary>What a cluster costs, with all its workers on this machine, and what follows from that for many machines.</summary>
internal static class OnACluster
{
    private const int Levels = 2_000,
        Jobs = 20,
        MostWorkers = 3,
        CoresEach = 16;
    private const double BytesASecond = 125e6,
        LargeSearch = 1e10,
        ItsLevels = 1_000;

    public static Figures? Measure(Bench bench)
    {
        if (!Bench.Has("redis-server") || !File.Exists("/proc/stat"))
        {
            return null;
        }

        string model = bench
            .Cases("promela")
            .Where(test => test.Arguments[0] == "explore" && test.Model.EndsWith(".prom", StringComparison.Ordinal))
            .MaxBy(test => (long?)test.Expected["states"])!
            .Model;
        List<Search> searches = [Explore(bench, model, "--threads", "1")];
        string address = $"127.0.0.1:{FreePort()}";
        List<Process> started =
        [
            Start(
                ["redis-server", "--bind", "127.0.0.1", "--port", address.Split(':')[1], "--save", ""],
                "Ready to accept"
            ),
        ];
        try
        {
            double job = 0,
                call = 0;
            for (int workers = 1; workers <= MostWorkers; workers++)
            {
                started.Add(
                    Start([Path.GetFullPath("interlock"), "worker", "--cluster", address, "--threads", "1"], "joined")
                );
                (call, job) =
                    workers == 1
                        ? (
                            Sweep(bench, address, 1),
                            (Sweep(bench, address, Jobs + 1) - Sweep(bench, address, 1)) / Jobs
                        )
                        : (call, job);

                // A new worker first compiles its own hot code.
                Explore(bench, model, "--cluster", address);
                searches.Add(Explore(bench, model, "--cluster", address));
            }

            double level = (Chain(bench, address, Levels + 1) - Chain(bench, address, 1)) / Levels;
            string table = PerformancePage.Table(
                [
                    "Workers",
                    "Wall (s)",
                    "CPU (s)",
                    "CPU over a local run's",
                    "States sent for each state",
                    "Bytes sent for each state",
                ],
                searches.Select(
                    (own, workers) =>
                        $"{(workers == 0 ? "none" : workers)} | {own.Seconds:0.0} | {own.Cpu:0.0} | {own.Cpu / searches[0].Cpu:0.00} | {own.Sent / own.States:0.00} | {own.Bytes / own.States:0.0}"
                )
            );
            return new Figures(
                $"{Path.GetFileName(model)}, with {searches[0].States:N0} states and {searches[0].Transitions:N0} transitions:\n\n{table}\n\n"
                    + $"A call with one small job takes {call:0.0} s, each further job {job:0.00} s of a worker, and each level of a search by {MostWorkers} workers {1000 * level:0.0} ms.",
                $"\n{Forecast(searches[1], searches[^1], level)}\n"
            );
        }
        finally
        {
            started.ForEach(process => process.Kill(entireProcessTree: true));
        }
    }

    private static string Forecast(Search alone, Search spread, double level) =>
        PerformancePage.Table(
            ["Machines", "Computing (s)", "Network (s)", "Levels (s)", "In all (s)", "States on each"],
            ((int[])[10, 100]).Select(machines =>
            {
                double sent = LargeSearch * spread.Transitions / spread.States * (machines - 1) / machines;
                double computing =
                    ((LargeSearch * alone.Cpu / alone.States) + (sent * (spread.Cpu - alone.Cpu) / spread.Sent))
                    / (machines * CoresEach);
                double network = sent * spread.Bytes / spread.Sent / machines / BytesASecond,
                    levels = ItsLevels * level * machines / MostWorkers;
                return $"{machines} | {computing:0} | {network:0} | {levels:0} | {Math.Max(computing, network) + levels:0} | {LargeSearch / machines:N0}";
            })
        );

    private static Search Explore(Bench bench, string model, params string[] options)
    {
        double before = BusySeconds();
        var run = bench.Once([Bench.Interlock, "explore", bench.PathOf(model), "--json", .. options]);
        double Figure(string name) =>
            double.Parse((string?)run.Json["statistics"]![name] ?? "0", CultureInfo.InvariantCulture);
        return run.ExitCode == 0
            ? new Search(
                run.Seconds,
                BusySeconds() - before,
                Figure("states"),
                Figure("transitions"),
                Figure("statesSent"),
                Figure("bytesSent")
            )
            : throw new InvalidDataException($"no count for {model}: {run.Output}");
    }

    private static double Sweep(Bench bench, string address, int instances) =>
        Succeeded(
            bench.Once(
                Bench.Interlock,
                "sweep",
                Path.GetFullPath("examples/level-crossing/crossing.smv"),
                "-D",
                $"WAIT=1..{instances}",
                "--cluster",
                address,
                "--fresh",
                "--journal",
                "journal"
            )
        );

    private static double Chain(Bench bench, string address, int length)
    {
        File.WriteAllText(
            Path.Combine(bench.Scratch, "chain.pml"),
            $"int n; active proctype count() {{ end: do :: d_step {{ n < {length} -> n++ }} od }}"
        );
        return Succeeded(bench.Once(Bench.Interlock, "explore", "chain.pml", "--cluster", address));
    }

    private static double Succeeded(Timing run) =>
        run is { Output: not null, ExitCode: 0 }
            ? run.Seconds
            : throw new InvalidDataException($"no answer from the cluster: {run.Output}");

    /// <summary>Of the whole machine, since the work is done by many processes.</summary>
    private static double BusySeconds() =>
        File.ReadLines("/proc/stat")
            .First()
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..8]
            .Where((_, i) => i is not (3 or 4))
            .Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;

    private static int FreePort()
    {
        using TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static Process Start(string[] command, string greeting)
    {
        var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        TaskCompletionSource ready = new();
        void Hear(object? sender, DataReceivedEventArgs line) =>
            _ = line.Data?.Contains(greeting, StringComparison.Ordinal) == true && ready.TrySetResult();
        process.OutputDataReceived += Hear;
        process.ErrorDataReceived += Hear;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return Task.WaitAny(ready.Task, process.WaitForExitAsync()) == 0
            ? process
            : throw new InvalidDataException($"{command[0]} did not start");
    }

    private sealed record Search(
        double Seconds,
        double Cpu,
        double States,
        double Transitions,
        double Sent,
        double Bytes
    );
}
