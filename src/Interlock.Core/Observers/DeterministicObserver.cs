using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>What a deterministic observer says of a run.</summary>
/// <param name="Error">The run breaks the obligation in this cycle.</param>
/// <param name="Pending">An attempt is under way, and undecided.</param>
/// <param name="Recurs">Must be true infinitely often, or the run breaks the obligation by waiting for ever.</param>
internal readonly record struct ObserverOutputs(Literal Error, Literal Pending, Literal Recurs);

/// <summary>
/// A deterministic observer for an obligation, with a latch for each clause of its <see cref="ClauseAutomaton"/>: the
/// subset construction. A breakpoint sees to it that no path stays for ever among the clauses that reject.
/// </summary>
internal sealed class DeterministicObserver
{
    /// <summary>
    /// Up to so many clauses, each pair is tested for subsumption. More would cut the reachable states of larger
    /// observers too, at the cost of quadratically many tests and gates.
    /// </summary>
    private const int MostClausesToCompare = 512;

    private const int Start = ClauseAutomaton.Empty;

    private readonly ObserverLatches _observer;
    private readonly Aig _graph;
    private readonly ClauseAutomaton _automaton;
    private readonly List<int> _rejecting;

    /// <summary>
    /// By clause; a permanent one has none. That of <see cref="Start"/> is set in the first cycle alone.
    /// </summary>
    private readonly List<Latch?> _latches = [];

    private DeterministicObserver(ObserverLatches observer, ClauseAutomaton automaton, List<int> rejecting)
    {
        _observer = observer;
        _graph = observer.Graph;
        _automaton = automaton;
        _rejecting = rejecting;
    }

    /// <summary>Builds it, unless it would be too large or would have to guess, as for "eventually always".</summary>
    /// <param name="observer">Takes its latches.</param>
    /// <param name="obligation">What is required in the first cycle.</param>
    /// <param name="atoms">The nodes of the user's expressions, of which all conditions are made.</param>
    public static ObserverOutputs? Build(ObserverLatches observer, Obligation obligation, IReadOnlySet<int> atoms)
    {
        if (ClauseAutomaton.Build(observer.Graph, obligation, atoms) is not { } automaton)
        {
            return null;
        }

        List<int> rejecting = [];
        for (int clause = 0; clause < automaton.Count; clause++)
        {
            if (IsRejecting(automaton.StatesOf(clause)) is not bool isRejecting)
            {
                return null;
            }

            if (isRejecting)
            {
                rejecting.Add(clause);
            }
        }

        return new DeterministicObserver(observer, automaton, rejecting).AddLatches();
    }

    /// <summary>
    /// Whether a run must leave a clause. Null if the clause does not tell: its rejecting states can start each of its
    /// accepting ones anew, so it is not known whether one of those has been active all along.
    /// </summary>
    private static bool? IsRejecting(HashSet<ObligationState> clause)
    {
        var rejecting = clause.Where(state => state.IsRejecting).ToList();
        var accepting = clause.Where(state => state.Recurrence == Recurrence.Allowed).ToList();
        if (rejecting.Count == 0 || accepting.Count == 0)
        {
            return rejecting.Count > 0;
        }

        var restarted = rejecting.SelectMany(state => state.Step.ReachableStates());
        return accepting.Except(restarted).Any() ? false : null;
    }

    private ObserverOutputs AddLatches()
    {
        for (int clause = 0; clause < _automaton.Count; clause++)
        {
            _latches.Add(IsPermanent(clause) ? null : _observer.AddLatch(initially: clause == Start));
        }

        var error = IsEntered(ClauseAutomaton.Empty);
        _observer.Assign(_latches[Start]!, Literal.False);

        var pending = Literal.False;
        for (int clause = Start + 1; clause < _automaton.Count; clause++)
        {
            if (_latches[clause] is { } latch)
            {
                var next = _graph.And(IsEntered(clause), !IsSubsumed(clause));
                _observer.Assign(latch, next);
                pending = _graph.Or(pending, next);
            }
        }

        return new ObserverOutputs(error, _graph.And(pending, !error), AddBreakpoint());
    }

    /// <summary>
    /// The clause of an outermost "always" is active in every cycle after the first, and needs no latch.
    /// </summary>
    private bool IsPermanent(int clause)
    {
        var transitions = _automaton.TransitionsInto(clause);
        return clause != Start
            && transitions.Contains(new ClauseTransition(Start, Literal.True))
            && transitions.Contains(new ClauseTransition(clause, Literal.True));
    }

    private Literal IsActive(int clause) => _latches[clause]?.Current ?? !_latches[Start]!.Current;

    private Literal IsEntered(int clause)
    {
        var sourcesByCondition = _automaton
            .TransitionsInto(clause)
            .GroupBy(transition => transition.When, transition => transition.From);
        return _graph.Or(sourcesByCondition.Select(sources => _graph.And(sources.Key, IsAnyActive(sources))));
    }

    private Literal IsAnyActive(IEnumerable<int> clauses) =>
        clauses.Contains(Start) && clauses.Any(IsPermanent) ? Literal.True : _graph.Or(clauses.Select(IsActive));

    /// <summary>
    /// Whether another attempt enters a subset of a clause in this cycle. That one fails no later, so the clause need
    /// not be followed. This does not hold of waiting for ever: a new attempt could hide an old one again and again.
    /// </summary>
    private Literal IsSubsumed(int clause)
    {
        if (_rejecting.Count > 0 || _automaton.Count > MostClausesToCompare)
        {
            return Literal.False;
        }

        var states = _automaton.StatesOf(clause);
        var others = Enumerable.Range(Start + 1, _automaton.Count - 1);
        return _graph.Or(others.Where(other => _automaton.StatesOf(other).IsProperSubsetOf(states)).Select(IsEntered));
    }

    /// <summary>
    /// Follows the paths that have been among the rejecting clauses since the last breakpoint. The literal is true at
    /// the next one, when none is left. A single rejecting clause needs no second latch for that.
    /// </summary>
    private Literal AddBreakpoint()
    {
        Dictionary<int, Latch> overdue = [];
        if (_rejecting.Count > 1)
        {
            overdue = _rejecting.ToDictionary(clause => clause, _ => _observer.AddLatch(initially: false));
        }

        var isAtBreakpoint = !_graph.Or(_rejecting.Select(StaysOverdue));
        foreach (var (clause, latch) in overdue)
        {
            _observer.Assign(latch, _graph.Ite(isAtBreakpoint, IsEntered(clause), StaysOverdue(clause)));
        }

        return isAtBreakpoint;

        Literal IsOverdue(int clause) => overdue.GetValueOrDefault(clause)?.Current ?? IsActive(clause);

        Literal StaysOverdue(int clause)
        {
            var staying = _automaton.TransitionsInto(clause).Where(transition => _rejecting.Contains(transition.From));
            return _graph.Or(staying.Select(transition => _graph.And(transition.When, IsOverdue(transition.From))));
        }
    }
}
