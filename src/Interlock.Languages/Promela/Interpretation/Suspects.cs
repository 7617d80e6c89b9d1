using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Explains a fault or a deadlock by the variables that were really read in meeting it.</summary>
internal static class Suspects
{
    public static Explanation OfFault(Move move, int step)
    {
        var deed = move.Deeds.First(own => own.Fault is not null);
        var place = deed.FaultPlace ?? deed.Step.Place;
        return new Explanation(step, $"At step {step}, {deed.Actor.Name} fails at {place.Quoted}.", place.Location, [.. deed.Blamed.Distinct().Take(Explanation.MostCauses).Select(name => new Cause(name, step))]);
    }

    public static Explanation OfDeadlock(Interpreter interpreter, World world, int step)
    {
        var stuck = world.Processes.FindAll(process => (process.At.Roles & Roles.End) == 0);
        IEnumerable<Cause> Holding(Instance process)
        {
            Evaluator evaluator = new(interpreter, world, process.Pid) { Reads = [] };
            process.At.Transitions.ForEach(own => _ = own.Command switch { Await wait => evaluator.Value(wait.Condition), Transfer transfer => evaluator.Value(transfer.Channel), _ => 0 });
            return evaluator.NamesRead.Select(name => new Cause(name, step, $"{process.Name} waits on it, at {process.At.Transitions[0].Place.Quoted}"));
        }

        return new Explanation(step, $"After step {step}, {stuck.Count} process{(stuck.Count == 1 ? " waits" : "es wait")} for ever.", stuck.FirstOrDefault()?.At.Place.Location, [.. stuck.SelectMany(Holding).DistinctBy(own => own.Name).Take(Explanation.MostCauses)]);
    }
}
