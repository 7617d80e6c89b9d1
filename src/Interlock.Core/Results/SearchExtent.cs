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
    internal SearchExtent Furthest(SearchExtent? other) => new(Max(States, other?.States), Max(Depth, other?.Depth));

    private static T? Max<T>(T? first, T? second)
        where T : struct, INumber<T>
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        return T.Max(first.Value, second.Value);
    }
}
