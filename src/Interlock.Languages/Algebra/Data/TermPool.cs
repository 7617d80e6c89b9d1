using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

/// <summary>Makes terms, and shares the closed ones.</summary>
internal sealed class TermPool
{
    private const int SmallNumbers = 1024;

    private readonly NumberTerm?[] _small = new NumberTerm[SmallNumbers];
    private readonly Dictionary<string, NumberTerm> _large = [];
    private Term?[] _table = new Term[1024];
    private int _count;

    public TermPool(string truth, string falsity)
    {
        Bool.Constructors.AddRange(
            new Symbol(falsity, Bool, isConstructor: true),
            new Symbol(truth, Bool, isConstructor: true)
        );
        (False, True, Nil) = (
            Make(Bool.Constructors[0]),
            Make(Bool.Constructors[1]),
            Make(new Symbol("[]", Sort.Of(SortKind.List, Sort.Any), isConstructor: true))
        );
    }

    public Sort Bool { get; } = new(SortKind.Named, "Bool");

    public Term True { get; }

    public Term False { get; }

    public Term Nil { get; }

    public Symbol Cons { get; } = new("|>", Sort.Of(SortKind.List, Sort.Any), isConstructor: true) { IsBuiltIn = true };

    /// <summary>Applies its first argument, which is no plain symbol, to the others.</summary>
    public Symbol Application { get; } = new("", Sort.Any) { IsBuiltIn = true };

    /// <summary>A total order on closed terms, which on values is the language's: by number, or by constructor and then by argument.</summary>
    public static int Compare(Term a, Term b)
    {
        while (a != b)
        {
            if (a is NumberTerm x && b is NumberTerm y)
            {
                return (x.Numerator * y.Denominator).CompareTo(y.Numerator * x.Denominator);
            }

            int differing = a.Head != b.Head ? -1 : a.Arguments.AsSpan().CommonPrefixLength(b.Arguments);
            if (differing < 0 || differing == a.Arguments.Length || differing == b.Arguments.Length)
            {
                return differing < 0
                    ? (
                        a.Head.Name == "[]" ? -1
                        : b.Head.Name == "[]" ? 1
                        : a.Head.Number - b.Head.Number
                    )
                    : a.Arguments.Length - b.Arguments.Length;
            }

            (a, b) = (a.Arguments[differing], b.Arguments[differing]);
        }

        return 0;
    }

    public Term Truth(bool value) => value ? True : False;

    public NumberTerm Whole(BigInteger value) =>
        value >= 0 && value < SmallNumbers ? _small[(int)value] ??= NewNumber(value, 1) : Fraction(value, 1);

    public NumberTerm Fraction(BigInteger numerator, BigInteger denominator)
    {
        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (numerator, denominator) = (numerator / divisor, denominator / divisor);
        if (denominator.IsOne && numerator >= 0 && numerator < SmallNumbers)
        {
            return Whole(numerator);
        }

        string key = $"{numerator:x}/{denominator:x}";
        return _large.TryGetValue(key, out var number) ? number : _large[key] = NewNumber(numerator, denominator);
    }

    public Term List(IEnumerable<Term> elements, Term? tail = null) =>
        elements.Reverse().Aggregate(tail ?? Nil, (rest, element) => Make(Cons, element, rest));

    /// <summary>The term as it stands, with no rule applied. It takes the array over.</summary>
    public Term Make(Symbol head, params Term[] arguments)
    {
        int hash = head.Number;
        bool isValue = head.IsConstructor;
        foreach (var argument in arguments)
        {
            if (argument.WaitsFor is not null)
            {
                return new Term(head, arguments) { Blocker = PendingTerm.BlockerOf(arguments) };
            }

            (hash, isValue) = (
                (int)BitOperations.Crc32C((uint)hash * 0x9E3779B1, (uint)argument.Hash),
                isValue && argument.IsValue
            );
        }

        int slot = SlotOf(hash);
        for (; _table[slot] is { } known; slot = (slot + 1) & (_table.Length - 1))
        {
            if (
                known.Hash == hash
                && known.Head == head
                && known.Arguments.AsSpan().SequenceEqual(arguments, ReferenceEqualityComparer.Instance)
            )
            {
                return known;
            }
        }

        var term = _table[slot] = new Term(head, arguments) { Hash = hash, IsValue = isValue };
        if (++_count * 2 > _table.Length)
        {
            Grow();
        }

        return term;
    }

    private static NumberTerm NewNumber(BigInteger numerator, BigInteger denominator) =>
        new(numerator, denominator)
        {
            IsValue = true,
            Hash = ~(numerator.GetHashCode() + (31 * denominator.GetHashCode())),
        };

    private int SlotOf(int hash) => (int)(((ulong)(uint)hash * 0x9E3779B97F4A7C15) >> 32) & (_table.Length - 1);

    private void Grow()
    {
        var old = _table;
        _table = new Term[old.Length * 2];
        foreach (var term in old.OfType<Term>())
        {
            int slot = SlotOf(term.Hash);
            while (_table[slot] is not null)
            {
                slot = (slot + 1) & (_table.Length - 1);
            }

            _table[slot] = term;
        }
    }
}
