namespace Interlock.Benchmarks;

/// <summary>The circuits of the 2007 hardware model checking competition, against ABC's <c>pdr</c>.</summary>
internal static class AgainstAbc
{
    private const double TimeLimit = 60;

    public static Figures? Measure(Bench bench)
    {
        if (!Bench.IsInstalled("berkeley-abc"))
        {
            return null;
        }

        bench = bench with { TimeLimit = TimeLimit };
        List<Comparison> all = [];
        foreach (var test in bench.Cases("aiger"))
        {
            all.Add(Compare(bench, test));
        }

        var rows = all.Where(IsListed).Select(comparison => comparison.Row);
        var others = Comparison.SumOfOthers(all.FindAll(comparison => !IsListed(comparison)));
        string table = PerformancePage.Table(
            ["Circuit", "ABC (s)", .. Timing.Headings, "Ratio"],
            [.. rows, others.Row]
        );
        string ratios = Comparison.DescribeRatios(all.Where(comparison => comparison.IsSignificant));
        return new Figures(table, $"{ratios}. {Comparison.DescribeSolved("ABC", all)}");
    }

    /// <summary>A circuit gets a row of its own if either tool takes long on it.</summary>
    private static bool IsListed(Comparison comparison) =>
        comparison.IsSignificant || comparison.Interlock.Seconds > Bench.SignificantSeconds;

    private static Comparison Compare(Bench bench, CorpusCase test)
    {
        // ABC reads only the binary form of AIGER.
        bench.RunOnce(Bench.Interlock, "export", bench.PathOf(test.Model), "-o", "model.aig");
        var abc = bench.Time("berkeley-abc", "-c", "read model.aig; pdr");
        var interlock = bench.TimeInterlock(test.Arguments);

        bool holds = (int)test.Expected["holds"]! > 0;
        string expectedWords = holds ? "Property proved" : "was asserted";
        bool abcIsWrong = abc.HasFinished && !abc.Output.Contains(expectedWords, StringComparison.Ordinal);
        bool interlockIsWrong = interlock.HasFinished && interlock.ExitCode != (holds ? 0 : 1);
        if (abcIsWrong || interlockIsWrong)
        {
            throw new InvalidDataException($"the verdicts differ on {test.Model}");
        }

        return Comparison.Logged(Path.GetFileNameWithoutExtension(test.Model), abc, interlock);
    }
}
