using System.Collections.Immutable;
using Interlock.Core.Circuits;

namespace Interlock.Distribution;

/// <summary>A trace as plain data. A step lists only what changes, with null for a variable that ends.</summary>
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
    public static StoredTrace? Of(Trace? trace)
    {
        if (trace is null)
        {
            return null;
        }

        IReadOnlyDictionary<string, string> before = new Dictionary<string, string>();
        StoredStep Store(TraceStep step)
        {
            var (old, values) = (before, before = step.Values);
            var changes = values
                .Keys.Union(old.Keys)
                .Where(name => values.GetValueOrDefault(name) != old.GetValueOrDefault(name))
                .ToDictionary(name => name, values.GetValueOrDefault);
            return new StoredStep(step.Action, changes, step.Statement, StoredPlace.Of(step.Location), step.Output);
        }

        StoredStep[] steps = [.. trace.Steps.Append(trace.LoopStep).OfType<TraceStep>().Select(Store)];
        return new StoredTrace(
            steps,
            trace.LoopStep is not null,
            trace.Loop,
            trace.LoopAction,
            [
                .. trace.Messages.Select(own => new StoredMessage(
                    own.Channel,
                    own.Text,
                    own.Sender,
                    own.SentAt,
                    own.Receiver,
                    own.ReceivedAt
                )),
            ],
            trace.Note,
            [.. trace.Graph],
            trace.IsOfActions,
            trace.Explanation is { } why
                ? new StoredExplanation(
                    why.Step,
                    why.Summary,
                    StoredPlace.Of(why.Place, withLine: true),
                    [.. why.Causes]
                )
                : null,
            trace.Places is null
                ? null
                : NamesIn(steps).ToDictionary(name => name, name => StoredPlace.Of(trace.Places(name)))
        );
    }

    public Trace Restore(DesignInterface? designInterface)
    {
        var (names, state) = (NamesIn(Steps), ImmutableDictionary<string, string?>.Empty);
        TraceStep Step(StoredStep step)
        {
            var values = state = state.SetItems(step.Changes);
            return new TraceStep(step.Action, () =>
                names
                    .Where(name => values.GetValueOrDefault(name) is not null)
                    .ToDictionary(name => name, name => values[name]!)
            )
            {
                Statement = step.Statement,
                Location = step.Place?.Restore(),
                Output = step.Output,
            };
        }

        TraceStep[] steps = [.. Steps.Select(Step)];
        return new Trace(HasLoopStep ? steps[..^1] : steps)
        {
            Loop = Loop,
            LoopAction = LoopAction,
            LoopStep = HasLoopStep ? steps[^1] : null,
            Messages =
            [
                .. Messages.Select(own => new TraceMessage(own.Channel, own.Text, own.Sender, own.SentAt)
                {
                    Receiver = own.Receiver,
                    ReceivedAt = own.ReceivedAt,
                }),
            ],
            Note = Note,
            Graph = Graph,
            IsOfActions = IsOfActions,
            Explaining = Explanation is { } why
                ? new(new Explanation(why.Step, why.Summary, why.Place?.Restore(), why.Causes))
                : null,
            Places = Places is null ? null : name => Places.GetValueOrDefault(name)?.Restore(),
            Interface = designInterface,
        };
    }

    private static List<string> NamesIn(StoredStep[] steps) =>
        [.. steps.SelectMany(step => step.Changes.Keys).Distinct()];
}

internal sealed record StoredStep(
    string? Action,
    Dictionary<string, string?> Changes,
    string? Statement,
    StoredPlace? Place,
    string? Output
);

internal sealed record StoredMessage(
    string Channel,
    string Text,
    string Sender,
    int SentAt,
    string? Receiver,
    int? ReceivedAt
);

internal sealed record StoredExplanation(int Step, string Summary, StoredPlace? Place, Cause[] Causes);
