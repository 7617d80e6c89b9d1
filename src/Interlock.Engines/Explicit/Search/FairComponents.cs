using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>The strongly connected components (Tarjan, 1972) in which a run can stay and be accepted.</summary>
/// <remarks>
/// One cycle can take all edges of a component, so justice asks only that each mark be on some edge. Compassion asks
/// for a response to each request. A run that stays in a component which lacks a response must at last avoid that
/// request, so the component is split again without those edges (Emerson and Lei, 1987).
/// </remarks>
internal sealed class FairComponents
{
    /// <summary>The part of the states that are left out.</summary>
    private const int Outside = -1;

    /// <summary>The part of all other states at first.</summary>
    private const int FirstPart = 0;

    /// <summary>The low link of a state that the search of its part has not reached.</summary>
    private const int Unvisited = 0;

    /// <summary>Fewer stop the search sooner after a limit, and read the clock more often.</summary>
    private const int ComponentsBetweenLimitChecks = 4096;

    private readonly StateGraph _graph;
    private readonly StateSpace _space;
    private readonly Budget _budget;
    private readonly int _justiceMarks;

    /// <summary>The part that each state is in. A component becomes a new part as soon as it is complete.</summary>
    private readonly int[] _partOf;

    /// <summary>For each state on Tarjan's stack, the least height on that stack that it is known to reach.</summary>
    private readonly int[] _lowLinks;
    private readonly Dictionary<int, Component> _fairByPart = [];
    private readonly Stack<Part> _partsToSplit = [];
    private int _lastPart = FirstPart;

    private FairComponents(StateGraph graph, StateSpace space, bool[] within, Budget budget)
    {
        _graph = graph;
        _space = space;
        _budget = budget;
        _justiceMarks = space.Marks.Of(space.Acceptance.Justice);
        _partOf = Array.ConvertAll(within, isInside => isInside ? FirstPart : Outside);
        _lowLinks = new int[within.Length];
    }

    public bool IsEmpty => _fairByPart.Count == 0;

    /// <summary>The fair components of the subgraph on some states.</summary>
    public static FairComponents Find(StateGraph graph, StateSpace space, bool[] within, Budget budget)
    {
        FairComponents components = new(graph, space, within, budget);
        components.SplitAll();
        return components;
    }

    /// <summary>The fair component that a state is in, if any.</summary>
    public Component? ComponentOf(int state) => _fairByPart.GetValueOrDefault(_partOf[state]);

    private void SplitAll()
    {
        _partsToSplit.Push(new Part(FirstPart, Enumerable.Range(0, _partOf.Length), BannedMarks: 0));
        while (_partsToSplit.TryPop(out var part))
        {
            Split(part);
        }
    }

    /// <summary>Tarjan's algorithm on one part, without recursion.</summary>
    private void Split(Part part)
    {
        List<Frame> path = [];
        List<int> stack = [];
        foreach (int root in part.States)
        {
            // Between roots, every state that was visited has moved to a new part.
            if (_partOf[root] != part.Number)
            {
                continue;
            }

            Enter(root);
            while (path.Count > 0)
            {
                var (state, nextEdge, height) = path[^1];
                var edges = _graph[state];
                for (; nextEdge < edges.Length; nextEdge++)
                {
                    var (target, label) = edges[nextEdge];
                    if (_partOf[target] == part.Number && _space.Marks.Intersection(label, part.BannedMarks) == 0)
                    {
                        if (_lowLinks[target] == Unvisited)
                        {
                            break;
                        }

                        _lowLinks[state] = Math.Min(_lowLinks[state], _lowLinks[target]);
                    }
                }

                // The edge to a new state is looked at again on the way back, which passes its low link up.
                if (nextEdge < edges.Length)
                {
                    path[^1] = new Frame(state, nextEdge, height);
                    Enter(edges[nextEdge].Target);
                    continue;
                }

                path.RemoveAt(path.Count - 1);
                if (_lowLinks[state] == height)
                {
                    var members = CollectionsMarshal.AsSpan(stack)[(height - 1)..];
                    CompleteComponent(members, part.BannedMarks);
                    stack.RemoveRange(height - 1, members.Length);
                }
            }
        }

        void Enter(int state)
        {
            stack.Add(state);
            _lowLinks[state] = stack.Count;
            path.Add(new Frame(state, NextEdge: 0, Height: stack.Count));
        }
    }

    /// <summary>Makes a component a new part, and sees whether it is fair.</summary>
    private void CompleteComponent(ReadOnlySpan<int> states, int bannedMarks)
    {
        _lastPart++;
        int part = _lastPart;
        if (part % ComponentsBetweenLimitChecks == 0)
        {
            _budget.ThrowIfSpent();
        }

        foreach (int state in states)
        {
            _partOf[state] = part;
            _lowLinks[state] = Unvisited;
        }

        var marks = _space.Marks;
        bool hasCycle = false;
        int seenMarks = 0;
        foreach (int state in states)
        {
            foreach (var (target, label) in _graph[state])
            {
                if (_partOf[target] == part && marks.Intersection(label, bannedMarks) == 0)
                {
                    hasCycle = true;
                    seenMarks = marks.Union(seenMarks, label);
                }
            }
        }

        if (hasCycle && marks.Difference(_justiceMarks, seenMarks) == 0)
        {
            CheckCompassion(part, states, seenMarks, bannedMarks);
        }
    }

    /// <summary>Records a component that meets justice as fair, or else has it split again.</summary>
    private void CheckCompassion(int part, ReadOnlySpan<int> states, int seenMarks, int bannedMarks)
    {
        var marks = _space.Marks;
        var requested = _space.Acceptance.Compassion.Where(pair => marks.Has(seenMarks, pair.Request)).ToList();
        var unanswered = requested.Where(pair => !marks.Has(seenMarks, pair.Response));
        int unansweredRequests = marks.Of(unanswered.Select(pair => pair.Request));
        if (unansweredRequests == 0)
        {
            int responses = marks.Of(requested.Select(pair => pair.Response));
            _fairByPart[part] = new Component(marks.Union(_justiceMarks, responses), bannedMarks);
        }
        else
        {
            _partsToSplit.Push(new Part(part, states.ToArray(), marks.Union(bannedMarks, unansweredRequests)));
        }
    }

    /// <summary>A subgraph: those of some states that are in a part, and the edges without a banned mark.</summary>
    private sealed record Part(int Number, IEnumerable<int> States, int BannedMarks);

    /// <summary>A state on the depth-first path, and its height on Tarjan's stack, counted from 1.</summary>
    private readonly record struct Frame(int State, int NextEdge, int Height);

    /// <summary>
    /// A cycle inside it is accepted if it has all the needed marks and none of the banned ones. Components are
    /// compared by reference.
    /// </summary>
    internal sealed class Component(int neededMarks, int bannedMarks)
    {
        public int NeededMarks => neededMarks;

        public int BannedMarks => bannedMarks;
    }
}
