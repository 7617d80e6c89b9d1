using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

internal enum SortKind
{
    /// <summary>
    /// Fits every sort: the elements of an empty list, or data in labels that have no declarations.
    /// </summary>
    Any,
    Named,
    List,
    Set,
    Bag,
    Function,

    /// <summary>The first sort of numbers. From here on, each sort is a subset of the next.</summary>
    Pos,
    Nat,
    Int,
    Real,
}

/// <summary>A sort, which is the type of a data expression. FSet and FBag are read as Set and Bag.</summary>
internal sealed class Sort(SortKind kind, string name, params Sort[] parts)
{
    public static readonly Sort Any = new(SortKind.Any, "?");
    public static readonly Sort Pos = new(SortKind.Pos, "Pos");
    public static readonly Sort Nat = new(SortKind.Nat, "Nat");
    public static readonly Sort Int = new(SortKind.Int, "Int");
    public static readonly Sort Real = new(SortKind.Real, "Real");

    public SortKind Kind => kind;

    /// <summary>Identifies the sort: different sorts have different names.</summary>
    public string Name => name;

    /// <summary>
    /// For a container, the sort of its elements. For a function, those of its arguments and its result.
    /// </summary>
    public Sort[] Parts => parts;

    public Sort Element => parts.Length > 0 ? parts[0] : Any;

    public Sort[] Domain => kind == SortKind.Function ? parts[..^1] : [];

    public Sort Result => kind == SortKind.Function ? parts[^1] : this;

    public List<Symbol> Constructors { get; } = [];

    public bool IsNumber => kind >= SortKind.Pos;

    public bool IsCollection => kind is SortKind.Set or SortKind.Bag;

    /// <summary>The least value, if this is a sort of numbers that has one.</summary>
    public BigInteger? Least =>
        kind switch
        {
            SortKind.Pos => 1,
            SortKind.Nat => 0,
            _ => null,
        };

    public static Sort Of(SortKind container, Sort element) => new(container, $"{container}({element.Name})", element);

    /// <summary>The sort of functions from a domain to a result. With an empty domain, that is the result.</summary>
    public static Sort Function(IEnumerable<Sort> domain, Sort result)
    {
        if (!domain.Any())
        {
            return result;
        }

        string product = string.Join(" # ", domain.Select(sort => sort.Name));
        return new Sort(SortKind.Function, $"({product} -> {result.Name})", [.. domain, result]);
    }

    /// <summary>The least sort that contains two others, if there is one.</summary>
    public static Sort? Join(Sort a, Sort b)
    {
        if (a.Kind == SortKind.Any)
        {
            return b;
        }

        if (b.Kind == SortKind.Any || a.Name == b.Name)
        {
            return a;
        }

        if (a.IsNumber && b.IsNumber)
        {
            return a.Kind > b.Kind ? a : b;
        }

        if (!a.IsBuiltLike(b))
        {
            return null;
        }

        var joinedParts = a.Parts.Zip(b.Parts, Join).ToList();
        if (joinedParts.Contains(null))
        {
            return null;
        }

        return a.Kind == SortKind.Function
            ? Function(joinedParts[..^1]!, joinedParts[^1]!)
            : Of(a.Kind, joinedParts[0]!);
    }

    /// <summary>Whether a value of this sort may stand where another is expected.</summary>
    public bool Fits(Sort expected)
    {
        if (kind == SortKind.Any || expected.Kind == SortKind.Any || name == expected.Name)
        {
            return true;
        }

        if (IsNumber)
        {
            return expected.Kind >= kind;
        }

        // Elements and results are covariant, and a function's arguments are contravariant.
        return IsBuiltLike(expected)
            && parts[^1].Fits(expected.Parts[^1])
            && Domain.Zip(expected.Domain).All(pair => pair.Second.Fits(pair.First));
    }

    /// <summary>Whether it is known to have finitely many values.</summary>
    /// <param name="enclosing">The sorts that it is a part of. A sort that is a part of itself is infinite.</param>
    public bool IsFinite(HashSet<Sort>? enclosing = null)
    {
        if (kind is not (SortKind.Named or SortKind.Set or SortKind.Function))
        {
            return false;
        }

        enclosing ??= [];
        if (!enclosing.Add(this))
        {
            return false;
        }

        bool AreFinite(Sort[] sorts) => sorts.All(sort => sort.IsFinite(enclosing));
        bool isFinite =
            kind == SortKind.Named
                ? Constructors.Count > 0 && Constructors.TrueForAll(constructor => AreFinite(constructor.Domain))
                : AreFinite(parts);
        enclosing.Remove(this);
        return isFinite;
    }

    public override string ToString() => name;

    /// <summary>Whether both are containers of one kind, or functions with equally many arguments.</summary>
    private bool IsBuiltLike(Sort other) =>
        kind == other.Kind && parts.Length == other.Parts.Length && parts.Length > 0;
}
