using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// A list of distinct symbolic constants and integers, each given by its text. A value of the enumeration is stored as
/// its position in the list, in binary.
/// </summary>
internal sealed class Enumeration(List<string> constants)
{
    private readonly Dictionary<string, int> _positions = constants
        .Index()
        .ToDictionary(entry => entry.Item, entry => entry.Index);

    public List<string> Constants => constants;

    public bool HasSymbols { get; } = constants.Exists(constant => NumberOf(constant) is null);

    public bool HasNumbers { get; } = constants.Exists(constant => NumberOf(constant) is not null);

    public int Width => BitVectors.WidthFor(constants.Count - 1);

    /// <summary>The integer that a constant spells, or null if it is symbolic.</summary>
    public static BigInteger? NumberOf(string constant) =>
        constant[0] is '-' or (>= '0' and <= '9') ? BigInteger.Parse(constant, CultureInfo.InvariantCulture) : null;

    public static string TextOf(BigInteger number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The range that holds just these constants, if they are integers without a gap.</summary>
    public RangeType? AsRange()
    {
        if (HasSymbols)
        {
            return null;
        }

        var numbers = constants.ConvertAll(constant => NumberOf(constant)!.Value);
        var low = numbers.Min();
        var high = numbers.Max();
        return high - low == numbers.Count - 1 ? new RangeType(low, high) : null;
    }

    /// <summary>The position of a constant, or null if it is not listed.</summary>
    public int? PositionOf(string constant) => _positions.TryGetValue(constant, out int position) ? position : null;

    /// <summary>Translates a value of another enumeration into this one.</summary>
    public EncodedValue Encode(Aig graph, EnumerationValue value)
    {
        if (value.Enumeration == this)
        {
            return new EncodedValue(value.Bits, Literal.False);
        }

        // All bits start as false. Each is then true for the constants whose position here has it set.
        var bits = new Literal[Width];
        var isOutside = Literal.False;
        foreach (var (oldPosition, constant) in value.Enumeration.Constants.Index())
        {
            var isConstant = value.HasPosition(graph, oldPosition);
            if (PositionOf(constant) is not { } position)
            {
                isOutside = graph.Or(isOutside, isConstant);
                continue;
            }

            for (int bit = 0; bit < bits.Length; bit++)
            {
                if (((position >> bit) & 1) != 0)
                {
                    bits[bit] = graph.Or(bits[bit], isConstant);
                }
            }
        }

        return new EncodedValue(bits, isOutside);
    }
}

/// <summary>Gives equal sets of constants one enumeration, so that their values compare and copy bit by bit.</summary>
internal sealed class EnumerationTable
{
    private readonly Dictionary<string, Enumeration> _known = [];

    public Enumeration Of(IEnumerable<string> constants)
    {
        List<string> distinct = [.. constants.Distinct()];
        string key = distinct.Count == 1 ? distinct[0] : string.Join(' ', distinct.Order(StringComparer.Ordinal));
        if (!_known.TryGetValue(key, out var enumeration))
        {
            enumeration = new Enumeration(distinct);
            _known.Add(key, enumeration);
        }

        return enumeration;
    }
}
