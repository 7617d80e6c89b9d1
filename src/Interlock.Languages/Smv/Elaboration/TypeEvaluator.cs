using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Works out what a written type means in one instance, where its bounds and widths may depend on parameters.
/// </summary>
internal sealed class TypeEvaluator(
    Dialect dialect,
    GlobalNames globals,
    ConstantEvaluator constants,
    EnumerationTable enumerations,
    DiagnosticBag diagnostics
)
{
    /// <summary>The most variables and instances in a model. It turns a mistyped bound into a message.</summary>
    public const int MaxEntities = 1_000_000;

    public static InputException TooManyEntities(SourceSpan place) =>
        new(DiagnosticCode.TooLarge, place, $"the model has more than {MaxEntities:N0} variables and instances");

    public SmvType ScalarType(TypeSyntax type, InstanceScope scope)
    {
        switch (type)
        {
            case RangeSyntax range:
                var (low, high) = Bounds(range, scope, mayDescend: false);
                return new RangeType(low, high);
            case WordSyntax word:
                int width = SmvFunctions.CheckedWidth(constants.Integer(word.Width, scope), word.Width);
                return new WordType(width, word.Signed);
            case EnumerationSyntax enumeration:
                return ListedType(enumeration.Values);
            default:
                return new BooleanType(asDigits: dialect != Dialect.NuSmv);
        }
    }

    /// <summary>The indices of an array or a loop, in the order written. Cadence SMV lets them count down.</summary>
    public IEnumerable<BigInteger> Indices(TypeSyntax type, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(type.Place);
        if (globals.FindTypeDefinition(type) is { } definition)
        {
            return Indices(definition, scope);
        }

        if (type is not RangeSyntax range)
        {
            const string Message = "indices must be a range of integers, such as 0..7";
            throw new InputException(DiagnosticCode.Unsupported, type.Place, Message);
        }

        var (first, last) = Bounds(range, scope, mayDescend: dialect == Dialect.Cadence);
        var count = BigInteger.Abs(last - first) + 1;
        if (count > MaxEntities)
        {
            throw TooManyEntities(type.Place);
        }

        int step = first <= last ? 1 : -1;
        return Enumerable.Range(0, (int)count).Select(position => first + (position * step));
    }

    /// <summary>An enumeration, or a range if it lists integers without a gap.</summary>
    private SmvType ListedType(List<Name> values)
    {
        WarnOfFirstRepetition(values);
        var enumeration = enumerations.Of(values.Select(value => value.Text));
        return enumeration.AsRange() is { } range ? range : new EnumerationType(enumeration);
    }

    private void WarnOfFirstRepetition(List<Name> values)
    {
        HashSet<string> seen = [];
        foreach (var value in values)
        {
            if (!seen.Add(value.Text))
            {
                diagnostics.Warn(DiagnosticCode.DuplicateName, value.Place, $"'{value.Text}' is listed twice");
                return;
            }
        }
    }

    private (BigInteger First, BigInteger Last) Bounds(RangeSyntax range, InstanceScope scope, bool mayDescend)
    {
        var first = constants.Integer(range.Bounds.Low, scope);
        var last = constants.Integer(range.Bounds.High, scope);
        if (first > last && !mayDescend)
        {
            throw new InputException(DiagnosticCode.OutOfRange, range.Place, $"the range {first}..{last} is empty");
        }

        return (first, last);
    }
}
