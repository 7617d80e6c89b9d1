using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>A system with its equivalent states merged, and the class of each of the original states.</summary>
internal sealed record LtsQuotient(Lts Lts, int[] ClassOf)
{
    /// <summary>Composes this with a quotient of its own system.</summary>
    public LtsQuotient Then(LtsQuotient next) => new(next.Lts, Array.ConvertAll(ClassOf, state => next.ClassOf[state]));
}

/// <summary>
/// Minimises transition systems modulo strong, branching and weak bisimilarity. The first two are computed by
/// <see cref="PartitionRefinement"/>. Weak bisimilarity is strong bisimilarity on the saturated system, which has
/// an edge for each path with at most one visible action. A step that is not visible is internal, with the label tau.
/// </summary>
internal sealed class Minimisation(Budget budget)
{
    /// <summary>The label of a self-loop that stands for endless internal steps: the first unused number.</summary>
    public static int DivergenceLabel(Lts lts) => lts.Labels.Count;

    /// <summary>The states that internal steps lead to from some states, those included.</summary>
    public static List<int> TauClosure(Lts lts, IEnumerable<int> states)
    {
        HashSet<int> seen = [];
        List<int> closure = [];

        void AddIfNew(int state)
        {
            if (seen.Add(state))
            {
                closure.Add(state);
            }
        }

        foreach (int state in states)
        {
            AddIfNew(state);
        }

        for (int i = 0; i < closure.Count; i++)
        {
            foreach (var (target, _) in lts[closure[i], Lts.Tau])
            {
                AddIfNew(target);
            }
        }

        return closure;
    }

    public LtsQuotient Strong(Lts lts)
    {
        // Strongly bisimilar states have the same edges between classes, so one member of each suffices.
        var partition = PartitionRefinement.Run(lts, isBranching: false, budget);
        return Merge(lts, partition.BlockOf, partition.BlockCount, inertLabel: Lts.Tau, firstMemberOnly: true);
    }

    /// <summary>
    /// The quotient has no internal cycles. If divergence counts, a class that had one has a loop with the
    /// <see cref="DivergenceLabel"/>.
    /// </summary>
    public LtsQuotient Branching(Lts lts, bool keepsDivergence)
    {
        // The states on an internal cycle are all equivalent. Once they are merged, each internal step leads to a
        // state with a lower number, as the refinement requires.
        int[] componentOf = StronglyConnectedComponents.Find(lts, Lts.Tau, out int count);
        var acyclic = Merge(lts, componentOf, count, inertLabel: keepsDivergence ? DivergenceLabel(lts) : null);
        var partition = PartitionRefinement.Run(acyclic.Lts, isBranching: true, budget);
        return acyclic.Then(Merge(acyclic.Lts, partition.BlockOf, partition.BlockCount, inertLabel: null));
    }

    /// <summary>The quotient is saturated: it has an edge for each path with at most one visible action.</summary>
    public LtsQuotient Weak(Lts lts)
    {
        // Saturation can square the number of edges, so the finer and cheaper equivalence shrinks the system first.
        var branching = Branching(lts, keepsDivergence: false);
        return branching.Then(Strong(Saturate(branching.Lts)));
    }

    /// <summary>The reachable part, numbered breadth first, with divergence as an internal loop again.</summary>
    /// <param name="lts">The system.</param>
    /// <param name="keeps">If given, whether to keep a state's edge. It is asked state by state.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lts ReachablePart(Lts lts, Func<int, Edge, bool>? keeps = null)
    {
        // New numbers are stored plus one, so that 0 is a state that has not been found.
        int[] newNumbers = new int[lts.States];
        int[] queue = new int[lts.States];
        LtsBuilder builder = new(budget, lts.Transitions);
        queue[0] = lts.Initial;
        newNumbers[lts.Initial] = 1;
        int found = 1;
        for (int next = 0; next < found; next++)
        {
            int state = queue[next];
            foreach (var edge in lts[state])
            {
                if (keeps is not null && !keeps(state, edge))
                {
                    continue;
                }

                if (newNumbers[edge.Target] == 0)
                {
                    queue[found++] = edge.Target;
                    newNumbers[edge.Target] = found;
                }

                builder.Add(edge.Label == DivergenceLabel(lts) ? Lts.Tau : edge.Label, newNumbers[edge.Target] - 1);
            }

            builder.EndState();
        }

        return builder.Build(lts.Labels);
    }

    /// <summary>A saturated system without the edges that follow from two others.</summary>
    public Lts Desaturate(Lts saturated)
    {
        int currentState = -1;
        HashSet<Edge> implied = [];
        return ReachablePart(saturated, keeps: (state, edge) =>
        {
            if (state != currentState)
            {
                budget.ThrowIfSpent();
                currentState = state;
                implied = ImpliedEdges(saturated, state);
            }

            return !implied.Contains(edge);
        });
    }

    /// <summary>A state's internal self-loop, and each path of two other edges with at most one action.</summary>
    private static HashSet<Edge> ImpliedEdges(Lts saturated, int state)
    {
        Edge selfLoop = new(state, Lts.Tau);
        HashSet<Edge> implied = [selfLoop];
        foreach (var first in saturated[state])
        {
            if (first == selfLoop)
            {
                continue;
            }

            bool isFirstInternal = first.Label == Lts.Tau;
            foreach (var second in isFirstInternal ? saturated[first.Target] : saturated[first.Target, Lts.Tau])
            {
                if (second != new Edge(first.Target, Lts.Tau))
                {
                    implied.Add(new Edge(second.Target, isFirstInternal ? second.Label : first.Label));
                }
            }
        }

        return implied;
    }

    /// <summary>Adds an edge for each weak step: <c>tau*</c>, or <c>tau* a tau*</c>.</summary>
    private Lts Saturate(Lts lts)
    {
        LtsBuilder builder = new(budget, lts.Transitions + lts.States);
        for (int state = 0; state < lts.States; state++)
        {
            budget.ThrowIfSpent();
            var closure = TauClosure(lts, [state]);
            foreach (int target in closure)
            {
                builder.Add(Lts.Tau, target);
            }

            var targetsByAction = closure
                .SelectMany(source => lts[source].ToArray())
                .Where(edge => edge.Label != Lts.Tau)
                .GroupBy(edge => edge.Label, edge => edge.Target);
            foreach (var targets in targetsByAction)
            {
                foreach (int target in TauClosure(lts, targets))
                {
                    builder.Add(targets.Key, target);
                }
            }

            builder.EndState();
        }

        return builder.Build(lts.Labels, lts.Initial);
    }

    /// <summary>Merges each class into one state.</summary>
    /// <param name="lts">The system.</param>
    /// <param name="classOf">Each state's class.</param>
    /// <param name="classCount">The number of classes.</param>
    /// <param name="inertLabel">The label for an internal step within a class; null drops such steps.</param>
    /// <param name="firstMemberOnly">Whether a class takes the edges of only one of its states.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LtsQuotient Merge(Lts lts, int[] classOf, int classCount, int? inertLabel, bool firstMemberOnly = false)
    {
        var members = StronglyConnectedComponents.Members(classOf, classCount);
        LtsBuilder builder = new(budget, lts.Transitions);
        for (int merged = 0; merged < classCount; merged++)
        {
            foreach (var (member, _) in firstMemberOnly ? members[merged][..1] : members[merged])
            {
                foreach (var (target, label) in lts[member])
                {
                    if (label != Lts.Tau || classOf[target] != merged)
                    {
                        builder.Add(label, classOf[target]);
                    }
                    else if (inertLabel is not null)
                    {
                        builder.Add(inertLabel.Value, merged);
                    }
                }
            }

            builder.EndState();
        }

        return new LtsQuotient(builder.Build(lts.Labels, classOf[lts.Initial]), classOf);
    }
}
