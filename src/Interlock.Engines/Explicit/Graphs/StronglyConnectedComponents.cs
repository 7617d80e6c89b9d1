using System.Runtime.CompilerServices;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Graphs;

/// <summary>Strongly connected components (Tarjan, 1972), numbered so that an edge never leads to a higher one.</summary>
internal static class StronglyConnectedComponents
{
    /// <summary>The component of each state, over the edges with one label or, if that is null, all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Of(Lts graph, int? label, out int count)
    {
        int[] component = new int[graph.States],
            low = new int[graph.States],
            open = new int[graph.States],
            path = new int[graph.States],
            next = new int[graph.States];
        Array.Fill(component, -1);
        count = 0;
        for (int root = 0, height = 0; root < graph.States; root++)
        {
            for (int depth = low[root] == 0 ? 0 : -1, entering = root; depth >= 0; )
            {
                if (entering >= 0)
                {
                    (path[depth], next[depth], open[height], low[entering], entering) = (
                        entering,
                        0,
                        entering,
                        ++height,
                        -1
                    );
                }

                int state = path[depth];
                var edges = graph[state];
                for (; next[depth] < edges.Length && entering < 0; next[depth] += entering < 0 ? 1 : 0)
                {
                    var (target, own) = edges[next[depth]];
                    if (own == (label ?? own) && component[target] < 0)
                    {
                        (entering, low[state]) =
                            low[target] == 0 ? (target, low[state]) : (-1, Math.Min(low[state], low[target]));
                    }
                }

                depth += entering >= 0 ? 1 : -1;
                if (entering < 0 && open[low[state] - 1] == state)
                {
                    while (component[state] < 0)
                    {
                        component[open[--height]] = count;
                    }

                    count++;
                }
            }
        }

        return component;
    }

    /// <summary>The members of each of some classes, as the targets of that class's edges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lts Members(int[] classOf, int count)
    {
        var (ends, members) = (new int[count + 1], new Edge[classOf.Length]);
        foreach (int own in classOf)
        {
            ends[own]++;
        }

        for (int own = 1; own <= count; own++)
        {
            ends[own] += ends[own - 1];
        }

        for (int state = classOf.Length - 1; state >= 0; state--)
        {
            members[--ends[classOf[state]]] = new Edge(state, 0);
        }

        return new Lts(ends, members, []);
    }
}
