namespace GeneratedRuntime;

/// <summary>How to run the controller.</summary>
public sealed record RunOptions
{
    /// <summary>Where the model leaves a choice, it is made at random. The same seed gives the same choices.</summary>
    public int Seed { get; init; }

    /// <summary>Gets each send and receive, for <c>interlock simulate --replay</c>.</summary>
    public TextWriter? Log { get; init; }

    /// <summary>Gets what the model prints.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>The run stops after this many steps.</summary>
    public long MostSteps { get; init; } = long.MaxValue;
}

/// <summary>Why a run is over.</summary>
public enum Ending
{
    /// <summary>Every process has ended, or rests at an end label.</summary>
    Finished,

    /// <summary>It was cancelled, or has taken all its steps.</summary>
    Stopped,

    /// <summary>Nothing can move, and the plant has no more to offer.</summary>
    Deadlock,

    /// <summary>An assertion has failed, or a process or the plant has thrown an exception.</summary>
    Failed,
}

/// <summary>How a run ended.</summary>
/// <param name="Ending">Why it is over.</param>
/// <param name="Message">The same in words: for a deadlock, who waits for what.</param>
/// <param name="Error">What was thrown, if anything.</param>
public sealed record Outcome(Ending Ending, string Message, Exception? Error = null);
