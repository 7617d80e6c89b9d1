using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a solution as SYNTCOMP's rules ask: the specification's own AIGER lines, with new gates in the place of the
/// controllable inputs. The new gates read only inputs, latches and one another, so the controller stands alone.
/// </summary>
internal sealed class SyntcompFile
{
    /// <summary>An AIGER literal is twice its variable, plus 1 if it is negated. Variable 0 is false.</summary>
    private const int AigerTrue = 1;

    private readonly TextWriter _output;
    private readonly ControllerLogic _logic;
    private readonly AigerLines _specification;

    /// <summary>The AIGER literal of each node of the controller's graph, but for the constant.</summary>
    private readonly Dictionary<int, int> _literalByNode = [];

    private SyntcompFile(TextWriter output, ControllerLogic logic, AigerLines specification)
    {
        _output = output;
        _logic = logic;
        _specification = specification;
    }

    /// <summary>The format needs a plain AIGER design, and a controller without registers or requests.</summary>
    public static bool CanHold(Controller controller) =>
        controller is { Interface: AigerInterface { Lines: not null }, Registers: 0 }
        && !controller.Logic.Inputs.Any(pin => pin.IsRequest);

    public static void Write(TextWriter output, Controller controller)
    {
        var design = (AigerInterface)controller.Interface!;
        SyntcompFile file = new(output, controller.Logic, design.Lines!.Value);
        file.NumberPins(design);
        var newGates = file.NumberGates();
        var inputs = file.UncontrollableInputs();
        file.WriteDefinitions(inputs, newGates);
        file.WriteSymbols(inputs);
        output.WriteLine($"c\n{ControllerFiles.Heading}");
    }

    /// <summary>Each pin is one of the specification's inputs or latches, and keeps its literal.</summary>
    private void NumberPins(AigerInterface design)
    {
        var inputs = design.Inputs.Zip(_specification.Inputs);
        var latches = design.NumberedLatches!.Zip(_specification.Latches.Select(line => line[0]));
        var literalByName = inputs.Concat(latches).ToDictionary();
        foreach (var pin in _logic.Inputs.Concat(_logic.Outputs.Select(output => output.Pin)))
        {
            _literalByNode.Add(pin.Leaf.Node, literalByName[pin.Port.Name]);
        }
    }

    /// <summary>The controller's gates get the variables that follow the specification's.</summary>
    private List<int> NumberGates()
    {
        var gates = _logic.Graph.Cone(_logic.Roots).FindAll(_logic.Graph.IsGate);
        foreach (var (index, gate) in gates.Index())
        {
            _literalByNode[gate] = 2 * (_specification.Variables + 1 + index);
        }

        return gates;
    }

    /// <summary>The inputs that remain, each with its index among the specification's.</summary>
    private List<(int Index, int Literal)> UncontrollableInputs()
    {
        var controllable = _logic.Outputs.Select(output => ToAiger(output.Pin.Leaf));
        return [.. _specification.Inputs.Index().ExceptBy(controllable, input => input.Item)];
    }

    private void WriteDefinitions(List<(int Index, int Literal)> inputs, List<int> newGates)
    {
        int variables = _specification.Variables + newGates.Count;
        int latches = _specification.Latches.Count;
        int outputs = _specification.Outputs.Count;
        int gates = _specification.Gates.Count + newGates.Count + _logic.Outputs.Count;
        _output.WriteLine($"aag {variables} {inputs.Count} {latches} {outputs} {gates}");
        foreach (var input in inputs)
        {
            WriteLiterals(input.Literal);
        }

        foreach (int[] latch in _specification.Latches)
        {
            WriteLiterals(latch);
        }

        foreach (int output in _specification.Outputs)
        {
            WriteLiterals(output);
        }

        foreach (int[] gate in _specification.Gates)
        {
            WriteLiterals(gate);
        }

        foreach (int gate in newGates)
        {
            WriteLiterals(_literalByNode[gate], ToAiger(_logic.Graph.Left(gate)), ToAiger(_logic.Graph.Right(gate)));
        }

        // A controllable input keeps its literal, and becomes the gate "value AND true".
        foreach (var (pin, value) in _logic.Outputs)
        {
            WriteLiterals(ToAiger(pin.Leaf), ToAiger(value), AigerTrue);
        }
    }

    /// <summary>The inputs that remain are numbered anew. Latches and outputs keep their indices.</summary>
    private void WriteSymbols(List<(int Index, int Literal)> inputs)
    {
        for (int index = 0; index < inputs.Count; index++)
        {
            CopySymbol('i', inputs[index].Index, index);
        }

        for (int index = 0; index < _specification.Latches.Count; index++)
        {
            CopySymbol('l', index, index);
        }

        for (int index = 0; index < _specification.Outputs.Count; index++)
        {
            CopySymbol('o', index, index);
        }
    }

    private void CopySymbol(char kind, int oldIndex, int newIndex)
    {
        if (_specification.Symbols.TryGetValue($"{kind}{oldIndex}", out string? symbol))
        {
            _output.WriteLine($"{kind}{newIndex} {symbol}");
        }
    }

    private void WriteLiterals(params int[] literals) => _output.WriteLine(string.Join(' ', literals));

    private int ToAiger(Literal literal) =>
        _literalByNode.GetValueOrDefault(literal.Node) ^ (literal.IsNegated ? 1 : 0);
}
