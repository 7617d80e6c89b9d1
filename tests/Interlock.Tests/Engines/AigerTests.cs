using System.Globalization;
using System.Text;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Sat;
using Interlock.Engines.Transforms;
using Interlock.Languages;
using Interlock.Languages.Aiger;
using Interlock.Tests.Cli;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Engines;

/// <summary>AIGER as input and as output, and the SAT engines on random circuits.</summary>
public sealed class AigerTests : IDisposable
{
    /// <summary>A counter from 0 to 4, in three bits.</summary>
    private const string Counter = """
        MODULE main VAR n : 0..7; IVAR go : boolean;
        ASSIGN init(n) := 0; next(n) := !go ? n : n = 4 ? 0 : (n + 1) mod 8;
        INVARSPEC NAME never_seven := n != 7
        """;

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData(Engine.Auto)]
    [InlineData(Engine.Sat)]
    [InlineData(Engine.Bdd)]
    [InlineData(Engine.Explicit)]
    [Hunted]
    public void Safety_and_justice_agree_with_enumeration(Engine engine)
    {
        foreach (int seed in Dice.Seeds(120))
        {
            RandomAiger circuit = new(new Dice(seed));
            var model = Models.Parse(circuit.Text(withJustice: true), "model.aag");
            var results = model.Check(Smv.Limits with { Engine = engine }).Results;
            bool isSafe = results[0].Verdict == Verdict.Holds;
            bool hasFairRun = results[1].Verdict == Verdict.Fails;
            Assert.Equal((seed, circuit.ShortestFailure() is null, circuit.HasFairRun()), (seed, isSafe, hasFairRun));
            Assert.Equal((seed, isSafe && engine != Engine.Explicit), (seed, results[0].IsCertified));
        }
    }

    [Fact]
    [Hunted]
    public void Each_SAT_engine_alone_agrees_with_enumeration()
    {
        HashSet<string> kindsOfOutcome = [];
        foreach (int seed in Dice.Seeds(500))
        {
            RandomAiger circuit = new(new Dice(seed));
            Budget budget = new(TimeSpan.FromMinutes(1));
            var (model, flat, netlist) = Read(circuit.Text(withJustice: false));

            // The seeds take turns to merge nothing, latches and gates, or only latches.
            NetlistReduction reduction = new(
                netlist,
                seed % 3 == 0
                    ? []
                    : SignalCorrespondence.Find(netlist, includesGates: seed % 3 == 1, int.MaxValue, budget)
            );
            using Ic3 ic3 = new(reduction.Netlist, new GateCovers(reduction.Netlist), budget);
            var bounded = RunBoundedModelChecker(reduction.Netlist, budget);
            Assert.Equal((seed, circuit.ShortestFailure()), (seed, (bounded as Stimulus)?.Inputs.Count));

            foreach (var outcome in new[] { ic3.Run(), bounded }.OfType<NetlistResult>().Select(reduction.Lift))
            {
                bool hasHistory = outcome is InductiveInvariant { History.Count: > 0 };
                kindsOfOutcome.Add($"{outcome.Engine} {outcome.GetType().Name} {hasHistory}");
                Assert.Equal((seed, circuit.ShortestFailure() is null), (seed, outcome is InductiveInvariant));
                if (outcome is InductiveInvariant proof)
                {
                    Assert.NotNull(ProofCheck.Verify(netlist, proof, budget));
                }
                else
                {
                    Counterexample counterexample = new(flat.ToRun((Stimulus)outcome), Claims: []);
                    Assert.NotNull(
                        CircuitRefutation.Verify(model.Circuit, model.Properties[0], counterexample, budget)
                    );
                }
            }
        }

        // A run and a proof from each engine, and a proof by k-induction that needs history variables.
        Assert.Equal(5, kindsOfOutcome.Count);
    }

    [Theory]
    [InlineData(false, "inductive")]
    [InlineData(true, "true at the start")]
    public void A_wrong_proof_is_refused(bool claimsSet, string expected)
    {
        // The first latch starts at 0 and toggles.
        var (_, _, netlist) = Read("aag 2 0 2 0 0 1\n2 3\n4 4\n4\n");
        var claim = netlist.Registers[0].Current.NegatedIf(!claimsSet);
        InductiveInvariant proof = new(netlist.Graph, [claim], History: []);
        var error = Assert.Throws<EvidenceException>(() => ProofCheck.Verify(netlist, proof, new Budget()));
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    [Hunted]
    public void A_witness_is_a_failing_run_of_the_file_and_of_its_binary_form()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            RandomAiger circuit = new(new Dice(seed));
            string binary = PathOf("model.aig");
            string witness = PathOf("witness");
            string ascii = _scratch.Write("model.aag", circuit.Text(withJustice: false));
            Assert.Equal(0, Call.Run("export", ascii, "-o", binary).ExitCode);
            foreach (string file in (string[])[ascii, binary])
            {
                Call.Run("check", file, "--witness", witness);
                string[] lines = File.ReadAllLines(witness);
                Assert.Equal((seed, circuit.ShortestFailure() is null), (seed, lines is ["0", "b0", "."]));

                // In the export, a latch that an input resets only stores what it is from the second step on.
                bool hasOtherLatches = file == binary && circuit.ResetsReadInputs;
                bool isRun = lines is ["1", "b0", .. var run, "."] && (hasOtherLatches || circuit.IsWitness(run));
                Assert.True(isRun || circuit.ShortestFailure() is null, $"seed {seed}");
            }
        }
    }

    [Fact]
    [Hunted]
    public void An_exported_SMV_model_has_the_same_verdicts()
    {
        foreach (int seed in Dice.Seeds(120))
        {
            Dice dice = new(seed);
            RandomModel random = new(dice, withCompassion: true);
            string[] properties =
            [
                $"INVARSPEC {random.Condition(2).Text}",
                $"INVARSPEC {random.Condition(1, steps: true).Text}",
                $"LTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: true).Text}",
                $"LTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: true).Text}",
            ];

            // One property is exported in another way than several, so their number varies.
            var model = Models.Parse(random.Text + string.Join('\n', properties.Take(1 + (seed % 4))), "model.smv");
            using MemoryStream file = new();
            model.Export().Circuit!.WriteTo(file, binary: false);
            var exported = Models.Parse(Encoding.UTF8.GetString(file.ToArray()), "model.aag");
            Assert.Equal((seed, VerdictsByName(model)), (seed, VerdictsByName(exported)));
        }
    }

    [NeedsTool("berkeley-abc")]
    public void ABC_accepts_certificates_and_rejects_a_corrupted_one()
    {
        string model = _scratch.Write("counter.smv", Counter);
        foreach (string engine in (string[])["bdd", "sat"])
        {
            Assert.Equal(
                0,
                Call.Run("check", model, "--engine", engine, "--certificate", PathOf("proof.aig")).ExitCode
            );
            Assert.True(IsInductiveForAbc("proof.aig"), engine);
        }

        // The property alone is true, but not inductive.
        Call.Run("export", model, "-o", PathOf("plain.aig"));
        Assert.False(IsInductiveForAbc("plain.aig"));

        // Nor is the certificate, with the function of a latch negated.
        const int LatchLine = 4;
        Call.Run("check", model, "--certificate", PathOf("proof.aag"));
        string[] lines = File.ReadAllLines(PathOf("proof.aag"));
        string[] fields = lines[LatchLine].Split(' ');
        Assert.Equal(2, fields.Length);
        lines[LatchLine] = $"{fields[0]} {int.Parse(fields[1], CultureInfo.InvariantCulture) ^ 1}";
        string corrupt = _scratch.Write("corrupt.aag", string.Join('\n', lines));
        Assert.Equal(0, Call.Run("export", corrupt, "-o", PathOf("corrupt.aig")).ExitCode);
        Assert.False(IsInductiveForAbc("corrupt.aig"));
    }

    [Theory]
    [InlineData("§aiger 1 1 0 1 0\n", "'aag' or 'aig'")]
    [InlineData("aag §1 1 1 0 0\n2\n4 2\n", "but 1 variables")]
    [InlineData("aag 1 1 0 1 0\n2\n§", "the file ends")]
    [InlineData("aag 1 1 0 1 0\n2\n§4\n", "at most 3")]
    [InlineData("aag 2 1 0 1 0\n2\n§4\n", "not defined")]
    [InlineData("aag 2 2 0 0 0\n2\n§2\n", "defined twice")]
    [InlineData("aag 2 0 0 1 2\n2\n2 4 1\n4 §2 1\n", "depends on itself")]
    [InlineData("aag 1 0 1 0 0\n2 2 §3\n", "not stratified")]
    [InlineData("aag 3 0 2 0 1\n2 2 §4\n4 4 6\n6 2 3\n", "not stratified")]
    [InlineData("aag 2 0 1 0 0\n2 2 §4\n", "not defined")]
    [InlineData("aag 1 1 0 0 0\n2\ni0 x\ni0§ y\n", "a second name")]
    [InlineData("aag 1 1 0 0 0\n2\ni§1 x\n", "an index")]
    public void A_wrong_file_is_refused_with_its_place(string marked, string expected) =>
        Smv.AssertError(marked, expected, "model.aag");

    public void Dispose() => _scratch.Dispose();

    private static (CircuitModel Model, Flattening Flat, Netlist Netlist) Read(string text)
    {
        var model = new AigerReader(new ReadRequest([new SourceText("model.aag", text)]), new DiagnosticBag()).Read();
        Flattening flat = new(model.Circuit);
        return (model, flat, flat.WithBadState(!model.Properties[0].Formula.Literal));
    }

    /// <summary>Unrolls further than any random circuit is deep: nine latches have 512 states.</summary>
    private static NetlistResult? RunBoundedModelChecker(Netlist netlist, Budget budget)
    {
        using BoundedModelChecker checker = new(netlist, new GateCovers(netlist), budget);
        for (int round = 0; round < 600; round++)
        {
            if (checker.Advance(long.MaxValue) is { } outcome)
            {
                return outcome;
            }
        }

        return null;
    }

    private static string VerdictsByName(Model model)
    {
        var verdicts = model.Check(Smv.Limits).Results.Select(result => $"{result.Name}:{result.Verdict}");
        return string.Join(' ', verdicts.Order());
    }

    private string PathOf(string name) => Path.Combine(_scratch.Folder, name);

    private bool IsInductiveForAbc(string file)
    {
        string output = ReferenceTool.Run(
            "berkeley-abc",
            _scratch.Folder,
            "-c",
            $"read {file}; fold; bmc3 -F 1; ind -F 2"
        );
        return output.Contains("Networks are equivalent", StringComparison.Ordinal)
            && !output.Contains("was asserted", StringComparison.Ordinal);
    }
}
