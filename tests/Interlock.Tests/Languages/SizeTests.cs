namespace Interlock.Tests.Languages;

/// <summary>
/// Very long and very deeply nested models, as generators write them, get a verdict or a clear error.
/// </summary>
public sealed class SizeTests
{
    [Theory]
    [InlineData("m.smv", "MODULE main INVARSPEC ")]
    [InlineData("m.pml", "init { assert")]
    [InlineData("m.mcrl2", "init ")]
    [InlineData("m.mcrl", "init ")]
    [InlineData("m.ccs", "agent Main = ")]
    [InlineData("m.vhd", "entity e is end; architecture r of e is begin assert ")]
    public void Brackets_past_the_limit_are_refused_at_the_first_one_too_many(string file, string start)
    {
        int stillAllowed = 100_000 - start.Count('{');
        Smv.AssertError($"{start}{Times(stillAllowed, "(")}§((", "nested more than 100,000 deep", file);
    }

    [Theory]
    [InlineData("m.smv", "MODULE main VAR z : array 0..2000000000 of word[4096];")]
    [InlineData("m.smv", "MODULE main VAR z : word[4097];")]
    [InlineData("m.pml", "byte a[2000000000]; init { skip }")]
    [InlineData(
        "m.vhd",
        "entity e is port (a : in bit_vector(0 to 2000000000)); end; architecture r of e is begin end;"
    )]
    [InlineData("m.aag", "aag 2000000000 0 0 0 0")]
    public void A_declared_size_past_its_limit_is_refused_with_its_place(string file, string text) =>
        Assert.NotNull(Smv.Errors(text, file)[0].Location);

    [Fact]
    public void A_sequence_past_the_limit_is_refused_even_if_its_alternatives_share_a_transition()
    {
        // Each alternative has 300,001 transitions, and both have the one for {a}.
        const string Text = """
            MODULE main VAR a : boolean; b : boolean; c : boolean;
            PSLSPEC never {{{a} | {b[*1000]}[*300]} | {{a} | {c[*1000]}[*300]}};
            """;
        var refusal = Assert.Throws<ModelException>(() => Model.Parse(Text, "m.smv"));
        Assert.Contains("more than 500,000 steps", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_step_may_have_more_assignments_than_a_method_has_locals()
    {
        string increments = Times(70_000, "a++; ");
        var model = Pml.Parse($"int a; active proctype p() {{ d_step {{ {increments} }}; end: a != 70000 }}");
        Assert.Equal(2, (int)model.Explore(Smv.Limits).States!.Value);
    }

    [Theory]
    [InlineData(2_000, "h")]
    [InlineData(70_000, "u")]
    public void An_expression_too_deep_to_compile_is_unknown(int depth, string expected)
    {
        var model = Pml.Parse($"int a; init {{ assert({Times(depth, "- ")}a == 0) }}");
        Assert.Equal(expected, model.Check(Smv.Limits).VerdictLetters()[..1]);
    }

    [Fact]
    public void A_long_table_of_cases_gives_each_its_own_value()
    {
        string cases = string.Concat(Enumerable.Range(0, 999).Select(i => $"when {i} => q <= {(i * 7) % 1000}; "));
        string text = $"""
            entity e is port (a : in integer range 0 to 999); end;
            architecture r of e is
              signal q : integer range 0 to 999;
            begin
              process (a) begin case a is {cases} when others => q <= 0; end case; end process;
              assert q = a * 7 mod 1000;
            end;
            """;

        // The table leaves out just its last case.
        var counterexample = Model.Parse(text, "m.vhd").Check(Smv.Limits).Results[0].Trace!;
        Assert.Equal("999", counterexample.Column("a"));
    }

    [Fact]
    public void Work_that_ignores_its_time_limit_is_abandoned()
    {
        using ManualResetEventSlim released = new();
        bool Block() => released.Wait(TimeSpan.FromMinutes(2));

        Core.Budget spent = new(TimeSpan.Zero);
        Assert.Throws<Core.LimitException>(() => Core.DeepStack.Run(Block, spent, TimeSpan.Zero));
        released.Set();
    }

    private static string Times(int count, string text) => string.Concat(Enumerable.Repeat(text, count));
}
