namespace Interlock;

/// <summary>
/// How to answer a question, and within which limits. Reaching a limit gives <see cref="Verdict.Unknown"/>.
/// </summary>
public sealed record CheckOptions
{
    /// <summary>The technique to use.</summary>
    public Engine Engine { get; init; }

    /// <summary>The most threads to use. By default, one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>The longest that the question may take.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The most memory for the engines' tables. By default, four fifths of the machine's.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>For Promela: an endless run counts only if it neglects no process that can always move.</summary>
    public bool WeakFairness { get; init; }

    /// <summary>Whether to leave out orders of steps that cannot change a verdict.</summary>
    public bool PartialOrderReduction { get; init; } = true;

    /// <summary>
    /// For Promela: remember each state by a few bits. That fits far more states, but may miss some, so nothing is ever
    /// proved.
    /// </summary>
    public bool Bitstate { get; init; }

    /// <summary>For a bitstate search: each seed takes the steps in another order, and misses other states.</summary>
    public int? Seed { get; init; }

    /// <summary>
    /// For an exploration of processes: stop at the end of the level in which more states than this have been found.
    /// </summary>
    public long? MaxStates { get; init; }

    /// <summary>For an exploration of processes: the bisimilarity to minimise under.</summary>
    public Relation? Reduce { get; init; }

    /// <summary>For an exploration of processes: give the states and steps in <see cref="Report.System"/>.</summary>
    public bool KeepSystem { get; init; }

    /// <summary>For an exploration or a comparison: the names of the actions to make internal.</summary>
    public IReadOnlyList<string> Hide { get; init; } = [];

    /// <summary>
    /// For an exploration or a comparison: if there are any, the names of the only actions that stay visible.
    /// </summary>
    public IReadOnlyList<string> KeepActions { get; init; } = [];

    /// <summary>For an exploration or a comparison: tell actions apart by their names alone.</summary>
    public bool DropData { get; init; }

    /// <summary>For a circuit: give each proved invariant its <see cref="PropertyResult.Certificate"/>.</summary>
    public bool Certificates { get; init; }

    /// <summary>
    /// For a model of processes: go on after a failure, and give up to this many counterexamples for each safety
    /// property. By default there is one, and one for each further assertion that fails.
    /// </summary>
    public int? MaxCounterexamples { get; init; }

    /// <summary>
    /// For a circuit: the work that the search for warnings may do after the verdicts, as a multiple of the usual.
    /// </summary>
    public double WarningEffort { get; init; } = 1;

    /// <summary>Told of each verdict of a check as soon as it is reached, from another thread.</summary>
    public IProgress<PropertyResult>? Verdicts { get; init; }

    /// <summary>Told how far the work is, a few times a second, from another thread.</summary>
    public IProgress<CheckProgress>? Progress { get; init; }

    /// <summary>Whether an option asks for the model as a labelled transition system.</summary>
    internal bool NeedsActions => Reduce is not null || KeepSystem || Hide.Count + KeepActions.Count > 0 || DropData;
}
