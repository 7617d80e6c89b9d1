using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Partitioning;

// What a PartitionedSearch and its partitions say to each other. These types travel between processes as JSON.

internal enum PartitionCommand
{
    /// <summary>Forget all states, and start with the initial ones.</summary>
    Open,

    /// <summary>Expand some more states of the current level.</summary>
    Expand,

    /// <summary>Store some batches of states.</summary>
    Absorb,

    /// <summary>Make the states that are new the current level, and give statistics.</summary>
    Close,

    /// <summary>Find a state of a level that has a step to a given one.</summary>
    Seek,
}

/// <summary>A request to a partition. Batches of states travel beside it.</summary>
/// <param name="Order">What to do.</param>
/// <param name="Index">To open: which partition this is.</param>
/// <param name="Count">To open: how many partitions there are.</param>
/// <param name="Widenings">To open: the changes to the layout of a vector that earlier attempts have needed.</param>
/// <param name="Level">To seek: the level to look through.</param>
/// <param name="State">To seek: the state whose predecessor is wanted.</param>
internal sealed record PartitionRequest(
    PartitionCommand Order,
    int Index = 0,
    int Count = 0,
    IReadOnlyList<string>? Widenings = null,
    int Level = 0,
    ulong[]? State = null
);

/// <summary>A partition's answer to a request.</summary>
/// <param name="Limit">The limit that keeps it from going on.</param>
/// <param name="Outgrown">A state did not fit its vector, and the search must start again with these widenings.</param>
/// <param name="Fingerprint">After opening: see <see cref="PartitionedGoal.FingerprintOf"/>.</param>
/// <param name="Wanted">After opening: the faults that break a property.</param>
/// <param name="HasMore">After expanding: its level is not all expanded.</param>
/// <param name="Destinations">After expanding: the partition that each of the reply's batches is for.</param>
/// <param name="Tally">After closing: its statistics.</param>
/// <param name="State">After seeking: the predecessor, if it has one.</param>
internal sealed record PartitionReply(
    string? Limit = null,
    IReadOnlyList<string>? Outgrown = null,
    string? Fingerprint = null,
    StateFaults Wanted = default,
    bool HasMore = false,
    int[]? Destinations = null,
    PartitionStatistics? Tally = null,
    ulong[]? State = null
)
{
    /// <summary>Whether the current attempt at the search cannot go on.</summary>
    public bool IsSetback => Limit is not null || Outgrown is not null;
}

/// <summary>A partition's figures. All but the first count from the start of the search.</summary>
/// <param name="Width">The states of its new level.</param>
/// <param name="Transitions">The steps that it has computed.</param>
/// <param name="Sent">The states that it has sent to other partitions.</param>
/// <param name="Received">The states that it has had from them.</param>
/// <param name="Bytes">The size of the batches that it has sent.</param>
/// <param name="HasReduced">Whether partial-order reduction has left some steps out.</param>
/// <param name="PremisesMet">The property's premises that it has seen true, for the check of vacuity.</param>
/// <param name="Witnesses">For each kind of fault that it has met, a state that has it.</param>
internal sealed record PartitionStatistics(
    long Width,
    long Transitions,
    long Sent,
    long Received,
    long Bytes,
    bool HasReduced,
    int[] PremisesMet,
    Dictionary<StateFaults, ulong[]> Witnesses
);

/// <summary>What a partitioned search found. Its runs have yet to be replayed.</summary>
/// <param name="Widenings">What its vectors are laid out by.</param>
/// <param name="Runs">For each kind of fault, the states from an initial one to one that has it.</param>
/// <param name="IsComplete">Every partition has expanded all of its states, and none is in transit.</param>
/// <param name="States">The states found.</param>
/// <param name="Tallies">The last statistics of each partition.</param>
/// <param name="StoppedBy">The limit that it reached.</param>
/// <param name="Fingerprint">The fingerprint that all partitions gave.</param>
internal sealed record SearchOutcome(
    IReadOnlyList<string> Widenings,
    Dictionary<StateFaults, List<ulong[]>> Runs,
    bool IsComplete = false,
    long States = 0,
    PartitionStatistics[]? Tallies = null,
    string? StoppedBy = null,
    string? Fingerprint = null
);
