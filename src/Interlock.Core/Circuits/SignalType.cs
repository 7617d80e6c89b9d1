using System.Numerics;

namespace Interlock.Core.Circuits;

internal enum SignalKind
{
    Boolean,
    Enumeration,
    Integer,
    BitVector,
}

/// <summary>
/// A signal's type, and the meaning of its bits, as plain data. The bits are a binary number, lowest first, and that
/// plus <see cref="Offset"/> is the integer itself, or the position of a literal.
/// </summary>
/// <param name="Kind">What its values are.</param>
/// <param name="Low">The least of those numbers that is a value of the type.</param>
/// <param name="High">The greatest.</param>
internal sealed record SignalType(SignalKind Kind, BigInteger Low, BigInteger High)
{
    /// <summary>
    /// The values of a boolean or an enumeration by their positions, as the design's language writes them.
    /// </summary>
    public IReadOnlyList<string> Literals { get; init; } = [];

    /// <summary>The number that the bits stand for when all are low.</summary>
    public BigInteger Offset { get; init; }

    /// <summary>The bits are in two's complement.</summary>
    public bool IsSigned { get; init; }

    public static SignalType Boolean(string low, string high) =>
        new(SignalKind.Boolean, 0, 1) { Literals = [low, high] };

    public static SignalType Enumeration(IReadOnlyList<string> literals) =>
        new(SignalKind.Enumeration, 0, literals.Count - 1) { Literals = literals };

    public static SignalType Integer(BigInteger low, BigInteger high) => new(SignalKind.Integer, low, high);

    public static SignalType BitVector(int width, bool isSigned)
    {
        var count = BigInteger.One << width;
        var low = isSigned ? -count / 2 : 0;
        return new SignalType(SignalKind.BitVector, low, low + count - 1) { IsSigned = isSigned };
    }

    /// <summary>The number that some bits stand for, given their value as an unsigned number.</summary>
    public BigInteger NumberOf(BigInteger code, int width)
    {
        var count = BigInteger.One << width;
        bool isNegative = IsSigned && code >= count / 2;
        return Offset + (isNegative ? code - count : code);
    }
}
