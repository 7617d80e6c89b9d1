using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Values;

/// <summary>An operation on words that NuSMV leaves undefined for some operands, but that SMT-LIB defines.</summary>
internal sealed record CornerCase(SourceSpan Place, string Message);

/// <summary>When an expression has no value, as with a division by zero. A fault is one cause, or stands for others.</summary>
internal sealed class UndefinedCase(
    Literal when,
    UndefinedCase[] causes,
    SourceSpan place,
    string? message = null,
    string? hint = null
)
{
    public Literal When => when;

    public SourceSpan Place => place;

    public string? Message => message;

    public string? Hint => hint;

    /// <summary>When each corner case is met. The expression has a value then, so these are no part of When.</summary>
    public ImmutableDictionary<CornerCase, Literal> CornerCases { get; init; } = [];

    /// <summary>The single cause that strikes under a valuation in which this fault does.</summary>
    public UndefinedCase CauseIn(Valuation valuation)
    {
        var fault = this;
        while (fault.Message is null)
        {
            fault = Array.Find(fault.Causes, cause => valuation[cause.When])
                ?? throw new InvalidOperationException("A fault struck without a cause.");
        }

        return fault;
    }

    public UndefinedCase Map(Func<Literal, Literal> replace, Dictionary<UndefinedCase, UndefinedCase> done)
    {
        if (done.TryGetValue(this, out var known))
        {
            return known;
        }

        var mapped = Array.ConvertAll(causes, cause => cause.Map(replace, done));
        return done[this] = new UndefinedCase(replace(when), mapped, place, message, hint)
        {
            CornerCases = CornerCasesUnder(replace),
        };
    }

    public ImmutableDictionary<CornerCase, Literal> CornerCasesUnder(Func<Literal, Literal> replace) =>
        CornerCases.IsEmpty
            ? CornerCases
            : CornerCases.ToImmutableDictionary(entry => entry.Key, entry => replace(entry.Value));

    private UndefinedCase[] Causes => causes;
}

/// <summary>Gathers the faults of the expression being evaluated. A fault in a branch counts only when the branch is taken.</summary>
internal sealed class UndefinedCases(Aig graph)
{
    private UndefinedCase? _gathered;

    public void Raise(Literal when, SourceSpan place, string message, string? hint = null) =>
        Add(new UndefinedCase(when, [], place, message, hint), Literal.True);

    /// <summary>Notes a corner case. One that all operands meet is a fault, since it cannot have been meant.</summary>
    public void Tolerate(Literal when, SourceSpan place, string message, string result)
    {
        if (when.IsConstant)
        {
            Raise(when, place, message);
            return;
        }

        var cases = ImmutableDictionary<CornerCase, Literal>.Empty.Add(new(place, $"{message}, {result}"), when);
        Add(new UndefinedCase(Literal.False, [], place) { CornerCases = cases }, Literal.True);
    }

    public void Add(UndefinedCase? fault, Literal guard)
    {
        if (fault is null || guard == Literal.False)
        {
            return;
        }

        var when = graph.And(fault.When, guard);
        if (when == Literal.False && fault.CornerCases.IsEmpty)
        {
            return;
        }

        var guarded =
            guard == Literal.True
                ? fault
                : new UndefinedCase(when, [fault], fault.Place)
                {
                    CornerCases = fault.CornerCasesUnder(met => graph.And(met, guard)),
                };
        _gathered = _gathered is null ? guarded : Either(_gathered, guarded);
    }

    /// <summary>Evaluates something apart from the surrounding expression, and gives its faults.</summary>
    public T Capture<T>(Func<T> evaluate, out UndefinedCase? fault)
    {
        var outer = _gathered;
        _gathered = null;
        try
        {
            var result = evaluate();
            fault = _gathered;
            return result;
        }
        finally
        {
            _gathered = outer;
        }
    }

    public T Under<T>(Literal guard, Func<T> evaluate)
    {
        var result = Capture(evaluate, out var fault);
        Add(fault, guard);
        return result;
    }

    private UndefinedCase Either(UndefinedCase first, UndefinedCase second)
    {
        var cases = first.CornerCases;
        foreach (var (corner, met) in second.CornerCases)
        {
            cases = cases.SetItem(corner, graph.Or(cases.GetValueOrDefault(corner, Literal.False), met));
        }

        return new UndefinedCase(graph.Or(first.When, second.When), [first, second], first.Place)
        {
            CornerCases = cases,
        };
    }
}
