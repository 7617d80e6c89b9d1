namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// Cuts off the states from which nothing is accepted, and takes the edges that lie on no accepted cycle out of all
/// acceptance sets (Somenzi and Bloem, CAV 2000).
/// </summary>
/// <remarks>
/// An accepted run ends up in one strongly connected component, so only the edges inside a component count for
/// acceptance. Tarjan's algorithm completes a component after all that it leads to, so one pass also tells whether an
/// accepting one can be reached. States keep their numbers; one that is cut off has no edges to it or from it.
/// </remarks>
internal sealed class AutomatonPruning
{
    private const int Unvisited = 0;

    private readonly BuchiAutomaton _automaton;

    /// <summary>The result has at least one acceptance set, so that an edge can be left out of it.</summary>
    private readonly int[] _allSets;

    /// <summary>For each state on the stack, the least height on it, from 1, that it is known to reach.</summary>
    private readonly int[] _lowLinks;
    private readonly List<int> _stack = [];

    /// <summary>The new edges from each state; null until its component is complete.</summary>
    private readonly BuchiEdge[]?[] _keptEdges;
    private bool _acceptsOutsideSink;

    private AutomatonPruning(BuchiAutomaton automaton)
    {
        _automaton = automaton;
        _allSets = [.. Enumerable.Range(0, Math.Max(1, automaton.SetCount))];
        _lowLinks = new int[automaton.Edges.Count];
        _keptEdges = new BuchiEdge[]?[automaton.Edges.Count];
    }

    public static BuchiAutomaton Prune(BuchiAutomaton automaton) => new AutomatonPruning(automaton).Run();

    private BuchiAutomaton Run()
    {
        Visit(state: 0);
        return new BuchiAutomaton(
            [.. _keptEdges.Select(edges => edges ?? [])],
            _allSets.Length,
            _automaton.Sink,
            AcceptsOutsideSink: _acceptsOutsideSink
        );
    }

    private void Visit(int state)
    {
        _stack.Add(state);
        int height = _stack.Count;
        _lowLinks[state] = height;
        foreach (var edge in _automaton.Edges[state])
        {
            if (_lowLinks[edge.Target] == Unvisited)
            {
                Visit(edge.Target);
            }

            bool isOnStack = _keptEdges[edge.Target] is null;
            if (isOnStack)
            {
                _lowLinks[state] = Math.Min(_lowLinks[state], _lowLinks[edge.Target]);
            }
        }

        if (_lowLinks[state] == height)
        {
            HashSet<int> members = [.. _stack[(height - 1)..]];
            _stack.RemoveRange(height - 1, members.Count);
            CompleteComponent(root: state, members);
        }
    }

    private void CompleteComponent(int root, HashSet<int> members)
    {
        var edges = members.SelectMany(member => _automaton.Edges[member]).ToList();
        var innerEdges = edges.FindAll(IsInner);
        bool isAccepting = _allSets.All(set => innerEdges.Exists(edge => !edge.MissedSets.Contains(set)));
        bool isUseful = isAccepting || edges.Exists(LeadsToUsefulComponent);
        if (isAccepting && root != _automaton.Sink)
        {
            _acceptsOutsideSink = true;
        }

        foreach (int member in members)
        {
            _keptEdges[member] = isUseful ? [.. _automaton.Edges[member].Where(IsKept).Select(Relabel)] : [];
        }

        bool IsInner(BuchiEdge edge) => members.Contains(edge.Target);

        bool IsKept(BuchiEdge edge) => IsInner(edge) || LeadsToUsefulComponent(edge);

        BuchiEdge Relabel(BuchiEdge edge) => isAccepting && IsInner(edge) ? edge : edge with { MissedSets = _allSets };
    }

    /// <summary>Whether an edge leads to a completed component from which something is accepted.</summary>
    private bool LeadsToUsefulComponent(BuchiEdge edge) => _keptEdges[edge.Target] is { Length: > 0 };
}
