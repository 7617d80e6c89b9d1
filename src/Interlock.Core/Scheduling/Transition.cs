using Interlock.Core.Circuits;

namespace Interlock.Core.Scheduling;

/// <summary>One step of a circuit. A state is a string with a 0 or a 1 for each latch.</summary>
internal sealed record Transition(string From, CircuitStep Move, string To, StepWeights Weights)
{
    public static HashSet<int> LatchesSetIn(Circuit circuit, string state) =>
        [.. circuit.Latches.Where((_, index) => state[index] == '1').Select(latch => latch.Current.Node)];

    /// <summary>Some steps as a run. With a loop, the last step leads back to that position.</summary>
    public static CircuitRun ToRun(Circuit circuit, string start, IReadOnlyList<Transition> steps, int? loop = null)
    {
        var states = steps.Select(step => step.To).Prepend(start).SkipLast(loop is null ? 0 : 1);
        var latchesSet = states.Select(state => LatchesSetIn(circuit, state));
        return new CircuitRun([.. latchesSet], [.. steps.Select(step => step.Move)], loop);
    }
}

/// <summary>What to do in a state off the cycle.</summary>
/// <param name="Step">The step to take.</param>
/// <param name="FaultsLeft">How many more faults may strike.</param>
/// <param name="Cost">The most that the way back to the cycle can cost.</param>
/// <param name="Faults">The faults that can strike in place of the step.</param>
internal sealed record RecoveryStep(Transition Step, int FaultsLeft, long Cost, IReadOnlyList<Transition> Faults);
