using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Turns a schedule, and the proof that a <see cref="ScheduleCheck"/> has accepted for it, into plain data. All sets
/// of states share one table of BDD nodes, which name latches instead of this run's BDD variables.
/// </summary>
internal sealed class CertificateWriter(WeightedSystem system)
{
    /// <summary>
    /// The number of the set of all states. A set's complement has its number with the low bit flipped.
    /// </summary>
    private const int AllStates = 0;

    private readonly Dictionary<int, int> _latchOfVariable = system
        .Circuit.Latches.Index()
        .ToDictionary(latch => system.Encoding.VariableOf(latch.Item.Current), latch => latch.Index);

    private readonly OrderedDictionary<(int Latch, int High, int Low), int> _nodeNumbers = [];

    public ScheduleCertificate Write(ScheduleCheck check, string start, List<Transition> leadIn, List<Transition> cycle)
    {
        // The sets come first, since they fill the table of nodes.
        var proof = check.Accepted;
        var layers = WriteSets(proof.Layers);
        var levels = WriteSets(proof.Levels);
        return new ScheduleCertificate(
            ScheduleCertificate.Format,
            ScheduleCertificate.Kind,
            start,
            LeadIn: WriteSteps(leadIn),
            Cycle: WriteSteps(cycle),
            Prices: [.. proof.Prices.Select(weights => new[] { weights.Reward, weights.Time, weights.Cost })],
            Order: [.. system.Encoding.Order.Select(group => Array.ConvertAll(group, leaf => leaf.Node))],
            Nodes: [.. _nodeNumbers.Keys.Select(node => new[] { node.Latch, node.High, node.Low })],
            Layers: layers,
            Rate: [proof.Rate.Reward, proof.Rate.Time],
            Levels: levels,
            Potentials: proof.Potentials.ToDictionary()
        );
    }

    private static CertifiedStep[] WriteSteps(List<Transition> steps) =>
        [.. steps.Select(step => new CertifiedStep(step.Move.Process, [.. step.Move.Inputs], step.To))];

    private CertifiedSet[] WriteSets(IEnumerable<(Int128 Value, Bdd States)> sets)
    {
        List<CertifiedSet> written = [];
        foreach (var (value, states) in sets)
        {
            int number = system.Manager.Inspector.Fold(states.Edge, AllStates, set => set ^ 1, WriteNode);
            written.Add(new CertifiedSet(value, number));
        }

        return [.. written];
    }

    private int WriteNode(int variable, int high, int low)
    {
        var node = (_latchOfVariable[variable], high, low);
        _nodeNumbers.TryAdd(node, 2 * (_nodeNumbers.Count + 1));
        return _nodeNumbers[node];
    }
}
