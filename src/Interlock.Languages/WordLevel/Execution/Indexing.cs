using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>Turns indices into positions in an array, with a run-time check that they lie inside it.</summary>
internal sealed class Indexing(Aig draft, ExecutionStack executions, RuntimeChecks checks)
{
    private const string MovingLength = "the length of a slice cannot depend on a signal";

    public Reference Element(Reference array, BoundedInteger index, SourceSpan place) =>
        Select(array, index, length: null, array.Type.Extent!.IsAscending, place);

    /// <summary>A slice may move with a signal, but must keep its length.</summary>
    public Reference Slice(
        Reference array,
        BoundedInteger left,
        BoundedInteger right,
        bool isAscending,
        SourceSpan place
    )
    {
        var indices = array.Type.Extent!;
        int length = isAscending ? LengthOf(left, right, place) : LengthOf(right, left, place);
        if (isAscending != indices.IsAscending && length > 0)
        {
            string message = $"this slice runs the other way from its array, which is {indices}";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        return Select(array, left, length, isAscending, place);
    }

    private Reference Select(Reference array, BoundedInteger left, int? length, bool isAscending, SourceSpan place)
    {
        var indices = array.Type.Extent!;
        var position = BoundedInteger.Constant(0);
        if (length != 0)
        {
            position = isAscending
                ? draft.Add(left, BoundedInteger.Constant(-indices.Left))
                : draft.Add(left.Negated(), BoundedInteger.Constant(indices.Left));
        }

        var isValid = draft.InRange(position, 0, indices.Length - (length ?? 1));
        string message = $"the index {place.Quoted} leaves its array's range, {indices}";
        Selector selector = new(position, length) { Check = executions.Current.Check(!isValid, place, message) };

        var type = array.Type.Element!;
        if (length is int count)
        {
            // A slice that moves has no indices of its own, so it borrows the first ones of its array.
            long start = left.ConstantValue is { } known && isValid == Literal.True ? (long)known : indices.Left;
            long end = isAscending ? start + count - 1 : start - count + 1;
            type = array.Type with { Extent = new Extent(start, end, isAscending) };
        }

        return new Reference(array.Storage, type, array.Path.Add(selector))
        {
            IsValid = draft.And(array.IsValid, isValid),
        };
    }

    private int LengthOf(BoundedInteger low, BoundedInteger high, SourceSpan place)
    {
        var distance = low.Bits.SequenceEqual(high.Bits)
            ? BoundedInteger.Constant(high.Offset - low.Offset)
            : draft.Add(high, low.Negated());
        var known = distance.ConstantValue ?? AssumeConstant(distance, place);
        return Subtypes.CheckedLength(BigInteger.Max(known + 1, 0), place);
    }

    /// <summary>
    /// The gates do not show that a distance such as (8i + 7) - 8i is constant. It is read off with all wires low, and
    /// an engine then proves that it is never anything else.
    /// </summary>
    private BigInteger AssumeConstant(BoundedInteger distance, SourceSpan place)
    {
        var atLow = distance.ValueIn(new Valuation(draft, _ => false));
        var atHigh = distance.ValueIn(new Valuation(draft, _ => true));
        if (atLow != atHigh)
        {
            throw new InputException(DiagnosticCode.Unsupported, place, MovingLength);
        }

        var differs = draft.And(executions.Current.IsReached, !draft.Equal(distance, BoundedInteger.Constant(atLow)));
        checks.AddMistake(
            differs,
            place,
            new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, place, MovingLength)
        );
        return atLow;
    }
}
