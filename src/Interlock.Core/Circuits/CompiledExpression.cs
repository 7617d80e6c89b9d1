using System.Numerics;

namespace Interlock.Core.Circuits;

/// <summary>An expression from outside the model, as gates.</summary>
/// <param name="Signal">Its text, its bits, and how to write its value.</param>
/// <param name="Offset">What is added to the bits to give its value as a number; null if it is none.</param>
internal sealed record CompiledExpression(Signal Signal, BigInteger? Offset)
{
    /// <summary>Where it is true, if it is a Boolean.</summary>
    public Literal? Truth { get; init; }

    public BigInteger ValueIn(Valuation valuation) =>
        Offset!.Value
        + Signal.Bits.Reverse().Aggregate(BigInteger.Zero, (code, bit) => (code << 1) + (valuation[bit] ? 1 : 0));

    public Literal Is(Aig graph, BigInteger value) =>
        value - Offset!.Value is var code && (code >> Signal.Bits.Count).IsZero
            ? graph.And(Signal.Bits.Select((bit, index) => bit.NegatedIf((code >> index).IsEven)))
            : Literal.False;
}
