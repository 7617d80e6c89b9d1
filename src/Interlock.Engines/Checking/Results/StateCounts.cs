using System.Numerics;

namespace Interlock.Engines.Checking;

/// <summary>The size of a model, as far as the work on a question has shown it.</summary>
internal sealed record StateCounts
{
    public static StateCounts None { get; } = new();

    /// <summary>The number of reachable states, if they were all found.</summary>
    public BigInteger? States { get; init; }

    /// <summary>The number of steps among the reachable states, if they were all counted.</summary>
    public BigInteger? Transitions { get; init; }

    /// <summary>The number of states that explicit searches took, all together.</summary>
    public long? StatesSearched { get; init; }
}
