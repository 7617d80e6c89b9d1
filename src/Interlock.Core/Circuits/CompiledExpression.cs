using System.Numerics;

namespace Interlock.Core.Circuits;

/// <summary>An expression from outside the model, as gates.</summary>
/// <param name="Signal">Its text, its bits, and how to write its value.</param>
/// <param name="Offset">What is added to the bits to give its value as a number; null if it is none.</param>
internal sealed record CompiledExpression(Signal Signal, BigInteger? Offset)
{
    /// <summary>Where it is true, if it is a Boolean.</summary>
    public Literal? Truth { get; init; }

    public BigInteger ValueIn(Valuation valuation) => Offset!.Value + Signal.CodeIn(valuation);

    /// <summary>The condition under which it has some value.</summary>
    public Literal Is(Aig graph, BigInteger value)
    {
        var code = value - Offset!.Value;
        bool fitsBits = (code >> Signal.Bits.Count).IsZero;
        if (!fitsBits)
        {
            return Literal.False;
        }

        return graph.And(Signal.Bits.Select((bit, index) => bit.NegatedIf((code >> index).IsEven)));
    }
}
