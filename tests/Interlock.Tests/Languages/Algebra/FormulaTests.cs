namespace Interlock.Tests.Languages.Algebra;

/// <summary>The modal µ-calculus: verdicts, counterexamples, their explanations, and errors.</summary>
public sealed class FormulaTests
{
    private const string Counter = """
        act up, down: Nat; idle;
        proc C(n: Nat) = (n < 3) -> up(n) . C(n + 1)
                       + (n > 0) -> down(n) . C(Int2Nat(n - 1))
                       + (n == 2) -> idle . C();
        init C(0);
        """;

    [Theory]
    [InlineData("forall n: Nat . [true* . up(n)] <down(n + 1)> true", "h")]
    [InlineData("exists n: Nat . val(n > 2) && <true* . up(n)> true", "f")]
    [InlineData("[true* . exists n: Nat . val(n > 1) && up(n)] [up(*)] false", "h")]
    [InlineData(
        "nu X(k: Int = 0) . val(k >= 0 && k <= 3) && [up(*)] X(k + 1) && [down(*)] X(k - 1) && [idle] X(k)",
        "h"
    )]
    [InlineData("nu X(k: Int = 0) . val(k <= 2) && [up(*)] X(k + 1) && [down(*)] X(k - 1)", "f")]
    [InlineData("nu X . mu Y . <idle> X || <!idle> Y", "h")]
    [InlineData("nu X . mu Y . [idle] X && [!idle] Y", "f")]
    public void Formulas_have_data_and_alternation(string formula, string verdict) =>
        Assert.Equal(verdict, Actions.Check(Counter, "model.mcrl2", formula).VerdictLetters());

    [Fact]
    public void A_failure_is_a_shortest_trace_a_lasso_or_a_graph()
    {
        var traces = Actions
            .Check(Counter, "model.mcrl2", "[true* . down(3)] false", "mu X . [!idle] X", "<true* . up(7)> true")
            .Results.Select(result => result.Trace!)
            .ToList();
        Assert.Equal(("up(0) up(1) up(2) down(3)", null), (traces[0].ActionsOf(), traces[0].Loop));
        Assert.NotNull(traces[1].Loop);
        Assert.NotEmpty(traces[2].Graph);
    }

    [Theory]
    [InlineData(
        "[true*]([idle]false && [down(3)]false)",
        "At step 2, '[idle]false' is false: 'idle' is possible, and happens at step 3."
    )]
    [InlineData("!<true*.idle>true", "At step 0, '<true*.idle>true' is true: the run goes on to 'idle' at step 3.")]
    [InlineData(
        "forall n: Nat . [true*.up(n)]<up(n+1)>true",
        "At step 3, '<up(n+1)>true' is false, with n = 2: 'up(n+1)' is not possible; only 'down(3)' is."
    )]
    [InlineData("nu X(k: Int = 0) . val(k <= 2) && [up(*)]X(k + 1)", "At step 3, 'val(k <= 2)' is false, with k = 3.")]
    [InlineData(
        "[up(0)] mu X . [!idle && !up(2)]X",
        "At step 1, 'mu X . [!idle && !up(2)]X' is false: from step 2 on, the run repeats 'down(2)' and 'up(1)', "
            + "and puts off 'idle' and 'up(2)' for ever."
    )]
    [InlineData(
        "[true*.idle]<true*.up(7)>true",
        "At step 3, '<true*.up(7)>true' is false: in the 4 states that it leads to, "
            + "'up(7)' is never possible where it is needed."
    )]
    public void A_failure_says_why(string formula, string why) =>
        Assert.Equal(why, Actions.Check(Counter, "model.mcrl2", formula).Results[0].Trace!.Explanation!.Summary);

    [Theory]
    [InlineData("mu X . !X", "negation")]
    [InlineData("<upp(0)> true", "up")]
    [InlineData("<up(0)> Y", "Y")]
    public void A_wrong_formula_is_refused(string formula, string expected)
    {
        var refusal = Assert.Throws<ModelException>(() => Actions.Check(Counter, "model.mcrl2", formula));

        var error = Assert.Single(refusal.Diagnostics);
        Assert.Contains(expected, $"{error.Message}; {error.Hint}", StringComparison.Ordinal);
        Assert.EndsWith("f0.mcf", error.Location!.File, StringComparison.Ordinal);
    }

    [Fact]
    public void An_action_that_never_occurs_is_a_warning()
    {
        var report = Actions.Check("des (0, 1, 1)\n(0, \"open\", 0)", "model.aut", "[true* . opne] false");

        Assert.Equal("IL1018", Assert.Single(report.Warnings()).Code);
    }

    [Fact]
    public void Without_a_formula_a_deadlock_is_sought_and_its_trace_replays()
    {
        var model = Model.Parse("Main = a.b.Main + a.c.d.0;", "model.ccs");
        var trace = Assert.Single(model.Check().Results).Trace!;
        Assert.Equal("a c d", trace.ActionsOf());
        Assert.Equal("h", model.Replay(trace).VerdictLetters());
        Assert.Equal("f", Model.Parse("Main = a.c.Main;", "other.ccs").Replay(trace).VerdictLetters());
    }

    [Fact]
    public void Promela_shows_its_channel_operations()
    {
        const string Relay = """
            chan in = [0] of { bit }; chan out = [2] of { bit };
            active proctype Source() { do :: in!1 od }
            active proctype Relay() { bit b; do :: atomic { in?b; out!b; out!0 }; atomic { out?_; out?_ } od }
            """;
        Assert.Equal("'out(0) 'out(1) in(1) out(0) out(1)", Actions.Labels(Relay, "model.pml"));
        var report = Actions.Check(
            Relay,
            "model.pml",
            "[true* . 'out(1)] <'out(0)> true",
            "[true* . 'out(0)] false",
            "mu X . [true] X",
            "<true> [true] mu X . [true] X"
        );
        Assert.Equal("hfff", report.VerdictLetters());
        Assert.NotNull(report.Results[2].Trace!.Loop);

        var relay = Model.Parse(Relay, "relay.pml");
        var options = Smv.Limits with { DropData = true, Hide = ["in"] };
        string CompareWith(string ccs) =>
            relay.Compare(Model.Parse(ccs, "spec.ccs"), Relation.Weak, options).VerdictLetters();

        Assert.Equal("h", CompareWith("Main = 'out.'out.out.out.Main;"));
        Assert.Equal("f", CompareWith("Main = 'out.out.Main;"));
    }
}
