using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;
using static Interlock.Engines.Evidence.Checkers.ScheduleCheck;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>Checks recoveries from both sides: that the advice gets back to the cycle at its cost whatever strikes, and that nothing is cheaper.</summary>
internal sealed class RecoveryCheck(
    StepOracle oracle,
    IReadOnlyList<Transition> cycle,
    IReadOnlyList<StepWeights> prices
)
{
    private readonly ScheduleCheck _steps = new(oracle);
    private readonly HashSet<string> _home = [.. cycle.Select(step => step.From)];

    /// <summary>Some faults are all that can strike in place of a step, but for those that must not be taken at all.</summary>
    public void Complete(Transition planned, IReadOnlyList<Transition> faults, bool hasFatal)
    {
        var source = oracle.WithCommands(planned);
        faults.ToList().ForEach(fault => _steps.Step(fault, isFault: true));
        Require(
            oracle.After(source, oracle.IsFatal).IsFalse != hasFatal
                && oracle.After(source, oracle.Unpriced(oracle.IsFault, prices)).IsFalse
                && prices.All(price =>
                    faults
                        .Where(fault => fault.Price == price)
                        .Aggregate(oracle.After(source, oracle.Priced(oracle.IsFault, price)), (rest, fault) =>
                            rest - oracle.SetOf(fault.To)
                        )
                        .IsFalse
                ),
            "misses a fault"
        );
    }

    /// <summary>Each piece of advice can be followed, and leads home or to more advice, at no more than its cost and never in a circle.</summary>
    public void Achievable(IReadOnlyDictionary<(string State, int FaultsLeft), RecoveryStep> table)
    {
        HashSet<(string, int)> arrives = [];
        foreach (var ((state, left), advice) in table)
        {
            bool IsCovered(Transition step, int then) =>
                step.From == state
                && (_home.Contains(step.To) ? 0 : table.GetValueOrDefault((step.To, then))?.Cost) + step.Price.Cost
                    <= advice.Cost;
            _steps.Step(advice.Step, isFault: false);
            Require(
                IsCovered(advice.Step, left) && advice.Faults.All(fault => IsCovered(fault, left - 1)),
                "has a recovery that costs more than it says"
            );
            if (left > 0)
            {
                Complete(advice.Step, advice.Faults, hasFatal: false);
            }
        }

        foreach (var (start, left) in table.Keys)
        {
            HashSet<(string, int)> path = [];
            for (
                string state = start;
                !_home.Contains(state) && !arrives.Contains((state, left));
                state = table[(state, left)].Step.To
            )
            {
                Require(path.Add((state, left)), "has a recovery that never ends");
            }

            arrives.UnionWith(path);
        }
    }

    /// <summary>Up to a horizon, no state wins at a cost unless it is in that cost's layer.</summary>
    /// <param name="domain">The states that a recovery can pass through.</param>
    /// <param name="layers">For each number of faults to come, the winning states by cost.</param>
    /// <param name="horizon">The greatest cost that they speak of.</param>
    /// <param name="claims">The states that the first fault leads to, each with what it is said to cost.</param>
    public void Cheapest(
        Bdd domain,
        List<List<(long Cost, Bdd States)>> layers,
        long horizon,
        IEnumerable<(string State, long? Cost)> claims
    )
    {
        Bdd Winning(int left, long cost) =>
            layers[left].FindLast(layer => layer.Cost <= cost).States ?? oracle.Manager.False;
        _steps.Closed(domain, oracle.IsMove, prices);
        _steps.Closed(domain, layers.Count > 1 ? oracle.IsFault : default, prices);
        foreach (var (state, cost) in claims.Where(claim => oracle.SetOf(claim.State).Intersects(oracle.Kept)))
        {
            long cheaper = cost - 1 ?? long.MaxValue;
            Require(
                oracle.SetOf(state).IsSubsetOf(domain - Winning(layers.Count - 1, cheaper)) && cheaper <= horizon,
                "has a recovery that is not the cheapest"
            );
        }

        var home = _home.Aggregate(oracle.Manager.False, (states, state) => states | oracle.SetOf(state));
        foreach (
            long cost in layers
                .SelectMany(own => own)
                .SelectMany(layer => prices.Select(price => layer.Cost + price.Cost).Append(layer.Cost))
                .Append(0)
                .Distinct()
                .Where(cost => cost <= horizon)
        )
        {
            for (int left = 0; left < layers.Count; left++)
            {
                var spoilt =
                    left == 0
                        ? oracle.Manager.False
                        : prices.Aggregate(oracle.Before(oracle.Manager.True, oracle.IsFatal), (pairs, price) =>
                            pairs
                            | oracle.Before(!Winning(left - 1, cost - price.Cost), oracle.Priced(oracle.IsFault, price))
                        );
                var winners = prices.Aggregate(home, (pairs, price) =>
                    pairs
                    | (oracle.Before(Winning(left, cost - price.Cost), oracle.Priced(oracle.IsMove, price)) - spoilt)
                );
                Require((winners & domain).IsSubsetOf(Winning(left, cost)), "overlooks a cheaper recovery");
            }
        }
    }
}
