using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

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

    /// <summary>
    /// The order by spans is good from the start, so sifting gets less time than usual. On ESCET's wafer scanner, the
    /// usual share took longer than the synthesis itself. With none, a bad first order could never be mended.
    /// </summary>
    private static readonly SiftingPolicy Sifting = SiftingPolicy.Thrifty with { MaxShare = 3 };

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

    private void Synthesize()
    {
        using EventEncoding encoding = new(_system, EventOrder.BySpans(_system), Sifting, budget);
        SupremalStates solved = new(
            encoding,
            [.. _system.Requirements.Where(settings.Enforces)],
            [.. _system.Goals.Where(goal => settings.Enforces(goal.Name))]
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
        bool needsText = settings.WritesSupervisor || settings.Enforced.Count > 0;
        SupervisorRules finder = new(solved, reachable, model.Printer) { SpellsOutAll = needsText };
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
        SupervisorValidation validation = new(name, model, settings, budget);
        var supervisor = finder.HasDescribedRules
            ? validation.OfStates(encoding, reachable, WriteInFull)
            : validation.OfRules(rules, encoding, reachable);
        if (settings.ChecksImplementation && !supervisor.IsImplementable)
        {
            WarnOfNoCode(supervisor.Results[^1]);
        }

        _result = _result with { Results = supervisor.Results, Rules = rules, Cost = cost, Supervisor = supervisor };
    }

    private void WarnOfNoCode(PropertyResult need)
    {
        string? culprit = need.Trace?.LoopAction ?? need.Trace?.Steps[^1].Action;
        var place = _system.Events.FirstOrDefault(known => known.Name == culprit)?.Place;
        string hint = need.Name switch
        {
            ImplementationCheck.BoundedResponse =>
                "let one event of the loop wait for something that the plant does, such as a sensor",
            ImplementationCheck.Confluence => "give one of the two ways priority, by a requirement",
            _ => "make the controller wait, by a requirement, where acting at once leads it astray",
        };
        _diagnostics.Warn(
            DiagnosticCode.NotImplementable,
            place,
            $"no code is written, since '{need.Name}' fails",
            hint
        );
    }

    /// <summary>
    /// Does the synthesis again, for a supervisor that is saved although only its outline was asked for.
    /// </summary>
    private WrittenSupervisor WriteInFull()
    {
        EventSynthesis again = new(name, model, settings with { WritesSupervisor = true }, new Budget());
        var result = DeepStack.Run(again.Run);
        var supervisor = result.Supervisor
            ?? throw new InputException(
                DiagnosticCode.TooLarge,
                null,
                $"the supervisor cannot be written: {result.StoppedBy}"
            );
        return new WrittenSupervisor(supervisor.ClosedLoop, supervisor.Rules);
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
            .. _system.Goals.Select(goal => goal.Name).Where(settings.Enforces),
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
