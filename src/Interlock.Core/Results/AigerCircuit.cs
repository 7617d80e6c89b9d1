using System.Text;
using Interlock.Core.Circuits;

namespace Interlock;

/// <summary>A circuit with its properties, in the AIGER 1.9 format.</summary>
public sealed class AigerCircuit
{
    private readonly NamedNetlist _named;

    internal AigerCircuit(NamedNetlist named) => _named = named;

    /// <summary>Writes it in the binary form, as in an <c>.aig</c> file, or as text, as in an <c>.aag</c> file.</summary>
    public void WriteTo(Stream output, bool binary)
    {
        var (netlist, names, bad, justice) = _named;
        var graph = netlist.Graph;
        List<Literal> constraints = netlist.Constraint == Literal.True ? [] : [netlist.Constraint];
        List<Literal> claims = [.. bad.Select(own => own.Literal), .. constraints],
            fair = [.. justice.SelectMany(own => own.Literals)];
        var nexts = netlist.Registers.Select(register => register.Next);
        var resets = netlist.Registers.Select(register => register.Reset).OfType<Literal>();
        var gates = graph.Cone([.. nexts, .. resets, .. claims, .. fair]).FindAll(graph.IsGate);
        int[] numbers = new int[graph.Count];
        int count = 0;
        foreach (
            int node in netlist
                .Inputs.Concat(netlist.Registers.Select(register => register.Current))
                .Select(leaf => leaf.Node)
                .Concat(gates)
        )
        {
            numbers[node] = ++count;
        }

        using MemoryStream file = new();
        int Code(Literal literal) => (2 * numbers[literal.Node]) + (literal.Code & 1);
        void Lines(IEnumerable<string> lines) =>
            lines.ToList().ForEach(line => file.Write(Encoding.UTF8.GetBytes(line.ReplaceLineEndings(" ") + "\n")));
        string Start(Register register) =>
            register.Initial switch
            {
                null => $" {Code(register.Reset ?? register.Current)}",
                true => " 1",
                false => "",
            };
        bool asOutputs = _named.PrefersOutputs && justice.Count + constraints.Count == 0;
        string sizes = asOutputs
            ? $"{bad.Count} {gates.Count}"
            : $"0 {gates.Count} {bad.Count}{(justice.Count > 0 ? $" {constraints.Count} {justice.Count}" : constraints.Count > 0 ? " 1" : "")}";
        Lines([$"{(binary ? "aig" : "aag")} {count} {netlist.Inputs.Count} {netlist.Registers.Count} {sizes}"]);
        Lines(binary ? [] : netlist.Inputs.Select(input => $"{Code(input)}"));
        Lines(
            netlist.Registers.Select(register =>
                $"{(binary ? "" : $"{Code(register.Current)} ")}{Code(register.Next)}{Start(register)}"
            )
        );
        Lines([
            .. claims.Select(claim => $"{Code(claim)}"),
            .. justice.Select(own => $"{own.Literals.Count}"),
            .. fair.Select(literal => $"{Code(literal)}"),
        ]);
        foreach (int gate in gates)
        {
            var (own, left, right) = (2 * numbers[gate], Code(graph.Left(gate)), Code(graph.Right(gate)));
            (left, right) = (Math.Max(left, right), Math.Min(left, right));
            file.Write(
                binary
                    ? [.. Packed(own - left), .. Packed(left - right)]
                    : Encoding.ASCII.GetBytes($"{own} {left} {right}\n")
            );
        }

        IEnumerable<string> Symbols(char kind, IEnumerable<string?> own) =>
            own.Index().Where(entry => entry.Item is not null).Select(entry => $"{kind}{entry.Index} {entry.Item}");
        Lines(Symbols('i', netlist.Inputs.Select(input => names.GetValueOrDefault(input.Node))));
        Lines(Symbols('l', netlist.Registers.Select(register => names.GetValueOrDefault(register.Current.Node))));
        Lines([
            .. Symbols(asOutputs ? 'o' : 'b', bad.Select(own => own.Name)),
            .. Symbols('j', justice.Select(own => own.Name)),
        ]);
        file.WriteTo(output);
    }

    private static IEnumerable<byte> Packed(int number) =>
        number < 0x80 ? [(byte)number] : Packed(number >> 7).Prepend((byte)(number | 0x80));
}
