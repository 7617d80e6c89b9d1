using System.Text;

namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A small random SMV model, with its meaning written out in plain C# for <see cref="NaiveChecker"/>. This file makes
/// the declarations, and the other part of the class makes the expressions in them.
/// </summary>
internal sealed partial class RandomModel
{
    private const string Macros = "#define IS(a, b) a = b\n#define NOT !\n#define APPLY(op, a, b...) a op b\n";

    private static readonly string[] Colours = ["red", "amber", "green"];

    /// <summary>Each row has a name for each variable. The last row is not for a module's parameters.</summary>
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
    private readonly StringBuilder _mainModule = new();
    private readonly StringBuilder _processModules = new();

    public RandomModel(Dice dice, bool withCompassion, bool withMacros = true)
    {
        _dice = dice;
        _usesMacros = withMacros && dice.OneIn(3);
        Processes = dice.Pick(1, 1, 3, 4);
        Inputs = dice.Pick(1, 1, 3);
        AddVariables();
        AddInitialValues();
        for (int process = 0; process < Processes; process++)
        {
            AddProcess(process);
        }

        AddRestrictions();
        AddJustice();
        if (withCompassion)
        {
            AddCompassion();
        }
    }

    public List<Variable> Variables { get; } = [];

    /// <summary>The number of processes, of which the first is the main module.</summary>
    public int Processes { get; }

    /// <summary>The number of values of the input <c>i</c>, which is declared only if there are several.</summary>
    public int Inputs { get; }

    /// <summary>For each process, the values that it may give each variable that it assigns.</summary>
    public List<Dictionary<int, Func<Step, int[]>>> Updates { get; } = [];

    public List<Func<Step, bool>> Initial { get; } = [];

    public List<Func<Step, bool>> Invariants { get; } = [];

    public List<Func<Step, bool>> Transitions { get; } = [];

    public List<Func<Step, bool>> Justice { get; } = [];

    public List<(Func<Step, bool> Request, Func<Step, bool> Response)> Compassion { get; } = [];

    public string Text => $"{(_usesMacros ? Macros : "")}{_processModules}MODULE main\n{_mainModule}";

    public static string ProcessName(int process) => process == 0 ? "main" : $"p{process}";

    private void AddToMain(string line) => _mainModule.Append(line).Append('\n');

    private void AddToProcessModule(string line) => _processModules.Append(line).Append('\n');

    private void AddVariables()
    {
        string[][] names = Processes == 1 ? Names : Names[..^1];
        int count = _dice.Between(1, 4);
        for (int index = 0; index < count; index++)
        {
            var variable = NewVariable(index) with { Name = _dice.Pick(names)[index] };
            Variables.Add(variable);
            AddToMain($"VAR {variable.Name} : {variable.Type};");
        }

        if (Inputs > 1)
        {
            AddToMain("IVAR i : 0..2;");
        }
    }

    private Variable NewVariable(int index) =>
        _dice.Below(4) switch
        {
            0 => new(index, "{red, amber, green}", [0, 1, 2], value => Colours[value]),
            1 => new(index, Variable.NumberType, [-1, 0, 1], value => $"{value}"),
            _ => new(index, Variable.BooleanType, [0, 1], value => value == 0 ? "FALSE" : "TRUE"),
        };

    private void AddInitialValues()
    {
        foreach (var variable in Variables)
        {
            if (_dice.OneIn(4))
            {
                continue;
            }

            var values = _dice.OneIn(4) ? SetOfConstants(variable) : AsSet(Constant(variable));
            AddToMain($"ASSIGN init({variable.Name}) := {values.Text};");
            Initial.Add(step => values.Value(step).Contains(step.From[variable.Index]));
        }
    }

    private void AddProcess(int process)
    {
        if (process > 0)
        {
            var names = Variables.Select(variable => variable.Name);
            string parameters = string.Join(", ", Inputs > 1 ? names.Append("i") : names);
            AddToMain($"VAR {ProcessName(process)} : process m{process}({parameters});");
            AddToProcessModule($"MODULE m{process}({parameters})");
        }

        Action<string> addLine = process == 0 ? AddToMain : AddToProcessModule;
        Dictionary<int, Func<Step, int[]>> updates = [];
        foreach (var variable in Variables)
        {
            if (ChoosesToAssign(process))
            {
                var values = NextValues(variable, depth: 2);
                addLine($"ASSIGN next({variable.Name}) := {values.Bare};");
                updates[variable.Index] = values.Value;
            }
        }

        Updates.Add(updates);
    }

    /// <summary>On its own, the main module assigns most variables. Beside other processes, it assigns few.</summary>
    private bool ChoosesToAssign(int process)
    {
        if (Processes == 1)
        {
            return !_dice.OneIn(8);
        }

        return _dice.OneIn(process == 0 ? 6 : 2);
    }

    /// <summary>Each restriction is a disjunction, so that it leaves some runs.</summary>
    private void AddRestrictions()
    {
        if (_dice.OneIn(6))
        {
            AddSection("INVAR", Either(Condition(1), Condition(1)), Invariants);
        }

        if (_dice.OneIn(5))
        {
            AddSection("TRANS", Either(Condition(1, steps: true), Condition(1, steps: true, next: true)), Transitions);
        }
    }

    private void AddJustice()
    {
        if (_dice.OneIn(3))
        {
            AddSection("FAIRNESS", Condition(1, steps: true), Justice);
        }

        if (_dice.OneIn(5))
        {
            AddSection("JUSTICE", Condition(0, steps: true), Justice);
        }

        for (int process = 1; process < Processes; process++)
        {
            if (_dice.OneIn(2))
            {
                AddSection("FAIRNESS", ChildProcess(process), Justice);
            }
        }
    }

    private void AddCompassion()
    {
        while (_dice.OneIn(Compassion.Count + 2))
        {
            var request = Condition(1, steps: true);
            var response = Condition(0, steps: true);
            AddToMain($"COMPASSION ({request.Bare}, {response.Bare})");
            Compassion.Add((request.Value, response.Value));
        }
    }

    private void AddSection(string keyword, Term<bool> condition, List<Func<Step, bool>> meanings)
    {
        AddToMain($"{keyword} {condition.Bare}");
        meanings.Add(condition.Value);
    }
}
