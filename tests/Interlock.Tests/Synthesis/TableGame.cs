namespace Interlock.Tests.Synthesis;

/// <summary>A small random game, given by a table, with its solution by enumeration. The environment picks u, and the controller then a and b.</summary>
internal sealed class TableGame
{
    public const int Offers = 3,
        Answers = 4;

    private readonly int[,,] _next;
    private readonly HashSet<int> _bad;
    private readonly HashSet<(int State, int Offer)> _ruledOut;
    private readonly List<HashSet<int>> _assumptions;
    private readonly List<HashSet<int>> _goals;

    public TableGame(Dice dice, bool hasLiveness)
    {
        States = [.. Enumerable.Range(0, dice.Between(2, 9))];
        _next = new int[States.Length, Offers, Answers];
        foreach (int state in States)
        {
            for (int offer = 0; offer < Offers; offer++)
            {
                int[] options = [dice.Pick(States), dice.OneIn(2) ? state : dice.Pick(States)];
                Enumerable
                    .Range(0, Answers)
                    .ToList()
                    .ForEach(answer => _next[state, offer, answer] = dice.Pick(options));
            }
        }

        HashSet<int> Some(int oneIn) => [States[^1], .. States.Where(_ => dice.OneIn(oneIn))];
        _bad = hasLiveness && dice.OneIn(2) ? [] : [.. Some(6).Where(state => state > 0)];
        _ruledOut = [.. States.Where(_ => dice.OneIn(3)).Select(state => (state, dice.Below(Offers)))];
        (_assumptions, _goals) = (
            [.. Enumerable.Range(0, hasLiveness ? dice.Below(3) : 0).Select(_ => Some(3))],
            [.. Enumerable.Range(0, hasLiveness ? dice.Between(1, 3) : 0).Select(_ => Some(2))]
        );
    }

    public int[] States { get; }

    public string Text =>
        string.Join(
            '\n',
            (IEnumerable<string>)
                [
                    $"MODULE main IVAR u : 0..{Offers - 1}; a : boolean; b : boolean; VAR s : 0..{States[^1]};",
                    "ASSIGN init(s) := 0; next(s) := case",
                    .. from state in States
                    from offer in Enumerable.Range(0, Offers)
                    from answer in Enumerable.Range(0, Answers)
                    select $"s = {state} & u = {offer} & {(answer < 2 ? "!" : "")}a & {(answer % 2 == 0 ? "!" : "")}b : {_next[state, offer, answer]};",
                    "esac;",
                    .. _ruledOut.Select(own => $"TRANS s = {own.State} -> u != {own.Offer}"),
                    .. _assumptions.Select(set => $"JUSTICE {In(set)}"),
                    .. _goals.Select(set => $"LTLSPEC G F {In(set)}"),
                    $"INVARSPEC !{In(_bad)}",
                ]
        );

    public IEnumerable<int> OffersIn(int state) =>
        Enumerable.Range(0, Offers).Where(offer => !_ruledOut.Contains((state, offer)));

    public int Next(int state, int offer, int answer) => _next[state, offer, answer];

    public HashSet<int> Reachable() =>
        Fixpoint([0], known =>
            [
                0,
                .. known,
                .. known
                    .Except(_bad)
                    .SelectMany(state =>
                        OffersIn(state)
                            .SelectMany(offer =>
                                Enumerable.Range(0, Answers).Select(answer => _next[state, offer, answer])
                            )
                    ),
            ]
        );

    /// <summary>The three nested fixpoints of GR(1), among the states that win the safety game.</summary>
    public HashSet<int> Winning()
    {
        var safe = Fixpoint([.. States.Except(_bad)], states => [.. states.Intersect(Forcing(states))]);
        HashSet<int> Reaching(HashSet<int> goal, HashSet<int> hopeful) =>
            Fixpoint([], near =>
                [
                    .. _assumptions
                        .DefaultIfEmpty([.. States])
                        .SelectMany(assumption =>
                            Fixpoint(safe, waiting =>
                                [
                                    .. safe.Intersect([
                                        .. goal.Intersect(Forcing(hopeful)),
                                        .. Forcing(near),
                                        .. Forcing(waiting).Except(assumption),
                                    ]),
                                ]
                            )
                        ),
                ]
            );
        return Fixpoint(safe, hopeful =>
            [.. _goals.Aggregate(hopeful.AsEnumerable(), (kept, goal) => kept.Intersect(Reaching(goal, hopeful)))]
        );
    }

    private static string In(HashSet<int> states) =>
        states.Count == 0 ? "FALSE" : $"(s in {{{string.Join(", ", states)}}})";

    private static HashSet<int> Fixpoint(HashSet<int> states, Func<HashSet<int>, HashSet<int>> step) =>
        step(states) is var next && next.SetEquals(states) ? states : Fixpoint(next, step);

    private List<int> Forcing(HashSet<int> targets) =>
        [
            .. States.Where(state =>
                OffersIn(state)
                    .All(offer =>
                        Enumerable.Range(0, Answers).Any(answer => targets.Contains(_next[state, offer, answer]))
                    )
            ),
        ];
}
