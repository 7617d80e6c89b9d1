using System.Text.RegularExpressions;

namespace Interlock.Tests.Synthesis;

/// <summary>
/// Specifications with no plant, as they are written for reactive synthesis, and Spot's verdicts on them.
/// </summary>
public sealed partial class SpecificationTests
{
    private const string Variables = "MODULE main VAR r0 : boolean; r1 : boolean; g0 : boolean; g1 : boolean;\n";

    private static readonly SynthesisOptions Grants = new() { Controllable = ["g0", "g1"] };

    [NeedsTool("ltlsynt")]
    [Hunted]
    public void The_verdicts_on_GR1_formulas_are_those_of_ltlsynt()
    {
        List<int> seeds = [.. Dice.Seeds(80)];
        var formulas = seeds.ConvertAll(seed => RandomImplication(new Dice(seed)));
        using Scratch scratch = new();
        string file = scratch.Write("all.ltl", string.Join('\n', formulas) + "\n");
        string output = ReferenceTool.Run("ltlsynt", scratch.Folder, "--realizability", "--outs=g0,g1", "-F", file);
        var expected = Verdicts().Matches(output).Select(verdict => verdict.Value == "REALIZABLE").ToList();
        Assert.Equal(seeds.Count, expected.Count);
        foreach (var (seed, formula, isRealizable) in seeds.Zip(formulas, expected))
        {
            var report = Synthesize($"LTLSPEC {formula}", Grants with { Drive = seed % 2 == 0 });
            Assert.Equal((seed, formula, isRealizable ? "hh" : "f"), (seed, formula, report.VerdictLetters()));
        }

        Assert.InRange(expected.Average(isRealizable => isRealizable ? 1 : 0), 0.2, 0.85);
    }

    [Theory]
    [InlineData("LTLSPEC (G F !r0) -> (G F g0)", "hhh")]
    [InlineData("LTLSPEC (G F r1) -> (G F g0)", "f")]
    [InlineData("LTLSPEC (r1 & G (r1 -> X r1) & G (r1 -> F !r0)) -> (G F g0)", "hhh")]
    [InlineData("LTLSPEC G (g1 -> F !r0) -> G F g0\nLTLSPEC G (g1 -> F !r0) -> G F (g1 & !r0)", "hhhh")]
    [InlineData("LTLSPEC (G F !r0) -> (G F g0)\nLTLSPEC G (r1 -> F g1)", "hhhh")]
    [InlineData("LTLSPEC (G F r1) -> (G F g0)\nLTLSPEC G (r1 -> F g1)", "f")]
    [InlineData("LTLSPEC (G F !r0) -> (G F g1)\nLTLSPEC G F g0", "u")]
    public void A_premise_counts_only_for_its_own_property(string properties, string verdicts) =>
        Assert.Equal(verdicts, Synthesize($"INVARSPEC r0 -> !g0\n{properties}", Grants).VerdictLetters());

    [Fact]
    public void A_formula_is_no_tautology_just_because_the_controller_makes_it_one()
    {
        var report = Synthesize("INVARSPEC r0 -> !g0\nLTLSPEC (G F !r0) -> (G F g0)", Grants with { Drive = true });
        Assert.DoesNotContain(report.Warnings(), warning => warning.Code == "IL2004");
    }

    [Fact]
    public void An_implication_is_taken_in_PSL()
    {
        const string Design = """
            entity gate is port (clk, busy, grant : in bit); end;
            architecture rtl of gate is begin
              -- psl default clock is (clk'event and clk = '1');
              -- psl waits : assert always (busy = '1' -> grant = '0');
              -- psl served : assert (always eventually! busy = '0') -> (always eventually! grant = '1');
            end;
            """;
        var report = Model.Parse(Design, "gate.vhd").Synthesize(new() { Controllable = ["grant"] }, Smv.Limits);
        Assert.Equal("hhh", report.VerdictLetters());
    }

    [Theory]
    [InlineData("INIT !g0\nLTLSPEC G (r0 -> X g0)", "hhh")]
    [InlineData("ASSIGN init(g0) := r1;\nLTLSPEC X G !g0", "hhh")]
    [InlineData("INIT !g0 & !r0\nINVARSPEC r0 -> g0", "hhh")]
    [InlineData("INIT !g0\nINVARSPEC r0 -> g0", "f")]
    public void An_output_keeps_to_its_initial_value(string text, string verdicts)
    {
        foreach (var wanted in (SynthesisOptions[])[Grants, Grants with { Drive = true }])
        {
            var report = Synthesize(text, wanted);
            Assert.Equal(verdicts, report.VerdictLetters());
            Assert.Contains("g0.initial", report.Conflict.Concat(report.Results.Select(result => result.Name)));
        }
    }

    [Fact]
    public void A_controller_that_drives_reads_no_request()
    {
        var controller = Synthesize("INVARSPEC g0 = r1 & g1 = !r0", Grants with { Drive = true }).Controller!;
        Assert.Equal(["r0", "r1"], controller.Logic.Inputs.Select(pin => pin.Name));
        Assert.Equal([true, true], new RunningController(controller).Step(pin => pin.Name == "r1"));
    }

    /// <summary>A client may keep its grant for ever, and then the other waits for ever.</summary>
    [Fact]
    public void A_lost_play_shows_the_conflict_and_no_carelessness()
    {
        const string Arbiter = """
            INIT !r0 & !r1
            TRANS (r0 != g0 -> next(r0) = r0) & (r1 != g1 -> next(r1) = r1)
            INVARSPEC !(g0 & g1)
            LTLSPEC G (r0 = g0 -> (g0 <-> X g0))
            LTLSPEC G (r1 = g1 -> (g1 <-> X g1))
            LTLSPEC G F r0 = g0
            LTLSPEC G F r1 = g1
            """;
        var play = Synthesize(Arbiter, Grants).Results[0].Trace!;
        Assert.All(play.Steps.Skip(play.Loop!.Value), step =>
            Assert.Equal(("TRUE", "TRUE"), (step.Values["r0"], step.Values["r1"]))
        );
        Assert.Equal(("FALSE", "FALSE"), (play.Steps[0].Values["g0"], play.Steps[0].Values["g1"]));
    }

    /// <summary>One requirement is about states and the other about steps, and the last inputs make no step.</summary>
    [Fact]
    public void A_lost_play_may_end_in_a_bad_state_with_no_further_step()
    {
        const string Text = """
            MODULE main IVAR a : boolean; c : {lo, mid, hi}; u : boolean; VAR x : 1..5; m : {p, q, r}; f : boolean;
            ASSIGN init(x) := {1, 2}; init(m) := p;
              next(x) := case c = hi & f & x < 5 : x + 1; c != lo & u & x > 1 : x - 1; TRUE : x; esac;
              next(m) := case c != hi & u : {q, p}; !a : r; !f : p; TRUE : m; esac;
            TRANS x = 4 -> !a
            INVARSPEC !(x >= 4 & !f)
            LTLSPEC G (!f -> X c = hi)
            """;
        var report = Model.Parse(Text, "lift.smv").Synthesize(new() { Controllable = ["a", "c"] }, Smv.Limits);
        Assert.Equal(("f", 2), (report.VerdictLetters(), report.Conflict.Count));
        Assert.NotNull(report.Results[0].Trace);
    }

    [GeneratedRegex("(UN)?REALIZABLE")]
    private static partial Regex Verdicts();

    private static Report Synthesize(string text, SynthesisOptions wanted) =>
        Models.Parse(Variables + text, "arbiter.smv").Synthesize(wanted, Smv.Limits);

    /// <summary>A formula that SMV and Spot read alike, with safety parts on both sides and beside it.</summary>
    private static string RandomImplication(Dice dice)
    {
        string[] inputs = ["r0", "r1"];
        string[] outputs = ["g0", "g1"];
        string[] all = [.. inputs, .. outputs];
        string Literal(string[] names) => dice.Pick("", "!") + dice.Pick(names);
        string Condition(string[] variables) =>
            dice.OneIn(2) ? Literal(variables) : $"({Literal(variables)} {dice.Pick("&", "|", "<->")} {Literal(all)})";
        string Safety(string[] variables) =>
            dice.Below(4) switch
            {
                0 => Literal(variables),
                1 => $"(G ({Literal(all)} -> {Literal(variables)}))",
                _ => $"(G ({Condition(all)} -> (X {Literal(variables)})))",
            };
        string Liveness(string[] variables) =>
            dice.OneIn(4) ? $"(G ({Literal(all)} -> (F {Literal(variables)})))" : $"(G (F {Condition(variables)}))";
        string Side(string[] variables, int mostSafetyParts)
        {
            var safety = Enumerable.Range(0, dice.Between(0, mostSafetyParts)).Select(_ => Safety(variables));
            var liveness = Enumerable.Range(0, dice.Between(1, 2)).Select(_ => Liveness(variables));
            return string.Join(" & ", safety.Concat(liveness));
        }

        string implication = $"(({Side(inputs, 1)}) -> ({Side(outputs, 3)}))";
        return dice.OneIn(3) ? $"{Safety(outputs)} & {implication}" : implication;
    }
}
