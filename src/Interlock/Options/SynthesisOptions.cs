namespace Interlock;

/// <summary>What a controller may do, and what it is to enforce.</summary>
public sealed record SynthesisOptions
{
    /// <summary>
    /// The inputs that it filters, in order of priority. By default, those whose names begin with <c>controllable_</c>.
    /// </summary>
    public IReadOnlyList<string> Controllable { get; init; } = [];

    /// <summary>The properties to enforce, by name. By default, all. The others are only checked.</summary>
    public IReadOnlyList<string> Enforce { get; init; } = [];

    /// <summary>
    /// Conditions in the model's language. For each, the controller also enforces <c>AG EF</c>: from wherever the plant
    /// is, it can still reach a state that meets it. The results are named <c>marked_1</c>, <c>marked_2</c>, and so on.
    /// </summary>
    public IReadOnlyList<string> Marked { get; init; } = [];

    /// <summary>It sets the controllable inputs itself, and has no requests to pass on.</summary>
    public bool Drive { get; init; }

    /// <summary>It may hold a request back, but never raise one.</summary>
    public bool OnlyBlock { get; init; }

    /// <summary>It may not hold a request back for ever.</summary>
    public bool FinishTransactions { get; init; }

    /// <summary>
    /// The supervisor of a model of events is going to be saved. A very large one is then written and read back within
    /// this call's limits, which otherwise happens when it is saved.
    /// </summary>
    public bool ForFile { get; init; }

    /// <summary>
    /// For a model of events, also check what code needs: a bounded response, confluence, and that a controller which
    /// acts at once does not block.
    /// </summary>
    public bool ForCode { get; init; }

    /// <summary>Only find out whether one exists.</summary>
    public bool DecideOnly { get; init; }

    /// <summary>Build none, but find the smallest sets of inputs that suffice.</summary>
    public bool Suggest { get; init; }

    /// <summary>The inputs that are never suggested: sensors, data and alarms.</summary>
    public IReadOnlyList<string> NeverSuggest { get; init; } = [];
}
