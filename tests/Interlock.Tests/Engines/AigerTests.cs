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
            var results = Models
                .Parse(circuit.Text(withJustice: true), "model.aag")
                .Check(Smv.Limits with { Engine = engine })
                .Results;
            Assert.Equal(
                (seed, circuit.ShortestFailure() is null, circuit.HasFairRun()),
                (seed, results[0].Verdict == Verdict.Holds, results[1].Verdict == Verdict.Fails)
            );
            Assert.Equal(
                (seed, results[0].Verdict == Verdict.Holds && engine != Engine.Explicit),
                (seed, results[0].IsCertified)
            );
        }
    }

    [Fact]
    [Hunted]
    public void Each_SAT_engine_alone_agrees_with_enumeration()
    {
        HashSet<string> seen = [];
        foreach (int seed in Dice.Seeds(500))
        {
            var (circuit, budget) = (new RandomAiger(new Dice(seed)), new Budget(TimeSpan.FromMinutes(1)));
            var (model, flat, netlist) = Read(circuit.Text(withJustice: false));
            NetlistReduction merged = new(
                netlist,
                seed % 3 == 0
                    ? []
                    : SignalCorrespondence.Find(netlist, includesGates: seed % 3 == 1, int.MaxValue, budget)
            );
            using Ic3 ic3 = new(merged.Netlist, new GateCovers(merged.Netlist), budget);
            using BoundedModelChecker search = new(merged.Netlist, new GateCovers(merged.Netlist), budget);
            var bounded = Enumerable
                .Range(0, 600)
                .Select(_ => search.Advance(long.MaxValue))
                .FirstOrDefault(outcome => outcome is not null);
            Assert.Equal((seed, circuit.ShortestFailure()), (seed, (bounded as Stimulus)?.Inputs.Count));
            foreach (var outcome in new[] { ic3.Run(), bounded }.OfType<NetlistResult>().Select(merged.Lift))
            {
                seen.Add(
                    $"{outcome.Engine} {outcome.GetType().Name} {(outcome as InductiveInvariant)?.History.Count > 0}"
                );
                Assert.Equal((seed, circuit.ShortestFailure() is null), (seed, outcome is InductiveInvariant));
                Assert.NotNull(
                    outcome is InductiveInvariant proof
                        ? ProofCheck.Verify(netlist, proof, budget)
                        : (object)
                            Refutation.Verify(
                                model.Circuit,
                                model.Properties[0],
                                new Counterexample(flat.ToRun((Stimulus)outcome), []),
                                budget
                            )
                );
            }
        }

        Assert.Equal(5, seen.Count);
    }

    [Theory]
    [InlineData(false, "inductive")]
    [InlineData(true, "true at the start")]
    public void A_wrong_proof_is_refused(bool claimsSet, string expected)
    {
        var (_, _, netlist) = Read("aag 2 0 2 0 0 1\n2 3\n4 4\n4\n");
        var error = Assert.Throws<EvidenceException>(() =>
            ProofCheck.Verify(
                netlist,
                new InductiveInvariant(netlist.Graph, [netlist.Registers[0].Current.NegatedIf(!claimsSet)], []),
                new Budget()
            )
        );
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    [Hunted]
    public void A_witness_is_a_failing_run_of_the_file_and_of_its_binary_form()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            RandomAiger circuit = new(new Dice(seed));
            var (binary, witness) = (
                Path.Combine(_scratch.Folder, "model.aig"),
                Path.Combine(_scratch.Folder, "witness")
            );
            string text = _scratch.Write("model.aag", circuit.Text(withJustice: false));
            Assert.Equal(0, Call.Run("export", text, "-o", binary).ExitCode);
            foreach (string file in (string[])[text, binary])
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
                .. Enumerable
                    .Range(0, 2)
                    .Select(_ => $"LTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: true).Text}"),
            ];
            var model = Models.Parse(random.Text + string.Join('\n', properties.Take(1 + (seed % 4))), "model.smv");
            using MemoryStream file = new();
            model.Export().Circuit!.WriteTo(file, binary: false);
            static string Verdicts(Model own) =>
                string.Join(
                    ' ',
                    own.Check(Smv.Limits).Results.Select(result => $"{result.Name}:{result.Verdict}").Order()
                );
            Assert.Equal(
                (seed, Verdicts(model)),
                (seed, Verdicts(Models.Parse(System.Text.Encoding.UTF8.GetString(file.ToArray()), "model.aag")))
            );
        }
    }

    [NeedsTool("berkeley-abc")]
    public void ABC_accepts_certificates_and_rejects_a_corrupted_one()
    {
        bool IsInductive(string file) =>
            ReferenceTool.Run("berkeley-abc", _scratch.Folder, "-c", $"read {file}; fold; bmc3 -F 1; ind -F 2")
                is var said
            && said.Contains("Networks are equivalent", StringComparison.Ordinal)
            && !said.Contains("was asserted", StringComparison.Ordinal);
        var (model, certificate) = (_scratch.Write("counter.smv", Counter), Path.Combine(_scratch.Folder, "proof.aig"));
        foreach (string engine in (string[])["bdd", "sat"])
        {
            Assert.Equal(0, Call.Run("check", model, "--engine", engine, "--certificate", certificate).ExitCode);
            Assert.True(IsInductive("proof.aig"), engine);
        }

        // The property alone is true, but not inductive; nor is the certificate with a latch's function negated.
        Call.Run("export", model, "-o", Path.Combine(_scratch.Folder, "plain.aig"));
        Call.Run("check", model, "--certificate", Path.ChangeExtension(certificate, "aag"));
        string[] lines = File.ReadAllLines(Path.ChangeExtension(certificate, "aag"));
        lines[4] = lines[4].Split(' ') is [var latch, var next]
            ? $"{latch} {int.Parse(next, System.Globalization.CultureInfo.InvariantCulture) ^ 1}"
            : "";
        Assert.Equal(
            0,
            Call.Run(
                "export",
                _scratch.Write("corrupt.aag", string.Join('\n', lines)),
                "-o",
                Path.Combine(_scratch.Folder, "corrupt.aig")
            ).ExitCode
        );
        Assert.False(IsInductive("plain.aig") || IsInductive("corrupt.aig"));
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
        return (model, flat, flat.Reaching(!model.Properties[0].Formula.Literal));
    }
}
