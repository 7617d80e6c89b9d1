using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>A case of the conformance corpus.</summary>
internal sealed record Case(string[] Arguments, string Oracle, JsonNode Expected, bool IsSlow, double PeerSeconds)
{
    public string Model => Arguments[1];
}

/// <summary>Runs whole processes against the clock.</summary>
/// <param name="Corpus">The folder with the models.</param>
/// <param name="Scratch">A folder for what the runs write.</param>
/// <param name="Limit">The seconds after which a run is stopped.</param>
internal sealed record Bench(string Corpus, string Scratch, double Limit)
{
    /// <summary>Only where the peer takes longer than this does a ratio say more than how the two start.</summary>
    public const double Noticeable = 1;

    public static string Interlock { get; } = Path.GetFullPath("artifacts/cli/interlock");

    public static bool Has(string peer)
    {
        bool found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, peer)));
        if (!found)
        {
            Console.Error.WriteLine($"{peer} is not on the PATH, so its table stays as it is");
        }

        return found;
    }

    public IEnumerable<Case> Cases(string suite) =>
        from line in File.ReadLines(Path.Combine(Corpus, "cases.jsonl"))
        let entry = JsonNode.Parse(line)!
        where (string)entry["suite"]! == suite
        select new Case(
            [.. entry["args"]!.AsArray().Select(word => (string)word!)],
            (string)entry["oracle"]!,
            entry["expect"]!,
            (bool?)entry["slow"] ?? false,
            (double?)entry["peerSeconds"] ?? 0
        );

    public string PathOf(string model) => Path.Combine(Corpus, model);

    public Timing Once(params string[] command) => Timing.Of(Scratch, Limit, command);

    public Timing Time(params string[] command) => Timing.Median(() => Once(command));

    public Timing TimeInterlock(params string[] arguments) =>
        Timing.Median(() => Timing.Of(Corpus, Limit, [Interlock, .. arguments, "--json"]));

    /// <summary>
    /// The quickest of a peer's modes, and its time; no mode if none ends. All start at once, with the limit stretched so that each gets
    /// its time on a core. The first to answer is then timed alone.
    /// </summary>
    public (string? Mode, Timing Timing) Best(
        string[] modes,
        Func<string[], string[]> command,
        Func<Timing, bool> hasAnswered
    )
    {
        using CancellationTokenSource won = new();
        string? best = null;
        string[] CommandOf(string mode) => command(mode.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        void Enter(string mode)
        {
            var run = Timing.Of(
                Scratch,
                Limit * Math.Max(1.0, (double)modes.Length / Environment.ProcessorCount),
                CommandOf(mode),
                won.Token
            );
            if (run.Output is not null && hasAnswered(run) && Interlocked.CompareExchange(ref best, mode, null) is null)
            {
                won.Cancel();
            }
        }

        Task.WaitAll(modes.Select(mode => Task.Factory.StartNew(() => Enter(mode), TaskCreationOptions.LongRunning)));
        return (best, best is null ? new Timing(Limit) : Time(CommandOf(best)));
    }
}
