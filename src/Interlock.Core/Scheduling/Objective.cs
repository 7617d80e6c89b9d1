using Interlock.Core.Circuits;

namespace Interlock.Core.Scheduling;

/// <summary>What a step earns, how long it takes, and what it costs in a recovery.</summary>
internal readonly record struct StepWeights(long Reward, long Time, long Cost)
{
    public static StepWeights Sum(IEnumerable<StepWeights> prices) =>
        prices.Aggregate(default(StepWeights), (sum, own) =>
            new(sum.Reward + own.Reward, sum.Time + own.Time, sum.Cost + own.Cost)
        );
}

/// <summary>What is asked of a schedule. Everything is evaluated at each step, before it is taken.</summary>
internal sealed record Objective(
    Literal Keep,
    CompiledExpression Reward,
    CompiledExpression Time,
    CompiledExpression Cost
)
{
    /// <summary>The steps that the controller does not choose.</summary>
    public Literal Fault { get; init; }

    /// <summary>The states to reach, if that is the question.</summary>
    public Literal? Goal { get; init; }

    /// <summary>The inputs that keep their planned values when a fault strikes.</summary>
    public IReadOnlyList<Literal> Commands { get; init; } = [];

    public IEnumerable<CompiledExpression> Measures => [Reward, Time, Cost];

    public StepWeights PriceIn(Valuation valuation) =>
        new((long)Reward.ValueIn(valuation), (long)Time.ValueIn(valuation), (long)Cost.ValueIn(valuation));
}
