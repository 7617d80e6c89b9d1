using System.Numerics;

namespace Interlock;

/// <summary>What a controller takes away from its design.</summary>
public sealed record ControlCost
{
    internal ControlCost() { }

    /// <summary>The states that the design reaches on its own; null if counting them took too long.</summary>
    public BigInteger? StatesWithout { get; internal init; }

    /// <summary>The states that it reaches under control; null if counting them took too long.</summary>
    public BigInteger? StatesWith { get; internal init; }

    /// <summary>A sentence for each thing that it can no longer do, such as an event that never occurs.</summary>
    public IReadOnlyList<string> Losses { get; internal init; } = [];
}
