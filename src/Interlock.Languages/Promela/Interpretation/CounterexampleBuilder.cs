using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Makes the traces of a run that has been replayed, each with its note and its explanation. A position counts the
/// transitions of the run. A trace has a step for each statement, and so may have several for one transition.
/// </summary>
/// <param name="interpreter">The interpreter that has replayed the run.</param>
/// <param name="observer">What watches the system.</param>
/// <param name="steps">The transitions from the initial state. In a lasso, the last one closes the loop.</param>
internal sealed class CounterexampleBuilder(Interpreter interpreter, PropertyObserver observer, List<AtomicStep> steps)
{
    private readonly List<GlobalState> _states = [interpreter.Initial, .. steps.Select(step => step.After)];

    public GlobalState LastState => _states[^1];

    /// <summary>The step of the trace that shows the state at a position.</summary>
    public int TraceStepOf(int position) => MovesOf(steps.Take(position)).Sum(move => move.ShownExecutions.Count());

    public Trace BuildLasso(int loop)
    {
        int endless = steps.FindIndex(loop, step => step.IsEndless);
        var trace = endless >= 0 ? BuildLassoInsideAtomic(endless) : BuildPlainLasso(loop);
        AttachAcceptanceExplanation(trace, loop);
        return trace;
    }

    /// <summary>The ways in which a finite run shows a finding of its last state. Each fault is one way.</summary>
    public IEnumerable<FailingRun> Endings(StateExpansion last, StateFaults finding)
    {
        if (finding == StateFaults.Deadlock)
        {
            return [new FailingRun(LastState.Key, null, BuildDeadlockTrace)];
        }

        if (finding == StateFaults.Violation && last.Faults.Count > 0)
        {
            return last.Faults.Select(EndingInFault);
        }

        return [new FailingRun(LastState.Key, null, () => BuildViolationTrace(last.Violation))];
    }

    private static IEnumerable<Move> MovesOf(IEnumerable<AtomicStep> steps) =>
        steps.SelectMany(step => step.EffectiveMoves);

    private TraceBuilder StartTrace(IEnumerable<AtomicStep> prefix)
    {
        TraceBuilder builder = new(interpreter.Program, interpreter.Initial);
        builder.Add(MovesOf(prefix));
        return builder;
    }

    private Trace BuildPlainLasso(int loop)
    {
        var builder = StartTrace(steps.Take(loop));
        int loopStart = builder.LastStep;
        builder.Add(MovesOf(steps.Skip(loop)));
        bool stutters = loopStart == builder.LastStep;
        string? note = stutters ? "Nothing moves any more, so the last state repeats for ever." : null;
        return builder.ToTrace(note, loopStart);
    }

    /// <summary>Shows the cycle inside the endless step at a position, in place of the run's own loop.</summary>
    private Trace BuildLassoInsideAtomic(int position)
    {
        var builder = StartTrace(steps.Take(position));

        // The last move comes back to the state after an earlier one.
        var moves = steps[position].Moves;
        string repeatedState = moves[^1].After.Key;
        int movesBeforeCycle = moves.FindIndex(move => move.After.Key == repeatedState) + 1;
        builder.Add(moves.Take(movesBeforeCycle));
        int loopStart = builder.LastStep;
        builder.Add(moves.Skip(movesBeforeCycle));
        return builder.ToTrace(
            "The loop is inside an atomic sequence that never ends, so properties see only the state before it.",
            loopStart
        );
    }

    private Trace BuildDeadlockTrace()
    {
        var trace = StartTrace(steps).ToTrace(TraceBuilder.DescribeDeadlock(LastState));
        trace.Explaining = new(() => FaultExplainer.ExplainDeadlock(interpreter, LastState, trace.Steps.Count - 1));
        return trace;
    }

    private Trace BuildViolationTrace(string? note)
    {
        var trace = StartTrace(steps).ToTrace(note);
        AttachAcceptanceExplanation(trace, loopPosition: null);
        return trace;
    }

    private FailingRun EndingInFault(FaultPath path)
    {
        string identity = $"{LastState.Key} {path.Execution.Actor.Pid} {path.Fault.Site} {path.Execution.After.Key}";
        return new FailingRun(identity, path.Fault.Site, () => BuildFaultTrace(path));
    }

    private Trace BuildFaultTrace(FaultPath path)
    {
        var builder = StartTrace(steps);
        builder.Add(path.Moves);
        var trace = builder.ToTrace(TraceBuilder.DescribeFault(path.Fault));
        trace.Explaining = new(() => FaultExplainer.ExplainFault(path, trace.Steps.Count - 1));
        return trace;
    }

    /// <summary>Says why the run matches a never claim, is an acceptance cycle, or makes no progress.</summary>
    private void AttachAcceptanceExplanation(Trace trace, int? loopPosition)
    {
        if (observer.Claim is not null || observer is { SeeksRecurrence: true, Monitor: null })
        {
            int lastStep = trace.Steps.Count - 1;
            ClaimExplainer explainer = new(interpreter, _states, position => Math.Min(TraceStepOf(position), lastStep));
            trace.Explaining = new(() => explainer.Explain(loopPosition));
        }
        else if (observer.SeeksProgress && trace.Loop is int loopStart)
        {
            trace.Explaining = new(() => FaultExplainer.ExplainNonProgress(trace, loopStart));
        }
    }
}
