using System.Globalization;

namespace Interlock.Benchmarks;

/// <summary>
/// What a cluster costs, measured with all its workers on this machine, and a forecast from that for many machines.
/// </summary>
internal static class ClusterOverhead
{
    private const int MostWorkers = 3;

    // The cost of one job, or of one level of a breadth-first search, is the difference between a run with one and a
    // run with this many more. More gives a steadier figure, and takes longer.
    private const int ExtraJobs = 20;
    private const int ExtraLevels = 2_000;

    // What the forecast assumes: the machines, a network of 1 Gbit/s, and the search.
    private const int CoresPerMachine = 16;
    private const double NetworkBytesPerSecond = 125e6;
    private const double ForecastStates = 1e10;
    private const double ForecastLevels = 1_000;
    private static readonly int[] ForecastMachines = [10, 100];

    public static Figures? Measure(Bench bench)
    {
        if (!Bench.IsInstalled("redis-server") || !File.Exists("/proc/stat"))
        {
            return null;
        }

        // The search with n workers is at index n. The one with none is an ordinary local run.
        string model = FindLargestModel(bench);
        List<Search> searches = [Explore(bench, model, "--threads", "1")];

        using LocalCluster cluster = new();
        cluster.StartServer();
        cluster.AddWorker();
        double secondsPerCall = TimeSweep(bench, cluster, jobs: 1);
        double secondsPerJob = (TimeSweep(bench, cluster, 1 + ExtraJobs) - TimeSweep(bench, cluster, 1)) / ExtraJobs;
        searches.Add(ExploreAfterWarmUp(bench, model, cluster));
        for (int workers = 2; workers <= MostWorkers; workers++)
        {
            cluster.AddWorker();
            searches.Add(ExploreAfterWarmUp(bench, model, cluster));
        }

        double secondsPerLevel =
            (TimeChain(bench, cluster, 1 + ExtraLevels) - TimeChain(bench, cluster, 1)) / ExtraLevels;

        var local = searches[0];
        string text =
            $"{Path.GetFileName(model)}, with {local.States:N0} states and {local.Transitions:N0} transitions:\n\n"
            + $"{SearchTable(searches)}\n\n"
            + $"A call with one small job takes {secondsPerCall:0.0} s, "
            + $"each further job {secondsPerJob:0.00} s of a worker, "
            + $"and each level of a search by {MostWorkers} workers {1000 * secondsPerLevel:0.0} ms.";
        return new Figures(text, $"\n{ForecastTable(searches[1], searches[^1], secondsPerLevel)}\n");
    }

    private static string FindLargestModel(Bench bench)
    {
        var explorations = bench
            .Cases("promela")
            .Where(test => test.Command == "explore" && test.HasExtension(".prom"));
        return explorations.MaxBy(test => (long?)test.Expected["states"])!.Model;
    }

    private static string SearchTable(List<Search> searches)
    {
        List<string> rows = [];
        foreach (var (workers, search) in searches.Index())
        {
            string name = workers == 0 ? "none" : $"{workers}";
            double relativeCpu = search.CpuSeconds / searches[0].CpuSeconds;
            rows.Add(
                $"{name} | {search.Seconds:0.0} | {search.CpuSeconds:0.0} | {relativeCpu:0.00} | "
                    + $"{search.StatesSent / search.States:0.00} | {search.BytesSent / search.States:0.0}"
            );
        }

        string[] headings =
        [
            "Workers",
            "Wall (s)",
            "CPU (s)",
            "CPU over a local run's",
            "States sent for each state",
            "Bytes sent for each state",
        ];
        return PerformancePage.Table(headings, rows);
    }

    /// <summary>One worker sends no states, so the extra CPU time of several is the cost of sending.</summary>
    private static string ForecastTable(Search oneWorker, Search allWorkers, double secondsPerLevel)
    {
        double cpuPerState = oneWorker.CpuSeconds / oneWorker.States;
        double cpuPerStateSent = (allWorkers.CpuSeconds - oneWorker.CpuSeconds) / allWorkers.StatesSent;
        double bytesPerStateSent = allWorkers.BytesSent / allWorkers.StatesSent;
        double transitions = ForecastStates * allWorkers.Transitions / allWorkers.States;

        List<string> rows = [];
        foreach (int machines in ForecastMachines)
        {
            // Each successor is sent to the machine that owns it, which is another in all but one case in n.
            double statesSent = transitions * (machines - 1) / machines;
            double cpu = (ForecastStates * cpuPerState) + (statesSent * cpuPerStateSent);
            double computing = cpu / (machines * CoresPerMachine);
            double network = statesSent * bytesPerStateSent / machines / NetworkBytesPerSecond;
            double levels = ForecastLevels * secondsPerLevel * machines / MostWorkers;

            // Computing and sending overlap. The wait at the end of each level does not.
            double total = Math.Max(computing, network) + levels;
            rows.Add(
                $"{machines} | {computing:0} | {network:0} | {levels:0} | {total:0} | {ForecastStates / machines:N0}"
            );
        }

        string[] headings = ["Machines", "Computing (s)", "Network (s)", "Levels (s)", "In all (s)", "States on each"];
        return PerformancePage.Table(headings, rows);
    }

    /// <summary>The first run is not counted, because a new worker compiles its hot code in it.</summary>
    private static Search ExploreAfterWarmUp(Bench bench, string model, LocalCluster cluster)
    {
        Explore(bench, model, "--cluster", cluster.Address);
        return Explore(bench, model, "--cluster", cluster.Address);
    }

    private static Search Explore(Bench bench, string model, params string[] options)
    {
        double busyBefore = ReadBusySeconds();
        var run = bench.RunOnce([Bench.Interlock, "explore", bench.PathOf(model), "--json", .. options]);
        if (run.ExitCode != 0)
        {
            throw new InvalidDataException($"no count for {model}: {run.Output}");
        }

        return new Search(
            run.Seconds,
            CpuSeconds: ReadBusySeconds() - busyBefore,
            run.Statistic("states"),
            run.Statistic("transitions"),
            run.Statistic("statesSent"),
            run.Statistic("bytesSent")
        );
    }

    /// <summary>The seconds for a sweep of some small jobs.</summary>
    private static double TimeSweep(Bench bench, LocalCluster cluster, int jobs)
    {
        string model = Path.GetFullPath("examples/level-crossing/crossing.smv");
        return TimeOn(bench, cluster, ["sweep", model, "-D", $"WAIT=1..{jobs}", "--fresh", "--journal", "journal"]);
    }

    /// <summary>The seconds for a search that has one state in each of its levels.</summary>
    private static double TimeChain(Bench bench, LocalCluster cluster, int levels)
    {
        string model = $"int n; active proctype count() {{ end: do :: d_step {{ n < {levels} -> n++ }} od }}";
        File.WriteAllText(Path.Combine(bench.Scratch, "chain.pml"), model);
        return TimeOn(bench, cluster, ["explore", "chain.pml"]);
    }

    private static double TimeOn(Bench bench, LocalCluster cluster, string[] arguments)
    {
        var run = bench.RunOnce([Bench.Interlock, .. arguments, "--cluster", cluster.Address]);
        if (!run.HasSucceeded)
        {
            throw new InvalidDataException($"no answer from the cluster: {run.Output}");
        }

        return run.Seconds;
    }

    /// <summary>The CPU time of the whole machine so far, since the work is done by many processes.</summary>
    private static double ReadBusySeconds()
    {
        const double TicksPerSecond = 100;

        // The line is "cpu user nice system idle iowait irq softirq ...". All but idle and iowait count.
        int[] busyFields = [1, 2, 3, 6, 7];
        string[] fields = File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return busyFields.Sum(field => long.Parse(fields[field], CultureInfo.InvariantCulture)) / TicksPerSecond;
    }

    private sealed record Search(
        double Seconds,
        double CpuSeconds,
        double States,
        double Transitions,
        double StatesSent,
        double BytesSent
    );
}
