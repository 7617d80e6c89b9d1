namespace Interlock.Tests.Synthesis;

/// <summary>An automaton whose states are numbers. It starts in 0.</summary>
internal sealed record TableAutomaton(IReadOnlyList<(int From, int Event, int To)> Edges)
{
    public int LastState => Edges.Max(edge => Math.Max(edge.From, edge.To));

    /// <summary>Goes through some events in order, again and again.</summary>
    public static TableAutomaton Cycle(params int[] events) =>
        new([.. events.Select((label, state) => (state, label, (state + 1) % events.Length))]);

    public static TableAutomaton Buffer(int capacity, int[] puts, int[] takes) =>
        new([
            .. Enumerable.Range(0, capacity).SelectMany(level => puts.Select(put => (level, put, level + 1))),
            .. Enumerable.Range(0, capacity).SelectMany(level => takes.Select(take => (level + 1, take, level))),
        ]);

    /// <summary>A resource that has one user at a time.</summary>
    public static TableAutomaton Zone(params (int[] Enters, int[] Leaves)[] users) =>
        new([
            .. users.SelectMany((user, index) => user.Enters.Select(enter => (0, enter, index + 1))),
            .. users.SelectMany((user, index) => user.Leaves.Select(leave => (index + 1, leave, 0))),
        ]);

    public bool Knows(int label) => Edges.Any(edge => edge.Event == label);

    /// <summary>Null if it does not allow the event.</summary>
    public int? After(int state, int label) =>
        Knows(label)
            ? Edges
                .Where(edge => edge.From == state && edge.Event == label)
                .Select(edge => (int?)edge.To)
                .FirstOrDefault()
            : state;
}

/// <summary>
/// A supervisory control problem in the notation of Wonham's book, where the odd events are controllable. It gives
/// itself as an SMV model, and finds its supervisor by enumeration. A state is a string with a digit for each
/// automaton.
/// </summary>
/// <param name="Plants">What can happen.</param>
/// <param name="Specifications">What may happen.</param>
internal sealed record EventPlant(IReadOnlyList<TableAutomaton> Plants, IReadOnlyList<TableAutomaton> Specifications)
{
    private const string Unsafe = "unsafe";

    /// <summary>Patterns of states that must each stay within reach, with a dot for any digit.</summary>
    public IReadOnlyList<string> Markings { get; init; } = [new string('0', Plants.Count + Specifications.Count)];

    /// <summary>The model has no step for an event that cannot happen, and so may have dead ends.</summary>
    public bool HasDeadEnds { get; init; }

    public List<string> Controllable => [.. Events.Where(IsControllable).Select(label => $"allow{label}")];

    public string Text
    {
        get
        {
            var mayHappen = Events.Select((label, index) => $"pick = {index} & can{label}");
            string[] lines =
            [
                $"MODULE main IVAR pick : 0..{Math.Max(1, Events.Count - 1)};",
                .. Controllable.Select(name => $"IVAR {name} : boolean;"),
                .. Automata.Select(DeclarationOf),
                .. Events.Select(DefinitionsOf),
                HasDeadEnds ? $"TRANS {string.Join(" | ", mayHappen)}" : "",
                "VAR broken : boolean; ASSIGN init(broken) := FALSE;",
                $"next(broken) := broken | {string.Join(" | ", Events.Select(BreaksSpecification))};",
                "INVARSPEC NAME safe := !broken",
                .. Markings.Select(marking => $"CTLSPEC AG EF ({ConditionOf(marking)})"),
            ];
            return string.Join('\n', lines);
        }
    }

    private List<TableAutomaton> Automata => field ??= [.. Plants, .. Specifications];

    private List<int> Events =>
        field ??= [.. Plants.SelectMany(plant => plant.Edges).Select(edge => edge.Event).Distinct().Order()];

    private string Start => new('0', Automata.Count);

    /// <summary>The steps of the plant under the supremal supervisor; null if there is none.</summary>
    public HashSet<(string From, int Event)>? SupervisedSteps()
    {
        var good = Explore((_, _) => true).States;
        good.Remove(Unsafe);
        var moves = good.ToDictionary(state => state, MovesFrom);
        int count;
        do
        {
            count = good.Count;
            good.RemoveWhere(state => HasDeadEnds && moves[state].Count == 0);
            good.RemoveWhere(state =>
                moves[state].Exists(move => !IsControllable(move.Event) && !good.Contains(move.To))
            );
            foreach (string marking in Markings)
            {
                good.IntersectWith(Coreachable(marking, good, moves));
            }
        } while (good.Count < count);
        return good.Contains(Start) ? Explore((_, move) => good.Contains(move.To)).Steps : null;
    }

    /// <summary>The plant under a controller that has no memory, when each event is requested.</summary>
    public (HashSet<string> States, HashSet<(string From, int Event)> Steps) Under(Controller controller)
    {
        var events = Events;
        var controllable = events.FindAll(IsControllable);
        RunningController running = new(controller);
        return Explore((state, move) => !IsControllable(move.Event) || Passes(state, move.Event));

        bool Passes(string state, int label)
        {
            int ValueOf(string port) =>
                port switch
                {
                    "pick" => events.IndexOf(label),
                    "broken" => 0,
                    ['s', ..] => state[int.Parse(port[1..], provider: null)] - '0',
                    _ => 1,
                };

            var outputs = running.Step(pin => ((ValueOf(pin.Port.Name) >> pin.Bit) & 1) != 0);
            return outputs[controllable.IndexOf(label)];
        }
    }

    private static bool IsControllable(int label) => label % 2 == 1;

    private static string ConditionOf(string marking) =>
        string.Join(" & ", marking.Select((digit, index) => digit == '.' ? "TRUE" : $"s{index} = {digit}"));

    private static HashSet<string> Coreachable(
        string marking,
        HashSet<string> good,
        Dictionary<string, List<Move>> moves
    )
    {
        HashSet<string> found =
        [
            .. good.Where(state => marking.Zip(state).All(pair => pair.First == '.' || pair.First == pair.Second)),
        ];
        var sources = good.SelectMany(state => moves[state].Select(move => (move.To, From: state)))
            .ToLookup(step => step.To, step => step.From);
        Queue<string> pending = new(found);
        while (pending.TryDequeue(out string? state))
        {
            foreach (string source in sources[state].Where(found.Add))
            {
                pending.Enqueue(source);
            }
        }

        return found;
    }

    private string DeclarationOf(TableAutomaton automaton, int index)
    {
        var edges = automaton.Edges.Where(edge => Events.Contains(edge.Event));
        var arms = edges.Select(edge => $"s{index} = {edge.From} & fires{edge.Event} : {edge.To};");
        return $"VAR s{index} : 0..{Math.Max(1, automaton.LastState)}; ASSIGN init(s{index}) := 0; "
            + $"next(s{index}) := case {string.Join(' ', arms)} TRUE : s{index}; esac;";
    }

    private string DefinitionsOf(int label, int index)
    {
        string isAllowed = IsControllable(label) ? $"allow{label}" : "TRUE";
        return $"DEFINE can{label} := {AllAllow(label, 0, Plants.Count)}; "
            + $"fires{label} := pick = {index} & can{label} & {isAllowed};";
    }

    private string BreaksSpecification(int label) =>
        $"fires{label} & !({AllAllow(label, Plants.Count, Specifications.Count)})";

    private string AllAllow(int label, int first, int count)
    {
        string Allows(int index)
        {
            var sources = Automata[index].Edges.Where(edge => edge.Event == label).Select(edge => edge.From);
            return Automata[index].Knows(label) ? $"s{index} in {{{string.Join(", ", sources)}}}" : "TRUE";
        }

        return string.Join(" & ", Enumerable.Range(first, count).Select(Allows).Append("TRUE"));
    }

    private List<Move> MovesFrom(string state)
    {
        List<Move> moves = [];
        var automata = Automata;
        foreach (int label in state == Unsafe ? [] : Events)
        {
            if (Plants.Index().All(plant => plant.Item.After(state[plant.Index] - '0', label) is not null))
            {
                var next = automata.Select((automaton, index) => automaton.After(state[index] - '0', label)).ToList();
                moves.Add(new Move(label, next.Contains(null) ? Unsafe : string.Concat(next)));
            }
        }

        return moves;
    }

    private (HashSet<string> States, HashSet<(string From, int Event)> Steps) Explore(Func<string, Move, bool> allows)
    {
        HashSet<string> states = [Start];
        HashSet<(string From, int Event)> steps = [];
        Queue<string> pending = new(states);
        while (pending.TryDequeue(out string? state))
        {
            foreach (var move in MovesFrom(state).Where(move => allows(state, move)))
            {
                steps.Add((state, move.Event));
                if (states.Add(move.To))
                {
                    pending.Enqueue(move.To);
                }
            }
        }

        return (states, steps);
    }

    private readonly record struct Move(int Event, string To);
}
