using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// mCRL2's built-in operators and functions: which sorts each takes, and what it computes. Each use at other sorts has
/// a symbol of its own. The parser names the bracket forms <c>[,]</c> (a list), <c>{,}</c> (a set), <c>{:}</c> (a bag),
/// <c>{</c> (a comprehension) and <c>[-&gt;]</c> (a function update).
/// </summary>
internal sealed class Builtins(Rewriter rewriter)
{
    /// <summary>The built-in functions that are written as names, and not as operators.</summary>
    public static readonly string[] Names =
    [
        "if",
        "head",
        "tail",
        "rhead",
        "rtail",
        "count",
        "min",
        "max",
        "abs",
        "succ",
        "pred",
        "exp",
        "sqrt",
        "floor",
        "ceil",
        "round",
        "Set2Bag",
        "Bag2Set",
        "Int2Nat",
        "Nat2Pos",
        "Int2Pos",
        "pick",
    ];

    private readonly Dictionary<string, Symbol> _symbols = [];

    private TermPool Pool => rewriter.Pool;

    private BooleanFunctions Booleans => rewriter.Booleans;

    private SetFunctions Sets => rewriter.Sets;

    public DataExpr Not(DataExpr operand) => Apply("!", operand)!;

    /// <summary>A built-in function applied to operands, or null if there is none for their sorts.</summary>
    public DataExpr? Apply(string name, params DataExpr[] operands)
    {
        var sorts = Array.ConvertAll(operands, operand => operand.Sort);
        bool areBooleans = sorts.All(sort => sort.Fits(Pool.Bool));
        switch (name, sorts)
        {
            case ("&&", [_, _]) when areBooleans:
                return new LazyExpr(LazyOperator.And, Pool.Bool, operands) { Symbol = Booleans.Conjunction };
            case ("||", [_, _]) when areBooleans:
                return new LazyExpr(LazyOperator.Or, Pool.Bool, operands) { Symbol = Booleans.Disjunction };
            case ("=>", [_, _]) when areBooleans:
                return Apply("||", Not(operands[0]), operands[1]);
            case ("if", [var condition, var a, var b]) when condition.Fits(Pool.Bool) && Sort.Join(a, b) is { } both:
                return new LazyExpr(LazyOperator.If, both, operands) { Symbol = SymbolFor(name, both.Name, null) };
            case ("!=", [_, _]):
                return Apply("==", operands) is { } equal ? Not(equal) : null;
            case (">" or ">=", [_, _]):
                return Apply(name.Replace('>', '<'), operands[1], operands[0]);
            case ("|>", [var head, { Kind: SortKind.List } list]) when Sort.Join(head, list.Element) is { } element:
                return new CallExpr(Pool.Cons, Sort.Of(SortKind.List, element), operands);
            case ("[,]", _):
                return ListOf(operands);
        }

        var overload = GeneralOverload(name, sorts)
            ?? ListOverload(name, sorts)
            ?? CollectionLiteral(name, sorts)
            ?? CollectionOverload(name, sorts)
            ?? NumberOverload(name, sorts);
        if (overload is null)
        {
            return null;
        }

        var symbol = SymbolFor(name, $"{operands.Length} {overload.Operand} {overload.Result}", overload.Compute);
        return new CallExpr(symbol, overload.Result, operands);
    }

    /// <summary>
    /// <c>exists</c> or <c>forall</c> over a condition. <c>forall</c> is made of <c>exists</c> and two negations.
    /// </summary>
    public DataExpr Quantify(
        bool isUniversal,
        Slot[] variables,
        VariableFrame frame,
        SourceSpan place,
        DataExpr condition
    )
    {
        var body = isUniversal ? Not(condition) : condition;
        BinderExpr exists = new(BinderKind.Exists, variables, frame, place, Pool.Bool, body);
        return isUniversal ? Not(exists) : exists;
    }

    /// <summary><c>[a, b]</c> is <c>a |&gt; b |&gt; []</c>.</summary>
    private DataExpr? ListOf(DataExpr[] elements)
    {
        DataExpr? list = new LiteralExpr(Pool.Nil, Pool.Nil.Head.Sort);
        for (int i = elements.Length - 1; i >= 0 && list is not null; i--)
        {
            list = Apply("|>", elements[i], list);
        }

        return list;
    }

    /// <summary>Negation, the comparisons that every sort has, and the update of a function.</summary>
    private Overload? GeneralOverload(string name, Sort[] sorts)
    {
        switch (name, sorts)
        {
            case ("!", [var operand]) when operand.Fits(Pool.Bool):
                return new Overload(Pool.Bool, Pool.Bool, terms => Booleans.Not(terms[0]));
            case ("==" or "<" or "<=", [var a, var b]) when Sort.Join(a, b) is { } both:
                return new Overload(both, Pool.Bool, Comparison(name, both));
            case ("[->]", [{ Domain: [var from] } function, var key, var value])
                when key.Fits(from) && Sort.Join(function.Result, value) is { } to:
                var updated = Sort.Function([from], to);
                return new Overload(function, updated, terms => Sets.Update(terms[0], terms[1], terms[2]));
            default:
                return null;
        }
    }

    private Func<DataTerm[], DataTerm?> Comparison(string name, Sort sort) =>
        name switch
        {
            "==" => terms => Booleans.BuiltInEqual(terms[0], terms[1], sort),
            "<" => terms => Booleans.Less(terms[0], terms[1], sort),
            _ => terms => Booleans.AtMost(terms[0], terms[1], sort),
        };

    private Symbol SymbolFor(string name, string sorts, Func<DataTerm[], DataTerm?>? compute)
    {
        string key = $"{name} {sorts}";
        if (!_symbols.TryGetValue(key, out var symbol))
        {
            symbol = new Symbol(name, Sort.Any) { Compute = compute, IsBuiltIn = true };
            _symbols[key] = symbol;
        }

        return symbol;
    }

    private static Sort? JoinAll(IEnumerable<Sort> sorts) =>
        sorts.Aggregate((Sort?)Sort.Any, (all, sort) => all is null ? null : Sort.Join(all, sort));

    private Overload? NumberOverload(string name, Sort[] sorts)
    {
        if (sorts.Length == 0 || NumberFunctions.ResultOf(name, sorts) is not { } result)
        {
            return null;
        }

        return new Overload(Sort.Any, result, terms => NumberFunctions.Compute(name, terms, result, Pool));
    }

    private Overload? ListOverload(string name, Sort[] sorts)
    {
        if (ListResult(name, sorts) is not { } result)
        {
            return null;
        }

        var list = sorts[name == "in" ? 1 : 0];
        return new Overload(list, result, terms => ListFunctions.Compute(name, terms, list.Element, rewriter));
    }

    private Sort? ListResult(string name, Sort[] sorts) =>
        (name, sorts) switch
        {
            ("#", [{ Kind: SortKind.List }]) => Sort.Nat,
            ("head" or "rhead", [{ Kind: SortKind.List } list]) => list.Element,
            ("tail" or "rtail", [{ Kind: SortKind.List } list]) => list,
            (".", [{ Kind: SortKind.List } list, var index]) when index.Fits(Sort.Nat) => list.Element,
            ("++", [{ Kind: SortKind.List } a, var b]) => Sort.Join(a, b),
            ("<|", [{ Kind: SortKind.List } list, var element]) => Sort.Join(list, Sort.Of(SortKind.List, element)),
            ("in", [var element, { Kind: SortKind.List } list]) when Sort.Join(element, list.Element) is not null =>
                Pool.Bool,
            _ => null,
        };

    /// <summary>A set or a bag that is written out, or given by a comprehension.</summary>
    private Overload? CollectionLiteral(string name, Sort[] sorts)
    {
        DataTerm? SetOf(DataTerm[] elements) =>
            Sets.Of(elements.Select(term => new TableEntry(term, Pool.Integer(1))), isBag: false);
        DataTerm? BagOf(DataTerm[] terms) => Sets.Of(TableEntry.Pairs(terms), isBag: true);

        // The operands of a bag are an element and its count, by turns.
        var bagElements = sorts.Where((_, i) => i % 2 == 0);
        var bagCounts = sorts.Where((_, i) => i % 2 == 1);
        switch (name, sorts)
        {
            case ("{,}", _) when JoinAll(sorts) is { } element:
                return new Overload(element, Sort.Of(SortKind.Set, element), SetOf);
            case ("{:}", _) when JoinAll(bagElements) is { } element && bagCounts.All(count => count.Fits(Sort.Nat)):
                return new Overload(element, Sort.Of(SortKind.Bag, element), BagOf);
            case ("{", [{ Domain: [var element], Result: var body }]) when body.Fits(Pool.Bool) || body.Fits(Sort.Nat):
                var collection = Sort.Of(body.IsNumber ? SortKind.Bag : SortKind.Set, element);
                return new Overload(element, collection, terms => Sets.Comprehend(terms[0], element));
            default:
                return null;
        }
    }

    private Overload? CollectionOverload(string name, Sort[] sorts)
    {
        switch (name, sorts)
        {
            case ("in", [var item, { IsCollection: true } collection])
                when Sort.Join(item, collection.Element) is not null:
                return new Overload(collection, Pool.Bool, terms =>
                    Sets.Contains(terms[1], terms[0], collection.Element)
                );
            case ("count", [var item, { Kind: SortKind.Bag } bag]) when Sort.Join(item, bag.Element) is not null:
                return new Overload(bag, Sort.Nat, terms => Sets.CountIn(terms[1], terms[0]));
            case ("#", [{ IsCollection: true } collection]):
                return new Overload(collection, Sort.Nat, terms => Sets.Size(terms[0]));
            case ("pick", [{ IsCollection: true } collection]):
                return new Overload(collection, collection.Element, terms => Sets.Pick(terms[0]));
            case ("!", [{ Kind: SortKind.Set } set]):
                return new Overload(set, set, terms => Sets.Combine("-", Sets.Full(), terms[0], set.Element));
            case ("Set2Bag", [{ Kind: SortKind.Set } set]):
                return new Overload(set, Sort.Of(SortKind.Bag, set.Element), terms => terms[0]);
            case ("Bag2Set", [{ Kind: SortKind.Bag } bag]):
                var asSet = Sort.Of(SortKind.Set, bag.Element);
                return new Overload(bag, asSet, terms => Sets.Combine("min", terms[0], Sets.Full(), bag.Element));
            case ("+" or "*" or "-", [{ IsCollection: true } a, var b]) when Sort.Join(a, b) is { } both:
                string onCounts = name switch
                {
                    "*" => "min",
                    "+" when both.Kind == SortKind.Set => "max",
                    _ => name,
                };
                return new Overload(both, both, terms => Sets.Combine(onCounts, terms[0], terms[1], both.Element));
            default:
                return null;
        }
    }

    /// <summary>A built-in function at particular sorts.</summary>
    /// <param name="Operand">The sort that, with the result's, tells it from the others with its name.</param>
    /// <param name="Result">The sort of its result.</param>
    /// <param name="Compute">See <see cref="Symbol.Compute"/>.</param>
    private sealed record Overload(Sort Operand, Sort Result, Func<DataTerm[], DataTerm?> Compute);
}
