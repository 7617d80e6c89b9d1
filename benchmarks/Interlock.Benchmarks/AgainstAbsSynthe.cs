namespace Interlock.Benchmarks;

/// <summary>The safety games of the reactive synthesis competition, against AbsSynthe.</summary>
internal static class AgainstAbsSynthe
{
    // AbsSynthe's exit codes.
    private const int Realizable = 10;
    private const int Unrealizable = 20;

    private const double TimeLimitToDecide = 30;
    private const double TimeLimitToBuild = 10;

    private static readonly string[] Modes = ["", "-a", "-c 1", "-c 2", "-c 3", "-t"];

    /// <summary>The time to decide who wins, with no controller built.</summary>
    public static Figures? MeasureDeciding(Bench bench)
    {
        if (!Bench.IsInstalled("abssynthe"))
        {
            return null;
        }

        bench = bench with { TimeLimit = TimeLimitToDecide };
        List<Comparison> all = [];
        foreach (var test in bench.Cases("synth"))
        {
            all.Add(CompareDeciding(bench, test));
        }

        var significant = all.FindAll(comparison => comparison.IsSignificant);
        var others = Comparison.SumOfOthers(all.FindAll(comparison => !comparison.IsSignificant));
        string table = PerformancePage.Table(
            ["Game", "AbsSynthe (s)", .. Timing.Headings, "Ratio", "Its best options"],
            [.. significant.Select(comparison => $"{comparison.Row} | {comparison.ModeCell}"), $"{others.Row} |"]
        );
        string ratios = Comparison.DescribeRatios(significant);
        return new Figures(table, $"{ratios}. {Comparison.DescribeSolved("AbsSynthe", all)}");
    }

    /// <summary>
    /// The gates of each tool's controller for the games that can be won, where both write one in time. A controller is
    /// counted with every gate that it reads, the game's own too.
    /// </summary>
    public static Figures? MeasureControllers(Bench bench)
    {
        if (!Bench.IsInstalled("abssynthe"))
        {
            return null;
        }

        bench = bench with { TimeLimit = TimeLimitToBuild };
        List<GateCounts> sizes = [];
        foreach (var test in bench.Cases("synth").Where(IsRealizable))
        {
            if (CountGates(bench, bench.PathOf(test.Model)) is { } size)
            {
                sizes.Add(size);
            }
        }

        string table = PerformancePage.Table(
            ["Game", "AbsSynthe's gates", "Interlock's gates"],
            sizes.Select(size => $"{size.Game} | {size.Peer:N0} | {size.Interlock:N0}")
        );
        int noLarger = sizes.Count(size => size.Interlock <= size.Peer);
        string totals = $"{sizes.Sum(size => size.Interlock):N0} gates against {sizes.Sum(size => size.Peer):N0}";
        return new Figures(table, $"{noLarger} of {sizes.Count} are no larger; {totals} in all");
    }

    private static bool IsRealizable(CorpusCase test) => (bool)test.Expected["realizable"]!;

    private static Comparison CompareDeciding(Bench bench, CorpusCase test)
    {
        bool isRealizable = IsRealizable(test);
        var (mode, peer) = bench.TimeBestMode(
            Modes,
            options => ["abssynthe", .. options, bench.PathOf(test.Model)],
            hasAnswered: run => run.ExitCode == (isRealizable ? Realizable : Unrealizable)
        );
        var interlock = bench.TimeInterlock(test.Arguments);
        if (interlock.HasFinished && interlock.ExitCode != (isRealizable ? 0 : 1))
        {
            throw new InvalidDataException($"the verdict is wrong on {test.Model}");
        }

        return Comparison.Logged(Path.GetFileNameWithoutExtension(test.Model), peer, interlock, mode);
    }

    /// <summary>Returns null unless both tools write a controller in time.</summary>
    private static GateCounts? CountGates(Bench bench, string game)
    {
        string peerFile = Path.Combine(bench.Scratch, "peer.aag");
        if (bench.RunOnce("abssynthe", "-o", peerFile, game).ExitCode != Realizable)
        {
            return null;
        }

        string interlockFile = Path.Combine(bench.Scratch, "interlock.aag");
        if (!bench.RunOnce(Bench.Interlock, "synth", game, "-o", interlockFile).HasSucceeded)
        {
            return null;
        }

        return new GateCounts(
            Path.GetFileNameWithoutExtension(game),
            ControllerSize.CountGates(peerFile, game),
            ControllerSize.CountGates(interlockFile, game)
        );
    }

    private sealed record GateCounts(string Game, int Peer, int Interlock);
}
