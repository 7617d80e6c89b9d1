using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>How a trace shows an object: each scalar and each vector by its name, with values as VHDL writes them.</summary>
internal static class TraceSignals
{
    public static IEnumerable<Signal> Of(Storage storage, Func<Cell, Literal[]> bitsOf) =>
        Of(storage.Blank!, storage.Name, storage.Place, bitsOf);

    /// <summary>A scalar, given the number that its wires carry.</summary>
    public static string Spell(VhdlType type, long number) => type.Spell(number + ZeroOf(type));

    /// <summary>An input by the free wires behind it. Those that carry no value of its type stand for the leftmost.</summary>
    public static Signal OfLeaves(Cell cell, Literal[] leaves)
    {
        var (type, size) = (cell.Type, 1L << leaves.Length);
        string Format(BigInteger code) =>
            (long)(type.IsNegative && code >= size / 2 ? code - size : code) is var number
            && (type.Kind == TypeKind.Bit || (number >= type.Extent!.Low && number <= type.Extent.High))
                ? Spell(type, number)
                : type.Spell(type.Extent!.Left);
        string Test(string name, int bit) =>
            type.Kind != TypeKind.Integer
                ? string.Join(
                    " or ",
                    Enumerable
                        .Range(0, type.Kind == TypeKind.Bit ? 2 : type.Literals.Count)
                        .Where(code => ((code >> bit) & 1) == 1)
                        .Select(code => $"{name} = {Spell(type, code)}")
                        .DefaultIfEmpty("false")
                )
            : type.IsNegative && bit == leaves.Length - 1 ? $"{name} < 0"
            : $"(({name} - {name} mod {1L << bit}) / {1L << bit}) mod 2 = 1";
        var values = size <= SourceForm.MostValues ? Enumerable.Range(0, (int)size).Select(code => Format(code)) : null;
        return new Signal(cell.Name, leaves, Format, cell.Owner.Place) { Form = new SourceForm(Test, values) };
    }

    private static int ZeroOf(VhdlType type) => type.Kind == TypeKind.Bit ? Math.Max(0, type.PositionOf('0')) : 0;

    private static IEnumerable<Signal> Of(Typed value, string name, SourceSpan place, Func<Cell, Literal[]> bitsOf)
    {
        if (value is Stored { Cell: var cell })
        {
            return [Scalar(name, cell.Type, bitsOf(cell), place)];
        }

        var (type, items) = (value.Type, ((Composite)value).Items);
        if (!type.IsVector || type.IsDimension || type.Element!.PositionOf('1') < 0)
        {
            return items.SelectMany((item, i) => Of(item, name + type.PartName(i), place, bitsOf));
        }

        string Format(BigInteger code) =>
            $"\"{string.Concat(items.Select((_, i) => (code >> (items.Length - 1 - i)).IsEven ? '0' : '1'))}\"";
        return items.Length == 0
            ? []
            :
            [
                new Signal(name, [.. items.Reverse().Select(item => bitsOf(((Stored)item).Cell)[0])], Format, place)
                {
                    Parse = text => text.Length == items.Length + 2 ? Digits.Parse(text[1..^1], 2) : null,
                },
            ];
    }

    private static Signal Scalar(string name, VhdlType type, Literal[] bits, SourceSpan place)
    {
        var size = BigInteger.One << bits.Length;
        string Format(BigInteger code) => Spell(type, (long)(type.IsNegative && code >= size / 2 ? code - size : code));
        BigInteger? Parse(string text) =>
            (
                long.TryParse(text, CultureInfo.InvariantCulture, out long number)
                    ? number
                    : type.Literals.ToList().IndexOf(text) - ZeroOf(type)
            )
                is var position
            && (position & (size - 1)) is var code
            && Format(code) == text
                ? code
                : null;
        return new Signal(name, bits, Format, place) { Parse = Parse };
    }
}
