using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Explaining;
using Interlock.Languages;
using Interlock.Languages.Vhdl;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Languages.Vhdl;

/// <summary>What is said of a design's failures, beside their traces.</summary>
public sealed class WhyTests
{
    /// <summary>It asks at steps 1 and 4, and answers only at step 2. From step 6 on it rests.</summary>
    private const string Server = """
        entity server is port (clk : in bit); end;
        architecture tired of server is
          signal n : natural range 0 to 6 := 0;
          signal req, ack : boolean;
        begin
          n <= n + 1 when rising_edge(clk) and n < 6;
          req <= n = 1 or n = 4;
          ack <= n = 2;
          -- psl property serves (boolean x, y) is always x -> eventually! y;
          -- psl assert PROPERTY;
        end;
        """;

    private const string Table = """
        entity table is port (clk : in bit; go, noise : in boolean); end;
        architecture short of table is
          constant ones : bit_vector(0 to 2) := "111";
          signal at, far : natural range 0 to 3 := 0;
          signal small : natural range 0 to 1 := 0;
          signal seen : bit := '1';
          signal written : bit_vector(0 to 2) := "000";
        begin
          process (clk) begin
            if rising_edge(clk) then
              if go then at <= (at + 1) mod 4; end if;
              if noise then far <= (far + 1) mod 4; small <= small + 1; end if;
              seen <= ones(at);
              written(far) <= '1';
            end if;
          end process;
          good : assert seen = '1';
          low : assert at < 3;
          other : assert far < 4;
          kept : assert always far = 3 -> next (written /= prev(written));
        end;
        """;

    [Theory]
    [InlineData("always req -> eventually! ack", "At step 4, 'req' is true. From step 4 on, 'ack' is never true.")]
    [InlineData("always req -> (n > 0 until! ack)", "At step 4, 'req' is true. From step 4 on, 'ack' is never true.")]
    [InlineData(
        "always req -> next (ack before! n = 0)",
        "At step 4, 'req' is true. From step 5 on, 'ack' is never true."
    )]
    [InlineData(
        "always req -> next_event!(ack)(n = 2)",
        "At step 4, 'req' is true. From step 4 on, 'ack' is never true."
    )]
    [InlineData(
        "always not req or eventually! ack",
        "At step 4, 'not req' is false. From step 4 on, 'ack' is never true."
    )]
    [InlineData(
        "(always req -> eventually! ack) abort n = 7",
        "At step 4, 'req' is true. From step 4 on, 'ack' is never true."
    )]
    [InlineData(
        "always req -> eventually! {ack; not ack}",
        "At step 4, 'req' is true. From step 4 on, '{ack; not ack}' never matches."
    )]
    [InlineData(
        "always {n = 3; req} |=> {[*]; ack}!",
        "From step 3 to step 4, '{n = 3; req}' matches. '{[*]; ack}!' starts at step 5, and never comes to its end."
    )]
    [InlineData(
        "always req -> (n < 5 until! ack)",
        "At step 4, 'req' is true. From step 4 to step 5, 'ack' is never true. At step 5, 'n < 5' is false."
    )]
    [InlineData(
        "forall i in {1, 4} : always n = i -> eventually! ack",
        "Take i = 4. At step 4, 'n = i' is true. From step 4 on, 'ack' is never true."
    )]
    [InlineData(
        "serves(req, ack)",
        "In 'serves(req, ack)': At step 4, 'x' is true. From step 4 on, 'y' is never true."
    )]
    public void A_liveness_failure_names_the_request_that_is_never_served(string property, string summary)
    {
        var trace = Check(Server.Replace("PROPERTY", property, StringComparison.Ordinal)).Results[0].Trace!;
        Assert.Equal(summary, trace.Explanation!.Summary);
        Assert.Contains(trace.Explanation.Causes, cause => cause is { Name: "req" or "n", Step: 4 });
    }

    [Fact]
    public void A_PSLSPEC_is_told_in_the_same_way()
    {
        const string Model =
            "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := min(n + 1, 3); "
            + "PSLSPEC always (n = 2 -> eventually! n = 0);";
        string summary = Smv.Check(Model).Results[0].Trace!.Explanation!.Summary;
        Assert.Equal("At step 2, 'n = 2' is true. From step 2 on, 'n = 0' is never true.", summary);
    }

    [Theory]
    [InlineData("good", "At step 3, the index 'at' leaves its array's range, 0 to 2.")]
    [InlineData("low", "The property is broken at step 3.")]
    public void The_reason_leads_with_an_index_only_if_that_is_the_cause(string property, string start)
    {
        var trace = Check(Table).Results.Single(result => result.Name == property).Trace!;
        Assert.StartsWith(start, trace.Explanation!.Summary, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "at far small")]
    [InlineData("--property good", "at")]
    [InlineData("--property low", "")]
    [InlineData("--property kept", "far")]
    [InlineData("--invariant small<2", "small")]
    public void Range_warnings_keep_to_the_cone_of_the_chosen_properties(string options, string culprits)
    {
        using Scratch scratch = new();
        string[] chosen = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var diagnostics = Call.Run(["check", scratch.Write("table.vhd", Table), "--json", .. chosen]).Json[
            "diagnostics"
        ]!.AsArray();
        var messages = diagnostics
            .Where(item => (string)item!["code"]! == "IL2008")
            .Select(item => (string)item!["message"]!);
        Assert.Equal(
            culprits,
            string.Join(' ', messages.Select(message => message.Split('\'')[1].Split(' ')[0]).Order())
        );
    }

    [Fact]
    public void A_range_warning_shows_only_the_signals_that_lead_to_it()
    {
        var trace = Check(Table)
            .Warnings()
            .Single(warning => warning.Message.Contains("'at'", StringComparison.Ordinal))
            .Trace!;
        Assert.Equal(["go", "at"], trace.Steps[0].Values.Keys);
        Assert.Equal("0 1 2 3", trace.Column("at"));
    }

    [Theory]
    [InlineData("never first and second", "first second")]
    [InlineData("next never second", "first")]
    [InlineData("next[2] (never second)", "")]
    [InlineData("always d", "")]
    [InlineData("eventually! not stuck", "stuck")]
    public void A_failure_names_the_values_at_power_up_that_it_rests_on(string property, string registers)
    {
        string design = $"""
            entity pipe is port (clk : in bit; rst, d : in boolean); end;
            architecture plain of pipe is signal first, second, stuck : boolean; begin
              process (clk) begin
                if rising_edge(clk) then first <= d; second <= first; stuck <= stuck and not rst; end if;
              end process;
              -- psl assert {property};
            end;
            """;
        var causes = Check(design).Results[0].Trace!.Explanation!.Causes;
        Assert.Equal(
            registers,
            string.Join(' ', causes.Where(cause => cause.Role == PowerUpHint.Role).Select(cause => cause.Name).Order())
        );
    }

    [Theory]
    [InlineData("never fwd and rev", null, "'fwd', 'rev'; if the design always starts from reset, say so with --reset")]
    [InlineData("never fwd and rev", "rst=1", null)]
    [InlineData("never lamp", "rst=1", "'lamp'; --reset leaves a register as it is")]
    [InlineData("never dir", null, null)]
    public void A_failure_from_power_up_gets_a_hint(string property, string? reset, string? expected)
    {
        string design = $"""
            entity drive is port (clk, rst, dir : in bit); end;
            architecture plain of drive is signal fwd, rev, lamp : bit; begin
              fwd <= '0' when rst else dir when rising_edge(clk);
              rev <= '0' when rst else not dir when rising_edge(clk);
              lamp <= '0' when rising_edge(clk) and dir = '1';
              -- psl assert {property};
            end;
            """;
        ReadRequest request = new([new SourceText("design.vhd", design)]) { Reset = reset };
        var model = VhdlReader.Read(request, new DiagnosticBag(), new Budget(TimeSpan.FromMinutes(1)))!;
        var result = Models.Parse(design, "design.vhd", new LoadOptions { Reset = reset }).Check(Smv.Limits).Results[0];
        var hints = PowerUpHint.For(model, model.Properties[0], result).ToList();
        Assert.Equal(expected is null ? 0 : 1, hints.Count);
        Assert.All(hints, hint => Assert.Contains(expected!, $"{hint.Message}; {hint.Hint}", StringComparison.Ordinal));
    }

    private static Report Check(string design) => Models.Parse(design, "design.vhd").Check(Smv.Limits);
}
