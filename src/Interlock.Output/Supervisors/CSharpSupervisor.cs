using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Supervisors;

/// <summary>A supervisor as one C# class, which needs no package.</summary>
internal sealed class CSharpSupervisor : StepWriter
{
    private const string OwnNames =
        "now next running commands value reported Status Event Command Variables State Commands Start Report "
        + "Respond PerformOne";

    private readonly CSharpPrinter _printer;

    /// <summary>The enumerator of each event, and the method that sets each input.</summary>
    private readonly Dictionary<GuardedStep, string> _identifiers = [];

    private CSharpSupervisor(SupervisorProgram program, CSharpPrinter printer)
        : base(program, printer, new CodeText("//")) => _printer = printer;

    protected override string GiveUp => "return false;";

    public static string Write(SupervisorProgram program)
    {
        CSharpSupervisor writer = new(program, new CSharpPrinter());
        writer.WriteClass();
        return writer.Code.ToString();
    }

    protected override string Definition(string name, string type, string value) => $"{type} {name} = {value};";

    protected override string Assignment(string field, string value) => $"next.{field} = {value};";

    protected override void OpenBranch(string? condition, bool isFirst)
    {
        if (!isFirst)
        {
            CloseBranches();
        }

        string keyword = isFirst ? "if" : "else if";
        OpenBlock(condition is null ? "else" : $"{keyword} ({condition})");
    }

    protected override void CloseBranches() => Code.Close("}");

    private void OpenBlock(string heading)
    {
        Code.Line(heading);
        Code.Open("{");
    }

    private void CloseMember()
    {
        Code.Close("}");
        Code.Blank();
    }

    private void WriteClass()
    {
        _printer.Names.Reserve(OwnNames.Split(' '));
        string name = _printer.Names.For($"{CSharpPrinter.ToPascalCase(Program.Supervisor.Name)}Supervisor");
        DeclareNames();

        Code.Comment("Each call that is accepted performs commands until none is enabled. One thread calls at a time.");
        OpenBlock($"public sealed class {name}");
        Code.Line("private readonly System.Collections.Generic.List<Command> commands = new();");
        Code.Lines("private Variables now;", "private Variables next;", "private bool running;");
        Code.Blank();
        WriteTypes();
        Code.Line("public Variables State => now;");
        Code.Blank();
        Code.Comment("What the last call tells the host to perform, in this order. The state includes their effects.");
        Code.Line("public Command[] Commands => commands.ToArray();");
        Code.Blank();

        Code.Comment("Starts, or starts again, with the first values that the model leaves open.");
        WriteEntry("Start", Program.Start);
        WriteReport();
        foreach (var change in Program.InputChanges)
        {
            Code.Comment($"Reports the value of the input {change.Name}. It may be the same as before.");
            WriteEntry(_identifiers[change], change);
        }

        Code.Comment("Each try_ method tells whether its step can occur now, and if so writes its changes to next.");
        foreach (var step in Program.Steps)
        {
            WriteRoutine(step);
        }

        WriteResponse();
        Code.Close("}");
    }

    private void DeclareNames()
    {
        Fields = SupervisorNames.Declare(Program, _printer, "now.");
        BindGivenValues("", _ => "value");
        CodeNames enumerators = new([.. Keywords.CSharp, "None"]);
        foreach (var step in Program.Events.Concat(Program.Commands))
        {
            _identifiers[step] = enumerators.For(step.Name);
        }

        foreach (var change in Program.InputChanges)
        {
            _identifiers[change] = _printer.Names.For($"Set{CSharpPrinter.ToPascalCase(change.Name)}");
        }
    }

    private void WriteTypes()
    {
        _printer.WriteEnumerations(Code);
        WriteEvents("The uncontrollable events, which the host reports.", "Event", Program.Events);
        WriteEvents("The controllable events, which the host is told to perform.", "Command", Program.Commands);

        Code.Comment("A call that is not accepted leaves the state as it was, and gives no commands.");
        OpenBlock("public enum Status");
        Code.Lines("Accepted,", "NotPossible, // The model does not allow it in this state.");
        Code.Lines("OutsideType, // A value or an event is none of its type's.", "NotStarted,");
        CloseMember();

        Code.Comment("The state of the plant and of the requirements.");
        OpenBlock("public struct Variables");
        foreach (var variable in Program.Network.Variables)
        {
            Code.Line($"public {_printer.TypeOf(variable.Type!)} {FieldOf(variable)};{RangeRemark(variable)}");
        }

        CloseMember();
    }

    private void WriteEvents(string comment, string type, List<GuardedStep> steps)
    {
        Code.Comment(comment);
        OpenBlock($"public enum {type}");
        Code.Lines(steps.Select(step => $"{_identifiers[step]},").Prepend("None,"));
        CloseMember();
    }

    private string ArgumentFor(GuardedStep step, GivenValue given) =>
        step == Program.Start ? FieldOf(given.Variable) : "value";

    private string ParametersOf(GuardedStep step) =>
        string.Join(
            ", ",
            step.Given.Select(given => $"{_printer.TypeOf(given.Value.Type!)} {ArgumentFor(step, given)}")
        );

    private string Attempt(GuardedStep step)
    {
        string arguments = string.Join(", ", step.Given.Select(given => ArgumentFor(step, given)));
        return $"{RoutineOf(step)}({arguments}) ? Respond() : Status.NotPossible";
    }

    private void OpenEntry(string signature, bool needsStart)
    {
        OpenBlock($"public Status {signature}");
        Code.Lines("commands.Clear();", "next = now;");
        if (needsStart)
        {
            OpenBlock("if (!running)");
            Code.Line("return Status.NotStarted;");
            Code.Close("}");
        }
    }

    private void WriteEntry(string name, GuardedStep step)
    {
        OpenEntry($"{name}({ParametersOf(step)})", needsStart: step != Program.Start);
        WriteIf(IsOutsideTypes(step.Given), "return Status.OutsideType;");
        Code.Line($"return {Attempt(step)};");
        CloseMember();
    }

    private void WriteReport()
    {
        Code.Comment("Reports that an uncontrollable event has occurred.");
        OpenEntry("Report(Event reported)", needsStart: true);
        OpenBlock("return reported switch");
        Code.Lines(Program.Events.Select(step => $"Event.{_identifiers[step]} => {Attempt(step)},"));
        Code.Line("_ => Status.OutsideType,");
        Code.Close("};");
        CloseMember();
    }

    private void WriteRoutine(GuardedStep step)
    {
        OpenBlock($"private bool {RoutineOf(step)}({ParametersOf(step)})");
        WriteDefinitions(step);
        if (WriteStatements(step))
        {
            Code.Line("return true;");
        }

        CloseMember();
    }

    private void WriteResponse()
    {
        Code.Comment("The order was proved to make no difference to the state in which the controller comes to rest.");
        OpenBlock("private Command PerformOne()");
        foreach (var step in Program.Commands)
        {
            OpenBranch($"{RoutineOf(step)}()", isFirst: true);
            Code.Line($"return Command.{_identifiers[step]};");
            CloseBranches();
        }

        Code.Line("return Command.None;");
        CloseMember();

        Code.Comment(
            FormattableString.Invariant($"It was proved to give at most {Program.Supervisor.ResponseBound} commands.")
        );
        OpenBlock("private Status Respond()");
        Code.Lines("now = next;", "running = true;");
        OpenBlock("for (Command command = PerformOne(); command != Command.None; command = PerformOne())");
        Code.Lines("commands.Add(command);", "now = next;");
        Code.Close("}");
        Code.Line("return Status.Accepted;");
        Code.Close("}");
    }
}
