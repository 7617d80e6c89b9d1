using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>A question about schedules, put to one circuit.</summary>
/// <param name="Name">The design's name.</param>
/// <param name="Circuit">The circuit. Its fairness plays no part, since the controller chooses the run.</param>
/// <param name="Objective">What counts.</param>
/// <param name="Columns">What the rows show.</param>
/// <param name="Text">The question in words.</param>
/// <param name="FurtherFaults">If recoveries are wanted, how many faults may strike during one.</param>
internal sealed record ScheduleQuestion(
    string Name,
    Circuit Circuit,
    Objective Objective,
    IReadOnlyList<Signal> Columns,
    string Text,
    int? FurtherFaults
);

/// <summary>Finds a best schedule and its recoveries. The report is kept up to date, so that a limit leaves the best so far.</summary>
internal sealed class ScheduleRun(Func<ScheduleQuestion> ask, CheckSettings settings, Budget budget) : IProgressSource
{
    private PropertyResult _answer = new("schedule", "schedule", "", null) { Engine = "bdd" };
    private PropertyResult? _recovery;
    private Report _report = new();
    private Schedule? _schedule;
    private Ratio? _bound;
    private string _start = "";
    private List<Transition> _leadIn = [],
        _cycle = [];

    public string Activity { get; private set; } = "finding the reachable states";

    public int Decided => _answer.Verdict == Verdict.Unknown ? 0 : 1;

    public int Total => _recovery is null ? 1 : 2;

    private ScheduleQuestion Question => field ??= ask();

    public Report Run()
    {
        string? limit = WithinLimits.Run(() =>
        {
            _answer = new PropertyResult(_answer.Name, _answer.Kind, Question.Text, null) { Engine = _answer.Engine };
            _recovery = Question.FurtherFaults is null
                ? null
                : new PropertyResult("recovery", "recovery", "each fault on the cycle has a safe way back to it", null)
                {
                    Engine = "bdd",
                };
            using WeightedSystem system = new(
                Question.Circuit with
                {
                    Justice = [],
                    Compassion = [],
                },
                Question.Objective,
                budget
            );
            Answer(system, new StepOracle(system.Circuit, Question.Objective, system.Encoding));
        });
        string sofar =
            (_schedule?.Throughput is { } found ? $"; the best so far is {found}" : "")
            + (_bound is null ? "" : $"; nothing does better than {_bound}");
        return _report with
        {
            Results =
            [
                .. ((PropertyResult?[])[_answer, _recovery])
                    .OfType<PropertyResult>()
                    .Select(own =>
                        own.Verdict != Verdict.Unknown
                            ? own
                            : own with
                            {
                                Reason = limit + (ReferenceEquals(own, _answer) ? sofar : ""),
                            }
                    ),
            ],
            Schedule = _schedule is null ? null : _schedule with { Bound = _bound?.ToString() },
            StoppedBy = limit,
        };
    }

    private static string Units(long time) => $"{time} unit{(time == 1 ? "" : "s")} of time";

    private void Conclude(Verdict verdict, string reason)
    {
        _answer = _answer with { Verdict = verdict, Reason = reason, IsCertified = true, Elapsed = budget.Elapsed };
        _recovery = verdict == Verdict.Holds ? _recovery : null;
    }

    private void Answer(WeightedSystem system, StepOracle oracle)
    {
        var (check, reachable) = (
            new ScheduleCheck(oracle),
            system.Spread(system.Initial, system.Moves, system.Kept, forwards: true)
        );
        var (kinds, timetable) = (
            system.Priced(system.Moves, reachable),
            new Timetable(system.Circuit, Question.Objective, Question.Columns, check)
        );
        _report = _report with { States = reachable.CountAssignments(system.StateVariables) };
        if (Question.Objective.Goal is { } goal)
        {
            Reach(system, oracle, check, kinds, reachable, goal, timetable);
        }
        else
        {
            Cycle(system, check, kinds, reachable, timetable);
        }

        if (_answer.Verdict == Verdict.Holds)
        {
            _report = _report with
            {
                ScheduleCertificate = settings.WantsCertificates
                    ? new CertificateWriter(system).Of(check, _start, _leadIn, _cycle)
                    : null,
            };
            Policy rules = new(
                system,
                _leadIn,
                _cycle,
                Question.FurtherFaults is int further
                    ? Recover(new RecoveryPlan(system, oracle, _cycle, further), timetable)
                    : [],
                Question.FurtherFaults ?? 0
            );
            _schedule = _schedule! with { Table = new(rules.Table), Logic = new(() => rules.Logic(Question.Name)) };
        }
    }

    private void Reach(
        WeightedSystem system,
        StepOracle oracle,
        ScheduleCheck check,
        List<StepKind> kinds,
        Bdd reachable,
        Literal goal,
        Timetable timetable
    )
    {
        Activity = "finding the quickest way";
        var (arrival, prices) = (
            new EarliestArrival(system, kinds, reachable),
            kinds.Select(kind => kind.Price).Distinct().ToList()
        );
        if (
            !reachable.Intersects(system.Encoding.Convert(goal))
            || arrival.To(system.Encoding.Convert(goal)) is not var (start, steps)
        )
        {
            check.Pruning([reachable], prices);
            ScheduleCheck.Require(!reachable.Intersects(oracle.Where(goal)), "overlooks the goal");
            Conclude(Verdict.Fails, "no run reaches the goal");
            return;
        }

        var (price, end) = (
            StepWeights.Sum(steps.Select(step => step.Price)),
            steps is [.., var last] ? last.To : start
        );
        check.Path(_start = start, _leadIn = steps, state =>
            oracle.SetOf(state).IsSubsetOf(oracle.Where(goal) & oracle.Kept)
        );
        check.Unreached(oracle.Where(goal), price.Time, arrival.Layers, prices);
        _answer = _answer with
        {
            Trace = new Replay(system.Circuit, Transition.ToRun(system.Circuit, start, steps), [], budget).ToTrace(),
        };
        _schedule = new Schedule
        {
            LeadTime = price.Time,
            Reward = price.Reward,
            Columns = timetable.Columns,
            Rows = timetable.Rows(0, steps, end),
        };
        Conclude(Verdict.Holds, $"the goal is reached after {Units(price.Time)}, and no run is quicker");
    }

    private void Cycle(
        WeightedSystem system,
        ScheduleCheck check,
        List<StepKind> kinds,
        Bdd reachable,
        Timetable timetable
    )
    {
        Activity = "pruning";
        var layers = Pruned(
            system,
            reachable,
            kinds.FindAll(kind => kind.Price.Time > 0),
            kinds.FindAll(kind => kind.Price.Time == 0)
        );
        check.Pruning(layers, [.. kinds.Select(kind => kind.Price).Distinct()]);
        if (layers[^1].IsFalse)
        {
            Conclude(
                Verdict.Fails,
                reachable.IsFalse ? "no initial state is one to keep"
                    : Pruned(system, reachable, kinds, [])[^1].IsFalse ? "no run can go on for ever"
                    : "the only cycles take no time, and those are no schedules"
            );
            return;
        }

        Activity = "finding the best cycle";
        EarliestArrival arrival = new(system, kinds, layers[^1]);
        void Found(StepGraph graph, List<List<Arc>> cycles)
        {
            var (start, leadIn) = arrival
                .To(
                    system.SetOf(
                        cycles.SelectMany(arcs => arcs).Select(arc => arc.From).Distinct().Select(graph.StateOf)
                    )
                )!
                .Value;
            int entry = graph.NodeOf(leadIn is [.., var last] ? last.To : start);
            var arcs = cycles.Find(own => own.Exists(arc => arc.From == entry))!;
            int first = arcs.FindIndex(arc => arc.From == entry);
            List<Transition> cycle =
            [
                .. arcs[first..]
                    .Concat(arcs[..first])
                    .Select(arc =>
                        system.Step(graph.StateOf(arc.From), arc.Kind, system.SetOf(graph.StateOf(arc.To)))!
                    ),
            ];
            check.Path(start, leadIn, state => state == cycle[0].From);
            check.Path(cycle[0].From, cycle, state => state == cycle[0].From);
            Adopt(system.Circuit, start, leadIn, cycle, timetable);
        }

        string engine = new BestCycle(system, kinds, layers[^1], check, Found, bound => _bound = bound).Search(
            settings.Technique
        );
        _answer = _answer with { Engine = engine };
        if (_schedule is null)
        {
            Conclude(Verdict.Fails, "no schedule is the best, since a cycle earns a reward in no time");
            return;
        }

        ScheduleCheck.Require(_bound?.ToString() == _schedule.Throughput, "does not reach its bound");
        Conclude(
            Verdict.Holds,
            $"the throughput is {_schedule.Throughput}, with a period of {Units(_schedule.Period)}, and nothing does better"
        );
    }

    /// <summary>Ever fewer states, down to those from which some steps can be taken again and again, with others between them.</summary>
    private static List<Bdd> Pruned(WeightedSystem system, Bdd states, List<StepKind> recurring, List<StepKind> between)
    {
        List<Bdd> layers = [states];
        while (
            system.Spread(system.Before(recurring, layers[^1], layers[^1]), between, layers[^1], forwards: false)
                is var left
            && !left.SameAs(layers[^1])
        )
        {
            system.Budget.ThrowIfSpent();
            layers.Add(left);
        }

        return layers;
    }

    private void Adopt(
        Circuit circuit,
        string start,
        List<Transition> leadIn,
        List<Transition> cycle,
        Timetable timetable
    )
    {
        var (price, leadTime, lastTimed) = (
            StepWeights.Sum(cycle.Select(step => step.Price)),
            leadIn.Sum(step => step.Price.Time),
            cycle.FindLastIndex(step => step.Price.Time > 0)
        );
        var (trace, before) = (
            new Replay(
                circuit,
                Transition.ToRun(circuit, start, [.. leadIn, .. cycle], leadIn.Count),
                [],
                budget
            ).ToTrace(),
            timetable.Rows(0, leadIn)
        );
        ScheduleCheck.Require(price.Time > 0 || price.Reward > 0, "has a cycle that does nothing");
        (_start, _leadIn, _cycle, _answer) = (start, leadIn, cycle, _answer with { Trace = trace });
        _schedule =
            price.Time == 0
                ? null
                : new Schedule
                {
                    Throughput = new Ratio(price.Reward, price.Time).ToString(),
                    LeadTime = leadTime,
                    Period = price.Time,
                    Reward = price.Reward,
                    Columns = timetable.Columns,
                    Rows =
                    [
                        .. before,
                        .. timetable.Rows(leadTime, [.. cycle[(lastTimed + 1)..], .. cycle[..(lastTimed + 1)]]),
                    ],
                    CycleStart = before.Count,
                };
        Activity = $"the best so far is {_schedule?.Throughput}";
    }

    private IEnumerable<RecoveryStep> Recover(RecoveryPlan plan, Timetable timetable)
    {
        Activity = "finding the recoveries";
        var recoveries = plan.Find(timetable, _schedule!.LeadTime);
        var (lost, worst) = (recoveries.Count(own => own.Cost is null), recoveries.Max(own => own.Cost));
        _schedule = _schedule with { Recoveries = recoveries };
        _report = _report with
        {
            Diagnostics =
                recoveries.Count > 0
                    ? []
                    :
                    [
                        new Diagnostic(
                            Severity.Warning,
                            DiagnosticCode.Vacuous,
                            null,
                            "no fault can strike on the cycle and change anything",
                            "check what --fault describes"
                        ),
                    ],
        };
        _recovery = _recovery! with
        {
            Verdict = lost == 0 ? Verdict.Holds : Verdict.Fails,
            Reason =
                recoveries.Count == 0
                    ? null
                    : (
                        lost == 0
                            ? $"the worst of {recoveries.Count} costs {worst}"
                            : $"{lost} of {recoveries.Count} cannot be recovered from{(worst is null ? "" : $"; the worst of the rest costs {worst}")}"
                    ) + ", and nothing does better",
            IsCertified = true,
            Elapsed = budget.Elapsed - _answer.Elapsed,
        };
        return plan.Advice;
    }
}
