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

/// <summary>Schedules of small written models: their failures, limits, files and evidence.</summary>
public sealed class ScheduleTests : IDisposable
{
    /// <summary>A ring of three states. A slip leads aside, from where the way back takes two steps.</summary>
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
        var question = Rounds with { Keep = keep, Reward = reward, Time = time };
        var result = Assert.Single(Model.Parse(Ring, "ring.smv").Schedule(question, Smv.Limits).Results);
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
        var error = call.Json["diagnostics"]![0]!;
        Assert.Equal((2, code, option), (call.ExitCode, (string)error["code"]!, (string)error["location"]!["file"]!));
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
        ScheduleOptions question = new() { Reward = "bake = '1' and heat < 5", Keep = "heat < 7" };
        Assert.Equal("2/5", Model.Parse(Oven, "oven.vhd").Schedule(question, Smv.Limits).Schedule!.Throughput);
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
        // For each state from 0 to 5, it prints whether there is a rule, and whether that rule says "go".
        const string Main = """
            #include <stdio.h>
            int main(void) {
              ring_controller_state state;
              ring_controller_outputs out;
              ring_controller_init(&state);
              for (int s = 0; s < 6; s++) {
                ring_controller_inputs in = { s & 1, s & 2, s & 4 };
                ring_controller_step(&state, &in, &out);
                printf("%d%d", out.known_out, out.known_out && out.go_out);
              }
              return 0;
            }

            """;
        var report = Model.Parse(Ring, "ring.smv").Recover(Rounds with { Controllable = ["go"] }, Smv.Limits);
        var schedule = report.Schedule!;
        string costs = string.Join(' ', schedule.Recoveries!.Select(recovery => recovery.Cost));
        Assert.Equal(("1/3", "3 3 3"), (schedule.Throughput, costs));

        var rules = JsonNode.Parse(SaveAndRead(schedule, "ring.json"))!["rules"]!.AsArray();
        Assert.Equal([1, 2, 0, 4, 0], rules.Select(rule => (int)rule!["next"]!));
        Assert.Equal("1,3,recovery,0,3,,TRUE,FALSE,1,0,2,4", SaveAndRead(schedule, "ring.csv").Split("\r\n")[4]);
        Assert.Equal("111111111100", Programs.RunC(_scratch, SaveAndRead(schedule, "ring.c") + Main));
    }

    [Fact]
    public void A_recovery_warns_if_the_fault_chooses_the_commands()
    {
        var model = Model.Parse(Ring, "ring.smv");
        var warning = Assert.Single(model.Recover(Rounds, Smv.Limits).Warnings());
        Assert.Equal(("IL2022", "go"), (warning.Code, warning.Message.Split(' ')[^1]));
        Assert.Empty(model.Recover(Rounds with { Controllable = ["go"] }, Smv.Limits).Warnings());
    }

    [Fact]
    public void Corrupt_evidence_is_refused()
    {
        ReadRequest request = new([new SourceText("ring.smv", Ring)])
        {
            Expressions = [new("", "go & s = 2"), new("", "1"), new("", "slip & s < 3")],
        };
        var model = new SmvReader(request, new DiagnosticBag(), new Budget()).Read()!;
        var reward = model.Measures[0];
        var one = model.Measures[1];
        Objective objective = new(Keep: Core.Circuits.Literal.True, reward, Time: one, Cost: one)
        {
            Fault = model.Measures[2].Truth!.Value,
        };
        using var system = WeightedSystem.Encode(model.Circuit, objective, new Budget());
        var live = system.ReachForwards(system.Initial, system.Moves, system.Allowed);
        ScheduleCheck check = new(new ReferenceImage(model.Circuit, objective, system.Encoding));
        var kinds = system.SplitByWeights(system.Moves, live);
        List<StepWeights> weights = [.. kinds.Select(kind => kind.Weights)];

        Ratio throughput = new(1, 3);
        BellmanFord iteration = new(system, kinds, live, throughput);
        while (!iteration.HasConverged)
        {
            iteration.Advance();
        }

        // The true evidence passes.
        var levels = iteration.Potential.Levels;
        var step = system.FindStep("000", kinds[0], targets: !system.SetOf("000"))!;
        check.VerifyBound(throughput, live, levels, weights);
        check.ReplayStep(step, isFault: false);

        Assert.Throws<EvidenceException>(() => check.VerifyBound(new Ratio(1, 4), live, levels, weights));
        Assert.Throws<EvidenceException>(() => check.VerifyBound(throughput, live, [.. levels.SkipLast(1)], weights));
        Assert.Throws<EvidenceException>(() => check.VerifyPruning([system.Initial], weights));
        Assert.Throws<EvidenceException>(() => check.VerifyPruning([live, system.Initial], weights));
        Assert.Throws<EvidenceException>(() => check.VerifyPruning([live], weights[..1]));
        Assert.Throws<EvidenceException>(() => check.ReplayStep(step with { To = "110" }, isFault: false));
        Assert.Throws<EvidenceException>(() =>
            check.ReplayStep(step with { Weights = new StepWeights(9, 1, 1) }, isFault: false)
        );
    }

    public void Dispose() => _scratch.Dispose();

    private string SaveAndRead(Schedule schedule, string fileName)
    {
        string path = Path.Combine(_scratch.Folder, fileName);
        schedule.Save(path);
        return File.ReadAllText(path);
    }
}
