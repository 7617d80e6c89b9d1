using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// The sections of an AIGER 1.9 file, with its own numbering of literals. <see cref="AigerParser"/> fills them, and
/// <see cref="AigerGraph"/> turns the literals into gates.
/// </summary>
internal sealed class AigerFile(SourceText source, int maxVariable)
{
    /// <summary>The header's M: variables are numbered from 1 to this, and 0 is the constant.</summary>
    public int MaxVariable => maxVariable;

    public required List<PlacedLiteral> Inputs { get; init; }

    public required List<AigerLatch> Latches { get; init; }

    public required List<PlacedLiteral> Outputs { get; init; }

    public required List<PlacedLiteral> Bad { get; init; }

    public required List<PlacedLiteral> Constraints { get; init; }

    public required List<AigerJustice> Justice { get; init; }

    public required List<PlacedLiteral> Fairness { get; init; }

    public required List<AigerGate> Gates { get; init; }

    /// <summary>The names, by a section's letter and an index, as in <c>i0</c>.</summary>
    public required Dictionary<string, string> Symbols { get; init; }

    /// <summary>The lines of the comment section, each with the offset where it starts.</summary>
    public required List<(string Text, int Start)> Comments { get; init; }

    /// <summary>
    /// A file without bad-state and justice properties follows the older format, where outputs are bad.
    /// </summary>
    public bool OutputsAreBadStates => Bad.Count + Justice.Count == 0;

    public List<PlacedLiteral> BadStates => OutputsAreBadStates ? Outputs : Bad;

    /// <summary>Whether it uses any of the sections that AIGER 1.9 added.</summary>
    public bool HasExtendedSections => Bad.Count + Constraints.Count + Justice.Count + Fairness.Count > 0;

    /// <summary>The place for what has none of its own: the start of the file.</summary>
    public SourceSpan Start => new(source, 0, 0);

    public SourceSpan PlaceOf(PlacedLiteral literal) => literal.PlaceIn(source);
}

/// <summary>A literal as the file numbers it: twice its variable, plus one if it is negated.</summary>
/// <param name="Code">The number.</param>
/// <param name="Start">The offset where it is written, or 0 if it is only implied, as in the binary format.</param>
internal readonly record struct PlacedLiteral(int Code, int Start)
{
    public int Variable => Code >> 1;

    public bool IsNegated => Code % 2 == 1;

    public bool IsConstant => Code <= 1;

    public SourceSpan PlaceIn(SourceText source) => new(source, Start, Start == 0 ? 0 : $"{Code}".Length);
}

/// <summary>A latch, with the literals for its next value and for its first one.</summary>
internal readonly record struct AigerLatch(PlacedLiteral Current, PlacedLiteral Next, PlacedLiteral Reset)
{
    /// <summary>A latch that is reset to its own literal may start with either value.</summary>
    public bool IsUninitialized => Reset.Code == Current.Code;

    /// <summary>Whether its first value depends on other signals.</summary>
    public bool HasResetFunction => !Reset.IsConstant && !IsUninitialized;
}

/// <summary>An AND gate.</summary>
internal readonly record struct AigerGate(PlacedLiteral Output, PlacedLiteral Left, PlacedLiteral Right);

/// <summary>
/// A justice property. It is violated by a fair run on which all its literals are true infinitely often.
/// </summary>
/// <param name="Place">Where the number of its literals is written.</param>
/// <param name="Literals">The literals.</param>
internal sealed record AigerJustice(SourceSpan Place, List<PlacedLiteral> Literals);
