using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// One cycle of a match: from a state, under a condition, to another state or to the end of the match.
/// </summary>
internal sealed record SereTransition(int From, Literal When, int To)
{
    public bool EndsMatch => To == SereAutomaton.End;
}

/// <summary>
/// A PSL sequence (a SERE: sequential extended regular expression) as a nondeterministic finite automaton without
/// ε-transitions, with one method for each of PSL's operators on sequences. It starts in state 0, and accepts by a
/// transition to <see cref="End"/>. Whether it also accepts the empty word is a flag.
/// </summary>
/// <remarks>
/// Every automaton is trim: each state lies on a path from the start to the end, even if only through a condition that
/// is never true. So being in some state is just what a weak sequence asks of a run that has not matched yet.
/// </remarks>
internal sealed class SereAutomaton
{
    public const int Start = 0;

    /// <summary>The only accepting state. No transition leaves it, and it is not counted among the states.</summary>
    public const int End = -1;

    /// <summary>Nested repetitions multiply. This trades the longest sequence against memory and time.</summary>
    private const int MaxTransitions = 500_000;

    private readonly Aig _graph;

    private SereAutomaton(
        Aig graph,
        SourceSpan place,
        bool matchesEmpty,
        int stateCount,
        List<SereTransition> transitions
    )
    {
        _graph = graph;
        Place = place;
        MatchesEmpty = matchesEmpty;
        StateCount = stateCount;
        Transitions = transitions;
    }

    public SourceSpan Place { get; }

    public bool MatchesEmpty { get; }

    public int StateCount { get; }

    public List<SereTransition> Transitions { get; }

    /// <summary>One cycle in which a condition is true.</summary>
    public static SereAutomaton OneCycle(Aig graph, SourceSpan place, Literal condition) =>
        new(graph, place, matchesEmpty: false, stateCount: 1, [new SereTransition(Start, condition, End)]);

    /// <summary><c>this ; next</c>: the next one starts in the cycle after this one ends.</summary>
    public SereAutomaton Concatenate(SereAutomaton next)
    {
        // If this matches the empty word, the next may begin from the start state. That is right only if being in the
        // start state always means that a match is complete. A fresh start state makes it so.
        if (MatchesEmpty && ReturnsToStartMidway())
        {
            return Derive(MatchesEmpty, [.. FirstTransitions(from: Start, offset: 1), .. Shifted(1)]).Concatenate(next);
        }

        int startOfNext = StateCount;
        List<SereTransition> transitions = [];
        foreach (var transition in Transitions)
        {
            transitions.Add(transition.EndsMatch ? transition with { To = startOfNext } : transition);
            if (transition.EndsMatch && next.MatchesEmpty)
            {
                transitions.Add(transition);
            }
        }

        transitions.AddRange(next.Shifted(startOfNext));
        if (MatchesEmpty)
        {
            transitions.AddRange(next.FirstTransitions(from: Start, startOfNext));
        }

        return Derive(MatchesEmpty && next.MatchesEmpty, transitions);
    }

    /// <summary><c>this : next</c>: the next one starts in the cycle in which this one ends.</summary>
    public SereAutomaton Fuse(SereAutomaton next)
    {
        int startOfNext = StateCount;
        List<SereTransition> transitions = [];
        foreach (var transition in Transitions)
        {
            if (!transition.EndsMatch)
            {
                transitions.Add(transition);
                continue;
            }

            foreach (var first in next.FirstTransitions(transition.From, startOfNext))
            {
                transitions.Add(first with { When = _graph.And(transition.When, first.When) });
            }
        }

        transitions.AddRange(next.Shifted(startOfNext));
        return Derive(matchesEmpty: false, transitions);
    }

    /// <summary><c>this | other</c>: a fresh start state leads into a copy of either.</summary>
    public SereAutomaton Or(SereAutomaton other)
    {
        const int startOfThis = 1;
        int startOfOther = startOfThis + StateCount;
        List<SereTransition> transitions =
        [
            .. FirstTransitions(from: Start, startOfThis),
            .. Shifted(startOfThis),
            .. other.FirstTransitions(from: Start, startOfOther),
            .. other.Shifted(startOfOther),
        ];
        return Derive(MatchesEmpty || other.MatchesEmpty, transitions);
    }

    /// <summary><c>this &amp;&amp; other</c>: both match the same cycles.</summary>
    public SereAutomaton Intersect(SereAutomaton other) =>
        Derive(MatchesEmpty && other.MatchesEmpty, ProductTransitions(other));

    /// <summary><c>this &amp; other</c>: both start together, and the match ends with the later one.</summary>
    public SereAutomaton And(SereAutomaton other)
    {
        var thisEndsLast = Intersect(other.Concatenate(AnyCycles()));
        var otherEndsLast = other.Intersect(Concatenate(AnyCycles()));
        return thisEndsLast.Or(otherEndsLast);
    }

    /// <summary><c>this within outer</c>: a match of the outer one that contains a match of this one.</summary>
    public SereAutomaton Within(SereAutomaton outer) =>
        AnyCycles().Concatenate(this).Concatenate(AnyCycles()).Intersect(outer);

    /// <summary><c>this[*least:most]</c>: that many matches, one after another. Null is no limit.</summary>
    public SereAutomaton Repeat(int least, int? most)
    {
        // Empty matches make up any number.
        int needed = MatchesEmpty ? 0 : least;
        return Derive(matchesEmpty: needed == 0, RepeatedTransitions(needed, most));
    }

    /// <summary>The states from which a run can go on for ever without ending: those that reach a cycle.</summary>
    public HashSet<int> StatesThatReachCycles()
    {
        int[] successorsLeft = new int[StateCount];
        foreach (var transition in Transitions.Where(transition => !transition.EndsMatch))
        {
            successorsLeft[transition.From]++;
        }

        // Remove states without successors until none is left, as a topological sort would.
        var predecessors = Transitions.ToLookup(transition => transition.To, transition => transition.From);
        var states = Enumerable.Range(0, StateCount);
        Queue<int> removable = new(states.Where(state => successorsLeft[state] == 0));
        while (removable.TryDequeue(out int removed))
        {
            foreach (int predecessor in predecessors[removed])
            {
                successorsLeft[predecessor]--;
                if (successorsLeft[predecessor] == 0)
                {
                    removable.Enqueue(predecessor);
                }
            }
        }

        return [.. states.Where(state => successorsLeft[state] > 0)];
    }

    /// <summary>
    /// Builds a circuit that simulates the automaton. It has a latch for each state, and so follows all attempts to
    /// match at once.
    /// </summary>
    /// <param name="observer">Takes the latches.</param>
    /// <param name="starts">True in the cycles where an attempt starts.</param>
    /// <returns>Whether some match ends in this cycle, and whether some attempt goes on or ends in it.</returns>
    public (Literal Ends, Literal IsAlive) BuildMonitor(ObserverLatches observer, Literal starts)
    {
        var incoming = Transitions.ToLookup(transition => transition.To);
        var targets = incoming.Select(group => group.Key).ToList();
        Dictionary<int, Latch> latches = [];
        foreach (int state in targets.Where(state => state != End))
        {
            latches[state] = observer.AddLatch(initially: false);
        }

        Literal IsIn(int state)
        {
            var startsNow = state == Start ? starts : Literal.False;
            var wasEntered = latches.GetValueOrDefault(state)?.Current ?? Literal.False;
            return _graph.Or(startsNow, wasEntered);
        }

        Literal IsEntered(int state) =>
            _graph.Or(incoming[state].Select(transition => _graph.And(IsIn(transition.From), transition.When)));

        foreach (var (state, latch) in latches)
        {
            observer.Assign(latch, IsEntered(state));
        }

        var ends = IsEntered(End);
        var isAlive = _graph.Or(targets.Select(IsEntered));
        return (ends, isAlive);
    }

    public ILookup<int, SereTransition> TransitionsBySource() => Transitions.ToLookup(transition => transition.From);

    private static HashSet<int> ReachableFrom(int origin, ILookup<int, int> neighbours)
    {
        HashSet<int> reached = [origin];
        Queue<int> pending = new(reached);
        while (pending.TryDequeue(out int state))
        {
            foreach (int neighbour in neighbours[state])
            {
                if (reached.Add(neighbour))
                {
                    pending.Enqueue(neighbour);
                }
            }
        }

        return reached;
    }

    /// <summary>Drops the transitions that lie on no path from the start to the end.</summary>
    private static List<SereTransition> Trim(List<SereTransition> transitions)
    {
        var successors = transitions.ToLookup(transition => transition.From, transition => transition.To);
        var predecessors = transitions.ToLookup(transition => transition.To, transition => transition.From);
        var reachable = ReachableFrom(Start, successors);
        var coreachable = ReachableFrom(End, predecessors);
        return transitions.FindAll(transition =>
            reachable.Contains(transition.From) && coreachable.Contains(transition.To)
        );
    }

    /// <summary>The trim automaton with some transitions, its states numbered without gaps.</summary>
    private SereAutomaton Derive(bool matchesEmpty, IEnumerable<SereTransition> transitions)
    {
        // The transitions may be generated lazily, so that no more are made than the limit allows.
        List<SereTransition> distinct = [.. transitions.Distinct().Take(MaxTransitions + 1)];
        if (distinct.Count > MaxTransitions)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                Place,
                $"this sequence needs an automaton of more than {MaxTransitions:N0} steps",
                "count in the design, and compare the counter"
            );
        }

        Dictionary<int, int> numbers = new() { [Start] = Start };
        int Renumber(int state) => state == End ? End : NumberOf(state, numbers);

        List<SereTransition> renumbered = [];
        foreach (var (from, when, to) in Trim(distinct))
        {
            renumbered.Add(new SereTransition(Renumber(from), when, Renumber(to)));
        }

        return new SereAutomaton(_graph, Place, matchesEmpty, numbers.Count, renumbered);
    }

    /// <summary>Numbers states in the order in which they are first seen.</summary>
    private static int NumberOf<TState>(TState state, IDictionary<TState, int> numbers)
    {
        numbers.TryAdd(state, numbers.Count);
        return numbers[state];
    }

    /// <summary><c>[*]</c>: any number of any cycles.</summary>
    private SereAutomaton AnyCycles() => OneCycle(_graph, Place, Literal.True).Repeat(least: 0, most: null);

    /// <summary>The reachable part of the product automaton, found breadth first.</summary>
    private IEnumerable<SereTransition> ProductTransitions(SereAutomaton other)
    {
        var leftTransitions = TransitionsBySource();
        var rightTransitions = other.TransitionsBySource();
        OrderedDictionary<(int Left, int Right), int> pairs = new() { [(Start, Start)] = Start };
        for (int from = 0; from < pairs.Count; from++)
        {
            var pair = pairs.GetAt(from).Key;
            foreach (var left in leftTransitions[pair.Left])
            {
                foreach (var right in rightTransitions[pair.Right].Where(right => right.EndsMatch == left.EndsMatch))
                {
                    int to = left.EndsMatch ? End : NumberOf((left.To, right.To), pairs);
                    yield return new SereTransition(from, _graph.And(left.When, right.When), to);
                }
            }
        }
    }

    /// <summary>A chain of copies of this automaton. Without an upper limit, the last copy loops to itself.</summary>
    private IEnumerable<SereTransition> RepeatedTransitions(int least, int? most)
    {
        int copies = most ?? Math.Max(least, 1);
        for (int copy = 0; copy < copies; copy++)
        {
            bool isLast = copy == copies - 1;
            bool mayEnd = copy + 1 >= least;
            bool mayGoOn = !isLast || most is null;
            int startOfNext = (isLast ? copy : copy + 1) * StateCount;
            foreach (var transition in Shifted(copy * StateCount))
            {
                if (!transition.EndsMatch || mayEnd)
                {
                    yield return transition;
                }

                if (transition.EndsMatch && mayGoOn)
                {
                    yield return transition with
                    {
                        To = startOfNext,
                    };
                }
            }
        }
    }

    /// <summary>
    /// Whether the start state can be entered in a cycle where no match ends, as in <c>{a[*]; b}[*]</c>.
    /// </summary>
    private bool ReturnsToStartMidway()
    {
        HashSet<SereTransition> ending = [.. Transitions.Where(transition => transition.EndsMatch)];
        return Transitions.Exists(transition =>
            transition.To == Start && !ending.Contains(transition with { To = End })
        );
    }

    /// <summary>The transitions of a copy whose states are numbered from an offset.</summary>
    private IEnumerable<SereTransition> Shifted(int offset) =>
        Transitions.Select(transition => new SereTransition(
            transition.From + offset,
            transition.When,
            transition.EndsMatch ? End : transition.To + offset
        ));

    /// <summary>The transitions that leave the start of a shifted copy, made to leave another state instead.</summary>
    private IEnumerable<SereTransition> FirstTransitions(int from, int offset) =>
        Shifted(offset)
            .Where(transition => transition.From == offset)
            .Select(transition => transition with { From = from });
}
