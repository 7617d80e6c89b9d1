namespace Interlock;

/// <summary>A run of a model, in the user's names. It was replayed on the model before it was handed out.</summary>
public sealed class Trace
{
    internal Trace(IReadOnlyList<TraceStep> steps) => Steps = steps;

    /// <summary>The states of the run. The first is an initial state.</summary>
    public IReadOnlyList<TraceStep> Steps { get; }

    /// <summary>For an endless run, the index of the step that follows the last one.</summary>
    public int? Loop { get; internal init; }

    /// <summary>The process that leads from the last step back to <see cref="Loop"/>.</summary>
    public string? LoopAction { get; internal init; }

    /// <summary>What the run leaves out, if it is not the whole explanation.</summary>
    public string? Note { get; internal init; }
}

/// <summary>One state of a <see cref="Trace"/>.</summary>
public sealed class TraceStep
{
    internal TraceStep(string? action, IReadOnlyDictionary<string, string> values) => (Action, Values) = (action, values);

    /// <summary>The process that led to this state; null in the first step, and in a model without processes.</summary>
    public string? Action { get; }

    /// <summary>Each variable's value, in declaration order. An input has the value with which the run leaves this state.</summary>
    public IReadOnlyDictionary<string, string> Values { get; }
}
