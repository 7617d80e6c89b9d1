using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;
using static Interlock.Engines.Evidence.Checkers.ScheduleCheck;
using RecoveryTable = System.Collections.Generic.IReadOnlyDictionary<
    (string State, int FaultsLeft),
    Interlock.Core.Scheduling.RecoveryStep
>;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks the recoveries of a schedule from both sides. The table of recovery steps must get back to the cycle at its
/// stated cost, whichever faults strike; and no strategy may be cheaper.
/// </summary>
internal sealed class RecoveryCheck(
    ReferenceImage oracle,
    IReadOnlyList<Transition> cycle,
    IReadOnlyList<StepWeights> prices
)
{
    private readonly ScheduleCheck _stepCheck = new(oracle);
    private readonly HashSet<string> _cycleStates = [.. cycle.Select(step => step.From)];

    /// <summary>Checks that a list has all the faults that can strike in place of a planned step.</summary>
    /// <param name="planned">The step.</param>
    /// <param name="faults">The faults that meet the schedule's constraint.</param>
    /// <param name="hasFatal">Whether there is also one that breaks it.</param>
    public void VerifyFaultsComplete(Transition planned, IReadOnlyList<Transition> faults, bool hasFatal)
    {
        const string Flaw = "misses a fault";
        var source = oracle.SourceWithCommands(planned);
        foreach (var fault in faults)
        {
            _stepCheck.ReplayStep(fault, isFault: true);
        }

        bool canBeFatal = !oracle.Image(source, oracle.IsFatal).IsFalse;
        Require(canBeFatal == hasFatal, Flaw);
        Require(oracle.Image(source, oracle.WithOtherPrice(oracle.IsFault, prices)).IsFalse, Flaw);
        foreach (var price in prices)
        {
            var unlisted = oracle.Image(source, oracle.WithPrice(oracle.IsFault, price));
            foreach (var fault in faults.Where(fault => fault.Weights == price))
            {
                unlisted -= oracle.SetOf(fault.To);
            }

            Require(unlisted.IsFalse, Flaw);
        }
    }

    /// <summary>
    /// The upper bound. Each entry's step can be taken, and leads to the cycle or to another entry, at no more than its
    /// stated cost and never in a circle.
    /// </summary>
    public void VerifyAchievable(RecoveryTable table)
    {
        foreach (var ((state, faultsLeft), entry) in table)
        {
            VerifyEntry(table, state, faultsLeft, entry);
        }

        VerifyTermination(table);
    }

    /// <summary>
    /// The lower bound. The layers must be closed under the controllable predecessor. Then they contain the least
    /// fixpoint, and no state wins at a cost unless it is in that cost's layer.
    /// </summary>
    /// <param name="domain">The states that a recovery can pass through.</param>
    /// <param name="layers">For each number of faults to come, the winning states by cost.</param>
    /// <param name="horizon">The greatest cost that the layers speak of.</param>
    /// <param name="claims">The states that the first fault leads to, each with its cost, or null for "lost".</param>
    public void VerifyCheapest(
        Bdd domain,
        List<List<(long Cost, Bdd States)>> layers,
        long horizon,
        IEnumerable<(string State, long? Cost)> claims
    )
    {
        _stepCheck.VerifyClosed(domain, oracle.IsMove, prices);
        _stepCheck.VerifyClosed(domain, layers.Count > 1 ? oracle.IsFault : Literal.False, prices);
        foreach (
            var (state, cost) in claims.Where(claim =>
                oracle.SetOf(claim.State).Intersects(oracle.StatesMeetingConstraint)
            )
        )
        {
            long cheaper = cost is null ? long.MaxValue : cost.Value - 1;
            bool losesCheaper = oracle.SetOf(state).IsSubsetOf(domain - WinningAt(cheaper, layers[^1]));
            Require(losesCheaper && cheaper <= horizon, "has a recovery that is not the cheapest");
        }

        var onCycle = oracle.Manager.False;
        foreach (string state in _cycleStates)
        {
            onCycle |= oracle.SetOf(state);
        }

        foreach (long cost in CostsWhereSetsChange(layers).Where(cost => cost <= horizon))
        {
            for (int faultsLeft = 0; faultsLeft < layers.Count; faultsLeft++)
            {
                var losing = faultsLeft == 0 ? oracle.Manager.False : LosingByFault(cost, layers[faultsLeft - 1]);
                var winners = WinningByMove(cost, layers[faultsLeft], onCycle, losing);
                Require(
                    (winners & domain).IsSubsetOf(WinningAt(cost, layers[faultsLeft])),
                    "overlooks a cheaper recovery"
                );
            }
        }
    }

    private void VerifyEntry(RecoveryTable table, string state, int faultsLeft, RecoveryStep entry)
    {
        bool IsWithinCost(Transition step, int faultsAfter)
        {
            long? rest = _cycleStates.Contains(step.To) ? 0 : table.GetValueOrDefault((step.To, faultsAfter))?.Cost;
            return step.From == state && rest is not null && step.Weights.Cost + rest.Value <= entry.Cost;
        }

        _stepCheck.ReplayStep(entry.Step, isFault: false);
        Require(
            IsWithinCost(entry.Step, faultsLeft) && entry.Faults.All(fault => IsWithinCost(fault, faultsLeft - 1)),
            "has a recovery that costs more than it says"
        );
        if (faultsLeft > 0)
        {
            VerifyFaultsComplete(entry.Step, entry.Faults, hasFatal: false);
        }
    }

    /// <summary>Steps may cost nothing, so the costs alone do not rule out a circle.</summary>
    private void VerifyTermination(RecoveryTable table)
    {
        HashSet<(string State, int FaultsLeft)> terminating = [];
        foreach (var (start, faultsLeft) in table.Keys)
        {
            HashSet<(string State, int FaultsLeft)> path = [];
            string state = start;
            while (!_cycleStates.Contains(state) && !terminating.Contains((state, faultsLeft)))
            {
                bool isNew = path.Add((state, faultsLeft));
                Require(isNew, "has a recovery that never ends");
                state = table[(state, faultsLeft)].Step.To;
            }

            terminating.UnionWith(path);
        }
    }

    private Bdd WinningAt(long cost, List<(long Cost, Bdd States)> layers) =>
        layers.FindLast(layer => layer.Cost <= cost).States ?? oracle.Manager.False;

    /// <summary>Between these costs, neither the layers nor their predecessors change.</summary>
    private IEnumerable<long> CostsWhereSetsChange(List<List<(long Cost, Bdd States)>> layersByFaults) =>
        layersByFaults
            .SelectMany(layers => layers)
            .SelectMany(layer => prices.Select(price => layer.Cost + price.Cost).Append(layer.Cost))
            .Append(0)
            .Distinct();

    /// <summary>The states and commands at which some fault is fatal, or makes the recovery cost more.</summary>
    private Bdd LosingByFault(long cost, List<(long Cost, Bdd States)> layersAfterFault)
    {
        var losing = oracle.Preimage(oracle.Manager.True, oracle.IsFatal);
        foreach (var price in prices)
        {
            var tooCostly = !WinningAt(cost - price.Cost, layersAfterFault);
            losing |= oracle.Preimage(tooCostly, oracle.WithPrice(oracle.IsFault, price));
        }

        return losing;
    }

    /// <summary>The cycle, and the states and commands with a move that wins within a cost despite faults.</summary>
    private Bdd WinningByMove(long cost, List<(long Cost, Bdd States)> layers, Bdd onCycle, Bdd losingByFault)
    {
        var winning = onCycle;
        foreach (var price in prices)
        {
            var targets = WinningAt(cost - price.Cost, layers);
            winning |= oracle.Preimage(targets, oracle.WithPrice(oracle.IsMove, price)) - losingByFault;
        }

        return winning;
    }
}
