using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;
using static Interlock.Engines.Evidence.Checkers.ScheduleCheck;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Puts a saved <see cref="ScheduleCertificate"/> through <see cref="ScheduleCheck"/>. It computes no fixpoint.
/// </summary>
internal sealed class ScheduleRecheck
{
    private readonly ScheduleCertificate _saved;
    private readonly BddEncoding _encoding;
    private readonly ReferenceImage _oracle;
    private readonly ScheduleCheck _check;

    /// <summary>The certificate's BDD nodes, by their numbers. Node 0 is the constant.</summary>
    private readonly List<Bdd> _nodes = [];

    private ScheduleRecheck(Circuit circuit, Objective objective, ScheduleCertificate saved, BddEncoding encoding)
    {
        _saved = saved;
        _encoding = encoding;
        _oracle = new ReferenceImage(circuit, objective, encoding);
        _check = new ScheduleCheck(_oracle);
    }

    /// <summary>Checks a certificate. The circuit's fairness constraints play no part in a schedule.</summary>
    public static RecheckResult CheckCertificate(
        Circuit circuit,
        Objective objective,
        ScheduleCertificate saved,
        Budget budget
    ) =>
        RecheckResult.CatchFlaws(() => Check(circuit with { Justice = [], Compassion = [] }, objective, saved, budget));

    private static RecheckResult Check(Circuit circuit, Objective objective, ScheduleCertificate saved, Budget budget)
    {
        Require(
            new ScheduleCertificateValidator(saved, circuit).IsWellFormed(),
            "is malformed, or is for another model"
        );
        using BddEncoding encoding = new(
            circuit.Graph,
            [.. circuit.Inputs, .. circuit.Latches.Select(latch => latch.Current)],
            saved.Order.Select(group => Array.ConvertAll(group, Literal.OfNode)),
            budget
        );
        return new ScheduleRecheck(circuit, objective, saved, encoding).Check();
    }

    private RecheckResult Check()
    {
        LoadNodes();
        var steps = ReplaySteps();
        var prices = Array.ConvertAll(_saved.Prices, price => new StepWeights(price[0], price[1], price[2]));
        Require(_oracle.SetOf(_saved.Start).IsSubsetOf(_oracle.Initial), "does not start in an initial state");
        return _oracle.Objective.Goal is { } goal
            ? CheckQuickestPath(goal, steps, prices)
            : CheckBestCycle(steps, prices);
    }

    private void LoadNodes()
    {
        _nodes.Add(_encoding.Manager.True);
        foreach (int[] node in _saved.Nodes)
        {
            var latch = _oracle.Circuit.Latches[node[0]];
            var isSet = _encoding.Manager.Variable(_encoding.VariableOf(latch.Current));
            _nodes.Add(isSet.Ite(DecodeSet(node[1]), DecodeSet(node[2])));
        }
    }

    /// <summary>The number of a set is twice that of its node, and one more for the complement.</summary>
    private Bdd DecodeSet(int number) => number % 2 == 0 ? _nodes[number / 2] : !_nodes[number / 2];

    /// <summary>The lead-in and the cycle, with the prices that the model gives to their steps.</summary>
    private List<Transition> ReplaySteps()
    {
        List<Transition> steps = [];
        string state = _saved.Start;
        foreach (var step in _saved.LeadIn.Concat(_saved.Cycle))
        {
            CircuitStep move = new(step.Process, step.Inputs.ToHashSet());
            Transition unpriced = new(state, move, step.To, Weights: default);
            steps.Add(unpriced with { Weights = _oracle.Objective.WeightsIn(_check.ReplayStep(unpriced)) });
            state = step.To;
        }

        return steps;
    }

    private RecheckResult CheckQuickestPath(Literal goal, List<Transition> steps, StepWeights[] prices)
    {
        long time = steps.Sum(step => step.Weights.Time);
        _check.VerifyPath(_saved.Start, steps, state =>
            _oracle.SetOf(state).IsSubsetOf(_oracle.ToBdd(goal) & _oracle.StatesMeetingConstraint)
        );

        var layers = _saved.Layers.Select(layer => ((long)layer.Value, DecodeSet(layer.Set)));
        _check.VerifyUnreachedBefore(_oracle.ToBdd(goal), time, [.. layers], prices);
        return RecheckResult.Accepted($"the goal is reached at time {time}, and no run is quicker");
    }

    private RecheckResult CheckBestCycle(List<Transition> steps, StepWeights[] prices)
    {
        string cycleStart = _saved.LeadIn.Length == 0 ? _saved.Start : _saved.LeadIn[^1].To;
        var round = StepWeights.Sum(steps.Skip(_saved.LeadIn.Length).Select(step => step.Weights));
        _check.VerifyPath(_saved.Start, steps, state => state == cycleStart);

        Ratio rate = new(_saved.Rate[0], _saved.Rate[1]);
        bool achievesRate = round.Time > 0 && rate.Time > 0 && rate.Surplus(round) == 0;
        bool hasPotential = _saved.Levels.Length > 0 || _saved.Potentials.Count > 0;
        Require(achievesRate && hasPotential, "does not reach its bound");

        List<Bdd> layers = [.. _saved.Layers.Select(layer => DecodeSet(layer.Set))];
        _check.VerifyPruning(layers, prices);
        var live = layers[^1];
        if (_saved.Levels.Length > 0)
        {
            _check.VerifyBound(
                rate,
                live,
                [.. _saved.Levels.Select(level => (level.Value, DecodeSet(level.Set)))],
                prices
            );
        }
        else
        {
            _check.VerifyBound(rate, live, _saved.Potentials, prices);
        }

        return RecheckResult.Accepted($"the throughput is {rate}, and nothing does better");
    }
}
