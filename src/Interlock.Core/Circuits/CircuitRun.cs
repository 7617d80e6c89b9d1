namespace Interlock.Core.Circuits;

/// <summary>A run of a <see cref="Circuit"/>, as an engine hands it over to be checked.</summary>
/// <param name="States">For each state, the nodes of the latches that are set.</param>
/// <param name="Moves">The step out of each state. The last state has one only in a lasso.</param>
/// <param name="Loop">The state that the last move leads back to.</param>
internal sealed record CircuitRun(IReadOnlyList<IReadOnlySet<int>> States, IReadOnlyList<CircuitStep> Moves, int? Loop)
{
    /// <summary>The position after the given one, or null at the end of a finite run.</summary>
    public int? After(int position) => position + 1 < States.Count ? position + 1 : Loop;
}

/// <summary>A step: the index of the process that takes it, and the nodes of the inputs that are set.</summary>
internal sealed record CircuitStep(int Process, IReadOnlySet<int> Inputs);
