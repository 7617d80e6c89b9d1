using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>Writes a controller as a VHDL entity. For a VHDL design, a <see cref="VhdlWrapper"/> follows it.</summary>
internal sealed class VhdlController
{
    /// <summary>The name of the entity's clock port, whatever the design calls its clock.</summary>
    public const string ClockPort = "clk";

    private static readonly Notation StdLogic = new("and", "or", "not ", "'0'", "'1'");

    private readonly TextWriter _output;
    private readonly EntityInterface? _design;
    private readonly Equations _equations;

    private VhdlController(TextWriter output, EntityInterface? design, Equations equations)
    {
        _output = output;
        _design = design;
        _equations = equations;
    }

    public required string Name { get; init; }

    /// <summary>The design's clock, if the controller needs one.</summary>
    public ControlInput? Clock =>
        _equations.Registers.Count == 0 ? null : _design?.Clock ?? new ControlInput(ClockPort, "'1'", "'0'");

    /// <summary>The entity's input ports, but for the clock.</summary>
    public List<(Pin Pin, string Name)> Inputs => _equations.Inputs;

    /// <summary>The entity's output ports. VHDL-93 cannot read one back, so the equations use signals.</summary>
    public required List<(Pin Pin, string Name)> Outputs { get; init; }

    private string ClockSubtype => (_design is null ? null : VhdlText.SubtypeOf(_design, Clock?.Name)) ?? "std_logic";

    public static void Write(TextWriter output, Controller controller)
    {
        var design = controller.Interface as EntityInterface;
        var portNames = design?.Ports.Select(port => port.Name) ?? [];
        var genericNames = design?.Generics.Select(generic => generic.Name) ?? [];
        Identifiers identifiers = new(portNames.Concat(genericNames));
        var unitNames = identifiers.Avoiding(controller.DesignNames.Units);
        string name = unitNames.For(controller.Name, "controller");
        Equations equations = new(controller.Logic, StdLogic, identifiers);
        var outputPorts = equations.Outputs.ConvertAll(signal =>
            (signal.Pin, identifiers.For(signal.Pin.Name, "given"))
        );
        VhdlController entity = new(output, design, equations) { Name = name, Outputs = outputPorts };

        output.WriteLine(ControllerFiles.Preamble(controller, "--"));
        entity.WriteEntity();
        entity.WriteArchitecture();
        if (design is not null)
        {
            new VhdlWrapper(output, controller, design, entity).Write(unitNames.For(controller.Name, "controlled"));
        }
    }

    private void WriteEntity()
    {
        List<string> ports = Clock is null ? [] : [$"{ClockPort} : in {ClockSubtype}"];
        ports.AddRange(Inputs.Select(input => $"{input.Name} : in std_logic"));
        ports.AddRange(Outputs.Select(output => $"{output.Name} : out std_logic"));

        // The clock may be of a subtype from one of the design's packages.
        bool hasStandardClock = ClockSubtype.ToLowerInvariant() is "std_logic" or "std_ulogic" or "bit" or "boolean";
        var designContext = hasStandardClock ? [] : _design!.Context;
        foreach (string clause in VhdlText.StandardContext.Union(designContext, StringComparer.OrdinalIgnoreCase))
        {
            _output.WriteLine(clause);
        }

        _output.WriteLine($"\nentity {Name} is{VhdlText.InterfaceClause("port", ports)}\nend entity;");
    }

    private void WriteArchitecture()
    {
        _output.WriteLine($"\narchitecture rtl of {Name} is");
        foreach (var register in _equations.Registers)
        {
            _output.WriteLine($"  signal {register.Name} : std_logic := {register.Initial};");
        }

        foreach (var line in _equations.Lines)
        {
            _output.WriteLine($"  signal {line.Name} : std_logic;");
        }

        _output.WriteLine("begin");
        foreach (var line in _equations.Lines)
        {
            _output.WriteLine($"  {line.Name} <= {line.Value};");
        }

        foreach (var (signal, port) in _equations.Outputs.Zip(Outputs))
        {
            _output.WriteLine($"  {port.Name} <= {signal.Name};");
        }

        if (Clock is not null)
        {
            WriteRegisters(Clock with { Name = ClockPort });
        }

        _output.WriteLine("end architecture;");
    }

    private void WriteRegisters(ControlInput clock)
    {
        _output.WriteLine("\n  -- Copies of the design's registers, and observers of its contract.");
        _output.WriteLine($"  process ({clock.Name})\n  begin\n    if {VhdlText.EdgeOf(clock, ClockSubtype)} then");
        foreach (var register in _equations.Registers)
        {
            _output.WriteLine($"      {register.Name} <= {register.Next};");
        }

        _output.WriteLine("    end if;\n  end process;");
    }
}
