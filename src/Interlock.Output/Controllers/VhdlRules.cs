using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a controller's rules as a VHDL entity over the design's values, with a package for its enumerations. It also
/// writes the architecture of an entity that has bits at its ports and holds that one.
/// </summary>
internal sealed class VhdlRules(ControllerProgram program, VhdlClock clock, string name, string package)
{
    private readonly VhdlPrinter _printer = new();
    private Dictionary<string, string> _identifiers = [];

    public ControllerProgram Program => program;

    public string Name => name;

    /// <summary>The package with the enumerations; null if there is none.</summary>
    public string? Package => _printer.Enumerations.Count > 0 ? package : null;

    public bool HasClock => program.State.Count > 0;

    /// <summary>The clauses before an entity that uses the enumerations.</summary>
    public IEnumerable<string> Context =>
        Package is null ? clock.Context : [.. clock.Context, $"use work.{package}.all;"];

    public string PortOf(Signal variable) => _identifiers[variable.Name];

    public CodeEnumeration EnumerationOf(SignalType type) => _printer.EnumerationOf(type);

    /// <summary>A name that nothing in the entity or in the package has.</summary>
    public string NewName(string wanted) => _printer.Names.For(wanted);

    /// <summary>The subtype of a port. The prefix stands before the names from the package.</summary>
    public string SubtypeOf(SignalType type, string prefix = "")
    {
        if (type.Kind != SignalKind.Enumeration)
        {
            return type.Kind == SignalKind.Boolean ? "std_logic" : _printer.TypeOf(type);
        }

        var (typeName, literals, _) = EnumerationOf(type);
        string range = $" range {prefix}{literals[(int)type.Low]} to {prefix}{literals[(int)type.High]}";
        return prefix + typeName + (type.High - type.Low + 1 < literals.Count ? range : "");
    }

    /// <param name="code">Gets the package, the entity and its architecture.</param>
    /// <param name="bitPorts">The ports of format 1, which must hide nothing of the package.</param>
    public void Write(CodeText code, IEnumerable<string> bitPorts)
    {
        _printer.Names.Reserve(name, package, VhdlClock.Port, clock.Subtype);
        _identifiers = program.DeclareIn(_printer, bitPorts);
        var architecture = BuildArchitecture();
        if (Package is not null)
        {
            code.Open($"package {package} is");
            _printer.WriteEnumerations(code);
            code.Close("end package;");
            code.Blank();
        }

        code.Comment("The rules. A std_logic input counts as '0' unless it is '1'. A number or a literal outside its");
        code.Comment(
            "port's range stops a simulation. In hardware nothing detects one, and the proof does not cover it."
        );
        code.Lines(Context);
        List<string> ports =
        [
            .. HasClock ? [clock.Declaration] : Array.Empty<string>(),
            .. program.InputVariables.Select(input => $"{PortOf(input)} : in {SubtypeOf(input.Type!)}"),
            .. program.OutputVariables.Select(output => $"{PortOf(output)} : out {SubtypeOf(output.Type!)}"),
        ];
        code.Blank();
        VhdlText.WriteEntity(code, name, [], ports);
        architecture.WriteTo(code, name);
    }

    /// <summary>
    /// Writes the architecture of an entity with bits at its ports. Call it after <see cref="Write"/>.
    /// </summary>
    public void WriteAdapter(CodeText code, BitAdapter adapter, BitEntity entity)
    {
        VhdlArchitecture architecture = new(_printer);
        BitAdapter.Bind(_printer, entity.Inputs);
        foreach (var (pin, _) in entity.Inputs)
        {
            _printer.MarkAsWire(BitAdapter.VariableFor(pin));
        }

        List<string> associations = HasClock ? [$"{VhdlClock.Port} => {VhdlClock.Port}"] : [];
        foreach (var input in program.Inputs)
        {
            associations.Add($"{PortOf(input.Variable)} => {SignalFor(input, adapter, entity, architecture)}");
        }

        foreach (var output in program.OutputVariables)
        {
            string signal = AddTypedSignal(output, architecture);
            _printer.Bind(output, signal);
            _printer.MarkAsWire(output);
            associations.Add($"{PortOf(output)} => {signal}");
        }

        VhdlText.WriteInstance(architecture.Statements, $"{NewName("rules")} : entity work.{name}", [], associations);
        foreach (var (pin, port) in entity.Outputs)
        {
            architecture.DriveWire(port, adapter.BitOf(pin));
        }

        architecture.WriteTo(code, entity.Name);
    }

    private string SignalFor(ProgramInput input, BitAdapter adapter, BitEntity entity, VhdlArchitecture architecture)
    {
        if (input.Variable.Type!.Kind == SignalKind.Boolean)
        {
            bool IsInput(Pin pin) => pin.Port.Name == input.Port.Name && pin.IsRequest == input.IsRequest;
            return entity.Inputs.First(bit => IsInput(bit.Pin)).Name;
        }

        string signal = AddTypedSignal(input.Variable, architecture);
        architecture.Drive(signal, CodeAssignment.Of(input.Variable, adapter.ValueOf(input)));
        return signal;
    }

    private string AddTypedSignal(Signal variable, VhdlArchitecture architecture)
    {
        string signal = NewName($"{variable.Name}_typed");
        architecture.Declarations.Add($"signal {signal} : {SubtypeOf(variable.Type!)};");
        return signal;
    }

    private VhdlArchitecture BuildArchitecture()
    {
        VhdlArchitecture architecture = new(_printer);
        foreach (var input in program.InputVariables)
        {
            _printer.MarkAsWire(input);
        }

        foreach (var (variable, initial, _) in program.State)
        {
            string type = _printer.TypeOf(variable.Type!);
            architecture.Declarations.Add($"signal {PortOf(variable)} : {type} := {_printer.Print(initial)};");
        }

        foreach (var output in program.Outputs)
        {
            WriteOutput(output, architecture);
        }

        if (HasClock)
        {
            architecture.Define(program.Terms);
            clock.WriteProcess(architecture.Statements, () =>
            {
                foreach (var update in program.Updates)
                {
                    architecture.Update(PortOf(update.Target), update);
                }
            });
        }

        return architecture;
    }

    /// <summary>VHDL-93 cannot read an output port back, so each has a signal.</summary>
    private void WriteOutput(CodeAssignment output, VhdlArchitecture architecture)
    {
        var variable = output.Target;
        string signal = NewName($"{variable.Name}_chosen");
        _printer.Bind(variable, signal);
        architecture.Declarations.Add($"signal {signal} : {_printer.TypeOf(variable.Type!)}{StartOf(variable)};");
        architecture.Drive(signal, output);
        if (variable.Type!.Kind == SignalKind.Boolean)
        {
            architecture.DriveWire(PortOf(variable), new VariableTerm(variable));
        }
        else
        {
            architecture.Statements.Line($"{PortOf(variable)} <= {signal};");
        }

        architecture.Statements.Blank();
    }

    /// <summary>A signal would start at the first literal, which a port with a narrower range cannot take.</summary>
    private string StartOf(Signal variable) =>
        variable.Type is { Kind: SignalKind.Enumeration, Low.IsZero: false } type
            ? $" := {_printer.Print(new ConstantTerm(type, type.Low))}"
            : "";
}
