using Interlock.Tests.Cli;

namespace Interlock.Tests.Engines;

/// <summary>The search for warnings follows the verdicts, and has a limit of its own on its effort.</summary>
public sealed class WarningSearchTests
{
    /// <summary>The property is plain to see, but its premise is false only because multiplication commutes.</summary>
    private static string Commuting(int bits) =>
        $"""
            MODULE main VAR odd : boolean; lit : boolean; x : word[{bits}]; y : word[{bits}];
            ASSIGN init(lit) := TRUE; next(lit) := lit; init(odd) := FALSE; next(odd) := x * y != y * x;
            INVARSPEC NAME follows := odd -> lit
            """;

    [Fact]
    public void A_search_that_is_given_up_is_a_warning_that_fails_a_strict_check()
    {
        using Scratch scratch = new();
        var call = Call.Run("check", scratch.Write("m.smv", Commuting(16)), "--strict", "--warning-effort", "0.05");
        Assert.Equal(1, call.ExitCode);
        Assert.Contains("1 holds", call.Output);
        Assert.Contains(
            "warning IL2007: the search for warnings was given up for: the vacuity of 'follows'",
            call.Error
        );
    }

    [Fact]
    public void More_effort_finishes_the_search()
    {
        var model = Model.Parse(Commuting(6), "m.smv");
        string WarningWith(double effort) =>
            Assert.Single(model.Check(Smv.Limits with { Engine = Engine.Sat, WarningEffort = effort }).Warnings()).Code;

        Assert.Equal("IL2007", WarningWith(0.0001));
        Assert.Equal("IL2004", WarningWith(10));
    }

    [Theory]
    [InlineData(Engine.Auto)]
    [InlineData(Engine.Bdd)]
    [InlineData(Engine.Sat)]
    public void An_early_dead_end_is_found_among_more_states_than_can_be_searched(Engine engine)
    {
        const string Text = """
            MODULE main VAR n : word[60]; stuck : boolean; lit : boolean;
            INIT n = 0ud60_0 & !stuck
            TRANS !stuck & next(n) = n + 0ud60_1 & (next(stuck) -> n = 0ud60_4)
            INVARSPEC lit | !lit
            """;
        var report = Model.Parse(Text, "m.smv").Check(Smv.Limits with { Engine = engine, WarningEffort = 0.1 });
        Assert.Equal("h", report.VerdictLetters());
        Assert.Equal(["IL2002", "IL2007"], report.Warnings().Select(warning => warning.Code));
        Assert.Contains("after 5 step(s)", report.Warnings()[0].Message);
        Assert.EndsWith("fair runs", report.Warnings()[1].Message);
    }

    [Fact]
    public void A_verdict_is_printed_while_the_work_goes_on_and_its_trace_only_once()
    {
        using Scratch scratch = new();
        using var tool = ChildProcess.StartTool(["check", scratch.Write("m.smv", LimitTests.Endless)]);
        tool.WaitFor("good holds: AG EF b");
        tool.WaitFor("bad fails: AG b");

        // The tool takes TERM as it takes Ctrl+C. INT is ignored by all that a shell starts in the background.
        tool.Signal("TERM");
        var call = tool.WaitForExit();
        Assert.Equal(1, call.ExitCode);
        Assert.Single(call.Output.Split('\n'), line => line.StartsWith("bad fails", StringComparison.Ordinal));
        Assert.Matches("slow: interrupted, .*at depth", call.Output);
    }
}
