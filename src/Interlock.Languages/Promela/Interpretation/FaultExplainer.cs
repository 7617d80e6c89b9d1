using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Explains a fault, a deadlock or a non-progress cycle. The causes that it names are the variables that the failing
/// statement, or the blocked guards, have really read.
/// </summary>
internal static class FaultExplainer
{
    public static Explanation ExplainFault(FaultPath path, int step)
    {
        var place = path.Fault.Place;
        string actor = path.Execution.Actor.Name;
        string summary = $"At step {step}, {actor} fails at {place.Quoted}{DescribeCall(path.Fault.Call)}.";
        var names = path.Fault.NamesRead.Distinct().Take(Explanation.MostCauses);
        return new Explanation(step, summary, place.Location, [.. names.Select(name => new Cause(name, step))]);
    }

    public static Explanation ExplainNonProgress(Trace trace, int loop)
    {
        var cycle = trace.Steps.Skip(loop + 1).Append(trace.LoopStep).OfType<TraceStep>().ToList();
        var movers = cycle.Select(step => step.Action).Distinct().ToList();
        string whoGoes = movers.Count == 1 ? $"{movers[0]} goes" : $"{string.Join(", ", movers)} go";
        string summary = $"From step {loop} on, {whoGoes} round a loop for ever, and no progress label is passed.";
        return new Explanation(loop, summary, cycle.FirstOrDefault()?.Location, []);
    }

    public static Explanation ExplainDeadlock(Interpreter interpreter, GlobalState state, int step)
    {
        var blocked = state.Processes.FindAll(process => !process.IsAtValidEnd);
        string whoWaits = blocked.Count == 1 ? "1 process waits" : $"{blocked.Count} processes wait";
        string summary = $"After step {step}, {whoWaits} for ever.";
        var causes = blocked
            .SelectMany(process => CausesOfBlocking(interpreter, state, process, step))
            .DistinctBy(cause => cause.Name)
            .Take(Explanation.MostCauses);
        return new Explanation(step, summary, blocked.FirstOrDefault()?.At.Place.Location, [.. causes]);
    }

    /// <summary>
    /// The body of a Promela <c>inline</c> is copied to each call, so a place in it does not say which copy failed.
    /// </summary>
    private static string DescribeCall(InlineCall? call) =>
        call is null ? "" : $", in the call {call.Place.Quoted} at line {call.Place.Location.Line}";

    /// <summary>The variables and channels that a blocked process waits on.</summary>
    private static IEnumerable<Cause> CausesOfBlocking(
        Interpreter interpreter,
        GlobalState state,
        ProcessState process,
        int step
    )
    {
        // The values do not matter here, only what is read to get them. Given a list, the evaluator records that.
        TermEvaluator evaluator = new(interpreter, state, process.Pid) { Reads = [] };
        var transitions = process.At.Transitions;
        foreach (var transition in transitions)
        {
            if (transition.Command is Guard guard)
            {
                evaluator.Evaluate(guard.Condition);
            }
            else if (transition.Command is Transfer transfer)
            {
                evaluator.Evaluate(transfer.Channel);
            }
        }

        string DescribeWait() => $"{process.Name} waits on it, at {transitions[0].Place.Quoted}";
        return evaluator.NamesRead.Select(name => new Cause(name, step, DescribeWait()));
    }
}
