namespace Interlock.Languages.Algebra.Data;

/// <summary>The built-in functions on lists.</summary>
internal static class ListFunctions
{
    /// <summary>The elements as far as they are known, and what follows them.</summary>
    public static List<Term> Elements(Term list, TermPool pool, out Term end)
    {
        List<Term> elements = [];
        for (end = list; end.Head == pool.Cons; end = end.Arguments[1])
        {
            elements.Add(end.Arguments[0]);
        }

        return elements;
    }

    public static Term? Compute(string name, Term[] arguments, Sort element, Rewriter rewriter)
    {
        var (pool, list) = (rewriter.Pool, arguments[name == "in" ? 1 : 0]);
        if (name is "head" or "tail")
        {
            return list.Head == pool.Cons ? list.Arguments[name == "head" ? 0 : 1] : null;
        }

        var elements = Elements(list, pool, out var end);
        return name switch
        {
            "." => arguments[1] is NumberTerm { Numerator: var index } && index < elements.Count
                ? elements[(int)index]
                : null,
            "#" when end != pool.Nil => PendingTerm.For([end], new IntegerBounds(elements.Count, null)),
            "in" when elements.Contains(arguments[0]) => pool.True,
            _ when end != pool.Nil => PendingTerm.For([end]),
            "#" => pool.Whole(elements.Count),
            "in" => elements.Aggregate(pool.False, (any, own) =>
                rewriter.Logic.Join(any, rewriter.Logic.Equal(arguments[0], own, element), decider: true)
            ),
            "++" => pool.List(elements, arguments[1]),
            "<|" => pool.List([.. elements, arguments[1]]),
            _ => elements.Count == 0 ? null
            : name == "rhead" ? elements[^1]
            : pool.List(elements[..^1]),
        };
    }
}
