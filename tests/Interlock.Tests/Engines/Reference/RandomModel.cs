using System.Text;

namespace Interlock.Tests.Engines.Reference;

/// <summary>A step of a model: the values before and after it, the process that takes it, and the input.</summary>
internal sealed record Step(int[] From, int Process, int Input, int[] To);

/// <summary>An expression, as SMV text and as the C# that it should mean.</summary>
internal sealed record Term<T>(string Text, Func<Step, T> Value);

internal sealed record Variable(int Index, string Type, int[] Values, Func<int, string> Spell)
{
    public string Name => $"v{Index}";
}

/// <summary>A small random SMV model, with its meaning written out in plain C#.</summary>
internal sealed class RandomModel
{
    private readonly Dice _dice;
    private readonly StringBuilder _main = new();
    private readonly StringBuilder _modules = new();

    public RandomModel(Dice dice, bool withCompassion)
    {
        _dice = dice;
        Variables = [.. Enumerable.Range(0, dice.Between(1, 4)).Select(NewVariable)];
        (Processes, Inputs) = (dice.Pick(1, 1, 3, 4), dice.Pick(1, 1, 3));
        _main.AppendJoin("", Variables.Select(variable => $"VAR {variable.Name} : {variable.Type};\n")).Append(Inputs > 1 ? "IVAR i : 0..2;\n" : "");
        foreach (var variable in Variables.Where(_ => !dice.OneIn(4)))
        {
            var choice = dice.OneIn(4) ? SetOf(variable) : Single(Constant(variable));
            _main.Append("ASSIGN init(" + variable.Name + ") := " + choice.Text + ";\n");
            Initial.Add(step => choice.Value(step).Contains(step.From[variable.Index]));
        }

        Updates = [.. Enumerable.Range(0, Processes).Select(NewProcess)];
        AddSometimes(6, "INVAR", () => Either(Condition(1), Condition(1)), Invariants);
        AddSometimes(5, "TRANS", () => Either(Condition(1, steps: true), Condition(1, steps: true, next: true)), Transitions);
        AddSometimes(3, "FAIRNESS", () => Condition(1, steps: true), Justice);
        AddSometimes(5, "JUSTICE", () => Condition(0, steps: true), Justice);
        for (int process = 1; process < Processes; process++)
        {
            AddSometimes(2, "FAIRNESS", () => Running(process), Justice);
        }

        while (withCompassion && dice.OneIn(Compassion.Count + 2))
        {
            var (request, response) = (Condition(1, steps: true), Condition(0, steps: true));
            _main.Append("COMPASSION (" + request.Text + ", " + response.Text + ")\n");
            Compassion.Add((request.Value, response.Value));
        }
    }

    public List<Variable> Variables { get; }

    public int Processes { get; }

    public int Inputs { get; }

    /// <summary>For each process, the values that it may give each variable that it assigns.</summary>
    public List<Dictionary<int, Func<Step, int[]>>> Updates { get; }

    public List<Func<Step, bool>> Initial { get; } = [];

    public List<Func<Step, bool>> Invariants { get; } = [];

    public List<Func<Step, bool>> Transitions { get; } = [];

    public List<Func<Step, bool>> Justice { get; } = [];

    public List<(Func<Step, bool> Request, Func<Step, bool> Response)> Compassion { get; } = [];

    public string Text => $"{_modules}MODULE main\n{_main}";

    public static string ProcessName(int process) => process == 0 ? "main" : $"p{process}";

    /// <summary>A condition on a state; on request also on the input and the process, and on the next state.</summary>
    public Term<bool> Condition(int depth, bool steps = false, bool next = false, bool running = true)
    {
        if (depth > 0 && !_dice.OneIn(3))
        {
            Term<bool> a = Condition(depth - 1, steps, next, running), b = Condition(depth - 1, steps, next, running);
            return _dice.Pick(Either(a, b), new($"({a.Text} & !{b.Text})", step => a.Value(step) && !b.Value(step)), new($"({a.Text} xor {b.Text})", step => a.Value(step) != b.Value(step)));
        }

        if (steps && Inputs > 1 && _dice.OneIn(3))
        {
            int input = _dice.Below(Inputs);
            return new($"(i = {input})", step => step.Input == input);
        }

        if (steps && running && Processes > 1 && _dice.OneIn(4))
        {
            return Running(_dice.Between(1, Processes - 1));
        }

        var variable = _dice.Pick(Variables);
        Term<int> left = next ? new($"next({variable.Name})", step => step.To[variable.Index]) : Read(variable), right = _dice.OneIn(4) ? Read(Like(variable)) : Constant(variable);
        return variable.Type.Contains("..", StringComparison.Ordinal) && _dice.OneIn(2) ? new($"({left.Text} < {right.Text})", step => left.Value(step) < right.Value(step))
            : _dice.OneIn(2) ? new($"({left.Text} = {right.Text})", step => left.Value(step) == right.Value(step))
            : new($"({left.Text} != {right.Text})", step => left.Value(step) != right.Value(step));
    }

    private static Term<bool> Running(int process) => new($"p{process}.running", step => step.Process == process);

    public static Term<bool> Either(Term<bool> a, Term<bool> b) => new($"({a.Text} | {b.Text})", step => a.Value(step) || b.Value(step));

    private static Term<int> Read(Variable variable) => new(variable.Name, step => step.From[variable.Index]);

    private static Term<int[]> Single(Term<int> term) => new(term.Text, step => [term.Value(step)]);

    private Variable NewVariable(int index) => _dice.Below(4) switch
    {
        0 => new(index, "{red, amber, green}", [0, 1, 2], value => value switch { 0 => "red", 1 => "amber", _ => "green" }),
        1 => new(index, "-1..1", [-1, 0, 1], value => $"{value}"),
        _ => new(index, "boolean", [0, 1], value => value == 0 ? "FALSE" : "TRUE"),
    };

    private Variable Like(Variable variable) => _dice.Pick(Variables.FindAll(other => other.Type == variable.Type));

    private Term<int> Constant(Variable variable)
    {
        int value = _dice.Pick(variable.Values);
        return new(variable.Spell(value), _ => value);
    }

    private Term<int[]> SetOf(Variable variable)
    {
        Term<int> a = Constant(variable), b = Constant(variable);
        return new($"{{{a.Text}, {b.Text}}}", step => [a.Value(step), b.Value(step)]);
    }

    private Term<int[]> NextValue(Variable variable, int depth)
    {
        if (depth > 0 && !_dice.OneIn(4))
        {
            var (condition, then, otherwise) = (Condition(1, steps: true, running: false), NextValue(variable, depth - 1), NextValue(variable, depth - 1));
            return new($"case {condition.Text} : {then.Text}; TRUE : {otherwise.Text}; esac", step => (condition.Value(step) ? then : otherwise).Value(step));
        }

        var source = Like(variable);
        return _dice.Below(6) switch
        {
            0 => SetOf(variable),
            1 => Single(Read(source)),
            2 when source.Index < variable.Index => new($"next({source.Name})", step => [step.To[source.Index]]),
            3 when variable.Type == "boolean" => new($"!{source.Name}", step => [1 - step.From[source.Index]]),
            3 when variable.Type == "-1..1" => new($"({source.Name} + 2) mod 3 - 1", step => [((step.From[source.Index] + 2) % 3) - 1]),
            _ => Single(Constant(variable)),
        };
    }

    private Dictionary<int, Func<Step, int[]>> NewProcess(int process)
    {
        var text = process == 0 ? _main : _modules;
        if (process > 0)
        {
            string shared = string.Join(", ", Variables.Select(variable => variable.Name).Concat(Inputs > 1 ? ["i"] : []));
            _main.Append("VAR " + ProcessName(process) + " : process m" + process + "(" + shared + ");\n");
            _modules.Append("MODULE m" + process + "(" + shared + ")\n");
        }

        Dictionary<int, Func<Step, int[]>> updates = [];
        foreach (var variable in Variables.Where(_ => Processes == 1 ? !_dice.OneIn(8) : _dice.OneIn(process == 0 ? 6 : 2)))
        {
            var value = NextValue(variable, 2);
            text.Append("ASSIGN next(" + variable.Name + ") := " + value.Text + ";\n");
            updates[variable.Index] = value.Value;
        }

        return updates;
    }

    private void AddSometimes(int chances, string keyword, Func<Term<bool>> make, List<Func<Step, bool>> meanings)
    {
        if (_dice.OneIn(chances) && make() is var condition)
        {
            _main.Append(keyword + " " + condition.Text + "\n");
            meanings.Add(condition.Value);
        }
    }
}
