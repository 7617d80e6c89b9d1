using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Scheduling;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The maximum cycle ratio of a listed graph, by improving a policy (Howard, 1960; Dasdan, TODAES 2004). For a rate, each state gets the greatest
/// surplus of a path from it. If those settle, no cycle beats the rate. If not, the best arcs come to form a cycle that does, and its ratio is the next rate.
/// </summary>
internal sealed class CycleRatio(StepGraph graph, Budget budget)
{
    private const int MostCycles = 64;

    /// <summary>The states that are visited in search of a short cycle, after which the best so far must do.</summary>
    private const int MostVisits = 300_000;

    /// <summary>The best ratio of a cycle that takes time; null if there is none.</summary>
    public Ratio? Best { get; private set; }

    /// <summary>A cycle that earns a reward in no time. If there is one, the rest means nothing.</summary>
    public List<Arc>? Free { get; private set; }

    /// <summary>For the best ratio, the greatest surplus of a path from each state.</summary>
    public Int128[] Potentials { get; } = new Int128[graph.Count];

    public static StepWeights PriceOf(IEnumerable<Arc> arcs) => StepWeights.Sum(arcs.Select(arc => arc.Kind.Price));

    public CycleRatio Solve()
    {
        int[] order = SuccessorsFirst();
        Ratio hopeless = new(
            (
                graph.Count
                * graph.Nodes.Values.SelectMany(arcs => arcs).Select(arc => arc.Kind.Price.Reward).Append(0).Min()
            ) - 1,
            1
        );
        while (Free is null && Beating(Best ?? hopeless, order) is [_, ..] cycles)
        {
            Free = cycles.Find(cycle => PriceOf(cycle).Time == 0);
            Best = Free is not null
                ? null
                : cycles
                    .Select(cycle => Ratio.InLowestTerms(PriceOf(cycle)))
                    .Aggregate((best, own) => best.IsBelow(own) ? own : best);
        }

        return this;
    }

    /// <summary>Some of the best cycles, of the least time and then the fewest steps that were found. They are made of the arcs that lose no potential.</summary>
    public List<List<Arc>> ShortCycles()
    {
        var tight = graph
            .Nodes.Values.Select(arcs =>
                arcs.FindAll(arc => Potentials[arc.From] == Best!.Value.Surplus(arc.Kind.Price) + Potentials[arc.To])
            )
            .ToList();
        int[] firsts = new int[tight.Count + 1];
        tight.Index().ToList().ForEach(own => firsts[own.Index + 1] = firsts[own.Index] + own.Item.Count);
        int[] components = StronglyConnectedComponents.Of(
            new Lts(firsts, [.. tight.SelectMany(arcs => arcs).Select(arc => new Edge(arc.To, 0))], []),
            null,
            out _
        );
        tight.ForEach(arcs => arcs.RemoveAll(arc => components[arc.From] != components[arc.To]));
        var (cycles, shortest, visits) = (new List<List<Arc>>(), (Time: long.MaxValue, Steps: 0), 0);
        foreach (
            var first in tight
                .SelectMany(arcs => arcs)
                .Where(arc => arc.Kind.Price.Time > 0)
                .TakeWhile(_ => visits < MostVisits)
        )
        {
            budget.ThrowIfSpent();
            Dictionary<int, Arc> entered = [];
            PriorityQueue<Arc, (long Time, int Steps)> pending = new([(first, (first.Kind.Price.Time, 1))]);
            while (
                !entered.ContainsKey(first.From)
                && pending.TryDequeue(out var arc, out var length)
                && length.CompareTo(shortest) <= 0
            )
            {
                pending.EnqueueRange(
                    entered.TryAdd(arc.To, arc)
                        ? tight[arc.To].Select(next => (next, (length.Time + next.Kind.Price.Time, length.Steps + 1)))
                        : []
                );
                if (arc.To == first.From)
                {
                    (cycles, shortest) = (length == shortest ? cycles : [], length);
                    cycles.AddRange(
                        cycles.Count < MostCycles
                            ?
                            [
                                [.. Round(first.From, node => entered[node], own => own.From).Reverse()],
                            ]
                            : []
                    );
                }
            }

            visits += entered.Count;
        }

        return cycles;
    }

    private static IEnumerable<Arc> Round(int start, Func<int, Arc> arcOf, Func<Arc, int> onwards)
    {
        int node = start;
        do
        {
            yield return arcOf(node);
        } while ((node = onwards(arcOf(node))) != start);
    }

    /// <summary>Some cycles that beat a rate; none once the potentials have settled.</summary>
    private List<List<Arc>> Beating(Ratio rate, int[] order)
    {
        var (policy, cycles) = (new Arc[graph.Count], new List<List<Arc>>());
        Array.Clear(Potentials);
        for (bool changed = true; changed && cycles.Count == 0; )
        {
            budget.ThrowIfSpent();
            changed = false;
            foreach (int node in order)
            {
                foreach (var arc in graph[node])
                {
                    if (rate.Surplus(arc.Kind.Price) + Potentials[arc.To] is var surplus && surplus > Potentials[node])
                    {
                        (Potentials[node], policy[node], changed) = (surplus, arc, true);
                    }
                }
            }

            int[] walks = new int[graph.Count];
            for (int start = 0, node; start < walks.Length; start++)
            {
                for (node = start; walks[node] == 0 && policy[node].Kind is not null; node = policy[node].To)
                {
                    walks[node] = start + 1;
                }

                cycles.AddRange(
                    walks[node] == start + 1
                        ?
                        [
                            [.. Round(node, own => policy[own], arc => arc.To)],
                        ]
                        : []
                );
            }
        }

        return cycles;
    }

    /// <summary>In this order, one sweep carries a surplus along a whole path.</summary>
    private int[] SuccessorsFirst()
    {
        var (order, tried, path) = (new List<int>(), new int[graph.Count], new Stack<int>());
        for (int root = 0; root < tried.Length; root++)
        {
            for (int entering = root; tried[entering] == 0 || path.Count > 0; )
            {
                if (tried[entering] == 0)
                {
                    tried[entering] = 1;
                    path.Push(entering);
                }

                if (path.Peek() is var node && tried[node] <= graph[node].Count)
                {
                    entering = graph[node][tried[node]++ - 1].To;
                }
                else
                {
                    order.Add(path.Pop());
                }
            }
        }

        return [.. order];
    }
}
