using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Explains a fault or a deadlock by the variables that were really read in meeting it.</summary>
internal static class FaultExplainer
{
    public static Explanation OfFault(FaultPath way, int step)
    {
        var place = way.Fault.Place;
        var blamed = way.Fault.Blamed.Distinct().Take(Explanation.MostCauses);
        string summary = $"At step {step}, {way.Deed.Actor.Name} fails at {place.Quoted}{Caller(way.Fault.Call)}.";
        return new Explanation(step, summary, place.Location, [.. blamed.Select(name => new Cause(name, step))]);
    }

    /// <summary>Each call of an inline fails on its own, so the place in its body does not say enough.</summary>
    private static string Caller(InlineCall? call) =>
        call is null ? "" : $", in the call {call.Place.Quoted} at line {call.Place.Location.Line}";

    public static Explanation OfNoProgress(Trace trace, int loop)
    {
        var round = trace.Steps.Skip(loop + 1).Append(trace.LoopStep).OfType<TraceStep>().ToList();
        var movers = round.Select(step => step.Action).Distinct().ToList();
        string who = movers.Count == 1 ? $"{movers[0]} goes" : $"{string.Join(", ", movers)} go";
        string summary = $"From step {loop} on, {who} round a loop for ever, and no progress label is passed.";
        return new Explanation(loop, summary, round.FirstOrDefault()?.Location, []);
    }

    public static Explanation OfDeadlock(Interpreter interpreter, GlobalState world, int step)
    {
        var stuck = world.Processes.FindAll(process => (process.At.Roles & LocationRoles.End) == 0);
        IEnumerable<Cause> Holding(ProcessState process)
        {
            TermEvaluator evaluator = new(interpreter, world, process.Pid) { Reads = [] };
            process.At.Transitions.ForEach(own =>
                _ = own.Command switch
                {
                    Guard wait => evaluator.Value(wait.Condition),
                    Transfer transfer => evaluator.Value(transfer.Channel),
                    _ => 0,
                }
            );
            return evaluator.NamesRead.Select(name => new Cause(
                name,
                step,
                $"{process.Name} waits on it, at {process.At.Transitions[0].Place.Quoted}"
            ));
        }

        return new Explanation(
            step,
            $"After step {step}, {stuck.Count} process{(stuck.Count == 1 ? " waits" : "es wait")} for ever.",
            stuck.FirstOrDefault()?.At.Place.Location,
            [.. stuck.SelectMany(Holding).DistinctBy(own => own.Name).Take(Explanation.MostCauses)]
        );
    }
}
