namespace Interlock.Tests.Languages.Algebra;

/// <summary>How the actions of a formula match labels, and how the labels of two models are compared.</summary>
public sealed class LabelTests
{
    [Theory]
    [InlineData("alarm(block)", "alarm(*)", true)]
    [InlineData("alarm(block)", "alarm(block)", true)]
    [InlineData("alarm(block)", "alarm(hide)", false)]
    [InlineData("alarm(block)", "alarm(*, *)", false)]
    [InlineData("alarm(block)", "alarm", false)]
    [InlineData("r1(in(d1))", "r1(in(*))", true)]
    [InlineData("r1(in(d1))", "exists d: D . r1(in(d))", true)]
    [InlineData("c(1)", "exists b: Bool . c(b)", false)]
    [InlineData("c(1 + 1)", "c(2)", false)]
    [InlineData("c(succ(0))", "c(succ(0))", true)]
    [InlineData("c(succ(0))", "c(1)", false)]
    [InlineData("c(-1 / 2, [a], {2, 1}, {x: 2})", "c(-1 / 2, [a], {1, 2}, {x: 2})", true)]
    [InlineData("c(<x>, y z)", "c(*, \"y z\")", true)]
    [InlineData("val(ok)", "\"val\"(*)", true)]
    [InlineData("b|a(end)", "a(*) | b", true)]
    [InlineData("b|a", "a", false)]
    [InlineData("lift 2 14", "\"lift 2 14\"", true)]
    [InlineData("lift 2 14", "\"lift 21 4\"", false)]
    public void An_action_matches_by_structure_or_gets_a_warning(string label, string action, bool matches)
    {
        var report = Actions.Check(Aut(label), "model.aut", $"[true* . ({action})] false");
        Assert.Equal(matches ? "f" : "h", report.VerdictLetters());
        Assert.Equal(matches ? [] : ["IL1018"], report.Warnings().Select(warning => warning.Code));
    }

    [Theory]
    [InlineData(
        "model.pml",
        "mtype = { end, sum }; chan in = [1] of { mtype }; init { in!end; in?_ }",
        "'in(end) . in(*)"
    )]
    [InlineData("model.ccs", "Main = block.'init.0;", "block . 'init")]
    [InlineData("model.mcrl", "sort D func end: -> D in: D -> D act dist: D init dist(in(end))", "dist(in(end))")]
    public void Another_language_may_use_the_keywords_as_names(string file, string text, string sequence)
    {
        var report = Actions.Check(text, file, $"[true* . {sequence}] false");
        Assert.Equal("f", report.VerdictLetters());
        Assert.Empty(report.Warnings());
    }

    [Theory]
    [InlineData("a(2)")]
    [InlineData("b")]
    [InlineData("\"a(1, 1)\"")]
    public void A_declared_action_that_never_happens_is_a_warning(string action)
    {
        var report = Actions.Check("act a: Nat; b; init a(1) . delta;", "model.mcrl2", $"[true* . {action}] false");
        Assert.Equal($"the model never does '{action}'", Assert.Single(report.Warnings()).Message);
    }

    [Theory]
    [InlineData("[val(ok)] false", "no condition")]
    [InlineData("[c(* + 1)] false", "expected")]
    [InlineData("[c(1 + *)] false", "'*'")]
    [InlineData("forall x: D . [c(x)] val(x < 3)", "ok < 3")]
    [InlineData("forall n: Nat . nu X(a: Nat = n + 1, b: Nat = n + 2) . val(a == b)", "cannot be enumerated")]
    public void What_has_no_truth_value_is_an_error(string formula, string expected)
    {
        var error = Assert.Throws<ModelException>(() => Actions.Check(Aut("c(ok)"), "model.aut", formula));
        Assert.Contains(expected, error.Diagnostics[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("lift 2 14", "lift 21 4", "f")]
    [InlineData("a(1,2)", "a(1, 2)", "f")]
    [InlineData("a", " a", "f")]
    [InlineData("tau", "t au", "f")]
    [InlineData("a(1)|b", "b|a(1)", "h")]
    public void Between_two_files_every_space_counts(string first, string second, string verdict) =>
        Assert.Equal(verdict, Compare(Aut(first), "first.aut", second, Smv.Limits));

    [Theory]
    [InlineData("a(1, {1, 2})", "h")]
    [InlineData("a(1,{2,1})", "h")]
    [InlineData("a(1, {1 2})", "f")]
    public void A_model_is_compared_with_a_file_by_structure(string label, string verdict) =>
        Assert.Equal(
            verdict,
            Compare("act a: Nat # Set(Nat); init a(1, {1, 2}) . delta;", "model.mcrl2", label, Smv.Limits)
        );

    [Fact]
    public void Hiding_takes_a_name_or_a_whole_label_and_makes_nothing_else_internal()
    {
        Assert.Equal("h", Compare(Aut("lift 2 14"), "first.aut", "tau", Smv.Limits with { Hide = ["lift"] }));
        Assert.Equal("h", Compare(Aut("lift 2 14"), "first.aut", "tau", Smv.Limits with { Hide = ["lift 2 14"] }));
        Assert.Equal("f", Compare(Aut("tau(1)"), "first.aut", "tau", Smv.Limits with { DropData = true }));
    }

    [Fact]
    public void Only_the_truth_values_of_muCRL_are_renamed() =>
        Assert.Equal(
            "a(true, T)",
            Actions.Labels("sort Bool, D func T, F: -> Bool T: -> D act a: Bool # D init a(T, T)", "model.mcrl")
        );

    private static string Aut(string label) => $"des (0, 1, 2)\n(0, \"{label}\", 1)\n";

    private static string Compare(string text, string file, string label, CheckOptions options) =>
        Model
            .Parse(text, file)
            .Compare(Model.Parse(Aut(label), "second.aut"), Relation.Strong, options)
            .VerdictLetters();
}
