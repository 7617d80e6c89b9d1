using System.Text.RegularExpressions;

namespace Interlock.Benchmarks;

/// <summary>The SMV files that take NuSMV more than a second, in the better of its two usual modes.</summary>
internal static partial class AgainstNuSmv
{
    private static readonly string[] Modes = ["", "-dynamic"];

    public static Figures? Measure(Bench bench)
    {
        if (!Bench.IsInstalled("NuSMV"))
        {
            return null;
        }

        List<Comparison> comparisons = [];
        foreach (var (model, expectedFailures) in ListModels(bench))
        {
            if (Compare(bench, model, expectedFailures) is { } comparison)
            {
                comparisons.Add(comparison);
            }
        }

        string table = PerformancePage.Table(
            ["Model", "NuSMV (s)", .. Timing.Headings, "Ratio", "Its better mode"],
            comparisons.Select(comparison => $"{comparison.Row} | {comparison.ModeCell}")
        );
        return new Figures(table, Comparison.DescribeRatios(comparisons));
    }

    /// <summary>The models that have a plain check among the cases, and then the files that no case names.</summary>
    private static IEnumerable<(string Model, int? ExpectedFailures)> ListModels(Bench bench)
    {
        List<CorpusCase> cases = [.. bench.Cases("smv")];
        foreach (var test in cases)
        {
            if (test is { Arguments: ["check", _], Oracle: "NuSMV 2.7.0" } && test.Expected["fails"] is { } failures)
            {
                yield return (test.Model, (int)failures);
            }
        }

        var files = Directory
            .GetFiles(bench.PathOf("nusmv"), "*.smv", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(bench.Corpus, path));
        foreach (string model in files.Except(cases.SelectMany(test => test.Arguments)).Order())
        {
            yield return (model, null);
        }
    }

    /// <summary>Returns null if NuSMV is too quick on the model, or refuses it.</summary>
    private static Comparison? Compare(Bench bench, string model, int? expectedFailures)
    {
        string path = bench.PathOf(model);
        bool hasMacros = File.ReadLines(path).Any(line => line.StartsWith("#define", StringComparison.Ordinal));
        string[] preprocessor = hasMacros ? ["-pre", "cpp"] : [];
        var (mode, peer) = bench.TimeBestMode(
            Modes,
            options => ["NuSMV", .. preprocessor, .. options, path],
            hasAnswered: _ => true
        );
        if (peer.Seconds <= Bench.SignificantSeconds || peer.ExitCode != 0)
        {
            return null;
        }

        // A time counts only with the right answer. Where the corpus has none, NuSMV's is taken.
        if (peer.HasFinished)
        {
            expectedFailures ??= FailedProperty().Count(peer.Output);
        }

        var interlock = bench.TimeInterlock("check", model);
        if (interlock.HasFinished && !HasExpectedVerdicts(interlock, expectedFailures))
        {
            throw new InvalidDataException($"wrong verdicts on {model}");
        }

        return Comparison.Logged(model, peer, interlock, mode);
    }

    private static bool HasExpectedVerdicts(Timing interlock, int? expectedFailures)
    {
        if (interlock.ExitCode is not (0 or 1))
        {
            return false;
        }

        int failures = interlock.Verdicts().Count(verdict => verdict != "holds");
        return expectedFailures is null || failures == expectedFailures;
    }

    [GeneratedRegex("^-- (specification|invariant) .* is false$", RegexOptions.Multiline)]
    private static partial Regex FailedProperty();
}
