using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>A system with its equivalent states merged, and the class of each of the original states.</summary>
internal sealed record Quotient(Lts Lts, int[] ClassOf)
{
    public Quotient Then(Quotient next) => new(next.Lts, Array.ConvertAll(ClassOf, own => next.ClassOf[own]));
}

/// <summary>Minimises systems.</summary>
internal sealed class Minimisation(Budget budget)
{
    /// <summary>The label of a self-loop that stands for endless internal steps; it comes after the system's own.</summary>
    public static int Divergence(Lts lts) => lts.Labels.Count;

    public Quotient Strong(Lts lts) =>
        new PartitionRefinement(lts, isBranching: false, budget) is var blocks
            ? Merge(lts, blocks.BlockOf, blocks.Count, Lts.Tau, firstOnly: true)
            : null!;

    /// <summary>The quotient has no internal cycles. If divergence counts, a class that had one has a <see cref="Divergence"/> loop.</summary>
    public Quotient Branching(Lts lts, bool keepsDivergence)
    {
        var acyclic = Merge(
            lts,
            StronglyConnectedComponents.Of(lts, Lts.Tau, out int count),
            count,
            keepsDivergence ? Divergence(lts) : null
        );
        PartitionRefinement blocks = new(acyclic.Lts, isBranching: true, budget);
        return acyclic.Then(Merge(acyclic.Lts, blocks.BlockOf, blocks.Count, null));
    }

    /// <summary>The quotient is saturated: it has an edge for each sequence of internal steps, with at most one action among them.</summary>
    public Quotient Weak(Lts lts) =>
        Branching(lts, keepsDivergence: false) is var smaller ? smaller.Then(Strong(Saturate(smaller.Lts))) : null!;

    /// <summary>The part that can be reached, numbered breadth first, with divergence as an internal loop again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lts Tidy(Lts lts, Func<int, Edge, bool>? keeps = null)
    {
        int[] numbers = new int[lts.States],
            order = new int[lts.States];
        LtsBuilder builder = new(budget, lts.Transitions);
        (order[0], numbers[lts.Initial]) = (lts.Initial, 1);
        for (int found = 1; builder.States < found; builder.EndState())
        {
            foreach (var edge in lts[order[builder.States]])
            {
                if (keeps?.Invoke(order[builder.States], edge) != false)
                {
                    if (numbers[edge.Target] == 0)
                    {
                        (order[found], numbers[edge.Target]) = (edge.Target, ++found);
                    }

                    builder.Add(edge.Label == Divergence(lts) ? Lts.Tau : edge.Label, numbers[edge.Target] - 1);
                }
            }
        }

        return builder.Build(lts.Labels);
    }

    /// <summary>A saturated system without the edges that follow from two others.</summary>
    public Lts Desaturate(Lts saturated)
    {
        var (implied, from) = (new HashSet<Edge>(), -1);
        return Tidy(saturated, (state, edge) =>
        {
            if (from != state)
            {
                budget.ThrowIfSpent();
                (implied, from) = ([new Edge(state, Lts.Tau)], state);
                foreach (var first in saturated[state].ToArray().Where(first => first != new Edge(state, Lts.Tau)))
                {
                    var seconds = (first.Label == Lts.Tau ? saturated[first.Target] : saturated[first.Target, Lts.Tau])
                        .ToArray()
                        .Where(second => second != new Edge(first.Target, Lts.Tau));
                    implied.UnionWith(
                        seconds.Select(second => second with { Label = Math.Max(first.Label, second.Label) })
                    );
                }
            }

            return !implied.Contains(edge);
        });
    }

    /// <summary>The states that internal steps lead to from some states, those included.</summary>
    public static List<int> Closure(Lts lts, IEnumerable<int> states)
    {
        HashSet<int> seen = [];
        List<int> closure = [.. states.Where(seen.Add)];
        for (int i = 0; i < closure.Count; i++)
        {
            foreach (var (target, _) in lts[closure[i], Lts.Tau])
            {
                if (seen.Add(target))
                {
                    closure.Add(target);
                }
            }
        }

        return closure;
    }

    private Lts Saturate(Lts lts)
    {
        LtsBuilder builder = new(budget, lts.Transitions + lts.States);
        for (int state = 0; state < lts.States; state++)
        {
            budget.ThrowIfSpent();
            var near = Closure(lts, [state]);
            near.ForEach(target => builder.Add(Lts.Tau, target));
            foreach (
                var same in near.SelectMany(source => lts[source].ToArray())
                    .Where(edge => edge.Label != Lts.Tau)
                    .GroupBy(edge => edge.Label, edge => edge.Target)
            )
            {
                Closure(lts, same).ForEach(target => builder.Add(same.Key, target));
            }

            builder.EndState();
        }

        return builder.Build(lts.Labels, lts.Initial);
    }

    /// <summary>Merges classes. An internal step inside one gets a given label, or with none is dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Quotient Merge(Lts lts, int[] classOf, int count, int? inner, bool firstOnly = false)
    {
        var members = StronglyConnectedComponents.Members(classOf, count);
        LtsBuilder builder = new(budget, lts.Transitions);
        for (int own = 0; own < count; own++)
        {
            foreach (var (member, _) in firstOnly ? members[own][..1] : members[own])
            {
                foreach (var (target, label) in lts[member])
                {
                    if ((label == Lts.Tau && classOf[target] == own ? inner : label) is int kept)
                    {
                        builder.Add(kept, classOf[target]);
                    }
                }
            }

            builder.EndState();
        }

        return new Quotient(builder.Build(lts.Labels, classOf[lts.Initial]), classOf);
    }
}
