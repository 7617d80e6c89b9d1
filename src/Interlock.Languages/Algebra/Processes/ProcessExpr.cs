using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A process expression with its names resolved. Those that are written alike are one object.</summary>
internal abstract class ProcessExpr(SourceSpan place, IEnumerable<int> free)
{
    /// <summary>Unique among the expressions of one model.</summary>
    public int Number { get; set; }

    public SourceSpan Place => place;

    /// <summary>All the places where it is written.</summary>
    public List<SourceSpan> Places { get; } = [];

    /// <summary>The indices of the variables that it reads.</summary>
    public int[] Free { get; } = [.. free.Distinct().Order()];
}

/// <summary>The deadlock <c>delta</c>, which has no step.</summary>
internal sealed class DeltaExpr(SourceSpan place) : ProcessExpr(place, []);

/// <summary>Some actions at once; none is <c>tau</c>.</summary>
internal sealed class ActionExpr(SourceSpan place, CallExpr[] actions)
    : ProcessExpr(place, actions.SelectMany(action => action.Free))
{
    public CallExpr[] Actions => actions;
}

/// <summary>A named process: <c>proc P(parameters) = body</c>.</summary>
internal sealed class ProcessDefinition(string name, Slot[] parameters, SourceSpan place)
{
    public string Name => name;

    public Slot[] Parameters => parameters;

    public Sort[] Domain => Array.ConvertAll(parameters, parameter => parameter.Sort);

    public SourceSpan Place => place;

    public ProcessExpr Body { get; set; } = null!;

    /// <summary>Heads the term that is a call with its arguments.</summary>
    public Symbol Symbol { get; } = new(name, Sort.Any, isConstructor: true);
}

/// <summary>A call of a named process.</summary>
internal sealed class InstanceExpr(SourceSpan place, ProcessDefinition definition, DataExpr[] arguments)
    : ProcessExpr(place, arguments.SelectMany(argument => argument.Free))
{
    public ProcessDefinition Definition => definition;

    public DataExpr[] Arguments => arguments;
}

/// <summary><c>+</c>, <c>.</c>, <c>||</c>, <c>||_</c> or <c>|</c>.</summary>
internal sealed class PairExpr(SourceSpan place, string symbol, ProcessExpr left, ProcessExpr right)
    : ProcessExpr(place, left.Free.Concat(right.Free))
{
    public string Operator => symbol;

    public ProcessExpr Left => left;

    public ProcessExpr Right => right;
}

internal sealed class SumExpr(SourceSpan place, Slot[] variables, ProcessExpr body)
    : ProcessExpr(place, body.Free.Except(variables.Select(variable => variable.Index)))
{
    public Slot[] Variables => variables;

    public ProcessExpr Body => body;
}

internal sealed class ConditionExpr(SourceSpan place, DataExpr condition, ProcessExpr then, ProcessExpr otherwise)
    : ProcessExpr(place, [.. condition.Free, .. then.Free, .. otherwise.Free])
{
    public DataExpr Condition => condition;

    public ProcessExpr Then => then;

    public ProcessExpr Otherwise => otherwise;
}

internal sealed class FilterExpr(SourceSpan place, ActionFilter filter, ProcessExpr body)
    : ProcessExpr(place, body.Free)
{
    public ActionFilter Filter => filter;

    public ProcessExpr Body => body;
}
