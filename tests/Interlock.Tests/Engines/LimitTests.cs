namespace Interlock.Tests.Engines;

/// <summary>A limit or an interruption makes a verdict unknown, and spoils none of the others.</summary>
public sealed class LimitTests
{
    /// <summary>Two easy properties, and one that would take 2^60 steps.</summary>
    public const string Endless = """
        MODULE main VAR b : boolean; clock : word[60];
        ASSIGN init(clock) := 0ud60_0; next(clock) := clock + 0ud60_1;
        INVARSPEC NAME slow := clock != !0ud60_0
        SPEC NAME good := AG EF b
        SPEC NAME bad := AG b
        """;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_time_limit_gives_unknown_and_keeps_the_other_verdicts(int threads)
    {
        var report = Model
            .Parse(Endless, "model.smv")
            .Check(new CheckOptions { Timeout = TimeSpan.FromSeconds(5), Threads = threads });
        Assert.Equal("uhf", report.VerdictLetters());
        Assert.Equal(["the time limit was reached", null, null], report.Results.Select(result => result.Reason));
    }

    [Fact]
    public void An_interruption_gives_unknown_and_keeps_the_other_verdicts()
    {
        using CancellationTokenSource interruption = new();
        var options = Smv.Limits with { Progress = new Interrupter(progress => progress.Decided == 2, interruption) };
        var report = Model.Parse(Endless, "model.smv").Check(options, interruption.Token);
        Assert.Equal(("uhf", "interrupted"), (report.VerdictLetters(), report.StoppedBy));
    }

    [Fact]
    public void The_memory_limit_gives_unknown_and_the_next_property_gets_its_turn()
    {
        const string Text =
            "MODULE main VAR a : word[32]; b : word[32]; INVARSPEC a * b != 0ud32_7919 INVARSPEC a + b = b + a";
        var report = Model
            .Parse(Text, "model.smv")
            .Check(Smv.Limits with { MemoryBytes = 4 << 20, Engine = Engine.Bdd });
        Assert.Equal(("uh", "the memory limit was reached"), (report.VerdictLetters(), report.Results[0].Reason));

        // With a free choice, another engine takes over.
        Assert.Equal(
            "fh",
            Model.Parse(Text, "model.smv").Check(Smv.Limits with { MemoryBytes = 16 << 20 }).VerdictLetters()
        );
    }

    [Fact]
    public void A_count_that_is_cut_short_is_not_given()
    {
        var report = Model
            .Parse(Endless, "model.smv")
            .Explore(new CheckOptions { Timeout = TimeSpan.FromMilliseconds(200) });
        Assert.Equal((null, "the time limit was reached"), (report.States, report.StoppedBy));
    }

    [Theory]
    [InlineData(Engine.Bdd, true)]
    [InlineData(Engine.Sat, false)]
    [InlineData(Engine.Explicit, true)]
    public void An_unknown_says_how_far_the_search_got_and_what_to_try(Engine engine, bool countsStates)
    {
        using CancellationTokenSource interruption = new();
        int reports = 0;

        bool HasSearchedAWhile(CheckProgress progress)
        {
            if (progress.Activity != "slow")
            {
                return false;
            }

            reports++;
            return reports > 5;
        }

        var options = Smv.Limits with { Engine = engine, Progress = new Interrupter(HasSearchedAWhile, interruption) };
        var model = Model.Parse(Endless, "model.smv", new() { PropertyNames = ["slow"] });
        var result = model.Check(options, interruption.Token).Results[0];

        // The clock has one state at each depth.
        Assert.True(result.Searched?.Depth > 0);
        Assert.Equal(countsStates, result.Searched.States >= result.Searched.Depth);
        Assert.Equal("try a longer run, --engine auto, or a smaller instance of the model", result.Hint);
    }

    private sealed class Interrupter(Func<CheckProgress, bool> isTimeToStop, CancellationTokenSource interruption)
        : IProgress<CheckProgress>
    {
        public void Report(CheckProgress value)
        {
            if (!interruption.IsCancellationRequested && isTimeToStop(value))
            {
                interruption.Cancel();
            }
        }
    }
}
