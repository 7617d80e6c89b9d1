namespace Interlock.Tests.Synthesis;

/// <summary>
/// A small random GR(1) game, given by a table, with its solution by enumeration. In each step the environment picks
/// an offer, u. The controller then picks an answer, whose high bit is a and whose low bit is b.
/// </summary>
internal sealed class TableGame
{
    public const int Offers = 3;
    public const int Answers = 4;

    private readonly int[] _states;
    private readonly int[,,] _next;
    private readonly HashSet<int> _bad;
    private readonly HashSet<(int State, int Offer)> _forbiddenOffers;
    private readonly List<HashSet<int>> _assumptions;
    private readonly List<HashSet<int>> _goals;

    public TableGame(Dice dice, bool hasLiveness)
    {
        _states = [.. Enumerable.Range(0, dice.Between(2, 9))];
        _next = RandomTable(dice);
        _bad = hasLiveness && dice.OneIn(2) ? [] : [.. RandomSet(dice, oneIn: 6).Where(state => state > 0)];
        _forbiddenOffers = [.. _states.Where(_ => dice.OneIn(3)).Select(state => (state, dice.Below(Offers)))];
        _assumptions = hasLiveness ? RandomSets(dice, count: dice.Below(3), oneIn: 3) : [];
        _goals = hasLiveness ? RandomSets(dice, count: dice.Between(1, 3), oneIn: 2) : [];
    }

    public string Text
    {
        get
        {
            string[] lines =
            [
                $"MODULE main IVAR u : 0..{Offers - 1}; a : boolean; b : boolean; VAR s : 0..{_states[^1]};",
                "ASSIGN init(s) := 0; next(s) := case",
                .. _states.SelectMany(CaseArms),
                "esac;",
                .. _forbiddenOffers.Select(pair => $"TRANS s = {pair.State} -> u != {pair.Offer}"),
                .. _assumptions.Select(set => $"JUSTICE {In(set)}"),
                .. _goals.Select(set => $"LTLSPEC G F {In(set)}"),
                $"INVARSPEC !{In(_bad)}",
            ];
            return string.Join('\n', lines);
        }
    }

    public IEnumerable<int> OffersIn(int state) =>
        Enumerable.Range(0, Offers).Where(offer => !_forbiddenOffers.Contains((state, offer)));

    public int Next(int state, int offer, int answer) => _next[state, offer, answer];

    /// <summary>The states that some play reaches, up to its first bad one.</summary>
    public HashSet<int> Reachable() => Fixpoint([0], known => [.. known, .. known.Except(_bad).SelectMany(Successors)]);

    /// <summary>The three nested fixpoints of GR(1), among the states that win the safety game.</summary>
    public HashSet<int> Winning()
    {
        var safe = Fixpoint([.. _states.Except(_bad)], states => [.. states.Intersect(Forcing(states))]);
        return Fixpoint(safe, candidates =>
        {
            HashSet<int> kept = [.. candidates];
            foreach (var goal in _goals)
            {
                kept.IntersectWith(Reaching([.. goal.Intersect(Forcing(candidates))], safe));
            }

            return kept;
        });
    }

    private static string In(HashSet<int> states) =>
        states.Count == 0 ? "FALSE" : $"(s in {{{string.Join(", ", states)}}})";

    private static HashSet<int> Fixpoint(HashSet<int> states, Func<HashSet<int>, HashSet<int>> step)
    {
        var next = step(states);
        return next.SetEquals(states) ? states : Fixpoint(next, step);
    }

    /// <summary>Where the controller can force a play to some targets, or keep an assumption false for ever.</summary>
    private HashSet<int> Reaching(HashSet<int> targets, HashSet<int> safe)
    {
        HashSet<int> WaitingOut(HashSet<int> assumption, HashSet<int> nearer) =>
            Fixpoint(safe, waiting =>
                [.. safe.Intersect([.. targets, .. Forcing(nearer), .. Forcing(waiting).Except(assumption)])]
            );

        var assumptions = _assumptions.DefaultIfEmpty([.. _states]);
        return Fixpoint([], nearer => [.. assumptions.SelectMany(assumption => WaitingOut(assumption, nearer))]);
    }

    /// <summary>
    /// The controllable predecessors: the states in which every offer has an answer into the targets.
    /// </summary>
    private List<int> Forcing(HashSet<int> targets) =>
        [.. _states.Where(state => OffersIn(state).All(offer => targets.Overlaps(Outcomes(state, offer))))];

    private IEnumerable<int> Outcomes(int state, int offer) =>
        Enumerable.Range(0, Answers).Select(answer => _next[state, offer, answer]);

    private IEnumerable<int> Successors(int state) => OffersIn(state).SelectMany(offer => Outcomes(state, offer));

    private IEnumerable<string> CaseArms(int state)
    {
        for (int offer = 0; offer < Offers; offer++)
        {
            for (int answer = 0; answer < Answers; answer++)
            {
                string a = answer >= 2 ? "a" : "!a";
                string b = answer % 2 == 1 ? "b" : "!b";
                yield return $"s = {state} & u = {offer} & {a} & {b} : {_next[state, offer, answer]};";
            }
        }
    }

    /// <summary>Each offer leaves the controller at most two states to choose from.</summary>
    private int[,,] RandomTable(Dice dice)
    {
        int[,,] next = new int[_states.Length, Offers, Answers];
        foreach (int state in _states)
        {
            for (int offer = 0; offer < Offers; offer++)
            {
                int[] options = [dice.Pick(_states), dice.OneIn(2) ? state : dice.Pick(_states)];
                for (int answer = 0; answer < Answers; answer++)
                {
                    next[state, offer, answer] = dice.Pick(options);
                }
            }
        }

        return next;
    }

    /// <summary>The last state, and each other with some chance.</summary>
    private HashSet<int> RandomSet(Dice dice, int oneIn) => [_states[^1], .. _states.Where(_ => dice.OneIn(oneIn))];

    private List<HashSet<int>> RandomSets(Dice dice, int count, int oneIn) =>
        [.. Enumerable.Range(0, count).Select(_ => RandomSet(dice, oneIn))];
}
