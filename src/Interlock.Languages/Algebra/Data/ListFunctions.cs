namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// The built-in functions on lists. A list is a chain of <c>|&gt;</c>, whose tail may be open or stuck.
/// </summary>
internal static class ListFunctions
{
    /// <summary>The elements as far as they are known, and what follows them.</summary>
    public static List<DataTerm> Elements(DataTerm list, TermPool pool, out DataTerm tail)
    {
        List<DataTerm> elements = [];
        for (tail = list; tail.Head == pool.Cons; tail = tail.Arguments[1])
        {
            elements.Add(tail.Arguments[0]);
        }

        return elements;
    }

    /// <summary>
    /// A function's value: pending if it needs an open tail, and null where it is undefined or stuck.
    /// </summary>
    public static DataTerm? Compute(string name, DataTerm[] arguments, Sort elementSort, Rewriter rewriter)
    {
        var pool = rewriter.Pool;
        var list = arguments[name == "in" ? 1 : 0];
        if (name is "head" or "tail")
        {
            return list.Head == pool.Cons ? list.Arguments[name == "head" ? 0 : 1] : null;
        }

        // Some answers need only the elements that are known.
        var elements = Elements(list, pool, out var tail);
        if (name == ".")
        {
            return arguments[1] is NumberTerm index && index.Numerator < elements.Count
                ? elements[(int)index.Numerator]
                : null;
        }

        if (name == "in" && elements.Contains(arguments[0]))
        {
            return pool.True;
        }

        if (tail != pool.Nil)
        {
            var bounds = name == "#" ? new IntegerBounds(elements.Count, null) : default;
            return PendingTerm.For([tail], bounds);
        }

        var booleans = rewriter.Booleans;
        return name switch
        {
            "#" => pool.Integer(elements.Count),
            "in" => booleans.Any(elements.Select(element => booleans.Equal(arguments[0], element, elementSort))),
            "++" => pool.List(elements, arguments[1]),
            "<|" => pool.List([.. elements, arguments[1]]),
            "rhead" when elements.Count > 0 => elements[^1],
            "rtail" when elements.Count > 0 => pool.List(elements[..^1]),
            _ => null,
        };
    }
}
