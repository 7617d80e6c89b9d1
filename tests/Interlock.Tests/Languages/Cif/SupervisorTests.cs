using Interlock.Tests.Cli;

namespace Interlock.Tests.Languages.Cif;

public sealed class SupervisorTests
{
    /// <summary>A machine that fills a buffer when it is done, which nothing can put off.</summary>
    private const string Line = """
        const int SIZE = 2;
        plant machine:
          controllable start;
          uncontrollable done;
          location Idle: initial; marked; edge start goto Busy;
          location Busy: edge done goto Idle;
        end
        plant buffer:
          controllable take;
          disc int[0..9] count;
          location: initial; marked count = 0;
            edge machine.done do count := count + 1;
            edge take when count > 0 do count := count - 1;
        end
        requirement fits: buffer.count <= SIZE;
        requirement calm: buffer.take needs machine.Idle;

        """;

    [Fact]
    public void Rules_name_their_requirements_in_the_words_of_the_model()
    {
        var report = Synthesize(Line);
        string[] rules =
        [
            "block machine.start when buffer.count >= 2 (fits)",
            "block buffer.take when not machine.Idle (calm)",
        ];
        Assert.Equal(rules, report.Rules.Select(rule => rule.ToString()));
        Assert.Equal((20, 5), ((int)report.Cost!.StatesWithout!, (int)report.Cost.StatesWith!));
    }

    [Fact]
    public void The_written_file_stands_alone_and_passes_the_checks_that_the_model_fails()
    {
        using Scratch scratch = new();
        scratch.Write("plant.cif", $"namespace cell;\n{Line}");
        string top = scratch.Write("top.cif", "import \"plant.cif\", \"top.cif\"; group cell: event unused; end");
        string written = Path.Combine(scratch.Folder, "sup.cif");
        Assert.Equal(1, Call.Run("check", top).ExitCode);
        Assert.Equal(0, Call.Run("synth", top, "-D", "cell.SIZE=1 + 2", "-o", written).ExitCode);

        var closedLoop = Models.Parse(File.ReadAllText(written), "alone.cif");
        Assert.Equal("hhhhhh", closedLoop.Check(Smv.Limits).VerdictLetters());
        Assert.Equal(7, closedLoop.Explore(Smv.Limits).States);
        Assert.Equal(2, Call.Run("synth", written, "-o", top).ExitCode);
    }

    [Fact]
    public void A_requirement_that_is_left_out_is_still_checked()
    {
        var report = Synthesize(Line, new SynthesisOptions { Enforce = ["fits", "nonblocking"] });
        var failing = Assert.Single(report.Results, result => result.Verdict != Verdict.Holds);
        Assert.Equal("calm", failing.Name);
        Assert.Equal("Idle Busy Idle Busy", failing.Trace!.Column("machine"));
    }

    [Fact]
    public void With_no_supervisor_there_is_a_smallest_conflict_and_a_run_that_shows_it()
    {
        var report = Synthesize(
            $"{Line} marked buffer.count = 0, memo.Full; plant memo: monitor; "
                + "location Never: initial; "
                + "edge machine.done when buffer.count = 2 goto Full; location Full: marked; end"
        );
        Assert.Equal(["fits", "nonblocking"], report.Conflict);
        Assert.Equal("3", report.Results[0].Trace!.Steps[^1].Values["buffer.count"]);
    }

    [Theory]
    [InlineData("requirement machine.start needs false;", "IL2020")]
    [InlineData("plant p: disc bool b in any; location: initial; marked b; end", "IL2021")]
    public void A_win_by_doing_less_gets_a_warning(string more, string code) =>
        Assert.Equal(code, Assert.Single(Synthesize(Line + more).Warnings()).Code);

    [Theory]
    [InlineData("plant p: event e; location: initial; marked; edge e; end", "neither controllable")]
    [InlineData("automaton p: location: initial; marked; end", "neither a plant")]
    [InlineData(
        "plant p: controllable c; location A: initial; marked; edge c; edge c goto B; location B; end",
        "or another"
    )]
    public void What_only_a_check_can_take_is_refused(string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<ModelException>(() => Synthesize(text)).Diagnostics[^1].Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("edge a goto B; location B: marked; edge b goto A;", "f")]
    [InlineData("edge a goto B; edge b goto C; location B: marked; location C: marked;", "hf")]
    [InlineData(
        "edge a goto B; edge b goto C; location B: edge b goto D; location C: edge a goto D; location D: marked;",
        "hhh"
    )]
    [InlineData(
        "edge a goto B; edge u goto C; location B: edge b goto D; edge u goto C; location C: marked; "
            + "location D: edge u goto A;",
        "hhf"
    )]
    public void Code_needs_a_bounded_response_and_confluence(string rest, string verdicts)
    {
        string text = $"plant p: controllable a, b; uncontrollable u; location A: initial; {rest} end";
        var report = Synthesize(text, new SynthesisOptions { ForCode = true });
        Assert.Equal($"hhh{verdicts}", report.VerdictLetters());
        Assert.Equal(verdicts == "hhh", report.Supervisor!.IsImplementable);
        Assert.Equal(verdicts == "hhh", report.Results[^1].Trace is null);
    }

    [Fact]
    public void A_guard_that_no_short_rule_states_is_written_as_a_diagram()
    {
        // The last bit may be set only if that makes the parity of all even.
        var names = Enumerable.Range(0, 8).Select(index => $"b{index}").ToList();
        string text = $"""
            plant p: controllable close; disc bool {string.Join(", ", names.Select(name => $"{name} in any"))};
              uncontrollable flip;
              location Open: initial; edge flip do b0 := not b0; edge close goto Closed;
              location Closed: marked {names.Aggregate((all, name) => $"({all} = {name})")};
            end
            """;
        var report = Synthesize(text);
        Assert.StartsWith("a decision diagram of", Assert.Single(report.Rules).Condition, StringComparison.Ordinal);
        Assert.Equal(256 + 128, report.States);
    }

    private static Report Synthesize(string text, SynthesisOptions? wanted = null) =>
        Models.Parse(text, "model.cif").Synthesize(wanted, Smv.Limits);
}
