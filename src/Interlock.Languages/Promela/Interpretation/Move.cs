namespace Interlock.Languages.Promela.Interpretation;

internal enum MoveKind
{
    /// <summary>It is carried out in full, and leads to a state.</summary>
    Taken,

    /// <summary>A d_step that starts but cannot finish. It leads nowhere.</summary>
    Abandoned,

    /// <summary>No move at all. It only reports a fault that was met in evaluating a guard.</summary>
    Impossible,
}

/// <summary>The smallest step of the system: one execution, or the send and the receive of a rendezvous.</summary>
/// <param name="Executions">What is done, in order.</param>
/// <param name="Kind">Whether it is done in full.</param>
/// <param name="StaysAtomic">The last actor is inside an atomic sequence, and so moves next if it can.</param>
internal sealed record Move(IReadOnlyList<Execution> Executions, MoveKind Kind, bool StaysAtomic = false)
{
    public GlobalState After => Executions[^1].After;

    /// <summary>The pid of the process that has the exclusive right to move next, if there is one.</summary>
    public int? AtomicPid => StaysAtomic ? Executions[^1].Actor.Pid : null;

    public bool HasFault => Executions.Any(execution => execution.HasFault);

    /// <summary>Those that are steps of a trace.</summary>
    public IEnumerable<Execution> ShownExecutions => Executions.Where(execution => execution.IsShown);
}
