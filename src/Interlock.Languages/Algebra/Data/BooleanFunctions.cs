namespace Interlock.Languages.Algebra.Data;

/// <summary>Truth values and comparisons, of terms that may be open, or stuck for want of an equation.</summary>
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

    /// <summary>Compares two closed terms that are not both made of constructors, in a language that has a way to.</summary>
    public Func<Term, Term, Term>? CompareOtherwise { get; set; }

    private TermPool Pool => rewriter.Pool;

    public Term Not(Term truth) =>
        truth == Pool.True || truth == Pool.False ? Pool.Truth(truth == Pool.False)
        : truth is PendingTerm pending
            ? new PendingTerm(default, pending.Exceptions, !pending.Otherwise) { Blocker = pending.Blocker }
        : PendingTerm.For([truth]) ?? Pool.Make(_not, truth);

    public Term And(Term a, Term b) => Join(a, b, decider: false);

    /// <summary>A conjunction, which false decides, or a disjunction, which true does.</summary>
    public Term Join(Term a, Term b, bool decider)
    {
        if (
            a == Pool.Truth(decider)
            || b == Pool.Truth(!decider)
            || b == Pool.Truth(decider)
            || a == Pool.Truth(!decider)
        )
        {
            return a == Pool.Truth(decider) || b == Pool.Truth(!decider) ? a : b;
        }

        var (first, second) = (a as PendingTerm, b as PendingTerm);
        return first?.Exceptions is not null && first.Otherwise == decider ? a
            : second?.Exceptions is not null && second.Otherwise == decider ? b
            : first?.Exceptions is { } some && second?.Exceptions is { } more && first.Blocker == second.Blocker
                ? new PendingTerm(default, [.. some.Union(more)], !decider) { Blocker = first.Blocker }
            : PendingTerm.For([a, b]) ?? (a == b ? a : Pool.Make(decider ? Disjunction : Conjunction, a, b));
    }

    public Term Any(IEnumerable<Term> truths) =>
        truths.Aggregate(Pool.False, (any, truth) => Join(any, truth, decider: true));

    public Term AllEqual(Term[] some, Term[] others, Sort[] sorts)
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
    public Term Equal(Term a, Term b, Sort sort)
    {
        if (
            UserEqualities.Count > 0
            && a != b
            && (
                UserEqualities.TryGetValue(SortOf(a), out var equality)
                || UserEqualities.TryGetValue(SortOf(b), out equality)
            )
        )
        {
            return rewriter.Call(equality, a, b);
        }

        return BuiltInEqual(a, b, sort);
    }

    /// <summary>Distinct constructors make distinct values.</summary>
    public Term BuiltInEqual(Term a, Term b, Sort sort)
    {
        bool partsMayBeEqual =
            UserEqualities.Count > 0 && a.Head == b.Head && a is not NumberTerm && !rewriter.Tables.IsTable(a);
        if (
            a == b
            || (a.IsValue && b.IsValue && !partsMayBeEqual)
            || a.Bounds.High < b.Bounds.Low
            || b.Bounds.High < a.Bounds.Low
        )
        {
            return Pool.Truth(a == b);
        }

        if (AreOfDifferentSorts(a, b) || AreOfDifferentSorts(b, a))
        {
            return Pool.False;
        }

        if ((a as UnknownTerm ?? b as UnknownTerm) is { } unknown && (a == unknown ? b : a) is { WaitsFor: null } value)
        {
            return new PendingTerm(default, [value]) { Blocker = unknown };
        }

        if (
            a is not (UnknownTerm or PendingTerm)
            && b is not (UnknownTerm or PendingTerm)
            && (sort.IsCollection || sort.Kind == SortKind.Function)
        )
        {
            return rewriter.Tables.Everywhere(a, b, sort, (x, y) =>
                Equal(x, y, sort.IsCollection ? Sort.Nat : sort.Result)
            ) ?? Pool.Make(_equals, a, b);
        }

        return !a.Head.IsConstructor || !b.Head.IsConstructor || rewriter.Tables.IsTable(a)
                ? PendingTerm.For([a, b]) ?? CompareOtherwise?.Invoke(a, b) ?? Pool.Make(_equals, a, b)
            : a.Head != b.Head ? Pool.False
            : AllEqual(a.Arguments, b.Arguments, a.Head == Pool.Cons ? [sort.Element, sort] : a.Head.Domain);
    }

    public Term Less(Term a, Term b, Sort sort) =>
        sort.IsCollection ? And(AtMost(a, b, sort), Not(Equal(a, b, sort)))
        : a == b || (HasOrder(a) && HasOrder(b) && (a is NumberTerm) == (b is NumberTerm))
            ? Pool.Truth(TermPool.Compare(a, b) < 0)
        : a.Bounds.High < b.Bounds.Low || a.Bounds.Low >= b.Bounds.High ? Pool.Truth(a.Bounds.High < b.Bounds.Low)
        : PendingTerm.For([a, b]) ?? Pool.Make(_less, a, b);

    public Term AtMost(Term a, Term b, Sort sort)
    {
        if (!sort.IsCollection)
        {
            return Not(Less(b, a, sort));
        }

        return PendingTerm.For([a, b])
            ?? rewriter.Tables.Everywhere(a, b, sort, (x, y) => AtMost(x, y, Sort.Nat))
            ?? Pool.Make(_subset, a, b);
    }

    /// <summary>
    /// Terms of two sorts meet where an action is overloaded, and in labels that have no declarations.
    /// </summary>
    private bool AreOfDifferentSorts(Term constructed, Term other)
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

    private static Sort SortOf(Term term) => (term as UnknownTerm)?.Sort ?? term.Head.Sort.Result;

    /// <summary>A name from a label that has no declaration is neither less nor greater than anything.</summary>
    private static bool HasOrder(Term term) =>
        term.IsValue && (term is NumberTerm || term.Head.IsBuiltIn || term.Head.Sort != Sort.Any);
}
