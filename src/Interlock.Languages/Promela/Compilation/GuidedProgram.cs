using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// A program's state space, restricted to the runs that look like a saved trace. Compiled code does not say which
/// statements a step is made of, so the interpreter expands the states.
/// </summary>
internal sealed class GuidedProgram(PromelaSpace space, ProductInterpreter product, Trace saved)
    : GuidedSpace(space, saved)
{
    /// <summary>The interpreter's state for each vector that has been handed out.</summary>
    private readonly Dictionary<string, GlobalState> _statesByVector = new()
    {
        [KeyOf(space.Initial)] = product.Interpreter.Initial,
    };

    protected override (IEnumerable<(ulong[] Target, int Label, int Taken)> Steps, StateFaults Findings) Follow(
        ulong[] state,
        int position
    )
    {
        var expansion = product.Expand(_statesByVector[KeyOf(state)]);
        var steps = FindMatchingSteps(expansion, position);
        if (position > Wanted.Count)
        {
            return ([], StateFaults.None);
        }

        var violation = ShowsViolation(expansion, position) ? StateFaults.Violation : StateFaults.None;
        var deadlock = expansion.IsDeadlock ? StateFaults.Deadlock : StateFaults.None;
        return (steps, violation | deadlock);
    }

    private static string KeyOf(ulong[] vector) => string.Join(' ', vector);

    private List<(ulong[] Target, int Label, int Taken)> FindMatchingSteps(StateExpansion expansion, int position)
    {
        List<(ulong[] Target, int Label, int Taken)> steps = [];
        foreach (var (step, label) in expansion.Steps)
        {
            if (CountMatchedSteps(step.Moves, position) is int matched)
            {
                steps.Add((Encode(step.After), label, step.IsEndless ? 0 : matched));
            }
        }

        // A finite trace does not say what follows its last state. Marks are on steps, and a formula may be refuted
        // only once those of the last state are read, so any one step is allowed there.
        if (position == Wanted.Count && steps.Count == 0 && expansion.Steps.FirstOrDefault() is { } anyStep)
        {
            steps.Add((Encode(anyStep.Step.After), anyStep.Label, 1));
        }

        return steps;
    }

    /// <summary>A state may have several faults, and the trace may show any of them.</summary>
    private bool ShowsViolation(StateExpansion expansion, int position)
    {
        bool IsInTrace(FaultPath path) => CountMatchedSteps(path.Moves, position) is not null;
        return expansion.Violation is not null && (expansion.Faults.Count == 0 || expansion.Faults.Exists(IsInTrace));
    }

    /// <summary>How many steps of the trace, from a position on, some moves stand for; null if they differ.</summary>
    private int? CountMatchedSteps(IEnumerable<Move> moves, int position)
    {
        var executions = moves.SelectMany(move => move.ShownExecutions).ToList();
        if (position + executions.Count > Wanted.Count)
        {
            return null;
        }

        foreach (var (offset, execution) in executions.Index())
        {
            var taken = TraceBuilder.StepOf(space.Code.Program, execution);
            if (TraceBuilder.DescribeDifference(taken, Wanted[position + offset]) is not null)
            {
                return null;
            }
        }

        return executions.Count;
    }

    private ulong[] Encode(GlobalState state)
    {
        // Asking for a frame that is missing widens the layout, and starts the search again.
        foreach (var process in state.Processes)
        {
            space.FrameFor(process.Pid, process.Type);
        }

        ulong[] vector = space.Layout.Encode(state)!;
        _statesByVector.TryAdd(KeyOf(vector), state);
        return vector;
    }
}
