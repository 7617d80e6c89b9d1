namespace Interlock.Tests.Languages.Algebra;

/// <summary>Formulas that are decided from a finite part of an infinite model, or of an infinite unfolding.</summary>
public sealed class OnTheFlyTests
{
    private const string Tank = """
        act fill: Nat; spill, stir, drain;
        proc Tank(n: Nat) = fill(n) . Tank(n + 1) + (n == 3) -> spill . Tank(n) + (n == 5) -> drain . Empty;
             Empty = stir . Empty;
        init Tank(0);
        """;

    [Theory]
    [InlineData("[true* . spill] false", "f")]
    [InlineData("<true* . spill> true", "h")]
    [InlineData("mu X . [true] X", "f")]
    [InlineData("nu X . mu Y . <spill> X || <!spill> Y", "h")]
    [InlineData("[true*] <true* . fill(*)> true", "f")]
    [InlineData("<true* . drain> [true*] <stir> true", "h")]
    [InlineData("forall n: Nat . [true* . fill(n) . spill] <fill(n)> true", "f")]
    [InlineData("exists n: Nat . <true* . fill(n) . drain> true", "h")]
    [InlineData("[true* . fill(6000)] false", "f")]
    public void A_part_of_an_endless_model_decides(string formula, string verdict) =>
        Assert.Equal(verdict, Actions.Check(Tank, "model.mcrl2", formula).VerdictLetters());

    [Fact]
    public void The_formula_guides_the_search()
    {
        const string Tree =
            "act l, r, stop; proc T(n: Pos) = l . T(2 * n) + r . T(2 * n + 1) + (n == exp(2, 40)) -> stop; init T(1);";
        var result = Actions.Check(Tree, "model.mcrl2", "[l* . stop] false").Results[0];
        Assert.Equal(42, result.Trace!.Steps.Count);
    }

    [Fact]
    public void A_formula_that_unfolds_without_end_is_decided_on_a_finite_model()
    {
        string[] formulas =
        [
            "mu X(n: Nat = 0) . <a> X(n + 1) || val(n == 50)",
            "mu X(n: Nat = 0) . [a] X(n + 1) && val(n < 50)",
        ];
        Assert.Equal("hf", Actions.Check("act a; proc P = a . P; init P;", "model.mcrl2", formulas).VerdictLetters());
    }

    [Fact]
    public void Each_verdict_is_told_once_and_an_unknown_says_how_far_the_search_got()
    {
        using Scratch scratch = new();
        string[] files =
        [
            scratch.Write("spills.mcf", "<true* . spill> true"),
            scratch.Write("live.mcf", "[true*] <true> true"),
        ];
        using CancellationTokenSource stop = new();
        List<string> told = [];
        Listener listener = new(result =>
        {
            told.Add(result.Name);
            stop.Cancel();
        });
        var model = Model.Parse(Tank, "model.mcrl2", new LoadOptions { FormulaFiles = files });
        var results = model.Check(Smv.Limits with { Verdicts = listener }, stop.Token).Results;
        Assert.Equal(["spills"], told);
        Assert.Equal([Verdict.Holds, Verdict.Unknown], results.Select(result => result.Verdict));
        Assert.True(results[1].Searched is { Depth: > 3, States.Sign: > 0 });
    }

    [Fact]
    public void An_action_that_was_not_seen_is_a_warning_that_says_so()
    {
        var warning = Assert.Single(Actions.Check(Tank, "model.mcrl2", "[\"spil\"] false").Warnings());
        Assert.Contains("states that were looked at", warning.Message, StringComparison.Ordinal);
    }

    private sealed class Listener(Action<PropertyResult> listen) : IProgress<PropertyResult>
    {
        public void Report(PropertyResult value) => listen(value);
    }
}
