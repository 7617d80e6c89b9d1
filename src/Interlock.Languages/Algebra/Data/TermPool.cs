using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Makes terms. Closed ones are hash-consed in an open-addressing table, so that comparing two of them is comparing
/// two references.
/// </summary>
internal sealed class TermPool
{
    /// <summary>Numbers below this are found by index and not by a text key. Each costs a reference.</summary>
    private const int SmallNumbers = 1024;

    /// <summary>2^32 and 2^64 divided by the golden ratio: the multipliers of Fibonacci hashing.</summary>
    private const uint GoldenRatio32 = 0x9E3779B1;
    private const ulong GoldenRatio64 = 0x9E3779B97F4A7C15;

    private readonly NumberTerm?[] _smallNumbers = new NumberTerm[SmallNumbers];
    private readonly Dictionary<string, NumberTerm> _otherNumbers = [];

    /// <summary>Its length is a power of two, and it is at most half full.</summary>
    private DataTerm?[] _table = new DataTerm[1024];
    private int _count;

    public TermPool(string trueName, string falseName)
    {
        Symbol falseSymbol = new(falseName, Bool, isConstructor: true);
        Symbol trueSymbol = new(trueName, Bool, isConstructor: true);
        Bool.Constructors.AddRange(falseSymbol, trueSymbol);
        False = Make(falseSymbol);
        True = Make(trueSymbol);
        Nil = Make(new Symbol("[]", Sort.Of(SortKind.List, Sort.Any), isConstructor: true));
    }

    public Sort Bool { get; } = new(SortKind.Named, "Bool");

    public DataTerm True { get; }

    public DataTerm False { get; }

    public DataTerm Nil { get; }

    public Symbol Cons { get; } = new("|>", Sort.Of(SortKind.List, Sort.Any), isConstructor: true) { IsBuiltIn = true };

    /// <summary>Applies its first argument, which is no plain symbol, to the others.</summary>
    public Symbol Application { get; } = new("", Sort.Any) { IsBuiltIn = true };

    /// <summary>
    /// A total order on closed terms, which on values is the language's: by number, or by constructor and then by
    /// argument.
    /// </summary>
    public static int Compare(DataTerm a, DataTerm b)
    {
        while (a != b)
        {
            if (a is NumberTerm x && b is NumberTerm y)
            {
                return (x.Numerator * y.Denominator).CompareTo(y.Numerator * x.Denominator);
            }

            if (a.Head != b.Head)
            {
                return CompareHeads(a.Head, b.Head);
            }

            int equalArguments = a.Arguments.AsSpan().CommonPrefixLength(b.Arguments);
            if (equalArguments == a.Arguments.Length || equalArguments == b.Arguments.Length)
            {
                return a.Arguments.Length - b.Arguments.Length;
            }

            // The first argument that differs decides. This is a loop so that a long list needs no stack.
            a = a.Arguments[equalArguments];
            b = b.Arguments[equalArguments];
        }

        return 0;
    }

    public DataTerm Truth(bool value) => value ? True : False;

    public NumberTerm Integer(BigInteger value)
    {
        if (value >= 0 && value < SmallNumbers)
        {
            return _smallNumbers[(int)value] ??= NewNumber(value, 1);
        }

        return Fraction(value, 1);
    }

    public NumberTerm Fraction(BigInteger numerator, BigInteger denominator)
    {
        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        numerator /= divisor;
        denominator /= divisor;
        if (denominator.IsOne && numerator >= 0 && numerator < SmallNumbers)
        {
            return Integer(numerator);
        }

        string key = $"{numerator:x}/{denominator:x}";
        if (!_otherNumbers.TryGetValue(key, out var number))
        {
            number = NewNumber(numerator, denominator);
            _otherNumbers[key] = number;
        }

        return number;
    }

    public DataTerm List(IEnumerable<DataTerm> elements, DataTerm? tail = null) =>
        elements.Reverse().Aggregate(tail ?? Nil, (rest, element) => Make(Cons, element, rest));

    /// <summary>The term as it stands, with no rule applied. It takes the array over.</summary>
    public DataTerm Make(Symbol head, params DataTerm[] arguments)
    {
        int hash = head.Number;
        bool isValue = head.IsConstructor;
        foreach (var argument in arguments)
        {
            if (argument.WaitsFor is not null)
            {
                return new DataTerm(head, arguments) { Blocker = PendingTerm.BlockerOf(arguments) };
            }

            hash = (int)BitOperations.Crc32C((uint)hash * GoldenRatio32, (uint)argument.Hash);
            isValue = isValue && argument.IsValue;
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

        DataTerm term = new(head, arguments) { Hash = hash, IsValue = isValue };
        _table[slot] = term;
        _count++;
        if (_count * 2 > _table.Length)
        {
            Grow();
        }

        return term;
    }

    /// <summary>The empty list comes first, and other symbols in the order of their declarations.</summary>
    private static int CompareHeads(Symbol a, Symbol b)
    {
        if (a.Name == "[]")
        {
            return -1;
        }

        return b.Name == "[]" ? 1 : a.Number - b.Number;
    }

    private static NumberTerm NewNumber(BigInteger numerator, BigInteger denominator) =>
        new(numerator, denominator)
        {
            IsValue = true,
            Hash = ~(numerator.GetHashCode() + (31 * denominator.GetHashCode())),
        };

    private int SlotOf(int hash) => (int)(((ulong)(uint)hash * GoldenRatio64) >> 32) & (_table.Length - 1);

    private void Grow()
    {
        var old = _table;
        _table = new DataTerm[old.Length * 2];
        foreach (var term in old.OfType<DataTerm>())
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
