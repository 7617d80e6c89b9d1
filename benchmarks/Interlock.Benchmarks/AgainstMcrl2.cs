namespace Interlock.Benchmarks;

/// <summary>The specifications that take the mCRL2 toolset more than a second to explore.</summary>
internal static class AgainstMcrl2
{
    private const string Hidden = "On,Off,Timeout,InformIn";

    public static Figures? Exploring(Bench bench)
    {
        if (!Bench.Has("mcrl22lps"))
        {
            return null;
        }

        List<(Duel Duel, Timing Compiled)> runs = [];
        foreach (
            string model in bench
                .Cases("mcrl2")
                .Select(test => test.Model)
                .Where(model => model.EndsWith(".mcrl2", StringComparison.Ordinal))
                .Distinct()
        )
        {
            var linearising = bench.Time("mcrl22lps", bench.PathOf(model), "model.lps");
            Timing With(params string[] options) =>
                Timing.Sum([linearising, bench.Time(["lps2lts", "--cached", .. options, "model.lps"])]);
            if (linearising.ExitCode == 0 && With() is { Seconds: > Bench.Noticeable } peer)
            {
                // The two name their states differently, so only the minimal systems have to agree. The conformance cases see to that.
                var own = bench.TimeInterlock("explore", model);
                runs.Add(
                    (
                        own.ExitCode == 0
                            ? new Duel(Path.GetFileName(model), peer, own).Logged()
                            : throw new InvalidDataException($"no count for {model}"),
                        With("-rjittyc")
                    )
                );
            }
        }

        return new Figures(
            PerformancePage.Table(
                ["Model", "mCRL2 (s)", .. Timing.Headings, "Ratio", "mCRL2 with `-rjittyc` (s)"],
                runs.Select(run => $"{run.Duel.Row} | {run.Compiled.Shown}")
            ),
            Duel.Summary(runs.ConvertAll(run => run.Duel))
        );
    }

    public static Figures? Minimising(Bench bench)
    {
        if (!Bench.Has("ltsconvert"))
        {
            return null;
        }

        string system = Path.Combine(bench.Scratch, "whole.aut"),
            reduced = Path.Combine(bench.Scratch, "reduced.aut");
        bench.Once(Bench.Interlock, "explore", bench.PathOf("feeder/adf-original.mcrl2"), "-o", system);
        string Row(string name, string[] peerOptions, params string[] options)
        {
            string Counts() =>
                File.ReadLines(reduced).First().Split(',', 2)[1].Replace(" ", "", StringComparison.Ordinal);
            var (peer, counts) = (bench.Time(["ltsconvert", .. peerOptions, system, reduced]), Counts());
            var own = bench.TimeInterlock(["explore", system, "--reduce", name, .. options, "-o", reduced]);
            return counts == Counts()
                ? new Duel(name, peer, own).Row
                : throw new InvalidDataException($"the counts differ under {name} bisimilarity");
        }

        return new Figures(
            PerformancePage.Table(
                ["Bisimilarity", "`ltsconvert` (s)", .. Timing.Headings, "Ratio"],
                [
                    Row("strong", ["-ebisim"]),
                    Row("branching", ["-ebranching-bisim", $"--tau={Hidden}"], "--hide", Hidden),
                ]
            )
        );
    }
}
