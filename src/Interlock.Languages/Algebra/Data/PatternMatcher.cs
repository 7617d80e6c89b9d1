namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Matches terms against the left sides of rewrite rules. A term may be open, so the answer is a term too: true, false,
/// or pending on the unknown that must be refined to tell. Matching goes on after a pending part, because a later part
/// may still rule the match out.
/// </summary>
internal sealed class PatternMatcher(Rewriter rewriter, TermPool pool)
{
    /// <summary>Whether a term matches a pattern, and all the parts before it did too.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="term">The term.</param>
    /// <param name="bound">Receives the values of the pattern's variables.</param>
    /// <param name="soFar">Whether the earlier parts of the left side matched.</param>
    public DataTerm Match(RulePattern pattern, DataTerm term, DataTerm[] bound, DataTerm soFar) =>
        pattern switch
        {
            BindPattern variable => MatchVariable(variable, term, bound, soFar),
            EqualPattern equal => MatchEqual(equal.Value, term, bound, soFar),
            HeadPattern { Head.Name: "<|", Arguments: [var front, var last] } => MatchSnoc(
                front,
                last,
                term,
                bound,
                soFar
            ),
            _ => MatchHead((HeadPattern)pattern, term, bound, soFar),
        };

    private DataTerm MatchVariable(BindPattern variable, DataTerm term, DataTerm[] bound, DataTerm soFar)
    {
        bound[variable.Slot] = term;
        if (variable.NarrowerSort is null || (term is NumberTerm number && number.IsIn(variable.NarrowerSort)))
        {
            return soFar;
        }

        return term.WaitsFor is null ? pool.False : PendingOn(term, soFar);
    }

    private DataTerm MatchEqual(DataExpr value, DataTerm term, DataTerm[] bound, DataTerm soFar)
    {
        // A variable may be unbound if an earlier part was left open.
        if (value is VariableExpr && soFar != pool.True)
        {
            return soFar;
        }

        var wanted = rewriter.Evaluate(value, bound);
        if (wanted == term)
        {
            return soFar;
        }

        bool areClosed = term.WaitsFor is null && wanted.WaitsFor is null;
        if (areClosed || rewriter.Booleans.Equal(term, wanted, Sort.Any) == pool.False)
        {
            return pool.False;
        }

        return soFar == pool.True ? PendingTerm.For([term, wanted])! : soFar;
    }

    /// <summary>
    /// Matches <c>front &lt;| last</c>. Lists are built from the front, so all of one must be known.
    /// </summary>
    private DataTerm MatchSnoc(RulePattern front, RulePattern last, DataTerm list, DataTerm[] bound, DataTerm soFar)
    {
        var elements = ListFunctions.Elements(list, pool, out var tail);
        if (tail != pool.Nil || elements.Count == 0)
        {
            return tail.WaitsFor is null ? pool.False : PendingOn(list, soFar);
        }

        var frontMatches = Match(front, pool.List(elements[..^1]), bound, soFar);
        return Match(last, elements[^1], bound, frontMatches);
    }

    private DataTerm MatchHead(HeadPattern pattern, DataTerm term, DataTerm[] bound, DataTerm soFar)
    {
        var (head, arguments) = pattern;
        if (term.Head != head || term.Arguments.Length != arguments.Length)
        {
            // A pattern such as "if(c, x, y)" fits only what is stuck, and an unknown stands for a value.
            bool fitsValues = head.IsConstructor || !head.IsBuiltIn;
            return term is UnknownTerm or PendingTerm && fitsValues ? PendingOn(term, soFar) : pool.False;
        }

        for (int i = 0; i < arguments.Length && soFar != pool.False; i++)
        {
            soFar = Match(arguments[i], term.Arguments[i], bound, soFar);
        }

        return soFar;
    }

    /// <summary>The answer when an open term may or may not match. The first part that is pending is kept.</summary>
    private DataTerm PendingOn(DataTerm term, DataTerm soFar) => soFar == pool.True ? PendingTerm.For([term])! : soFar;
}
