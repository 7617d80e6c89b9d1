using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Sets, bags and updated functions. Each is a base and then, in order, the keys and values at which it differs from the
/// base. A set or a bag is a function to counts; its base is a number if it can be, and otherwise a lambda or a combination.
/// </summary>
internal sealed class SetFunctions(Rewriter rewriter)
{
    private const int ComprehensionEffort = 5_000;

    /// <summary>
    /// The rewriting steps and refinements that an attempt to list an infinite sort's subset may take, in all. More
    /// would list a few more sets, and make each endless one cost longer before it is kept as its condition.
    /// </summary>
    private const int ListingFuel = 200_000;

    private readonly Dictionary<(Term Collection, string Element), Term> _listed = [];
    private readonly Symbol _constant = new("constant", Sort.Any, isConstructor: true);
    private readonly Dictionary<string, Symbol> _combinations = [];

    public Symbol Collection { get; } = new("{}", Sort.Any, isConstructor: true) { IsBuiltIn = true };

    /// <summary>Not a constructor, as one function may be written with several bases.</summary>
    public Symbol Function { get; } = new("[->]", Sort.Any) { IsBuiltIn = true };

    public Term Empty => Pool.Make(Collection, Pool.Whole(0));

    private TermPool Pool => rewriter.Pool;

    public static IEnumerable<(Term Key, Term Value)> Entries(Term table) =>
        Enumerable
            .Range(0, table.Arguments.Length / 2)
            .Select(i => (table.Arguments[(2 * i) + 1], table.Arguments[(2 * i) + 2]));

    public bool IsTable(Term term) => term.Head == Collection || term.Head == Function;

    public bool IsFinite(Term collection) => collection.Head == Collection && collection.Arguments[0] == Pool.Whole(0);

    public Term ConstantFunction(Term value) => Pool.Make(Function, Pool.Make(_constant, value));

    /// <summary>A function's value, or a collection's count.</summary>
    public Term Lookup(Term table, Term key)
    {
        int index = Array.IndexOf(table.Arguments, key, 1);
        while (index > 0 && index % 2 == 0)
        {
            index = Array.IndexOf(table.Arguments, key, index + 1);
        }

        return index > 0 ? table.Arguments[index + 1]
            : key.IsValue || table.Arguments.Length == 1 || IsNoKeyOf(table, key)
                ? Underlying(table.Arguments[0], key, table.Head == Collection)
            : PendingTerm.For([key]) ?? Pool.Make(Pool.Application, table, key);
    }

    /// <summary>A table or a function with another value at one key; null if the key is not known well enough.</summary>
    public Term? Update(Term table, Term key, Term value) =>
        !key.IsValue || table is UnknownTerm or PendingTerm ? null
        : IsTable(table)
            ? Build(
                table.Head,
                table.Arguments[0],
                Entries(table).Where(entry => entry.Key != key).Append((key, value))
            )
        : Build(Function, table, [(key, value)]);

    /// <summary>The finite set or bag with some elements.</summary>
    public Term? Of(IEnumerable<(Term Key, Term Count)> elements, bool isBag) =>
        elements.All(element => element.Key.IsValue && element.Count is NumberTerm)
            ? Build(
                Collection,
                Pool.Whole(0),
                elements
                    .GroupBy(element => element.Key)
                    .Select(same =>
                        (
                            same.Key,
                            (Term)
                                Pool.Whole(
                                    isBag
                                        ? same.Aggregate(BigInteger.Zero, (sum, element) =>
                                            sum + ((NumberTerm)element.Count).Numerator
                                        )
                                        : 1
                                )
                        )
                    )
            )
            : null;

    /// <summary>The collection that a lambda describes; listed, if it can be.</summary>
    public Term? Comprehend(Term lambda, Sort element) =>
        lambda.WaitsFor is null ? Listed(Pool.Make(Collection, lambda), element) : null;

    /// <summary>Combines two collections count by count.</summary>
    /// <param name="operation">One of <c>max</c>, <c>min</c>, <c>+</c> and <c>-</c>.</param>
    /// <param name="a">A collection.</param>
    /// <param name="b">Another.</param>
    /// <param name="element">The sort of their elements.</param>
    public Term? Combine(string operation, Term a, Term b, Sort element)
    {
        if (a.Head != Collection || b.Head != Collection || (a.WaitsFor ?? b.WaitsFor) is not null)
        {
            return null;
        }

        var (first, second, zero) = (a.Arguments[0], b.Arguments[0], Pool.Whole(0));
        var symbol = _combinations.TryGetValue(operation, out var known)
            ? known
            : _combinations[operation] = new Symbol(operation, Sort.Any) { IsBuiltIn = true };
        var basis =
            first is NumberTerm && second is NumberTerm ? Count(symbol, first, second)
            : second == zero || first == zero
                ? (
                    operation == "min" ? zero
                    : second == zero || operation == "-" ? first
                    : second
                )
            : first == second && operation != "+" ? (operation == "-" ? zero : first)
            : Pool.Make(symbol, first, second);
        var combined = Build(
            Collection,
            basis,
            Entries(a)
                .Concat(Entries(b))
                .Select(entry => entry.Key)
                .Distinct()
                .Select(key => (key, Count(symbol, Lookup(a, key), Lookup(b, key))))
        );
        return basis == zero || (basis is NumberTerm && !element.IsFinite()) ? combined : Listed(combined, element);
    }

    /// <summary>The set of all values.</summary>
    public Term Full() => Pool.Make(Collection, Pool.Whole(1));

    /// <summary>Whether two functions or collections are related at every argument; null if one is stuck.</summary>
    public Term? Everywhere(Term a, Term b, Sort sort, Func<Term, Term, Term> related)
    {
        if (sort.IsCollection && a != b && (a.Head != Collection || b.Head != Collection))
        {
            return null;
        }

        Term Basis(Term table) => IsTable(table) ? table.Arguments[0] : table;
        Term At(Term table, Term[] key) =>
            table.Head == Collection ? Lookup(table, key[0]) : rewriter.Apply(table, key);
        var keys = ((Term[])[a, b]).Where(IsTable).SelectMany(Entries).Select(entry => entry.Key);
        var atKeys = keys.Aggregate(Pool.True, (all, key) =>
            rewriter.Logic.And(all, related(At(a, [key]), At(b, [key])))
        );
        if (atKeys == Pool.False || Basis(a) == Basis(b))
        {
            return atKeys;
        }

        // A base that is a number other than 0 stands only for an infinite sort, so it is met somewhere.
        if (Basis(a) is NumberTerm && Basis(b) is NumberTerm)
        {
            return rewriter.Logic.And(atKeys, related(Basis(a), Basis(b)));
        }

        SourceText description = new("a comparison", $"{TermText.Of(a)}, {TermText.Of(b)}");
        UnknownTerm[] arguments =
        [
            .. (sort.IsCollection ? sort.Parts : sort.Domain).Select(own => new UnknownTerm(
                own,
                "the argument",
                new SourceSpan(description, 0, description.Content.Length)
            )),
        ];
        return rewriter.Logic.Not(
            rewriter.Enumerator.Exists(arguments, () =>
                Array.ConvertAll(arguments, rewriter.Current) is var key
                    ? rewriter.Logic.Not(related(At(a, key), At(b, key)))
                    : null!
            )
        );
    }

    /// <summary>Whether an open key is known by now to differ from all of a table's.</summary>
    private bool IsNoKeyOf(Term table, Term key) =>
        key.WaitsFor is not null
        && Entries(table).All(entry => rewriter.Logic.Equal(key, entry.Key, Sort.Any) == Pool.False);

    /// <summary>A collection by its members if they can be found, and otherwise as it is. Both mean the same.</summary>
    private Term Listed(Term collection, Sort element)
    {
        if (!_listed.TryGetValue((collection, element.Name), out var listed))
        {
            listed = element.IsFinite()
                ? List(collection, element, Enumerator.FullEffort)
                : rewriter.Speculate(ListingFuel, () => List(collection, element, ComprehensionEffort));
            listed ??= collection;
            _listed[(collection, element.Name)] = listed;
        }

        return listed;
    }

    private Term? List(Term collection, Sort element, int effort)
    {
        Term IsMember(Term key) => rewriter.Logic.Less(Pool.Whole(0), Lookup(collection, key), Sort.Nat);
        var members = rewriter.Enumerator.Values(element, IsMember, effort);
        return members is null ? null : Of(members.Select(member => (member, Lookup(collection, member))), isBag: true);
    }

    private Term Count(Symbol operation, Term a, Term b) =>
        a is NumberTerm { Numerator: var x } && b is NumberTerm { Numerator: var y }
            ? Pool.Whole(
                operation.Name switch
                {
                    "max" => BigInteger.Max(x, y),
                    "min" => BigInteger.Min(x, y),
                    "+" => x + y,
                    _ => BigInteger.Max(0, x - y),
                }
            )
        : (operation.Name == "min" && b == Pool.Whole(0)) || (operation.Name is "min" or "-" && a == Pool.Whole(0))
            ? Pool.Whole(0)
        : PendingTerm.For([a, b], new IntegerBounds(0, null)) ?? Pool.Make(operation, a, b);

    private Term Underlying(Term basis, Term key, bool isCount) =>
        basis is NumberTerm ? basis
        : basis.Head == _constant ? basis.Arguments[0]
        : _combinations.ContainsValue(basis.Head)
            ? Count(
                basis.Head,
                Underlying(basis.Arguments[0], key, isCount),
                Underlying(basis.Arguments[1], key, isCount)
            )
        : rewriter.Apply(basis, key) is var value && isCount && (value == Pool.True || value == Pool.False)
            ? Pool.Whole(value == Pool.True ? 1 : 0)
        : value is PendingTerm { Exceptions: not null } ? PendingTerm.For([value])!
        : value;

    private Term Build(Symbol kind, Term basis, IEnumerable<(Term Key, Term Value)> entries)
    {
        var differing = entries
            .Where(entry => entry.Value != Underlying(basis, entry.Key, kind == Collection))
            .ToList();
        differing.Sort((a, b) => TermPool.Compare(a.Key, b.Key));
        return differing.Count == 0 && kind == Function && basis.Head != _constant
            ? basis
            : Pool.Make(kind, [basis, .. differing.SelectMany(entry => (Term[])[entry.Key, entry.Value])]);
    }
}
