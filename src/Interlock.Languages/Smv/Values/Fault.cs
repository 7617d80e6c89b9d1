using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Values;

/// <summary>When an expression has no value, as with a division by zero. A fault is one cause, or stands for others.</summary>
internal sealed class Fault(Literal when, Fault[] causes, SourceSpan place, string? message = null, string? hint = null)
{
    public Literal When => when;

    public SourceSpan Place => place;

    public string? Message => message;

    public string? Hint => hint;

    /// <summary>The single cause that strikes under a valuation in which this fault does.</summary>
    public Fault CauseIn(Valuation valuation)
    {
        var fault = this;
        while (fault.Message is null)
        {
            fault = Array.Find(fault.Causes, cause => valuation[cause.When]) ?? throw new InvalidOperationException("A fault struck without a cause.");
        }

        return fault;
    }

    public Fault Map(Func<Literal, Literal> replace, Dictionary<Fault, Fault> done) =>
        done.TryGetValue(this, out var known) ? known
        : done[this] = new Fault(replace(when), Array.ConvertAll(causes, cause => cause.Map(replace, done)), place, message, hint);

    private Fault[] Causes => causes;
}

/// <summary>Gathers the faults of the expression being evaluated. A fault in a branch counts only when the branch is taken.</summary>
internal sealed class FaultCollector(Aig graph)
{
    private Fault? _gathered;

    public void Raise(Literal when, SourceSpan place, string message, string? hint = null) => Add(new Fault(when, [], place, message, hint), Literal.True);

    public void Add(Fault? fault, Literal guard)
    {
        if (fault is null || graph.And(fault.When, guard) is var when && when == Literal.False)
        {
            return;
        }

        var guarded = when == fault.When ? fault : new Fault(when, [fault], fault.Place);
        _gathered = _gathered is null ? guarded : new Fault(graph.Or(_gathered.When, when), [_gathered, guarded], _gathered.Place);
    }

    /// <summary>Evaluates something apart from the surrounding expression, and gives its faults.</summary>
    public T Capture<T>(Func<T> evaluate, out Fault? fault)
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
}
