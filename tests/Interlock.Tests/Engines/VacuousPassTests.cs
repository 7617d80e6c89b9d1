namespace Interlock.Tests.Engines;

/// <summary>The warnings about a property that holds for a poor reason: no run, a dead end, or vacuity.</summary>
public sealed class VacuousPassTests
{
    private const string Counter = "MODULE main VAR n : 0..7; ASSIGN init(n) := 0; next(n) := n < 3 ? n + 1 : 0; ";

    [Theory]
    [InlineData("MODULE main VAR b : boolean; INIT b INIT !b SPEC b -> !b", "IL2001", "no initial state")]
    [InlineData(
        "MODULE main VAR n : 0..2; INIT n = 0 TRANS n < 2 & next(n) <= n + 1 SPEC AG n < 2",
        "IL2002",
        "after 2 step(s): no step is possible when n = 2"
    )]
    [InlineData(
        "MODULE main FROZENVAR b : boolean; FAIRNESS b FAIRNESS !b SPEC AG (b -> FALSE)",
        "IL2003",
        "no fair run"
    )]
    [InlineData(Counter + "SPEC AG (n = 5 -> AF n = 6)", "IL2004", "'n = 5' is never true")]
    [InlineData(Counter + "SPEC n = 1 -> AF n = 6", "IL2004", "never true at the start")]
    [InlineData(Counter + "INVARSPEC n > 3 -> n = 7", "IL2004", "'n > 3' is never true")]
    [InlineData(Counter + "LTLSPEC F G n = 0 -> F n = 6", "IL2004", "'F G n = 0' is never true")]
    [InlineData(Counter + "LTLSPEC G n = 1 | F n != 1", "IL2004", "true of every run of any model")]
    [InlineData(Counter, "IL2005", "no properties")]
    public void A_pass_that_means_little_gets_one_warning(string text, string code, string message)
    {
        var report = Smv.Check(text);
        Assert.DoesNotContain('f', report.VerdictLetters());
        Assert.Equal(code, Assert.Single(report.Warnings()).Code);
        Assert.Contains(message, report.Warnings()[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_sound_pass_and_a_failure_get_no_warning()
    {
        var report = Smv.Check(
            Counter + "SPEC AG (n = 2 -> AX n = 3) SPEC AG (n = 5 -> n = 6) & AG n < 2 SPEC !EF !(n = 1 -> n > 0)"
        );
        Assert.Equal("hfh", report.VerdictLetters());
        Assert.Empty(report.Diagnostics);
    }

    [Fact]
    public void A_dead_end_comes_with_the_run_to_it()
    {
        var report = Smv.Check("MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1 SPEC TRUE");
        Assert.Equal("0 1 2", report.Warnings()[0].Trace!.Column("n"));
    }
}
