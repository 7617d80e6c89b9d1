namespace Interlock.Core.StateSpaces;

/// <summary>A state space whose runs can be checked against the model's text, by other code than that which explores it.</summary>
internal abstract class ModelSpace : StateSpace
{
    /// <exception cref="EvidenceException">The run is not one of the model's.</exception>
    public abstract ReplayedRun Replay(SpaceRun run);

    /// <summary>Only those of its runs that look like a trace.</summary>
    public abstract ModelSpace Along(Trace saved);
}

/// <summary>A run as an engine hands it over. Each state has the label of the step out of it; the last only in a lasso.</summary>
internal sealed record SpaceRun(IReadOnlyList<ulong[]> States, IReadOnlyList<int> Labels, int? Loop);

/// <summary>What replaying a run showed.</summary>
/// <param name="Labels">The marks of each state, with those of the step out of it if there is one.</param>
/// <param name="Findings">What is wrong with the last state.</param>
/// <param name="ToTrace">Gives the run in the user's names, up to and including a finding in the last state.</param>
internal sealed record ReplayedRun(IReadOnlyList<int> Labels, Findings Findings, Func<Findings, Trace> ToTrace)
{
    /// <summary>The step of that trace that shows a state of the run.</summary>
    public Func<int, int> StepOf { get; init; } = position => position;
}
