using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>
/// A solution as SYNTCOMP's rules ask: the specification's own lines, with new gates in the place of the controllable
/// inputs. The new gates read only inputs, latches and one another, so the controller stands alone.
/// </summary>
internal static class SyntcompFile
{
    public static void Write(TextWriter output, ControllerLogic logic, AigerInterface names, AigerLines lines)
    {
        var given = names
            .Inputs.Zip(lines.Inputs)
            .Concat(names.NumberedLatches!.Zip(lines.Latches.Select(latch => latch[0])))
            .ToDictionary();
        var codes = logic
            .Inputs.Concat(logic.Outputs.Select(own => own.Pin))
            .ToDictionary(pin => pin.Leaf.Node, pin => given[pin.Port.Name]);
        int Code(Literal literal) => codes.GetValueOrDefault(literal.Node) ^ (literal.Code & 1);
        var gates = logic.Graph.Cone(logic.Roots).FindAll(logic.Graph.IsGate);
        gates.Index().ToList().ForEach(gate => codes[gate.Item] = 2 * (lines.Variables + 1 + gate.Index));
        var inputs = lines
            .Inputs.Index()
            .ExceptBy(logic.Outputs.Select(own => Code(own.Pin.Leaf)), input => input.Item)
            .ToList();
        output.WriteLine(
            $"aag {lines.Variables + gates.Count} {inputs.Count} {lines.Latches.Count} {lines.Outputs.Count} {lines.Gates.Count + gates.Count + logic.Outputs.Count}"
        );
        IEnumerable<int[]> rows =
        [
            .. inputs.Select(input => (int[])[input.Item]),
            .. lines.Latches,
            .. lines.Outputs.Select(own => (int[])[own]),
            .. lines.Gates,
            .. gates.Select(gate => (int[])[codes[gate], Code(logic.Graph.Left(gate)), Code(logic.Graph.Right(gate))]),
            .. logic.Outputs.Select(own => (int[])[Code(own.Pin.Leaf), Code(own.Value), 1]),
        ];
        rows.ToList().ForEach(row => output.WriteLine(string.Join(' ', row)));
        IEnumerable<(string Old, string New)> symbols =
        [
            .. inputs.Select((input, index) => ($"i{input.Index}", $"i{index}")),
            .. lines.Latches.Select((_, index) => ($"l{index}", $"l{index}")),
            .. lines.Outputs.Select((_, index) => ($"o{index}", $"o{index}")),
        ];
        symbols
            .Where(own => lines.Symbols.ContainsKey(own.Old))
            .ToList()
            .ForEach(own => output.WriteLine($"{own.New} {lines.Symbols[own.Old]}"));
        output.WriteLine($"c\n{ControllerFiles.Heading}");
    }
}
