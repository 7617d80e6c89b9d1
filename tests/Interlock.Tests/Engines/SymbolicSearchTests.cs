using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Languages;
using Interlock.Languages.Smv;

namespace Interlock.Tests.Engines;

/// <summary>The BDD engine's searches for large models, compared with the explicit engine on small ones.</summary>
public sealed class SymbolicSearchTests
{
    private const int Counters = 6;
    private const int Disjuncts = 16;

    /// <summary>A head start that is used up before the search begins, so it goes from both ends at once.</summary>
    private const long NoHeadStart = -(1L << 40);

    [Fact]
    [Hunted]
    public void An_interleaving_that_is_spelt_out_has_the_states_and_verdicts_of_enumeration()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            Dice dice = new(seed);
            string text = $"""
                {RandomInterleaving(dice)}
                SPEC AG EF {RandomAtom(dice)}
                SPEC AG ({RandomAtom(dice)} -> AF {RandomAtom(dice)})
                SPEC E[{RandomAtom(dice)} U {RandomAtom(dice)}]
                """;
            var circuit = Read(text).Circuit;
            Budget budget = new();
            using BddEncoding encoding = new(circuit.Graph, circuit.Latches.Select(latch => latch.Current), [], budget);
            SymbolicSystem system = new(circuit, encoding, budget);
            Assert.NotNull(DisjunctivePartitioning.Of(circuit, encoding, system.WellFormed));
            Assert.Equal(
                (seed, Smv.States(text, Engine.Explicit), Smv.Check(text, Engine.Explicit).VerdictLetters()),
                (seed, Smv.States(text, Engine.Bdd), Smv.Check(text, Engine.Bdd).VerdictLetters())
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
            string text = $"""
                {RandomInterleaving(dice)}
                INVARSPEC !({RandomAtom(dice)} & {RandomAtom(dice)} & {RandomAtom(dice)})
                """;
            var model = Read(text);
            var property = model.Properties[0];
            Budget budget = new();
            using SymbolicChecker checker = new(model.Circuit, [], budget) { HeadStart = NoHeadStart };
            var counterexample = checker.Refute(property.Kind, property.Formula);
            var trace = counterexample is null
                ? null
                : CircuitRefutation.Verify(model.Circuit, property, counterexample, budget);

            var shortest = Smv.Check(text, Engine.Explicit).Results[0].Trace;
            Assert.Equal((seed, shortest?.Steps.Count), (seed, trace?.Steps.Count));
            Assert.True(trace is not null || checker.Certify(property.Formula.Literal, model.Circuit) is not null);
            verdicts.Add(trace is null);
        }

        Assert.Equal(2, verdicts.Count);
    }

    private static CircuitModel Read(string text) =>
        new SmvReader(new ReadRequest([new SourceText("model.smv", text)]), new DiagnosticBag(), new Budget()).Read()!;

    private static string RandomAtom(Dice dice) => $"x{dice.Below(Counters)} = {dice.Below(3)}";

    /// <summary>A model whose one TRANS is a disjunction of guarded commands.</summary>
    private static string RandomInterleaving(Dice dice)
    {
        var counters = Enumerable.Range(0, Counters).ToList();
        List<string> commands = [];
        for (int i = 0; i < Disjuncts; i++)
        {
            commands.Add(RandomCommand(dice));
        }

        return $"""
            MODULE main VAR {string.Concat(counters.Select(counter => $"x{counter} : 0..2; "))}
            INIT {string.Join(" & ", counters.Select(counter => $"x{counter} = 0"))}
            TRANS {string.Join(" | ", commands)}
            """;
    }

    /// <summary>Sets one or two counters, and says that the others stay.</summary>
    private static string RandomCommand(Dice dice)
    {
        string RandomValue() => dice.OneIn(3) ? $"x{dice.Below(Counters)}" : $"{dice.Below(3)}";

        int[] changed = [dice.Below(Counters), dice.Below(Counters)];
        List<string> conjuncts = [RandomAtom(dice)];
        for (int counter = 0; counter < Counters; counter++)
        {
            string value = changed.Contains(counter) ? RandomValue() : $"x{counter}";
            conjuncts.Add($"next(x{counter}) = {value}");
        }

        return $"({string.Join(" & ", conjuncts)})";
    }
}
