using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Writes down what a <see cref="ScheduleCheck"/> has last accepted.</summary>
internal sealed class CertificateWriter(WeightedSystem system)
{
    private readonly Dictionary<int, int> _latches = system
        .Circuit.Latches.Index()
        .ToDictionary(own => system.Encoding.VariableOf(own.Item.Current), own => own.Index);
    private readonly OrderedDictionary<(int Latch, int High, int Low), int> _nodes = [];

    private BddEncoding Encoding => system.Encoding;

    public ScheduleCertificate Of(ScheduleCheck check, string start, List<Transition> leadIn, List<Transition> cycle)
    {
        static CertifiedStep[] Steps(List<Transition> steps) =>
            [.. steps.Select(step => new CertifiedStep(step.Move.Process, [.. step.Move.Inputs], step.To))];
        CertifiedSet[] Sets(IEnumerable<(Int128 Value, Bdd States)> sets) =>
            [.. sets.Select(own => new CertifiedSet(own.Value, NumberOf(own.States)))];
        var (accepted, layers, levels) = (check.Accepted, Sets(check.Accepted.Layers), Sets(check.Accepted.Levels));
        return new ScheduleCertificate(
            ScheduleCertificate.Format,
            ScheduleCertificate.Kind,
            start,
            Steps(leadIn),
            Steps(cycle),
            [.. accepted.Prices.Select(price => (long[])[price.Reward, price.Time, price.Cost])],
            [.. Encoding.Order.Select(group => Array.ConvertAll(group, leaf => leaf.Node))],
            [.. _nodes.Keys.Select(node => (int[])[node.Latch, node.High, node.Low])],
            layers,
            [accepted.Rate.Reward, accepted.Rate.Time],
            levels,
            accepted.Potentials.ToDictionary()
        );
    }

    private int NumberOf(Bdd states) =>
        Encoding.Manager.Inspector.Fold(
            states.Edge,
            0,
            number => number ^ 1,
            (variable, high, low) =>
            {
                _nodes.TryAdd((_latches[variable], high, low), 2 * (_nodes.Count + 1));
                return _nodes[(_latches[variable], high, low)];
            }
        );
}
