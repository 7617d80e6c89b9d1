using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Scheduling;

namespace Interlock;

/// <summary>Turns the texts of a question about schedules into gates, by reading the model again with them.</summary>
/// <param name="wanted">The texts.</param>
/// <param name="known">
/// The circuit as it was read at first. It tells which texts are plain names of processes or variables.
/// </param>
/// <param name="recovers">Whether recoveries are asked for too.</param>
internal sealed class ScheduleReading(ScheduleOptions wanted, Circuit known, bool recovers)
{
    /// <summary>Each further fault adds a game to solve.</summary>
    private const int MostFurtherFaults = 1_000;

    public ScheduleQuestion Read(string name, CircuitRereader rereader, Budget budget)
    {
        RefuseWrongOptions();
        var expressions = Expressions();

        // An expression's option stands as its file name in messages.
        var model = rereader.ReadWith(
            expressions.ConvertAll(given => new SourceText(given.Option, given.Text)),
            budget
        );
        var circuit = CircuitDesign.WellFormedCircuit(model, budget);
        var byOption = expressions.Zip(model.Measures).ToLookup(pair => pair.First.Option, pair => pair.Second);
        var objective = ObjectiveOf(circuit, byOption);
        var columns = Columns(circuit, byOption["--show"]);
        int? furtherFaults = recovers ? wanted.FurtherFaults : null;
        return new ScheduleQuestion(name, circuit, objective, columns, Description(), furtherFaults);
    }

    private static void RefuseIf(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new InputException(DiagnosticCode.BadCall, null, message);
        }
    }

    /// <summary>
    /// A process, or those of an array or a module. The only process of a synchronous design does not count.
    /// </summary>
    private static IEnumerable<CircuitProcess> ProcessesNamed(Circuit circuit, string name) =>
        circuit.Processes.Count > 1
            ? circuit.Processes.Where(process => IsPartOf(process.Name, name, StringComparison.Ordinal))
            : [];

    /// <summary>Whether a name is another, or that with an index or a field.</summary>
    private static bool IsPartOf(string part, string whole, StringComparison comparison) =>
        part.StartsWith(whole, comparison) && (part.Length == whole.Length || part[whole.Length] is '[' or '(' or '.');

    private static InputException Mismatch(CompiledExpression expression, string message) =>
        new(DiagnosticCode.TypeMismatch, expression.Signal.Place, message);

    private static Literal AsCondition(CompiledExpression expression) =>
        expression.Truth ?? throw Mismatch(expression, "a condition is needed here");

    private static CompiledExpression AsNumber(CompiledExpression expression)
    {
        if (expression.Offset is null)
        {
            throw Mismatch(expression, "an integer or a condition is needed here");
        }

        return expression;
    }

    private static Literal AsGoal(CompiledExpression expression, Aig graph)
    {
        var goal = AsCondition(expression);
        if (graph.Reads(goal, LeafKinds.Step))
        {
            throw Mismatch(expression, "a goal is a state, but this reads an input or a step");
        }

        return goal;
    }

    private void RefuseWrongOptions()
    {
        RefuseIf(wanted.Reward is null && wanted.Until is null, "a schedule needs --reward, or a goal with --until");
        RefuseIf(
            recovers && wanted.Until is not null,
            "a recovery leads back to a cycle, so it cannot go with --until"
        );
        RefuseIf(recovers && wanted.Faults.Count == 0, "a recovery needs --fault, which says what the faults are");
        RefuseIf(
            wanted.FurtherFaults is < 0 or > MostFurtherFaults,
            $"--faults must lie between 0 and {MostFurtherFaults}"
        );
    }

    /// <summary>The texts that the front end has to compile, each once.</summary>
    private List<OptionText> Expressions()
    {
        List<OptionText> expressions = [];
        void Add(string option, string? text)
        {
            if (text is not null)
            {
                expressions.Add(new OptionText(option, text));
            }
        }

        Add("--keep", wanted.Keep);
        Add("--reward", wanted.Reward ?? "0");
        Add("--time", wanted.Time ?? "1");
        Add("--cost", recovers ? wanted.Cost : null);
        Add("--until", wanted.Until);
        foreach (string fault in wanted.Faults.Where(text => !ProcessesNamed(known, text).Any()))
        {
            Add("--fault", fault);
        }

        foreach (string column in wanted.Show.Where(text => !NamesVariable(text)))
        {
            Add("--show", column);
        }

        return [.. expressions.Distinct()];
    }

    private Objective ObjectiveOf(Circuit circuit, ILookup<string, CompiledExpression> byOption)
    {
        var graph = circuit.Graph;
        var keep = graph.And(byOption["--keep"].Select(AsCondition));
        var reward = AsNumber(byOption["--reward"].Single());
        var time = AsNumber(byOption["--time"].Single());
        var cost = AsNumber(byOption["--cost"].SingleOrDefault() ?? time);

        var faultConditions = byOption["--fault"].Select(AsCondition);
        var faultProcesses = wanted.Faults.SelectMany(text => ProcessesNamed(circuit, text));
        var fault = graph.Or([.. faultConditions, .. faultProcesses.Select(process => process.Running)]);

        Literal? goal = byOption["--until"].SingleOrDefault() is { } until ? AsGoal(until, graph) : null;
        var commands = wanted.Controllable.SelectMany(name => InputsNamed(circuit, name));
        return new Objective(keep, reward, time, cost)
        {
            Fault = fault,
            Goal = goal,
            Commands = [.. commands.SelectMany(signal => signal.Bits).Distinct()],
        };
    }

    /// <summary>The columns of the schedule, given the expressions among them in their order.</summary>
    private List<Signal> Columns(Circuit circuit, IEnumerable<CompiledExpression> expressions)
    {
        if (wanted.Show.Count == 0)
        {
            return [.. circuit.StateVariables(), .. circuit.InputVariables()];
        }

        Queue<CompiledExpression> unused = new(expressions);
        List<Signal> columns = [];
        foreach (string text in wanted.Show.Distinct())
        {
            if (NamesVariable(text))
            {
                columns.AddRange(SignalsNamed(circuit.Signals, text));
            }
            else
            {
                columns.Add(unused.Dequeue().Signal with { Name = text });
            }
        }

        return columns;
    }

    /// <summary>The question in words, as the text of its result.</summary>
    private string Description()
    {
        string aim = wanted.Until is null
            ? $"the most of {wanted.Reward} per {wanted.Time ?? "step"}"
            : $"the least of {wanted.Time ?? "steps"} until {wanted.Until}";
        return wanted.Keep is null ? aim : $"{aim}, keeping {wanted.Keep}";
    }

    private bool NamesVariable(string text) => SignalsNamed(known.Signals, text).Count > 0;

    /// <summary>A variable, or the parts of an array or a structure.</summary>
    private List<Signal> SignalsNamed(IEnumerable<Signal> signals, string name)
    {
        bool ignoresCase = known.Interface is { NamesIgnoreCase: true };
        var comparison = ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return [.. signals.Where(signal => IsPartOf(signal.Name, name, comparison))];
    }

    private List<Signal> InputsNamed(Circuit circuit, string name)
    {
        var allInputs = circuit.InputVariables();
        var inputs = SignalsNamed(allInputs, name);
        if (inputs.Count == 0)
        {
            string? hint = Spelling.Suggest(name, allInputs.Select(input => input.Name));
            throw new InputException(DiagnosticCode.Controllable, null, $"the design has no input '{name}'", hint);
        }

        return inputs;
    }

    private sealed record OptionText(string Option, string Text);
}
