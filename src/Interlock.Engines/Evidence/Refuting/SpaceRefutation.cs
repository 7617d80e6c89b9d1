using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Explaining;

namespace Interlock.Engines.Evidence.Refuting;

/// <summary>
/// Turns a run through a state space into a user's trace. There is no other way to such a trace. It believes only what
/// the front end saw when it replayed the run, and not the labels that the engine hands over.
/// </summary>
internal static class SpaceRefutation
{
    public static Trace Verify(ModelSpace space, SpaceProperty property, SpaceRun run) =>
        VerifyAll(space, property, run).First().ToTrace();

    /// <summary>Each way in which a run breaks a property. Its last state may have several failing steps.</summary>
    /// <exception cref="EvidenceException">It is no run of the space, or does not break the property.</exception>
    public static IEnumerable<FailingRun> VerifyAll(ModelSpace space, SpaceProperty property, SpaceRun run)
    {
        CircuitReplay.Require(IsWellFormed(run), "is malformed");
        var replayed = space.Replay(run);
        if ((replayed.Findings & property.Forbidden) != 0)
        {
            return replayed.Endings?.Invoke(property.Forbidden)
                ?? [new FailingRun(IdentifyLastState(run), Site: null, () => replayed.ToTrace(property.Forbidden))];
        }

        CircuitReplay.Require(IsAccepted(space, replayed, run.Loop), "is not fair, or not accepted");
        Trace trace;
        string flaw = $"does not break '{property.Name}'";
        if (property.Formula is { } formula)
        {
            var violation = !formula;
            var truths = Evaluate(violation, space, run, replayed);
            CircuitReplay.Require(truths.Holds(violation, position: 0), flaw);
            trace = replayed.ToTrace(StateFaults.None);
            trace.Explaining ??= new Lazy<Explanation?>(() => Explain(Blame.Of(violation, truths), replayed, trace));
        }
        else
        {
            CircuitReplay.Require(property.ForbidsAcceptance && run.Loop is not null, flaw);
            trace = replayed.ToTrace(StateFaults.None);
        }

        string identity = replayed.Endings?.Invoke(StateFaults.None).First().Identity ?? IdentifyLastState(run);
        return [new FailingRun(identity, Site: null, () => trace)];
    }

    private static bool IsWellFormed(SpaceRun run)
    {
        int stateCount = run.States.Count;
        if (run.Loop is int loop)
        {
            return loop >= 0 && loop < stateCount && run.Labels.Count == stateCount;
        }

        return stateCount > 0 && run.Labels.Count == stateCount - 1;
    }

    /// <summary>Whether the loop meets the space's acceptance condition. A finite run passes.</summary>
    private static bool IsAccepted(ModelSpace space, ReplayedRun replayed, int? loop)
    {
        if (loop is not int start)
        {
            return true;
        }

        bool Recurs(int mark) => replayed.Labels.Skip(start).Any(label => space.Marks.Has(label, mark));

        return space.Acceptance.Justice.All(Recurs)
            && space.Acceptance.Compassion.All(pair => !Recurs(pair.Request) || Recurs(pair.Response));
    }

    private static TruthTable Evaluate(Formula violation, ModelSpace space, SpaceRun run, ReplayedRun replayed)
    {
        ObservedRun observed = new(
            run.States.Count,
            run.Loop,
            IsTrue: (atom, position) => SpaceProperty.IsTrue(atom, replayed.Labels[position], space.Marks),
            IsSettledAtEnd: (_, _) => true
        );
        return new FormulaOnRun(observed, violation).Evaluate(length: null, FormulaOnRun.NoClaims);
    }

    /// <summary>The vector of the last state, which identifies it only among the runs of one space.</summary>
    private static string IdentifyLastState(SpaceRun run) => string.Join(' ', run.States[^1]);

    private static Explanation? Explain(List<BlamedCondition> conditions, ReplayedRun replayed, Trace trace)
    {
        if (conditions is not [.., var last])
        {
            return null;
        }

        int StepOf(BlamedCondition condition) => Math.Min(replayed.StepOf(condition.Position), trace.Steps.Count - 1);

        string summary = Blame.Summarise(
            conditions.Select(condition => (condition.Part.Wording, StepOf(condition), condition.IsEndless))
        );
        var causes = Enumerable
            .Reverse(conditions)
            .SelectMany(condition => ValuesReadBy(condition.Part, trace, StepOf(condition)))
            .Distinct()
            .Take(Explanation.MostCauses);
        return new Explanation(StepOf(last), summary, last.Part.Wording?.Place.Location, [.. causes]);
    }

    /// <summary>The variables that a condition reads, or their elements and fields, as a step shows them.</summary>
    private static IEnumerable<Cause> ValuesReadBy(Formula condition, Trace trace, int step)
    {
        var variables = condition.Wording?.Variables ?? [];
        bool IsRead(string name) => variables.Contains(name) || variables.Contains(name.Split('[', '.')[0]);

        return trace.Steps[step].Values.Keys.Where(IsRead).Select(name => new Cause(name, step));
    }
}
