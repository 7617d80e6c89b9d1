using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Decides whether two models are equivalent, or whether the first refines the second. Their disjoint union is
/// minimised modulo a bisimilarity that implies the relation. If the initial states fall into one class, the relation
/// holds. Otherwise a distinguishing trace or formula is sought in the quotient, and checked on the models as they
/// were explored.
/// </summary>
internal sealed class ModelComparison((string Name, ActionGraph Graph)[] models, Alphabet alphabet, Budget budget)
{
    /// <summary>
    /// A trace says more than a formula, but the search for one can take exponential time. So where a formula would
    /// do, only this many pairs are searched for a trace first.
    /// </summary>
    private const int MostPairsForTrace = 100_000;

    /// <summary>Null if the models are related.</summary>
    public DistinguishingEvidence? Distinguish(Relation relation)
    {
        var sides = RelabelModels();
        var union = DisjointUnion(sides);

        // The initial states of the two sides, as states of a quotient of the union.
        int[] RootsIn(LtsQuotient of) =>
            [of.ClassOf[sides[0].Lts.Initial], of.ClassOf[sides[0].Lts.States + sides[1].Lts.Initial]];

        Minimisation minimisation = new(budget);
        bool keepsDivergence = relation is Relation.DivergenceBranching or Relation.FailuresRefinement;
        var quotient = IsWeak(relation) ? minimisation.Branching(union, keepsDivergence) : minimisation.Strong(union);
        int[] roots = RootsIn(quotient);
        if (roots[0] == roots[1])
        {
            return null;
        }

        var coarsest = relation == Relation.Weak ? quotient.Then(minimisation.Weak(quotient.Lts)) : quotient;
        int[] coarsestRoots = RootsIn(coarsest);
        if (coarsestRoots[0] == coarsestRoots[1])
        {
            return null;
        }

        DifferenceReport report = new(sides, alphabet, budget);
        int[] sidesToInclude = IsPreorder(relation) ? [0] : [0, 1];
        foreach (int side in sidesToInclude)
        {
            if (FindTrace(relation, quotient.Lts, roots[side], roots[1 - side]) is { } trace)
            {
                return report.OfTrace(trace, side);
            }
        }

        if (IsLinearTime(relation))
        {
            return null;
        }

        var formula = FindFormula(relation, coarsest.Lts, coarsestRoots[0], coarsestRoots[1]);
        return formula is null ? null : report.OfFormula(formula);
    }

    /// <summary>Whether a relation abstracts from internal steps.</summary>
    private static bool IsWeak(Relation relation) =>
        relation
            is not (Relation.Strong or Relation.Trace or Relation.SimulationRefinement or Relation.TraceRefinement);

    /// <summary>The preorders are declared after the equivalences.</summary>
    private static bool IsPreorder(Relation relation) => relation >= Relation.SimulationRefinement;

    /// <summary>Whether traces, perhaps with refusals, decide a relation.</summary>
    private static bool IsLinearTime(Relation relation)
    {
        bool isBisimilarity =
            relation is Relation.Strong or Relation.Branching or Relation.DivergenceBranching or Relation.Weak;
        return !isBisimilarity && relation != Relation.SimulationRefinement;
    }

    /// <summary>Puts both models into the common alphabet.</summary>
    private ComparedModel[] RelabelModels()
    {
        // The alphabet must get verbatim labels first, and be complete before it is applied.
        int[][] labels = new int[models.Length][];
        foreach (var (index, model) in models.Index().OrderBy(model => !model.Item.Graph.Space.HasVerbatimLabels))
        {
            labels[index] = alphabet.Add(model.Graph);
        }

        var sides = new ComparedModel[models.Length];
        foreach (var (index, (name, graph)) in models.Index())
        {
            sides[index] = new ComparedModel(name, graph, labels[index], alphabet.Apply(graph, labels[index], budget));
        }

        return sides;
    }

    private Lts DisjointUnion(ComparedModel[] sides)
    {
        LtsBuilder builder = new(budget, sides.Sum(side => side.Lts.Transitions));
        int[] sameLabels = [.. Enumerable.Range(0, alphabet.Labels.Count)];
        foreach (var side in sides)
        {
            builder.AddAll(side.Lts, sameLabels);
        }

        return builder.Build(alphabet.Labels);
    }

    private DistinguishingTrace? FindTrace(Relation relation, Lts lts, int implementation, int specification)
    {
        bool comparesFailures = relation == Relation.FailuresRefinement;
        TraceInclusion inclusion = new(lts, IsWeak(relation), comparesFailures, budget);
        return inclusion.Find(implementation, specification, IsLinearTime(relation) ? int.MaxValue : MostPairsForTrace);
    }

    private HmlFormula? FindFormula(Relation relation, Lts lts, int first, int second)
    {
        if (relation == Relation.SimulationRefinement)
        {
            return new SimulationGame(lts, budget).Refute(first, second);
        }

        var modality = relation switch
        {
            Relation.Strong => HmlOperator.Diamond,
            Relation.Weak => HmlOperator.WeakDiamond,
            _ => HmlOperator.Until,
        };
        return new DistinguishingFormula(lts, modality, budget).Between(first, second);
    }
}
