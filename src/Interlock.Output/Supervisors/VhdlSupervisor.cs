using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Supervisors;

/// <summary>
/// A supervisor in VHDL-93: a package of types, and an entity that takes one step at each clock edge.
/// </summary>
internal sealed class VhdlSupervisor : StepWriter
{
    private const string OwnNames =
        "clk reset reported given command status state current running occurred no_event no_command start idle "
        + "accepted busy not_possible outside_type not_started event_type command_type status_type "
        + "state_type given_type";

    private readonly VhdlPrinter _printer;
    private readonly Dictionary<GuardedStep, string> _literals = [];

    private VhdlSupervisor(SupervisorProgram program, VhdlPrinter printer)
        : base(program, printer, new CodeText("--", indentation: 2)) => _printer = printer;

    public string Text => Code.ToString();

    /// <summary>The fields of the port <c>given</c>: the inputs, and all else whose first value is open.</summary>
    public List<Signal> GivenVariables =>
        field ??= [.. Program.Steps.SelectMany(step => step.Given).Select(given => given.Variable).Distinct()];

    protected override string GiveUp => "return;";

    public static VhdlSupervisor Write(SupervisorProgram program)
    {
        VhdlSupervisor writer = new(program, new VhdlPrinter());
        var names = writer._printer.Names;
        names.Reserve(OwnNames.Split(' '));
        string entity = names.For($"{program.Supervisor.Name}_supervisor");
        string package = names.For($"{program.Supervisor.Name}_types");
        writer.DeclareNames();
        writer.WritePackage(package);
        writer.WriteEntity(entity, package);
        writer.WriteArchitecture(entity);
        return writer;
    }

    /// <summary>The value of <c>reported</c> or of <c>command</c> that stands for a step.</summary>
    public string LiteralOf(GuardedStep step) => _literals[step];

    protected override string Definition(string name, string type, string value) =>
        $"constant {name} : {type} := {value};";

    protected override string Assignment(string field, string value) => $"current.{field} <= {value};";

    protected override void OpenBranch(string? condition, bool isFirst)
    {
        if (isFirst)
        {
            Code.Open($"if {condition} then");
        }
        else
        {
            Code.Reopen(condition is null ? "else" : $"elsif {condition} then");
        }
    }

    protected override void CloseBranches() => Code.Close("end if;");

    /// <summary>All that an integer's wires can carry, so that the test of its range survives synthesis.</summary>
    private static SignalType OnWires(SignalType type)
    {
        if (type.Kind != SignalKind.Integer)
        {
            return type;
        }

        var count = BigInteger.One << (int)Math.Max(type.Low.GetBitLength(), type.High.GetBitLength());
        return SignalType.Integer(type.Low < 0 ? -count : 0, count - 1);
    }

    private void DeclareNames()
    {
        Fields = SupervisorNames.Declare(Program, _printer, "current.");
        BindGivenValues("given.", input => $"given.{FieldOf(input)}");
        _literals[Program.Start] = "start";
        foreach (var step in Program.Events.Concat(Program.Commands))
        {
            _literals[step] = _printer.Names.For(step.Name);
        }

        foreach (var change in Program.InputChanges)
        {
            _literals[change] = _printer.Names.For($"{change.Name}_changes");
        }
    }

    private void WritePackage(string package)
    {
        Code.Open($"package {package} is");
        _printer.WriteEnumerations(Code);
        Code.Blank();
        Code.Comment("What the host reports: the start, an uncontrollable event, or that an input has a given value.");
        var reports = Program.Events.Concat(Program.InputChanges).Prepend(Program.Start);
        Code.Line($"type event_type is ({string.Join(", ", reports.Select(LiteralOf).Prepend("no_event"))});");
        Code.Blank();
        Code.Comment("The controllable events, which the host is told to perform.");
        var commands = Program.Commands.Select(LiteralOf).Prepend("no_command");
        Code.Line($"type command_type is ({string.Join(", ", commands)});");
        Code.Blank();
        Code.Open("type status_type is (");
        Code.Lines(
            "not_started,",
            "idle,         -- No command is enabled, and nothing was reported.",
            "accepted,     -- The report was taken.",
            "busy,         -- A command was performed instead, so any report must be repeated.",
            "not_possible, -- The model does not allow the report in this state. Nothing changed.",
            "outside_type  -- A given integer lies outside its variable's range. Nothing changed."
        );
        Code.Close(");");
        WriteRecord("The state of the plant and of the requirements.", "state_type", Program.Network.Variables, type =>
            type
        );
        const string Given =
            "What a start or a change reads. An integer admits all that its wires carry, and is checked.";
        WriteRecord(Given, "given_type", GivenVariables, OnWires);
        Code.Close("end package;");
        Code.Blank();
    }

    private void WriteRecord(
        string comment,
        string name,
        IReadOnlyList<Signal> fields,
        Func<SignalType, SignalType> typeOf
    )
    {
        if (fields.Count == 0)
        {
            return;
        }

        Code.Blank();
        Code.Comment(comment);
        Code.Open($"type {name} is record");
        Code.Lines(fields.Select(variable => $"{FieldOf(variable)} : {_printer.TypeOf(typeOf(variable.Type!))};"));
        Code.Close("end record;");
    }

    private void WriteEntity(string entity, string package)
    {
        Code.Lines("library ieee;", "use ieee.std_logic_1164.all;", $"use work.{package}.all;", "");
        Code.Comment("At each rising edge it performs a command if one is enabled, and only otherwise takes a report.");
        Code.Comment(
            "The outputs are registers, which say in the next cycle what it did. A reset stops it until a start."
        );
        Code.Open($"entity {entity} is");
        Code.Open("port (");
        Code.Lines("clk : in std_logic;", "reset : in std_logic;", "reported : in event_type;");
        Code.Lines(GivenVariables.Count > 0 ? ["given : in given_type;"] : []);
        Code.Lines(Fields.Count > 0 ? ["state : out state_type;"] : []);
        Code.Lines("command : out command_type := no_command;", "status : out status_type := not_started");
        Code.Close(");");
        Code.Close("end entity;");
        Code.Blank();
    }

    private void WriteArchitecture(string entity)
    {
        Code.Open($"architecture rtl of {entity} is");
        Code.Lines(Fields.Count > 0 ? ["signal current : state_type;"] : []);
        Code.Line("signal running : boolean := false;");

        // Printing a choice is what tells the printer which functions to declare.
        foreach (var choice in Program.Parts.Where(part => part is OperationTerm { Operator: TermOperator.IfThenElse }))
        {
            _printer.Print(choice);
        }

        _printer.WriteFunctions(Code);
        Code.Reopen("begin");
        Code.Lines(Fields.Count > 0 ? ["state <= current;"] : []);
        Code.Blank();
        Code.Open("process (clk)");
        Code.Comment("Each try_ procedure takes its step if that can occur, and then sets this.");
        Code.Line("variable occurred : boolean;");
        foreach (var step in Program.Steps)
        {
            WriteProcedure(step);
        }

        Code.Reopen("begin");
        Code.Open("if rising_edge(clk) then");
        WriteCycle();
        Code.Close("end if;");
        Code.Close("end process;");
        Code.Close("end architecture;");
    }

    private void WriteProcedure(GuardedStep step)
    {
        Code.Blank();
        Code.Open($"procedure {RoutineOf(step)} is");
        WriteDefinitions(step);
        Code.Reopen("begin");
        if (WriteStatements(step))
        {
            Code.Lines(Program.Commands.Contains(step) ? [$"command <= {LiteralOf(step)};"] : []);
            Code.Lines(step == Program.Start ? ["running <= true;"] : []);
            Code.Line("occurred := true;");
        }

        Code.Close("end procedure;");
    }

    private void WriteCycle()
    {
        Code.Lines("occurred := false;", "command <= no_command;", "status <= not_possible;");
        Code.Open("if reset = '1' then");
        Code.Lines("running <= false;", "status <= not_started;");
        Code.Reopen("elsif reported = start then");
        WriteAttempt(Program.Start);
        Code.Line("if occurred then status <= accepted; end if;");
        Code.Reopen("elsif not running then");
        Code.Line("status <= not_started;");
        Code.Reopen("else");
        Code.Comment("The order was proved to make no difference to the state in which the controller comes to rest.");
        Code.Lines(Program.Commands.Select(step => $"if not occurred then {RoutineOf(step)}; end if;"));
        Code.Open("if occurred then");
        Code.Line("status <= busy;");
        Code.Reopen("else");
        WriteReports();
        Code.Line("if occurred then status <= accepted; end if;");
        Code.Close("end if;");
        Code.Close("end if;");
    }

    private void WriteReports()
    {
        Code.Open("case reported is");
        foreach (var step in Program.Events.Concat(Program.InputChanges))
        {
            Code.Open($"when {LiteralOf(step)} =>");
            WriteAttempt(step);
            Code.Close();
        }

        Code.Open("when others =>");
        Code.Line("status <= idle;");
        Code.Close();
        Code.Close("end case;");
    }

    private void WriteAttempt(GuardedStep step)
    {
        var isOutside = IsOutsideTypes(step.Given.Where(given => given.Value.Type!.Kind == SignalKind.Integer));
        if (isOutside.IsFalse)
        {
            Code.Line($"{RoutineOf(step)};");
            return;
        }

        Code.Open($"if {_printer.Print(isOutside)} then");
        Code.Line("status <= outside_type;");
        Code.Reopen("else");
        Code.Line($"{RoutineOf(step)};");
        Code.Close("end if;");
    }
}
