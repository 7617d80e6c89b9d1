using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A message that enters or leaves a channel, at a position in its buffer.</summary>
internal sealed record MessageTransfer(
    string Channel,
    string Message,
    bool IsSend,
    int Position,
    bool IsKept,
    string? Action,
    Channel Declared
);

/// <summary>One statement, or one d_step, done by one process.</summary>
internal sealed class Execution(ProcessState actor, LocationEdge step, GlobalState after)
{
    public ProcessState Actor => actor;

    public LocationEdge Step => step;

    public GlobalState After => after;

    public string? Output { get; set; }

    public List<MessageTransfer> Traffic { get; } = [];

    /// <summary>In a d_step, the statements after the first that are carried out.</summary>
    public HashSet<LocationEdge> Performed => field ??= new(ReferenceEqualityComparer.Instance);

    /// <summary>What goes wrong, in order. Only a d_step can fail at several places.</summary>
    public List<RuntimeFault> Faults { get; } = [];

    public string? Fault => Faults.Count == 0 ? null : Faults[0].Message;

    /// <summary>Records a fault, unless its site has one already, as it may in a loop.</summary>
    public void Fail(RuntimeFault fault)
    {
        if (!Faults.Exists(earlier => earlier.Site == fault.Site))
        {
            Faults.Add(fault);
        }
    }
}

/// <summary>A failed assertion, or a run-time error.</summary>
/// <param name="Site">Its number among the <see cref="PossibleFaults"/>.</param>
/// <param name="Place">The statement that has it, which may be inside a d_step.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="Blamed">The variables that the statement had read by then.</param>
internal sealed record RuntimeFault(int Site, SourceSpan Place, string Message, IEnumerable<string> Blamed)
{
    /// <summary>The call of an inline that the statement comes from.</summary>
    public InlineCall? Call { get; init; }

    public static RuntimeFault Of(LocationEdge step, string message, IEnumerable<string> blamed) =>
        new(step.Statement.Number, step.Statement.Place, message, blamed) { Call = step.Statement.Call };
}

/// <summary>The moves from a state up to a fault, which one deed of the last move has.</summary>
internal sealed record FaultPath(ImmutableList<Move> Moves, Execution Deed, RuntimeFault Fault);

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
internal sealed record Move(IReadOnlyList<Execution> Deeds, MoveKind Kind, bool GoesOn = false)
{
    public GlobalState After => Deeds[^1].After;

    public bool HasFault => Deeds.Any(deed => deed.Fault is not null);
}
