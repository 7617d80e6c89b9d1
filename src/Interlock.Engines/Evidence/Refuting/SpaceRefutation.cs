using Interlock.Core.StateSpaces;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Explaining;

namespace Interlock.Engines.Evidence.Refuting;

/// <summary>The one way from a run through a state space to a user's trace. It believes only what the front end's replay saw.</summary>
internal static class SpaceRefutation
{
    public static Trace Verify(ModelSpace space, SpaceProperty property, SpaceRun run) =>
        VerifyAll(space, property, run).First().ToTrace();

    /// <summary>Each way in which a run breaks a property. Its last state may have several failing steps.</summary>
    public static IEnumerable<FailingRun> VerifyAll(ModelSpace space, SpaceProperty property, SpaceRun run)
    {
        Replay.Require(
            run.States.Count > 0
                && run.Labels.Count == run.States.Count - (run.Loop is null ? 1 : 0)
                && (uint)(run.Loop ?? 0) < run.States.Count,
            "is malformed"
        );
        var replayed = space.Replay(run);
        if ((replayed.Findings & property.Forbidden) != 0)
        {
            return replayed.Endings?.Invoke(property.Forbidden)
                ?? [new FailingRun(LastVector(run), null, () => replayed.ToTrace(property.Forbidden))];
        }

        bool Recurs(int mark) => replayed.Labels.Skip(run.Loop!.Value).Any(label => space.Marks.Has(label, mark));
        Replay.Require(
            run.Loop is null
                || (
                    space.Acceptance.Justice.All(Recurs)
                    && space.Acceptance.Compassion.All(pair => !Recurs(pair.Request) || Recurs(pair.Response))
                ),
            "is not fair, or not accepted"
        );
        ObservedRun observed = new(
            run.States.Count,
            run.Loop,
            (atom, position) => SpaceProperty.IsTrue(atom, replayed.Labels[position], space.Marks),
            (_, _) => true
        );
        var truths = property.Formula is null
            ? null
            : new FormulaOnRun(observed, !property.Formula).Evaluate(
                null,
                Array.Empty<SubformulaClaim>().ToLookup(claim => claim.Formula, claim => claim.Position)
            );
        Replay.Require(
            truths?.Holds(!property.Formula!, 0) ?? (property.ForbidsAcceptance && run.Loop is not null),
            $"does not break '{property.Name}'"
        );
        var trace = replayed.ToTrace(StateFaults.None);
        if (truths is not null)
        {
            int StepOf(int position) => Math.Min(replayed.StepOf(position), trace.Steps.Count - 1);
            trace.Explaining ??= new(() => Explain(Blame.Of(!property.Formula!, truths), StepOf, trace));
        }

        string identity = replayed.Endings?.Invoke(StateFaults.None).First().Identity ?? LastVector(run);
        return [new FailingRun(identity, null, () => trace)];
    }

    /// <summary>It names the last state only among the runs of one space.</summary>
    private static string LastVector(SpaceRun run) => string.Join(' ', run.States[^1]);

    private static Explanation? Explain(List<BlamedCondition> findings, Func<int, int> stepOf, Trace trace) =>
        findings is not [.., var last]
            ? null
            : new Explanation(
                stepOf(last.Position),
                Blame.Summary(findings.Select(own => (own.Part.Wording, stepOf(own.Position), own.IsEndless))),
                last.Part.Wording?.Place.Location,
                [
                    .. Enumerable
                        .Reverse(findings)
                        .SelectMany(own =>
                            trace
                                .Steps[stepOf(own.Position)]
                                .Values.Keys.Where(name =>
                                    own.Part.Wording?.Variables.Any(read =>
                                        name == read || name.Split('[', '.')[0] == read
                                    ) == true
                                )
                                .Select(name => new Cause(name, stepOf(own.Position)))
                        )
                        .Distinct()
                        .Take(Explanation.MostCauses),
                ]
            );
}
