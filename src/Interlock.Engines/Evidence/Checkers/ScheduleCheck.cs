using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks that a schedule can be run, and that no other does better. Each check is a statement about single steps, so
/// none needs a fixpoint. A check that fails throws an <see cref="EvidenceException"/>.
/// <para>A move is a step that the controller chooses, as opposed to a fault.</para>
/// </summary>
internal sealed class ScheduleCheck(ReferenceImage oracle)
{
    /// <summary>The circuit with every state as an initial one, so that a step can be replayed on its own.</summary>
    private readonly Circuit _fromAnyState = oracle.Circuit with { Initial = [] };

    /// <summary>For each part of the proof, the last version that has passed.</summary>
    public OptimalityProof Accepted { get; private set; } =
        new(Prices: [], Layers: [], Rate: default, Levels: [], Potentials: new Dictionary<string, Int128>());

    /// <summary>Refuses the evidence unless a condition holds. The text says what it does otherwise.</summary>
    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new EvidenceException($"the evidence for a schedule {otherwise}");
        }
    }

    /// <summary>Replays a step gate by gate, and gives the values during it.</summary>
    /// <param name="step">The step.</param>
    /// <param name="isFault">If given, the step must be of this kind, meet the constraint and have its price.</param>
    public Valuation ReplayStep(Transition step, bool? isFault = null)
    {
        var run = Transition.ToRun(_fromAnyState, step.From, [step]);
        var values = CircuitReplay.ValuationAt(_fromAnyState, run, position: 0);
        string? objection = CircuitReplay.FindFlaw(_fromAnyState, run, position: 0, values);
        Require(objection is null, "has a step that the model forbids");
        if (isFault is not null)
        {
            var objective = oracle.Objective;
            bool isOfItsKind = values[objective.Keep] && values[objective.Fault] == isFault;
            Require(
                isOfItsKind && objective.WeightsIn(values) == step.Weights,
                "has a step that is not what it claims to be"
            );
        }

        return values;
    }

    /// <summary>Checks that some moves follow one another from a state, and end where they should.</summary>
    public void VerifyPath(string start, IReadOnlyList<Transition> steps, Func<string, bool> isEnd)
    {
        string state = start;
        foreach (var step in steps)
        {
            Require(step.From == state, "has a gap");
            ReplayStep(step, isFault: false);
            state = step.To;
        }

        Require(isEnd(state), "ends in the wrong place");
    }

    /// <summary>Checks that some steps never leave a set, and have none but the given prices in it.</summary>
    public void VerifyClosed(Bdd states, Literal steps, IEnumerable<StepWeights> prices)
    {
        Require((oracle.Image(states, steps) & oracle.StatesMeetingConstraint).IsSubsetOf(states), "misses a state");
        Require(oracle.Image(states, oracle.WithOtherPrice(steps, prices)).IsFalse, "misses a price");
    }

    /// <summary>
    /// Checks that the first of some shrinking sets has all reachable states, and that time stops outside the last.
    /// There, no move leads further in, and one that takes time leads further out, which can happen only so often.
    /// </summary>
    public void VerifyPruning(IReadOnlyList<Bdd> layers, IReadOnlyList<StepWeights> prices)
    {
        Require(oracle.Initial.IsSubsetOf(layers[0]), "misses an initial state");
        VerifyClosed(layers[0], oracle.IsMove, prices);
        foreach (var (wider, narrower) in layers.Zip(layers.Skip(1)))
        {
            foreach (var price in prices)
            {
                var targets = ImageOfMoves(layers[0] - narrower, price);
                var forbidden = price.Time > 0 ? wider : narrower;
                Require(!targets.Intersects(forbidden), "prunes a state from which time can go on");
            }
        }

        Accepted = Accepted with { Prices = prices, Layers = [.. layers.Select(layer => (Int128.Zero, layer))] };
    }

    /// <summary>
    /// Checks an upper bound on the throughput by a potential function. No move among the live states may have a
    /// greater surplus over the rate than the potential that it gives up. Summed round a cycle, the potentials cancel,
    /// so no cycle has a positive surplus.
    /// </summary>
    /// <param name="rate">The bound.</param>
    /// <param name="live">The states from which time can go on.</param>
    /// <param name="levels">For each value of the potential, rising, the states that have at least that.</param>
    /// <param name="prices">The prices of all moves.</param>
    public void VerifyBound(
        Ratio rate,
        Bdd live,
        IReadOnlyList<(Int128 Value, Bdd AtLeast)> levels,
        IReadOnlyList<StepWeights> prices
    )
    {
        Bdd Above(Int128 value) => levels.FirstOrDefault(level => level.Value > value).AtLeast ?? oracle.Manager.False;

        Require(levels[0].AtLeast.SameAs(live) && AreNested(levels), "has a malformed potential");
        string flaw = DoesNotBound(rate);
        foreach (var level in levels)
        {
            foreach (var price in prices)
            {
                var tooHigh = Above(level.Value - rate.Surplus(price));
                if (!tooHigh.IsFalse)
                {
                    var upToLevel = live - Above(level.Value);
                    Require(!ImageOfMoves(upToLevel, price).Intersects(tooHigh), flaw);
                }
            }
        }

        Accepted = Accepted with { Rate = rate, Levels = levels };
    }

    /// <summary>The same check, with the potential listed state by state.</summary>
    public void VerifyBound(
        Ratio rate,
        Bdd live,
        IReadOnlyDictionary<string, Int128> potentials,
        IReadOnlyList<StepWeights> prices
    )
    {
        bool IsPaidFor(string source, string target, StepWeights price)
        {
            if (!potentials.TryGetValue(source, out var before))
            {
                return false;
            }

            // A target that the list lacks has no move, or it would be missed as a source.
            return !potentials.TryGetValue(target, out var after) || rate.Surplus(price) + after <= before;
        }

        string flaw = DoesNotBound(rate);
        foreach (var price in prices)
        {
            var moves = oracle.WithPrice(oracle.IsMove, price);
            oracle.ForEachStep(live, moves, (source, target) => Require(IsPaidFor(source, target, price), flaw));
        }

        Accepted = Accepted with { Rate = rate, Potentials = potentials };
    }

    /// <summary>
    /// Checks that no goal can be reached before a horizon. By induction, each layer has all the states that can be
    /// reached by its time; and no layer before the horizon has a goal.
    /// </summary>
    public void VerifyUnreachedBefore(
        Bdd goal,
        long horizon,
        IReadOnlyList<(long Time, Bdd States)> layers,
        IReadOnlyList<StepWeights> prices
    )
    {
        Bdd ReachedBy(long time) => layers.LastOrDefault(layer => layer.Time <= time).States ?? oracle.Manager.False;

        Require(oracle.Initial.IsSubsetOf(ReachedBy(0)), "misses an initial state");
        foreach (var (time, states) in layers.Where(layer => layer.Time < horizon))
        {
            Require(
                !states.Intersects(goal) && oracle.Image(states, oracle.WithOtherPrice(oracle.IsMove, prices)).IsFalse,
                "is not the quickest"
            );
            foreach (var price in prices.Where(price => time + price.Time < horizon))
            {
                var targets = ImageOfMoves(states, price) & oracle.StatesMeetingConstraint;
                Require(targets.IsSubsetOf(ReachedBy(time + price.Time)), "misses a state");
            }
        }

        Accepted = Accepted with
        {
            Prices = prices,
            Layers = [.. layers.Select(layer => ((Int128)layer.Time, layer.States))],
        };
    }

    private static string DoesNotBound(Ratio rate) => $"does not bound the throughput by {rate}";

    private static bool AreNested(IReadOnlyList<(Int128 Value, Bdd AtLeast)> levels)
    {
        foreach (var (lower, higher) in levels.Zip(levels.Skip(1)))
        {
            if (lower.Value >= higher.Value || !higher.AtLeast.IsSubsetOf(lower.AtLeast))
            {
                return false;
            }
        }

        return true;
    }

    private Bdd ImageOfMoves(Bdd states, StepWeights price) =>
        oracle.Image(states, oracle.WithPrice(oracle.IsMove, price));
}
