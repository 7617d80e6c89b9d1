using System.Runtime.CompilerServices;

namespace GeneratedRuntime;

/// <summary>One thing that a process is prepared to do.</summary>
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
    public abstract string Wish { get; }

    protected Scheduler Scheduler => scheduler;

    public Alternative Ranked(int rank, int group)
    {
        (Rank, Group) = (rank, group);
        return this;
    }

    public virtual bool Suits(Alternative receive) => false;

    public virtual void Perform(Process actor, Process? receiver) { }

    public Wait GetAwaiter() => scheduler.Running.Choose(this);
}

internal sealed class Condition(Scheduler scheduler, Func<bool> isMet, string text) : Alternative(scheduler)
{
    public override bool IsPossible => isMet();

    public override string Wish => $"until {text.Replace("() => ", "", StringComparison.Ordinal)}";
}

/// <summary>It is taken only if none before it can be.</summary>
internal sealed class Otherwise(Scheduler scheduler) : Alternative(scheduler)
{
    public override bool IsPossible => true;

    public override string Wish => "for its turn";
}

/// <summary>A transfer whose channel or message depends on variables that others may change meanwhile.</summary>
internal sealed class Deferred(Scheduler scheduler, Func<Alternative> build) : Alternative(scheduler)
{
    public override Alternative Current => build();

    public override bool IsPossible => Current.IsPossible;

    public override string Wish => Current.Wish;
}

/// <summary>A process's pause until one of some alternatives has been taken. Its result is the index of that one.</summary>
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

    public void OnCompleted(Action continuation) => (Continuation, process.Waiting) = (continuation, this);

    public void Resume(int chosen)
    {
        (Chosen, process.Waiting) = (chosen, null);
        Continuation!();
    }
}
