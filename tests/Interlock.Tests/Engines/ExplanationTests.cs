using Interlock.Tests.Cli;

namespace Interlock.Tests.Engines;

/// <summary>What a counterexample says about why it is one.</summary>
public sealed class ExplanationTests
{
    private const string Lamps = """
        MODULE main IVAR push : boolean; VAR n : 0..3; armed : boolean; lit : boolean; idle : boolean;
        ASSIGN init(n) := 0; next(n) := push ? min(n + 1, 3) : n; init(armed) := FALSE; next(armed) := armed;
        init(lit) := FALSE; next(lit) := armed & n > 0; init(idle) := TRUE; next(idle) := !idle;

        """;

    [Theory]
    [InlineData("m.smv", Lamps + "INVARSPEC !lit & (n > 0 -> n < 2)", "At step 2, 'n < 2' is false.", "n push")]
    [InlineData(
        "m.smv",
        Lamps + "LTLSPEC G (n = 1 -> X n = 1)",
        "At step 1, 'n = 1' is true. At step 2, 'n = 1' is false.",
        "n n push"
    )]
    [InlineData(
        "m.smv",
        Lamps + "SPEC AG (n = 1 -> AF lit)",
        "At step 1, 'n = 1' is true. From step 1 on, 'lit' is never true.",
        "armed lit n"
    )]
    [InlineData(
        "m.pml",
        "byte a[3], i, other; init { i = 2; a[i] = 7; assert(a[i] < 5 && other == 0) }",
        "At step 3, init[0] fails at 'assert(a[i] < 5 && other == 0)'.",
        "i a[2]"
    )]
    [InlineData("m.pml", "bool go, other; init { other = true; go }", "After step 1, 1 process waits for ever.", "go")]
    [InlineData(
        "m.pml",
        "byte x, y; init { atomic { y = 1; y = 2 }; x = 1 } ltl { [] (x == 0) }",
        "At step 3, 'x == 0' is false.",
        "x"
    )]
    public void The_step_the_subformula_and_the_causes_are_named(
        string file,
        string text,
        string summary,
        string causes
    )
    {
        var report = Model.Parse(text, file).Check(Smv.Limits);
        var explanation = report.Results.Single(result => result.Verdict == Verdict.Fails).Trace!.Explanation!;
        Assert.Equal(summary, explanation.Summary);
        Assert.Equal(causes, string.Join(' ', explanation.Causes.Select(cause => cause.Name)));
    }

    [Fact]
    public void The_terminal_folds_away_what_does_not_matter()
    {
        string[] arguments =
        [
            "check",
            Repository.File("examples/production-cell-actions/cell.smv"),
            "-DFLAW=CRANE_SWITCH",
            "--property",
            "crane.place.is_emptied",
        ];
        Assert.Matches(@"Why: .*\n  crane.lower_switch = on .*were it off", Call.Run(arguments).Output);
        Assert.DoesNotContain("table.angle", Call.Run(arguments).Output, StringComparison.Ordinal);
        Assert.Contains("table.angle", Call.Run([.. arguments, "--full-trace"]).Output, StringComparison.Ordinal);
    }
}
