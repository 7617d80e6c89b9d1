using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Finds the values of unknowns that meet a condition, by narrowing: it evaluates the condition, and refines only the
/// unknown that the result waits for. A number is refined by halving its interval, and an equation binds it outright.
/// </summary>
internal sealed class Enumerator(Rewriter rewriter)
{
    /// <summary>
    /// The refinements after which a search is given up as endless. More would take longer to say so.
    /// </summary>
    public const int FullEffort = 250_000;

    /// <summary>
    /// The most refinements within one value. This ends a search along an infinite sort's single branch early.
    /// </summary>
    private const int DeepestValue = 1_000;

    /// <summary>
    /// The most sets or functions of one sort that are listed, all at once, as an unknown's refinements.
    /// </summary>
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
            $"the values of '{unknown.Name}' cannot be enumerated: "
                + $"nothing limits it to finitely many of {unknown.Root.Sort}",
            "bound it with a condition, or let a communication give it its value"
        );

    /// <summary>Whether some values meet a condition. It is pending if that depends on an outer unknown.</summary>
    public DataTerm Exists(UnknownTerm[] variables, Func<DataTerm> condition)
    {
        var result = Pool.False;
        bool Visit(DataTerm truth)
        {
            // The exceptions of a pending value hold only under this branch's bindings, so they are dropped.
            var branch = truth is PendingTerm ? PendingTerm.For([truth])! : truth;
            result = rewriter.Booleans.Or(result, branch);
            return result != Pool.True;
        }

        // While an outer unknown is open, a search that fails may succeed later.
        var endless = Search(variables, condition, () => null, Visit, FullEffort);
        if (endless is not null && result is not PendingTerm)
        {
            throw Unbounded(endless);
        }

        return result;
    }

    /// <summary>
    /// Reports each way to meet a condition with some terms closed. Gives the unknown that had too many values, if
    /// one had.
    /// </summary>
    /// <param name="variables">The unknowns that may be refined.</param>
    /// <param name="condition">The condition.</param>
    /// <param name="needs">An unknown that must still be refined when the condition is true, or null.</param>
    /// <param name="visit">
    /// Takes the condition's value, unless it is false or can be refined, and says whether to go on.
    /// </param>
    /// <param name="effort">The most refinements.</param>
    /// <param name="takesAny">Whether to start on infinitely many values, of which the first are wanted.</param>
    public UnknownTerm? Search(
        IReadOnlyCollection<UnknownTerm> variables,
        Func<DataTerm> condition,
        Func<UnknownTerm?> needs,
        Func<DataTerm, bool> visit,
        int effort,
        bool takesAny = false
    )
    {
        // The search is breadth first, so that an infinite branch hides no other. Null is the root, with no binding.
        Queue<Choice?> branches = new([null]);
        while (branches.TryDequeue(out var choice))
        {
            Assign(choice, isBound: true);
            try
            {
                var truth = condition();
                var blocker = truth == Pool.True ? needs() : truth.WaitsFor;
                if (blocker is null || !variables.Contains(blocker.Root))
                {
                    // Nothing is left that this search may refine.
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

                var values = ValuesToTry(blocker, truth, takesAny);
                if (values is null || effort < 0 || blocker.Depth > DeepestValue)
                {
                    return blocker;
                }

                foreach (var value in values)
                {
                    branches.Enqueue(new Choice(blocker, value, choice));
                }
            }
            finally
            {
                Assign(choice, isBound: false);
            }
        }

        return null;
    }

    /// <summary>
    /// The values of a sort that meet a condition; null if they are too many, or if it cannot be decided.
    /// </summary>
    public List<DataTerm>? Values(Sort sort, Func<DataTerm, DataTerm> condition, int effort)
    {
        UnknownTerm unknown = new(sort, "", default);
        List<DataTerm> values = [];
        bool isDecided = true;
        DataTerm Value() => rewriter.Instantiate(unknown);
        bool Visit(DataTerm truth)
        {
            isDecided = truth == Pool.True;
            if (isDecided)
            {
                values.Add(Value());
            }

            return isDecided;
        }

        var endless = Search([unknown], () => condition(Value()), () => Value().WaitsFor, Visit, effort);
        return endless is null && isDecided ? [.. values.Distinct()] : null;
    }

    /// <summary>One of the simplest values of a sort; null if none is found.</summary>
    public DataTerm? AnyValue(Sort sort)
    {
        if (sort.IsNumber)
        {
            return Pool.Integer(sort.Least ?? 0);
        }

        if (sort.IsCollection)
        {
            return rewriter.Sets.Empty;
        }

        UnknownTerm unknown = new(sort, "", default);
        DataTerm? found = null;
        bool TakeFirst(DataTerm truth)
        {
            found = rewriter.Instantiate(unknown);
            return false;
        }

        Search(
            [unknown],
            () => Pool.True,
            () => rewriter.Instantiate(unknown).WaitsFor,
            TakeFirst,
            FullEffort,
            takesAny: true
        );
        return found;
    }

    /// <summary>Whether a closed term is among an unknown's values.</summary>
    public bool Admits(UnknownTerm unknown, DataTerm value)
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

        if (rewriter.Sets.IsTable(value))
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

    /// <summary>
    /// What to bind an unknown to next, given the condition's value; null if that cannot be listed.
    /// </summary>
    private IEnumerable<DataTerm>? ValuesToTry(UnknownTerm unknown, DataTerm truth, bool takesAny)
    {
        if (truth is PendingTerm { Exceptions: { } candidates, Otherwise: false })
        {
            return candidates.Where(value => Admits(unknown, value));
        }

        bool hasInfinitelyManySolutions = truth == Pool.True && !takesAny && !IsFinite(unknown);
        return hasInfinitelyManySolutions ? null : Refinements(unknown);
    }

    /// <summary>Terms that together stand for all of an unknown's values, each for fewer than it does.</summary>
    private IEnumerable<DataTerm>? Refinements(UnknownTerm unknown)
    {
        DataTerm Constructed(Symbol constructor) =>
            rewriter.Call(constructor, Array.ConvertAll(constructor.Domain, field => unknown.Part(field)));

        var sort = unknown.Sort;
        return sort.Kind switch
        {
            SortKind.Named when sort.Constructors.Count > 0 => sort.Constructors.ConvertAll(Constructed),
            SortKind.List => [Pool.Nil, Pool.Make(Pool.Cons, unknown.Part(sort.Element), unknown.Part(sort))],
            SortKind.Pos or SortKind.Nat or SortKind.Int => Halves(unknown),
            SortKind.Set or SortKind.Function when sort.Parts.Length <= 2 && sort.IsFinite() => AllTables(sort),
            _ => null,
        };
    }

    /// <summary>
    /// Splits an interval in two. The finite part that is cut off an unbounded one doubles each time.
    /// </summary>
    private DataTerm[] Halves(UnknownTerm unknown)
    {
        var (low, high) = unknown.Bounds;
        var middle = (low, high) switch
        {
            ({ } from, { } to) => from + ((to - from) / 2),
            ({ } from, null) => from + BigInteger.Abs(from),
            (null, { } to) => to - BigInteger.Abs(to) - 1,
            _ => -1,
        };
        DataTerm Part(BigInteger? from, BigInteger? to) =>
            from is { } only && only == to
                ? Pool.Integer(only)
                : unknown.Part(unknown.Sort, new IntegerBounds(from, to));
        return [Part(low, middle), Part(middle + 1, high)];
    }

    /// <summary>All sets over a finite sort, or all functions between two.</summary>
    private List<DataTerm>? AllTables(Sort sort)
    {
        bool isSet = sort.Kind == SortKind.Set;
        var keys = Values(sort.Element, _ => Pool.True, MostTables);
        var results = isSet ? [Pool.Integer(0), Pool.Integer(1)] : Values(sort.Result, _ => Pool.True, MostTables);
        if (keys is null || results is null || Math.Pow(results.Count, keys.Count) > MostTables)
        {
            return null;
        }

        List<DataTerm> tables = [isSet ? rewriter.Sets.Empty : rewriter.Sets.ConstantFunction(results[0])];
        foreach (var key in keys)
        {
            tables =
            [
                .. tables.SelectMany(table => results.Select(result => rewriter.Sets.Update(table, key, result)!)),
            ];
        }

        return tables;
    }

    /// <summary>A branch of the search: a binding, and the chain of those that were made before it.</summary>
    private sealed record Choice(UnknownTerm Unknown, DataTerm Value, Choice? Earlier);
}
