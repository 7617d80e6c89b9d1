using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>A controller's VHDL file, with what is needed to read it back.</summary>
/// <param name="Text">The file.</param>
/// <param name="Entities">Entities over bits. Between them they hold all of the controller's logic.</param>
/// <param name="Harness">What has to follow the file, to declare those of them that it lacks.</param>
/// <param name="Wrapper">The entity with the design under control, and the design's label in it.</param>
internal sealed record VhdlFile(
    string Text,
    IReadOnlyList<BitEntity> Entities,
    string Harness,
    (string Entity, string DesignLabel)? Wrapper
);

/// <summary>
/// Writes a controller in VHDL-93: its <see cref="VhdlRules"/>, the entity of format 1, and for a VHDL design a
/// <see cref="VhdlWrapper"/>.
/// </summary>
internal sealed class VhdlController
{
    private static readonly Notation StdLogic = new("and", "or", "not ", "'0'", "'1'");

    private readonly Controller _controller;
    private readonly EntityInterface? _design;
    private readonly VhdlClock _clock;
    private readonly Identifiers _unitNames;
    private readonly Equations _equations;
    private readonly BitEntity _formatOne;

    private VhdlController(Controller controller)
    {
        _controller = controller;
        _design = controller.Interface as EntityInterface;
        _clock = new VhdlClock(_design);

        // The order in which names are taken decides which of them get numbers, so it must stay that of format 1.
        var portNames = _design?.Ports.Select(port => port.Name) ?? [];
        var genericNames = _design?.Generics.Select(generic => generic.Name) ?? [];
        Identifiers identifiers = new(portNames.Concat(genericNames));
        _unitNames = identifiers.Avoiding(controller.DesignNames.Units);
        string name = _unitNames.For(controller.Name, "controller");
        _equations = new Equations(controller.Logic, StdLogic, identifiers);
        var outputs = _equations.Outputs.ConvertAll(signal => (signal.Pin, identifiers.For(signal.Pin.Name, "given")));
        _formatOne = new BitEntity(name, _equations.Inputs, outputs, HasClock: controller.Registers > 0);
    }

    public static VhdlFile Write(Controller controller) => new VhdlController(controller).WriteFile();

    private VhdlFile WriteFile()
    {
        string wrapperName = UnitName("controlled");
        var program = ControllerProgram.Of(_controller);
        var rules = program is null ? null : new VhdlRules(program, _clock, UnitName("control"), UnitName("types"));
        var code = VhdlText.NewCode();
        Remarks.WriteOpening(code, _controller, program);
        rules?.Write(code, _formatOne.Inputs.Concat(_formatOne.Outputs).Select(port => port.Name));

        bool isAdapter = program is not null && BitAdapter.Suffices(_controller, program);
        Remarks.WriteLegend(code, _controller, [.. _formatOne.Inputs, .. _formatOne.Outputs], isAdapter);
        List<BitEntity> entities = [_formatOne];
        var harness = VhdlText.NewCode();
        if (isAdapter)
        {
            WriteAdapter(code, rules!, _formatOne);
        }
        else
        {
            WriteGates(code);
            if (rules is not null)
            {
                entities.Add(HarnessFor(rules));
                WriteAdapter(harness, rules, entities[^1]);
            }
        }

        (string, string)? wrapper = null;
        if (_design is not null)
        {
            wrapper = (wrapperName, new VhdlWrapper(_controller, _design, _formatOne, rules).Write(code, wrapperName));
        }

        return new VhdlFile($"{code.ToString().TrimEnd()}\n", entities, harness.ToString(), wrapper);
    }

    private string UnitName(string ending) => _unitNames.For(_controller.Name, ending);

    /// <summary>An entity like that of format 1, but with all the bits that the rules read.</summary>
    private BitEntity HarnessFor(VhdlRules rules) =>
        new(
            UnitName("harness"),
            [.. BitAdapter.PinsOf(rules.Program).Select(pin => (pin, rules.NewName($"{pin.Name}_bit")))],
            [.. _formatOne.Outputs.Select(port => (port.Pin, rules.NewName($"{port.Pin.Name}_result")))],
            rules.HasClock
        );

    private void WriteEntity(CodeText code, BitEntity entity)
    {
        List<string> ports = entity.HasClock ? [_clock.Declaration] : [];
        ports.AddRange(entity.Inputs.Select(input => $"{input.Name} : in std_logic"));
        ports.AddRange(entity.Outputs.Select(output => $"{output.Name} : out std_logic"));
        code.Blank();

        // Nothing in the file need have an instance of it, and the wrapper must still be found as the top entity.
        code.Line(CodeMarks.FormatOneEntity);
        VhdlText.WriteEntity(code, entity.Name, [], ports);
    }

    private void WriteAdapter(CodeText code, VhdlRules rules, BitEntity entity)
    {
        code.Lines(rules.Context);
        WriteEntity(code, entity);
        rules.WriteAdapter(code, new BitAdapter(_controller, rules.Program), entity);
    }

    private void WriteGates(CodeText code)
    {
        var registers = _equations.Registers;
        code.Lines(_clock.Context);
        WriteEntity(code, _formatOne);
        code.Open($"architecture rtl of {_formatOne.Name} is");
        code.Lines(registers.Select(register => $"signal {register.Name} : std_logic := {register.Initial};"));
        code.Lines(_equations.Lines.Select(line => $"signal {line.Name} : std_logic;"));
        code.Reopen("begin");
        code.Lines(_equations.Lines.Select(line => $"{line.Name} <= {line.Value};"));
        code.Lines(_equations.Outputs.Zip(_formatOne.Outputs, (signal, port) => $"{port.Name} <= {signal.Name};"));
        if (_formatOne.HasClock)
        {
            _clock.WriteProcess(code, () => code.Lines(registers.Select(bit => $"{bit.Name} <= {bit.Next};")));
        }

        code.Close("end architecture;");
        code.Blank();
    }
}
