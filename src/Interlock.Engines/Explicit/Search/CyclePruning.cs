using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Rules out, on all threads, states that lie on no accepted cycle (OWCTY: Černá and Pelánek, SPIN 2003).
/// </summary>
/// <remarks>
/// An accepted cycle can be reached from a step with each justice mark, and each of its states has a predecessor on it.
/// So a round may drop the states that cannot be reached from one such mark, and then those without predecessors, and
/// never loses a state of the cycle. One round usually leaves nothing when the property holds. Rounds go on only while
/// they halve the candidates; <see cref="FairComponents"/> decides the rest.
/// </remarks>
internal sealed class CyclePruning(StateGraph graph, StateSpace space, WorkerPool pool, Budget budget)
{
    /// <summary>For each worker, the states that <see cref="Propagate"/> is to go on from.</summary>
    private readonly List<int>[] _pending = [.. Enumerable.Range(0, pool.Size).Select(_ => new List<int>())];

    /// <summary>For each state, whether it may lie on an accepted cycle; null if none does.</summary>
    public bool[]? FindCandidates()
    {
        bool[] isCandidate = new bool[graph.Bound];
        Array.Fill(isCandidate, true);
        int[] scratch = new int[graph.Bound];
        var justice = space.Acceptance.Justice;
        int countBefore = graph.Bound;
        for (int round = 0; ; round++)
        {
            if (justice.Count > 0)
            {
                KeepReachableFrom(justice[round % justice.Count], isCandidate, scratch);
            }

            DropStatesWithoutPredecessors(isCandidate, scratch);

            int count = isCandidate.AsSpan().Count(true);
            if (count == 0)
            {
                return null;
            }

            if (count > countBefore / 2)
            {
                return isCandidate;
            }

            countBefore = count;
        }
    }

    /// <summary>Keeps the candidates that can be reached, through candidates, from a step with a mark.</summary>
    private void KeepReachableFrom(int mark, bool[] isCandidate, int[] reached)
    {
        Array.Clear(reached);
        ForEachCandidate(isCandidate, (state, pending) =>
        {
            foreach (var edge in graph[state])
            {
                if (space.Marks.Has(edge.Label, mark) && TryReach(edge.Target))
                {
                    pending.Add(edge.Target);
                }
            }
        });
        Propagate(TryReach);
        ForEachCandidate(isCandidate, (state, _) => isCandidate[state] = reached[state] != 0);

        // Only one thread gets true for a state. The plain read spares most of the interlocked writes.
        bool TryReach(int state) =>
            isCandidate[state] && reached[state] == 0 && Interlocked.Exchange(ref reached[state], 1) == 0;
    }

    /// <summary>Drops candidates that no candidate leads to, again and again, as a topological sort does.</summary>
    private void DropStatesWithoutPredecessors(bool[] isCandidate, int[] inDegrees)
    {
        Array.Clear(inDegrees);
        ForEachCandidate(isCandidate, (state, _) =>
        {
            foreach (var edge in graph[state])
            {
                Interlocked.Increment(ref inDegrees[edge.Target]);
            }
        });
        ForEachCandidate(isCandidate, (state, pending) =>
        {
            if (inDegrees[state] == 0)
            {
                pending.Add(state);
            }
        });
        Propagate(target => isCandidate[target] && Interlocked.Decrement(ref inDegrees[target]) == 0);
        ForEachCandidate(isCandidate, (state, _) => isCandidate[state] = inDegrees[state] > 0);
    }

    /// <summary>Visits the candidates in parallel. A visit also gets its worker's list of pending states.</summary>
    private void ForEachCandidate(bool[] isCandidate, Action<int, List<int>> visit) =>
        pool.RunOnRanges(graph.Bound, (worker, start, end) =>
        {
            budget.ThrowIfSpent();
            for (int state = start; state < end; state++)
            {
                if (isCandidate[state])
                {
                    visit(state, _pending[worker]);
                }
            }
        });

    /// <summary>Goes breadth first from the pending states, and on from each target that passes a test.</summary>
    private void Propagate(Func<int, bool> tryVisit)
    {
        List<int> frontier = [];
        do
        {
            frontier.Clear();
            foreach (var pending in _pending)
            {
                frontier.AddRange(pending);
                pending.Clear();
            }

            pool.RunOnRanges(frontier.Count, VisitTargets);
        } while (frontier.Count > 0);

        void VisitTargets(int worker, int start, int end)
        {
            budget.ThrowIfSpent();
            for (int i = start; i < end; i++)
            {
                foreach (var edge in graph[frontier[i]])
                {
                    if (tryVisit(edge.Target))
                    {
                        _pending[worker].Add(edge.Target);
                    }
                }
            }
        }
    }
}
