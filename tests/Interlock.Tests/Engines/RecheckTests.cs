using System.Text.Json.Nodes;
using Interlock.Output.Files;
using Interlock.Output.Json;
using Interlock.Tests.Cli;
using Interlock.Tests.Engines.Reference;
using Interlock.Tests.Languages.Promela;

namespace Interlock.Tests.Engines;

/// <summary>What Interlock has saved is accepted again, and refused once it is corrupted or the model has changed.</summary>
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

    private string Saved => Path.Combine(_scratch.Folder, "saved");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    [Hunted]
    public void The_counterexamples_of_random_circuits_are_accepted_and_no_shorter_ones()
    {
        string all = "";
        foreach (var dice in Dice.Seeds(60).Select(seed => new Dice(seed)))
        {
            RandomModel random = new(dice, withCompassion: true);
            all += RecheckAll(
                Models.Parse(
                    $"{random.Text}INVARSPEC {random.Condition(2).Text}\nLTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: false).Text}\nSPEC {RandomFormula.Ctl(dice, random, 2).Text}",
                    "m.smv"
                ),
                Smv.Limits
            );
        }

        Assert.InRange(all.Count(letter => letter == 'h'), 40, all.Length);
    }

    [Fact]
    [Hunted]
    public void The_counterexamples_of_random_programs_are_accepted()
    {
        string all = "";
        foreach (int seed in Dice.Seeds(40))
        {
            RandomProgram program = new(new Dice(seed), hasAssertions: true);
            var model = Pml.Parse(
                $"{program.Text}ltl a {{ {program.Formula(2, mayCountSteps: true)} }} ltl b {{ {program.Formula(3, mayCountSteps: false)} }}"
            );
            all += model.Explore(Smv.Limits with { MaxStates = 20_000 }).States is null
                ? ""
                : RecheckAll(model, Smv.Limits with { WeakFairness = seed % 3 == 0 });
        }

        Assert.Matches("^h{30,}$", all);
    }

    [Theory]
    [InlineData("examples/level-crossing/crossing.smv", "-D", "WAIT=0")]
    [InlineData("examples/five-states/five_states.vhd")]
    [InlineData("examples/production-cell/level4.pml", "-D", "EAGER_PRESS=1", "--property", "assertions")]
    [InlineData("stuck.ccs")]
    public void A_trace_that_is_corrupted_or_cut_short_is_refused(string model, params string[] options)
    {
        string[] read =
        [
            model == "stuck.ccs" ? _scratch.Write(model, "agent Main = a.b.c.0 + a.Main;") : Repository.File(model),
            .. options,
        ];
        Call.Run(["check", .. read, "--traces", Saved]);
        string file = Directory.GetFiles(Saved, "*.json")[0];
        Assert.Equal(0, Recheck(read, Saved).ExitCode);
        Assert.Contains(
            "cannot be taken",
            Corrupted(read, file, saved => saved["trace"]!["steps"]!.AsArray().RemoveAt(1))
        );
        Assert.Matches(
            "does not break|ends before",
            Corrupted(read, file, saved =>
                saved["trace"]!["steps"]!.AsArray().RemoveAt(saved["trace"]!["steps"]!.AsArray().Count - 1)
            )
        );
    }

    [Theory]
    [InlineData("bdd")]
    [InlineData("sat")]
    public void An_invariant_is_refused_once_it_is_weakened_or_the_model_has_changed(string engine)
    {
        const string Text =
            "MODULE main VAR n : 0..15; ASSIGN init(n) := 0; next(n) := n = TOP ? 0 : (n + 1) mod 16; INVARSPEC NAME low := n != 14";
        string model = _scratch.Write("m.smv", Text),
            proof = Path.Combine(_scratch.Folder, "proof.aag"),
            plain = Path.Combine(_scratch.Folder, "plain.aag");
        Assert.Equal(0, Call.Run("check", model, "-D", "TOP=5", "--engine", engine, "--certificate", proof).ExitCode);
        Assert.Equal(0, Recheck([model, "-D", "TOP=5"], proof).ExitCode);
        Assert.Contains("not inductive", Recheck([model, "-D", "TOP=15"], proof).Output);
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
        string[] read = [.. Hoist, .. objective];
        string proof = Path.Combine(_scratch.Folder, "proof.json");
        Assert.Equal(0, Call.Run(["schedule", .. read, "--engine", engine, "--certificate", proof]).ExitCode);
        Assert.Matches("the throughput is 1/28, and nothing|at time 44, and no run", Recheck(read, proof).Output);
        Assert.Contains(
            "misses a price",
            Corrupted(read, proof, saved => saved["prices"]!.AsArray().RemoveAt(0))
                .Replace("is not the quickest", "misses a price", StringComparison.Ordinal)
        );
        Assert.Contains("misses", Corrupted(read, proof, saved => saved["layers"]![0]!["set"] = 1));
        Assert.Contains("malformed", Corrupted(read, proof, saved => saved["nodes"]![0]![1] = 1 << 30));
        Assert.Matches(
            "forbids|wrong place",
            Corrupted(read, proof, saved => saved[engine == "auto" ? "leadIn" : "cycle"]!.AsArray().RemoveAt(1))
        );
        if (engine != "auto")
        {
            Assert.Contains("does not reach its bound", Corrupted(read, proof, saved => saved["rate"]![0] = 1000));
            Assert.Contains(
                "does not bound",
                Corrupted(read, proof, saved =>
                    (saved["levels"], saved["potentials"]) = (
                        new JsonArray(
                            new JsonObject
                            {
                                ["value"] = 0,
                                ["set"] = saved["layers"]!.AsArray()[^1]!["set"]!.DeepClone(),
                            }
                        ),
                        new JsonObject()
                    )
                )
            );
        }
    }

    [Fact]
    public void A_saved_controller_is_proved_as_a_closed_loop_and_refused_with_a_wrong_gate()
    {
        string game = _scratch.Write(
                "game.aag",
                "aag 5 2 1 1 2\n2\n4\n6 11\n6\n8 2 5\n10 9 7\ni0 request\ni1 controllable_grant\n"
            ),
            loop = Path.Combine(_scratch.Folder, "loop.aag"),
            proof = Path.Combine(_scratch.Folder, "proof.aag");
        Assert.Equal(
            (0, 0, 0),
            (
                Call.Run("synth", game, "-o", loop).ExitCode,
                Call.Run("check", loop, "--certificate", proof).ExitCode,
                Recheck([loop], proof).ExitCode
            )
        );
        File.WriteAllLines(
            loop,
            File.ReadAllLines(loop).Select(line => line.StartsWith("4 ", StringComparison.Ordinal) ? "4 0 1" : line)
        );
        Assert.Equal((1, 1), (Recheck([loop], proof).ExitCode, Call.Run("check", loop).ExitCode));
    }

    private static Call Recheck(string[] read, string evidence) =>
        Call.Run(["recheck", .. read, "--evidence", evidence]);

    private string Corrupted(string[] read, string file, Action<JsonNode> corrupt)
    {
        var saved = JsonNode.Parse(File.ReadAllText(file))!;
        corrupt(saved);
        var call = Recheck(read, _scratch.Write("corrupted.json", saved.ToJsonString()));
        Assert.True(call.ExitCode == 1, call.Output + call.Error);
        return call.Output;
    }

    /// <summary>The verdicts on a model's own traces, none of which may be a refusal. An invariant's trace is a shortest one, so less of it must be refused.</summary>
    private string RecheckAll(Model model, CheckOptions options) =>
        string.Concat(
            model
                .Check(options)
                .Results.Where(result => result.Trace is not null)
                .Select(result =>
                {
                    PropertyResult Judged(Trace trace)
                    {
                        AtomicFile.Write(Saved, stream =>
                            JsonReport.WriteTraceFile(stream, result with { Trace = trace })
                        );
                        return model.Recheck([Saved], null, options).Results[0];
                    }

                    var judged = Judged(result.Trace!);
                    Assert.True(
                        judged.Verdict == Verdict.Holds || (judged.Verdict == Verdict.Unknown && result.Kind == "ctl"),
                        $"{result.Name}: {judged.Reason}\n{File.ReadAllText(Saved)}"
                    );
                    Assert.True(
                        result is not { Kind: "invariant", Engine: "bdd", Trace.Steps.Count: > 1 }
                            || Judged(new Trace([.. result.Trace!.Steps.SkipLast(1)])).Verdict == Verdict.Fails
                    );
                    return judged.Verdict == Verdict.Holds ? 'h' : 'u';
                })
        );
}
