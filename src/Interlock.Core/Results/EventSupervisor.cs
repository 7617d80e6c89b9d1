using Interlock.Core.Control;
using Interlock.Core.Events;

namespace Interlock;

/// <summary>
/// The maximally permissive supervisor of a model of events: a guard for each controllable event. The closed loop was
/// proved safe, controllable and non-blocking.
/// </summary>
public sealed class EventSupervisor
{
    private readonly Lazy<WrittenSupervisor> _written;

    internal EventSupervisor(string name, IReadOnlyList<string> events, Func<WrittenSupervisor> write)
    {
        Name = name;
        Events = events;
        _written = new Lazy<WrittenSupervisor>(write);
    }

    /// <summary>The events that it may stop.</summary>
    public IReadOnlyList<string> Events { get; }

    /// <summary>It was proved to have a bounded response and to be confluent, so it can be written as code.</summary>
    public bool IsImplementable { get; internal init; }

    /// <summary>The name of the model that it is for.</summary>
    internal string Name { get; }

    internal SupervisedModel ClosedLoop => _written.Value.ClosedLoop;

    /// <summary>The model as its author wrote it, which has the names and the places that messages give.</summary>
    internal EventSystem Original
    {
        get => field ?? ClosedLoop.System;
        set;
    }

    internal IReadOnlyList<ControlRule> Rules => _written.Value.Rules;

    /// <summary>What it was made from, and what was proved of it.</summary>
    internal CodeOrigin Origin { get; set; } = CodeOrigin.Unknown;

    /// <summary>All that was checked of the closed loop, with its verdicts.</summary>
    internal IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>If it is implementable, the most controllable events that can occur in a row.</summary>
    internal int ResponseBound { get; init; }
}

/// <summary>A supervisor's whole rules, and the model with them, as it was written, read back and checked.</summary>
internal sealed record WrittenSupervisor(SupervisedModel ClosedLoop, IReadOnlyList<ControlRule> Rules);
