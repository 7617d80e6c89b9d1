namespace Interlock.Benchmarks;

/// <summary>The document feeder, against the mCRL2 toolset.</summary>
internal static class AgainstMcrl2
{
    private const string Hidden = "On,Off,Timeout,InformIn";

    public static string? Measure(Bench bench)
    {
        if (!Bench.Has("mcrl22lps"))
        {
            return null;
        }

        string folder = Directory.CreateTempSubdirectory("interlock-").FullName;
        string model = Path.Combine(bench.Corpus, "feeder", "adf-original.mcrl2"), system = Path.Combine(folder, "whole.aut"), reduced = Path.Combine(folder, "reduced.aut");
        double Peer(string program, params string[] arguments) => Bench.Median(() => Bench.Once(folder, bench.Limit, program, arguments)).Seconds;
        string Row(string work, double peer, string header, params string[] arguments)
        {
            var own = bench.TimeInterlock(arguments);
            return header.Replace(" ", "", StringComparison.Ordinal) == $"{own.Json["statistics"]!["transitions"]},{own.Json["statistics"]!["states"]})"
                ? $"{work} | {peer:0.00} | {own.Shown} | {peer / own.Seconds:0.0}"
                : throw new InvalidDataException($"the counts differ: {work}");
        }

        static string Counts(string file) => File.ReadLines(file).First().Split(',', 2)[1];
        try
        {
            double exploring = Peer("mcrl22lps", model, "model.lps") + Peer("lps2lts", "--cached", "model.lps");
            Bench.Once(folder, bench.Limit, "lps2lts", "--cached", "model.lps", system);
            string[] formulas = [.. Directory.GetFiles(Path.GetDirectoryName(model)!, "*.mcf").SelectMany(file => (string[])["--formula", file])];
            return PerformancePage.Table(
                ["Work", "mCRL2 (s)", "Interlock (s)", "Ratio"],
                [
                    Row("Explore", exploring, Counts(system), "explore", model),
                    Row($"Explore, and check {formulas.Length / 2} formulas", exploring, Counts(system), ["check", model, .. formulas]),
                    Row("Minimise, strong", Peer("ltsconvert", "-ebisim", system, reduced), Counts(reduced), "explore", system, "--reduce", "strong", "-o", reduced),
                    Row("Minimise, branching", Peer("ltsconvert", "-ebranching-bisim", $"--tau={Hidden}", system, reduced), Counts(reduced), "explore", system, "--reduce", "branching", "--hide", Hidden, "-o", reduced),
                ]);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
