using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// One operator of a property as it was written, with the meanings of its operands. <see cref="PslBinder{T}"/> fills
/// it, and <see cref="PslExplainer"/> walks down these to explain a counterexample.
/// </summary>
/// <param name="Operator">As in <see cref="PslNode{TExpression}"/>.</param>
/// <param name="Place">Where it is.</param>
/// <param name="IsInclusive">It has an underscore, as in <c>until_</c>.</param>
internal sealed record PslPart(string Operator, SourceSpan Place, bool IsInclusive)
{
    /// <summary>Where a named property is used, if this is the body of one.</summary>
    public SourceSpan? Instance { get; init; }

    /// <summary>Its operands that are properties, by their positions; for <c>forall</c>, one for each value.</summary>
    public SortedList<int, PslMeaning> Operands { get; } = [];

    /// <summary>For <c>forall</c>, each value with the name of its variable.</summary>
    public List<string> Bindings { get; } = [];

    /// <summary>The sequence that it is, or has as its first operand.</summary>
    public SereAutomaton? Sequence { get; set; }

    /// <summary>Where <see cref="Sequence"/> is written.</summary>
    public SourceSpan SequencePlace { get; set; }

    /// <summary>The cycles or the events that one of the "next" family counts.</summary>
    public (int Least, int Most) Counts { get; set; }

    /// <summary>In the next family, whether the operand need hold in just one of the counted cycles.</summary>
    public bool NeedsOnlyOneCycle => Operator is "next_e" or "next_event_e";
}
