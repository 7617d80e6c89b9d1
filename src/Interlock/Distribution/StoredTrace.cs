using System.Collections.Immutable;
using Interlock.Core.Circuits;

namespace Interlock.Distribution;

/// <summary>
/// A <see cref="Trace"/> as plain data. Each step lists only the variables that change. If the trace has a step that
/// closes its loop, that is stored as the last one. The members' names are the stored JSON keys.
/// </summary>
internal sealed record StoredTrace(
    StoredStep[] Steps,
    bool HasLoopStep,
    int? Loop,
    string? LoopAction,
    StoredMessage[] Messages,
    string? Note,
    TraceEdge[] Graph,
    bool IsOfActions,
    StoredExplanation? Explanation,
    Dictionary<string, StoredPlace?>? Places
)
{
    public static StoredTrace Of(Trace trace)
    {
        var steps = StoreSteps(trace);
        return new StoredTrace(
            steps,
            trace.LoopStep is not null,
            trace.Loop,
            trace.LoopAction,
            [.. trace.Messages.Select(StoredMessage.Of)],
            trace.Note,
            [.. trace.Graph],
            trace.IsOfActions,
            trace.Explanation is { } explanation ? StoredExplanation.Of(explanation) : null,
            trace.Places is { } placeOf
                ? VariablesIn(steps).ToDictionary(name => name, name => StoredPlace.Of(placeOf(name)))
                : null
        );
    }

    public Trace Restore(DesignInterface? designInterface)
    {
        var steps = RestoreSteps();
        return new Trace(HasLoopStep ? steps[..^1] : steps)
        {
            Loop = Loop,
            LoopAction = LoopAction,
            LoopStep = HasLoopStep ? steps[^1] : null,
            Messages = [.. Messages.Select(message => message.Restore())],
            Note = Note,
            Graph = Graph,
            IsOfActions = IsOfActions,
            Explaining = Explanation is null ? null : new(Explanation.Restore()),
            Places = Places is null ? null : name => Places.GetValueOrDefault(name)?.Restore(),
            Interface = designInterface,
        };
    }

    private static List<string> VariablesIn(StoredStep[] steps) =>
        [.. steps.SelectMany(step => step.Changes.Keys).Distinct()];

    private static StoredStep[] StoreSteps(Trace trace)
    {
        List<StoredStep> stored = [];
        IReadOnlyDictionary<string, string> before = new Dictionary<string, string>();
        foreach (var step in trace.Steps.Append(trace.LoopStep).OfType<TraceStep>())
        {
            var after = step.Values;
            var changes = after
                .Keys.Union(before.Keys)
                .Where(name => after.GetValueOrDefault(name) != before.GetValueOrDefault(name))
                .ToDictionary(name => name, after.GetValueOrDefault);
            var place = StoredPlace.Of(step.Location);
            stored.Add(new StoredStep(step.Action, changes, step.Statement, place, step.Output));
            before = after;
        }

        return [.. stored];
    }

    private TraceStep[] RestoreSteps()
    {
        var variables = VariablesIn(Steps);
        List<TraceStep> restored = [];

        // Immutable dictionaries share their structure, so a long trace does not take a full state for each step.
        var state = ImmutableDictionary<string, string?>.Empty;
        foreach (var step in Steps)
        {
            state = state.SetItems(step.Changes);
            restored.Add(step.Restore(variables, state));
        }

        return [.. restored];
    }
}

/// <summary>A step of a trace. Among its changes, null marks a variable that ceases to exist.</summary>
internal sealed record StoredStep(
    string? Action,
    Dictionary<string, string?> Changes,
    string? Statement,
    StoredPlace? Place,
    string? Output
)
{
    /// <param name="variables">All variables of the trace, in the order in which they are shown.</param>
    /// <param name="state">Their values after this step.</param>
    public TraceStep Restore(List<string> variables, ImmutableDictionary<string, string?> state)
    {
        Dictionary<string, string> Values() =>
            variables
                .Where(name => state.GetValueOrDefault(name) is not null)
                .ToDictionary(name => name, name => state[name]!);

        return new TraceStep(Action, Values)
        {
            Statement = Statement,
            Location = Place?.Restore(),
            Output = Output,
        };
    }
}

internal sealed record StoredMessage(
    string Channel,
    string Text,
    string Sender,
    int SentAt,
    string? Receiver,
    int? ReceivedAt
)
{
    public static StoredMessage Of(TraceMessage message) =>
        new(message.Channel, message.Text, message.Sender, message.SentAt, message.Receiver, message.ReceivedAt);

    public TraceMessage Restore() =>
        new(Channel, Text, Sender, SentAt) { Receiver = Receiver, ReceivedAt = ReceivedAt };
}

internal sealed record StoredExplanation(int Step, string Summary, StoredPlace? Place, Cause[] Causes)
{
    public static StoredExplanation Of(Explanation explanation)
    {
        var place = StoredPlace.Of(explanation.Place, withLine: true);
        return new(explanation.Step, explanation.Summary, place, [.. explanation.Causes]);
    }

    public Explanation Restore() => new(Step, Summary, Place?.Restore(), Causes);
}
