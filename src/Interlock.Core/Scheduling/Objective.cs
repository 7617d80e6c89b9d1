using Interlock.Core.Circuits;

namespace Interlock.Core.Scheduling;

/// <summary>What a step earns, how long it takes, and what it costs in a recovery.</summary>
internal readonly record struct StepWeights(long Reward, long Time, long Cost)
{
    public static StepWeights Sum(IEnumerable<StepWeights> steps)
    {
        StepWeights sum = default;
        foreach (var step in steps)
        {
            sum = new StepWeights(sum.Reward + step.Reward, sum.Time + step.Time, sum.Cost + step.Cost);
        }

        return sum;
    }
}

/// <summary>What is asked of a schedule. Everything is evaluated at each step, before it is taken.</summary>
/// <param name="Keep">What must stay true.</param>
/// <param name="Reward">What a step earns.</param>
/// <param name="Time">How long a step takes.</param>
/// <param name="Cost">What a step costs in a recovery.</param>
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

    public StepWeights WeightsIn(Valuation valuation) =>
        new((long)Reward.ValueIn(valuation), (long)Time.ValueIn(valuation), (long)Cost.ValueIn(valuation));
}
