using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Sat;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>
/// The questions whose answers may make a circuit's verdicts suspect: is there a start, a dead end, a fair run, a
/// vacuous pass, or something that the front end has asked to look for? Each is a task, which ends in a warning or
/// none.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="holds">Whether the property with an index has been proved.</param>
/// <param name="budget">The limits for showing a run.</param>
internal sealed class CircuitWarnings(CircuitModel model, Func<int, bool> holds, Budget budget)
{
    private const int MostValuesShown = 12;
    private const int MostQuestionsNamed = 5;

    private readonly List<Question> _questions = [];
    private Question? _start;
    private Question? _deadEnd;

    /// <summary>The tasks that are due, given the verdicts so far, and that are not settled.</summary>
    public IEnumerable<CheckTask> OpenTasks => _questions.Where(IsOpen).Select(question => question.Task);

    private Circuit Circuit => model.Circuit;

    private bool HasNoRun => _questions.Exists(question => question is { DeniesAllRuns: true, Warning: not null });

    /// <summary>Draws up the questions, in the order of their warnings.</summary>
    public void Plan(ConeOfInfluence influence)
    {
        if (!Circuit.RestrictionsAreAssumptions)
        {
            PlanRunChecks();
        }

        foreach (var query in model.WarningQueries)
        {
            PlanQuery(query);
        }

        foreach (var (index, property) in model.Properties.Index())
        {
            PlanVacuity(property, () => holds(index) && !HasNoRun);
        }

        List<HashSet<int>> needed = [.. _questions.Select(question => influence.Of(question.Observed))];
        foreach (var (question, leaves, cone) in _questions.Zip(needed, Cone.Share(influence, needed)))
        {
            question.AssignCone(cone, leaves);
        }
    }

    /// <summary>
    /// The open tasks that a checker of some cone can answer. One task's answer may close later ones.
    /// </summary>
    public IEnumerable<CheckTask> Within(Cone cone) =>
        _questions
            .Where(question => IsOpen(question) && question.Leaves.IsSubsetOf(cone.Leaves))
            .Select(question => question.Task);

    public bool IsOpen(CheckTask task) => _questions.Exists(question => question.Task == task && IsOpen(question));

    /// <summary>The warnings so far.</summary>
    public IEnumerable<Diagnostic> Found() =>
        _questions.Where(question => question.IsDue()).Select(question => question.Warning).OfType<Diagnostic>();

    /// <summary>A warning in place of those that may have been missed, if the search has left any task open.</summary>
    public Diagnostic? GivenUp()
    {
        List<string> open = [.. OpenTasks.Select(task => task.Activity).Distinct()];
        if (open.Count == 0)
        {
            return null;
        }

        string some = string.Join(", ", open.Take(MostQuestionsNamed));
        string rest = open.Count > MostQuestionsNamed ? $", and {open.Count - MostQuestionsNamed} more" : "";
        return new Diagnostic(
            Severity.Warning,
            DiagnosticCode.Unfinished,
            null,
            $"the search for warnings was given up for: {some}{rest}",
            "the verdicts stand, but a warning may be missing; '--warning-effort 10' searches ten times as far"
        );
    }

    private static bool IsOpen(Question question) => !question.Task.IsSettled && question.IsDue();

    private static Diagnostic Warning(DiagnosticCode code, string message, string hint, Trace? trace = null) =>
        new(Severity.Warning, code, null, message, hint) { Trace = trace };

    /// <summary>Asks whether the model has runs at all: an initial state, no dead end, and a fair run.</summary>
    private void PlanRunChecks()
    {
        _start = new Question("the initial states", [], FindNoStart) { DeniesAllRuns = true };
        _deadEnd = new Question("dead ends", [], FindDeadEnd)
        {
            SuitsSat = false,
            IsDue = () => !Circuit.NeverBlocks && _start.Warning is null,
        };
        Question fairRun = new("fair runs", [], FindNoFairRun)
        {
            DeniesAllRuns = true,
            IsDue = () => !Circuit.IsUnrestricted && _start.Warning is null,
        };
        _questions.AddRange([_start, _deadEnd, fairRun]);
    }

    private void PlanQuery(WarningQuery query)
    {
        // A probe that raises its alarm by holding says that no run meets the assumptions.
        Question question = new(query.Probe.Name, query.Probe.Formula.Atoms, checker => Answer(query, checker))
        {
            DeniesAllRuns = query.Alarm == Verdict.Holds,
        };
        _questions.Add(question);
    }

    private Diagnostic? Answer(WarningQuery query, ICircuitChecker checker)
    {
        var probe = query.Probe;
        Diagnostic Alarm(Trace? trace) =>
            new(Severity.Warning, query.Code, probe.Place, query.Message, query.Hint) { Trace = trace };

        if (query.Alarm != Verdict.Fails)
        {
            return checker.Holds(probe.Kind, probe.Formula) ? Alarm(trace: null) : null;
        }

        var counterexample = CircuitTraces.Against(probe, checker, Circuit, budget);
        return counterexample is null ? null : Alarm(counterexample);
    }

    private void PlanVacuity(Property property, Func<bool> isDue)
    {
        string activity = $"the vacuity of '{property.Name}'";
        List<Question> premises = [];
        foreach (var premise in property.Premises)
        {
            var never = Vacuity.NeverTrue(property, premise);
            Diagnostic? Ask(ICircuitChecker checker) =>
                checker.Holds(property.Kind, never) ? Vacuity.OfPremise(property, premise) : null;

            bool suitsSat = SatChecker.CanDecide(property.Kind, never, Circuit.Graph);
            premises.Add(new Question(activity, never.Atoms, Ask) { SuitsSat = suitsSat, IsDue = isDue });
        }

        _questions.AddRange(premises);
        if (Vacuity.MayBeTautology(property, Circuit.Graph))
        {
            Question tautology = new(activity, [], checker => Vacuity.OfTautology(property, checker.Budget))
            {
                SuitsSat = false,
                IsDue = () => isDue() && premises.TrueForAll(premise => premise.Warning is null),
            };
            _questions.Add(tautology);
        }
    }

    private Diagnostic? FindNoStart(ICircuitChecker checker)
    {
        // Definitions can always be met.
        if (Circuit.Initial.All(constraint => constraint.IsDefinition) || checker.HasInitialState)
        {
            return null;
        }

        return Warning(
            DiagnosticCode.NoInitialState,
            "the model has no initial state, so every property holds",
            "the conditions on the initial state contradict one another"
        );
    }

    private Diagnostic? FindDeadEnd(ICircuitChecker checker)
    {
        if (checker.FindDeadEnd() is not { } run)
        {
            return null;
        }

        // Only a lasso can be too long to complete.
        var whole = RunCompletion.Complete(run, checker.Circuit, Circuit, budget)!;
        var trace = new CircuitReplay(Circuit, whole, [], budget).ToTrace();
        var state = trace.Steps[^1].Values;
        string values = string.Join(", ", state.Take(MostValuesShown).Select(value => $"{value.Key} = {value.Value}"));
        string rest = state.Count > MostValuesShown ? ", ..." : "";
        return Warning(
            DiagnosticCode.DeadEnd,
            $"a dead end is reached after {run.Moves.Count} step(s): no step is possible when {values}{rest}",
            "CTL and LTL properties speak only of endless runs, and do not see this one",
            trace
        );
    }

    private Diagnostic? FindNoFairRun(ICircuitChecker checker)
    {
        bool hasFairness = Circuit.FairnessLiterals.Any();
        bool neverEnds = _deadEnd is { Task.IsSettled: true, Warning: null } && _start is { Task.IsSettled: true };
        if ((neverEnds && !hasFairness) || checker.HasFairRun)
        {
            return null;
        }

        return Warning(
            DiagnosticCode.NoFairRun,
            "the model has no fair run, so every CTL and LTL property holds",
            hasFairness ? "no endless run meets all the fairness constraints" : "every run comes to a dead end"
        );
    }

    /// <summary>A question whose answer is a warning or none.</summary>
    /// <param name="activity">What it is about, in words for people.</param>
    /// <param name="observed">The literals that its cone must hold.</param>
    /// <param name="ask">Has a checker answer it.</param>
    private sealed class Question(
        string activity,
        IEnumerable<Literal> observed,
        Func<ICircuitChecker, Diagnostic?> ask
    )
    {
        private CheckTask? _task;

        public IEnumerable<Literal> Observed => observed;

        public bool SuitsSat { get; init; } = true;

        /// <summary>Its warning says that the model has no run, which explains every vacuous pass.</summary>
        public bool DeniesAllRuns { get; init; }

        /// <summary>Whether it is worth asking, given the verdicts and the other answers so far.</summary>
        public Func<bool> IsDue { get; init; } = () => true;

        public CheckTask Task => _task ?? throw new InvalidOperationException("the question has no cone yet");

        public Diagnostic? Warning { get; private set; }

        /// <summary>Its own cone, which may be smaller than the one that its task shares.</summary>
        public HashSet<int> Leaves { get; private set; } = [];

        public void AssignCone(Cone cone, HashSet<int> leaves)
        {
            Leaves = leaves;
            _task = new CheckTask(activity, cone, Answer) { SuitsSat = SuitsSat };
        }

        private void Answer(ICircuitChecker checker) => Warning ??= ask(checker);
    }
}
