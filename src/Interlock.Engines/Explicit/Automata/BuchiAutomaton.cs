using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>A transition-based generalised Büchi automaton. It starts in state 0.</summary>
/// <param name="Edges">The edges from each state.</param>
/// <param name="SetCount">The number of acceptance sets. A run is accepted if it visits each infinitely often.</param>
/// <param name="Sink">The state that accepts whatever follows, or <see cref="NoSink"/>.</param>
/// <param name="AcceptsOutsideSink">Whether a run can be accepted without reaching the sink.</param>
internal sealed record BuchiAutomaton(
    IReadOnlyList<BuchiEdge[]> Edges,
    int SetCount,
    int Sink,
    bool AcceptsOutsideSink = true
)
{
    public const int NoSink = -1;
}

/// <summary>An edge of a <see cref="BuchiAutomaton"/>.</summary>
/// <param name="Guard">The literals that must all be true for it to be taken.</param>
/// <param name="Target">The state that it leads to.</param>
/// <param name="MissedSets">The acceptance sets that it is not in. It is in all others.</param>
internal sealed record BuchiEdge(Literal[] Guard, int Target, int[] MissedSets)
{
    /// <summary>Whether it can replace another: it is enabled wherever that is, and as good for acceptance.</summary>
    public bool Subsumes(BuchiEdge other) =>
        Target == other.Target && Guard.All(other.Guard.Contains) && MissedSets.All(other.MissedSets.Contains);
}
