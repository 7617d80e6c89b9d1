namespace Interlock.Tests.Engines.Reference;

/// <summary>A small labelled transition system that starts in state 0.</summary>
internal sealed record RandomLts(int States, List<(int From, string Action, int To)> Edges)
{
    public static readonly string[] Alphabet = ["tau", "a", "b"];

    /// <summary>How <c>a</c> and <c>b</c> are written.</summary>
    public OddLabels Labels { get; init; } = OddLabels.Plain;

    /// <summary>The system as an <c>.aut</c> file.</summary>
    public string Text =>
        $"des (0, {Edges.Count}, {States})\n"
        + string.Concat(Edges.Select(edge => $"({edge.From}, \"{Labels.TextOf(edge.Action)}\", {edge.To})\n"));

    /// <summary>A system with at least one edge. Most edges lead a little onwards, to make it deep.</summary>
    public static RandomLts Make(Dice dice, int mostStates)
    {
        int states = dice.Between(1, mostStates);
        List<(int, string, int)> edges = [];
        for (int source = 0; source < states; source++)
        {
            int degree = dice.Between(source == 0 ? 1 : 0, 3);
            for (int i = 0; i < degree; i++)
            {
                string action = dice.Pick(Alphabet);
                int target = dice.OneIn(3) ? dice.Below(states) : Math.Min(states - 1, source + dice.Between(1, 2));
                edges.Add((source, action, target));
            }
        }

        return new RandomLts(states, [.. edges.Distinct()]);
    }

    public static RandomLts Of(TransitionSystem system) =>
        new(system.States, [.. system.Transitions.Select(edge => (edge.From, edge.Action, edge.To))]);

    public RandomLts WithOddLabels(Dice dice) => this with { Labels = dice.Pick(OddLabels.All) };

    /// <summary>A small change, which some relations cannot tell from this system, and others can.</summary>
    public RandomLts Variant(Dice dice)
    {
        var (source, action, target) = dice.Pick(Edges);
        var others = Edges.FindAll(edge => edge != (source, action, target));
        var onward = Edges.FindAll(edge => edge.From == target);
        int added = States;
        var copiedOnward = onward.ConvertAll(edge => edge with { From = added });
        var shortcuts = onward.Where(edge => edge.Action == "tau").Select(edge => (source, action, edge.To));
        List<(int, string, int)> edges = dice.Below(7) switch
        {
            // An internal step after the edge.
            0 => [.. others, (source, action, added), (added, "tau", target)],

            // A copy of the target in its place, or a partial copy beside it.
            1 => [.. others, (source, action, added), .. copiedOnward],
            2 => [.. Edges, (source, action, added), .. SomeOf(copiedOnward, dice)],

            // Shortcuts past the internal steps that follow the edge.
            3 => [.. Edges, .. shortcuts],

            // Divergence, an internal step before the edge, or any new edge.
            4 => [.. Edges, (target, "tau", target)],
            5 => [.. others, (source, "tau", added), (added, action, target)],
            _ => [.. Edges, (source, dice.Pick(Alphabet), dice.Below(States))],
        };
        return this with { States = States + 1, Edges = [.. edges.Distinct()] };
    }

    /// <summary>The disjoint union of two systems; the other's states come after these.</summary>
    public RandomLts Beside(RandomLts other)
    {
        var shifted = other.Edges.Select(edge => (edge.From + States, edge.Action, edge.To + States));
        return new RandomLts(States + other.States, [.. Edges, .. shifted]);
    }

    public IEnumerable<(string Action, int To)> From(int state) =>
        Edges.Where(edge => edge.From == state).Select(edge => (edge.Action, edge.To));

    public HashSet<int> After(IEnumerable<int> states, string action) =>
        [.. states.SelectMany(From).Where(edge => edge.Action == action).Select(edge => edge.To)];

    public HashSet<int> WeaklyAfter(IEnumerable<int> states, string action) =>
        action == "tau" ? TauClosure(states) : TauClosure(After(TauClosure(states), action));

    public HashSet<int> TauClosure(IEnumerable<int> states) => Closure(states, action => action == "tau");

    public HashSet<int> Reachable() => Closure([0], _ => true);

    private static List<T> SomeOf<T>(List<T> items, Dice dice) => items.FindAll(_ => dice.OneIn(2));

    private HashSet<int> Closure(IEnumerable<int> states, Func<string, bool> mayTake)
    {
        HashSet<int> found = [.. states];
        Queue<int> pending = new(found);
        while (pending.TryDequeue(out int state))
        {
            foreach (var (action, target) in From(state))
            {
                if (mayTake(action) && found.Add(target))
                {
                    pending.Enqueue(target);
                }
            }
        }

        return found;
    }
}
