using System.Globalization;
using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>Eclipse ESCET's benchmarks of supervisor synthesis, against its own <c>cifdatasynth</c>.</summary>
internal static class AgainstEscet
{
    private const double TimeLimit = 30;

    /// <summary>The corpus has cases for only some sizes of this family.</summary>
    private const string TowerFolder = "cif/cat_mouse_tower";

    /// <summary>ESCET counts states in doubles, so a large count has only about 15 right digits.</summary>
    private const double CountTolerance = 1e-12;

    /// <summary>The time to find the supervisor and to write it as CIF, each tool with its default options.</summary>
    public static Figures? Measure(Bench bench)
    {
        if (!Bench.IsInstalled("cifdatasynth"))
        {
            return null;
        }

        bench = bench with { TimeLimit = TimeLimit };
        List<Comparison> all = [];
        foreach (var (model, states) in ModelsOf(bench))
        {
            all.Add(Compare(bench, model, states));
        }

        string table = PerformancePage.Table(
            ["Model", "ESCET (s)", .. Timing.Headings, "Ratio"],
            all.Select(comparison => comparison.Row)
        );
        string ratios = Comparison.DescribeRatios(all.Where(comparison => comparison.IsSignificant));
        return new Figures(table, $"{ratios}. {Comparison.DescribeSolved("ESCET", all)}");
    }

    /// <summary>Each model, with the number of its controlled states if the corpus knows that.</summary>
    private static SortedDictionary<string, double?> ModelsOf(Bench bench)
    {
        SortedDictionary<string, double?> models = new(StringComparer.Ordinal);
        foreach (string file in Directory.GetFiles(bench.PathOf(TowerFolder), "*.cif"))
        {
            models[$"{TowerFolder}/{Path.GetFileName(file)}"] = null;
        }

        foreach (var test in bench.Cases("supervisor").Where(test => test.HasExtension(".cif")))
        {
            models[test.Model] = (double?)test.Expected["states"];
        }

        return models;
    }

    /// <summary>All these models have a supervisor, and both tools fail where they find none.</summary>
    private static Comparison Compare(Bench bench, string model, double? expectedStates)
    {
        var escet = bench.Time("cifdatasynth", bench.PathOf(model), "-o", Path.Combine(bench.Scratch, "escet.cif"));
        if (escet.HasFinished && !escet.HasSucceeded)
        {
            throw new InvalidDataException($"ESCET fails on {model}: {escet.Output}");
        }

        var interlock = bench.TimeInterlock("synth", model, "-o", Path.Combine(bench.Scratch, "interlock.cif"));
        if (interlock.HasFinished && !(interlock.HasSucceeded && HasCount(interlock.Output, expectedStates)))
        {
            throw new InvalidDataException($"the answer is wrong on {model}");
        }

        return Comparison.Logged(Path.ChangeExtension(model["cif/".Length..], null), escet, interlock);
    }

    private static bool HasCount(string report, double? expected)
    {
        string count = (string)JsonNode.Parse(report)!["statistics"]!["states"]!;
        double states = double.Parse(count, CultureInfo.InvariantCulture);
        return expected is not { } known || Math.Abs(states - known) <= known * CountTolerance;
    }
}
