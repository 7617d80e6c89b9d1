using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Connects a controller's entity to a design's ports, in a <see cref="VhdlWrapper"/>. Where their types differ, a
/// signal stands between them, with an assignment that converts.
/// </summary>
/// <param name="design">The design.</param>
/// <param name="region">The wrapper's architecture.</param>
/// <param name="names">Names the signals.</param>
/// <param name="targetOf">What the design gets in the place of a controlled port.</param>
internal sealed class VhdlWiring(
    EntityInterface design,
    DesignRegion region,
    Identifiers names,
    Func<Port, string> targetOf
)
{
    public List<string> Declarations { get; } = [];

    public List<string> Conversions { get; } = [];

    public List<string> Associations { get; } = [];

    private string StdLogic => region.StandardName("ieee.std_logic_1164", "std_logic");

    private string Integer => region.StandardName("std.standard", "integer");

    public void Connect(VhdlRules rules)
    {
        foreach (var (variable, port, isRequest) in rules.Program.Inputs)
        {
            string signal = port.Name;
            if (!IsStdLogicBit(port))
            {
                signal = AddSignal(port.Name, isRequest ? "requested" : "in", SubtypeOf(port, rules));
                Conversions.Add($"{signal} <= {FromDesign(port, rules)};");
            }

            Associations.Add($"{rules.PortOf(variable)} => {signal}");
        }

        foreach (var port in rules.Program.Ports)
        {
            string signal = targetOf(port);
            if (!IsStdLogicBit(port))
            {
                signal = AddSignal(port.Name, "out", SubtypeOf(port, rules));
                Conversions.Add($"{targetOf(port)} <= {ToDesign(signal, port, rules)};");
            }

            Associations.Add($"{rules.PortOf(port.Signal)} => {signal}");
        }
    }

    public void Connect(BitEntity entity)
    {
        foreach (var (pin, name) in entity.Inputs)
        {
            string signal = pin.Port.Name;
            if (!IsStdLogicBit(pin.Port))
            {
                signal = AddSignal(pin.Name, pin.IsRequest ? "requested" : "in", StdLogic);
                Conversions.Add($"{signal} <= {BitOf(pin.Port, pin.Bit)};");
            }

            Associations.Add($"{name} => {signal}");
        }

        foreach (var bits in entity.Outputs.GroupBy(output => output.Pin.Port))
        {
            ConnectOutput(bits.Key, [.. bits]);
        }
    }

    private static string BitOf(Port port, int bit) => $"'1' when {port.Signal.Form!.Test(port.Name, bit)} else '0'";

    /// <summary>A conditional value. The first alternative comes last, as the default.</summary>
    private static string Choice(IEnumerable<(string Value, string Condition)> alternatives)
    {
        var others = alternatives.Skip(1).Select(other => $"{other.Value} when {other.Condition}");
        return string.Join(" else ", others.Append(alternatives.First().Value));
    }

    private static IEnumerable<int> NumbersOf(SignalType type) =>
        Enumerable.Range((int)type.Low, (int)(type.High - type.Low) + 1);

    /// <summary>The design's package may have the same literals, so those of the rules are named in full.</summary>
    private static string LiteralOf(SignalType type, int position, VhdlRules rules) =>
        $"{rules.Package}.{rules.EnumerationOf(type).Literals[position]}";

    private void ConnectOutput(Port port, List<(Pin Pin, string Name)> bits)
    {
        if (IsStdLogicBit(port))
        {
            Associations.Add($"{bits[0].Name} => {targetOf(port)}");
            return;
        }

        var signals = bits.ConvertAll(bit => AddSignal(bit.Pin.Name, "out", StdLogic));
        Associations.AddRange(bits.Zip(signals, (bit, signal) => $"{bit.Name} => {signal}"));

        string HasCode(int code) =>
            string.Join(" and ", bits.Zip(signals, (bit, signal) => $"{signal} = '{(code >> bit.Pin.Bit) & 1}'"));
        var values = port.Signal.Form!.Values!.Select((value, code) => (value, HasCode(code)));
        Conversions.Add($"{targetOf(port)} <= {Choice(values)};");
    }

    private string SubtypeOf(Port port, VhdlRules rules) =>
        port.Signal.Type!.Kind switch
        {
            SignalKind.Boolean => StdLogic,
            SignalKind.Enumeration => rules.SubtypeOf(port.Signal.Type, $"{rules.Package}."),
            _ => Integer + VhdlPrinter.RangeOf(port.Signal.Type),
        };

    private string FromDesign(Port port, VhdlRules rules)
    {
        var type = port.Signal.Type!;
        return type.Kind switch
        {
            SignalKind.Boolean => BitOf(port, 0),
            SignalKind.Enumeration => Choice(
                NumbersOf(type).Select(at => (LiteralOf(type, at, rules), $"{port.Name} = {type.Literals[at]}"))
            ),
            _ => IsStandardInteger(port) ? port.Name : $"{Integer}({port.Name})",
        };
    }

    private string ToDesign(string signal, Port port, VhdlRules rules)
    {
        var type = port.Signal.Type!;
        if (type.Kind == SignalKind.Boolean)
        {
            return $"{type.Literals[1]} when {signal} = '1' else {type.Literals[0]}";
        }

        if (type.Kind == SignalKind.Enumeration)
        {
            // The package's "=" is not visible, so positions are compared.
            string position = $"{rules.Package}.{rules.EnumerationOf(type).Name}'pos({signal})";
            return Choice(NumbersOf(type).Select(at => (type.Literals[at], $"{position} = {at}")));
        }

        // A literal suits any integer type, whose name is not known here.
        return IsStandardInteger(port) ? signal : Choice(NumbersOf(type).Select(at => ($"{at}", $"{signal} = {at}")));
    }

    private string AddSignal(string name, string ending, string subtype)
    {
        string signal = names.For(name, ending);
        Declarations.Add($"signal {signal} : {subtype};");
        return signal;
    }

    private string DeclaredSubtype(Port port) => VhdlText.SubtypeOf(design, port.Group) ?? "std_logic";

    private bool IsStandardInteger(Port port) =>
        DeclaredSubtype(port).Split(' ')[0].ToLowerInvariant() is "integer" or "natural" or "positive";

    /// <summary>Such a port, or element of one, can be connected to the controller as it is.</summary>
    private bool IsStdLogicBit(Port port) =>
        VhdlText.IsStdLogic(DeclaredSubtype(port)) && port.Signal.Form!.Values?.SequenceEqual(["'0'", "'1'"]) == true;
}
