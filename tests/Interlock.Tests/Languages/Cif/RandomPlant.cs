namespace Interlock.Tests.Languages.Cif;

/// <summary>A condition or a number, as CIF writes it and as its value in a state.</summary>
internal sealed record PlantExpression<T>(string Text, Func<int[], T> ValueIn);

internal sealed record PlantEdge(
    int Source,
    int Event,
    PlantExpression<bool> Guard,
    PlantExpression<int>? Update,
    int Target
);

/// <summary>
/// An automaton with one variable, from <see cref="RandomPlant.Low"/> to <see cref="RandomPlant.High"/>.
/// </summary>
internal sealed record PlantAutomaton(bool IsRequirement, bool IsMonitor, bool[] Marked, List<PlantEdge> Edges);

/// <summary>An invariant of the plant or a requirement, on all states or on those where one event occurs.</summary>
internal sealed record PlantInvariant(bool IsRequirement, int? Event, PlantExpression<bool> Holds);

/// <summary>
/// A small random network of automata. A state has each automaton's location and variable in turn, and then an input.
/// The events with even numbers are controllable, and no automaton has a choice for one of those.
/// </summary>
internal sealed class RandomPlant
{
    public const int Events = 6;
    public const int Locations = 3;
    public const int Low = -1;
    public const int High = 1;

    private readonly Dice _dice;
    private readonly int _count;

    public RandomPlant(Dice dice)
    {
        _dice = dice;
        _count = dice.Between(2, 3);
        HasInput = dice.OneIn(4);
        StartsAnywhere = dice.OneIn(4);
        Automata = [.. Enumerable.Range(0, _count).Select(NewAutomaton)];
        Invariants = [.. Enumerable.Range(0, dice.Below(4)).Select(_ => NewInvariant())];
    }

    public bool HasInput { get; }

    /// <summary>The first automaton's variable starts at any value.</summary>
    public bool StartsAnywhere { get; }

    public List<PlantAutomaton> Automata { get; }

    public List<PlantInvariant> Invariants { get; }

    public int InputSlot => 2 * _count;

    public string Text =>
        $"""
            controllable e0, e2, e4;
            uncontrollable e1, e3, e5;
            {(HasInput ? "input bool sensor;" : "")}
            {string.Join('\n', Automata.Select(TextOf))}
            {string.Join('\n', Invariants.Select(TextOf))}
            """;

    public static bool IsControllable(int number) => number % 2 == 0;

    private static string TextOf(PlantInvariant invariant)
    {
        string needs = invariant.Event is int number ? $"e{number} needs " : "";
        return $"{(invariant.IsRequirement ? "requirement" : "plant")} invariant {needs}{invariant.Holds.Text};";
    }

    private static string TextOf(PlantEdge edge)
    {
        string update = edge.Update is null ? "" : $" do x := {edge.Update.Text}";
        return $"    edge e{edge.Event} when {edge.Guard.Text}{update} goto l{edge.Target};";
    }

    private string TextOf(PlantAutomaton automaton, int index)
    {
        List<string> lines = [$"{(automaton.IsRequirement ? "requirement" : "plant")} a{index}:"];
        lines.Add($"  disc int[{Low}..{High}] x{(index == 0 && StartsAnywhere ? " in any" : "")};");
        if (automaton.IsMonitor)
        {
            lines.Add("  monitor;");
        }

        for (int location = 0; location < Locations; location++)
        {
            lines.Add($"  location l{location}: initial {(location == 0 ? "true" : "false")};");
            lines.Add($"    marked {(automaton.Marked[location] ? "true" : "false")};");
            lines.AddRange(automaton.Edges.Where(edge => edge.Source == location).Select(TextOf));
        }

        return $"{string.Join('\n', lines)}\nend";
    }

    private PlantAutomaton NewAutomaton(int index)
    {
        List<PlantEdge> edges = [];
        for (int attempt = _dice.Between(4, 9); attempt > 0; attempt--)
        {
            var guard = _dice.OneIn(3) ? Condition(1) : new PlantExpression<bool>("true", _ => true);
            var update = _dice.OneIn(3) ? Number(1) : null;
            PlantEdge edge = new(_dice.Below(Locations), _dice.Below(Events), guard, update, _dice.Below(Locations));
            if (
                !IsControllable(edge.Event)
                || !edges.Exists(other => other.Source == edge.Source && other.Event == edge.Event)
            )
            {
                edges.Add(edge);
            }
        }

        bool[] marked = [true, _dice.OneIn(2), _dice.OneIn(2)];
        return new PlantAutomaton(IsRequirement: index > 0 && _dice.OneIn(4), IsMonitor: _dice.OneIn(3), marked, edges);
    }

    private PlantInvariant NewInvariant()
    {
        var first = Condition(1);
        var second = Condition(0);
        PlantExpression<bool> either = new($"{first.Text} or {second.Text}", state =>
            first.ValueIn(state) || second.ValueIn(state)
        );
        return new PlantInvariant(IsRequirement: !_dice.OneIn(3), _dice.OneIn(2) ? _dice.Below(Events) : null, either);
    }

    private PlantExpression<bool> Condition(int depth)
    {
        int automaton = _dice.Below(_count);
        int location = _dice.Below(Locations);
        var a = Number(depth);
        var b = Number(0);
        return _dice.Below(depth == 0 ? 5 : 7) switch
        {
            0 when HasInput => new("sensor", state => state[InputSlot] == 1),
            0 or 1 => new($"not a{automaton}.l{location}", state => state[2 * automaton] != location),
            2 => new($"a{automaton}.l{location}", state => state[2 * automaton] == location),
            3 => new($"{a.Text} <= {b.Text}", state => a.ValueIn(state) <= b.ValueIn(state)),
            4 => new($"{a.Text} != {b.Text}", state => a.ValueIn(state) != b.ValueIn(state)),
            5 => Join("and", (left, right) => left && right),
            _ => Join("=>", (left, right) => !left || right),
        };

        PlantExpression<bool> Join(string connective, Func<bool, bool, bool> apply)
        {
            var left = Condition(depth - 1);
            var right = Condition(depth - 1);
            return new($"({left.Text} {connective} {right.Text})", state =>
                apply(left.ValueIn(state), right.ValueIn(state))
            );
        }
    }

    private PlantExpression<int> Number(int depth)
    {
        int automaton = _dice.Below(_count);
        int constant = _dice.Between(Low, High);
        PlantExpression<int> variable = new($"a{automaton}.x", state => state[(2 * automaton) + 1]);
        return _dice.Below(depth == 0 ? 2 : 7) switch
        {
            0 => new($"{constant}", _ => constant),
            1 => variable,
            2 => new($"{variable.Text} + 1", state => variable.ValueIn(state) + 1),
            3 => new($"-{variable.Text}", state => -variable.ValueIn(state)),
            4 => new($"({variable.Text} - 2) mod 2", state => (variable.ValueIn(state) - 2) % 2),
            5 => new($"({variable.Text} - 2) div 2", state => (variable.ValueIn(state) - 2) / 2),
            _ => new($"max({variable.Text} * 2, {constant})", state => Math.Max(variable.ValueIn(state) * 2, constant)),
        };
    }
}
