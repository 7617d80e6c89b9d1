using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>A controller as a VHDL entity. For a VHDL design, a <see cref="VhdlWrapper"/> follows it.</summary>
internal sealed class VhdlController
{
    private static readonly Notation Logic = new("and", "or", "not ", "'0'", "'1'");

    private readonly TextWriter _output;
    private readonly Controller _controller;
    private readonly EntityInterface? _design;
    private readonly Identifiers _units;
    private readonly Equations _logic;

    public VhdlController(TextWriter output, Controller controller)
    {
        _output = output;
        _controller = controller;
        _design = controller.Interface as EntityInterface;
        Identifiers identifiers = new([
            .. _design?.Ports.Select(port => port.Name) ?? [],
            .. _design?.Generics.Select(generic => generic.Name) ?? [],
        ]);
        _units = identifiers.Avoiding(controller.DesignNames.Units);
        Name = _units.For(controller.Name, "controller");
        _logic = new Equations(controller.Logic, Logic, identifiers);

        // VHDL-93 cannot read an output port back, so each has a signal beside it.
        Outputs = _logic.Outputs.ConvertAll(signal => (signal.Pin, identifiers.For(signal.Pin.Name, "given")));
    }

    public string Name { get; }

    /// <summary>The design's clock, if the controller needs one.</summary>
    public ControlInput? Clock =>
        _logic.Registers.Count == 0 ? null : _design?.Clock ?? new ControlInput("clk", "'1'", "'0'");

    public List<(Pin Pin, string Name)> Inputs => _logic.Inputs;

    public List<(Pin Pin, string Name)> Outputs { get; }

    private string ClockSubtype =>
        _design?.Ports.FirstOrDefault(port => port.Name == Clock?.Name).Subtype ?? "std_logic";

    public void Write()
    {
        _output.WriteLine(ControllerFiles.Preamble(_controller, "--"));
        WriteEntity();
        WriteArchitecture();
        if (_design is not null)
        {
            new VhdlWrapper(_output, _controller, _design, this).Write(_units.For(_controller.Name, "controlled"));
        }
    }

    private void WriteEntity()
    {
        string[] ports =
        [
            .. Clock is null ? [] : (string[])[$"clk : in {ClockSubtype}"],
            .. Inputs.Select(input => $"{input.Name} : in std_logic"),
            .. Outputs.Select(output => $"{output.Name} : out std_logic"),
        ];

        // The clock may be of a subtype from one of the design's packages.
        bool isStandard = ClockSubtype.ToLowerInvariant() is "std_logic" or "std_ulogic" or "bit" or "boolean";
        var context = VhdlText.StandardContext.Union(
            isStandard ? [] : _design!.Context,
            StringComparer.OrdinalIgnoreCase
        );
        _output.WriteLine(
            $"{string.Join('\n', context)}\n\nentity {Name} is{VhdlText.Interface("port", ports)}\nend entity;"
        );
    }

    private void WriteArchitecture()
    {
        _output.WriteLine($"\narchitecture rtl of {Name} is");
        foreach (var register in _logic.Registers)
        {
            _output.WriteLine($"  signal {register.Name} : std_logic := {register.Initial};");
        }

        foreach (var line in _logic.Lines)
        {
            _output.WriteLine($"  signal {line.Name} : std_logic;");
        }

        _output.WriteLine("begin");
        foreach (var line in _logic.Lines)
        {
            _output.WriteLine($"  {line.Name} <= {line.Value};");
        }

        foreach (var (signal, port) in _logic.Outputs.Zip(Outputs))
        {
            _output.WriteLine($"  {port.Name} <= {signal.Name};");
        }

        if (Clock is not null)
        {
            WriteRegisters(Clock with { Name = "clk" });
        }

        _output.WriteLine("end architecture;");
    }

    private void WriteRegisters(ControlInput clock)
    {
        _output.WriteLine("\n  -- Copies of the design's registers, and observers of its contract.");
        _output.WriteLine($"  process (clk)\n  begin\n    if {PslContract.EdgeOf(clock, ClockSubtype)} then");
        foreach (var register in _logic.Registers)
        {
            _output.WriteLine($"      {register.Name} <= {register.Next};");
        }

        _output.WriteLine("    end if;\n  end process;");
    }
}
