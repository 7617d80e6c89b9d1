using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Finds the values of unknowns that meet a condition, by narrowing: it evaluates the condition, and refines only the
/// unknown that the result waits for. A number is refined by halving its interval, and an equation binds it outright.
/// </summary>
internal sealed class Enumerator(Rewriter rewriter)
{
    public const int FullEffort = 250_000;

    private const int DeepestValue = 1_000;
    private const int MostTables = 1 << 16;

    /// <summary>
    /// The refinements that a search goes on for once its result has had to wait for an outer unknown. They may still
    /// find a witness, but the search is repeated anyway when that unknown has been refined.
    /// </summary>
    private const int EffortWhileWaiting = 64;

    private TermPool Pool => rewriter.Pool;

    public static InputException Unbounded(UnknownTerm unknown) =>
        new(
            DiagnosticCode.Unbounded,
            unknown.Place,
            $"the values of '{unknown.Name}' cannot be enumerated: nothing limits it to finitely many of {unknown.Root.Sort}",
            "bound it with a condition, or let a communication give it its value"
        );

    public Term Exists(UnknownTerm[] variables, Func<Term> condition)
    {
        var result = Pool.False;
        bool Visit(Term truth)
        {
            result = rewriter.Logic.Join(
                result,
                truth is PendingTerm ? PendingTerm.For([truth])! : truth,
                decider: true
            );
            return result != Pool.True;
        }

        // While an outer unknown is open, a search that fails may succeed later.
        return Search(variables, condition, () => null, Visit, FullEffort) is not { } endless
            ? result
            : result as PendingTerm ?? throw Unbounded(endless);
    }

    /// <summary>Reports each way to meet a condition with some terms closed. Gives the unknown that had too many values, if one had.</summary>
    /// <param name="variables">The unknowns that may be refined.</param>
    /// <param name="condition">The condition.</param>
    /// <param name="needs">An unknown that must still be refined when the condition is true, or null.</param>
    /// <param name="visit">Takes the condition's value, unless it is false or can be refined, and says whether to go on.</param>
    /// <param name="effort">The most refinements.</param>
    /// <param name="takesAny">Whether to start on infinitely many values, of which the first are wanted.</param>
    public UnknownTerm? Search(
        IReadOnlyCollection<UnknownTerm> variables,
        Func<Term> condition,
        Func<UnknownTerm?> needs,
        Func<Term, bool> visit,
        int effort,
        bool takesAny = false
    )
    {
        Queue<Choice?> open = new([null]);
        while (open.TryDequeue(out var choice))
        {
            Assign(choice, isBound: true);
            try
            {
                var truth = condition();
                var blocker = truth == Pool.True ? needs() : truth.WaitsFor;
                if (blocker is null || !variables.Contains(blocker.Root))
                {
                    if (truth != Pool.False && !visit(blocker is null ? truth : new PendingTerm { Blocker = blocker }))
                    {
                        return null;
                    }

                    if (blocker is not null)
                    {
                        effort = Math.Min(effort, EffortWhileWaiting);
                    }

                    continue;
                }

                effort--;
                rewriter.CountStep();

                var values =
                    truth is PendingTerm { Exceptions: { } only, Otherwise: false }
                        ? only.Where(value => Admits(blocker, value))
                    : truth == Pool.True && !takesAny && !IsFinite(blocker) ? null
                    : Refinements(blocker);
                if (values is null || effort < 0 || blocker.Depth > DeepestValue)
                {
                    return blocker;
                }

                foreach (var value in values)
                {
                    open.Enqueue(new Choice(blocker, value, choice));
                }
            }
            finally
            {
                Assign(choice, isBound: false);
            }
        }

        return null;
    }

    /// <summary>The values of a sort that meet a condition; null if they are too many, or if it cannot be decided.</summary>
    public List<Term>? Values(Sort sort, Func<Term, Term> condition, int effort)
    {
        UnknownTerm unknown = new(sort, "", default);
        List<Term>? values = [];
        bool Visit(Term truth) =>
            (values = truth == Pool.True ? values : null) is not null && Keep(rewriter.Current(unknown));
        bool Keep(Term value)
        {
            values!.Add(value);
            return true;
        }

        return
            Search(
                [unknown],
                () => condition(rewriter.Current(unknown)),
                () => rewriter.Current(unknown).WaitsFor,
                Visit,
                effort
            )
                is null
            ? values?.Distinct().ToList()
            : null;
    }

    /// <summary>Some value of a sort, the simplest first.</summary>
    public Term? AnyValue(Sort sort)
    {
        UnknownTerm unknown = new(sort, "", default);
        Term? found =
            sort.IsNumber ? Pool.Whole(sort.Least ?? 0)
            : sort.IsCollection ? rewriter.Tables.Empty
            : null;
        Search(
            [unknown],
            () => Pool.Truth(found is null),
            () => rewriter.Current(unknown).WaitsFor,
            _ => (found = rewriter.Current(unknown)) is null,
            FullEffort,
            takesAny: true
        );
        return found;
    }

    /// <summary>Whether a closed term is among an unknown's values.</summary>
    public bool Admits(UnknownTerm unknown, Term value)
    {
        if (value is NumberTerm number)
        {
            var (low, high) = unknown.Bounds;
            return number.IsIn(unknown.Sort) && !(number.Numerator < low) && !(number.Numerator > high);
        }

        if (!value.Head.IsConstructor || unknown.Sort == Sort.Any)
        {
            return true;
        }

        if (rewriter.Tables.IsTable(value))
        {
            return unknown.Sort.IsCollection;
        }

        // A constructor without its arguments is a function. An undeclared one is of no declared sort.
        var sort = value.Arguments.Length == 0 ? value.Head.Sort : value.Head.Sort.Result;
        return sort != Sort.Any && sort.Fits(unknown.Sort);
    }

    private static bool IsFinite(UnknownTerm unknown) =>
        unknown.Bounds is { Low: not null, High: not null } || unknown.Sort.IsFinite();

    private static void Assign(Choice? choice, bool isBound)
    {
        for (; choice is not null; choice = choice.Earlier)
        {
            choice.Unknown.Binding = isBound ? choice.Value : null;
        }
    }

    private IEnumerable<Term>? Refinements(UnknownTerm unknown) =>
        unknown.Sort switch
        {
            { Kind: SortKind.Named, Constructors: { Count: > 0 } constructors } =>
            [
                .. constructors.Select(constructor =>
                    rewriter.Call(constructor, [.. constructor.Domain.Select(sort => unknown.Part(sort))])
                ),
            ],
            { Kind: SortKind.List } list =>
            [
                Pool.Nil,
                Pool.Make(Pool.Cons, unknown.Part(list.Element), unknown.Part(list)),
            ],
            { Kind: SortKind.Pos or SortKind.Nat or SortKind.Int } => Halves(unknown),
            { Kind: SortKind.Set or SortKind.Function, Parts.Length: <= 2 } sort when sort.IsFinite() => AllTables(
                sort
            ),
            _ => null,
        };

    private Term[] Halves(UnknownTerm unknown)
    {
        var (low, high) = unknown.Bounds;
        var middle = (low, high) switch
        {
            ({ } from, { } to) => from + ((to - from) / 2),
            ({ } from, null) => from + BigInteger.Abs(from),
            (null, { } to) => to - BigInteger.Abs(to) - 1,
            _ => -1,
        };
        Term Part(BigInteger? from, BigInteger? to) =>
            from is { } only && only == to ? Pool.Whole(only) : unknown.Part(unknown.Sort, new IntegerBounds(from, to));
        return [Part(low, middle), Part(middle + 1, high)];
    }

    /// <summary>All sets over a finite sort, or all functions between two.</summary>
    private List<Term>? AllTables(Sort sort)
    {
        bool isSet = sort.Kind == SortKind.Set;
        var (keys, results) = (
            Values(sort.Element, _ => Pool.True, MostTables),
            isSet ? [Pool.Whole(0), Pool.Whole(1)] : Values(sort.Result, _ => Pool.True, MostTables)
        );
        if (keys is null || results is null || Math.Pow(results.Count, keys.Count) > MostTables)
        {
            return null;
        }

        List<Term> tables = [isSet ? rewriter.Tables.Empty : rewriter.Tables.ConstantFunction(results[0])];
        keys.ForEach(key =>
            tables = [
                .. tables.SelectMany(table => results.Select(result => rewriter.Tables.Update(table, key, result)!)),
            ]
        );
        return tables;
    }

    private sealed record Choice(UnknownTerm Unknown, Term Value, Choice? Earlier);
}
