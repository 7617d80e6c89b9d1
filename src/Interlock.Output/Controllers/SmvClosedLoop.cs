using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>A design in NuSMV's language, ready to have a controller added.</summary>
/// <param name="Text">
/// Its modules with their macros expanded. The last is <c>main</c>, so what follows joins that.
/// </param>
/// <param name="Inputs">Its <c>IVAR</c>s.</param>
/// <param name="Processes">For each of its processes, the condition that it runs.</param>
/// <param name="Specifications">The properties that were given with the call.</param>
internal sealed record SmvDesign(
    string Text,
    IReadOnlySet<string> Inputs,
    IReadOnlyList<string> Processes,
    IReadOnlyList<string> Specifications
)
{
    /// <summary>For each controlled variable that cannot start at any value, those that it can.</summary>
    public IReadOnlyDictionary<string, List<string>> Starts { get; init; } = new Dictionary<string, List<string>>();

    /// <summary>Its schedule ends at a goal, where it has no more moves.</summary>
    public bool HasGoal { get; init; }
}

/// <summary>
/// Closes the loop around a design in its own words. No line of the design changes: each controlled variable is free
/// there, and a constraint now ties it to the controller's output. That works as well for a variable deep inside an
/// instance or an array. The output is a total function of free requests, so the constraint adds no dead end.
/// </summary>
internal sealed class SmvClosedLoop(SmvController controller, SmvDesign design)
{
    /// <summary>The name of the property that a schedule always has a move.</summary>
    public const string HasMove = "schedule_has_a_move";

    private readonly CodeText _code = SmvText.NewCode();
    private readonly CodeNames _names = new([
        .. Keywords.Smv,
        .. controller.Constants,
        .. controller.Controller.DesignNames.Members,
    ]);

    private readonly Dictionary<string, string> _requests = [];

    public string Write()
    {
        _code.Verbatim(design.Text);
        _code.Blank();
        string instance = _names.For("controller");
        if (controller.Controller.IsSchedule)
        {
            WriteSchedule(instance, controller.Rules!);
        }
        else
        {
            WriteFilter(instance);
        }

        _code.Lines(design.Specifications);
        return controller.ClosedLoop(_code);
    }

    private void WriteFilter(string instance)
    {
        _code.Comment("The controller sets the controlled variables.");
        var formatOne = controller.FormatOne;
        foreach (
            var port in formatOne.Results.Select(result => result.Pin.Port).Where(port => port.Requested.Count > 0)
        )
        {
            DeclareRequest(port);
        }

        string Argument(Port port, bool isRequest) => isRequest ? _requests[port.Name] : port.Name;
        var rules = controller.Rules;
        var oldArguments = formatOne.Parameters.Select(input => Argument(input.Pin.Port, input.Pin.IsRequest));
        string declaration = rules is null
            ? $"{instance} : {formatOne.With(oldArguments)}"
            : rules.Instantiate(instance, rules.Program.Inputs.Select(input => Argument(input.Port, input.IsRequest)));
        _code.Line($"VAR {declaration};");
        foreach (var result in formatOne.Results)
        {
            string variable = result.Pin.Port.Name;
            string value = rules?.OutputOf(instance, rules.Program.OutputAt(result.Pin)) ?? $"{instance}.{result.Name}";
            _code.Line($"{(design.Inputs.Contains(variable) ? "TRANS" : "INVAR")} {variable} = {value}");
        }
    }

    private void DeclareRequest(Port port)
    {
        string request = _names.For($"{port.Name}_requested");
        _requests[port.Name] = request;
        string section = design.Inputs.Contains(port.Name) ? "IVAR" : "VAR";
        _code.Line($"{section} {request} : {controller.Printer.TypeOf(port.Signal)};");
        if (design.Starts.TryGetValue(port.Name, out var values))
        {
            _code.Line($"INIT {string.Join(" | ", values.Select(value => $"{request} = {value}"))}");
        }
    }

    /// <summary>
    /// A signal that SMV cannot name is the schedule's own: the count of faults, or the process to run.
    /// </summary>
    private void WriteSchedule(string instance, SmvRules rules)
    {
        _code.Comment("The schedule makes every choice, and no fault strikes.");
        var arguments = rules.Program.InputVariables.Select(input => input.Form is null ? "0" : input.Name);
        _code.Line($"VAR {rules.Instantiate(instance, arguments)};");

        string known = rules.OutputOf(instance, rules.Program.Outputs[0].Target);
        _code.Lines($"INIT {known}", $"TRANS {known}");
        var choices = controller.Controller.Logic.Outputs.Skip(1).Select(output => output.Pin);
        foreach (var pin in choices.DistinctBy(pin => pin.Port))
        {
            string value = rules.OutputOf(instance, rules.Program.OutputAt(pin));
            _code.Lines(
                pin.Port.Signal.Form is null
                    ? design.Processes.Select((runs, action) => $"TRANS {value} = {action} -> {runs}")
                    : [$"TRANS {pin.Port.Name} = {value}"]
            );
        }

        if (!design.HasGoal)
        {
            _code.Line($"INVARSPEC NAME {HasMove} := {known}");
        }
    }
}
