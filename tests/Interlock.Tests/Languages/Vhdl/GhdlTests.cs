using Interlock.Core.Circuits;
using Interlock.Output.Traces;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Languages.Vhdl;

public sealed class GhdlTests
{
    [NeedsTool("ghdl")]
    [Hunted]
    public void Random_designs_run_as_in_GHDL() => Dice.InParallel(30, seed =>
        {
            AssertSameRun(new RandomDesign(new Dice(seed)).Text(), seed);
            return seed;
        });

    [NeedsTool("ghdl")]
    public void The_tour_of_the_subset_runs_as_in_GHDL() =>
        AssertSameRun(File.ReadAllText(Repository.File("tests/Interlock.Tests/Languages/Vhdl/features.vhd")), 1);

    [NeedsTool("ghdl")]
    public void A_test_bench_makes_GHDL_report_the_same_violation()
    {
        using Scratch scratch = new();
        string design = Repository.File("examples/press/press.vhd");
        var result = Call.Run(
            "check",
            design,
            "--reset",
            "-D",
            "WATCHES_GUARD=false",
            "--property",
            "guard_stops",
            "--traces",
            scratch.Folder,
            "--json"
        ).Json["results"]![0]!;

        // Two cycles of reset come first, and a cycle's edge is in its middle.
        int edge = (10 * (result["trace"]!["steps"]!.AsArray().Count + 1)) + 5;
        Assert.Matches(
            $@"press\.vhd:{result["location"]!["line"]}:\d+:@{edge}ns:\(psl assertion error\)",
            Simulate(scratch, design, "guard_stops.vhd")
        );
    }

    private static string Simulate(Scratch scratch, params string[] files) =>
        ReferenceTool.Run(
            "ghdl",
            scratch.Folder,
            [
                "-c",
                "--std=08",
                "-fsynopsys",
                "-frelaxed",
                "-fpsl",
                .. files,
                "-r",
                "interlock_bench",
                "--ieee-asserts=disable",
            ]
        );

    /// <summary>Makes a random run, and has GHDL assert in each of its cycles that the outputs are the same.</summary>
    internal static void AssertSameRun(string design, int seed)
    {
        using Scratch scratch = new();
        using StringWriter bench = new() { NewLine = "\n" };
        var trace = Models.Parse(design, "design.vhd").Simulate(new SimulateOptions { Seed = seed, Steps = 60 }).Trace!;
        var designInterface = (EntityInterface)trace.Interface!;
        TestBench.Write(bench, "a comparison", trace, designInterface);
        string[] cycles = bench.ToString().Split("    interlock_cycle;");
        var checkedCycles = trace.Steps.Select(
            (step, i) => $"{cycles[i]}{Assertions(step, designInterface)}interlock_cycle;"
        );
        scratch.Write("bench.vhd", $"{string.Concat(checkedCycles)}report \"all agree\";{cycles[^1]}");

        string said = Simulate(scratch, scratch.Write("design.vhd", design), "bench.vhd");
        bool hasEnded = said.Contains("all agree", StringComparison.Ordinal);
        bool differs = said.Contains("differs", StringComparison.Ordinal);
        Assert.True(trace.Steps.Count == 60 && hasEnded && !differs, $"seed {seed}: {said}\n{design}");
    }

    /// <summary>VHDL that checks each port's value in one step.</summary>
    private static string Assertions(TraceStep step, EntityInterface entity)
    {
        var ports = step.Values.Where(value => entity.Ports.Any(port => port.Name == value.Key));
        var assertions = ports.Select(port => $"assert {port.Key} = {port.Value} report \"{port.Key} differs\"; ");
        return $"wait for 1 ns; {string.Concat(assertions)}";
    }
}
