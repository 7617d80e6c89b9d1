using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Core.Circuits;

/// <summary>A variable of the user's: its bits, lowest first, and how to write the value that they encode.</summary>
internal sealed record Signal(
    string Name,
    IReadOnlyList<Literal> Bits,
    Func<BigInteger, string> Format,
    SourceSpan Place
)
{
    /// <summary>
    /// The code of a written value, or null if it is none. Outside hardware, only a variable whose bits are leaves of
    /// its own has this.
    /// </summary>
    public Func<string, BigInteger?>? Parse { get; init; }

    /// <summary>How a text in the model's language reads and sets it, if it can.</summary>
    public SourceForm? Form { get; init; }

    /// <summary>Its type and the meaning of its bits. What is no variable of the user's may have none.</summary>
    public SignalType? Type { get; init; }

    public string ValueIn(Valuation valuation) => Format(CodeIn(valuation));

    /// <summary>The unsigned number that its bits spell.</summary>
    public BigInteger CodeIn(Valuation valuation)
    {
        var code = BigInteger.Zero;
        for (int i = Bits.Count - 1; i >= 0; i--)
        {
            code = (code << 1) + (valuation[Bits[i]] ? 1 : 0);
        }

        return code;
    }
}

/// <summary>A variable's bits, as its language gets at them.</summary>
/// <param name="Test">
/// Given an expression of its type and the index of a bit, a Boolean that says whether that bit is set.
/// </param>
/// <param name="Values">Its values by their codes; null if they are too many to list.</param>
internal sealed record SourceForm(Func<string, int, string> Test, IEnumerable<string>? Values)
{
    public const int MostValues = 1024;
}
