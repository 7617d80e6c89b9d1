namespace Interlock.Tests.Engines.Reference;

/// <summary>A small transition system that starts in state 0.</summary>
internal sealed record RandomLts(int States, List<(int From, string Action, int To)> Edges)
{
    public static readonly string[] Alphabet = ["tau", "a", "b"];

    /// <summary>How <c>a</c> and <c>b</c> are written.</summary>
    public OddLabels Labels { get; init; } = OddLabels.Plain;

    public string Text =>
        $"des (0, {Edges.Count}, {States})\n"
        + string.Concat(Edges.Select(edge => $"({edge.From}, \"{Labels.TextOf(edge.Action)}\", {edge.To})\n"));

    public RandomLts WithOddLabels(Dice dice) => this with { Labels = dice.Pick(OddLabels.All) };

    public static RandomLts Make(Dice dice, int mostStates)
    {
        int states = dice.Between(1, mostStates);
        int Target(int from) => dice.OneIn(3) ? dice.Below(states) : Math.Min(states - 1, from + dice.Between(1, 2));
        return new RandomLts(
            states,
            [
                .. Enumerable
                    .Range(0, states)
                    .SelectMany(from =>
                        Enumerable
                            .Range(0, dice.Between(from == 0 ? 1 : 0, 3))
                            .Select(_ => (from, dice.Pick(Alphabet), Target(from)))
                    )
                    .Distinct(),
            ]
        );
    }

    public static RandomLts Of(TransitionSystem system) =>
        new(system.States, [.. system.Transitions.Select(edge => (edge.From, edge.Action, edge.To))]);

    /// <summary>A system that some relations cannot tell from this one, and others can.</summary>
    public RandomLts Variant(Dice dice)
    {
        var (from, action, to) = dice.Pick(Edges);
        var onward = Edges.FindAll(edge => edge.From == to);
        var others = Edges.FindAll(edge => edge != (from, action, to));
        List<(int, string, int)> edges = dice.Below(7) switch
        {
            0 => [.. others, (from, action, States), (States, "tau", to)],
            1 => [.. others, (from, action, States), .. onward.Select(edge => (States, edge.Action, edge.To))],
            2 =>
            [
                .. Edges,
                (from, action, States),
                .. onward.Where(_ => dice.OneIn(2)).Select(edge => (States, edge.Action, edge.To)),
            ],
            3 => [.. Edges, .. onward.Where(edge => edge.Action == "tau").Select(edge => (from, action, edge.To))],
            4 => [.. Edges, (to, "tau", to)],
            5 => [.. others, (from, "tau", States), (States, action, to)],
            _ => [.. Edges, (from, dice.Pick(Alphabet), dice.Below(States))],
        };
        return this with { States = States + 1, Edges = [.. edges.Distinct()] };
    }

    /// <summary>Both systems as one; the other's states come after these.</summary>
    public RandomLts Beside(RandomLts other) =>
        new(
            States + other.States,
            [.. Edges, .. other.Edges.Select(edge => (edge.From + States, edge.Action, edge.To + States))]
        );

    public IEnumerable<(string Action, int To)> From(int state) =>
        Edges.Where(edge => edge.From == state).Select(edge => (edge.Action, edge.To));

    public HashSet<int> After(IEnumerable<int> states, string action) =>
        [.. states.SelectMany(From).Where(edge => edge.Action == action).Select(edge => edge.To)];

    public HashSet<int> Closure(IEnumerable<int> states, Func<string, int, bool>? mayTake = null)
    {
        HashSet<int> found = [.. states];
        for (int before = -1; before != found.Count; )
        {
            before = found.Count;
            found.UnionWith([
                .. found
                    .SelectMany(From)
                    .Where(edge => mayTake?.Invoke(edge.Action, edge.To) ?? edge.Action == "tau")
                    .Select(edge => edge.To),
            ]);
        }

        return found;
    }

    public HashSet<int> WeaklyAfter(IEnumerable<int> states, string action) =>
        action == "tau" ? Closure(states) : Closure(After(Closure(states), action));
}
