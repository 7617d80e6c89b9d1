using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>One cycle of a match: from a state, under a condition, to another state or to the end of the match.</summary>
internal sealed record SereTransition(int From, Literal When, int To);

/// <summary>
/// A SERE as a nondeterministic automaton that starts in state 0. Every state lies on a way to the end, even if only through a
/// condition that is never true: that is just what a weak sequence asks of a run that has not matched yet.
/// </summary>
internal sealed class SereAutomaton
{
    public const int End = -1;

    private const int MostMoves = 500_000;

    private readonly Aig _graph;

    private SereAutomaton(Aig graph, SourceSpan place, bool matchesEmpty, IEnumerable<SereTransition> moves)
    {
        List<SereTransition> all = [.. moves.Take(MostMoves + 1).Distinct()];
        if (all.Count > MostMoves)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                place,
                $"this sequence needs an automaton of more than {MostMoves:N0} steps",
                "count in the design, and compare the counter"
            );
        }

        var (reached, useful) = (
            Closure(0, all.ToLookup(move => move.From, move => move.To)),
            Closure(End, all.ToLookup(move => move.To, move => move.From))
        );
        Dictionary<int, int> numbers = new() { [End] = End, [0] = 0 };
        int Number(int state) => numbers.TryAdd(state, numbers.Count - 1) ? numbers.Count - 2 : numbers[state];
        Moves =
        [
            .. all.Where(move => reached.Contains(move.From) && useful.Contains(move.To))
                .Select(move => new SereTransition(Number(move.From), move.When, Number(move.To))),
        ];
        (_graph, Place, MatchesEmpty, States) = (graph, place, matchesEmpty, numbers.Count - 1);
    }

    public SourceSpan Place { get; }

    public bool MatchesEmpty { get; }

    public int States { get; }

    public List<SereTransition> Moves { get; }

    private SereAutomaton Anything => Of(_graph, Place, Literal.True).Repeat(0, null);

    public static SereAutomaton Of(Aig graph, SourceSpan place, Literal condition) =>
        new(graph, place, false, [new SereTransition(0, condition, End)]);

    public SereAutomaton Then(SereAutomaton next)
    {
        if (MatchesEmpty && ReturnsToStartMidway())
        {
            return With(MatchesEmpty, [.. Starts(0, 1), .. Shifted(1)]).Then(next);
        }

        List<SereTransition> moves = [];
        foreach (var move in Moves)
        {
            moves.Add(move.To == End ? move with { To = States } : move);
            if (move.To == End && next.MatchesEmpty)
            {
                moves.Add(move);
            }
        }

        moves.AddRange(next.Shifted(States));
        if (MatchesEmpty)
        {
            // Whoever is in state 0 has a match behind them, if only the empty one.
            moves.AddRange(next.Starts(0, States));
        }

        return With(MatchesEmpty && next.MatchesEmpty, moves);
    }

    /// <summary>The next starts in the cycle in which this one ends.</summary>
    public SereAutomaton Fuse(SereAutomaton next) =>
        With(
            false,
            [
                .. Moves.SelectMany(move =>
                    move.To != End
                        ? [move]
                        : next.Starts(move.From, States)
                            .Select(start => start with { When = _graph.And(move.When, start.When) })
                ),
                .. next.Shifted(States),
            ]
        );

    public SereAutomaton Or(SereAutomaton other) =>
        With(
            MatchesEmpty || other.MatchesEmpty,
            [.. Starts(0, 1), .. Shifted(1), .. other.Starts(0, 1 + States), .. other.Shifted(1 + States)]
        );

    /// <summary>Both match the same cycles.</summary>
    public SereAutomaton Intersect(SereAutomaton other)
    {
        var (own, others) = (Moves.ToLookup(move => move.From), other.Moves.ToLookup(move => move.From));
        OrderedDictionary<(int Own, int Other), int> pairs = new() { [(0, 0)] = 0 };
        int Number(SereTransition left, SereTransition right) =>
            left.To == End ? End
            : pairs.TryAdd((left.To, right.To), pairs.Count) ? pairs.Count - 1
            : pairs[(left.To, right.To)];
        IEnumerable<SereTransition> Product()
        {
            for (int state = 0; state < pairs.Count; state++)
            {
                var pair = pairs.GetAt(state).Key;
                foreach (
                    var (left, right) in own[pair.Own]
                        .SelectMany(left =>
                            others[pair.Other]
                                .Where(right => left.To == End == (right.To == End))
                                .Select(right => (left, right))
                        )
                )
                {
                    yield return new SereTransition(state, _graph.And(left.When, right.When), Number(left, right));
                }
            }
        }

        return With(MatchesEmpty && other.MatchesEmpty, Product());
    }

    /// <summary>Both start together, and the match ends with the later one.</summary>
    public SereAutomaton And(SereAutomaton other) =>
        Intersect(other.Then(Anything)).Or(other.Intersect(Then(Anything)));

    public SereAutomaton Within(SereAutomaton outer) => Anything.Then(this).Then(Anything).Intersect(outer);

    /// <summary>Between two numbers of matches, one after another; null is no limit.</summary>
    public SereAutomaton Repeat(int least, int? most)
    {
        // Empty matches make up any number.
        int needed = MatchesEmpty ? 0 : least,
            copies = most ?? Math.Max(needed, 1);
        IEnumerable<SereTransition> Copy(int index) =>
            Shifted(index * States)
                .SelectMany(move =>
                    move.To != End
                        ? [move]
                        : (SereTransition[])
                            [
                                .. index + 1 >= needed ? [move] : (SereTransition[])[],
                                .. index + 1 < copies || most is null
                                    ? [move with { To = Math.Min(index + 1, copies - 1) * States }]
                                    : (SereTransition[])[],
                            ]
                );
        return With(needed == 0, Enumerable.Range(0, copies).SelectMany(Copy));
    }

    /// <summary>The states from which a run can go on for ever without ending.</summary>
    public HashSet<int> EndlessStates()
    {
        var (sources, waysOn) = (Moves.ToLookup(move => move.To, move => move.From), new int[States]);
        Moves.ForEach(move => waysOn[move.From] += move.To == End ? 0 : 1);
        for (
            Queue<int> finite = new(Enumerable.Range(0, States).Where(state => waysOn[state] == 0));
            finite.TryDequeue(out int state);

        )
        {
            sources[state].Where(source => --waysOn[source] == 0).ToList().ForEach(finite.Enqueue);
        }

        return [.. Enumerable.Range(0, States).Where(state => waysOn[state] > 0)];
    }

    /// <summary>Follows the matches that start in the cycles where a literal is true. Gives whether one ends now, and whether one can go on or end.</summary>
    public (Literal Ends, Literal IsAlive) Watch(ObserverLatches observer, Literal starts)
    {
        var (latches, arrivals) = (
            Moves
                .Select(move => move.To)
                .Where(to => to != End)
                .Distinct()
                .ToDictionary(to => to, _ => observer.AddLatch(false)),
            Moves.ToLookup(move => move.To)
        );
        Literal IsIn(int state) =>
            _graph.Or(state == 0 ? starts : Literal.False, latches.GetValueOrDefault(state)?.Current ?? Literal.False);
        Literal Arrives(int state) => _graph.Or(arrivals[state].Select(move => _graph.And(IsIn(move.From), move.When)));
        latches.ToList().ForEach(latch => observer.Assign(latch.Value, Arrives(latch.Key)));
        return (Arrives(End), _graph.Or(arrivals.Select(group => Arrives(group.Key))));
    }

    private static HashSet<int> Closure(int start, ILookup<int, int> neighbours)
    {
        HashSet<int> found = [start];
        for (Queue<int> pending = new(found); pending.TryDequeue(out int state); )
        {
            neighbours[state].Where(found.Add).ToList().ForEach(pending.Enqueue);
        }

        return found;
    }

    /// <summary>Whether state 0 can be entered in a cycle where no match ends, as in <c>{a[*]; b}[*]</c>.</summary>
    private bool ReturnsToStartMidway()
    {
        HashSet<SereTransition> ends = [.. Moves.Where(move => move.To == End)];
        return Moves.Exists(move => move.To == 0 && !ends.Contains(move with { To = End }));
    }

    private SereAutomaton With(bool matchesEmpty, IEnumerable<SereTransition> moves) =>
        new(_graph, Place, matchesEmpty, moves);

    private IEnumerable<SereTransition> Shifted(int offset) =>
        Moves.Select(move => new SereTransition(
            move.From + offset,
            move.When,
            move.To == End ? End : move.To + offset
        ));

    /// <summary>The first moves of a shifted copy, made from another state.</summary>
    private IEnumerable<SereTransition> Starts(int from, int offset) =>
        Shifted(offset).Where(move => move.From == offset).Select(move => move with { From = from });
}
