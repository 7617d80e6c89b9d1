namespace Interlock.Tests.Generation;

/// <summary>The quick check of a model that runs before its controller is generated.</summary>
public sealed class QuickCheckTests
{
    private const string Counter = "byte n; active proctype Count() { do :: n < 3 -> n++ :: else -> break od; ";

    [Theory]
    [InlineData("assert(n == 2) }", "assertions")]
    [InlineData("n == 4 }", "deadlock")]
    [InlineData("} ltl small { [] (n < 3) }", "small")]
    public void A_model_that_fails_is_generated_with_a_warning(string rest, string property)
    {
        var report = Generate(Counter + rest);

        var warning = Assert.Single(report.Diagnostics);
        Assert.Equal((Severity.Warning, "IL2018"), (warning.Severity, warning.Code));
        Assert.Contains($"'{property}'", warning.Message, StringComparison.Ordinal);
        Assert.NotNull(report.Project);
    }

    [Fact]
    public void A_property_that_needs_only_fair_turns_gets_no_warning()
    {
        const string Text = """
            bit tick; bool done;
            active proctype Clock() { do :: tick = 1 - tick od }
            active proctype Work() { done = true }
            ltl ends { <> done }
            """;
        Assert.Empty(Generate(Text).Diagnostics);
    }

    [Fact]
    public void A_model_that_is_too_large_gets_a_note()
    {
        var report = Generate(
            "byte a, b, c; active proctype P() { do :: a++ :: b++ :: c++ :: assert(a + b + c < 999) od }"
        );

        var note = Assert.Single(report.Diagnostics);
        Assert.Equal(Severity.Note, note.Severity);
        Assert.Contains("assertions", note.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_wrong_property_is_a_warning_with_its_place()
    {
        var report = Generate(Counter + "}\nltl typo { [] (m < 3) }");

        var warning = Assert.Single(report.Diagnostics);
        Assert.Equal((Severity.Warning, 2), (warning.Severity, warning.Location!.Line));
        Assert.NotNull(report.Project);
    }

    private static Report Generate(string text) =>
        Model.Parse(text, "model.pml", new LoadOptions { Formulas = [] }).Generate([]);
}
