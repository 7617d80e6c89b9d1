namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// The Boolean connectives and the comparisons. Their operands may be open or stuck, so a result is a term: true,
/// false, pending on an unknown, or stuck itself for want of an equation.
/// </summary>
internal sealed class BooleanFunctions(Rewriter rewriter)
{
    private readonly Symbol _not = FormulaOperator("!");
    private readonly Symbol _equals = FormulaOperator("==");
    private readonly Symbol _less = FormulaOperator("<");
    private readonly Symbol _subset = FormulaOperator("<=");

    public Symbol Conjunction { get; } = FormulaOperator("&&");

    public Symbol Disjunction { get; } = FormulaOperator("||");

    /// <summary>The symbols for <c>==</c> that have equations of the user's, by the sort that they compare.</summary>
    public Dictionary<Sort, Symbol> UserEqualities { get; } = [];

    /// <summary>
    /// Compares two closed terms that are not both made of constructors, in a language that has a way to.
    /// </summary>
    public Func<DataTerm, DataTerm, DataTerm>? CompareOtherwise { get; set; }

    private TermPool Pool => rewriter.Pool;

    public DataTerm Not(DataTerm truth)
    {
        if (truth == Pool.True || truth == Pool.False)
        {
            return Pool.Truth(truth == Pool.False);
        }

        if (truth is PendingTerm pending)
        {
            return new PendingTerm(default, pending.Exceptions, !pending.Otherwise) { Blocker = pending.Blocker };
        }

        return PendingTerm.For([truth]) ?? Pool.Make(_not, truth);
    }

    public DataTerm And(DataTerm a, DataTerm b) => Junction(a, b, controlling: false);

    public DataTerm Or(DataTerm a, DataTerm b) => Junction(a, b, controlling: true);

    /// <summary>A conjunction or a disjunction, given by the value that decides it alone: false or true.</summary>
    public DataTerm Junction(DataTerm a, DataTerm b, bool controlling)
    {
        var deciding = Pool.Truth(controlling);
        var neutral = Pool.Truth(!controlling);
        if (a == deciding || b == neutral)
        {
            return a;
        }

        if (b == deciding || a == neutral)
        {
            return b;
        }

        // An operand that decides the result for all but a few values of its unknown leaves just those to be tried.
        var first = a as PendingTerm;
        var second = b as PendingTerm;
        if (first?.Exceptions is not null && first.Otherwise == controlling)
        {
            return a;
        }

        if (second?.Exceptions is not null && second.Otherwise == controlling)
        {
            return b;
        }

        // Both are neutral for all but a few values of the same unknown, and so is the result.
        if (first?.Exceptions is { } some && second?.Exceptions is { } more && first.Blocker == second.Blocker)
        {
            return new PendingTerm(default, [.. some.Union(more)], !controlling) { Blocker = first.Blocker };
        }

        if (PendingTerm.For([a, b]) is { } pending)
        {
            return pending;
        }

        return a == b ? a : Pool.Make(controlling ? Disjunction : Conjunction, a, b);
    }

    public DataTerm Any(IEnumerable<DataTerm> truths) => truths.Aggregate(Pool.False, Or);

    public DataTerm AllEqual(DataTerm[] some, DataTerm[] others, Sort[] sorts)
    {
        var all = Pool.Truth(some.Length == others.Length);
        for (int i = 0; i < some.Length && all != Pool.False; i++)
        {
            all = And(all, Equal(some[i], others[i], sorts.ElementAtOrDefault(i) ?? Sort.Any));
        }

        return all;
    }

    /// <summary>
    /// Equality, by the user's equations where a sort has some, as a part of a list or a structure too.
    /// </summary>
    public DataTerm Equal(DataTerm a, DataTerm b, Sort sort)
    {
        if (UserEqualities.Count > 0 && a != b)
        {
            var equality = UserEqualities.GetValueOrDefault(SortOf(a)) ?? UserEqualities.GetValueOrDefault(SortOf(b));
            if (equality is not null)
            {
                return rewriter.Call(equality, a, b);
            }
        }

        return BuiltInEqual(a, b, sort);
    }

    /// <summary>Equality as the language defines it: distinct constructors make distinct values.</summary>
    public DataTerm BuiltInEqual(DataTerm a, DataTerm b, Sort sort)
    {
        if (a == b)
        {
            return Pool.True;
        }

        if (AreSurelyDifferent(a, b))
        {
            return Pool.False;
        }

        // An unknown differs from a closed term unless it is that term, so a search need try no other value.
        if ((a as UnknownTerm ?? b as UnknownTerm) is { } unknown)
        {
            var other = a == unknown ? b : a;
            if (other.WaitsFor is null)
            {
                return new PendingTerm(default, [other]) { Blocker = unknown };
            }
        }

        bool isExtensional = sort.IsCollection || sort.Kind == SortKind.Function;
        if (isExtensional && a is not (UnknownTerm or PendingTerm) && b is not (UnknownTerm or PendingTerm))
        {
            var valueSort = sort.IsCollection ? Sort.Nat : sort.Result;
            return rewriter.Sets.Pointwise(a, b, sort, (x, y) => Equal(x, y, valueSort)) ?? Pool.Make(_equals, a, b);
        }

        if (!a.Head.IsConstructor || !b.Head.IsConstructor || rewriter.Sets.IsTable(a))
        {
            return PendingTerm.For([a, b]) ?? CompareOtherwise?.Invoke(a, b) ?? Pool.Make(_equals, a, b);
        }

        if (a.Head != b.Head)
        {
            return Pool.False;
        }

        var argumentSorts = a.Head == Pool.Cons ? [sort.Element, sort] : a.Head.Domain;
        return AllEqual(a.Arguments, b.Arguments, argumentSorts);
    }

    /// <summary>The order of a sort. On sets and bags it is proper inclusion.</summary>
    public DataTerm Less(DataTerm a, DataTerm b, Sort sort)
    {
        if (sort.IsCollection)
        {
            return And(AtMost(a, b, sort), Not(Equal(a, b, sort)));
        }

        if (a == b || (HasOrder(a) && HasOrder(b) && (a is NumberTerm) == (b is NumberTerm)))
        {
            return Pool.Truth(TermPool.Compare(a, b) < 0);
        }

        if (a.Bounds.High < b.Bounds.Low)
        {
            return Pool.True;
        }

        if (a.Bounds.Low >= b.Bounds.High)
        {
            return Pool.False;
        }

        return PendingTerm.For([a, b]) ?? Pool.Make(_less, a, b);
    }

    public DataTerm AtMost(DataTerm a, DataTerm b, Sort sort)
    {
        if (!sort.IsCollection)
        {
            return Not(Less(b, a, sort));
        }

        return PendingTerm.For([a, b])
            ?? rewriter.Sets.Pointwise(a, b, sort, (x, y) => AtMost(x, y, Sort.Nat))
            ?? Pool.Make(_subset, a, b);
    }

    /// <summary>Whether two terms, which are not one object, differ without a look at their arguments.</summary>
    private bool AreSurelyDifferent(DataTerm a, DataTerm b)
    {
        // Two values are shared if they are the same, but the user's equations may make their parts equal.
        bool partsMayBeEqual =
            UserEqualities.Count > 0 && a.Head == b.Head && a is not NumberTerm && !rewriter.Sets.IsTable(a);
        return (a.IsValue && b.IsValue && !partsMayBeEqual)
            || a.Bounds.High < b.Bounds.Low
            || b.Bounds.High < a.Bounds.Low
            || AreOfDifferentSorts(a, b)
            || AreOfDifferentSorts(b, a);
    }

    /// <summary>
    /// Terms of two sorts meet where an action is overloaded, and in labels that have no declarations.
    /// </summary>
    private bool AreOfDifferentSorts(DataTerm constructed, DataTerm other)
    {
        if (!constructed.Head.IsConstructor)
        {
            return false;
        }

        return other is UnknownTerm unknown
            ? !rewriter.Enumerator.Admits(unknown, constructed)
            : other is NumberTerm || other.Bounds != default;
    }

    private static Symbol FormulaOperator(string name) => new(name, Sort.Any) { IsBuiltIn = true };

    private static Sort SortOf(DataTerm term) => (term as UnknownTerm)?.Sort ?? term.Head.Sort.Result;

    /// <summary>A name from a label that has no declaration is neither less nor greater than anything.</summary>
    private static bool HasOrder(DataTerm term) =>
        term.IsValue && (term is NumberTerm || term.Head.IsBuiltIn || term.Head.Sort != Sort.Any);
}
