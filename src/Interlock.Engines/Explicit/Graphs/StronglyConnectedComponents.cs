using System.Runtime.CompilerServices;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Graphs;

/// <summary>
/// Strongly connected components (Tarjan, 1972), without recursion. A component is complete only after all those that
/// it leads to, so an edge never leads to a component with a higher number.
/// </summary>
internal static class StronglyConnectedComponents
{
    private const int None = -1;

    /// <summary>The component of each state, over the edges with one label or, if that is null, all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Find(Lts graph, int? label, out int count)
    {
        int[] componentOf = new int[graph.States];
        Array.Fill(componentOf, None);
        count = 0;

        // Tarjan's stack holds the visited states that have no component yet. A state's lowlink is the lowest
        // position on it, counted from 1, that the state is known to reach. It is 0 until the state is visited.
        int[] stack = new int[graph.States];
        int[] lowlink = new int[graph.States];
        int height = 0;

        // The path of the depth-first search, with the edge at which each of its states goes on.
        int[] path = new int[graph.States];
        int[] nextEdge = new int[graph.States];
        for (int root = 0; root < graph.States; root++)
        {
            if (lowlink[root] != 0)
            {
                continue;
            }

            int depth = 0;
            int unvisited = root;
            while (depth >= 0)
            {
                if (unvisited != None)
                {
                    path[depth] = unvisited;
                    nextEdge[depth] = 0;
                    stack[height++] = unvisited;
                    lowlink[unvisited] = height;
                    unvisited = None;
                }

                // The edge to an unvisited state is read again on return, which passes that state's lowlink up.
                int state = path[depth];
                var edges = graph[state];
                for (; nextEdge[depth] < edges.Length; nextEdge[depth]++)
                {
                    var (target, edgeLabel) = edges[nextEdge[depth]];
                    if ((label is not null && edgeLabel != label) || componentOf[target] != None)
                    {
                        continue;
                    }

                    if (lowlink[target] == 0)
                    {
                        unvisited = target;
                        break;
                    }

                    lowlink[state] = Math.Min(lowlink[state], lowlink[target]);
                }

                if (unvisited != None)
                {
                    depth++;
                    continue;
                }

                // A state that reaches nothing below itself on the stack is the root of a component.
                depth--;
                if (stack[lowlink[state] - 1] == state)
                {
                    while (componentOf[state] == None)
                    {
                        componentOf[stack[--height]] = count;
                    }

                    count++;
                }
            }
        }

        return componentOf;
    }

    /// <summary>A graph with a state for each class, whose edges lead to the class's members in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lts Members(int[] classOf, int count)
    {
        // A counting sort. Each offset starts at the end of its class, and moves to the start as members are placed.
        int[] offsets = new int[count + 1];
        foreach (int number in classOf)
        {
            offsets[number]++;
        }

        for (int number = 1; number <= count; number++)
        {
            offsets[number] += offsets[number - 1];
        }

        var members = new Edge[classOf.Length];
        for (int state = classOf.Length - 1; state >= 0; state--)
        {
            members[--offsets[classOf[state]]] = new Edge(state, 0);
        }

        return new Lts(offsets, members, []);
    }
}
