using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// The strongly connected components (Tarjan, 1972) in which a run can stay and be accepted. A component with requests
/// that it never answers is searched again without them (Emerson and Lei, 1987).
/// </summary>
internal sealed class FairComponents
{
    private const int Outside = -1;

    private readonly StateGraph _graph;
    private readonly StateSpace _space;
    private readonly Budget _budget;
    private readonly int _justice;
    private readonly int[] _partOf;
    private readonly int[] _lowLinks;
    private readonly Dictionary<int, Component> _fair = [];
    private readonly Stack<Part> _unsearched = [];
    private int _parts;

    public FairComponents(StateGraph graph, StateSpace space, bool[] within, Budget budget)
    {
        (_graph, _space, _budget, _justice) = (graph, space, budget, space.Marks.Of(space.Acceptance.Justice));
        (_partOf, _lowLinks) = (Array.ConvertAll(within, inside => inside ? 0 : Outside), new int[within.Length]);
        _unsearched.Push(new Part(0, Enumerable.Range(0, within.Length), Banned: 0));
        while (_unsearched.TryPop(out var part))
        {
            Split(part);
        }
    }

    public bool IsEmpty => _fair.Count == 0;

    /// <summary>The fair component that a state is in, if any.</summary>
    public Component? Of(int state) => _fair.GetValueOrDefault(_partOf[state]);

    private void Split(Part part)
    {
        List<Visit> path = [];
        List<int> open = [];
        void Enter(int state)
        {
            open.Add(state);
            path.Add(new Visit(state, 0, _lowLinks[state] = open.Count));
        }

        foreach (int root in part.States.Where(state => _partOf[state] == part.Number))
        {
            for (Enter(root); path.Count > 0; )
            {
                var (state, next, height) = path[^1];
                var edges = _graph[state];
                for (; next < edges.Length; next++)
                {
                    var (target, label) = edges[next];
                    if (_partOf[target] == part.Number && _space.Marks.Intersection(label, part.Banned) == 0)
                    {
                        if (_lowLinks[target] == 0)
                        {
                            break;
                        }

                        _lowLinks[state] = Math.Min(_lowLinks[state], _lowLinks[target]);
                    }
                }

                // The step to a new state is looked at again on the way back, which passes its low link up.
                if (next < edges.Length)
                {
                    path[^1] = new Visit(state, next, height);
                    Enter(edges[next].Target);
                    continue;
                }

                path.RemoveAt(path.Count - 1);
                if (_lowLinks[state] == height)
                {
                    Judge(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(open)[(height - 1)..], part.Banned);
                    open.RemoveRange(height - 1, open.Count - height + 1);
                }
            }
        }
    }

    private void Judge(ReadOnlySpan<int> states, int banned)
    {
        var marks = _space.Marks;
        int number = ++_parts,
            seen = 0;
        bool hasCycle = false;
        if (number % 4096 == 0)
        {
            _budget.ThrowIfSpent();
        }

        foreach (int state in states)
        {
            (_partOf[state], _lowLinks[state]) = (number, 0);
        }

        foreach (int state in states)
        {
            foreach (var (target, label) in _graph[state])
            {
                if (_partOf[target] == number && marks.Intersection(label, banned) == 0)
                {
                    (hasCycle, seen) = (true, marks.Union(seen, label));
                }
            }
        }

        if (hasCycle && marks.Difference(_justice, seen) == 0)
        {
            var requested = _space.Acceptance.Compassion.Where(pair => marks.Has(seen, pair.Request)).ToList();
            int unanswered = marks.Of(
                requested.Where(pair => !marks.Has(seen, pair.Response)).Select(pair => pair.Request)
            );
            if (unanswered == 0)
            {
                _fair[number] = new Component(
                    marks.Union(_justice, marks.Of(requested.Select(pair => pair.Response))),
                    banned
                );
            }
            else
            {
                _unsearched.Push(new Part(number, states.ToArray(), marks.Union(banned, unanswered)));
            }
        }
    }

    private sealed record Part(int Number, IEnumerable<int> States, int Banned);

    private readonly record struct Visit(int State, int NextEdge, int Height);

    /// <summary>A cycle inside it is accepted if it has all the needed marks and none of the banned ones.</summary>
    internal sealed class Component(int needed, int banned)
    {
        public int Needed => needed;

        public int Banned => banned;
    }
}
