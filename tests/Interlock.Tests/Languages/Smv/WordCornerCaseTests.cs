namespace Interlock.Tests.Languages;

/// <summary>Words that are divided by zero or shifted too far get SMT-LIB's values, and a warning.</summary>
public sealed class WordCornerCaseTests
{
    private const string Head = """
        MODULE main VAR zero : word[4]; nine : word[4];
        ASSIGN init(zero) := 0ud4_0; next(zero) := zero; init(nine) := 0ud4_9; next(nine) := nine;

        """;

    [Theory]
    [InlineData("nine / zero = 0ud4_15", "gives the largest word")]
    [InlineData("nine mod zero = nine", "gives the dividend")]
    [InlineData("signed(nine) / signed(zero) = 0sd4_1", "1 for a negative dividend")]
    [InlineData("signed(nine) mod signed(zero) = signed(nine)", "gives the dividend")]
    [InlineData("nine << nine = zero", "shifted out")]
    [InlineData("signed(nine) >> nine = -0sd4_1", "shifted out")]
    [InlineData("next(nine >> nine) = zero", "shifted out")]
    public void A_corner_case_that_a_run_meets_has_a_value_and_a_warning(string claim, string warning)
    {
        var report = Smv.Check($"{Head}INVARSPEC {claim}");
        Assert.Equal("h", report.VerdictLetters());
        Assert.Contains(warning, Assert.Single(report.Warnings()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("zero / nine = zero")]
    [InlineData("nine << zero = nine")]
    [InlineData("(nine < 0ud4_4 ? nine << nine : zero) = zero")]
    public void A_corner_case_that_no_run_meets_has_no_warning(string claim)
    {
        var report = Smv.Check($"{Head}INVARSPEC {claim}");
        Assert.Equal("h", report.VerdictLetters());
        Assert.Empty(report.Warnings());
    }

    [Theory]
    [InlineData("§nine / 0ud4_0 = zero", "divides by zero")]
    [InlineData("nine << §0ud4_5 = zero", "not by 0 to 4 bits")]
    [InlineData("nine << §toint(zero) = nine", "not by 0 to 4 bits")]
    public void A_constant_or_an_integer_out_of_range_is_an_error(string marked, string message) =>
        Smv.AssertError($"{Head}INVARSPEC {marked}", message);
}
