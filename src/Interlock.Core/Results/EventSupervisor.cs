using Interlock.Core.Events;

namespace Interlock;

/// <summary>
/// The maximally permissive supervisor of a model of events: a guard for each controllable event. The closed loop was
/// proved safe, controllable and non-blocking.
/// </summary>
public sealed class EventSupervisor
{
    internal EventSupervisor(string name, SupervisedModel closedLoop, IReadOnlyList<ControlRule> rules)
    {
        Name = name;
        ClosedLoop = closedLoop;
        Rules = rules;
    }

    /// <summary>The events that it may stop.</summary>
    public IReadOnlyList<string> Events =>
        [.. ClosedLoop.System.Events.Where(known => known.IsControllable).Select(known => known.Name)];

    /// <summary>It was proved to have a bounded response and to be confluent, so it can be written as code.</summary>
    public bool IsImplementable { get; internal init; }

    /// <summary>The name of the model that it is for.</summary>
    internal string Name { get; }

    internal SupervisedModel ClosedLoop { get; }

    internal IReadOnlyList<ControlRule> Rules { get; }

    /// <summary>All that was checked of the closed loop, with its verdicts.</summary>
    internal IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>If it is implementable, the most controllable events that can occur in a row.</summary>
    internal int ResponseBound { get; init; }
}
