using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Partitioning;

internal enum PartitionCommand
{
    /// <summary>Forget all states, and start with the initial ones.</summary>
    Open,

    /// <summary>Expand some more states of the current level.</summary>
    Expand,

    /// <summary>Store some batches of states.</summary>
    Absorb,

    /// <summary>Make the states that are new the current level, and give a tally.</summary>
    Close,

    /// <summary>Find a state of a level that has a step to a given one.</summary>
    Seek,
}

/// <summary>An order to a partition, with the batches that go with it.</summary>
internal sealed record PartitionRequest(
    PartitionCommand Order,
    int Index = 0,
    int Count = 0,
    IReadOnlyList<string>? Widenings = null,
    int Level = 0,
    ulong[]? State = null
);

/// <summary>What a partition says to an order.</summary>
/// <param name="Limit">Why it cannot go on.</param>
/// <param name="Outgrown">The widenings with which the search must start again.</param>
/// <param name="Fingerprint">What it takes a vector to mean.</param>
/// <param name="Wanted">The findings that break a property.</param>
/// <param name="HasMore">Its level is not all expanded.</param>
/// <param name="Destinations">The partition that each of the reply's batches is for.</param>
/// <param name="Tally">Its figures so far.</param>
/// <param name="State">The state that was sought.</param>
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
    public bool IsSetback => Limit is not null || Outgrown is not null;
}

/// <summary>A partition's figures from the start of the search, but for the width of its new level.</summary>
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
/// <param name="Runs">For each finding, the states from an initial one to one that has it.</param>
/// <param name="IsComplete">Every partition has expanded all of its states, and none is under way.</param>
/// <param name="States">The states found.</param>
/// <param name="Tallies">The last tally of each partition.</param>
/// <param name="StoppedBy">The limit that it reached.</param>
/// <param name="Fingerprint">What the partitions took a vector to mean.</param>
internal sealed record SearchOutcome(
    IReadOnlyList<string> Widenings,
    Dictionary<StateFaults, List<ulong[]>> Runs,
    bool IsComplete = false,
    long States = 0,
    PartitionStatistics[]? Tallies = null,
    string? StoppedBy = null,
    string? Fingerprint = null
);
