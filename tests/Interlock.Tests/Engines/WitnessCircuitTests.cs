using System.Globalization;
using System.Text;
using Interlock.Tests.Cli;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Engines;

/// <summary>Reset functions, and witness circuits in certifaiger's format.</summary>
public sealed class WitnessCircuitTests : IDisposable
{
    /// <summary>A latch that stays 0 feeds another, which is bad.</summary>
    private const string Chain = "aag 2 0 2 0 0 1\n2 2\n4 2\n4\n";

    /// <summary>The first latch starts at either value and keeps it. The second is bad, and copies the first.</summary>
    private const string Unsafe = "aag 2 0 2 0 0 1\n2 2 2\n4 2\n4\n";

    /// <summary>A latch that is 0 only at first, and must be 0 again and again.</summary>
    private const string Settles = "aag 1 0 1 0 0 0 0 1\n2 1\n1\n3\n";

    /// <summary>The same property of a latch that toggles, which has a fair run.</summary>
    private const string Toggles = "aag 1 0 1 0 0 0 0 1\n2 3\n1\n3\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("aag 3 0 2 0 1 1\n2 2 2\n4 4 3\n6\n6 2 4\n", "h")]
    [InlineData("aag 3 0 2 0 1 1\n2 2 2\n4 4 2\n6\n6 2 4\n", "f")]
    [InlineData("aag 4 1 2 0 1 1\n2\n4 0 2\n6 0 4\n8\n8 6 3\n", "h")]
    [InlineData("aag 3 1 1 0 1 1\n2\n4 4 2\n6\n6 4 3\n", "f")]
    public void A_latch_starts_at_its_reset_function(string text, string verdict)
    {
        Assert.All(Enum.GetValues<Engine>(), engine =>
        {
            var report = Models.Parse(text, "m.aag").Check(Smv.Limits with { Engine = engine });
            Assert.Equal(verdict, report.VerdictLetters());
        });
    }

    [Theory]
    // The model, the witness, and whether that is accepted (h) or refused (f).
    [InlineData(Chain, "aag 3 0 2 1 1\n2 2\n4 2\n7\n6 3 5\n", "h")]
    [InlineData(Chain, "aag 3 0 2 1 1\n2 4\n4 4\n7\n6 3 5\nl0 = 4\nl1 = 2\n", "h")]
    [InlineData(Chain, "aag 3 0 2 1 1\n2 2 1\n4 3\n7\n6 2 5\nc\nMAPPING 2\n3 2\n4 4\n", "h")]
    [InlineData(Chain, "aag 6 1 3 1 2\n2\n4 4\n6 4\n8 8 4\n13\n10 5 7\n12 10 9\nc\nWITNESS b0 chain.aag\n", "h")]
    [InlineData(Chain, "aag 2 0 2 1 0\n2 2\n4 2\n4\n", "f")]
    [InlineData(Chain, "aag 3 0 2 1 1\n2 2\n4 2\n7\n6 3 5\nl0 = 8\n", "f")]
    [InlineData("aag 1 0 1 0 0 1\n2 0 2\n0\n", "aag 3 1 1 0 1\n2\n4 1\n6 5 2\nc\nMAPPING 1\n6 2\n", "h")]
    [InlineData(Unsafe, "aag 3 0 2 1 1\n2 2\n4 2\n7\n6 3 5\n", "f")]
    [InlineData(Unsafe, "aag 2 0 2 0 0 1 1\n2 2 2\n4 2\n4\n3\n", "f")]
    [InlineData(Unsafe, "aag 3 0 3 1 0\n2 2 2\n4 2\n6 6 7\n0\n", "f")]
    [InlineData(Unsafe, "aag 0 0 0 1 0\n0\nc\nMAPPING 1\n0 4\n", "f")]
    [InlineData(Settles, "aag 2 1 1 0 0 0 0 1\n2\n4 1\n1\n5\nl0 < 2\n", "h")]
    [InlineData(Settles, "aag 1 0 1 0 0 0 0 1\n2 1\n1\n2\n", "f")]
    [InlineData(Settles, "aag 3 1 1 0 1 0 0 1\n2\n4 1\n1\n6\n6 5 2\nl0 = 2 < 2\n", "h")]
    [InlineData(Settles, "aag 3 1 1 0 1 0 0 1\n2\n4 1\n1\n6\n6 5 2\nc\nINTERVENTION 1\n4 2\n", "h")]
    [InlineData(Toggles, "aag 3 1 1 0 1 0 0 1\n2\n4 5\n1\n6\n6 5 2\nl0 < 2\n", "f")]
    [InlineData(Toggles, "aag 1 0 1 0 0 0 0 1\n2 3\n2\n3\n0\n", "f")]
    public void A_witness_is_accepted_only_if_it_proves_the_property(string model, string witness, string verdict) =>
        Assert.Equal(verdict, Recheck(model, witness));

    [Fact]
    public void A_certificate_keeps_the_models_reset_functions()
    {
        string[] lines = CertificateOf("aag 3 0 2 0 1 1\n2 2 2\n4 4 3\n6\n6 2 4\n")!.Split('\n');
        Assert.Equal(["2 2 2", "4 4 3"], lines[1..3]);

        // "aag" and six counts: the header has no constraints.
        Assert.Equal(7, lines[0].Split(' ').Length);
    }

    [Theory]
    [InlineData("6 6 6\n8 8 6", 0)]
    [InlineData("6 6 6\n8 8 7", 1)]
    [InlineData("6 6 2\n8 8 2", 0)]
    [InlineData("6 6 2\n8 8 3", 1)]
    [InlineData("6 6 2\n8 8 4", 0)]
    [InlineData("6 6 4\n8 8 1", 0)]
    public void Synthesis_follows_reset_functions(string latches, int exitCode)
    {
        // The two latches never change, and it is bad if only the second is set.
        string game = _scratch.Write("game.aag", $"aag 5 2 2 1 1\n2\n4\n{latches}\n10\n10 7 8\ni1 controllable_c\n");
        string loop = Path.Combine(_scratch.Folder, "loop.aag");
        Assert.Equal(exitCode, Call.Run("synth", game, "-o", loop).ExitCode);
        Assert.True(exitCode == 1 || Call.Run("check", loop).ExitCode == 0);
    }

    [Fact]
    [Hunted]
    public void A_certificate_is_accepted_with_its_latches_in_any_order()
    {
        int accepted = 0;
        foreach (int seed in Dice.Seeds(80))
        {
            RandomAiger circuit = new(new Dice(seed));
            string model = circuit.Text(withJustice: false);
            if (CertificateOf(model) is { } certificate)
            {
                Assert.Equal((seed, "h"), (seed, Recheck(model, certificate)));
                if (!circuit.ResetsReadInputs)
                {
                    Assert.Equal((seed, "h"), (seed, Recheck(model, WithLatchesReversed(certificate, circuit))));
                }

                accepted++;
            }
        }

        Assert.InRange(accepted, 10, 80);
    }

    [Fact]
    [Hunted]
    public void An_export_and_a_trace_keep_the_meaning_of_the_resets()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            var model = Models.Parse(new RandomAiger(new Dice(seed)).Text(withJustice: true), "m.aag");
            var report = model.Check(Smv.Limits);
            foreach (var trace in report.Results.Select(result => result.Trace).OfType<Trace>())
            {
                Assert.Equal((seed, null), (seed, model.Replay(trace).Results[0].Reason));
            }

            using MemoryStream file = new();
            model.Export().Circuit!.WriteTo(file, binary: false);
            var exported = Models.Parse(Encoding.UTF8.GetString(file.ToArray()), "m.aag");
            Assert.Equal((seed, report.VerdictLetters()), (seed, exported.Check(Smv.Limits).VerdictLetters()));
        }
    }

    [Fact]
    [Hunted]
    public void No_witness_proves_what_is_false()
    {
        string allVerdicts = "";
        foreach (int seed in Dice.Seeds(300))
        {
            Dice dice = new(seed);
            RandomAiger circuit = new(dice);
            string verdicts = Recheck(circuit.Text(withJustice: true), circuit.ForgeWitness(dice));
            Assert.True(verdicts[0] == 'f' || circuit.ShortestFailure() is null, $"seed {seed}");
            Assert.True(verdicts[1] == 'f' || !circuit.HasFairRun(), $"seed {seed}");
            allVerdicts += verdicts;
        }

        Assert.InRange(allVerdicts.Count(verdict => verdict == 'h'), 5, allVerdicts.Length);
    }

    private static string? CertificateOf(string model)
    {
        var report = Models.Parse(model, "m.aag").Check(Smv.Limits with { Certificates = true });
        using MemoryStream file = new();
        report.Results[0].Certificate?.WriteTo(file, binary: false);
        return file.Length == 0 ? null : Encoding.UTF8.GetString(file.ToArray());
    }

    /// <summary>The same certificate with its latches listed backwards, and a mapping in its symbols.</summary>
    private static string WithLatchesReversed(string certificate, RandomAiger model)
    {
        string[] lines = certificate.TrimEnd().Split('\n');
        int latches = int.Parse(lines[0].Split(' ')[3], CultureInfo.InvariantCulture);
        Array.Reverse(lines, 1 + model.Inputs, latches);
        var ofInputs = Enumerable.Range(0, model.Inputs).Select(i => $"i{i} = {2 * (i + 1)}");
        var ofLatches = Enumerable
            .Range(0, model.Latches)
            .Select(i => $"l{latches - 1 - i} = {2 * (model.Inputs + i + 1)}");
        return string.Join('\n', [.. lines, .. ofInputs, .. ofLatches]);
    }

    private string Recheck(string model, string witness) =>
        Models
            .Parse(model, "m.aag")
            .Recheck([_scratch.Write("witness.aag", witness)], null, Smv.Limits)
            .VerdictLetters();
}
