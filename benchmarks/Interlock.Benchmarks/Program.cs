// Times Interlock beside its peers, and writes the tables into the docs. benchmarks/run builds and starts it.

using System.CommandLine;
using Interlock.Benchmarks;

// Each benchmark makes one table, and has the name of its place in the docs. It returns null if its peer is missing.
Dictionary<string, Func<Bench, Figures?>> tables = new()
{
    ["start-up"] = StartUp.Measure,
    ["smv"] = AgainstNuSmv.Measure,
    ["papers"] = CaseStudies.Measure,
    ["promela"] = AgainstSpin.MeasureWithoutReduction,
    ["promela-reduced"] = AgainstSpin.MeasureWithReduction,
    ["mcrl2"] = AgainstMcrl2.MeasureExploring,
    ["minimise"] = AgainstMcrl2.MeasureMinimising,
    ["aiger"] = AgainstAbc.Measure,
    ["synth"] = AgainstAbsSynthe.MeasureDeciding,
    ["controllers"] = AgainstAbsSynthe.MeasureControllers,
    ["supervisors"] = AgainstEscet.Measure,
    ["cluster"] = ClusterOverhead.Measure,
    ["reading"] = ReadingTime.Measure,
    ["growth"] = Growth.Measure,
    ["memory-rate"] = MemoryRate.Measure,
};

Argument<string[]> tableNames = new("TABLE")
{
    Description = "The tables to measure. Default: all.",
    DefaultValueFactory = _ => [.. tables.Keys],
};
tableNames.AcceptOnlyFromAmong([.. tables.Keys]);
Option<string> corpus = new("--corpus")
{
    Description = "The folder with cases.jsonl.",
    DefaultValueFactory = _ => "../shared/corpus",
};
Option<double> limit = new("--timeout")
{
    Description = "Seconds after which a run is stopped.",
    DefaultValueFactory = _ => 120,
};
Command kernels = new("kernels", "Time the inner loops alone, with BenchmarkDotNet.");
kernels.SetAction(_ => Kernels.Run());
RootCommand root = new("Times Interlock beside its peers.") { tableNames, corpus, limit, kernels };
root.SetAction(MeasureTables);
return root.Parse(args).Invoke();

int MeasureTables(ParseResult commandLine)
{
    if (!Bench.IsInstalled("time"))
    {
        return 0;
    }

    Bench bench = new(
        Corpus: Path.GetFullPath(commandLine.GetRequiredValue(corpus)),
        Scratch: Directory.CreateTempSubdirectory("interlock-").FullName,
        TimeLimit: commandLine.GetValue(limit)
    );
    try
    {
        foreach (string name in commandLine.GetRequiredValue(tableNames))
        {
            if (tables[name](bench) is { } figures)
            {
                Console.WriteLine($"{figures.Table}\n{figures.Headline}");
                PerformancePage.Update(name, figures);
            }
        }

        return 0;
    }
    catch (Exception error) when (error is IOException or InvalidDataException)
    {
        Console.Error.WriteLine($"benchmarks: {error.Message}");
        return 1;
    }
    finally
    {
        Directory.Delete(bench.Scratch, recursive: true);
    }
}
