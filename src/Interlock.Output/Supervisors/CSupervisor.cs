using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Supervisors;

/// <summary>A supervisor in C99, with no allocation, no recursion and no function pointers.</summary>
internal sealed class CSupervisor : StepWriter
{
    private static readonly string[] OwnNames =
    [
        .. "now next value given controller event command respond perform_one".Split(' '),
    ];

    private static readonly string[] PublicNames =
    [
        .. "state initial status event command controller start report command_name".Split(' '),
    ];

    private static readonly string[] PublicConstants =
    [
        .. "ACCEPTED NOT_POSSIBLE OUTSIDE_TYPE NOT_STARTED NO_EVENT NO_COMMAND MOST_COMMANDS SUPERVISOR_H".Split(' '),
    ];

    private readonly CPrinter _printer;
    private readonly string _prefix;
    private readonly string _macroPrefix;

    /// <summary>The enumerator of each event, and the function that sets each input.</summary>
    private readonly Dictionary<GuardedStep, string> _identifiers = [];

    private CSupervisor(SupervisorProgram program, CPrinter printer, string prefix)
        : base(program, printer, new CodeText("//"))
    {
        _printer = printer;
        _prefix = prefix;
        _macroPrefix = prefix.ToUpperInvariant();
    }

    protected override string GiveUp => "return false;";

    private bool StartsFromGivenValues => Program.Start.Given.Count > 0;

    private string StartSignature =>
        $"{_prefix}_status {_prefix}_start({_prefix}_controller *controller"
        + (StartsFromGivenValues ? $", const {_prefix}_initial *given)" : ")");

    private string ReportSignature =>
        $"{_prefix}_status {_prefix}_report({_prefix}_controller *controller, {_prefix}_event event)";

    private string NameSignature => $"const char *{_prefix}_command_name({_prefix}_command command)";

    private string States => $"const {_prefix}_state *now, {_prefix}_state *next";

    /// <summary>The declarations, which are the header's, and the definitions.</summary>
    public static (string Declarations, string Definitions) Write(SupervisorProgram program)
    {
        string prefix = new CodeNames([]).For(program.Supervisor.Name);
        CSupervisor writer = new(program, new CPrinter(prefix), prefix);
        writer.DeclareNames();
        writer.WriteDeclarations();
        string declarations = writer.Code.ToString();
        writer.WriteDefinitions();
        return (declarations, writer.Code.ToString()[declarations.Length..]);
    }

    protected override string Definition(string name, string type, string value) => $"const {type} {name} = {value};";

    protected override string Assignment(string field, string value) => $"next->{field} = {value};";

    protected override void OpenBranch(string? condition, bool isFirst)
    {
        if (isFirst)
        {
            Code.Open($"if ({condition}) {{");
        }
        else
        {
            Code.Reopen(condition is null ? "} else {" : $"}} else if ({condition}) {{");
        }
    }

    protected override void CloseBranches() => Code.Close("}");

    private void DeclareNames()
    {
        var names = _printer.Names;
        names.Reserve(OwnNames);
        names.Reserve(PublicNames.Select(name => $"{_prefix}_{name}"));
        names.Reserve(PublicConstants.Select(name => $"{_macroPrefix}_{name}"));
        Fields = SupervisorNames.Declare(Program, _printer, "now->");
        BindGivenValues("given->", _ => "value");
        foreach (var step in Program.Events)
        {
            _identifiers[step] = names.For($"{_prefix}_event_{step.Name}".ToUpperInvariant());
        }

        foreach (var step in Program.Commands)
        {
            _identifiers[step] = names.For($"{_prefix}_command_{step.Name}".ToUpperInvariant());
        }

        foreach (var step in Program.InputChanges)
        {
            _identifiers[step] = names.For($"{_prefix}_set_{step.Name}");
        }
    }

    private string SetterSignature(GuardedStep change) =>
        $"{_prefix}_status {_identifiers[change]}({_prefix}_controller *controller, "
        + $"{_printer.TypeOf(change.Given[0].Variable.Type!)} value)";

    private void WriteDeclarations()
    {
        Code.Lines($"#ifndef {_macroPrefix}_SUPERVISOR_H", $"#define {_macroPrefix}_SUPERVISOR_H", "");
        Code.Lines("#include <stdbool.h>", "#include <stdint.h>", "");
        Code.Lines("#ifdef __cplusplus", "extern \"C\" {", "#endif", "");
        _printer.WriteEnumerations(Code);
        WriteEvents("The uncontrollable events, which the host reports.", "event", Program.Events);
        WriteEvents("The controllable events, which the host is told to perform.", "command", Program.Commands);
        WriteStatus();
        WriteVariables("The state of the plant and of the requirements.", "state", Program.Network.Variables);
        if (StartsFromGivenValues)
        {
            var free = Program.Start.Given.Select(given => given.Variable);
            WriteVariables("The variables whose first values the model leaves open.", "initial", [.. free]);
        }

        WriteController();
        Code.Comment("Starts, or starts again. This and each call below then perform commands until none is enabled.");
        Code.Lines($"{StartSignature};", "");
        Code.Comment("Reports that an uncontrollable event has occurred.");
        Code.Lines($"{ReportSignature};", "");
        foreach (var change in Program.InputChanges)
        {
            Code.Comment($"Reports the value of the input {change.Name}. It may be the same as before.");
            Code.Lines($"{SetterSignature(change)};", "");
        }

        Code.Comment("The model's name for a command, or an empty string if it is none.");
        Code.Lines($"{NameSignature};", "");
        Code.Lines("#ifdef __cplusplus", "}", "#endif", "", "#endif");
    }

    private void WriteEvents(string comment, string kind, List<GuardedStep> steps)
    {
        Code.Comment(comment);
        Code.Open("typedef enum {");
        Code.Line($"{_macroPrefix}_NO_{kind.ToUpperInvariant()},");
        Code.Lines(steps.Select(step => $"{_identifiers[step]},"));
        Code.Close($"}} {_prefix}_{kind};");
        Code.Blank();
    }

    private void WriteStatus()
    {
        Code.Comment("A call that is not accepted leaves the state as it was, and gives no commands.");
        Code.Open("typedef enum {");
        Code.Line($"{_macroPrefix}_ACCEPTED,");
        Code.Line($"{_macroPrefix}_NOT_POSSIBLE, // The model does not allow it in this state.");
        Code.Line($"{_macroPrefix}_OUTSIDE_TYPE, // A value or an event is none of its type's.");
        Code.Line($"{_macroPrefix}_NOT_STARTED,");
        Code.Close($"}} {_prefix}_status;");
        Code.Blank();
    }

    private void WriteVariables(string comment, string kind, IReadOnlyList<Signal> variables)
    {
        Code.Comment(comment);
        Code.Open("typedef struct {");
        Code.Lines(
            variables
                .Select(variable => $"{_printer.TypeOf(variable.Type!)} {FieldOf(variable)};{RangeRemark(variable)}")
                .DefaultIfEmpty("bool unused;")
        );
        Code.Close($"}} {_prefix}_{kind};");
        Code.Blank();
    }

    private void WriteController()
    {
        int mostCommands = Math.Max(1, Program.Supervisor.ResponseBound);
        Code.Comment("It was proved that a call gives at most this many commands.");
        Code.Lines(FormattableString.Invariant($"#define {_macroPrefix}_MOST_COMMANDS {mostCommands}"), "");
        Code.Comment("Zero it before its first use. From then on the host only reads it.");
        Code.Open("typedef struct {");
        Code.Lines($"{_prefix}_state state;", "bool is_running;");
        Code.Comment("What the last call tells the host to perform, in this order. The state includes their effects.");
        Code.Lines("int command_count;", $"{_prefix}_command commands[{_macroPrefix}_MOST_COMMANDS];");
        Code.Close($"}} {_prefix}_controller;");
        Code.Blank();
    }

    private void WriteDefinitions()
    {
        Code.Comment("Each try_ function tells whether its step can occur now, and if so writes its changes to next.");
        Code.Blank();
        WriteRoutine(Program.Start, StartsFromGivenValues ? ("given", $"const {_prefix}_initial *") : null);
        foreach (var step in Program.Events.Concat(Program.Commands))
        {
            WriteRoutine(step, null);
        }

        foreach (var change in Program.InputChanges)
        {
            WriteRoutine(change, ("value", $"{_printer.TypeOf(change.Given[0].Variable.Type!)} "));
        }

        WriteResponse();
        WriteEntry(StartSignature, Program.Start, StartsFromGivenValues ? ", given" : "");
        WriteReport();
        foreach (var change in Program.InputChanges)
        {
            WriteEntry(SetterSignature(change), change, ", value");
        }

        WriteNames();
    }

    private void OpenFunction(string signature)
    {
        Code.Blank();
        Code.Line(signature);
        Code.Open("{");
    }

    private void WriteRoutine(GuardedStep step, (string Name, string Type)? parameter)
    {
        string more = parameter is { } given ? $", {given.Type}{given.Name}" : "";
        OpenFunction($"static bool {RoutineOf(step)}({States}{more})");
        var isGiven = Term.VariablesIn(step.Terms).ToLookup(read => !Fields.ContainsKey(read.Name));
        WriteIf(TermBuilder.Truth(!isGiven[false].Any()), "(void)now;");
        WriteIf(TermBuilder.Truth(!step.Effects.Any(branches => branches[0].Updates.Count > 0)), "(void)next;");
        WriteIf(TermBuilder.Truth(parameter is not null && !isGiven[true].Any()), $"(void){parameter?.Name};");
        WriteDefinitions(step);
        if (WriteStatements(step))
        {
            Code.Line("return true;");
        }

        Code.Close("}");
    }

    private void WriteResponse()
    {
        OpenFunction($"static {_prefix}_command perform_one({States})");
        Code.Comment("The order was proved to make no difference to the state in which the controller comes to rest.");
        Code.Lines(Program.Commands.Count == 0 ? ["(void)now;", "(void)next;"] : []);
        foreach (var step in Program.Commands)
        {
            OpenBranch($"{RoutineOf(step)}(now, next)", isFirst: true);
            Code.Line($"return {_identifiers[step]};");
            CloseBranches();
        }

        Code.Line($"return {_macroPrefix}_NO_COMMAND;");
        Code.Close("}");

        OpenFunction($"static {_prefix}_status respond({_prefix}_controller *controller, {_prefix}_state *next)");
        Code.Lines("controller->state = *next;", "controller->is_running = true;");
        Code.Open($"while (controller->command_count < {_macroPrefix}_MOST_COMMANDS) {{");
        Code.Line($"const {_prefix}_command command = perform_one(&controller->state, next);");
        Code.Open($"if (command == {_macroPrefix}_NO_COMMAND) {{");
        Code.Line("break;");
        Code.Close("}");
        Code.Lines("controller->commands[controller->command_count++] = command;", "controller->state = *next;");
        Code.Close("}");
        Code.Line($"return {_macroPrefix}_ACCEPTED;");
        Code.Close("}");
    }

    private void OpenEntry(string signature, bool needsStart)
    {
        OpenFunction(signature);
        Code.Lines($"{_prefix}_state next = controller->state;", "controller->command_count = 0;");
        if (needsStart)
        {
            Code.Open("if (!controller->is_running) {");
            Code.Line($"return {_macroPrefix}_NOT_STARTED;");
            Code.Close("}");
        }
    }

    private string Attempt(GuardedStep step, string arguments) =>
        $"return {RoutineOf(step)}(&controller->state, &next{arguments}) "
        + $"? respond(controller, &next) : {_macroPrefix}_NOT_POSSIBLE;";

    private void WriteEntry(string signature, GuardedStep step, string arguments)
    {
        OpenEntry(signature, needsStart: step != Program.Start);
        WriteIf(IsOutsideTypes(step.Given), $"return {_macroPrefix}_OUTSIDE_TYPE;");
        Code.Line(Attempt(step, arguments));
        Code.Close("}");
    }

    private void WriteReport()
    {
        OpenEntry(ReportSignature, needsStart: true);
        Code.Lines(Program.Events.Count == 0 ? ["(void)next;"] : []);
        WriteSwitch("event", Program.Events, step => Attempt(step, ""), $"return {_macroPrefix}_OUTSIDE_TYPE;");
        Code.Close("}");
    }

    /// <summary>A name of CIF's has only letters, digits, dots and underscores.</summary>
    private void WriteNames()
    {
        OpenFunction(NameSignature);
        WriteSwitch("command", Program.Commands, step => $"return \"{step.Name}\";", "return \"\";");
        Code.Close("}");
    }

    private void WriteSwitch(
        string subject,
        List<GuardedStep> steps,
        Func<GuardedStep, string> result,
        string otherwise
    )
    {
        Code.Open($"switch ({subject}) {{");
        foreach (var step in steps)
        {
            Code.Reopen($"case {_identifiers[step]}:");
            Code.Line(result(step));
        }

        Code.Reopen("default:");
        Code.Line(otherwise);
        Code.Close("}");
    }
}
