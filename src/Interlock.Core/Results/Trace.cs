using Interlock.Core;
using Interlock.Core.Circuits;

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

    /// <summary>In a model with statements, the step that leads from the last one back to <see cref="Loop"/>.</summary>
    public TraceStep? LoopStep { get; internal init; }

    /// <summary>The messages sent along the run, in the order of their sending.</summary>
    public IReadOnlyList<TraceMessage> Messages { get; internal init; } = [];

    /// <summary>What the steps alone do not say.</summary>
    public string? Note { get; internal set; }

    /// <summary>
    /// Where one run cannot explain a failure, the steps that do. The run is one path through them, and state 0 is
    /// where it starts.
    /// </summary>
    public IReadOnlyList<TraceEdge> Graph { get; internal set; } = [];

    /// <summary>
    /// Why it breaks its property, as far as that can be said. It is worked out when it is first asked for.
    /// </summary>
    internal Explanation? Explanation => Explaining?.Value;

    internal Lazy<Explanation?>? Explaining { get; set; }

    /// <summary>In a circuit, where a variable is declared.</summary>
    internal Func<string, SourceLocation?>? Places { get; init; }

    /// <summary>For a run of a design in a hardware language, how to drive that design.</summary>
    internal DesignInterface? Interface { get; init; }

    /// <summary>Its steps' actions say what happens, and their values only where the model is.</summary>
    internal bool IsOfActions { get; init; }

    /// <summary>A run with some actions. In a lasso, the last one closes the loop.</summary>
    internal static Trace OfActions(
        IReadOnlyList<string> actions,
        int? loop,
        Func<int, IReadOnlyDictionary<string, string>> valuesAt
    )
    {
        TraceStep StepAt(int position) => new(position == 0 ? null : actions[position - 1], () => valuesAt(position));

        int length = loop is null ? actions.Count + 1 : actions.Count;
        return new Trace([.. Enumerable.Range(0, length).Select(StepAt)])
        {
            Loop = loop,
            LoopAction = loop is null ? null : actions[^1],
            IsOfActions = true,
        };
    }

    /// <summary>A copy with a sentence added to its note, if one is given.</summary>
    internal Trace WithNote(string? more)
    {
        var copy = (Trace)MemberwiseClone();
        copy.Note = more is null ? Note : $"{Note} {more}".TrimStart();
        return copy;
    }
}

/// <summary>One state of a <see cref="Trace"/>.</summary>
public sealed class TraceStep
{
    private readonly Func<IReadOnlyDictionary<string, string>> _values;

    /// <summary>
    /// Creates a step. The values are written out when asked for, because a long run would not fit in that form.
    /// </summary>
    internal TraceStep(string? action, Func<IReadOnlyDictionary<string, string>> values)
    {
        Action = action;
        _values = values;
    }

    /// <summary>The process that led to this state; null in the first step, and in a model without processes.</summary>
    public string? Action { get; }

    /// <summary>
    /// Each variable's value, in declaration order. An input has the value with which the run leaves this state.
    /// </summary>
    public IReadOnlyDictionary<string, string> Values => DeepStack.Invariantly(_values);

    /// <summary>The statement that led to this state, in a model that has statements.</summary>
    public string? Statement { get; internal init; }

    /// <summary>Where that statement is written.</summary>
    public SourceLocation? Location { get; internal init; }

    /// <summary>What that statement printed.</summary>
    public string? Output { get; internal init; }
}

/// <summary>A step between two numbered states.</summary>
/// <param name="From">The state that it leaves.</param>
/// <param name="Action">Its action.</param>
/// <param name="To">The state that it leads to.</param>
public sealed record TraceEdge(int From, string Action, int To);

/// <summary>A message of a <see cref="Trace"/>. The step that closes a loop has the index after the last.</summary>
public sealed record TraceMessage
{
    internal TraceMessage(string channel, string text, string sender, int sentAt)
    {
        Channel = channel;
        Text = text;
        Sender = sender;
        SentAt = sentAt;
    }

    /// <summary>The channel's name.</summary>
    public string Channel { get; }

    /// <summary>The fields, between commas.</summary>
    public string Text { get; }

    /// <summary>The process that sent it.</summary>
    public string Sender { get; }

    /// <summary>The index of the step that sent it.</summary>
    public int SentAt { get; }

    /// <summary>The process that took it, if one did.</summary>
    public string? Receiver { get; internal init; }

    /// <summary>The index of the step that took it.</summary>
    public int? ReceivedAt { get; internal init; }
}
