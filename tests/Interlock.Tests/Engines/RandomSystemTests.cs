using Interlock.Core;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Engines;

/// <summary>The µ-calculus, comparison and minimisation on random systems, against their definitions.</summary>
public sealed class RandomSystemTests
{
    public static TheoryData<Relation> Relations => [.. Enum.GetValues<Relation>()];

    [Fact]
    [Hunted]
    public void Formulas_agree_with_fixpoint_iteration()
    {
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            var lts = RandomLts.Make(dice, 9).WithOddLabels(dice);
            List<RandomModalFormula> formulas =
            [
                .. Enumerable.Range(0, 12).Select(i => RandomModalFormula.Make(dice, lts, 2 + (i / 2))),
            ];
            var report = Actions.Check(lts.Text, "model.aut", formulas.Select(formula => formula.Text));
            foreach (var (formula, result) in formulas.Zip(report.Results))
            {
                Assert.True(
                    result.Verdict == VerdictFor(formula.Holds),
                    $"seed {seed}: {formula.Text} {result.Verdict} on\n{lts.Text}"
                );
                Assert.Equal(formula.Holds, result.Trace is null);
                Assert.Equal(formula.Holds, result.Trace?.Explanation is null);
            }
        }
    }

    [Fact]
    [Hunted]
    public void Verdicts_from_a_part_of_the_system_agree_with_fixpoint_iteration()
    {
        using Scratch scratch = new();
        int decidedEarly = 0;
        foreach (int seed in Dice.Seeds(400))
        {
            Dice dice = new(seed);
            var lts = RandomLts.Make(dice, 60).WithOddLabels(dice);
            var formula = RandomModalFormula.Make(dice, lts, dice.Between(3, 7));
            LoadOptions options = new() { FormulaFiles = [scratch.Write("f.mcf", formula.Text)] };
            var model = Models.Parse(lts.Text, "model.aut", options).Design.Processes;
            Budget budget = new();
            var space = model.OpenActions(budget);
            using PartialGraph part = new(space, budget);
            FormulaCheck check = new(model.Formulas[0], part, budget);
            check.TryOnPart(1 << 24);
            Assert.True(
                check.Verdict == VerdictFor(formula.Holds),
                $"seed {seed}: {formula.Text} {check.Verdict} on\n{lts.Text}"
            );
            if (part.States > 4 && part.States < space.Whole!.States)
            {
                decidedEarly++;
            }
        }

        Assert.NotEqual(0, decidedEarly);
    }

    [Theory]
    [MemberData(nameof(Relations))]
    [Hunted]
    public void Comparisons_agree_with_the_definitions_and_their_formulas_tell_the_models_apart(Relation relation)
    {
        HashSet<Verdict> verdicts = [];
        foreach (int seed in Dice.Seeds(120))
        {
            Dice dice = new(seed);
            var original = RandomLts.Make(dice, 6).WithOddLabels(dice);
            var variant = dice.OneIn(2) ? original.Variant(dice) : original.Variant(dice).Variant(dice);
            var (first, second) = dice.OneIn(2) ? (original, variant) : (variant, original);
            var result = Models
                .Parse(first.Text, "first.aut")
                .Compare(Models.Parse(second.Text, "second.aut"), relation, Smv.Limits)
                .Results[0];
            Assert.True(
                result.Verdict == VerdictFor(NaiveRelations.Relates(relation, first, second)),
                $"seed {seed}: {result.Verdict}\n{first.Text}\n{second.Text}"
            );
            verdicts.Add(result.Verdict);
            if (result.Verdict == Verdict.Fails)
            {
                Assert.Equal("h", Actions.Check(first.Text, "first.aut", result.Formula!).VerdictLetters());
                Assert.Equal("f", Actions.Check(second.Text, "second.aut", result.Formula!).VerdictLetters());
            }
        }

        Assert.Equal(2, verdicts.Count);
    }

    [Theory]
    [InlineData(Relation.Strong)]
    [InlineData(Relation.Branching)]
    [InlineData(Relation.DivergenceBranching)]
    [InlineData(Relation.Weak)]
    [Hunted]
    public void A_minimised_system_is_equivalent_and_has_one_state_for_each_class(Relation relation)
    {
        foreach (int seed in Dice.Seeds(100))
        {
            Dice dice = new(seed);
            var lts = RandomLts.Make(dice, 10).Variant(dice).Variant(dice);
            var reduced = RandomLts.Of(Actions.Explore(lts.Text, "model.aut", relation));
            Assert.True(
                NaiveRelations.Relates(relation, lts, reduced)
                    && NaiveRelations.CountClasses(relation, lts) == reduced.States,
                $"seed {seed}:\n{lts.Text}\n{reduced.Text}"
            );
        }
    }

    [NeedsTool("ltsconvert")]
    [Hunted]
    public void Larger_systems_minimise_as_in_mCRL2()
    {
        (Relation Relation, string Name)[] equivalences =
        [
            (Relation.Strong, "bisim"),
            (Relation.Branching, "branching-bisim"),
            (Relation.DivergenceBranching, "dpbranching-bisim"),
        ];
        using Scratch scratch = new();
        foreach (int seed in Dice.Seeds(12))
        {
            string text = Actions.Explore(RandomLts.Make(new Dice(seed), 3000).Text, "model.aut").ToAut();
            scratch.Write("in.aut", text);
            foreach (var (relation, name) in equivalences)
            {
                ReferenceTool.Run("ltsconvert", scratch.Folder, $"-e{name}", "in.aut", "out.aut");
                var expected = Actions.Explore(File.ReadAllText(Path.Combine(scratch.Folder, "out.aut")), "out.aut");
                var actual = Actions.Explore(text, "model.aut", relation);
                Assert.Equal(
                    (seed, name, expected.States, expected.Transitions.Count()),
                    (seed, name, actual.States, actual.Transitions.Count())
                );
            }
        }
    }

    private static Verdict VerdictFor(bool holds) => holds ? Verdict.Holds : Verdict.Fails;
}
