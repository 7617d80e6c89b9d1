using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>The parts of a proof that no schedule does better.</summary>
internal sealed record Optimality(
    IReadOnlyList<StepWeights> Prices,
    IReadOnlyList<(Int128 Value, Bdd States)> Layers,
    Ratio Rate,
    IReadOnlyList<(Int128 Value, Bdd States)> Levels,
    IReadOnlyDictionary<string, Int128> Potentials
);

/// <summary>Checks that a schedule can be run, and the certificates that nothing does better. Each is a statement about single steps.</summary>
internal sealed class ScheduleCheck(StepOracle oracle)
{
    private readonly Circuit _anywhere = oracle.Circuit with { Initial = [] };

    /// <summary>The last of each part that has passed.</summary>
    public Optimality Accepted { get; private set; } = new([], [], default, [], new Dictionary<string, Int128>());

    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new EvidenceException($"the evidence for a schedule {otherwise}");
        }
    }

    /// <summary>Replays a step gate by gate, and gives the values during it.</summary>
    public Valuation Step(Transition step, bool? isFault = null)
    {
        var (run, objective) = (Transition.ToRun(_anywhere, step.From, [step]), oracle.Objective);
        var values = Replay.ValuationAt(_anywhere, run, 0);
        Require(Replay.Objection(_anywhere, run, 0, values) is null, "has a step that the model forbids");
        Require(
            isFault is null
                || (
                    values[objective.Keep]
                    && values[objective.Fault] == isFault
                    && objective.PriceIn(values) == step.Price
                ),
            "has a step that is not what it claims to be"
        );
        return values;
    }

    /// <summary>Some moves follow one another from a state, and end in another.</summary>
    public void Path(string start, IReadOnlyList<Transition> steps, Func<string, bool> isEnd)
    {
        foreach (var step in steps)
        {
            Require(step.From == start, "has a gap");
            Step(step, isFault: false);
            start = step.To;
        }

        Require(isEnd(start), "ends in the wrong place");
    }

    /// <summary>No move leaves a set, or has another price than these.</summary>
    public void Closed(Bdd states, Literal steps, IEnumerable<StepWeights> prices)
    {
        Require((oracle.After(states, steps) & oracle.Kept).IsSubsetOf(states), "misses a state");
        Require(oracle.After(states, oracle.Unpriced(steps, prices)).IsFalse, "misses a price");
    }

    /// <summary>The first set holds all that can be reached, and outside the last, time stops: each move that takes time leaves one more of them behind.</summary>
    public void Pruning(IReadOnlyList<Bdd> layers, IReadOnlyList<StepWeights> prices)
    {
        Require(oracle.Initial.IsSubsetOf(layers[0]), "misses an initial state");
        Closed(layers[0], oracle.IsMove, prices);
        foreach (var (wider, narrower) in layers.Zip(layers.Skip(1)))
        {
            Require(
                prices.All(price =>
                    !oracle
                        .After(layers[0] - narrower, oracle.Priced(oracle.IsMove, price))
                        .Intersects(price.Time > 0 ? wider : narrower)
                ),
                "prunes a state from which time can go on"
            );
        }

        Accepted = Accepted with { Prices = prices, Layers = [.. layers.Select(layer => (Int128.Zero, layer))] };
    }

    /// <summary>No move among some states has a greater surplus than the potential that it gives up. So no endless run has a surplus that grows.</summary>
    public void Bound(
        Ratio rate,
        Bdd live,
        IReadOnlyList<(Int128 Value, Bdd AtLeast)> levels,
        IReadOnlyList<StepWeights> prices
    )
    {
        Bdd Above(Int128 value) => levels.FirstOrDefault(level => level.Value > value).AtLeast ?? oracle.Manager.False;
        Require(
            levels[0].AtLeast.SameAs(live)
                && levels
                    .Zip(levels.Skip(1))
                    .All(pair =>
                        pair.First.Value < pair.Second.Value && pair.Second.AtLeast.IsSubsetOf(pair.First.AtLeast)
                    ),
            "has a malformed potential"
        );
        Require(
            levels.All(level =>
                prices.All(price =>
                    Above(level.Value - rate.Surplus(price)) is var barred
                    && (
                        barred.IsFalse
                        || !oracle
                            .After(live - Above(level.Value), oracle.Priced(oracle.IsMove, price))
                            .Intersects(barred)
                    )
                )
            ),
            $"does not bound the throughput by {rate}"
        );
        Accepted = Accepted with { Rate = rate, Levels = levels };
    }

    /// <summary>The same, with the potential as a list.</summary>
    public void Bound(
        Ratio rate,
        Bdd live,
        IReadOnlyDictionary<string, Int128> potentials,
        IReadOnlyList<StepWeights> prices
    )
    {
        foreach (var price in prices)
        {
            // A target that the list lacks has no move, or it would be missed as a source.
            oracle.ForEachStep(live, oracle.Priced(oracle.IsMove, price), (from, to) =>
                Require(
                    potentials.TryGetValue(from, out var own)
                        && (!potentials.TryGetValue(to, out var next) || rate.Surplus(price) + next <= own),
                    $"does not bound the throughput by {rate}"
                )
            );
        }

        Accepted = Accepted with { Rate = rate, Potentials = potentials };
    }

    /// <summary>Each layer holds all that can be reached by its time, up to a horizon, and none holds a goal before that.</summary>
    public void Unreached(
        Bdd goal,
        long horizon,
        IReadOnlyList<(long Time, Bdd States)> layers,
        IReadOnlyList<StepWeights> prices
    )
    {
        Bdd By(long time) => layers.LastOrDefault(layer => layer.Time <= time).States ?? oracle.Manager.False;
        Require(oracle.Initial.IsSubsetOf(By(0)), "misses an initial state");
        foreach (var (time, states) in layers.Where(layer => layer.Time < horizon))
        {
            Require(
                !states.Intersects(goal) && oracle.After(states, oracle.Unpriced(oracle.IsMove, prices)).IsFalse,
                "is not the quickest"
            );
            Require(
                prices.All(price =>
                    time + price.Time >= horizon
                    || (oracle.After(states, oracle.Priced(oracle.IsMove, price)) & oracle.Kept).IsSubsetOf(
                        By(time + price.Time)
                    )
                ),
                "misses a state"
            );
        }

        Accepted = Accepted with
        {
            Prices = prices,
            Layers = [.. layers.Select(layer => ((Int128)layer.Time, layer.States))],
        };
    }
}
