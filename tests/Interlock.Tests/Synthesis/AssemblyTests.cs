namespace Interlock.Tests.Synthesis;

public sealed class AssemblyTests
{
    [Fact]
    public void A_guarantee_is_reported_with_the_assumptions_that_it_needs()
    {
        var report = Assemble(
            "x",
            "i",
            "low : assume never i; often : assume always eventually! not i; quiet : assert never o",
            "calm : assume never i; quiet : assert never o"
        );
        Assert.Matches("^h+$", report.Letters());
        Assert.Equal(("first.low", "first.quiet"), (Needs(report, "first.quiet"), Needs(report, "second.calm")));
    }

    [Fact]
    public void A_guarantee_is_proved_on_its_component_alone()
    {
        var report = Assemble("'0'", "i", "quiet : assert never o", "");
        Assert.Equal((Verdict.Fails, null), (Result(report, "first.quiet").Verdict, report.Contract));
    }

    [Fact]
    public void Incompatible_assumptions_are_named()
    {
        var report = Assemble(
            "x",
            "i",
            "low : assume never i; other : assume always eventually! not i",
            "busy : assume always eventually! i",
            secondInput: "x"
        );
        Assert.Equal(
            (Verdict.Fails, "first.low second.busy"),
            (Result(report, "compatible").Verdict, Needs(report, "compatible"))
        );
    }

    [Fact]
    public void A_guarantee_that_contradicts_an_assumption_is_named()
    {
        var report = Assemble("x", "'0'", "quiet : assert never o", "busy : assume always eventually! i");
        Assert.Equal(
            (Verdict.Fails, "second.busy first.quiet"),
            (Result(report, "consistent").Verdict, Needs(report, "consistent"))
        );
    }

    [Theory]
    [InlineData("never i", "never o", Verdict.Holds)]
    [InlineData("always eventually! i", "always eventually! o", Verdict.Fails)]
    public void Circular_reasoning_is_checked_on_the_product(string assumed, string guaranteed, Verdict verdict)
    {
        string contract = $"a : assume {assumed}; g : assert {guaranteed}";
        var report = Assemble("back", "i", contract, contract);
        Assert.Contains(report.Diagnostics, note => note.Code == "IL2014");
        Assert.Equal((Verdict.Holds, verdict), (Result(report, "first.g").Verdict, Result(report, "first.a").Verdict));
    }

    [Fact]
    public void The_assembly_meets_the_contract_that_is_written_for_it()
    {
        using Scratch scratch = new();
        const string First = "low : assume never i; quiet : assert never o",
            Second = "calm : assume never i; quiet : assert never o";
        string contract = Assemble("x", "i", First, Second).Contract!;
        Assert.Matches(@"assume never x;[\s\S]*assert never y;", contract);
        Assert.Equal(
            "h",
            Model
                .Load([
                    scratch.Write("pair.vhd", Pair("x", "i", "", "", "middle")),
                    scratch.Write("pair.psl", contract),
                ])
                .Check(Smv.Limits)
                .Letters()
        );
    }

    private static PropertyResult Result(Report report, string name) =>
        report.Results.Single(result => result.Name == name);

    private static string Needs(Report report, string name) => string.Join(' ', Result(report, name).Needs!);

    private static Report Assemble(
        string firstInput,
        string firstNext,
        string first,
        string second,
        string secondInput = "middle"
    ) => Model.Parse(Pair(firstInput, firstNext, first, second, secondInput), "pair.vhd").Assemble(Smv.Limits);

    private static string Stage(string name, string next, string contract) =>
        $"""
            library ieee; use ieee.std_logic_1164.all;
            entity {name} is port (clk, i : in std_logic; o : out std_logic := '0'); end;
            architecture rtl of {name} is begin
              o <= {next} when rising_edge(clk);
              default clock is rising_edge(clk);
              {contract}{(contract.Length > 0 ? ";" : "")}
            end;

            """;

    /// <summary>Two registers, each with a contract. The second one's output is called 'back' if it feeds the first.</summary>
    private static string Pair(string firstInput, string firstNext, string first, string second, string secondInput) =>
        Stage("one", firstNext, first)
        + Stage("two", "i", second)
        + $"""
            library ieee; use ieee.std_logic_1164.all;
            entity pair is port (clk, x : in std_logic; y : out std_logic); end;
            architecture rtl of pair is signal middle, back : std_logic; begin
              first : entity work.one port map (clk, {firstInput}, middle);
              second : entity work.two port map (clk, {secondInput}, {(firstInput == "back" ? "back" : "y")});
              {(firstInput == "back" ? "y <= back;" : "")}
            end;
            """;
}
