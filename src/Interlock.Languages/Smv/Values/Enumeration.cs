using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>A list of symbolic constants and integers, each given by its text.</summary>
internal sealed class Enumeration
{
    private readonly Dictionary<string, int> _positions = [];

    public Enumeration(List<string> constants)
    {
        Constants = constants;
        constants.ForEach(constant => _positions.Add(constant, _positions.Count));
        HasSymbols = constants.Exists(constant => NumberOf(constant) is null);
        HasNumbers = constants.Exists(constant => NumberOf(constant) is not null);
    }

    public List<string> Constants { get; }

    public bool HasSymbols { get; }

    public bool HasNumbers { get; }

    public int Width => BitVectors.WidthFor(Constants.Count - 1);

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

        BigInteger low = NumberOf(Constants[0])!.Value,
            high = low;
        foreach (string constant in Constants)
        {
            (low, high) = (
                BigInteger.Min(low, NumberOf(constant)!.Value),
                BigInteger.Max(high, NumberOf(constant)!.Value)
            );
        }

        return high - low == Constants.Count - 1 ? new RangeType(low, high) : null;
    }

    /// <summary>The position of a constant, or -1.</summary>
    public int PositionOf(string constant) => _positions.GetValueOrDefault(constant, -1);

    /// <summary>The bits that a value of another enumeration has in this one, and when it has none.</summary>
    public (Literal[] Bits, Literal Missing) Encode(Aig graph, EnumerationValue value)
    {
        if (value.Constants == this)
        {
            return (value.Bits, Literal.False);
        }

        var bits = new Literal[Width];
        var missing = Literal.False;
        for (int from = 0; from < value.Constants.Constants.Count; from++)
        {
            int to = PositionOf(value.Constants.Constants[from]);
            var when = value.Is(graph, from);
            missing = to < 0 ? graph.Or(missing, when) : missing;
            for (int bit = 0; to > 0 && bit < bits.Length; bit++)
            {
                bits[bit] = (to >> bit & 1) != 0 ? graph.Or(bits[bit], when) : bits[bit];
            }
        }

        return (bits, missing);
    }
}

/// <summary>Gives equal sets of constants the same enumeration, so that their values compare and copy bit by bit.</summary>
internal sealed class EnumerationTable
{
    private readonly Dictionary<string, Enumeration> _known = [];

    public Enumeration Of(IEnumerable<string> constants)
    {
        List<string> distinct = [.. constants.Distinct()];
        string key = distinct.Count == 1 ? distinct[0] : string.Join(' ', distinct.Order(StringComparer.Ordinal));
        return _known.TryGetValue(key, out var known) ? known : _known[key] = new Enumeration(distinct);
    }
}
