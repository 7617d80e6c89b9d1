using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>Fits values into the ranges and lengths of subtypes, as an assignment does.</summary>
internal sealed class Subtypes(Aig draft, ExecutionStack executions)
{
    /// <summary>Each element is an object of its own, so a longer array would take gigabytes to read.</summary>
    private const int LongestArray = 1 << 20;

    /// <summary>The length of an array, if one can be that long.</summary>
    public static int CheckedLength(BigInteger length, SourceSpan place)
    {
        if (length > LongestArray)
        {
            string message = $"an array can have {LongestArray:N0} elements at most";
            throw new InputException(DiagnosticCode.TooLarge, place, message);
        }

        return (int)length;
    }

    public static InputException WrongLength(long needed, int given, SourceSpan place) =>
        new(DiagnosticCode.TypeMismatch, place, $"{needed} element(s) are needed here, but this has {given}");

    /// <summary>
    /// A value in a subtype of its own type. An integer that leaves the range fails a run-time check, and wraps round
    /// as hardware would.
    /// </summary>
    public Typed Fit(Typed value, DataType subtype, SourceSpan place)
    {
        if (ReferenceEquals(value.Type, subtype))
        {
            return value;
        }

        return value switch
        {
            Composite whole => FitParts(whole, subtype, place),
            Number number when subtype.Extent is { } range => FitRange(number, subtype, range, place),
            _ => value,
        };
    }

    /// <summary>
    /// Fits each part, whatever type the whole claims. A range that the subtype leaves open is the value's.
    /// </summary>
    public Composite FitParts(Composite whole, DataType subtype, SourceSpan place) =>
        subtype.Kind == TypeKind.Record ? FitFields(whole, subtype, place) : FitElements(whole, subtype, place);

    private Typed FitRange(Number number, DataType subtype, Extent range, SourceSpan place)
    {
        var amount = number.Amount;
        bool staysInside = amount.Min >= range.Low && amount.Max <= range.High;

        // What has left an equally narrow subtype has been reported there.
        bool wasChecked = amount.ConstantValue is null && number.Type.Extent is { } before && range.Contains(before);
        if (staysInside || wasChecked)
        {
            return new Number(subtype, amount);
        }

        var isOutside = !draft.InRange(amount, range.Low, range.High);
        string bounds = $"{subtype.Spell(range.Left)} {range.Direction} {subtype.Spell(range.Right)}";
        var check = executions.Current.Check(isOutside, place, $"{place.Quoted} leaves its range, {bounds}");
        var wrapped = amount.BitsFrom(draft, 0, subtype.Width);
        check?.Affects(wrapped);
        return ValueGates.FromBits(subtype, wrapped);
    }

    private Composite FitFields(Composite record, DataType subtype, SourceSpan place)
    {
        Typed[] items = [.. record.Items.Zip(subtype.Fields, (item, field) => Fit(item, field.Type, place))];
        if (subtype.IsConstrained)
        {
            return new Composite(subtype, items);
        }

        var fields = subtype.Fields.Zip(items, (field, item) => field with { Type = item.Type });
        return new Composite(subtype with { Fields = [.. fields] }, items);
    }

    private Composite FitElements(Composite array, DataType subtype, SourceSpan place)
    {
        if (subtype.Extent is { } indices && indices.Length != array.Items.Length)
        {
            throw WrongLength(indices.Length, array.Items.Length, place);
        }

        var element = subtype.Element!;
        var items = subtype.IsVector ? array.Items : Array.ConvertAll(array.Items, item => Fit(item, element, place));
        if (subtype.IsConstrained)
        {
            return new Composite(subtype, items);
        }

        var settled = subtype with
        {
            Extent = subtype.Extent ?? array.Type.Extent,
            Element = element.IsConstrained || items.Length == 0 ? element : items[0].Type,
        };
        return new Composite(settled, items);
    }
}
