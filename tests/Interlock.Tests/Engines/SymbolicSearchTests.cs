using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Languages;
using Interlock.Languages.Smv;

namespace Interlock.Tests.Engines;

/// <summary>The BDD engine's searches for large models, on small ones that the explicit engine can judge.</summary>
public sealed class SymbolicSearchTests
{
    private const int Counters = 6;

    [Fact]
    [Hunted]
    public void An_interleaving_that_is_spelt_out_has_the_states_and_verdicts_of_enumeration()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            Dice dice = new(seed);
            string text =
                $"{Spelt(dice)}\nSPEC AG EF {Test(dice)}\nSPEC AG ({Test(dice)} -> AF {Test(dice)})\nSPEC E[{Test(dice)} U {Test(dice)}]";
            var (circuit, budget) = (Read(text).Circuit, new Budget());
            using BddEncoding encoding = new(circuit.Graph, circuit.Latches.Select(latch => latch.Current), [], budget);
            Assert.NotNull(
                DisjunctivePartitioning.Of(circuit, encoding, new SymbolicSystem(circuit, encoding, budget).WellFormed)
            );
            Assert.Equal(
                (seed, Smv.States(text, Engine.Explicit), Smv.Check(text, Engine.Explicit).Letters()),
                (seed, Smv.States(text, Engine.Bdd), Smv.Check(text, Engine.Bdd).Letters())
            );
        }
    }

    [Fact]
    [Hunted]
    public void A_search_from_both_ends_finds_a_shortest_run_or_a_proof()
    {
        HashSet<bool> verdicts = [];
        foreach (int seed in Dice.Seeds(100))
        {
            Dice dice = new(seed);
            string text = $"{Spelt(dice)}\nINVARSPEC !({Test(dice)} & {Test(dice)} & {Test(dice)})";
            var (model, budget) = (Read(text), new Budget());
            var property = model.Properties[0];
            using SymbolicChecker checker = new(model.Circuit, [], budget) { HeadStart = -(1L << 40) };
            var trace = checker.Refute(property.Kind, property.Formula) is { } found
                ? Refutation.Verify(model.Circuit, property, found, budget)
                : null;
            Assert.Equal(
                (seed, Smv.Check(text, Engine.Explicit).Results[0].Trace?.Steps.Count),
                (seed, trace?.Steps.Count)
            );
            Assert.True(trace is not null || checker.Certify(property.Formula.Literal, model.Circuit) is not null);
            verdicts.Add(trace is null);
        }

        Assert.Equal(2, verdicts.Count);
    }

    private static Core.Models.CircuitModel Read(string text) =>
        new SmvReader(new ReadRequest([new SourceText("model.smv", text)]), new DiagnosticBag(), new Budget()).Read()!;

    private static string Test(Dice dice) => $"x{dice.Below(Counters)} = {dice.Below(3)}";

    /// <summary>Each disjunct sets one or two counters, and says that the others stay.</summary>
    private static string Spelt(Dice dice)
    {
        var all = Enumerable.Range(0, Counters).ToList();
        string Step(int[] changed) =>
            $"({Test(dice)} & {string.Join(" & ", all.Select(own => $"next(x{own}) = {(!changed.Contains(own) ? $"x{own}" : dice.OneIn(3) ? $"x{dice.Below(Counters)}" : $"{dice.Below(3)}")}"))})";
        return $"MODULE main VAR {string.Concat(all.Select(own => $"x{own} : 0..2; "))}\nINIT {string.Join(" & ", all.Select(own => $"x{own} = 0"))}\n"
            + $"TRANS {string.Join(" | ", Enumerable.Range(0, 16).Select(_ => Step([dice.Below(Counters), dice.Below(Counters)])))}";
    }
}
