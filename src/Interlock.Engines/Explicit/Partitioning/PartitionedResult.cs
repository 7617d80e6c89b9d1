using Interlock.Engines.Checking;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>What a partitioned search found, and what its partitions sent each other on the way.</summary>
internal sealed record PartitionedResult(CheckResult Check, PartitionTraffic Traffic);
