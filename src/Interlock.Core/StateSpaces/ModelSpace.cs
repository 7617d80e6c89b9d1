namespace Interlock.Core.StateSpaces;

/// <summary>
/// A state space whose runs can be checked against the model's text, by other code than that which explores it.
/// </summary>
internal abstract class ModelSpace : StateSpace
{
    /// <summary>The numbers of the places that may fail, such as assertions. Each gets a trace of its own.</summary>
    public virtual IReadOnlyCollection<int> FaultSites => [];

    /// <summary>What its expanders have never reached. That is true of the model once a search is complete.</summary>
    /// <param name="checksAssertions">Whether an assertion that is not reached weakens a verdict.</param>
    public virtual IEnumerable<Diagnostic> Unreached(bool checksAssertions) => [];

    /// <summary>Takes a run's steps again, by the plain rules of the model's language.</summary>
    /// <exception cref="EvidenceException">The run is not one of the model's.</exception>
    public abstract ReplayedRun Replay(SpaceRun run);

    /// <summary>Only those of its runs that look like a trace.</summary>
    public abstract ModelSpace Along(Trace saved);
}

/// <summary>
/// A run as an engine hands it over. Each state has the label of the step out of it; the last only in a lasso.
/// </summary>
internal sealed record SpaceRun(IReadOnlyList<ulong[]> States, IReadOnlyList<int> Labels, int? Loop);

/// <summary>What replaying a run showed.</summary>
/// <param name="Labels">The marks of each state, with those of the step out of it if there is one.</param>
/// <param name="Findings">What is wrong with the last state.</param>
/// <param name="ToTrace">Gives the run in the user's names, up to and including a fault in the last state.</param>
internal sealed record ReplayedRun(IReadOnlyList<int> Labels, StateFaults Findings, Func<StateFaults, Trace> ToTrace)
{
    /// <summary>The step of that trace that shows a state of the run.</summary>
    public Func<int, int> StepOf { get; init; } = position => position;

    /// <summary>Each way in which the last state has a fault, if the front end tells those apart.</summary>
    public Func<StateFaults, IEnumerable<FailingRun>>? Endings { get; init; }
}

/// <summary>A replayed counterexample.</summary>
/// <param name="Identity">The same for two only if they fail in the same state, by the same step.</param>
/// <param name="Site">The one of the <see cref="ModelSpace.FaultSites"/> at which it fails, if any.</param>
/// <param name="ToTrace">Gives the run in the user's names.</param>
internal sealed record FailingRun(string Identity, int? Site, Func<Trace> ToTrace);
