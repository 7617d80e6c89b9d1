using System.Numerics;

namespace Interlock;

/// <summary>How far a search had got when a limit stopped it.</summary>
public sealed record SearchExtent
{
    internal SearchExtent(BigInteger? states, long? depth)
    {
        States = states;
        Depth = depth;
    }

    /// <summary>The number of states that it had found, if its engine counts states.</summary>
    public BigInteger? States { get; }

    /// <summary>The number of steps from the start that it had reached, if its engine goes step by step.</summary>
    public long? Depth { get; }

    /// <summary>The most states and the greatest depth of two searches.</summary>
    internal SearchExtent Furthest(SearchExtent? other) =>
        new(
            other?.States > States ? other.States : States ?? other?.States,
            other?.Depth > Depth ? other.Depth : Depth ?? other?.Depth
        );
}
