using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// A data value in normal form: a symbol applied to arguments. A term is open if it contains an
/// <see cref="UnknownTerm"/>, whose value is still being searched for, and closed otherwise. Closed terms are
/// hash-consed by the <see cref="TermPool"/>, so two are the same only if they are one object. A closed term that is
/// not a value is stuck: no equation applies to it, as to <c>head([])</c>.
/// </summary>
internal class DataTerm(Symbol head, DataTerm[] arguments)
{
    protected static readonly Symbol NoSymbol = new("", Sort.Any);

    public Symbol Head => head;

    public DataTerm[] Arguments => arguments;

    /// <summary>An unknown that it waits for; null if it is closed.</summary>
    public UnknownTerm? Blocker { get; init; }

    /// <summary>It is closed and made of constructors, so it equals no other such term.</summary>
    public bool IsValue { get; init; }

    public int Hash { get; init; }

    /// <summary>Bounds on it, if it is a number.</summary>
    public virtual IntegerBounds Bounds => default;

    /// <summary>The <see cref="Blocker"/>, or for an unknown, itself. It is null just for closed terms.</summary>
    public virtual UnknownTerm? WaitsFor => Blocker;
}

/// <summary>An interval of integers; null is no bound.</summary>
internal readonly record struct IntegerBounds(BigInteger? Low, BigInteger? High)
{
    public static IntegerBounds operator -(IntegerBounds bounds) => new(-bounds.High, -bounds.Low);

    public static IntegerBounds operator +(IntegerBounds a, IntegerBounds b) => new(a.Low + b.Low, a.High + b.High);
}

/// <summary>A fraction in lowest terms.</summary>
internal sealed class NumberTerm(BigInteger numerator, BigInteger denominator) : DataTerm(NoSymbol, [])
{
    public BigInteger Numerator => numerator;

    public BigInteger Denominator => denominator;

    public bool IsInteger => denominator.IsOne;

    public BigInteger Floor
    {
        get
        {
            var (quotient, remainder) = BigInteger.DivRem(numerator, denominator);
            return remainder.Sign < 0 ? quotient - 1 : quotient;
        }
    }

    public override IntegerBounds Bounds => IsInteger ? new(numerator, numerator) : new(Floor, Floor + 1);

    public bool IsIn(Sort sort) =>
        sort.Kind is SortKind.Real or SortKind.Any || (sort.IsNumber && IsInteger && !(numerator < sort.Least));
}

/// <summary>A variable of a sum or a quantifier, or a part of one, that a search binds step by step.</summary>
internal sealed class UnknownTerm(
    Sort sort,
    string name,
    SourceSpan place,
    UnknownTerm? parent = null,
    IntegerBounds? bounds = null
) : DataTerm(NoSymbol, [])
{
    public Sort Sort => sort;

    public string Name => name;

    public SourceSpan Place => place;

    /// <summary>The variable that it is a part of.</summary>
    public UnknownTerm Root => field ??= parent?.Root ?? this;

    /// <summary>How many refinements lead to it from its <see cref="Root"/>.</summary>
    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    /// <summary>
    /// Of two unknowns, that with the lower rank is refined first. One that only an equation can bind comes last.
    /// </summary>
    public int Rank => CanBeSplit ? Depth : int.MaxValue;

    /// <summary>The term that it stands for in the branch of the search that is being looked at.</summary>
    public DataTerm? Binding { get; set; }

    public override IntegerBounds Bounds => bounds ?? new IntegerBounds(sort.Least, null);

    public override UnknownTerm WaitsFor => this;

    private bool CanBeSplit { get; } =
        sort.Kind switch
        {
            SortKind.Named => sort.Constructors.Count > 0,
            SortKind.List or SortKind.Pos or SortKind.Nat or SortKind.Int => true,
            _ => sort.IsFinite(),
        };

    /// <summary>Puts a new unknown in each variable's place among some values, and gives those unknowns.</summary>
    public static UnknownTerm[] FillSlots(Slot[] variables, DataTerm[] values, SourceSpan place)
    {
        var unknowns = new UnknownTerm[variables.Length];
        for (int i = 0; i < variables.Length; i++)
        {
            unknowns[i] = new UnknownTerm(variables[i].Sort, variables[i].Name, place);
            values[variables[i].Index] = unknowns[i];
        }

        return unknowns;
    }

    /// <summary>A new unknown for a part of this one: a constructor's argument, or a narrower interval.</summary>
    public UnknownTerm Part(Sort partSort, IntegerBounds? range = null) => new(partSort, name, place, this, range);
}

/// <summary>The result of a function that waits for an unknown.</summary>
/// <param name="bounds">Bounds on it, if it is a number.</param>
/// <param name="exceptions">For a truth value: unless the unknown is one of these, it is known.</param>
/// <param name="otherwise">What it is then.</param>
internal sealed class PendingTerm(IntegerBounds bounds = default, DataTerm[]? exceptions = null, bool otherwise = false)
    : DataTerm(NoSymbol, [])
{
    public override IntegerBounds Bounds => bounds;

    public DataTerm[]? Exceptions => exceptions;

    public bool Otherwise => otherwise;

    /// <summary>The result of a function that must wait for some terms; null if they are all closed.</summary>
    public static PendingTerm? For(ReadOnlySpan<DataTerm> terms, IntegerBounds bounds = default) =>
        BlockerOf(terms) is { } blocker ? new PendingTerm(bounds) { Blocker = blocker } : null;

    /// <summary>
    /// The least refined unknown in some terms, so that none is refined for ever while another starves.
    /// </summary>
    public static UnknownTerm? BlockerOf(ReadOnlySpan<DataTerm> terms)
    {
        UnknownTerm? best = null;
        foreach (var term in terms)
        {
            if (term.WaitsFor is { } unknown && (best is null || unknown.Rank < best.Rank))
            {
                best = unknown;
            }
        }

        return best;
    }
}

/// <summary>
/// A value that is worked out afresh whenever it is read, because the unknowns in it may have been bound.
/// </summary>
internal sealed class DeferredTerm(Func<DataTerm> compute) : DataTerm(NoSymbol, [])
{
    public Func<DataTerm> Compute => compute;
}
