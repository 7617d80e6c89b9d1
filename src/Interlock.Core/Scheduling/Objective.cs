using Interlock.Core.Circuits;

namespace Interlock.Core.Scheduling;

/// <summary>What a step earns, how long it takes, and what it costs in a recovery.</summary>
internal readonly record struct Price(long Reward, long Time, long Cost)
{
    public static Price Sum(IEnumerable<Price> prices) =>
        prices.Aggregate(default(Price), (sum, own) =>
            new(sum.Reward + own.Reward, sum.Time + own.Time, sum.Cost + own.Cost)
        );
}

/// <summary>What is asked of a schedule. Everything is evaluated at each step, before it is taken.</summary>
internal sealed record Objective(Literal Keep, Measure Reward, Measure Time, Measure Cost)
{
    /// <summary>The steps that the controller does not choose.</summary>
    public Literal Fault { get; init; }

    /// <summary>The states to reach, if that is the question.</summary>
    public Literal? Goal { get; init; }

    /// <summary>The inputs that keep their planned values when a fault strikes.</summary>
    public IReadOnlyList<Literal> Commands { get; init; } = [];

    public IEnumerable<Measure> Measures => [Reward, Time, Cost];

    public Price PriceIn(Valuation valuation) =>
        new((long)Reward.ValueIn(valuation), (long)Time.ValueIn(valuation), (long)Cost.ValueIn(valuation));
}
