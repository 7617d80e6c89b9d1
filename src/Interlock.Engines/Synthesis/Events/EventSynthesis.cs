using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>What is wanted of a supervisor for a model of events.</summary>
internal sealed record EventSynthesisSettings(int Threads)
{
    public bool DecidesOnly { get; init; }

    /// <summary>The requirements and goals to enforce; all if empty. No update may ever leave its range.</summary>
    public IReadOnlyList<string> Enforced { get; init; } = [];

    /// <summary>Whether to check what code needs: a bounded response, and confluence.</summary>
    public bool ChecksImplementation { get; init; }
}

/// <summary>The answer of an <see cref="EventSynthesis"/>, as far as it got.</summary>
/// <param name="Answer">Whether a supervisor exists.</param>
internal sealed record EventSynthesisResult(PropertyResult Answer)
{
    /// <summary>What was checked of the closed loop.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    public IReadOnlyList<string> Conflict { get; init; } = [];

    public ControlCost? Cost { get; init; }

    public EventSupervisor? Supervisor { get; init; }

    public string? StoppedBy { get; init; }
}

/// <summary>
/// One synthesis for a model of events, from start to result: the supremal states, the rules that keep the system in
/// them, and the check of the closed loop as it is written. The result is kept up to date, so a limit loses nothing.
/// </summary>
internal sealed class EventSynthesis(string name, IEventModel model, EventSynthesisSettings settings, Budget budget)
    : IProgressSource
{
    /// <summary>
    /// The least BDD work for the plant's own states. They are only counted, and must not delay the answer.
    /// </summary>
    private const long WorkToCountPlant = 300_000;

    private const int MostEventsNamed = 6;

    private readonly EventSystem _system = model.System;
    private readonly DiagnosticBag _diagnostics = new();
    private EventSynthesisResult _result = new(
        new PropertyResult("realizable", "synthesis", "a safe, controllable and non-blocking supervisor exists", null)
        {
            Engine = "bdd",
        }
    );

    public string Activity { get; private set; } = "finding the states to keep";

    public int Decided => _result.Answer.Verdict == Verdict.Unknown ? 0 : 1;

    public int Total => 1;

    public EventSynthesisResult Run()
    {
        if (_system.Objection is { } objection)
        {
            throw new InputException(objection);
        }

        string? limit = WithinLimits.Run(Synthesize);
        var answer = _result.Answer;
        return _result with
        {
            Answer = answer.Verdict == Verdict.Unknown ? answer with { Reason = limit } : answer,
            Diagnostics = _diagnostics.Items,
            StoppedBy = limit,
        };
    }

    private bool IsEnforced(string requirement) =>
        settings.Enforced.Count == 0 || settings.Enforced.Contains(requirement);

    /// <summary>The conditions that no text states are those of the ranges.</summary>
    private bool IsEnforced(Requirement requirement) =>
        IsEnforced(requirement.Name) || requirement.Conditions.Any(condition => condition.Written is null);

    private void Synthesize()
    {
        using EventEncoding encoding = new(_system, EventOrder.BySpans(_system), SiftingPolicy.Thrifty, budget);
        SupremalStates solved = new(
            encoding,
            [.. _system.Requirements.Where(IsEnforced)],
            [.. _system.Goals.Where(goal => IsEnforced(goal.Name))]
        );
        bool exists = solved.Solve();
        RefuseChoices(solved);
        var answer = _result.Answer with { Verdict = exists ? Verdict.Holds : Verdict.Fails, Elapsed = budget.Elapsed };
        if (!exists || settings.DecidesOnly)
        {
            _result = _result with { Answer = answer };
        }

        if (settings.DecidesOnly)
        {
            return;
        }

        if (exists)
        {
            Build(solved);
            _result = _result with { Answer = answer };
        }
        else
        {
            ExplainLoss(solved);
        }
    }

    /// <summary>A guard can only stop an event as a whole, so it cannot pick one of several outcomes.</summary>
    private void RefuseChoices(SupremalStates solved)
    {
        foreach (var (index, known) in _system.Events.Index())
        {
            foreach (var (when, edge) in known.Choices.Where(choice => choice.When != Literal.False))
            {
                var isOpen =
                    solved.Encoding.Intersection([when]) & solved.Encoding.CanOccur[index] & solved.Allowed[index];
                if (solved.Safe.Intersects(isOpen))
                {
                    string message =
                        $"the controllable event '{known.Name}' can take this edge or another, with other effects";
                    throw new InputException(
                        DiagnosticCode.Unsupported,
                        edge,
                        message,
                        "give the edges guards that exclude each other, or events of their own"
                    );
                }
            }
        }
    }

    private void Build(SupremalStates solved)
    {
        var encoding = solved.Encoding;
        var reachable = solved.Reachable();
        Activity = "finding the rules";
        SupervisorRules finder = new(solved, reachable, model.Printer);
        var rules = finder.Find();
        if (rules.Exists(rule => rule.Action == RuleAction.ForbidStart))
        {
            const string Message = "the supervisor works from only some of the initial states";
            _diagnostics.Warn(
                DiagnosticCode.RestrictedStart,
                null,
                Message,
                "the rules say which; the machine must not be started in the others"
            );
        }

        var cost = CostOf(encoding, reachable, finder.DeadEvents);
        Activity = "checking the closed loop";
        var written = model.Supervise(rules, budget);
        using EventEncoding readBack = new(
            written.System,
            EventOrder.Transfer(encoding.Order, _system, written.System),
            SiftingPolicy.Thrifty,
            budget
        );
        ClosedLoopCheck loop = new(readBack);
        if (loop.States != cost.StatesWith)
        {
            throw new EvidenceException(
                $"the supervisor was to allow {cost.StatesWith} states, but allows {loop.States}"
            );
        }

        var results = CheckClosedLoop(loop);
        ImplementationCheck code = new(loop);
        var needs = settings.ChecksImplementation ? CheckImplementation(code, written.System) : [];
        EventSupervisor supervisor = new(name, written, rules)
        {
            Results = [.. results, .. needs],
            IsImplementable = needs.Count > 0 && needs.TrueForAll(need => need.Verdict == Verdict.Holds),
            ResponseBound = code.ResponseBound,
        };
        _result = _result with { Results = supervisor.Results, Cost = cost, Supervisor = supervisor };
    }

    private ControlCost CostOf(EventEncoding encoding, Bdd reachable, List<int> deadEvents)
    {
        long work = WorkToCountPlant + (encoding.Manager.Work / 8);
        var plant = encoding.TryWithin(work, () =>
            encoding.Unguarded().Forwards(encoding.Initial, encoding.Manager.True)
        );
        var lost = deadEvents
            .Where(index => plant?.Intersects(encoding.CanOccur[index]) != false)
            .Select(index => _system.Events[index])
            .ToList();

        // An uncontrollable event that never occurs is mostly the very fault that was to be avoided.
        var idle = lost.FindAll(known => known.IsControllable);
        if (idle.Count > 0)
        {
            string names = string.Join(", ", idle.Take(MostEventsNamed).Select(known => $"'{known.Name}'"));
            string more = idle.Count > MostEventsNamed ? $" and {idle.Count - MostEventsNamed} more" : "";
            _diagnostics.Warn(
                DiagnosticCode.IdlePlant,
                idle[0].Place,
                $"under the supervisor, {names}{more} can never occur",
                "no supervisor can allow more; if that is not meant, a requirement is too strict"
            );
        }

        return new ControlCost
        {
            StatesWithout = plant is null ? null : encoding.Count(plant),
            StatesWith = encoding.Count(reachable),
            Losses = lost.ConvertAll(known => $"{known.Name} never occurs"),
        };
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
                        original is null || IsEnforced(original),
                        loop.Refute(requirement)
                    )
                )
            );
        }

        var goals = _system.Goals.Zip(written.Goals, (original, goal) =>
            ResultOnClosedLoop(original.Origin, "ctl", IsEnforced(original.Name), loop.Refute(goal))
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
        Activity = "checking what code needs";
        var enforcedGoals = written.Goals.Where(goal => IsEnforced(goal.Name));
        (string Name, string Text, Func<IEnumerable<Trace?>> Refute)[] checks =
        [
            ("bounded_response", "only finitely many controllable events can occur in a row", () =>
                [code.RefuteBoundedResponse()]
            ),
            ("confluence", "the order of the controllable events makes no difference", code.RefuteConfluence),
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

    /// <summary>
    /// Finds some requirements and goals that conflict, of which none can be left out, and a run that shows it.
    /// </summary>
    private void ExplainLoss(SupremalStates lost)
    {
        var encoding = lost.Encoding;
        if (encoding.Initial.IsFalse)
        {
            _result = _result with { Answer = _result.Answer with { Reason = "the model has no initial state" } };
            return;
        }

        _result = _result with { Answer = _result.Answer with { Trace = LosingRun.Of(lost) } };
        Activity = "finding the requirements that conflict";
        List<string> names =
        [
            .. lost.Requirements.Select(requirement => requirement.Name),
            .. _system.Goals.Select(goal => goal.Name).Where(IsEnforced),
        ];
        var conflict = ContractChecker.MinimalSubset(names, some => !Enforcing(some).Solve());
        var smallest = Enforcing(conflict);
        smallest.Solve();
        string reason =
            conflict.Count == 1
                ? $"no supervisor can enforce {conflict[0]}"
                : $"no supervisor can enforce all of {string.Join(", ", conflict)}; "
                    + "without any one of them, one can enforce the rest of these";
        _result = _result with
        {
            Answer = _result.Answer with { Trace = LosingRun.Of(smallest), Reason = reason },
            Conflict = conflict,
        };

        SupremalStates Enforcing(List<string> some) =>
            new(
                encoding,
                [.. lost.Requirements.Where(requirement => some.Contains(requirement.Name))],
                [.. _system.Goals.Where(goal => some.Contains(goal.Name))]
            );
    }
}
