using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// The condition under which an expression has no value, as with a division by zero. These form a graph without
/// cycles: a leaf is one operation and has a message, and an inner node is the union or a restriction of its causes.
/// </summary>
internal sealed class UndefinedCase(
    Literal when,
    UndefinedCase[] causes,
    SourceSpan place,
    string? message = null,
    string? hint = null
)
{
    public Literal When => when;

    public SourceSpan Place => place;

    public string? Message => message;

    public string? Hint => hint;

    /// <summary>When each corner case is met. There is a value then, so <see cref="When"/> leaves these out.</summary>
    public ImmutableDictionary<CornerCase, Literal> CornerCases { get; init; } = [];

    private UndefinedCase[] Causes => causes;

    /// <summary>The leaf that is to blame, under a valuation that makes <see cref="When"/> true.</summary>
    public UndefinedCase CauseIn(Valuation valuation)
    {
        var current = this;
        while (current.Message is null)
        {
            current = Array.Find(current.Causes, cause => valuation[cause.When])
                ?? throw new InvalidOperationException("A fault struck without a cause.");
        }

        return current;
    }

    /// <summary>The same case with each of its literals replaced.</summary>
    /// <param name="replace">Gives the new literal for an old one.</param>
    /// <param name="done">The cases already mapped with this replacement, so that shared causes stay shared.</param>
    public UndefinedCase Map(Func<Literal, Literal> replace, Dictionary<UndefinedCase, UndefinedCase> done)
    {
        if (done.TryGetValue(this, out var known))
        {
            return known;
        }

        var mappedCauses = Array.ConvertAll(causes, cause => cause.Map(replace, done));
        var mapped = new UndefinedCase(replace(when), mappedCauses, place, message, hint)
        {
            CornerCases = MapCornerCases(replace),
        };
        done[this] = mapped;
        return mapped;
    }

    public ImmutableDictionary<CornerCase, Literal> MapCornerCases(Func<Literal, Literal> replace) =>
        CornerCases.IsEmpty
            ? CornerCases
            : CornerCases.ToImmutableDictionary(entry => entry.Key, entry => replace(entry.Value));
}

/// <summary>An operation on words that NuSMV leaves undefined for some operands, but that SMT-LIB defines.</summary>
internal sealed record CornerCase(SourceSpan Place, string Message);
