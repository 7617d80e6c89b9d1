using System.Runtime.CompilerServices;

namespace GeneratedRuntime;

/// <summary>One step that a process is prepared to take: a guard, an <c>else</c>, a send or a receive.</summary>
internal abstract class Alternative(Scheduler scheduler)
{
    /// <summary>It is taken only if none of a lower rank can be.</summary>
    public int Rank { get; private set; }

    /// <summary>Of one group, only the first that is possible is taken. 0 is no group.</summary>
    public int Group { get; private set; }

    /// <summary>What it amounts to in the present state.</summary>
    public virtual Alternative Current => this;

    /// <summary>Whether it can be done with no partner.</summary>
    public abstract bool IsPossible { get; }

    /// <summary>Whether it offers a message on a rendezvous channel.</summary>
    public virtual bool NeedsReceiver => false;

    /// <summary>What the process waits for, as in "to send on c".</summary>
    public abstract string Description { get; }

    protected Scheduler Scheduler => scheduler;

    public Alternative Ranked(int rank, int group)
    {
        Rank = rank;
        Group = group;
        return this;
    }

    /// <summary>Whether a receive takes the message that this offers in a rendezvous.</summary>
    public virtual bool IsAcceptedBy(Alternative receive) => false;

    /// <summary>Moves its message, if it has one. The receiver is the partner in a rendezvous.</summary>
    public virtual void Perform(Process actor, Process? receiver) { }

    /// <summary>Lets a process await one alternative directly.</summary>
    public Wait GetAwaiter() => scheduler.Running.Choose(this);
}

/// <summary>A guard: it is possible while its condition holds.</summary>
internal sealed class Condition(Scheduler scheduler, Func<bool> isMet, string text) : Alternative(scheduler)
{
    public override bool IsPossible => isMet();

    public override string Description => $"until {text.Replace("() => ", "", StringComparison.Ordinal)}";
}

/// <summary><c>else</c>: it is taken only if none before it can be.</summary>
internal sealed class Otherwise(Scheduler scheduler) : Alternative(scheduler)
{
    public override bool IsPossible => true;

    public override string Description => "for its turn";
}

/// <summary>A transfer whose channel or message depends on variables that others may change meanwhile.</summary>
internal sealed class Deferred(Scheduler scheduler, Func<Alternative> build) : Alternative(scheduler)
{
    public override Alternative Current => build();

    public override bool IsPossible => Current.IsPossible;

    public override string Description => Current.Description;
}

/// <summary>
/// A process's pause until one of some alternatives has been taken. Its result is the index of that one. It is its own
/// awaiter, so the scheduler resumes the process by a plain call, on the scheduler's own thread.
/// </summary>
internal sealed class Wait(Process process, IReadOnlyList<Alternative> options) : INotifyCompletion
{
    public IReadOnlyList<Alternative> Options => options;

    public bool IsValidEnd { get; private set; }

    public bool KeepsControl { get; private set; }

    public bool IsCompleted => Chosen >= 0;

    private int Chosen { get; set; } = -1;

    private Action? Continuation { get; set; }

    /// <summary>To wait here for ever is no deadlock.</summary>
    public Wait AtEnd()
    {
        IsValidEnd = true;
        return this;
    }

    /// <summary>If the process can go on, no other comes between.</summary>
    public Wait Atomically()
    {
        KeepsControl = true;
        return this;
    }

    public Wait GetAwaiter() => this;

    public int GetResult() => Chosen;

    public void OnCompleted(Action continuation)
    {
        Continuation = continuation;
        process.Waiting = this;
    }

    /// <summary>Runs the process up to its next pause, or its end.</summary>
    public void Resume(int chosen)
    {
        Chosen = chosen;
        process.Waiting = null;
        Continuation!();
    }
}
