using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>
/// What every benchmark works with: the corpus of models, and ways to time Interlock or a peer, which is another tool
/// for the same job. Each run is a whole process, so its time includes start-up.
/// </summary>
/// <param name="Corpus">The folder with the models.</param>
/// <param name="Scratch">A folder for what the runs write.</param>
/// <param name="TimeLimit">The seconds after which a run is stopped.</param>
internal sealed record Bench(string Corpus, string Scratch, double TimeLimit)
{
    /// <summary>On a case that takes the peer less than this, a ratio only compares how the two tools start.</summary>
    public const double SignificantSeconds = 1;

    public static string Interlock { get; } = Path.GetFullPath("artifacts/cli/interlock");

    /// <summary>Whether a program is on the PATH. If it is not, tells the user so.</summary>
    public static bool IsInstalled(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        bool isFound = folders.Any(folder => File.Exists(Path.Combine(folder, program)));
        if (!isFound)
        {
            Console.Error.WriteLine($"{program} is not on the PATH, so its table stays as it is");
        }

        return isFound;
    }

    public IEnumerable<CorpusCase> Cases(string suite) =>
        File.ReadLines(Path.Combine(Corpus, "cases.jsonl"))
            .Select(line => JsonNode.Parse(line)!)
            .Where(line => (string)line["suite"]! == suite)
            .Select(CorpusCase.From);

    public string PathOf(string model) => Path.Combine(Corpus, model);

    /// <summary>Runs a command once, in the scratch folder.</summary>
    public Timing RunOnce(params string[] command) => Timing.Measure(Scratch, TimeLimit, command);

    /// <summary>Times a command in the scratch folder, several times if it is quick.</summary>
    public Timing Time(params string[] command) => Timing.Median(() => RunOnce(command));

    /// <summary>Times Interlock in the corpus folder, with its answer in JSON.</summary>
    public Timing TimeInterlock(params string[] arguments) =>
        Timing.Median(() => Timing.Measure(Corpus, TimeLimit, [Interlock, .. arguments, "--json"]));

    /// <summary>
    /// Times a peer in the quickest of its modes. All modes start at once, and the first to answer is then timed alone.
    /// If none answers in time, the mode is null.
    /// </summary>
    /// <param name="modes">The options of each mode, separated by spaces.</param>
    /// <param name="commandWith">Makes the command line for some options.</param>
    /// <param name="hasAnswered">Whether a run that has ended counts as an answer.</param>
    public (string? Mode, Timing Timing) TimeBestMode(
        string[] modes,
        Func<string[], string[]> commandWith,
        Func<Timing, bool> hasAnswered
    )
    {
        // The modes share the cores, so the limit is stretched until each gets its full time on one.
        double raceLimit = TimeLimit * Math.Max(1.0, (double)modes.Length / Environment.ProcessorCount);
        using CancellationTokenSource raceIsOver = new();
        string? winner = null;

        string[] CommandOf(string mode) => commandWith(mode.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        void Race(string mode)
        {
            var run = Timing.Measure(Scratch, raceLimit, CommandOf(mode), raceIsOver.Token);
            if (run.HasFinished && hasAnswered(run))
            {
                bool isFirst = Interlocked.CompareExchange(ref winner, mode, null) is null;
                if (isFirst)
                {
                    raceIsOver.Cancel();
                }
            }
        }

        Task.WaitAll(modes.Select(mode => Task.Factory.StartNew(() => Race(mode), TaskCreationOptions.LongRunning)));
        var timing = winner is null ? Timing.Stopped(TimeLimit) : Time(CommandOf(winner));
        return (winner, timing);
    }
}
