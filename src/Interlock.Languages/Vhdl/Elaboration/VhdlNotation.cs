using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.Parsing;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Lowering;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Writes parts of objects, vectors and tests of bits as VHDL does, for traces and for generated code.
/// </summary>
internal sealed class VhdlNotation : INotation
{
    public string HowToWriteAnEdge => "write rising_edge(clk), or clk'event and clk = '1'";

    /// <summary>
    /// An input as a controller sees it: by the free wires behind it, and with the VHDL that reads each of them. Levels
    /// that carry no value of its type stand for the leftmost.
    /// </summary>
    public static Signal SignalOfLeaves(Cell input, Literal[] leaves)
    {
        var type = input.Type;
        var meaning = TraceSignals.TypeOf(type);
        long codes = 1L << leaves.Length;
        var values =
            codes <= SourceForm.MostValues ? Enumerable.Range(0, (int)codes).Select(code => Format(code)) : null;
        return new Signal(input.Name, leaves, Format, input.Owner.Place)
        {
            Type = meaning,
            Form = new SourceForm((name, bit) => TestOfBit(type, name, bit), values),
        };

        string Format(BigInteger code)
        {
            var number = meaning.NumberOf(code, leaves.Length);
            bool isValid = number >= meaning.Low && number <= meaning.High;
            return isValid ? type.SpellWires((long)number) : type.Spell(type.Extent!.Left);
        }
    }

    public string PartSuffix(DataType composite, int position)
    {
        if (composite.Kind == TypeKind.Record)
        {
            return $".{composite.Fields[position].Name}";
        }

        // The indices of several dimensions share one pair of brackets.
        string opening = composite.IsDimension ? "," : "(";
        string closing = composite.Element!.IsDimension ? "" : ")";
        return opening + composite.Index!.Spell(composite.Extent!.At(position)) + closing;
    }

    public string VectorLiteral(string digits) => $"\"{digits}\"";

    public BigInteger? ParseVector(string text, int width) =>
        text.Length == width + 2 ? Digits.Parse(text[1..^1], 2) : null;

    /// <summary>A boolean expression that says whether one wire of a named scalar is high.</summary>
    private static string TestOfBit(DataType type, string name, int bit)
    {
        if (type.Kind != TypeKind.Integer)
        {
            var codes = Enumerable.Range(0, type.Kind == TypeKind.Bit ? 2 : type.Literals.Count);
            var tests = codes
                .Where(code => ((code >> bit) & 1) == 1)
                .Select(code => $"{name} = {type.SpellWires(code)}");
            return string.Join(" or ", tests.DefaultIfEmpty("false"));
        }

        if (type.HasNegativeValues && bit == type.Width - 1)
        {
            return $"{name} < 0";
        }

        // Taking the modulus off first makes the division round down, as two's complement does.
        long weight = 1L << bit;
        return $"(({name} - {name} mod {weight}) / {weight}) mod 2 = 1";
    }
}
