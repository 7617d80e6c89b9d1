using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A message that enters or leaves a channel, at a position in its buffer.</summary>
internal sealed record Traffic(string Channel, string Message, bool IsSend, int Position, bool IsKept, string? Action, Channel Declared);

/// <summary>One statement, or one d_step, done by one process.</summary>
internal sealed class Deed(Instance actor, Transition step, World after)
{
    public Instance Actor => actor;

    public Transition Step => step;

    public World After => after;

    public string? Output { get; set; }

    public List<Traffic> Traffic { get; } = [];

    public string? Fault { get; set; }

    /// <summary>The statement that has the fault, which may be inside a d_step.</summary>
    public Core.Text.SourceSpan? FaultPlace { get; set; }

    /// <summary>The variables that it had read by then.</summary>
    public IEnumerable<string> Blamed { get; set; } = [];
}

internal enum MoveKind
{
    Taken,

    /// <summary>A d_step that starts but cannot finish. It leads nowhere.</summary>
    Abandoned,

    /// <summary>No move at all, but a fault met in finding that out.</summary>
    Impossible,
}

/// <summary>The smallest step of the system: one deed, or the two of a rendezvous.</summary>
/// <param name="Deeds">What is done.</param>
/// <param name="Kind">Whether it is done in full.</param>
/// <param name="GoesOn">Whether the last actor is inside an atomic sequence, and so moves next if it can.</param>
internal sealed record Move(IReadOnlyList<Deed> Deeds, MoveKind Kind, bool GoesOn = false)
{
    public World After => Deeds[^1].After;

    public bool HasFault => Deeds.Any(deed => deed.Fault is not null);
}
