using System.Text.RegularExpressions;

namespace Interlock.Benchmarks;

/// <summary>The SMV files that take NuSMV more than a second, in the better of its two usual modes.</summary>
internal static partial class AgainstNuSmv
{
    public static Figures? Measure(Bench bench)
    {
        if (!Bench.Has("NuSMV"))
        {
            return null;
        }

        var cases = bench.Cases("smv").ToList();
        var checks = cases
            .Where(test =>
                test is { Arguments: ["check", _], Oracle: "NuSMV 2.7.0" } && test.Expected["fails"] is not null
            )
            .Select(test => (test.Model, Fails: (int?)test.Expected["fails"]));
        var unnamed = Directory
            .GetFiles(bench.PathOf("nusmv"), "*.smv", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(bench.Corpus, path))
            .Except(cases.SelectMany(test => test.Arguments))
            .Order();
        var duels = checks
            .Concat(unnamed.Select(model => (Model: model, Fails: (int?)null)))
            .Select(own => Race(bench, own.Model, own.Fails))
            .OfType<Duel>()
            .ToList();
        return new Figures(
            PerformancePage.Table(
                ["Model", "NuSMV (s)", .. Timing.Headings, "Ratio", "Its better mode"],
                duels.Select(duel => $"{duel.Row} | {duel.ModeCell}")
            ),
            Duel.Summary(duels)
        );
    }

    /// <summary>A time counts only with the right answer, which is NuSMV's where no case has one.</summary>
    private static Duel? Race(Bench bench, string model, int? fails)
    {
        string[] preprocessor = File.ReadLines(bench.PathOf(model))
            .Any(line => line.StartsWith("#define", StringComparison.Ordinal))
            ? ["-pre", "cpp"]
            : [];
        var (mode, peer) = bench.Best(
            ["", "-dynamic"],
            options => ["NuSMV", .. preprocessor, .. options, bench.PathOf(model)],
            _ => true
        );
        if (peer.Seconds <= Bench.Noticeable || peer.ExitCode != 0)
        {
            return null;
        }

        var own = bench.TimeInterlock("check", model);
        fails ??= peer.Output is null ? null : Refuted().Count(peer.Output);
        return
            own.Output is null
            || (
                own.ExitCode is 0 or 1
                && own.Json["results"]!.AsArray().Count(result => (string)result!["verdict"]! != "holds") is var count
                && count == (fails ?? count)
            )
            ? new Duel(model, peer, own, mode).Logged()
            : throw new InvalidDataException($"wrong verdicts on {model}");
    }

    [GeneratedRegex("^-- (specification|invariant) .* is false$", RegexOptions.Multiline)]
    private static partial Regex Refuted();
}
