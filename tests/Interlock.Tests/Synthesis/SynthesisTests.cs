using Interlock.Tests.Cli;

namespace Interlock.Tests.Synthesis;

/// <summary>Controller synthesis on small written models: winning states, warnings, suggestions and errors.</summary>
public sealed class SynthesisTests
{
    /// <summary>Two clients that each get what they ask for, a step later.</summary>
    private const string Clients = """
        MODULE main IVAR a : boolean; b : boolean; alarm : boolean;
        VAR has_a : boolean; has_b : boolean; rang : boolean;
        ASSIGN init(has_a) := FALSE; init(has_b) := FALSE; init(rang) := FALSE;
               next(has_a) := a; next(has_b) := b; next(rang) := alarm;
        INVARSPEC NAME apart := !(has_a & has_b)

        """;

    [Theory]
    [InlineData("vhd", null, "A C")]
    [InlineData("vhd", "true", "A B C")]
    [InlineData("smv", null, "A C")]
    [InlineData("smv", "1", "A B C")]
    public void The_five_states_have_the_published_winning_sets(string language, string? isHeld, string states)
    {
        string file = Repository.File($"examples/five-states/five_states.{language}");
        string[] definitions = isHeld is null ? [] : ["-D", $"REQUEST_IS_HELD={isHeld}"];
        var call = Call.Run(["synth", file, "--controllable", "go", "--json", .. definitions]);

        // A state is written as "name = value".
        var winning = call.Json["winningStates"]!
            .AsArray()
            .Select(state => ((string)state!).Split(' ')[^1].ToUpperInvariant())
            .Order(StringComparer.Ordinal);
        Assert.Equal((0, states), (call.ExitCode, string.Join(' ', winning)));
    }

    /// <summary>Each type has codes that are none of its values.</summary>
    [Theory]
    [InlineData("VAR", "{off, purge, burn}", "off purge burn")]
    [InlineData("VAR", "{off, purge, spark, burn, cool}", "off purge spark burn cool")]
    [InlineData("FROZENVAR", "{off, purge, burn}", "off purge burn")]
    [InlineData("VAR", "-1..4", "-1 0 1 2 3 4")]
    public void The_winning_states_have_each_value_of_a_free_variable_and_no_other(
        string section,
        string type,
        string values
    )
    {
        string safe = values.Split(' ')[1];
        var report = Model
            .Parse(
                $"""
                MODULE main IVAR open : boolean; {section} mode : {type}; VAR leak : boolean;
                ASSIGN init(leak) := FALSE; next(leak) := open & mode != {safe};
                INVARSPEC !leak
                """,
                "burner.smv"
            )
            .Synthesize(new() { Controllable = ["open"] }, Smv.Limits);
        Assert.Equal("hh", report.VerdictLetters());
        Assert.Equal(
            values.Split(' ').Select(value => $"mode = {value}, leak = FALSE").Order(),
            report.WinningStates.Order()
        );
    }

    [Fact]
    public void The_winning_states_have_each_value_of_a_register_with_no_initial_value_and_no_other()
    {
        var report = Model
            .Parse(
                """
                entity burner is port (clk, fuel : in bit); end;
                architecture rtl of burner is
                  type modes is (off, purge, burn);
                  signal mode : modes;
                begin
                  process (clk) begin
                    if clk'event and clk = '1' and mode = off then mode <= purge; end if;
                  end process;
                  tight : assert fuel = '0' or mode = burn;
                end;
                """,
                "burner.vhd"
            )
            .Synthesize(new() { Controllable = ["fuel"] }, Smv.Limits);
        Assert.Equal(["mode = burn", "mode = off", "mode = purge"], report.WinningStates.Order());
    }

    [Theory]
    [InlineData("a", "b", true)]
    [InlineData("b", "a", true)]
    public void The_first_input_has_priority(string first, string second, bool passes)
    {
        var controller = Synthesize("", new() { Controllable = [first, second] }).Controller!;
        var outputsWhenBothAsk = new RunningController(controller).Step(pin => pin.IsRequest);
        Assert.Equal([passes, !passes], outputsWhenBothAsk);
    }

    [Fact]
    public void An_invented_event_is_reported_and_can_be_ruled_out()
    {
        const string Answering = "INVARSPEC NAME answer := rang -> has_a";
        var free = Synthesize(Answering, new() { Controllable = ["a", "b"] });
        Assert.NotNull(free.Controller);
        var invention = Assert.Single(free.Warnings(), warning => warning.Code == "IL2012");
        Assert.Contains("'a'", invention.Message, StringComparison.Ordinal);

        var blocking = Synthesize(Answering, new() { Controllable = ["a", "b"], OnlyBlock = true });
        Assert.Equal(("f", "answer a.not_invented"), (blocking.VerdictLetters(), string.Join(' ', blocking.Conflict)));
        Assert.Equal("TRUE", blocking.Results[0].Trace!.Steps[0].Values["alarm"]);
    }

    [Fact]
    public void Starvation_is_reported_and_can_be_ruled_out()
    {
        SynthesisOptions blocking = new() { Controllable = ["a", "b"], OnlyBlock = true };
        var starvation = Assert.Single(Synthesize("", blocking).Warnings(), warning => warning.Code == "IL2013");
        Assert.NotNull(starvation.Trace!.Loop);

        var fair = Synthesize("", blocking with { FinishTransactions = true });
        Assert.Empty(fair.Warnings());
        Assert.Contains(fair.Results, result => result is { Name: "b.not_starved", Verdict: Verdict.Holds });
        Assert.True(fair.Controller!.Registers > 0);
    }

    [Fact]
    public void Liveness_that_cannot_be_enforced_gives_a_lasso()
    {
        var report = Synthesize(
            "INVARSPEC NAME quiet := rang -> !has_a\nLTLSPEC NAME served := G F has_a",
            new() { Controllable = ["a", "b"] }
        );
        Assert.Equal(["quiet", "served"], report.Conflict.Order(StringComparer.Ordinal));
        Assert.NotNull(report.Results[0].Trace!.Loop);

        const string WithFairAlarm = "INVARSPEC rang -> !has_a\nLTLSPEC G F has_a\nJUSTICE !rang";
        Assert.NotNull(Synthesize(WithFairAlarm, new() { Controllable = ["a", "b"] }).Controller);
    }

    [Theory]
    [InlineData("JUSTICE rang & !rang\nLTLSPEC G F (has_a & has_b)", "IL2003")]
    [InlineData("JUSTICE has_a\nLTLSPEC G F (rang & !rang)", "IL2011")]
    public void A_vacuous_win_gets_a_warning(string properties, string code)
    {
        var report = Synthesize(properties, new() { Controllable = ["a", "b"], DecideOnly = true });
        Assert.Equal(("h", code), (report.VerdictLetters(), Assert.Single(report.Warnings()).Code));
    }

    [Fact]
    public void An_input_with_a_role_is_not_suggested()
    {
        const string Design = """
            entity both is
              port (a, b : in bit);
              attribute role : string;
              attribute role of a : signal is "sensor";
            end;
            architecture rtl of both is begin apart : assert a = '0' or b = '0'; end;
            """;
        var report = Model.Parse(Design, "both.vhd").Synthesize(new() { Suggest = true }, Smv.Limits);
        Assert.Equal(["b"], Assert.Single(report.Suggestions));
    }

    [Theory]
    [InlineData("", "", "a | b")]
    [InlineData("", "a", "b")]
    [InlineData("INVARSPEC !rang", "", "a,alarm | b,alarm")]
    [InlineData("INVARSPEC !rang", "alarm", "")]
    public void The_smallest_sets_are_suggested(string properties, string excluded, string sets)
    {
        var report = Synthesize(
            properties,
            new() { Suggest = true, NeverSuggest = excluded.Length == 0 ? [] : [excluded] }
        );
        string suggested = string.Join(" | ", report.Suggestions.Select(set => string.Join(',', set)));
        Assert.Equal((sets, sets.Length == 0 ? "f" : "h"), (suggested, report.VerdictLetters()));
    }

    [Theory]
    [InlineData("", "the design has no input 'c'", "--controllable", "c")]
    [InlineData("", "the model sets it", "--controllable", "has_a")]
    [InlineData("", "no input is controllable")]
    [InlineData("LTLSPEC F G has_a", "without guessing", "--controllable", "a", "--decide")]
    [InlineData("", "cannot go with -o", "--controllable", "a", "--decide", "-o", "x.c")]
    [InlineData("", "-o needs a file that ends in", "--controllable", "a", "-o", "x.py")]
    public void A_wrong_call_is_refused(string properties, string message, params string[] options)
    {
        using Scratch scratch = new();
        var call = Call.Run(["synth", scratch.Write("clients.smv", Clients + properties), .. options]);
        Assert.Equal(2, call.ExitCode);
        Assert.Contains(message, call.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_controller_that_is_not_proved_is_not_written()
    {
        using Scratch scratch = new();
        string file = Path.Combine(scratch.Folder, "controller.c");
        string unrealizable = scratch.Write("clients.smv", Clients + "INVARSPEC !rang");
        Assert.Equal(1, Call.Run("synth", unrealizable, "--controllable", "a", "-o", file).ExitCode);

        string realizable = scratch.Write("clients.smv", Clients);
        Assert.Equal(3, Call.Run("synth", realizable, "--controllable", "a", "-o", file, "--memory", "1K").ExitCode);
        Assert.False(File.Exists(file));
    }

    private static Report Synthesize(string properties, SynthesisOptions options) =>
        Model.Parse(Clients + properties, "clients.smv").Synthesize(options, Smv.Limits);
}
