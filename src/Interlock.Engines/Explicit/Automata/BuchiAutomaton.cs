using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>A step that is possible when all literals of its guard are true. It is in every acceptance set but those that it puts off.</summary>
internal sealed record BuchiEdge(Literal[] Guard, int Target, int[] PutsOff)
{
    /// <summary>Whether it is possible wherever another is, and as good for acceptance.</summary>
    public bool Covers(BuchiEdge other) =>
        Target == other.Target && Guard.All(other.Guard.Contains) && PutsOff.All(other.PutsOff.Contains);
}

/// <summary>A generalised Büchi automaton with acceptance on its edges. It starts in state 0.</summary>
/// <param name="Edges">The edges from each state.</param>
/// <param name="Sets">The number of acceptance sets. A run is accepted if it visits each infinitely often.</param>
/// <param name="Sink">The state in which nothing is left to show, whatever follows; or -1.</param>
/// <param name="HasOtherCycles">Whether a run can be accepted without reaching the sink.</param>
internal sealed record BuchiAutomaton(IReadOnlyList<BuchiEdge[]> Edges, int Sets, int Sink, bool HasOtherCycles = true);
