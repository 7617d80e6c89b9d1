namespace Interlock.Tests.Engines;

/// <summary>The length, the loop and the values of the counterexamples of SMV models.</summary>
public sealed class TraceTests
{
    /// <summary>From 0 it goes to 1 or 5, counts up to 9, and then loops through 7, 8 and 9.</summary>
    private const string Walk =
        "MODULE main VAR n : 0..9; ASSIGN init(n) := 0; "
        + "next(n) := case n = 0 : {1, 5}; n < 9 : n + 1; TRUE : 7; esac; ";

    [Theory]
    [InlineData("INVARSPEC n != 6", "0 5 6", null)]
    [InlineData("LTLSPEC G n > 0", "0", null)]
    [InlineData("SPEC AG n != 3 & AG n != 5", "0 5", null)]
    [InlineData("SPEC AG (n in {2, 5} -> AG n != 7)", "0 5 6 7", null)]
    [InlineData("LTLSPEC G (n = 5 -> X n = 5)", "0 5 6", null)]
    [InlineData("LTLSPEC G (n = 6 -> O n = 1)", "0 5 6", null)]
    [InlineData("INVARSPEC next(n) <= n + 1", "0 5", null)]
    [InlineData("SPEC AF n = 3", "0 5 6 7 8 9", 3)]
    [InlineData("LTLSPEC F G n != 8", "0 5 6 7 8 9", 3)]
    public void A_trace_is_as_short_as_it_can_be(string property, string values, int? loop)
    {
        var trace = Smv.Check(Walk + property).Results[0].Trace!;
        Assert.Equal((values, loop, null), (trace.Column("n"), trace.Loop, trace.Note));
    }

    [Fact]
    public void A_failure_that_no_single_run_shows_says_so()
    {
        var trace = Smv.Check(Walk + "SPEC AG EF n = 2").Results[0].Trace!;
        Assert.Equal("0 5", trace.Column("n"));
        Assert.Contains("branch off from step 1", trace.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void An_input_is_shown_at_the_state_that_it_leaves()
    {
        const string Text = """
            MODULE main IVAR i : 0..2; VAR n : 0..3;
            ASSIGN init(n) := 0; next(n) := n + i = 2 ? n + 1 : n;
            INVARSPEC n < 2
            """;
        Assert.Equal("2 1 -", Smv.Check(Text).Results[0].Trace!.Column("i"));
    }

    [Fact]
    public void Variables_outside_the_cone_are_filled_in_until_they_repeat()
    {
        const string Text = """
            MODULE main VAR b : boolean; n : 0..2; m : 0..5;
            ASSIGN init(b) := FALSE; next(b) := b; init(n) := 1; next(n) := (n + 1) mod 3; m := {n + 3, 5};
            SPEC AF b
            """;
        var trace = Smv.Check(Text).Results[0].Trace!;
        Assert.Equal(("1 2 0 1", "4 5 5 5", 1), (trace.Column("n"), trace.Column("m"), trace.Loop));
    }

    [Fact]
    public void A_huge_counter_outside_the_cone_neither_slows_the_check_nor_stretches_the_lasso()
    {
        const string Text = """
            MODULE main VAR b : boolean; clock : word[60];
            ASSIGN init(clock) := 0ud60_0; next(clock) := clock + 0ud60_1;
            SPEC AF b SPEC AG EF b
            """;
        var report = Smv.Check(Text);
        Assert.Equal("fh", report.VerdictLetters());
        Assert.Equal(["b"], Assert.Single(report.Results[0].Trace!.Steps).Values.Keys);
        Assert.Contains("left out", report.Results[0].Trace!.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Wide_words_that_exchange_data_are_no_obstacle()
    {
        const string Text = """
            MODULE main VAR a : word[48]; b : word[48]; sum : word[48]; old : word[48];
            ASSIGN init(sum) := a + b; init(old) := a; next(sum) := next(a) + next(b); next(old) := a;
            INVARSPEC sum - b = a INVARSPEC old = a
            """;
        Assert.Equal("hf", Smv.Verdicts(Text));
    }
}
