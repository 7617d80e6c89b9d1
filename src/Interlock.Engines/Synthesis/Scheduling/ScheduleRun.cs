using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Answers a <see cref="ScheduleQuestion"/>: finds the quickest way to a goal, or else the best cycle and, if asked,
/// its recoveries. Every answer is checked before it is given. The fields always hold the best schedule and bound so
/// far, so that a run which hits a limit still reports those.
/// </summary>
/// <param name="readQuestion">Builds the question. It is called within the limits.</param>
/// <param name="settings">The engine, and whether a certificate is wanted.</param>
/// <param name="budget">The limits.</param>
internal sealed class ScheduleRun(Func<ScheduleQuestion> readQuestion, CheckSettings settings, Budget budget)
    : IProgressSource
{
    private PropertyResult _scheduleVerdict = NewResult("schedule", text: "");
    private PropertyResult? _recoveryVerdict;
    private ScheduleResult _result = new();
    private Schedule? _schedule;
    private Ratio? _bound;
    private string _start = "";
    private List<Transition> _leadIn = [];
    private List<Transition> _cycle = [];

    public string Activity { get; private set; } = "finding the reachable states";

    public int Decided => _scheduleVerdict.Verdict == Verdict.Unknown ? 0 : 1;

    public int Total => _recoveryVerdict is null ? 1 : 2;

    private ScheduleQuestion Question => field ??= readQuestion();

    public ScheduleResult Run()
    {
        string? limit = WithinLimits.Run(Answer);
        List<PropertyResult> results = [WithReasonIfUnknown(_scheduleVerdict, limit + DescribeProgress())];
        if (_recoveryVerdict is not null)
        {
            results.Add(WithReasonIfUnknown(_recoveryVerdict, limit ?? ""));
        }

        return _result with
        {
            Results = results,
            Schedule = _schedule is null ? null : _schedule with { Bound = _bound?.ToString() },
            StoppedBy = limit,
        };
    }

    private static PropertyResult NewResult(string name, string text) => new(name, name, text, null) { Engine = "bdd" };

    private static PropertyResult WithReasonIfUnknown(PropertyResult result, string reason) =>
        result.Verdict == Verdict.Unknown ? result with { Reason = reason } : result;

    private static string DescribeTime(long time) => time == 1 ? "1 unit of time" : $"{time} units of time";

    private static string EndOf(string start, List<Transition> steps) => steps.Count > 0 ? steps[^1].To : start;

    private static string? DescribeRecoveries(List<Recovery> recoveries)
    {
        if (recoveries.Count == 0)
        {
            return null;
        }

        int unrecoverable = recoveries.Count(recovery => recovery.Cost is null);
        long? worst = recoveries.Max(recovery => recovery.Cost);
        if (unrecoverable == 0)
        {
            return $"the worst of {recoveries.Count} costs {worst}, and nothing does better";
        }

        string rest = worst is null ? "" : $"; the worst of the rest costs {worst}";
        return $"{unrecoverable} of {recoveries.Count} cannot be recovered from{rest}, and nothing does better";
    }

    /// <summary>
    /// The iterates of a greatest fixpoint: ever fewer states, down to those from which the recurring steps can be
    /// taken infinitely often, with any number of the other steps in between.
    /// </summary>
    private static List<Bdd> Prune(WeightedSystem system, Bdd states, List<StepKind> recurring, List<StepKind> between)
    {
        List<Bdd> layers = [states];
        while (true)
        {
            var current = layers[^1];
            var kept = system.ReachBackwards(system.PreImage(recurring, current, current), between, current);
            if (kept.SameAs(current))
            {
                return layers;
            }

            system.Budget.ThrowIfSpent();
            layers.Add(kept);
        }
    }

    private static string ExplainLackOfCycle(Problem problem)
    {
        if (problem.Reachable.IsFalse)
        {
            return "no initial state is one to keep";
        }

        var withEndlessRun = Prune(problem.System, problem.Reachable, recurring: problem.Kinds, between: [])[^1];
        return withEndlessRun.IsFalse
            ? "no run can go on for ever"
            : "the only cycles take no time, and those are no schedules";
    }

    private string DescribeProgress()
    {
        string best = _schedule?.Throughput is { } throughput ? $"; the best so far is {throughput}" : "";
        string bound = _bound is null ? "" : $"; nothing does better than {_bound}";
        return best + bound;
    }

    private void Conclude(Verdict verdict, string reason)
    {
        _scheduleVerdict = _scheduleVerdict with
        {
            Verdict = verdict,
            Reason = reason,
            IsCertified = true,
            Elapsed = budget.Elapsed,
        };

        // With no schedule there is nothing to recover to.
        if (verdict != Verdict.Holds)
        {
            _recoveryVerdict = null;
        }
    }

    private void Answer()
    {
        _scheduleVerdict = NewResult("schedule", Question.Text);
        if (Question.FurtherFaults is not null)
        {
            _recoveryVerdict = NewResult("recovery", "each fault on the cycle has a safe way back to it");
            WarnIfFaultsChooseCommands();
        }

        var withoutFairness = Question.Circuit with { Justice = [], Compassion = [] };
        using var system = WeightedSystem.Encode(withoutFairness, Question.Objective, budget);
        var problem = Explore(system);
        _result = _result with { States = problem.Reachable.CountAssignments(system.StateVariables) };
        if (Question.Objective.Goal is { } goal)
        {
            FindQuickestRun(problem, goal);
        }
        else
        {
            FindBestCycle(problem);
        }

        if (_scheduleVerdict.Verdict == Verdict.Holds)
        {
            AttachCertificateAndPolicy(problem);
        }
    }

    /// <summary>
    /// The inputs that tell a fault from another step are surely not the controller's. Any other may be.
    /// </summary>
    private void WarnIfFaultsChooseCommands()
    {
        var circuit = Question.Circuit;
        var readByFault = circuit.Graph.Support(Question.Objective.Fault);
        var inputs = circuit.InputVariables().FindAll(input => !input.Bits.Any(readByFault.Contains));
        if (Question.Objective.Commands.Count > 0 || inputs.Count == 0)
        {
            return;
        }

        string names = PortSelection.ListNames(inputs.ConvertAll(input => input.Name), "");
        Diagnostic warning = new(
            Severity.Warning,
            DiagnosticCode.FaultChoosesCommands,
            inputs[0].Place,
            $"with no --controllable, a fault also chooses the controller's commands in its step: {names}",
            "name the inputs that keep their planned values with --controllable"
        );
        _result = _result with { Diagnostics = [warning] };
    }

    private Problem Explore(WeightedSystem system)
    {
        ReferenceImage oracle = new(system.Circuit, Question.Objective, system.Encoding);
        ScheduleCheck check = new(oracle);
        var reachable = system.ReachForwards(system.Initial, system.Moves, system.Allowed);
        var kinds = system.SplitByWeights(system.Moves, reachable);
        Timetable timetable = new(system.Circuit, Question.Objective, Question.Columns, check);
        return new Problem(system, reachable, kinds, oracle, check, timetable);
    }

    private void FindQuickestRun(Problem problem, Literal goal)
    {
        Activity = "finding the quickest way";
        var (system, reachable, kinds, oracle, check, timetable) = problem;
        EarliestArrival arrival = new(system, kinds, reachable);
        var goalStates = system.Encoding.Convert(goal);
        var run = reachable.Intersects(goalStates) ? arrival.FindRunTo(goalStates) : null;
        if (run is null)
        {
            check.VerifyPruning([reachable], problem.DistinctWeights());
            ScheduleCheck.Require(!reachable.Intersects(oracle.ToBdd(goal)), "overlooks the goal");
            Conclude(Verdict.Fails, "no run reaches the goal");
            return;
        }

        (_start, _leadIn) = run.Value;
        var total = StepWeights.Sum(_leadIn.Select(step => step.Weights));
        check.VerifyPath(_start, _leadIn, state =>
            oracle.SetOf(state).IsSubsetOf(oracle.ToBdd(goal) & oracle.StatesMeetingConstraint)
        );
        check.VerifyUnreachedBefore(oracle.ToBdd(goal), total.Time, arrival.Layers, problem.DistinctWeights());

        _scheduleVerdict = _scheduleVerdict with { Trace = ReplayAsTrace(system.Circuit, _start, _leadIn, loop: null) };
        _schedule = new Schedule
        {
            LeadTime = total.Time,
            Reward = total.Reward,
            Columns = timetable.Columns,
            Rows = timetable.Rows(startTime: 0, _leadIn, EndOf(_start, _leadIn)),
        };
        Conclude(Verdict.Holds, $"the goal is reached after {DescribeTime(total.Time)}, and no run is quicker");
    }

    private void FindBestCycle(Problem problem)
    {
        Activity = "pruning";
        var (system, reachable, kinds, _, check, _) = problem;
        var timed = kinds.FindAll(kind => kind.Weights.Time > 0);
        var instant = kinds.FindAll(kind => kind.Weights.Time == 0);
        var layers = Prune(system, reachable, recurring: timed, between: instant);
        check.VerifyPruning(layers, problem.DistinctWeights());
        var live = layers[^1];
        if (live.IsFalse)
        {
            Conclude(Verdict.Fails, ExplainLackOfCycle(problem));
            return;
        }

        Activity = "finding the best cycle";
        EarliestArrival arrival = new(system, kinds, live);
        BestCycle search = new(
            system,
            kinds,
            live,
            check,
            onBetterCycles: (graph, cycles) => AdoptNearestCycle(problem, arrival, graph, cycles),
            onBound: bound => _bound = bound
        );

        // The search replaces the result, so it must have ended before the result is read.
        string engine = search.Search(settings.Technique);
        _scheduleVerdict = _scheduleVerdict with { Engine = engine };
        if (_schedule is null)
        {
            Conclude(Verdict.Fails, "no schedule is the best, since a cycle earns a reward in no time");
            return;
        }

        ScheduleCheck.Require(_bound?.ToString() == _schedule.Throughput, "does not reach its bound");
        string period = DescribeTime(_schedule.Period);
        Conclude(
            Verdict.Holds,
            $"the throughput is {_schedule.Throughput}, with a period of {period}, and nothing does better"
        );
    }

    /// <summary>Of some equally good cycles, takes the one with the quickest lead-in as the best so far.</summary>
    private void AdoptNearestCycle(Problem problem, EarliestArrival arrival, StepGraph graph, List<List<Arc>> cycles)
    {
        var system = problem.System;
        var nodes = cycles.SelectMany(arcs => arcs).Select(arc => arc.From).Distinct();
        var (start, leadIn) = arrival.FindRunTo(system.SetOf(nodes.Select(graph.StateOf)))!.Value;

        // The cycle is rotated to start where the lead-in ends.
        int entry = graph.NodeOf(EndOf(start, leadIn));
        var nearest = cycles.Find(arcs => arcs.Exists(arc => arc.From == entry))!;
        int first = nearest.FindIndex(arc => arc.From == entry);
        List<Transition> cycle = [];
        foreach (var arc in nearest[first..].Concat(nearest[..first]))
        {
            cycle.Add(system.FindStep(graph.StateOf(arc.From), arc.Kind, system.SetOf(graph.StateOf(arc.To)))!);
        }

        string entryState = cycle[0].From;
        problem.Check.VerifyPath(start, leadIn, state => state == entryState);
        problem.Check.VerifyPath(entryState, cycle, state => state == entryState);
        Adopt(problem, start, leadIn, cycle);
    }

    private void Adopt(Problem problem, string start, List<Transition> leadIn, List<Transition> cycle)
    {
        var total = StepWeights.Sum(cycle.Select(step => step.Weights));
        var trace = ReplayAsTrace(problem.System.Circuit, start, [.. leadIn, .. cycle], loop: leadIn.Count);
        var leadInRows = problem.Timetable.Rows(startTime: 0, leadIn);
        ScheduleCheck.Require(total.Time > 0 || total.Reward > 0, "has a cycle that does nothing");

        _start = start;
        _leadIn = leadIn;
        _cycle = cycle;
        _scheduleVerdict = _scheduleVerdict with { Trace = trace };
        _schedule = total.Time == 0 ? null : TabulateCycle(problem.Timetable, leadInRows, total);
        Activity = $"the best so far is {_schedule?.Throughput}";
    }

    private Schedule TabulateCycle(Timetable timetable, List<ScheduleRow> leadInRows, StepWeights total)
    {
        // A row ends with a timed step, so the instant steps at the cycle's end belong to its first row.
        int afterLastTimed = _cycle.FindLastIndex(step => step.Weights.Time > 0) + 1;
        List<Transition> rotated = [.. _cycle[afterLastTimed..], .. _cycle[..afterLastTimed]];
        long leadTime = _leadIn.Sum(step => step.Weights.Time);
        return new Schedule
        {
            Throughput = new Ratio(total.Reward, total.Time).ToString(),
            LeadTime = leadTime,
            Period = total.Time,
            Reward = total.Reward,
            Columns = timetable.Columns,
            Rows = [.. leadInRows, .. timetable.Rows(leadTime, rotated)],
            CycleStart = leadInRows.Count,
        };
    }

    private Trace ReplayAsTrace(Circuit circuit, string start, List<Transition> steps, int? loop) =>
        new CircuitReplay(circuit, Transition.ToRun(circuit, start, steps, loop), [], budget).ToTrace();

    private void AttachCertificateAndPolicy(Problem problem)
    {
        if (settings.WantsCertificates)
        {
            var certificate = new CertificateWriter(problem.System).Write(problem.Check, _start, _leadIn, _cycle);
            _result = _result with { Certificate = certificate };
        }

        var recoveryRules = Question.FurtherFaults is int furtherFaults ? FindRecoveries(problem, furtherFaults) : [];
        var policy = SchedulePolicy.Create(problem.System, _leadIn, _cycle, recoveryRules, Question.FurtherFaults ?? 0);
        _schedule = _schedule! with
        {
            Table = new(policy.ToTable),
            Logic = new(() => new PolicyCircuit(policy).Build(Question.Name)),
        };
    }

    /// <summary>Decides the result "recovery", and gives the rules for the states off the cycle.</summary>
    private IEnumerable<RecoveryStep> FindRecoveries(Problem problem, int furtherFaults)
    {
        Activity = "finding the recoveries";
        RecoveryPlan plan = new(problem.System, problem.Oracle, _cycle, furtherFaults);
        var recoveries = plan.Find(problem.Timetable, _schedule!.LeadTime);
        _schedule = _schedule with { Recoveries = recoveries };
        if (recoveries.Count == 0)
        {
            Diagnostic vacuous = new(
                Severity.Warning,
                DiagnosticCode.Vacuous,
                null,
                "no fault can strike on the cycle and change anything",
                "check what --fault describes"
            );
            _result = _result with { Diagnostics = [.. _result.Diagnostics, vacuous] };
        }

        _recoveryVerdict = _recoveryVerdict! with
        {
            Verdict = recoveries.TrueForAll(recovery => recovery.Cost is not null) ? Verdict.Holds : Verdict.Fails,
            Reason = DescribeRecoveries(recoveries),
            IsCertified = true,
            Elapsed = budget.Elapsed - _scheduleVerdict.Elapsed,
        };
        return plan.Rules;
    }

    /// <summary>The explored system, with what checks and shows its runs.</summary>
    private sealed record Problem(
        WeightedSystem System,
        Bdd Reachable,
        List<StepKind> Kinds,
        ReferenceImage Oracle,
        ScheduleCheck Check,
        Timetable Timetable
    )
    {
        public List<StepWeights> DistinctWeights() => [.. Kinds.Select(kind => kind.Weights).Distinct()];
    }
}
