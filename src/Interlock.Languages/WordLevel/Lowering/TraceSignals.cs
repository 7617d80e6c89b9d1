using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// Makes the circuit's signals of an object: one for each scalar and each vector, with its name and its type.
/// </summary>
internal sealed class TraceSignals(INotation notation)
{
    /// <summary>What the wires of a scalar mean, for those who have only the circuit.</summary>
    public static SignalType TypeOf(DataType scalar) =>
        scalar.Kind switch
        {
            TypeKind.Bit => SignalType.Boolean(scalar.SpellWires(0), scalar.SpellWires(1)),
            TypeKind.Enumeration => SignalType.Enumeration(scalar.Literals) with
            {
                Low = scalar.Extent!.Low,
                High = scalar.Extent.High,
            },
            _ => SignalType.Integer(scalar.Extent!.Low, scalar.Extent.High) with
            {
                IsSigned = scalar.HasNegativeValues,
            },
        };

    public List<Signal> Of(Storage storage, Func<Cell, Literal[]> bitsOf)
    {
        List<Signal> signals = [];
        Add(storage.Unassigned!, storage.Name);
        return signals;

        void Add(Typed part, string name)
        {
            if (part is Stored scalar)
            {
                signals.Add(Scalar(name, scalar.Cell.Type, bitsOf(scalar.Cell), storage.Place));
                return;
            }

            var items = ((Composite)part).Items;
            if (!IsShownAsDigits(part.Type))
            {
                foreach (var (position, item) in items.Index())
                {
                    Add(item, name + notation.PartSuffix(part.Type, position));
                }
            }
            else if (items.Length > 0)
            {
                Literal[] bits = [.. items.Reverse().Select(item => bitsOf(((Stored)item).Cell)[0])];
                signals.Add(Vector(name, part.Type, bits, storage.Place));
            }
        }
    }

    /// <summary>An array of booleans is a vector too, but has no digits.</summary>
    private static bool IsShownAsDigits(DataType type) =>
        type.IsVector && !type.IsDimension && type.Element!.PositionOf('1') >= 0;

    public static Signal Scalar(string name, DataType type, Literal[] bits, SourceSpan place)
    {
        var meaning = TypeOf(type);
        return new Signal(name, bits, Format, place) { Parse = Parse, Type = meaning };

        string Format(BigInteger code) => type.SpellWires((long)meaning.NumberOf(code, bits.Length));

        BigInteger? Parse(string text)
        {
            if (!long.TryParse(text, CultureInfo.InvariantCulture, out long number))
            {
                number = type.Literals.ToList().IndexOf(text) - type.PositionOfLow;
            }

            // Writing the code again refuses whatever is no value of the type.
            var code = number & ((BigInteger.One << bits.Length) - 1);
            return Format(code) == text ? code : null;
        }
    }

    private Signal Vector(string name, DataType type, Literal[] bits, SourceSpan place)
    {
        return new Signal(name, bits, Format, place)
        {
            Parse = text => notation.ParseVector(text, bits.Length),
            Type = SignalType.BitVector(bits.Length, isSigned: type.IsSigned == true),
        };

        string Format(BigInteger code) => notation.VectorLiteral(BitVectors.BinaryDigits(code, bits.Length));
    }
}
