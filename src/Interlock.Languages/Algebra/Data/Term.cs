using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>A function, a constructor, or an action's name.</summary>
internal sealed class Symbol(string name, Sort sort, bool isConstructor = false)
{
    private static int s_count;

    public int Number { get; } = Interlocked.Increment(ref s_count);

    public string Name => name;

    public Sort Sort => sort;

    /// <summary>The sorts of its arguments. A constant of a function sort has those of the function.</summary>
    public Sort[] Domain { get; } = sort.Domain;

    public bool IsConstructor => isConstructor;

    public List<RewriteRule> Rules { get; } = [];

    /// <summary>The variables of all its rules.</summary>
    public VariableFrame Frame { get; } = new();

    /// <summary>Computes a built-in function; null if the arguments are not known well enough.</summary>
    public Func<Term[], Term?>? Compute { get; init; }

    /// <summary>Whether the language defines it. A user's function with the same name is another symbol.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>For a lambda, whose name is its text: the variables whose values are its arguments.</summary>
    public string[]? Captured { get; init; }

    /// <summary>Its value without arguments, once that is known.</summary>
    public Term? Constant { get; set; }
}

/// <summary>
/// A normal form. Closed terms are shared, so two are the same only if they are one object. An open term has a part
/// that is still being searched for.
/// </summary>
internal class Term(Symbol head, Term[] arguments)
{
    protected static readonly Symbol NoSymbol = new("", Sort.Any);

    public Symbol Head => head;

    public Term[] Arguments => arguments;

    /// <summary>An unknown that it waits for; null if it is closed.</summary>
    public UnknownTerm? Blocker { get; init; }

    /// <summary>It is closed and made of constructors, so it equals no other such term.</summary>
    public bool IsValue { get; init; }

    public int Hash { get; init; }

    /// <summary>Bounds on it, if it is a number.</summary>
    public virtual IntegerBounds Bounds => default;

    public virtual UnknownTerm? WaitsFor => Blocker;
}

/// <summary>An interval of integers; null is no bound.</summary>
internal readonly record struct IntegerBounds(BigInteger? Low, BigInteger? High)
{
    public static IntegerBounds operator -(IntegerBounds bounds) => new(-bounds.High, -bounds.Low);

    public static IntegerBounds operator +(IntegerBounds a, IntegerBounds b) => new(a.Low + b.Low, a.High + b.High);
}

/// <summary>A fraction in lowest terms.</summary>
internal sealed class NumberTerm(BigInteger numerator, BigInteger denominator) : Term(NoSymbol, [])
{
    public BigInteger Numerator => numerator;

    public BigInteger Denominator => denominator;

    public bool IsWhole => denominator.IsOne;

    public BigInteger Floor =>
        BigInteger.DivRem(numerator, denominator) is var (quotient, remainder) && remainder.Sign < 0
            ? quotient - 1
            : quotient;

    public override IntegerBounds Bounds => IsWhole ? new(numerator, numerator) : new(Floor, Floor + 1);

    public bool IsIn(Sort sort) =>
        sort.Kind is SortKind.Real or SortKind.Any || (sort.IsNumber && IsWhole && !(numerator < sort.Least));
}

/// <summary>A variable of a sum or a quantifier, or a part of one, that a search binds step by step.</summary>
internal sealed class UnknownTerm(
    Sort sort,
    string name,
    SourceSpan place,
    UnknownTerm? whole = null,
    IntegerBounds? bounds = null
) : Term(NoSymbol, [])
{
    public Sort Sort => sort;

    public string Name => name;

    public SourceSpan Place => place;

    /// <summary>The variable that it is a part of.</summary>
    public UnknownTerm Root => field ??= whole?.Root ?? this;

    public int Depth { get; } = whole is null ? 0 : whole.Depth + 1;

    /// <summary>
    /// Of two unknowns, that with the lower rank is refined first. One that only an equation can bind comes last.
    /// </summary>
    public int Rank => CanBeSplit ? Depth : int.MaxValue;

    public Term? Binding { get; set; }

    public override IntegerBounds Bounds => bounds ?? new IntegerBounds(sort.Least, null);

    public override UnknownTerm WaitsFor => this;

    private bool CanBeSplit { get; } =
        sort.Kind switch
        {
            SortKind.Named => sort.Constructors.Count > 0,
            SortKind.List or SortKind.Pos or SortKind.Nat or SortKind.Int => true,
            _ => sort.IsFinite(),
        };

    public UnknownTerm Part(Sort own, IntegerBounds? range = null) => new(own, name, place, this, range);
}

/// <summary>The result of a function that waits for an unknown.</summary>
/// <param name="bounds">Bounds on it, if it is a number.</param>
/// <param name="exceptions">For a truth value: unless the unknown is one of these, it is known.</param>
/// <param name="otherwise">What it is then.</param>
internal sealed class PendingTerm(IntegerBounds bounds = default, Term[]? exceptions = null, bool otherwise = false)
    : Term(NoSymbol, [])
{
    public override IntegerBounds Bounds => bounds;

    public Term[]? Exceptions => exceptions;

    public bool Otherwise => otherwise;

    /// <summary>Waits for the least refined unknown in some terms, so that none is refined for ever at another's cost. Null if they are closed.</summary>
    public static PendingTerm? For(ReadOnlySpan<Term> terms, IntegerBounds bounds = default) =>
        BlockerOf(terms) is { } blocker ? new PendingTerm(bounds) { Blocker = blocker } : null;

    public static UnknownTerm? BlockerOf(ReadOnlySpan<Term> terms)
    {
        UnknownTerm? best = null;
        foreach (var term in terms)
        {
            best = term.WaitsFor is { } own && (best is null || own.Rank < best.Rank) ? own : best;
        }

        return best;
    }
}

/// <summary>A value that is worked out afresh whenever it is read, because the unknowns in it may have been bound.</summary>
internal sealed class DeferredTerm(Func<Term> compute) : Term(NoSymbol, [])
{
    public Func<Term> Compute => compute;
}
