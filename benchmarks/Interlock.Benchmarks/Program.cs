using System.CommandLine;
using Interlock.Benchmarks;

Dictionary<string, Func<Bench, Figures?>> tables = new()
{
    ["start-up"] = StartUp.Measure,
    ["smv"] = AgainstNuSmv.Measure,
    ["papers"] = BeyondThePapers.Measure,
    ["promela"] = AgainstSpin.WithoutReduction,
    ["promela-reduced"] = AgainstSpin.WithReduction,
    ["mcrl2"] = AgainstMcrl2.Exploring,
    ["minimise"] = AgainstMcrl2.Minimising,
    ["aiger"] = AgainstAbc.Measure,
    ["synth"] = AgainstAbsSynthe.Deciding,
    ["controllers"] = AgainstAbsSynthe.Building,
    ["cluster"] = OnACluster.Measure,
    ["reading"] = Reading.Measure,
    ["growth"] = Growth.Measure,
    ["memory-rate"] = MemoryRate.Measure,
};

Argument<string[]> chosen = new("TABLE")
{
    Description = "The tables to measure. Default: all.",
    DefaultValueFactory = _ => [.. tables.Keys],
};
chosen.AcceptOnlyFromAmong([.. tables.Keys]);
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
RootCommand root = new("Times Interlock beside its peers.") { chosen, corpus, limit, kernels };
root.SetAction(call =>
{
    var bench = new Bench(
        Path.GetFullPath(call.GetRequiredValue(corpus)),
        Directory.CreateTempSubdirectory("interlock-").FullName,
        call.GetValue(limit)
    );
    try
    {
        foreach (string name in Bench.Has("time") ? call.GetRequiredValue(chosen) : [])
        {
            if (tables[name](bench) is { } figures)
            {
                Console.WriteLine($"{figures.Table}\n{figures.Headline}");
                PerformancePage.Replace(name, figures);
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
});
return root.Parse(args).Invoke();
