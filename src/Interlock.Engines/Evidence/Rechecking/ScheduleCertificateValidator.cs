using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Checks the form of a certificate that was read from a user's file: that its indices are in range, that its lists
/// have no null in them, and that its numbers are too small to overflow. Whether it proves anything is another matter.
/// </summary>
internal sealed class ScheduleCertificateValidator(ScheduleCertificate saved, Circuit circuit)
{
    /// <summary>A time below this cannot overflow when the time of a step is added.</summary>
    private const long TimeLimit = long.MaxValue / 2;

    /// <summary>A potential below this cannot overflow when the surplus of a step is added.</summary>
    private static readonly Int128 PotentialLimit = Int128.One << 100;

    public bool IsWellFormed() =>
        IsState(saved.Start)
        && saved.LeadIn.Concat(saved.Cycle).All(IsStep)
        && saved.Prices.All(IsPrice)
        && saved.Order.All(group => group is not null)
        && saved.Nodes.Index().All(entry => IsNode(entry.Item, nodesBefore: entry.Index))
        && saved.Layers.Concat(saved.Levels).All(IsValuedSet)
        && saved.Potentials.Values.All(IsPotential)
        && saved.Layers.Length > 0
        && saved.Layers.All(layer => layer.Value >= 0 && layer.Value < TimeLimit)
        && saved.Rate.Length == 2;

    /// <summary>A reward, a time and a cost, of which only the reward may be negative.</summary>
    private static bool IsPrice(long[]? price) =>
        price is [>= int.MinValue and <= int.MaxValue, >= 0 and <= int.MaxValue, >= 0 and <= int.MaxValue];

    private static bool IsPotential(Int128 value) => value > -PotentialLimit && value < PotentialLimit;

    private static bool IsSet(int number, int nodeCount) => number >= 0 && number / 2 <= nodeCount;

    private bool IsState(string state) => state.Length == circuit.Latches.Count && state.All(bit => bit is '0' or '1');

    private bool IsStep(CertifiedStep? step) =>
        step is not null && IsState(step.To) && (uint)step.Process < circuit.Processes.Count;

    /// <summary>A node may refer only to those before it, so the nodes have no cycle.</summary>
    private bool IsNode(int[]? node, int nodesBefore) =>
        node is [var latch, var high, var low]
        && (uint)latch < circuit.Latches.Count
        && IsSet(high, nodesBefore)
        && IsSet(low, nodesBefore);

    private bool IsValuedSet(CertifiedSet? set) =>
        set is not null && IsSet(set.Set, saved.Nodes.Length) && IsPotential(set.Value);
}
