using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Rules out, on all threads, states that lie on no accepted cycle (OWCTY: Černá and Pelánek, SPIN 2003). Such a cycle
/// can be reached from a step with each justice mark, and each of its states has a predecessor on it. One round usually
/// leaves nothing when the property holds; rounds go on for as long as they pay.
/// </summary>
internal sealed class CyclePruning(StateGraph graph, StateSpace space, WorkerPool crew, Budget budget)
{
    private readonly List<int>[] _found = [.. Enumerable.Range(0, crew.Size).Select(_ => new List<int>())];

    /// <summary>For each state, whether it may lie on an accepted cycle; null if none does.</summary>
    public bool[]? Candidates()
    {
        bool[] alive = new bool[graph.Bound];
        Array.Fill(alive, true);
        int[] counters = new int[graph.Bound];
        var justice = space.Acceptance.Justice;
        for (int round = 0, count = graph.Bound; ; round++)
        {
            if (justice.Count > 0)
            {
                KeepReachableFrom(justice[round % justice.Count], alive, counters);
            }

            DropSources(alive, counters);
            int left = alive.AsSpan().Count(true);
            if (left == 0 || left > count / 2)
            {
                return left == 0 ? null : alive;
            }

            count = left;
        }
    }

    private void KeepReachableFrom(int mark, bool[] alive, int[] reached)
    {
        Array.Clear(reached);
        bool Reach(int state) =>
            alive[state] && reached[state] == 0 && Interlocked.Exchange(ref reached[state], 1) == 0;
        ForEach(alive, (state, found) =>
        {
            foreach (var edge in graph[state])
            {
                if (space.Marks.Has(edge.Label, mark) && Reach(edge.Target))
                {
                    found.Add(edge.Target);
                }
            }
        });
        Spread(Reach);
        ForEach(alive, (state, _) => alive[state] = reached[state] != 0);
    }

    private void DropSources(bool[] alive, int[] predecessors)
    {
        Array.Clear(predecessors);
        ForEach(alive, (state, _) =>
        {
            foreach (var edge in graph[state])
            {
                Interlocked.Increment(ref predecessors[edge.Target]);
            }
        });
        ForEach(alive, (state, found) =>
        {
            if (predecessors[state] == 0)
            {
                found.Add(state);
            }
        });
        Spread(state => alive[state] && Interlocked.Decrement(ref predecessors[state]) == 0);
        ForEach(alive, (state, _) => alive[state] = predecessors[state] > 0);
    }

    private void ForEach(bool[] alive, Action<int, List<int>> visit) =>
        crew.ForRanges(graph.Bound, (member, start, end) =>
        {
            budget.ThrowIfSpent();
            for (int state = start; state < end; state++)
            {
                if (alive[state])
                {
                    visit(state, _found[member]);
                }
            }
        });

    /// <summary>Offers the target of each step from the states found, and goes on from those that are taken.</summary>
    private void Spread(Func<int, bool> take)
    {
        List<int> frontier = [];
        void Follow(int member, int start, int end)
        {
            budget.ThrowIfSpent();
            for (int i = start; i < end; i++)
            {
                foreach (var edge in graph[frontier[i]])
                {
                    if (take(edge.Target))
                    {
                        _found[member].Add(edge.Target);
                    }
                }
            }
        }

        do
        {
            frontier.Clear();
            foreach (var found in _found)
            {
                frontier.AddRange(found);
                found.Clear();
            }

            crew.ForRanges(frontier.Count, Follow);
        } while (frontier.Count > 0);
    }
}
