using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

internal enum SortKind
{
    /// <summary>Fits every sort: the elements of an empty list, or data in labels that have no declarations.</summary>
    Any,
    Named,
    List,
    Set,
    Bag,
    Function,

    /// <summary>From here on, each is part of the next.</summary>
    Pos,
    Nat,
    Int,
    Real,
}

/// <summary>A sort. A finite set or bag has the sort of any other.</summary>
internal sealed class Sort(SortKind kind, string name, params Sort[] parts)
{
    public static readonly Sort Any = new(SortKind.Any, "?");
    public static readonly Sort Pos = new(SortKind.Pos, "Pos");
    public static readonly Sort Nat = new(SortKind.Nat, "Nat");
    public static readonly Sort Int = new(SortKind.Int, "Int");
    public static readonly Sort Real = new(SortKind.Real, "Real");

    public SortKind Kind => kind;

    /// <summary>The same for two sorts only if they are the same.</summary>
    public string Name => name;

    /// <summary>The elements' sort; or the arguments' and then the result's.</summary>
    public Sort[] Parts => parts;

    public Sort Element => parts.Length > 0 ? parts[0] : Any;

    public Sort[] Domain => kind == SortKind.Function ? parts[..^1] : [];

    public Sort Result => kind == SortKind.Function ? parts[^1] : this;

    public List<Symbol> Constructors { get; } = [];

    public bool IsNumber => kind >= SortKind.Pos;

    public bool IsCollection => kind is SortKind.Set or SortKind.Bag;

    public BigInteger? Least =>
        kind switch
        {
            SortKind.Pos => 1,
            SortKind.Nat => 0,
            _ => null,
        };

    public static Sort Of(SortKind container, Sort element) => new(container, $"{container}({element.Name})", element);

    public static Sort Function(IEnumerable<Sort> domain, Sort result) =>
        domain.Any()
            ? new(
                SortKind.Function,
                $"({string.Join(" # ", domain.Select(sort => sort.Name))} -> {result.Name})",
                [.. domain, result]
            )
            : result;

    /// <summary>The least sort that holds two others, if there is one.</summary>
    public static Sort? Join(Sort a, Sort b) =>
        a.Kind == SortKind.Any ? b
        : b.Kind == SortKind.Any || a.Name == b.Name ? a
        : a.IsNumber && b.IsNumber ? (a.Kind > b.Kind ? a : b)
        : a.Kind != b.Kind || a.Parts.Length != b.Parts.Length || a.Parts.Length == 0 ? null
        : a.Parts.Zip(b.Parts, Join).ToList() is var parts && parts.Contains(null) ? null
        : a.Kind == SortKind.Function ? Function(parts[..^1]!, parts[^1]!)
        : Of(a.Kind, parts[0]!);

    /// <summary>Whether a value of this sort may stand where another is expected.</summary>
    public bool Fits(Sort expected) =>
        kind == SortKind.Any
        || expected.Kind == SortKind.Any
        || name == expected.Name
        || (
            IsNumber
                ? expected.Kind >= kind
                : kind == expected.Kind
                    && parts.Length == expected.Parts.Length
                    && parts.Length > 0
                    && parts[^1].Fits(expected.Parts[^1])
                    && Domain.Zip(expected.Domain).All(pair => pair.Second.Fits(pair.First))
        );

    /// <summary>Whether it is known to have finitely many values.</summary>
    public bool IsFinite(HashSet<Sort>? within = null)
    {
        within ??= [];
        bool isFinite =
            kind is SortKind.Named or SortKind.Set or SortKind.Function
            && within.Add(this)
            && (
                kind == SortKind.Named
                    ? Constructors.Count > 0
                        && Constructors.TrueForAll(constructor => constructor.Domain.All(sort => sort.IsFinite(within)))
                    : parts.All(sort => sort.IsFinite(within))
            );
        within.Remove(this);
        return isFinite;
    }

    public override string ToString() => name;
}
