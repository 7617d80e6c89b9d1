using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// The value of an expression. Only booleans, integers and enumerations can depend on the state. The other kinds exist
/// while a model is read, to calculate constants with.
/// </summary>
internal abstract record CifValue
{
    public abstract string Description { get; }

    public static implicit operator CifValue(Term term) => new DiscreteValue(term);

    public static string Describe(SignalType type) =>
        type.Kind switch
        {
            SignalKind.Boolean => "a boolean",
            SignalKind.Integer => "an integer",
            _ => $"one of {string.Join(", ", type.Literals)}",
        };

    /// <summary>Two enumerations are one type if they have the same literals in the same order.</summary>
    public static bool AreCompatible(SignalType a, SignalType b) =>
        a.Kind == b.Kind && a.Literals.SequenceEqual(b.Literals);

    public InputException Mismatch(string wanted, SourceSpan place) =>
        new(DiagnosticCode.TypeMismatch, place, $"{wanted} is needed here, but {place.Quoted} is {Description}");

    /// <summary>Its term, which must have a type, in whatever range.</summary>
    public Term As(SignalType type, SourceSpan place)
    {
        if (this is not DiscreteValue { Term: var term } || !AreCompatible(term.Type, type))
        {
            throw Mismatch(Describe(type), place);
        }

        return term;
    }

    public Term AsBoolean(SourceSpan place) => As(TermBuilder.BooleanType, place);

    public Term AsInteger(SourceSpan place) => As(SignalType.Integer(0, 0), place);

    public BigInteger AsConstant(SourceSpan place)
    {
        if (AsInteger(place) is not ConstantTerm constant)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                place,
                $"a constant is needed here, but {place.Quoted} depends on the state"
            );
        }

        return constant.Value;
    }

    public double AsReal(SourceSpan place) => this is RealValue real ? real.Amount : (double)AsConstant(place);
}

internal sealed record DiscreteValue(Term Term) : CifValue
{
    public override string Description => Describe(Term.Type);
}

internal sealed record RealValue(double Amount) : CifValue
{
    public override string Description => "a real number";
}

internal sealed record StringValue(string Text) : CifValue
{
    public override string Description => "a string";
}

/// <summary>A list, a set, a tuple or a dictionary, by the keyword of its type.</summary>
internal sealed record ContainerValue(string Kind, IReadOnlyList<CifValue> Items) : CifValue
{
    /// <summary>A dictionary's key for each item.</summary>
    public IReadOnlyList<CifValue> Keys { get; init; } = [];

    /// <summary>A tuple's name for each item, if a declaration has given it names.</summary>
    public IReadOnlyList<string?> Fields { get; init; } = [];

    public override string Description => $"a {Kind}";
}
