using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Looks for the cycles that take the least time above zero, and among those have the fewest steps. Such a cycle has
/// an arc that takes time, so Dijkstra's search runs from each of those arcs back to its source.
/// </summary>
/// <param name="arcsFrom">The arcs out of each node. Those on no cycle are removed from these lists.</param>
/// <param name="budget">The limits.</param>
internal sealed class ShortCycleSearch(List<List<Arc>> arcsFrom, Budget budget)
{
    /// <summary>More cycles give the lead-in more states to aim for, and make the set of those states larger.</summary>
    private const int MostCycles = 64;

    /// <summary>The whole search is quadratic. After this many visits to nodes, the shortest so far must do.</summary>
    private const int MostVisits = 300_000;

    private readonly List<List<Arc>> _cycles = [];
    private (long Time, int Steps) _shortest = (long.MaxValue, 0);

    public List<List<Arc>> Find()
    {
        RemoveArcsOnNoCycle();
        int visits = 0;
        foreach (var first in arcsFrom.SelectMany(arcs => arcs).Where(arc => arc.Kind.Weights.Time > 0))
        {
            if (visits >= MostVisits)
            {
                break;
            }

            budget.ThrowIfSpent();
            visits += SearchFrom(first);
        }

        return _cycles;
    }

    private static List<Arc> TraceBack(int start, Dictionary<int, Arc> arcInto)
    {
        List<Arc> cycle = [arcInto[start]];
        while (cycle[^1].From != start)
        {
            cycle.Add(arcInto[cycle[^1].From]);
        }

        cycle.Reverse();
        return cycle;
    }

    private void RemoveArcsOnNoCycle()
    {
        int[] firstEdge = new int[arcsFrom.Count + 1];
        for (int node = 0; node < arcsFrom.Count; node++)
        {
            firstEdge[node + 1] = firstEdge[node] + arcsFrom[node].Count;
        }

        Edge[] edges = [.. arcsFrom.SelectMany(arcs => arcs).Select(arc => new Edge(arc.To, 0))];
        int[] componentOf = StronglyConnectedComponents.Find(new Lts(firstEdge, edges, []), label: null, out _);
        foreach (var arcs in arcsFrom)
        {
            arcs.RemoveAll(arc => componentOf[arc.From] != componentOf[arc.To]);
        }
    }

    /// <summary>Records a shortest cycle that starts with an arc, and gives the number of nodes visited.</summary>
    private int SearchFrom(Arc first)
    {
        Dictionary<int, Arc> arcInto = [];
        PriorityQueue<Arc, (long Time, int Steps)> pending = new([(first, (first.Kind.Weights.Time, 1))]);
        while (pending.TryDequeue(out var arc, out var length) && length.CompareTo(_shortest) <= 0)
        {
            if (!arcInto.TryAdd(arc.To, arc))
            {
                continue;
            }

            if (arc.To == first.From)
            {
                Record(TraceBack(first.From, arcInto), length);
                break;
            }

            pending.EnqueueRange(
                arcsFrom[arc.To].Select(next => (next, (length.Time + next.Kind.Weights.Time, length.Steps + 1)))
            );
        }

        return arcInto.Count;
    }

    /// <summary>Takes a cycle that is no longer than any before it.</summary>
    private void Record(List<Arc> cycle, (long Time, int Steps) length)
    {
        if (length != _shortest)
        {
            _cycles.Clear();
            _shortest = length;
        }

        if (_cycles.Count < MostCycles)
        {
            _cycles.Add(cycle);
        }
    }
}
