namespace Interlock.Tests.Cli;

/// <summary>What the terminal shows of a synthesis, and of a check with very many failures.</summary>
public sealed class SynthesisSummaryTests : IDisposable
{
    /// <summary>The controller must close the gate unasked, so 'close.not_invented' fails.</summary>
    internal const string Gate = """
        MODULE main
        IVAR train : boolean; close : boolean;
        VAR crash : boolean;
        ASSIGN init(crash) := FALSE; next(crash) := train & !close;
        INVARSPEC NAME safe := !crash
        """;

    private readonly Scratch _scratch = new();

    [Fact]
    public void Requirements_that_hold_share_a_row_and_the_last_line_repeats_the_verdict()
    {
        var call = Call.Run("synth", _scratch.Write("valves.cif", Valves(100)));
        string[] lines = call.Output.TrimEnd().Split('\n');
        Assert.StartsWith("holds    realizable", lines[1], StringComparison.Ordinal);
        Assert.StartsWith("holds    102 others", lines[2], StringComparison.Ordinal);
        Assert.Equal("Rules:", lines[4]);
        Assert.StartsWith("realizable with 100 rules, 103 hold, ", lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_requirement_that_fails_keeps_its_own_row()
    {
        string model = _scratch.Write("valves.cif", Valves(30));
        var enforced = Enumerable.Range(1, 29).SelectMany(number => new[] { "--property", $"dry{number}" });
        var call = Call.Run(["synth", model, .. enforced]);
        Assert.Contains("\nfails    dry30 ", call.Output, StringComparison.Ordinal);
        Assert.Contains("\nholds    31 others", call.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Large_counts_of_states_come_with_their_ratio()
    {
        const string Counter = """
            plant counter:
              controllable up;
              disc int[0..1999999] n in any;
              location: initial; marked; edge up when false;
            end
            requirement low: counter.n < 500000;
            """;
        var call = Call.Run("synth", _scratch.Write("counter.cif", Counter));
        Assert.Contains("keeps 500,000 of its 2,000,000 states (25.0%)", call.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_last_line_counts_the_other_table_too()
    {
        string model = _scratch.Write("gate.smv", Gate);
        string controlled = Call.Run("synth", model, "--controllable", "close").Output;
        Assert.Contains("\nfails    close.not_invented", controlled, StringComparison.Ordinal);
        Assert.Matches(@"2 hold.*; validation: (\d holds?, )?1 fails \(", controlled);
        Assert.Contains("; uncontrolled: 1 fails (", Call.Run("synth", model, "--suggest").Output);
    }

    [Fact]
    public void Only_the_first_of_many_counterexamples_are_shown_unless_all_are_asked_for()
    {
        static int CountRuns(Call call) => call.Output.Split('\n').Count(line => line.Contains(" fails: "));

        string model = _scratch.Write("valves.cif", Valves(25));
        var call = Call.Run("check", model);
        Assert.Equal(20, CountRuns(call));
        Assert.Contains("and 5 more runs;", call.Output, StringComparison.Ordinal);
        Assert.Equal(25, CountRuns(Call.Run("check", model, "--full-trace")));
    }

    [Fact]
    public void A_long_table_has_one_line_for_each_row()
    {
        string longGuard = string.Join(" and ", Enumerable.Repeat("primed", 15));
        string text = Valves(70).Replace("needs primed", $"needs {longGuard}", StringComparison.Ordinal);
        var lines = Call.Run("check", _scratch.Write("valves.cif", text)).Output.TrimEnd().Split('\n');
        var rows = lines.SkipWhile(line => !line.StartsWith("Verdict", StringComparison.Ordinal)).Skip(1).SkipLast(1);
        Assert.Equal(72, rows.Count());
        Assert.EndsWith("...", rows.First(), StringComparison.Ordinal);
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>A CIF model with an event, a requirement and so a rule for each valve.</summary>
    internal static string Valves(int count)
    {
        var numbers = Enumerable.Range(1, count).ToList();
        string events = string.Join(", ", numbers.Select(number => $"open{number}"));
        var requirements = numbers.Select(number => $"requirement dry{number}: pump.open{number} needs primed;");
        return $"""
            input bool primed;
            plant pump:
              controllable {events};
              location: initial; marked; edge {events};
            end
            {string.Join('\n', requirements)}
            """;
    }
}
