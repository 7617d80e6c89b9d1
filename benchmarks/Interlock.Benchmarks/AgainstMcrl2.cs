namespace Interlock.Benchmarks;

/// <summary>Exploration and minimisation of process algebra, against the mCRL2 toolset.</summary>
internal static class AgainstMcrl2
{
    /// <summary>The document feeder's actions that are made internal for branching bisimilarity.</summary>
    private const string HiddenActions = "On,Off,Timeout,InformIn";

    /// <summary>The specifications that take the toolset more than a second to explore.</summary>
    public static Figures? MeasureExploring(Bench bench)
    {
        if (!Bench.IsInstalled("mcrl22lps"))
        {
            return null;
        }

        var models = bench.Cases("mcrl2").Where(test => test.HasExtension(".mcrl2")).Select(test => test.Model);
        List<Comparison> comparisons = [];
        List<string> rows = [];
        foreach (string model in models.Distinct())
        {
            var linearising = bench.Time("mcrl22lps", bench.PathOf(model), "model.lps");
            if (linearising.ExitCode != 0)
            {
                continue;
            }

            var peer = TimeExploring(bench, linearising);
            if (peer.Seconds <= Bench.SignificantSeconds)
            {
                continue;
            }

            // The counts are not compared. The tools represent states differently, so only the minimal systems have
            // to agree, and the conformance cases check that.
            var interlock = bench.TimeInterlock("explore", model);
            if (interlock.ExitCode != 0)
            {
                throw new InvalidDataException($"no count for {model}");
            }

            var comparison = Comparison.Logged(Path.GetFileName(model), peer, interlock);
            var withCompiledRewriter = TimeExploring(bench, linearising, "-rjittyc");
            comparisons.Add(comparison);
            rows.Add($"{comparison.Row} | {withCompiledRewriter.SecondsCell}");
        }

        string[] headings = ["Model", "mCRL2 (s)", .. Timing.Headings, "Ratio", "mCRL2 with `-rjittyc` (s)"];
        return new Figures(PerformancePage.Table(headings, rows), Comparison.DescribeRatios(comparisons));
    }

    /// <summary>The state space of the document feeder, minimised from a file.</summary>
    public static Figures? MeasureMinimising(Bench bench)
    {
        if (!Bench.IsInstalled("ltsconvert"))
        {
            return null;
        }

        string system = Path.Combine(bench.Scratch, "whole.aut");
        bench.RunOnce(Bench.Interlock, "explore", bench.PathOf("feeder/adf-original.mcrl2"), "-o", system);
        var strong = CompareMinimising(bench, system, "strong", peerOptions: ["-ebisim"], interlockOptions: []);
        var branching = CompareMinimising(
            bench,
            system,
            "branching",
            peerOptions: ["-ebranching-bisim", $"--tau={HiddenActions}"],
            interlockOptions: ["--hide", HiddenActions]
        );

        string[] headings = ["Bisimilarity", "`ltsconvert` (s)", .. Timing.Headings, "Ratio"];
        return new Figures(PerformancePage.Table(headings, [strong.Row, branching.Row]));
    }

    /// <summary>The toolset's time for both its steps: linearising, which is done, and exploring the result.</summary>
    private static Timing TimeExploring(Bench bench, Timing linearising, params string[] options)
    {
        var exploring = bench.Time(["lps2lts", "--cached", .. options, "model.lps"]);
        return Timing.Sum([linearising, exploring]);
    }

    private static Comparison CompareMinimising(
        Bench bench,
        string system,
        string relation,
        string[] peerOptions,
        string[] interlockOptions
    )
    {
        string reduced = Path.Combine(bench.Scratch, "reduced.aut");
        var peer = bench.Time(["ltsconvert", .. peerOptions, system, reduced]);
        string peerCounts = ReadCounts(reduced);
        var interlock = bench.TimeInterlock([
            "explore",
            system,
            "--reduce",
            relation,
            .. interlockOptions,
            "-o",
            reduced,
        ]);
        if (ReadCounts(reduced) != peerCounts)
        {
            throw new InvalidDataException($"the counts differ under {relation} bisimilarity");
        }

        return new Comparison(relation, peer, interlock);
    }

    /// <summary>The counts in the header <c>des (initial, transitions, states)</c> of an Aldebaran file.</summary>
    private static string ReadCounts(string path)
    {
        string header = File.ReadLines(path).First();
        string afterInitialState = header.Split(',', 2)[1];
        return afterInitialState.Replace(" ", "", StringComparison.Ordinal);
    }
}
