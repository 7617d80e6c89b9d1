namespace Interlock.Languages.Algebra.Data;

/// <summary>mCRL2's built-in operators and functions: which sorts each takes, and what it computes. Each use at other sorts has a symbol of its own.</summary>
internal sealed class Builtins(Rewriter rewriter)
{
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

    private BooleanFunctions Logic => rewriter.Logic;

    private SetFunctions Tables => rewriter.Tables;

    public Expr Not(Expr operand) => Apply("!", operand)!;

    /// <summary>A built-in function applied to operands, or null if there is none for their sorts.</summary>
    public Expr? Apply(string name, params Expr[] operands)
    {
        var sorts = Array.ConvertAll(operands, operand => operand.Sort);
        bool areTruths = sorts.All(sort => sort.Fits(Pool.Bool));
        Expr Call(Sort operand, Sort result, Func<Term[], Term?> compute)
        {
            return new CallExpr(SymbolFor(name, $"{operands.Length} {operand} {result}", compute), result, operands);
        }

        return (name, sorts) switch
        {
            ("!", [_]) when areTruths => Call(Pool.Bool, Pool.Bool, terms => Logic.Not(terms[0])),
            ("&&", [_, _]) when areTruths => new ControlExpr(LazyOperator.And, Pool.Bool, operands)
            {
                Symbol = Logic.Conjunction,
            },
            ("||", [_, _]) when areTruths => new ControlExpr(LazyOperator.Or, Pool.Bool, operands)
            {
                Symbol = Logic.Disjunction,
            },
            ("=>", [_, _]) when areTruths => Apply("||", Not(operands[0]), operands[1]),
            ("if", [var condition, var a, var b]) when condition.Fits(Pool.Bool) && Sort.Join(a, b) is { } both =>
                new ControlExpr(LazyOperator.If, both, operands) { Symbol = SymbolFor(name, both.Name, null) },
            ("!=", [_, _]) => Apply("==", operands) is { } equal ? Not(equal) : null,
            (">" or ">=", [_, _]) => Apply(name.Replace('>', '<'), operands[1], operands[0]),
            ("==" or "<" or "<=", [var a, var b]) when Sort.Join(a, b) is { } both => Call(
                both,
                Pool.Bool,
                Comparison(name, both)
            ),
            ("[->]", [{ Domain: [var from] } function, var key, var value])
                when key.Fits(from) && Sort.Join(function.Result, value) is { } to => Call(
                function,
                Sort.Function([from], to),
                terms => Tables.Update(terms[0], terms[1], terms[2])
            ),
            ("|>", [var element, { Kind: SortKind.List } list]) when Sort.Join(element, list.Element) is { } both =>
                new CallExpr(Pool.Cons, Sort.Of(SortKind.List, both), operands),
            ("[,]", _) => Enumerable
                .Reverse(operands)
                .Aggregate((Expr?)new LiteralExpr(Pool.Nil, Pool.Nil.Head.Sort), (rest, element) =>
                    rest is null ? null : Apply("|>", element, rest)
                ),
            _ when ListResult(name, sorts) is { } result => Call(sorts[name == "in" ? 1 : 0], result, terms =>
                ListFunctions.Compute(name, terms, sorts[name == "in" ? 1 : 0].Element, rewriter)
            ),
            _ when OnCollections(name, sorts) is var (operand, result, compute) => Call(operand, result, compute),
            (_, [_, ..]) when NumberFunctions.ResultOf(name, sorts) is { } result => Call(Sort.Any, result, terms =>
                NumberFunctions.Compute(name, terms, result, Pool)
            ),
            _ => null,
        };
    }

    private Func<Term[], Term?> Comparison(string name, Sort sort) =>
        name switch
        {
            "==" => terms => Logic.BuiltInEqual(terms[0], terms[1], sort),
            "<" => terms => Logic.Less(terms[0], terms[1], sort),
            _ => terms => Logic.AtMost(terms[0], terms[1], sort),
        };

    private Symbol SymbolFor(string name, string sorts, Func<Term[], Term?>? compute)
    {
        string key = $"{name} {sorts}";
        if (!_symbols.TryGetValue(key, out var symbol))
        {
            symbol = new Symbol(name, Sort.Any) { Compute = compute, IsBuiltIn = true };
            _symbols[key] = symbol;
        }

        return symbol;
    }

    /// <summary>
    /// An element that is still open is compared with each member. So a pattern, such as <c>at(x) in s</c>, gives its
    /// unknowns the few values that can make it true.
    /// </summary>
    private Term? Member(Term element, Term collection, Sort sort)
    {
        if (collection.Head != Tables.Collection)
        {
            return null;
        }

        if (element.WaitsFor is null || !collection.IsValue || !Tables.IsFinite(collection))
        {
            return Logic.Less(Pool.Whole(0), Tables.Lookup(collection, element), Sort.Nat);
        }

        var members = SetFunctions.Entries(collection).Select(entry => entry.Key);
        return element is UnknownTerm unknown
            ? new PendingTerm(default, [.. members]) { Blocker = unknown }
            : Logic.Any(members.Select(member => Logic.Equal(element, member, sort)));
    }

    private static Sort? JoinAll(IEnumerable<Sort> sorts) =>
        sorts.Aggregate((Sort?)Sort.Any, (all, sort) => all is null ? null : Sort.Join(all, sort));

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

    private (Sort Operand, Sort Result, Func<Term[], Term?> Compute)? OnCollections(string name, Sort[] sorts)
    {
        Term? Count(Term[] terms) => terms[1].Head == Tables.Collection ? Tables.Lookup(terms[1], terms[0]) : null;
        Term? Size(Term[] terms) =>
            Tables.IsFinite(terms[0]) && terms[0].IsValue
                ? Pool.Whole(
                    SetFunctions
                        .Entries(terms[0])
                        .Aggregate(System.Numerics.BigInteger.Zero, (sum, entry) =>
                            sum + ((NumberTerm)entry.Value).Numerator
                        )
                )
                : null;

        return (name, sorts) switch
        {
            ("{,}", _) when JoinAll(sorts) is { } element => (element, Sort.Of(SortKind.Set, element), terms =>
                Tables.Of(terms.Select(term => (term, (Term)Pool.Whole(1))), isBag: false)
            ),
            ("{:}", _)
                when JoinAll(sorts.Where((_, i) => i % 2 == 0)) is { } element
                    && sorts.Where((_, i) => i % 2 == 1).All(count => count.Fits(Sort.Nat)) => (
                element,
                Sort.Of(SortKind.Bag, element),
                terms => Tables.Of(terms.Chunk(2).Select(pair => (pair[0], pair[1])), isBag: true)
            ),
            ("{", [{ Domain: [var element] } lambda])
                when lambda.Result.Fits(Pool.Bool) || lambda.Result.Fits(Sort.Nat) => (
                element,
                Sort.Of(lambda.Result.IsNumber ? SortKind.Bag : SortKind.Set, element),
                terms => Tables.Comprehend(terms[0], element)
            ),
            ("in", [var element, { IsCollection: true } all]) when Sort.Join(element, all.Element) is not null => (
                all,
                Pool.Bool,
                terms => Member(terms[0], terms[1], all.Element)
            ),
            ("count", [var element, { Kind: SortKind.Bag } all]) when Sort.Join(element, all.Element) is not null => (
                all,
                Sort.Nat,
                Count
            ),
            ("#", [{ IsCollection: true } all]) => (all, Sort.Nat, Size),
            ("pick", [{ IsCollection: true } all]) => (all, all.Element, terms =>
                Tables.IsFinite(terms[0]) ? terms[0].Arguments.ElementAtOrDefault(1) : null
            ),
            ("!", [{ Kind: SortKind.Set } set]) => (set, set, terms =>
                Tables.Combine("-", Tables.Full(), terms[0], set.Element)
            ),
            ("Set2Bag", [{ Kind: SortKind.Set } set]) => (set, Sort.Of(SortKind.Bag, set.Element), terms => terms[0]),
            ("Bag2Set", [{ Kind: SortKind.Bag } bag]) => (bag, Sort.Of(SortKind.Set, bag.Element), terms =>
                Tables.Combine("min", terms[0], Tables.Full(), bag.Element)
            ),
            ("+" or "*" or "-", [{ IsCollection: true } a, var b]) when Sort.Join(a, b) is { } both => (
                both,
                both,
                terms =>
                    Tables.Combine(
                        name == "*" ? "min"
                            : name == "+" && both.Kind == SortKind.Set ? "max"
                            : name,
                        terms[0],
                        terms[1],
                        both.Element
                    )
            ),
            _ => null,
        };
    }
}
