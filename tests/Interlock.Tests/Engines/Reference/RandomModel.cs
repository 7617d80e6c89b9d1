using System.Text;

namespace Interlock.Tests.Engines.Reference;

/// <summary>A step of a model: the values before and after it, the process that takes it, and the input.</summary>
internal sealed record Step(int[] From, int Process, int Input, int[] To);

/// <summary>An expression, as SMV text and as the C# that it should mean.</summary>
internal sealed record Term<T>(SmvText Written, Func<Step, T> Value)
{
    public Term(string primary, Func<Step, T> value)
        : this(new SmvText(primary), value) { }

    /// <summary>The text for a place where it stands alone.</summary>
    public string Bare => Written.Text;

    /// <summary>The text for any place.</summary>
    public string Text => Written.AtLeast(Binding.Primary);
}

internal sealed record Variable(int Index, string Type, int[] Values, Func<int, string> Spell)
{
    public string Name { get; init; } = $"v{Index}";
}

/// <summary>A small random SMV model, with its meaning written out in plain C#.</summary>
internal sealed class RandomModel
{
    private const string Macros = "#define IS(a, b) a = b\n#define NOT !\n#define APPLY(op, a, b...) a op b\n";

    /// <summary>Each row has a name for each variable. The last is not for a module's parameters.</summary>
    private static readonly string[][] Names =
    [
        ["v0", "v1", "v2", "v3"],
        ["signal", "begin", "int", "od"],
        ["always", "until", "block", "not"],
        ["a$b", "x#1", "n-1", "_e5"],
        ["\"latch[0]\"", "\"a -- b\"", "\"IS\"", "\"VAR\""],
        ["pc.0", "pc.1", "top.u.2", "top.\"q\""],
    ];

    private readonly Dice _dice;
    private readonly bool _usesMacros;
    private readonly StringBuilder _main = new();
    private readonly StringBuilder _modules = new();

    public RandomModel(Dice dice, bool withCompassion, bool withMacros = true)
    {
        _dice = dice;
        _usesMacros = withMacros && dice.OneIn(3);
        Processes = dice.Pick(1, 1, 3, 4);
        Inputs = dice.Pick(1, 1, 3);
        string[][] names = Processes == 1 ? Names : Names[..^1];
        Variable Named(int index) => NewVariable(index) with { Name = dice.Pick(names)[index] };
        Variables = [.. Enumerable.Range(0, dice.Between(1, 4)).Select(Named)];
        _main
            .AppendJoin("", Variables.Select(variable => $"VAR {variable.Name} : {variable.Type};\n"))
            .Append(Inputs > 1 ? "IVAR i : 0..2;\n" : "");
        foreach (var variable in Variables.Where(_ => !dice.OneIn(4)))
        {
            var choice = dice.OneIn(4) ? SetOf(variable) : Single(Constant(variable));
            _main.Append("ASSIGN init(" + variable.Name + ") := " + choice.Text + ";\n");
            Initial.Add(step => choice.Value(step).Contains(step.From[variable.Index]));
        }

        Updates = [.. Enumerable.Range(0, Processes).Select(NewProcess)];
        AddSometimes(6, "INVAR", () => Either(Condition(1), Condition(1)), Invariants);
        AddSometimes(
            5,
            "TRANS",
            () => Either(Condition(1, steps: true), Condition(1, steps: true, next: true)),
            Transitions
        );
        AddSometimes(3, "FAIRNESS", () => Condition(1, steps: true), Justice);
        AddSometimes(5, "JUSTICE", () => Condition(0, steps: true), Justice);
        for (int process = 1; process < Processes; process++)
        {
            AddSometimes(2, "FAIRNESS", () => Running(process), Justice);
        }

        while (withCompassion && dice.OneIn(Compassion.Count + 2))
        {
            var (request, response) = (Condition(1, steps: true), Condition(0, steps: true));
            _main.Append("COMPASSION (" + request.Bare + ", " + response.Bare + ")\n");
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

    public string Text => $"{(_usesMacros ? Macros : "")}{_modules}MODULE main\n{_main}";

    public static string ProcessName(int process) => process == 0 ? "main" : $"p{process}";

    /// <summary>A condition on a state; on request also on the input and the process, and on the next state.</summary>
    public Term<bool> Condition(int depth, bool steps = false, bool next = false, bool running = true)
    {
        if (depth > 0 && !_dice.OneIn(3))
        {
            // NuSMV has no "? :" without brackets inside A[p U q], and CTL never speaks of steps.
            return Connective(() => Condition(depth - 1, steps, next, running), mayBeConditional: steps);
        }

        if (steps && Inputs > 1 && _dice.OneIn(3))
        {
            int input = _dice.Below(Inputs);
            return new(new SmvText($"i = {input}", Binding.Comparison), step => step.Input == input);
        }

        if (steps && running && Processes > 1 && _dice.OneIn(4))
        {
            return Running(_dice.Between(1, Processes - 1));
        }

        var variable = _dice.Pick(Variables);
        Term<int> left = next ? new($"next({variable.Name})", step => step.To[variable.Index]) : Read(variable),
            right = _dice.OneIn(4) ? Read(Like(variable)) : Constant(variable);
        return Comparison(variable, left, right);
    }

    private static Term<bool> Running(int process) => new($"p{process}.running", step => step.Process == process);

    public static Term<bool> Either(Term<bool> a, Term<bool> b) =>
        new(SmvText.Binary(a.Written, "|", b.Written), step => a.Value(step) || b.Value(step));

    private static Term<int> Read(Variable variable) => new(variable.Name, step => step.From[variable.Index]);

    private static Term<int[]> Single(Term<int> term) => new(term.Written, step => [term.Value(step)]);

    private Term<bool> Connective(Func<Term<bool>> operand, bool mayBeConditional)
    {
        var a = operand();
        var b = _dice.OneIn(3) ? Not(operand()) : operand();
        if (mayBeConditional && _dice.OneIn(8))
        {
            var c = operand();
            var choice = SmvText.Conditional(a.Written, b.Written, c.Written);
            return new(choice, step => (a.Value(step) ? b : c).Value(step));
        }

        string op = _dice.Pick("|", "|", "&", "&", "xor", "xnor", "->", "<->", "=");
        return new(SmvText.Binary(a.Written, op, b.Written), step => op switch
            {
                "|" => a.Value(step) || b.Value(step),
                "&" => a.Value(step) && b.Value(step),
                "->" => !a.Value(step) || b.Value(step),
                "xor" => a.Value(step) != b.Value(step),
                _ => a.Value(step) == b.Value(step),
            });
    }

    private Term<bool> Not(Term<bool> operand)
    {
        var printed = operand.Written.Negated();
        string text = _usesMacros ? $"NOT {printed.Text[1..]}" : printed.Text;
        return new(printed with { Text = text }, step => !operand.Value(step));
    }

    private Term<bool> Comparison(Variable variable, Term<int> left, Term<int> right)
    {
        if (variable.Type == "boolean" && _dice.OneIn(2))
        {
            Term<bool> alone = new(left.Written, step => left.Value(step) == 1);
            return _dice.OneIn(2) ? alone : Not(alone);
        }

        if (_dice.OneIn(6))
        {
            var set = SetOf(variable);
            var membership = SmvText.Binary(left.Written, "in", set.Written);
            return new(membership, step => set.Value(step).Contains(left.Value(step)));
        }

        bool isNumber = variable.Type == "-1..1";
        var first = isNumber ? Arithmetic(left, right) : left;
        string op = isNumber ? _dice.Pick("=", "!=", "<", "<=", ">", ">=") : _dice.Pick("=", "!=");
        var printed = SmvText.Binary(first.Written, op, right.Written);
        string call = op == "=" ? $"IS({first.Bare}, {right.Bare})" : $"APPLY({op}, {first.Bare}, {right.Bare})";
        return new(_usesMacros ? printed with { Text = call } : printed, step => op switch
            {
                "=" => first.Value(step) == right.Value(step),
                "!=" => first.Value(step) != right.Value(step),
                "<" => first.Value(step) < right.Value(step),
                "<=" => first.Value(step) <= right.Value(step),
                ">" => first.Value(step) > right.Value(step),
                _ => first.Value(step) >= right.Value(step),
            });
    }

    private Term<int> Arithmetic(Term<int> left, Term<int> right)
    {
        if (!_dice.OneIn(3))
        {
            return left;
        }

        string op = _dice.Pick("+", "-", "*", "mod");
        var second = op == "mod" ? new Term<int>("2", _ => 2) : right;
        Term<int> result = new(SmvText.Binary(left.Written, op, second.Written), step => op switch
            {
                "+" => left.Value(step) + second.Value(step),
                "-" => left.Value(step) - second.Value(step),
                "*" => left.Value(step) * second.Value(step),
                _ => left.Value(step) % second.Value(step),
            });
        return Arithmetic(result, right);
    }

    private Variable NewVariable(int index) =>
        _dice.Below(4) switch
        {
            0 => new(index, "{red, amber, green}", [0, 1, 2], value => value switch
                {
                    0 => "red",
                    1 => "amber",
                    _ => "green",
                }),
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
        Term<int> a = Constant(variable),
            b = Constant(variable);
        return new($"{{{a.Text}, {b.Text}}}", step => [a.Value(step), b.Value(step)]);
    }

    private Term<int[]> NextValue(Variable variable, int depth)
    {
        if (depth > 0 && !_dice.OneIn(4))
        {
            var (condition, then, otherwise) = (
                Condition(1, steps: true, running: false),
                NextValue(variable, depth - 1),
                NextValue(variable, depth - 1)
            );
            var printed = _dice.OneIn(3)
                ? SmvText.Conditional(condition.Written, then.Written, otherwise.Written)
                : new SmvText($"case {condition.Bare} : {then.Bare}; TRUE : {otherwise.Bare}; esac");
            return new(printed, step => (condition.Value(step) ? then : otherwise).Value(step));
        }

        var source = Like(variable);
        return _dice.Below(6) switch
        {
            0 => SetOf(variable),
            1 => Single(Read(source)),
            2 when source.Index < variable.Index => new($"next({source.Name})", step => [step.To[source.Index]]),
            3 when variable.Type == "boolean" => new($"!{source.Name}", step => [1 - step.From[source.Index]]),
            3 when variable.Type == "-1..1" => new(new SmvText($"({source.Name} + 2) mod 3 - 1", Binding.Sum), step =>
                [((step.From[source.Index] + 2) % 3) - 1]
            ),
            _ => Single(Constant(variable)),
        };
    }

    private Dictionary<int, Func<Step, int[]>> NewProcess(int process)
    {
        var text = process == 0 ? _main : _modules;
        if (process > 0)
        {
            string shared = string.Join(
                ", ",
                Variables.Select(variable => variable.Name).Concat(Inputs > 1 ? ["i"] : [])
            );
            _main.Append("VAR " + ProcessName(process) + " : process m" + process + "(" + shared + ");\n");
            _modules.Append("MODULE m" + process + "(" + shared + ")\n");
        }

        Dictionary<int, Func<Step, int[]>> updates = [];
        foreach (
            var variable in Variables.Where(_ => Processes == 1 ? !_dice.OneIn(8) : _dice.OneIn(process == 0 ? 6 : 2))
        )
        {
            var value = NextValue(variable, 2);
            text.Append("ASSIGN next(" + variable.Name + ") := " + value.Bare + ";\n");
            updates[variable.Index] = value.Value;
        }

        return updates;
    }

    private void AddSometimes(int chances, string keyword, Func<Term<bool>> make, List<Func<Step, bool>> meanings)
    {
        if (_dice.OneIn(chances) && make() is var condition)
        {
            _main.Append(keyword + " " + condition.Bare + "\n");
            meanings.Add(condition.Value);
        }
    }
}
