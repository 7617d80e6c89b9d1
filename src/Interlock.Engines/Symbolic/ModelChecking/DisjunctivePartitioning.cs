using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>Finds the processes in a model that spells its interleaving out, as one constraint with a disjunct for each kind of step.</summary>
internal static class DisjunctivePartitioning
{
    private const int FewestDisjuncts = 8,
        MostDisjuncts = 20_000,
        LargestPart = 5_000;

    /// <summary>A transition for each disjunct, over the latches that it changes. They are exact on well-formed states. Null if the model is not of that kind.</summary>
    public static List<TransitionRelation>? Of(Circuit circuit, BddEncoding encoding, Bdd wellFormed)
    {
        var (graph, manager) = (circuit.Graph, encoding.Manager);
        List<Literal> parts =
        [
            .. circuit.Processes is [var only]
                ? only.Constraints.SelectMany(constraint => graph.Conjuncts(constraint.Holds))
                : [],
        ];
        var (choice, disjuncts) = parts
            .Select(part => (part, graph.Conjuncts(!part).Select(own => !own).ToList()))
            .DefaultIfEmpty((default, []))
            .MaxBy(own => own.Item2.Count);
        if (disjuncts.Count is < FewestDisjuncts or > MostDisjuncts)
        {
            return null;
        }

        var (rest, writes) = (
            manager.True,
            circuit
                .Processes[0]
                .Writes.Select(latch =>
                    (Current: encoding.VariableOf(latch.Current), Next: encoding.VariableOf(latch.Next))
                )
                .ToList()
        );
        foreach (var part in encoding.Convert(parts.FindAll(part => part != choice)))
        {
            if ((rest &= part).Size > LargestPart)
            {
                return null;
            }
        }

        var (changes, events) = (
            writes.ConvertAll(own => manager.Variable(own.Current) ^ manager.Variable(own.Next)),
            new List<TransitionRelation>()
        );
        foreach (var disjunct in encoding.Convert(disjuncts))
        {
            var steps = disjunct & rest & wellFormed;
            var changed = writes.Where((_, index) => steps.Intersects(changes[index])).ToList();
            if (steps.Size > LargestPart || changed.Count > writes.Count / 2)
            {
                return null;
            }

            var own = steps
                .Project(manager.Quantifying(writes.Except(changed).Select(latch => latch.Next)))
                .Restrict(wellFormed);
            events.AddRange(
                changed.Count == 0
                    ? []
                    :
                    [
                        new TransitionRelation(
                            manager,
                            0,
                            [own],
                            [.. changed.Select(latch => latch.Current)],
                            [.. changed.Select(latch => latch.Next)],
                            [.. circuit.Inputs.Select(encoding.VariableOf)],
                            separateIdling: false
                        ),
                    ]
            );
        }

        return events;
    }
}
