using Interlock.Core;
using Interlock.Core.Scheduling;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The maximum cycle ratio of an explicit graph, by policy iteration (Howard, 1960; Dasdan, TODAES 2004). For a rate,
/// each node gets the greatest surplus of a path from it as its potential. If the potentials converge, no cycle beats
/// the rate. If not, the best arcs come to form a cycle that does, and its ratio is the next rate.
/// </summary>
internal sealed class CycleRatio(StepGraph graph, Budget budget)
{
    /// <summary>The best ratio of a cycle that takes time; null if there is none.</summary>
    public Ratio? Best { get; private set; }

    /// <summary>A cycle that earns a reward in no time. If there is one, the other results mean nothing.</summary>
    public List<Arc>? ZeroTimeCycle { get; private set; }

    /// <summary>For the best ratio, the greatest surplus of a path from each node.</summary>
    public Int128[] Potentials { get; } = new Int128[graph.Count];

    public CycleRatio Solve()
    {
        int[] order = PostOrder();
        var rate = RateBelowEveryCycle();
        while (FindCyclesBeating(rate, order) is [_, ..] cycles)
        {
            ZeroTimeCycle = cycles.Find(cycle => WeightsOf(cycle).Time == 0);
            if (ZeroTimeCycle is not null)
            {
                Best = null;
                break;
            }

            rate = cycles
                .Select(cycle => Ratio.InLowestTerms(WeightsOf(cycle)))
                .Aggregate((best, ratio) => best.IsBelow(ratio) ? ratio : best);
            Best = rate;
        }

        return this;
    }

    /// <summary>Some short cycles among those with the best ratio.</summary>
    public List<List<Arc>> FindShortCycles()
    {
        // A cycle has the best ratio just if all its arcs are tight, that is, lose no potential.
        bool IsTight(Arc arc) => Potentials[arc.From] == Best!.Value.Surplus(arc.Kind.Weights) + Potentials[arc.To];

        return new ShortCycleSearch([.. graph.Nodes.Values.Select(arcs => arcs.FindAll(IsTight))], budget).Find();
    }

    private static StepWeights WeightsOf(List<Arc> arcs) => StepWeights.Sum(arcs.Select(arc => arc.Kind.Weights));

    /// <summary>The cycles of a graph in which each node has at most one arc.</summary>
    private static List<List<Arc>> CyclesOf(Arc[] policy)
    {
        // Each walk marks its nodes with a number above 0. It has closed a cycle if it stops at its own mark.
        List<List<Arc>> cycles = [];
        int[] marks = new int[policy.Length];
        for (int start = 0; start < marks.Length; start++)
        {
            int mark = start + 1;
            int node = start;
            while (marks[node] == 0 && policy[node].Kind is not null)
            {
                marks[node] = mark;
                node = policy[node].To;
            }

            if (marks[node] == mark)
            {
                cycles.Add(CycleThrough(node, policy));
            }
        }

        return cycles;
    }

    private static List<Arc> CycleThrough(int start, Arc[] policy)
    {
        List<Arc> cycle = [policy[start]];
        while (cycle[^1].To != start)
        {
            cycle.Add(policy[cycle[^1].To]);
        }

        return cycle;
    }

    /// <summary>A simple cycle has at most one arc for each node, and one that takes time takes at least 1.</summary>
    private Ratio RateBelowEveryCycle()
    {
        var rewards = graph.Nodes.Values.SelectMany(arcs => arcs).Select(arc => arc.Kind.Weights.Reward);
        long leastReward = rewards.Append(0).Min();
        return new Ratio((graph.Count * leastReward) - 1, 1);
    }

    /// <summary>Some cycles that beat a rate; none if the potentials converge.</summary>
    private List<List<Arc>> FindCyclesBeating(Ratio rate, int[] order)
    {
        var policy = new Arc[graph.Count];
        Array.Clear(Potentials);
        while (true)
        {
            budget.ThrowIfSpent();
            bool hasImproved = ImprovePolicy(policy, rate, order);
            var cycles = CyclesOf(policy);
            if (!hasImproved || cycles.Count > 0)
            {
                return cycles;
            }
        }
    }

    /// <summary>Relaxes every arc once. A node's policy is the arc that last raised its potential.</summary>
    private bool ImprovePolicy(Arc[] policy, Ratio rate, int[] order)
    {
        bool hasImproved = false;
        foreach (int node in order)
        {
            foreach (var arc in graph[node])
            {
                var surplus = rate.Surplus(arc.Kind.Weights) + Potentials[arc.To];
                if (surplus > Potentials[node])
                {
                    Potentials[node] = surplus;
                    policy[node] = arc;
                    hasImproved = true;
                }
            }
        }

        return hasImproved;
    }

    /// <summary>Successors come first in this order, so one sweep carries a surplus back along a whole path.</summary>
    private int[] PostOrder()
    {
        List<int> order = [];
        bool[] isSeen = new bool[graph.Count];
        int[] nextArc = new int[graph.Count];
        Stack<int> path = new();

        void EnterIfNew(int node)
        {
            if (!isSeen[node])
            {
                isSeen[node] = true;
                path.Push(node);
            }
        }

        for (int root = 0; root < isSeen.Length; root++)
        {
            EnterIfNew(root);
            while (path.TryPeek(out int node))
            {
                if (nextArc[node] < graph[node].Count)
                {
                    EnterIfNew(graph[node][nextArc[node]++].To);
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
