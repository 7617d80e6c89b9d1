using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>A key of a table with its value. In a set or a bag, that is an element with its count.</summary>
internal readonly record struct TableEntry(DataTerm Key, DataTerm Value)
{
    /// <summary>The entries in a row that has a key and a value by turns.</summary>
    public static IEnumerable<TableEntry> Pairs(DataTerm[] terms) =>
        terms.Chunk(2).Select(pair => new TableEntry(pair[0], pair[1]));
}

/// <summary>
/// Sets, bags and updated functions, which are all kept as tables. A table is a term whose first argument is its basis,
/// the function that it mostly agrees with. The other arguments are the keys and values at which it differs from the
/// basis, ordered by key. A set or a bag is a function to counts. Its basis is one count for all values if it can be,
/// and otherwise a lambda or a combination of two bases.
/// </summary>
internal sealed class SetFunctions(Rewriter rewriter)
{
    /// <summary>
    /// The refinements that the search for an infinite sort's subset may make; see <see cref="ListingFuel"/>.
    /// </summary>
    private const int ComprehensionEffort = 5_000;

    /// <summary>
    /// The rewriting steps and refinements that an attempt to list an infinite sort's subset may take, in all. More
    /// would list a few more sets, and make each endless one cost longer before it is kept as its condition.
    /// </summary>
    private const int ListingFuel = 200_000;

    private readonly Dictionary<(DataTerm Collection, string Element), DataTerm> _listed = [];
    private readonly Symbol _constant = new("constant", Sort.Any, isConstructor: true);
    private readonly Dictionary<string, Symbol> _combinations = [];

    /// <summary>Heads a set or a bag.</summary>
    public Symbol Collection { get; } = new("{}", Sort.Any, isConstructor: true) { IsBuiltIn = true };

    /// <summary>
    /// Heads an updated function. It is no constructor, as one function may be written with several bases.
    /// </summary>
    public Symbol Function { get; } = new("[->]", Sort.Any) { IsBuiltIn = true };

    public DataTerm Empty => Pool.Make(Collection, Pool.Integer(0));

    private TermPool Pool => rewriter.Pool;

    public static IEnumerable<TableEntry> Entries(DataTerm table)
    {
        for (int i = 1; i < table.Arguments.Length; i += 2)
        {
            yield return new TableEntry(table.Arguments[i], table.Arguments[i + 1]);
        }
    }

    public bool IsTable(DataTerm term) => term.Head == Collection || term.Head == Function;

    public bool IsFinite(DataTerm collection) =>
        collection.Head == Collection && collection.Arguments[0] == Pool.Integer(0);

    public DataTerm ConstantFunction(DataTerm value) => Pool.Make(Function, Pool.Make(_constant, value));

    /// <summary>A function's value, or a collection's count.</summary>
    public DataTerm Lookup(DataTerm table, DataTerm key)
    {
        // Keys are at the odd positions; a hit at an even one is a value.
        int index = Array.IndexOf(table.Arguments, key, 1);
        while (index > 0 && index % 2 == 0)
        {
            index = Array.IndexOf(table.Arguments, key, index + 1);
        }

        if (index > 0)
        {
            return table.Arguments[index + 1];
        }

        if (key.IsValue || table.Arguments.Length == 1 || IsNoKeyOf(table, key))
        {
            return BasisAt(table.Arguments[0], key, isCount: table.Head == Collection);
        }

        return PendingTerm.For([key]) ?? Pool.Make(Pool.Application, table, key);
    }

    /// <summary>How often a bag has an element; null if the bag is not known.</summary>
    public DataTerm? CountIn(DataTerm bag, DataTerm element) => bag.Head == Collection ? Lookup(bag, element) : null;

    /// <summary>
    /// Whether a collection has an element; null if the collection is not known. An element that is still open is
    /// compared with each member. So a pattern, such as <c>at(x) in s</c>, gives its unknowns the few values that can
    /// make it true.
    /// </summary>
    public DataTerm? Contains(DataTerm collection, DataTerm element, Sort elementSort)
    {
        if (collection.Head != Collection)
        {
            return null;
        }

        if (element.WaitsFor is null || !collection.IsValue || !IsFinite(collection))
        {
            return HasPositiveCount(collection, element);
        }

        var members = Entries(collection).Select(entry => entry.Key);
        if (element is UnknownTerm unknown)
        {
            return new PendingTerm(default, [.. members]) { Blocker = unknown };
        }

        return rewriter.Booleans.Any(members.Select(member => rewriter.Booleans.Equal(element, member, elementSort)));
    }

    /// <summary>The number of elements, with repeats; null unless the collection is finite and known.</summary>
    public DataTerm? Size(DataTerm collection) =>
        IsFinite(collection) && collection.IsValue ? Pool.Integer(TotalCount(Entries(collection))) : null;

    /// <summary>The least element of a finite collection, if it has one.</summary>
    public DataTerm? Pick(DataTerm collection) =>
        IsFinite(collection) ? collection.Arguments.ElementAtOrDefault(1) : null;

    /// <summary>
    /// A table or a function with another value at one key; null if the key is not known well enough.
    /// </summary>
    public DataTerm? Update(DataTerm function, DataTerm key, DataTerm value)
    {
        if (!key.IsValue || function is UnknownTerm or PendingTerm)
        {
            return null;
        }

        TableEntry update = new(key, value);
        if (!IsTable(function))
        {
            return Build(Function, function, [update]);
        }

        var otherEntries = Entries(function).Where(entry => entry.Key != key);
        return Build(function.Head, function.Arguments[0], otherEntries.Append(update));
    }

    /// <summary>The finite set or bag with some elements and counts; null if one is not known well enough.</summary>
    public DataTerm? Of(IEnumerable<TableEntry> elements, bool isBag)
    {
        if (!elements.All(element => element.Key.IsValue && element.Value is NumberTerm))
        {
            return null;
        }

        var distinct = elements
            .GroupBy(element => element.Key)
            .Select(repeats => new TableEntry(repeats.Key, Pool.Integer(isBag ? TotalCount(repeats) : 1)));
        return Build(Collection, Pool.Integer(0), distinct);
    }

    /// <summary>The collection that a lambda describes; listed, if it can be.</summary>
    public DataTerm? Comprehend(DataTerm lambda, Sort element) =>
        lambda.WaitsFor is null ? Listed(Pool.Make(Collection, lambda), element) : null;

    /// <summary>Combines two collections count by count.</summary>
    /// <param name="operation">One of <c>max</c>, <c>min</c>, <c>+</c> and <c>-</c>.</param>
    /// <param name="a">A collection.</param>
    /// <param name="b">Another.</param>
    /// <param name="element">The sort of their elements.</param>
    public DataTerm? Combine(string operation, DataTerm a, DataTerm b, Sort element)
    {
        if (a.Head != Collection || b.Head != Collection || (a.WaitsFor ?? b.WaitsFor) is not null)
        {
            return null;
        }

        if (!_combinations.TryGetValue(operation, out var symbol))
        {
            symbol = new Symbol(operation, Sort.Any) { IsBuiltIn = true };
            _combinations[operation] = symbol;
        }

        var basis = CombineBases(symbol, a.Arguments[0], b.Arguments[0]);
        var keys = Entries(a).Concat(Entries(b)).Select(entry => entry.Key).Distinct();
        var entries = keys.Select(key => new TableEntry(key, CombineCounts(symbol, Lookup(a, key), Lookup(b, key))));
        var combined = Build(Collection, basis, entries);
        bool isCanonical = basis == Pool.Integer(0) || (basis is NumberTerm && !element.IsFinite());
        return isCanonical ? combined : Listed(combined, element);
    }

    /// <summary>The set of all values.</summary>
    public DataTerm Full() => Pool.Make(Collection, Pool.Integer(1));

    /// <summary>Whether two functions or collections are related at every argument; null if one is stuck.</summary>
    public DataTerm? Pointwise(DataTerm a, DataTerm b, Sort sort, Func<DataTerm, DataTerm, DataTerm> related)
    {
        if (sort.IsCollection && a != b && (a.Head != Collection || b.Head != Collection))
        {
            return null;
        }

        DataTerm At(DataTerm table, DataTerm[] key) =>
            table.Head == Collection ? Lookup(table, key[0]) : rewriter.Apply(table, key);
        DataTerm RelatedAt(DataTerm[] key) => related(At(a, key), At(b, key));

        var booleans = rewriter.Booleans;
        DataTerm[] operands = [a, b];
        var atKeys = Pool.True;
        foreach (var entry in operands.Where(IsTable).SelectMany(Entries))
        {
            atKeys = booleans.And(atKeys, RelatedAt([entry.Key]));
        }

        var basisOfA = IsTable(a) ? a.Arguments[0] : a;
        var basisOfB = IsTable(b) ? b.Arguments[0] : b;
        if (atKeys == Pool.False || basisOfA == basisOfB)
        {
            return atKeys;
        }

        // A basis that is a number other than 0 stands only for an infinite sort, so it is met somewhere.
        if (basisOfA is NumberTerm && basisOfB is NumberTerm)
        {
            return booleans.And(atKeys, related(basisOfA, basisOfB));
        }

        // Search for an argument at which they are not related.
        SourceText description = new("a comparison", $"{TermText.Of(a)}, {TermText.Of(b)}");
        SourceSpan place = new(description, 0, description.Content.Length);
        var domain = sort.IsCollection ? sort.Parts : sort.Domain;
        var arguments = Array.ConvertAll(domain, argumentSort => new UnknownTerm(argumentSort, "the argument", place));
        DataTerm IsCounterexample() => booleans.Not(RelatedAt(Array.ConvertAll(arguments, rewriter.Instantiate)));
        return booleans.Not(rewriter.Enumerator.Exists(arguments, IsCounterexample));
    }

    private static BigInteger TotalCount(IEnumerable<TableEntry> entries) =>
        entries.Aggregate(BigInteger.Zero, (sum, entry) => sum + ((NumberTerm)entry.Value).Numerator);

    private DataTerm HasPositiveCount(DataTerm collection, DataTerm element) =>
        rewriter.Booleans.Less(Pool.Integer(0), Lookup(collection, element), Sort.Nat);

    /// <summary>Whether an open key is known by now to differ from all of a table's.</summary>
    private bool IsNoKeyOf(DataTerm table, DataTerm key) =>
        key.WaitsFor is not null
        && Entries(table).All(entry => rewriter.Booleans.Equal(key, entry.Key, Sort.Any) == Pool.False);

    /// <summary>
    /// A collection by its members if they can be found, and otherwise as it is. Both mean the same.
    /// </summary>
    private DataTerm Listed(DataTerm collection, Sort element)
    {
        if (!_listed.TryGetValue((collection, element.Name), out var listed))
        {
            listed = element.IsFinite()
                ? TryList(collection, element, Enumerator.FullEffort)
                : rewriter.Speculate(ListingFuel, () => TryList(collection, element, ComprehensionEffort));
            listed ??= collection;
            _listed[(collection, element.Name)] = listed;
        }

        return listed;
    }

    private DataTerm? TryList(DataTerm collection, Sort element, int effort)
    {
        var members = rewriter.Enumerator.Values(element, key => HasPositiveCount(collection, key), effort);
        if (members is null)
        {
            return null;
        }

        return Of(members.Select(member => new TableEntry(member, Lookup(collection, member))), isBag: true);
    }

    /// <summary>The basis of a combination, simplified where one side is empty or both are the same.</summary>
    private DataTerm CombineBases(Symbol operation, DataTerm first, DataTerm second)
    {
        if (first is NumberTerm && second is NumberTerm)
        {
            return CombineCounts(operation, first, second);
        }

        var zero = Pool.Integer(0);
        if (first == zero || second == zero)
        {
            return operation.Name switch
            {
                "min" => zero,
                "-" => first,
                _ => second == zero ? first : second,
            };
        }

        if (first == second && operation.Name != "+")
        {
            return operation.Name == "-" ? zero : first;
        }

        return Pool.Make(operation, first, second);
    }

    private DataTerm CombineCounts(Symbol operation, DataTerm a, DataTerm b)
    {
        if (a is NumberTerm { Numerator: var x } && b is NumberTerm { Numerator: var y })
        {
            var count = operation.Name switch
            {
                "max" => BigInteger.Max(x, y),
                "min" => BigInteger.Min(x, y),
                "+" => x + y,
                _ => BigInteger.Max(0, x - y),
            };
            return Pool.Integer(count);
        }

        var zero = Pool.Integer(0);
        if ((operation.Name == "min" && b == zero) || (operation.Name is "min" or "-" && a == zero))
        {
            return zero;
        }

        return PendingTerm.For([a, b], new IntegerBounds(0, null)) ?? Pool.Make(operation, a, b);
    }

    /// <summary>The value of a basis at a key. Where a count is wanted, true and false are 1 and 0.</summary>
    private DataTerm BasisAt(DataTerm basis, DataTerm key, bool isCount)
    {
        if (basis is NumberTerm)
        {
            return basis;
        }

        if (basis.Head == _constant)
        {
            return basis.Arguments[0];
        }

        if (_combinations.ContainsValue(basis.Head))
        {
            var first = BasisAt(basis.Arguments[0], key, isCount);
            var second = BasisAt(basis.Arguments[1], key, isCount);
            return CombineCounts(basis.Head, first, second);
        }

        var value = rewriter.Apply(basis, key);
        if (isCount && (value == Pool.True || value == Pool.False))
        {
            return Pool.Integer(value == Pool.True ? 1 : 0);
        }

        // Exceptions describe a truth value, and would be wrong for a count.
        return value is PendingTerm { Exceptions: not null } ? PendingTerm.For([value])! : value;
    }

    /// <summary>A table in its canonical form: ordered, and without the entries that agree with the basis.</summary>
    private DataTerm Build(Symbol kind, DataTerm basis, IEnumerable<TableEntry> entries)
    {
        bool isCount = kind == Collection;
        var differing = entries.Where(entry => entry.Value != BasisAt(basis, entry.Key, isCount)).ToList();
        if (differing.Count == 0 && kind == Function && basis.Head != _constant)
        {
            return basis;
        }

        differing.Sort((a, b) => TermPool.Compare(a.Key, b.Key));
        return Pool.Make(kind, [basis, .. differing.SelectMany(entry => (DataTerm[])[entry.Key, entry.Value])]);
    }
}
