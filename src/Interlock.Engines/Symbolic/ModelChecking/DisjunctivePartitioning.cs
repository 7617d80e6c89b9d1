using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Recovers the processes of a model that spells its interleaving out, as one constraint with a disjunct for each kind
/// of step. The image of a disjunction is the union of the images, so each disjunct can be a transition relation of its
/// own, over just the latches that it changes. Saturation needs such local relations.
/// </summary>
internal static class DisjunctivePartitioning
{
    /// <summary>With fewer, a disjunction is more likely an ordinary condition than an interleaving.</summary>
    private const int FewestDisjuncts = 8;

    /// <summary>With more, building a relation for each would take too long for a guess.</summary>
    private const int MostDisjuncts = 20_000;

    /// <summary>In BDD nodes. Each relation is one diagram, so a larger one is better left in clusters.</summary>
    private const int LargestPart = 5_000;

    /// <summary>
    /// A relation for each disjunct that changes something. They are exact on well-formed states. Null if the model
    /// is not of that kind.
    /// </summary>
    public static List<TransitionRelation>? Of(Circuit circuit, BddEncoding encoding, Bdd wellFormed)
    {
        if (circuit.Processes is not [var process])
        {
            return null;
        }

        var graph = circuit.Graph;
        var conjuncts = process.Constraints.SelectMany(constraint => graph.Conjuncts(constraint.Holds)).ToList();
        if (conjuncts.Count == 0)
        {
            return null;
        }

        var widest = conjuncts.MaxBy(conjunct => DisjunctsOf(graph, conjunct).Count);
        var disjuncts = DisjunctsOf(graph, widest);
        if (disjuncts.Count is < FewestDisjuncts or > MostDisjuncts)
        {
            return null;
        }

        var otherConstraints = encoding.Manager.True;
        foreach (var conjunct in encoding.Convert(conjuncts.FindAll(conjunct => conjunct != widest)))
        {
            otherConstraints &= conjunct;
            if (otherConstraints.Size > LargestPart)
            {
                return null;
            }
        }

        return RelationsOf(disjuncts, otherConstraints, circuit, encoding, wellFormed);
    }

    private static List<Literal> DisjunctsOf(Aig graph, Literal literal) =>
        [.. graph.Conjuncts(!literal).Select(negated => !negated)];

    private static List<TransitionRelation>? RelationsOf(
        List<Literal> disjuncts,
        Bdd otherConstraints,
        Circuit circuit,
        BddEncoding encoding,
        Bdd wellFormed
    )
    {
        var manager = encoding.Manager;
        LatchVariables VariablesOf(Latch latch) =>
            new(encoding.VariableOf(latch.Current), encoding.VariableOf(latch.Next));

        var latches = circuit.Processes[0].Writes.Select(VariablesOf).ToList();
        var flips = latches.ConvertAll(latch => manager.Variable(latch.Current) ^ manager.Variable(latch.Next));
        List<TransitionRelation> relations = [];
        foreach (var disjunct in encoding.Convert(disjuncts))
        {
            var steps = disjunct & otherConstraints & wellFormed;
            var changed = latches.Where((_, index) => steps.Intersects(flips[index])).ToList();
            bool isLocal = changed.Count <= latches.Count / 2;
            if (steps.Size > LargestPart || !isLocal)
            {
                return null;
            }

            // The latches that keep their values need no next variables.
            var unchanged = latches.Except(changed).Select(latch => latch.Next);
            var localSteps = steps.Project(manager.Quantifying(unchanged)).Restrict(wellFormed);
            if (changed.Count > 0)
            {
                int[] current = [.. changed.Select(latch => latch.Current)];
                int[] next = [.. changed.Select(latch => latch.Next)];
                int[] inputs = [.. circuit.Inputs.Select(encoding.VariableOf)];
                relations.Add(
                    new TransitionRelation(
                        manager,
                        process: 0,
                        [localSteps],
                        current,
                        next,
                        inputs,
                        separateIdling: false
                    )
                );
            }
        }

        return relations;
    }

    private sealed record LatchVariables(int Current, int Next);
}
