using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Enumeration;
using Interlock.Engines.Evidence;
using Interlock.Engines.Ordering;
using Interlock.Engines.Symbolic;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>
/// Answers all questions about a circuit. Every answer starts as "unknown" and is replaced only when it is complete
/// and its evidence has been checked, so a limit or an interruption can strike anywhere.
/// </summary>
internal sealed class CircuitCheck : IModelCheck
{
    /// <summary>A cone this close in size to the union of all cones is widened to it, so that the two share their work.</summary>
    private const double NearlyAll = 0.75;

    private readonly CircuitModel _model;
    private readonly CheckSettings _settings;
    private readonly Budget _budget;
    private readonly PropertyResult[] _results;
    private readonly ComputedValue[] _values;
    private readonly List<Diagnostic>[] _vacuity;
    private readonly List<Diagnostic> _findings = [];
    private readonly Lock _statistics = new();
    private bool _hasNoRun;
    private BigInteger? _states;

    public CircuitCheck(CircuitModel model, CheckSettings settings, Budget budget)
    {
        (_model, _settings, _budget) = (model, settings, budget);
        _results = [.. model.Properties.Select(property => property.Undecided() with { Engine = settings.IsExplicit ? "explicit" : "bdd" })];
        _values = [.. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location))];
        _vacuity = [.. model.Properties.Select(_ => new List<Diagnostic>())];
    }

    public string Activity { get; private set; } = "ordering the variables";

    public int Decided => _results.Count(result => result.Verdict != Verdict.Unknown);

    public int Total => _results.Length;

    private Circuit Circuit => _model.Circuit;

    /// <summary>The mistakes in a model that take an engine to find.</summary>
    public static IReadOnlyList<Diagnostic> HazardsOf(CircuitModel model, Budget budget) =>
        model.Hazards.Count == 0 ? [] : HazardCheck.Errors(model, StaticOrder.For(model.Circuit, [.. model.Hazards.Select(hazard => hazard.When)]), budget);

    public Report Check() => Run(PlanCheck);

    public Report Explore() => Run(() => [new Job("finding the reachable states", Circuit, checker => _states = checker.CountStates())]);

    private static IEnumerable<Literal> AtomsOf(Property property) => property.Premises.Select(premise => premise.Formula).Append(property.Formula).SelectMany(formula => formula.Atoms);

    private static IEnumerable<Literal> AtomsOf(DelayQuestion delay) => delay.From.Atoms.Concat(delay.To.Atoms);

    private Report Run(Func<List<Job>> plan)
    {
        string? stoppedBy;
        try
        {
            var order = StaticOrder.For(Circuit, [.. _model.Properties.SelectMany(AtomsOf), .. _model.Hazards.Select(hazard => hazard.When)]);
            Activity = "checking the cases and ranges";
            if (HazardCheck.Errors(_model, order, _budget) is { Count: > 0 } errors)
            {
                return new Report { Diagnostics = errors };
            }

            // The explicit engine has all threads work on one job, and the symbolic one gives each a job of its own.
            ICircuitChecker NewChecker(Circuit cone) => _settings.IsExplicit ? new ExplicitChecker(cone, _settings.Threads, _budget) : new SymbolicChecker(cone, order, _budget);
            stoppedBy = new JobRunner(plan(), NewChecker, _budget, activity => Activity = activity).Run(_settings.IsExplicit ? 1 : _settings.Threads);
        }
        catch (LimitException limit)
        {
            stoppedBy = limit.Message;
        }

        return new Report
        {
            Results = [.. _results.Select(result => result with { Reason = result.Verdict == Verdict.Unknown ? result.Reason ?? stoppedBy : null })],
            Values = [.. _values.Select(value => value with { Reason = value.Value is null ? stoppedBy : null })],
            Diagnostics = [.. _findings, .. _hasNoRun ? [] : _vacuity.SelectMany(warnings => warnings), .. UnprovedLemmas()],
            States = _states,
            StoppedBy = stoppedBy,
        };
    }

    private List<Job> PlanCheck()
    {
        var influence = new ConeOfInfluence(Circuit);
        List<Question> questions =
        [
            .. _model.Properties.Select((property, i) => new Question(property.Name, influence.Of(AtomsOf(property)), checker => Decide(i, checker))),
            .. _model.Delays.Select((delay, i) => new Question(delay.Name, influence.Of(AtomsOf(delay)), checker => _values[i] = _values[i] with { Value = checker.Delay(delay) })),
            new Question("looking for dead ends", influence.Of([]), Inspect),
        ];
        HashSet<int> union = [.. questions.SelectMany(question => question.Cone)];
        return [.. questions
            .GroupBy(question => question.Cone.Count >= NearlyAll * union.Count ? union : question.Cone, HashSet<int>.CreateSetComparer())
            .OrderBy(sharing => sharing.Key.Count)
            .SelectMany(sharing => influence.Restrict(sharing.Key) is var cone ? sharing.Select(question => new Job(question.Activity, cone, question.Work)) : [])];
    }

    private void Decide(int index, ICircuitChecker checker)
    {
        var property = _model.Properties[index];
        var started = _budget.Elapsed;
        if (_results[index].Verdict == Verdict.Unknown)
        {
            var trace = checker.Refute(property.Kind, property.Formula) is { } counterexample ? Verify(property, counterexample, checker.Circuit) : null;
            _results[index] = _results[index] with { Verdict = trace is null ? Verdict.Holds : Verdict.Fails, Trace = trace, Elapsed = _budget.Elapsed - started };
        }

        if (_results[index].Verdict == Verdict.Holds)
        {
            _vacuity[index] = Vacuity.Warnings(property, checker, _budget);
        }

        lock (_statistics)
        {
            _states ??= checker.Circuit.Latches.Count == Circuit.Latches.Count ? checker.KnownStates : null;
        }
    }

    private Trace Verify(Property property, Counterexample found, Circuit cone)
    {
        if (RunCompletion.Complete(found.Run, cone, Circuit, _budget) is not { } run)
        {
            return Refutation.Verify(cone, property, found, _budget, "Variables that cannot affect the property are left out, because they take too long to repeat.");
        }

        // A claim about a state of the loop is true in each round of it.
        int period = found.Run.States.Count - (found.Run.Loop ?? 0);
        var claims = found.Claims.SelectMany(claim => claim.Position >= found.Run.Loop
            ? Enumerable.Range(0, ((run.States.Count - 1 - claim.Position) / period) + 1).Select(round => claim with { Position = claim.Position + (round * period) })
            : [claim]);
        return Refutation.Verify(Circuit, property, new Counterexample(run, [.. claims]), _budget);
    }

    /// <summary>Looks for what makes every verdict suspect: no start, a dead end, no fair run.</summary>
    private void Inspect(ICircuitChecker checker)
    {
        _findings.Clear();
        void Warn(DiagnosticCode code, string message, string hint, Trace? trace = null) => _findings.Add(new Diagnostic(Severity.Warning, code, null, message, hint) { Trace = trace });
        if (_hasNoRun = !checker.HasInitialState)
        {
            Warn(DiagnosticCode.NoInitialState, "the model has no initial state, so every property holds", "the conditions on the initial state contradict one another");
            return;
        }

        if (checker.FindDeadEnd() is { } run)
        {
            var trace = new Replay(Circuit, RunCompletion.Complete(run, checker.Circuit, Circuit, _budget)!, [], _budget).ToTrace();
            var state = trace.Steps[^1].Values;
            string values = string.Join(", ", state.Take(12).Select(value => $"{value.Key} = {value.Value}")) + (state.Count > 12 ? ", ..." : "");
            Warn(DiagnosticCode.DeadEnd, $"a dead end is reached after {run.Moves.Count} step(s): no step is possible when {values}", "CTL and LTL properties speak only of endless runs, and do not see this one", trace);
        }

        if (_hasNoRun = !checker.HasFairRun)
        {
            string reason = Circuit.FairnessLiterals.Any() ? "no endless run meets all the fairness constraints" : "every run comes to a dead end";
            Warn(DiagnosticCode.NoFairRun, "the model has no fair run, so every CTL and LTL property holds", reason);
        }
    }

    private IEnumerable<Diagnostic> UnprovedLemmas() =>
        from entry in _model.Properties.Zip(_results)
        where entry.Second.Verdict == Verdict.Holds
        from lemma in entry.First.Lemmas
        where !_results.Any(result => result.Name == lemma && result.Verdict == Verdict.Holds)
        select new Diagnostic(Severity.Warning, DiagnosticCode.Assumption, entry.First.Place, $"'{entry.First.Name}' holds only on the runs where '{lemma}' does, and that was not proved");

    private sealed record Question(string Activity, HashSet<int> Cone, Action<ICircuitChecker> Work);
}
