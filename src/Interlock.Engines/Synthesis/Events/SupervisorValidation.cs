using Interlock.Core;
using Interlock.Core.Events;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>
/// The one way from a synthesis to an <see cref="EventSupervisor"/>. It proves the closed loop in a BDD manager of its
/// own. What was to be enforced and does not hold there is a bug.
/// </summary>
internal sealed class SupervisorValidation(
    string name,
    IEventModel model,
    EventSynthesisSettings settings,
    Budget budget
)
{
    private readonly EventSystem _system = model.System;

    private List<string> ControllableEvents =>
        [.. _system.Events.Where(known => known.IsControllable).Select(known => known.Name)];

    /// <summary>Writes the model with some rules, reads that text back, and checks it.</summary>
    /// <param name="rules">The supervisor.</param>
    /// <param name="found">The synthesis's encoding.</param>
    /// <param name="kept">The states that the rules are to allow, no more and no fewer.</param>
    public EventSupervisor OfRules(List<ControlRule> rules, EventEncoding found, Bdd kept)
    {
        var written = model.Supervise(rules, budget);
        using EventEncoding readBack = new(
            written.System,
            EventOrder.Transfer(found.Order, _system, written.System),
            SiftingPolicy.Settled,
            budget
        );
        ClosedLoopCheck loop = new(readBack);
        if (loop.States != found.Count(kept))
        {
            throw new EvidenceException(
                $"the supervisor was to allow {found.Count(kept)} states, but allows {loop.States}"
            );
        }

        var results = CheckClosedLoop(loop);
        ImplementationCheck code = new(loop);
        var needs = settings.ChecksImplementation ? CheckImplementation(code, written.System) : [];
        return new EventSupervisor(name, ControllableEvents, () => new WrittenSupervisor(written, rules))
        {
            Results = [.. results, .. needs],
            IsImplementable = needs.Count > 0 && needs.TrueForAll(need => need.Verdict == Verdict.Holds),
            ResponseBound = code.ResponseBound,
        };
    }

    /// <summary>
    /// Checks the supervisor that allows a controllable event just where its requirements do and it stays within some
    /// states. Those are its certificate: no uncontrollable event leaves them, none of them breaks a requirement, and
    /// each can reach each goal within them.
    /// </summary>
    public EventSupervisor OfStates(EventEncoding found, Bdd kept, Func<WrittenSupervisor> write)
    {
        using EventEncoding fresh = new(_system, found.Order, SiftingPolicy.Settled, budget);
        var states = fresh.Import(kept, found);
        var conditions = _system
            .Requirements.SelectMany(requirement => requirement.Conditions)
            .ToLookup(condition => condition.Event, condition => condition.Allows);
        List<EventRelation> relations = [];
        foreach (var (index, known) in _system.Events.Index())
        {
            var allows = fresh.Intersection(conditions[index]);
            relations.Add(fresh.RelationOf(index, known.IsControllable ? allows : fresh.Manager.True));
            if (!known.IsControllable)
            {
                Require(relations[^1].Steps.Image(states).IsSubsetOf(states), $"would have to stop '{known.Name}'");
                Require(!states.Intersects(fresh.CanOccur[index] - allows), $"lets '{known.Name}' break a requirement");
            }
        }

        Require(states.Intersects(fresh.Initial), "has no initial state");
        List<PropertyResult> results = [];
        foreach (
            var (origin, invariant, _) in _system.Requirements.OrderBy(
                requirement => requirement.Origin,
                Origin.InTextOrder
            )
        )
        {
            Require(states.IsSubsetOf(fresh.Intersection([invariant])), $"does not enforce '{origin.Name}'");
            results.Add(ResultOnClosedLoop(origin, "invariant", isEnforced: true, counterexample: null));
        }

        if (!results.Exists(result => result.Name == Origin.Controllability))
        {
            var origin = Origin.OfControllability(_system.Goals[0].Origin.Place);
            results.Add(ResultOnClosedLoop(origin, "invariant", isEnforced: true, counterexample: null));
        }

        EventGraph graph = new(fresh, relations);
        foreach (var (origin, conjuncts) in _system.Goals)
        {
            var marked = fresh.Convert(conjuncts).Aggregate(states, (set, conjunct) => set & conjunct);
            Require(graph.Backwards(marked, states).SameAs(states), $"does not enforce '{origin.Name}'");
            results.Add(ResultOnClosedLoop(origin, "ctl", isEnforced: true, counterexample: null));
        }

        return new EventSupervisor(name, ControllableEvents, write) { Results = results };
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new EvidenceException($"the supervisor {otherwise}");
        }
    }

    /// <summary>The written text has other line numbers, so each result takes its name from the original.</summary>
    private List<PropertyResult> CheckClosedLoop(ClosedLoopCheck loop)
    {
        var written = loop.Encoding.System;
        List<(Origin Origin, PropertyResult Result)> results = [];
        foreach (var (index, requirement) in written.Requirements.Index())
        {
            var original = _system.Requirements.ElementAtOrDefault(index);
            var origin = original?.Origin ?? requirement.Origin with { Place = _system.Goals[0].Origin.Place };
            results.Add(
                (
                    origin,
                    ResultOnClosedLoop(
                        origin,
                        "invariant",
                        original is null || settings.Enforces(original),
                        loop.Refute(requirement)
                    )
                )
            );
        }

        var goals = _system.Goals.Zip(written.Goals, (original, goal) =>
            ResultOnClosedLoop(original.Origin, "ctl", settings.Enforces(original.Name), loop.Refute(goal))
        );
        return [.. results.OrderBy(entry => entry.Origin, Origin.InTextOrder).Select(entry => entry.Result), .. goals];
    }

    private static PropertyResult ResultOnClosedLoop(Origin origin, string kind, bool isEnforced, Trace? counterexample)
    {
        if (isEnforced && counterexample is not null)
        {
            throw new EvidenceException($"the supervisor does not enforce '{origin.Name}'");
        }

        return ResultOf(
            new PropertyResult(origin.Name, kind, origin.Text, origin.Place.Location),
            counterexample is null ? [] : [counterexample]
        );
    }

    private static PropertyResult ResultOf(PropertyResult question, List<Trace> counterexamples) =>
        question with
        {
            Verdict = counterexamples.Count == 0 ? Verdict.Holds : Verdict.Fails,
            Engine = "bdd",
            Trace = counterexamples.FirstOrDefault(),
            FurtherTraces = [.. counterexamples.Skip(1)],
        };

    /// <summary>Each check makes sense only if those before it hold.</summary>
    private List<PropertyResult> CheckImplementation(ImplementationCheck code, EventSystem written)
    {
        var enforcedGoals = written.Goals.Where(goal => settings.Enforces(goal.Name));
        (string Name, string Text, Func<IEnumerable<Trace?>> Refute)[] checks =
        [
            (ImplementationCheck.BoundedResponse, "only finitely many controllable events can occur in a row", () =>
                [code.RefuteBoundedResponse()]
            ),
            (
                ImplementationCheck.Confluence,
                "the order of the controllable events makes no difference",
                code.RefuteConfluence
            ),
            ("nonblocking_under_control", "a controller that acts at once does not block", () =>
                enforcedGoals.Select(code.RefuteNonblockingUnderControl)
            ),
        ];
        List<PropertyResult> results = [];
        foreach (
            var (check, text, refute) in checks.TakeWhile(_ =>
                results.TrueForAll(result => result.Verdict == Verdict.Holds)
            )
        )
        {
            results.Add(
                ResultOf(new PropertyResult(check, "implementation", text, null), [.. refute().OfType<Trace>()])
            );
        }

        return results;
    }
}
