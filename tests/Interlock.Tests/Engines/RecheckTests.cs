using System.Text.Json.Nodes;
using Interlock.Output.Files;
using Interlock.Output.Json;
using Interlock.Tests.Cli;
using Interlock.Tests.Engines.Reference;
using Interlock.Tests.Languages.Promela;

namespace Interlock.Tests.Engines;

/// <summary>Saved evidence is accepted again, and refused once it is corrupted or the model has changed.</summary>
public sealed class RecheckTests : IDisposable
{
    private static readonly string Crossing = Repository.File("examples/level-crossing/crossing.smv");
    private static readonly string[] Hoist =
    [
        Repository.File("examples/hoist/hoist.smv"),
        "--keep",
        "safe",
        "--time",
        "hoist.duration",
        "--fault",
        "hoist.stalls",
    ];

    private readonly Scratch _scratch = new();

    private string Saved => PathOf("saved");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    [Hunted]
    public void The_counterexamples_of_random_circuits_are_accepted_and_no_shorter_ones()
    {
        string verdicts = "";
        foreach (int seed in Dice.Seeds(60))
        {
            Dice dice = new(seed);
            RandomModel random = new(dice, withCompassion: true);
            string properties = $"""
                INVARSPEC {random.Condition(2).Text}
                LTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: false).Text}
                SPEC {RandomFormula.Ctl(dice, random, 2).Text}
                """;
            verdicts += RecheckEachTrace(Models.Parse(random.Text + properties, "m.smv"), Smv.Limits);
        }

        Assert.InRange(verdicts.Count(letter => letter == 'h'), 40, verdicts.Length);
    }

    [Fact]
    [Hunted]
    public void The_counterexamples_of_random_programs_are_accepted()
    {
        string verdicts = "";
        foreach (int seed in Dice.Seeds(40))
        {
            RandomProgram program = new(new Dice(seed), hasAssertions: true);
            string text = program.Text;
            text += $"ltl a {{ {program.Formula(2, mayCountSteps: true)} }} ";
            text += $"ltl b {{ {program.Formula(3, mayCountSteps: false)} }}";
            var model = Pml.Parse(text);
            bool isSmall = model.Explore(Smv.Limits with { MaxStates = 20_000 }).States is not null;
            if (isSmall)
            {
                verdicts += RecheckEachTrace(model, Smv.Limits with { WeakFairness = seed % 3 == 0 });
            }
        }

        Assert.Matches("^h{30,}$", verdicts);
    }

    [Theory]
    [InlineData("examples/level-crossing/crossing.smv", "-D", "WAIT=0")]
    [InlineData("examples/five-states/five_states.vhd")]
    [InlineData("examples/production-cell/level4.pml", "-D", "EAGER_PRESS=1", "--property", "assertions")]
    [InlineData("stuck.ccs")]
    public void A_trace_that_is_corrupted_or_cut_short_is_refused(string model, params string[] options)
    {
        string path =
            model == "stuck.ccs" ? _scratch.Write(model, "agent Main = a.b.c.0 + a.Main;") : Repository.File(model);
        string[] arguments = [path, .. options];
        Call.Run(["check", .. arguments, "--traces", Saved]);
        Assert.Equal(0, Recheck(arguments, Saved).ExitCode);

        static JsonArray StepsOf(JsonNode saved) => saved["trace"]!["steps"]!.AsArray();
        static void DropSecondStep(JsonNode saved) => StepsOf(saved).RemoveAt(1);
        static void DropLastStep(JsonNode saved) => StepsOf(saved).RemoveAt(StepsOf(saved).Count - 1);

        string file = Directory.GetFiles(Saved, "*.json")[0];
        Assert.Contains("cannot be taken", RefusalOfCorrupted(arguments, file, DropSecondStep));
        Assert.Matches("does not break|ends before", RefusalOfCorrupted(arguments, file, DropLastStep));
    }

    [Theory]
    [InlineData("bdd")]
    [InlineData("sat")]
    public void An_invariant_is_refused_once_it_is_weakened_or_the_model_has_changed(string engine)
    {
        const string Text = """
            MODULE main VAR n : 0..15;
            ASSIGN init(n) := 0; next(n) := n = TOP ? 0 : (n + 1) mod 16;
            INVARSPEC NAME low := n != 14
            """;
        string model = _scratch.Write("m.smv", Text);
        string proof = PathOf("proof.aag");
        Assert.Equal(0, Call.Run("check", model, "-D", "TOP=5", "--engine", engine, "--certificate", proof).ExitCode);
        Assert.Equal(0, Recheck([model, "-D", "TOP=5"], proof).ExitCode);
        Assert.Contains("not inductive", Recheck([model, "-D", "TOP=15"], proof).Output);

        // The exported model is a witness that claims no more than the property.
        string plain = PathOf("plain.aag");
        Call.Run("export", model, "-D", "TOP=5", "-o", plain);
        Assert.Contains("not inductive", Recheck([model, "-D", "TOP=5"], plain).Output);
        Assert.Equal(2, Recheck([Crossing], proof).ExitCode);
    }

    [Theory]
    [InlineData("bdd", "--reward", "hoist.delivers")]
    [InlineData("explicit", "--reward", "hoist.delivers")]
    [InlineData("auto", "--until", "hoist.place = 4")]
    public void A_schedules_certificate_is_refused_once_any_part_is_corrupted(string engine, params string[] objective)
    {
        string[] arguments = [.. Hoist, .. objective];
        string proof = PathOf("proof.json");
        Assert.Equal(0, Call.Run(["schedule", .. arguments, "--engine", engine, "--certificate", proof]).ExitCode);
        Assert.Matches("the throughput is 1/28, and nothing|at time 44, and no run", Recheck(arguments, proof).Output);

        string RefusalAfter(Action<JsonNode> corrupt) => RefusalOfCorrupted(arguments, proof, corrupt);

        bool hasCycle = objective[0] == "--reward";
        string steps = hasCycle ? "cycle" : "leadIn";
        Assert.Matches(
            "misses a price|is not the quickest",
            RefusalAfter(saved => saved["prices"]!.AsArray().RemoveAt(0))
        );
        Assert.Contains("misses", RefusalAfter(saved => saved["layers"]![0]!["set"] = 1));
        Assert.Contains("malformed", RefusalAfter(saved => saved["nodes"]![0]![1] = 1 << 30));
        Assert.Matches("forbids|wrong place", RefusalAfter(saved => saved[steps]!.AsArray().RemoveAt(1)));
        if (hasCycle)
        {
            Assert.Contains("does not reach its bound", RefusalAfter(saved => saved["rate"]![0] = 1000));
            Assert.Contains("does not bound", RefusalAfter(MakePotentialZero));
        }
    }

    [Fact]
    public void A_saved_controller_is_proved_as_a_closed_loop_and_refused_with_a_wrong_gate()
    {
        const string Game = "aag 5 2 1 1 2\n2\n4\n6 11\n6\n8 2 5\n10 9 7\ni0 request\ni1 controllable_grant\n";
        string closedLoop = PathOf("loop.aag");
        string proof = PathOf("proof.aag");
        Assert.Equal(0, Call.Run("synth", _scratch.Write("game.aag", Game), "-o", closedLoop).ExitCode);
        Assert.Equal(0, Call.Run("check", closedLoop, "--certificate", proof).ExitCode);
        Assert.Equal(0, Recheck([closedLoop], proof).ExitCode);

        // Literal 4 is the grant, which becomes constant false.
        static string NeverGrant(string line) => line.StartsWith("4 ", StringComparison.Ordinal) ? "4 0 1" : line;

        File.WriteAllLines(closedLoop, File.ReadAllLines(closedLoop).Select(NeverGrant));
        Assert.Equal(1, Recheck([closedLoop], proof).ExitCode);
        Assert.Equal(1, Call.Run("check", closedLoop).ExitCode);
    }

    private static Call Recheck(string[] modelArguments, string evidence) =>
        Call.Run(["recheck", .. modelArguments, "--evidence", evidence]);

    private static void MakePotentialZero(JsonNode certificate)
    {
        var liveStates = certificate["layers"]!.AsArray()[^1]!["set"]!.DeepClone();
        certificate["levels"] = new JsonArray(new JsonObject { ["value"] = 0, ["set"] = liveStates });
        certificate["potentials"] = new JsonObject();
    }

    private string PathOf(string name) => Path.Combine(_scratch.Folder, name);

    /// <summary>Checks that a corrupted copy of a JSON file is refused, and gives the reason.</summary>
    private string RefusalOfCorrupted(string[] modelArguments, string file, Action<JsonNode> corrupt)
    {
        var saved = JsonNode.Parse(File.ReadAllText(file))!;
        corrupt(saved);
        var call = Recheck(modelArguments, _scratch.Write("corrupted.json", saved.ToJsonString()));
        Assert.True(call.ExitCode == 1, call.Output + call.Error);
        return call.Output;
    }

    /// <summary>A letter for each of a model's own traces: h if it is accepted, and u if it is inconclusive.</summary>
    private string RecheckEachTrace(Model model, CheckOptions options)
    {
        string verdicts = "";
        foreach (var result in model.Check(options).Results.Where(result => result.Trace is not null))
        {
            // None may be refused, and only a CTL failure can need more than one run.
            var recheck = SaveAndRecheck(model, result, options);
            Assert.True(
                recheck.Verdict == Verdict.Holds || (recheck.Verdict == Verdict.Unknown && result.Kind == "ctl"),
                $"{result.Name}: {recheck.Reason}\n{File.ReadAllText(Saved)}"
            );
            verdicts += recheck.Verdict == Verdict.Holds ? 'h' : 'u';

            // The BDD engine's trace for an invariant is a shortest one, so less of it must be refused.
            if (result is { Kind: "invariant", Engine: "bdd", Trace.Steps.Count: > 1 })
            {
                var shortened = result with { Trace = new Trace([.. result.Trace.Steps.SkipLast(1)]) };
                Assert.Equal(Verdict.Fails, SaveAndRecheck(model, shortened, options).Verdict);
            }
        }

        return verdicts;
    }

    private PropertyResult SaveAndRecheck(Model model, PropertyResult result, CheckOptions options)
    {
        AtomicFile.Write(Saved, stream => JsonReport.WriteTraceFile(stream, result));
        return model.Recheck([Saved], null, options).Results[0];
    }
}
