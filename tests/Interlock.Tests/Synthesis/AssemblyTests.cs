namespace Interlock.Tests.Synthesis;

/// <summary>Assume-guarantee reasoning about a design of two components.</summary>
public sealed class AssemblyTests
{
    [Fact]
    public void A_guarantee_is_reported_with_the_assumptions_that_it_needs()
    {
        Pipeline pipeline = new(
            FirstContract: "low : assume never i; often : assume always eventually! not i; quiet : assert never o",
            SecondContract: "calm : assume never i; quiet : assert never o"
        );
        var report = Assemble(pipeline);
        Assert.Matches("^h+$", report.VerdictLetters());
        Assert.Equal(("first.low", "first.quiet"), (Needs(report, "first.quiet"), Needs(report, "second.calm")));
    }

    [Fact]
    public void A_guarantee_is_proved_on_its_component_alone()
    {
        Pipeline pipeline = new(FirstContract: "quiet : assert never o", SecondContract: "");
        var report = Assemble(pipeline with { FirstInput = "'0'" });
        Assert.Equal((Verdict.Fails, null), (Result(report, "first.quiet").Verdict, report.Contract));
    }

    [Fact]
    public void Incompatible_assumptions_are_named()
    {
        Pipeline pipeline = new(
            FirstContract: "low : assume never i; other : assume always eventually! not i",
            SecondContract: "busy : assume always eventually! i"
        );
        var report = Assemble(pipeline with { SecondInput = "x" });
        Assert.Equal(
            (Verdict.Fails, "first.low second.busy"),
            (Result(report, "compatible").Verdict, Needs(report, "compatible"))
        );
    }

    [Fact]
    public void A_guarantee_that_contradicts_an_assumption_is_named()
    {
        Pipeline pipeline = new(
            FirstContract: "quiet : assert never o",
            SecondContract: "busy : assume always eventually! i"
        );
        var report = Assemble(pipeline with { FirstNext = "'0'" });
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
        var report = Assemble(new Pipeline(contract, contract) { FirstInput = "back" });
        Assert.Contains(report.Diagnostics, note => note.Code == "IL2014");
        Assert.Equal((Verdict.Holds, verdict), (Result(report, "first.g").Verdict, Result(report, "first.a").Verdict));
    }

    [Fact]
    public void The_assembly_meets_the_contract_that_is_written_for_it()
    {
        using Scratch scratch = new();
        Pipeline pipeline = new(
            FirstContract: "low : assume never i; quiet : assert never o",
            SecondContract: "calm : assume never i; quiet : assert never o"
        );
        string contract = Assemble(pipeline).Contract!;
        Assert.Matches(@"assume never x;[\s\S]*assert never y;", contract);

        string design = scratch.Write("pair.vhd", new Pipeline(FirstContract: "", SecondContract: "").Text);
        Assert.Equal("h", Model.Load([design, scratch.Write("pair.psl", contract)]).Check(Smv.Limits).VerdictLetters());
    }

    private static PropertyResult Result(Report report, string name) =>
        report.Results.Single(result => result.Name == name);

    private static string Needs(Report report, string name) => string.Join(' ', Result(report, name).Needs!);

    private static Report Assemble(Pipeline pipeline) => Model.Parse(pipeline.Text, "pair.vhd").Assemble(Smv.Limits);

    /// <summary>
    /// Two registers, each with an input i, an output o and a PSL contract. By default they are in a row from the
    /// port x, through the signal 'middle', to the port y.
    /// </summary>
    private sealed record Pipeline(string FirstContract, string SecondContract)
    {
        /// <summary>What the first register reads. With 'back', that is the second one's output.</summary>
        public string FirstInput { get; init; } = "x";

        /// <summary>What the first register stores.</summary>
        public string FirstNext { get; init; } = "i";

        public string SecondInput { get; init; } = "middle";

        public string Text => Stage("one", FirstNext, FirstContract) + Stage("two", "i", SecondContract) + Top;

        private bool IsLoop => FirstInput == "back";

        private string Top =>
            $"""
                library ieee; use ieee.std_logic_1164.all;
                entity pair is port (clk, x : in std_logic; y : out std_logic); end;
                architecture rtl of pair is signal middle, back : std_logic; begin
                  first : entity work.one port map (clk, {FirstInput}, middle);
                  second : entity work.two port map (clk, {SecondInput}, {(IsLoop ? "back" : "y")});
                  {(IsLoop ? "y <= back;" : "")}
                end;
                """;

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
    }
}
