using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;
using static Interlock.Engines.Evidence.Checkers.ScheduleCheck;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>Puts a saved <see cref="ScheduleCertificate"/> through <see cref="ScheduleCheck"/>. It computes no fixpoint.</summary>
internal static class ScheduleRecheck
{
    /// <summary>Far from where sums would overflow.</summary>
    private static readonly Int128 LargestPotential = Int128.One << 100;

    public static RecheckResult Of(Circuit fair, Objective objective, ScheduleCertificate saved, Budget budget) =>
        RecheckResult.Of(() =>
        {
            var circuit = fair with { Justice = [], Compassion = [] };
            Require(Fits(saved, circuit), "is malformed, or is for another model");
            using BddEncoding encoding = new(
                circuit.Graph,
                [.. circuit.Inputs, .. circuit.Latches.Select(latch => latch.Current)],
                saved.Order.Select(group => Array.ConvertAll(group, Literal.OfNode)),
                budget
            );
            StepOracle oracle = new(circuit, objective, encoding);
            ScheduleCheck check = new(oracle);
            List<Bdd> nodes = [encoding.Manager.True];
            Bdd Set(int number) => number % 2 == 0 ? nodes[number / 2] : !nodes[number / 2];
            Array.ForEach(saved.Nodes, node =>
                nodes.Add(
                    encoding
                        .Manager.Variable(encoding.VariableOf(circuit.Latches[node[0]].Current))
                        .Ite(Set(node[1]), Set(node[2]))
                )
            );

            List<Transition> steps = [];
            foreach (var step in saved.LeadIn.Concat(saved.Cycle))
            {
                Transition unpriced = new(
                    steps is [.., var last] ? last.To : saved.Start,
                    new CircuitStep(step.Process, step.Inputs.ToHashSet()),
                    step.To,
                    default
                );
                steps.Add(unpriced with { Price = objective.PriceIn(check.Step(unpriced)) });
            }

            var (prices, entry) = (
                Array.ConvertAll(saved.Prices, own => new StepWeights(own[0], own[1], own[2])),
                saved.LeadIn is [.., var arriving] ? arriving.To : saved.Start
            );
            Require(oracle.SetOf(saved.Start).IsSubsetOf(oracle.Initial), "does not start in an initial state");
            if (objective.Goal is { } goal)
            {
                long time = steps.Sum(step => step.Price.Time);
                check.Path(saved.Start, steps, state =>
                    oracle.SetOf(state).IsSubsetOf(oracle.Where(goal) & oracle.Kept)
                );
                check.Unreached(
                    oracle.Where(goal),
                    time,
                    [.. saved.Layers.Select(layer => ((long)layer.Value, Set(layer.Set)))],
                    prices
                );
                return RecheckResult.Accepted($"the goal is reached at time {time}, and no run is quicker");
            }

            var (round, rate, live) = (
                StepWeights.Sum(steps.Skip(saved.LeadIn.Length).Select(step => step.Price)),
                new Ratio(saved.Rate[0], saved.Rate[1]),
                Set(saved.Layers[^1].Set)
            );
            check.Path(saved.Start, steps, state => state == entry);
            Require(
                round.Time > 0
                    && rate.Time > 0
                    && rate.Surplus(round) == 0
                    && saved.Levels.Length + saved.Potentials.Count > 0,
                "does not reach its bound"
            );
            check.Pruning([.. saved.Layers.Select(layer => Set(layer.Set))], prices);
            if (saved.Levels.Length > 0)
            {
                check.Bound(rate, live, [.. saved.Levels.Select(level => (level.Value, Set(level.Set)))], prices);
            }
            else
            {
                check.Bound(rate, live, saved.Potentials, prices);
            }

            return RecheckResult.Accepted($"the throughput is {rate}, and nothing does better");
        });

    private static bool Fits(ScheduleCertificate saved, Circuit circuit)
    {
        bool IsState(string state) => state.Length == circuit.Latches.Count && state.All(bit => bit is '0' or '1');
        bool IsSet(int number, int nodes) => number >= 0 && number / 2 <= nodes;
        static bool IsSmall(Int128 value) => value > -LargestPotential && value < LargestPotential;
        return IsState(saved.Start)
            && saved
                .LeadIn.Concat(saved.Cycle)
                .All(step => step is not null && IsState(step.To) && (uint)step.Process < circuit.Processes.Count)
            && saved.Prices.All(price =>
                price is [>= int.MinValue and <= int.MaxValue, >= 0 and <= int.MaxValue, >= 0 and <= int.MaxValue]
            )
            && saved.Order.All(group => group is not null)
            && saved
                .Nodes.Index()
                .All(own =>
                    own.Item is [var latch, var high, var low]
                    && (uint)latch < circuit.Latches.Count
                    && IsSet(high, own.Index)
                    && IsSet(low, own.Index)
                )
            && saved
                .Layers.Concat(saved.Levels)
                .All(own => own is not null && IsSet(own.Set, saved.Nodes.Length) && IsSmall(own.Value))
            && saved.Potentials.Values.All(IsSmall)
            && saved.Layers.Length > 0
            && saved.Layers.All(layer => layer.Value >= 0 && layer.Value < long.MaxValue / 2)
            && saved.Rate.Length == 2;
    }
}
