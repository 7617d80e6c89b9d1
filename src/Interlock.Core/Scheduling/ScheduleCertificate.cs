namespace Interlock.Core.Scheduling;

/// <summary>
/// A best schedule with the proof that it is, as plain data. A state is a 0 or 1 for each latch. A set of states is a
/// number: 0 is all, and 2n is the n-th of <paramref name="Nodes"/>, counted from 1; one more is the complement.
/// </summary>
/// <param name="Schema">The version of this form.</param>
/// <param name="Certificate">What it is a certificate of.</param>
/// <param name="Start">The initial state.</param>
/// <param name="LeadIn">The steps to the cycle or the goal.</param>
/// <param name="Cycle">The cycle's steps.</param>
/// <param name="Prices">The reward, time and cost of every kind of step.</param>
/// <param name="Order">The circuit's leaves in groups, in an order that suits the sets.</param>
/// <param name="Nodes">Each is the index of a latch, the set if that is 1, and the set if it is 0.</param>
/// <param name="Layers">
/// For a cycle, ever fewer states, down to those from which time can go on. For a goal, all that can be reached by each
/// time.
/// </param>
/// <param name="Rate">The reward and the time that the potential is scaled to.</param>
/// <param name="Levels">The potential, as the set on which it reaches each of its values.</param>
/// <param name="Potentials">Or the potential of each state.</param>
internal sealed record ScheduleCertificate(
    int Schema,
    string Certificate,
    string Start,
    CertifiedStep[] LeadIn,
    CertifiedStep[] Cycle,
    long[][] Prices,
    int[][] Order,
    int[][] Nodes,
    CertifiedSet[] Layers,
    long[] Rate,
    CertifiedSet[] Levels,
    Dictionary<string, Int128> Potentials
)
{
    public const int Format = 1;
    public const string Kind = "schedule";
}

/// <summary>A step: the index of its process, the inputs that are set, and the state that it leads to.</summary>
internal sealed record CertifiedStep(int Process, int[] Inputs, string To);

/// <summary>A set of states, by its number, with the time or the potential that belongs to it.</summary>
internal sealed record CertifiedSet(Int128 Value, int Set);
