using System.Text.Json.Nodes;
using Interlock.Core;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Synthesis.Scheduling;
using Interlock.Languages;
using Interlock.Languages.Smv;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Scheduling;

public sealed class ScheduleTests : IDisposable
{
    /// <summary>A ring of three with a reward at the end. A slip leads aside, from where the way back takes two steps.</summary>
    private const string Ring = """
        MODULE main IVAR go : boolean; slip : boolean; VAR s : 0..4;
        ASSIGN init(s) := 0; next(s) := case slip & s < 3 : 3; !go : s; s = 2 | s = 4 : 0; TRUE : s + 1; esac;
        """;

    private static readonly ScheduleOptions Rounds = new() { Reward = "go & s = 2", Faults = ["slip & s < 3"] };

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("TRUE", "1", "0", "take no time")]
    [InlineData("TRUE", "go", "!go", "earns a reward in no time")]
    [InlineData("go & s < 2", "1", "1", "no run can go on for ever")]
    [InlineData("s > 0", "1", "1", "no initial state")]
    public void The_lack_of_a_schedule_has_a_reason(string keep, string reward, string time, string reason)
    {
        var result = Assert.Single(
            Model
                .Parse(Ring, "ring.smv")
                .Schedule(Rounds with { Keep = keep, Reward = reward, Time = time }, Smv.Limits)
                .Results
        );
        Assert.Equal(Verdict.Fails, result.Verdict);
        Assert.Contains(reason, result.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--time", "s - 1", "IL1008")]
    [InlineData("--keep", "s", "IL1005")]
    [InlineData("--until", "go", "IL1005")]
    [InlineData("--show", "t", "IL1003")]
    public void A_wrong_expression_is_an_error_in_its_option(string option, string text, string code)
    {
        var call = Call.Run("schedule", _scratch.Write("ring.smv", Ring), "--reward", "go", option, text, "--json");
        Assert.Equal(
            (2, code, option),
            (
                call.ExitCode,
                (string)call.Json["diagnostics"]![0]!["code"]!,
                (string)call.Json["diagnostics"]![0]!["location"]!["file"]!
            )
        );
    }

    [Fact]
    public void VHDL_has_schedules_too()
    {
        const string Oven = """
            entity oven is port (clk, bake : in bit); end;
            architecture rtl of oven is
              signal heat : integer range 0 to 7 := 0;
            begin
              process (clk) begin
                if clk'event and clk = '1' then
                  if bake = '1' and heat < 5 then heat <= heat + 3; elsif heat > 1 then heat <= heat - 2; end if;
                end if;
              end process;
            end;
            """;
        Assert.Equal(
            "2/5",
            Model
                .Parse(Oven, "oven.vhd")
                .Schedule(new() { Reward = "bake = '1' and heat < 5", Keep = "heat < 7" }, Smv.Limits)
                .Schedule!.Throughput
        );
    }

    [Fact]
    public void A_limit_leaves_the_answer_unknown()
    {
        var call = Call.Run(
            "schedule",
            Repository.File("examples/smart-cards/flow.smv"),
            "-D",
            "M=12",
            "--reward",
            "move.running & delivery",
            "--time",
            "move.running",
            "--timeout",
            "0.5",
            "--json"
        );
        Assert.Equal((3, "unknown"), (call.ExitCode, (string)call.Json["results"]![0]!["verdict"]!));
    }

    [NeedsTool("gcc")]
    public void The_table_and_the_code_give_the_same_moves()
    {
        var schedule = Model
            .Parse(Ring, "ring.smv")
            .Recover(Rounds with { Controllable = ["go"] }, Smv.Limits)
            .Schedule!;
        Assert.Equal(
            ("1/3", "3 3 3"),
            (schedule.Throughput, string.Join(' ', schedule.Recoveries!.Select(own => own.Cost)))
        );
        string Written(string name)
        {
            schedule.Save(Path.Combine(_scratch.Folder, name));
            return File.ReadAllText(Path.Combine(_scratch.Folder, name));
        }

        Assert.Equal(
            [1, 2, 0, 4, 0],
            JsonNode.Parse(Written("ring.json"))!["rules"]!.AsArray().Select(rule => (int)rule!["next"]!)
        );
        Assert.Equal("1,3,recovery,0,3,,TRUE,FALSE,1,0,2,4", Written("ring.csv").Split("\r\n")[4]);
        Assert.Equal(
            "111111111100",
            Programs.RunC(
                _scratch,
                Written("ring.c")
                    + """
                    #include <stdio.h>
                    int main(void) {
                      ring_controller_state state; ring_controller_outputs out; ring_controller_init(&state);
                      for (int s = 0; s < 6; s++) { ring_controller_inputs in = { s & 1, s & 2, s & 4 }; ring_controller_step(&state, &in, &out); printf("%d%d", out.known_out, out.known_out && out.go_out); }
                      return 0;
                    }

                    """
            )
        );
    }

    [Fact]
    public void Corrupt_evidence_is_refused()
    {
        var model = new SmvReader(
            new ReadRequest([new SourceText("ring.smv", Ring)])
            {
                Expressions = [new("", "go & s = 2"), new("", "1"), new("", "slip & s < 3")],
            },
            new DiagnosticBag(),
            new Budget()
        ).Read()!;
        Objective objective = new(Core.Circuits.Literal.True, model.Measures[0], model.Measures[1], model.Measures[1])
        {
            Fault = model.Measures[2].Truth!.Value,
        };
        using WeightedSystem system = new(model.Circuit, objective, new Budget());
        var live = system.Spread(system.Initial, system.Moves, system.Kept, forwards: true);
        var (check, kinds) = (
            new ScheduleCheck(new StepOracle(model.Circuit, objective, system.Encoding)),
            system.Priced(system.Moves, live)
        );
        List<StepWeights> prices = [.. kinds.Select(kind => kind.Price)];
        BellmanFord iteration = new(system, kinds, live, new Ratio(1, 3));
        while (!iteration.Gaining.IsFalse)
        {
            iteration.Advance();
        }

        var (levels, step) = (iteration.Potential.Levels, system.Step("000", kinds[0], !system.SetOf("000"))!);
        check.Bound(new Ratio(1, 3), live, levels, prices);
        check.Step(step, isFault: false);
        Assert.Throws<EvidenceException>(() => check.Bound(new Ratio(1, 4), live, levels, prices));
        Assert.Throws<EvidenceException>(() => check.Bound(new Ratio(1, 3), live, [.. levels.SkipLast(1)], prices));
        Assert.Throws<EvidenceException>(() => check.Pruning([system.Initial], prices));
        Assert.Throws<EvidenceException>(() => check.Pruning([live, system.Initial], prices));
        Assert.Throws<EvidenceException>(() => check.Pruning([live], prices[..1]));
        Assert.Throws<EvidenceException>(() => check.Step(step with { To = "110" }, isFault: false));
        Assert.Throws<EvidenceException>(() =>
            check.Step(step with { Price = new StepWeights(9, 1, 1) }, isFault: false)
        );
    }

    public void Dispose() => _scratch.Dispose();
}
