using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>What a variable's assignments of one kind come to: the values that it may take, in its encoding.</summary>
/// <param name="Choices">The values, each with the condition under which it may be taken.</param>
/// <param name="IsUnconstrained">When the variable may take any value of its type.</param>
/// <param name="Place">The first of the assignments.</param>
internal sealed record AssignedValue(List<GuardedValue> Choices, Literal IsUnconstrained, SourceSpan Place)
{
    /// <summary>The bits of the one value, if the assignments are deterministic.</summary>
    public Literal[]? Function => IsUnconstrained == Literal.False ? GuardedValue.OnlyCodeOf(Choices) : null;

    /// <summary>The literals that the value is computed from.</summary>
    public IEnumerable<Literal> Reads => Choices.SelectMany(choice => choice.Reads).Append(IsUnconstrained);
}

/// <summary>
/// A value that a variable may take when a condition is true: a code, or else any integer of a range.
/// </summary>
internal sealed record GuardedValue(Literal When, Literal[]? Code, RangeValue? Range = null)
{
    public IEnumerable<Literal> Reads => (Code ?? []).Append(When);

    /// <summary>The code, if the choices are just one code without a condition.</summary>
    public static Literal[]? OnlyCodeOf(List<GuardedValue> choices) =>
        choices is [var only] && only.When == Literal.True ? only.Code : null;
}
