using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// Gathers the cases in which the expression being evaluated has no value. All branches of an expression are turned
/// into gates, so what is undefined in a branch counts only under the condition that the branch is taken.
/// </summary>
internal sealed class UndefinedCases(Aig graph)
{
    private UndefinedCase? _gathered;

    /// <summary>Notes that an operation has no result when a condition is true.</summary>
    public void Raise(Literal when, SourceSpan place, string message, string? hint = null) =>
        Add(new UndefinedCase(when, [], place, message, hint), Literal.True);

    /// <summary>Notes a corner case. One that all operands meet is undefined, since it cannot be meant.</summary>
    public void AddCornerCase(Literal when, SourceSpan place, string message, string result)
    {
        if (when.IsConstant)
        {
            Raise(when, place, message);
            return;
        }

        CornerCase corner = new(place, $"{message}, {result}");
        var cornerCases = ImmutableDictionary<CornerCase, Literal>.Empty.Add(corner, when);
        Add(new UndefinedCase(Literal.False, [], place) { CornerCases = cornerCases }, Literal.True);
    }

    /// <summary>Adds a case that was captured earlier, restricted to where a guard is true.</summary>
    public void Add(UndefinedCase? undefined, Literal guard)
    {
        if (undefined is null || guard == Literal.False)
        {
            return;
        }

        var when = graph.And(undefined.When, guard);
        if (when == Literal.False && undefined.CornerCases.IsEmpty)
        {
            return;
        }

        var guarded = undefined;
        if (guard != Literal.True)
        {
            guarded = new UndefinedCase(when, [undefined], undefined.Place)
            {
                CornerCases = undefined.MapCornerCases(isMet => graph.And(isMet, guard)),
            };
        }

        _gathered = _gathered is null ? guarded : Union(_gathered, guarded);
    }

    /// <summary>Evaluates something apart from the surrounding expression, and gives when it is undefined.</summary>
    public T Capture<T>(Func<T> evaluate, out UndefinedCase? undefined)
    {
        var outer = _gathered;
        _gathered = null;
        try
        {
            var result = evaluate();
            undefined = _gathered;
            return result;
        }
        finally
        {
            _gathered = outer;
        }
    }

    /// <summary>Evaluates something whose undefined cases are of no interest, or are noted elsewhere.</summary>
    public T Ignore<T>(Func<T> evaluate) => Capture(evaluate, out _);

    /// <summary>Evaluates something whose value matters only where a guard is true.</summary>
    public T Under<T>(Literal guard, Func<T> evaluate)
    {
        var result = Capture(evaluate, out var undefined);
        Add(undefined, guard);
        return result;
    }

    private UndefinedCase Union(UndefinedCase first, UndefinedCase second)
    {
        var cornerCases = first.CornerCases;
        foreach (var (corner, isMet) in second.CornerCases)
        {
            var wasMet = cornerCases.GetValueOrDefault(corner, Literal.False);
            cornerCases = cornerCases.SetItem(corner, graph.Or(wasMet, isMet));
        }

        var when = graph.Or(first.When, second.When);
        return new UndefinedCase(when, [first, second], first.Place) { CornerCases = cornerCases };
    }
}
