using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence;
using Interlock.Engines.Ordering;
using Interlock.Engines.Refuting;
using Interlock.Engines.Satisfiability;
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

    /// <summary>A warning can be far harder to decide than the verdicts. Once SAT has given those, warnings get this long, or as long again.</summary>
    private static readonly TimeSpan ForWarnings = TimeSpan.FromSeconds(3);

    private readonly CircuitModel _model;
    private readonly CheckSettings _settings;
    private readonly Budget _budget;
    private readonly PropertyResult[] _results;
    private readonly ComputedValue[] _values;
    private readonly List<Diagnostic>?[] _vacuity;
    private readonly Diagnostic?[] _findings;
    private readonly Lock _answers = new();
    private List<Diagnostic> _inspection = [];
    private bool _hasNoRun;
    private bool _isImpatient;
    private int _open;
    private TimeSpan _answeredAt;
    private BigInteger? _states;

    public CircuitCheck(CircuitModel model, CheckSettings settings, Budget budget)
    {
        (_model, _settings, _budget, _isImpatient) = (model, settings, budget, model.Circuit.IsHardware);
        _results = [.. model.Properties.Select(property => property.Undecided() with { Engine = settings.Technique.ToString().ToLowerInvariant() })];
        _values = [.. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location))];
        (_vacuity, _findings, _open) = (new List<Diagnostic>?[_results.Length], new Diagnostic?[model.Findings.Count], _results.Length + _values.Length);
    }

    public string Activity { get; private set; } = "preparing";

    public int Decided => _results.Count(result => result.Verdict != Verdict.Unknown);

    public int Total => _results.Length;

    private Circuit Circuit => _model.Circuit;

    private bool HasWaitedEnough => _isImpatient && _open == 0 && _budget.Elapsed - _answeredAt > (_answeredAt > ForWarnings ? _answeredAt : ForWarnings);

    /// <summary>The mistakes in a model that take an engine to find.</summary>
    public static IReadOnlyList<Diagnostic> HazardsOf(CircuitModel model, Budget budget) =>
        model.Hazards.Count == 0 ? [] : HazardCheck.Errors(model, StaticOrder.For(model.Circuit, [.. model.Hazards.Select(hazard => hazard.When)]), budget);

    public Report Check() => Run(PlanCheck);

    public Report Explore()
    {
        _isImpatient = false;
        return Run(() => [new Job("finding the reachable states", Circuit, checker =>
        {
            Activity = "finding the reachable states";
            _states = checker.CountStates();
        })]);
    }

    private static IEnumerable<Literal> AtomsOf(Property property) => property.Premises.Select(premise => premise.Formula).Append(property.Formula).SelectMany(formula => formula.Atoms);

    private static IEnumerable<Literal> AtomsOf(DelayQuestion delay) => delay.From.Atoms.Concat(delay.To.Atoms);

    private Report Run(Func<List<Job>> plan)
    {
        List<Job> jobs = [];
        List<Diagnostic> errors = [];
        string? stoppedBy = null;
        stoppedBy = Attempts.Run(() =>
        {
            Lazy<List<Literal[]>> order = new(() => StaticOrder.For(Circuit, [.. _model.Properties.SelectMany(AtomsOf), .. _model.Hazards.Select(hazard => hazard.When)]));
            errors = _model.Hazards.Count == 0 ? [] : HazardCheck.Errors(_model, order.Value, _budget);
            stoppedBy = errors.Count > 0 ? null : new EngineRace(Circuit, jobs = plan(), order, _settings, _budget.Until(() => HasWaitedEnough)).Run();
        }) ?? stoppedBy;

        List<string> skipped = HasWaitedEnough ? [.. jobs.Where(job => !job.IsSettled).Select(job => job.Activity)] : [];
        stoppedBy = skipped.Count > 0 ? null : stoppedBy;
        string? LimitOf(string name) => _budget.IsSpent ? stoppedBy : jobs.Find(job => job.Activity == name)?.Limit ?? stoppedBy;
        lock (_answers)
        {
            return errors.Count > 0 ? new Report { Diagnostics = errors } : new Report
            {
                Results = [.. _results.Select(result => result with { Reason = result.Verdict == Verdict.Unknown ? LimitOf(result.Name) : null })],
                Values = [.. _values.Select(value => value with { Reason = value.Value is null ? LimitOf(value.Name) : null })],
                Diagnostics = [.. _inspection, .. _findings.OfType<Diagnostic>(), .. _hasNoRun ? [] : _vacuity.SelectMany(warnings => warnings ?? []), .. UnprovedLemmas(), .. Unfinished(skipped)],
                States = _states,
                Harness = Circuit.Harness,
                StoppedBy = stoppedBy,
            };
        }
    }

    private List<Job> PlanCheck()
    {
        var influence = new ConeOfInfluence(Circuit);
        List<Question> questions =
        [
            .. _model.Properties.Select((property, i) => new Question(property.Name, influence.Of(AtomsOf(property)), checker => Decide(i, checker))
            {
                SuitsSat = SatChecker.CanDecide(property.Kind, property.Formula, Circuit.Graph),
                IsUrgent = () => _results[i].Verdict == Verdict.Unknown,
            }),
            .. _model.Delays.Select((delay, i) => new Question(delay.Name, influence.Of(AtomsOf(delay)), checker => Compute(i, checker))),
            .. _model.Findings.Select((finding, i) => new Question(finding.Probe.Name, influence.Of(AtomsOf(finding.Probe)), checker => Probe(i, checker)) { SuitsSat = true }),
            .. Circuit.IsHardware ? [] : (Question[])[new Question("dead ends", influence.Of([]), Inspect) { SuitsSat = Circuit.IsUnrestricted }],
        ];
        HashSet<int> union = [.. questions.SelectMany(question => question.Cone)];
        Job JobOf(Question question, Circuit cone) => new(question.Activity, cone, checker =>
        {
            Activity = question.Activity;
            question.Work(checker);
        })
        { SuitsSat = question.SuitsSat, IsUrgent = question.IsUrgent };

        // A finding may take for ever, so it goes after all the verdicts.
        return [.. questions
            .GroupBy(question => question.Cone.Count >= NearlyAll * union.Count ? union : question.Cone, HashSet<int>.CreateSetComparer())
            .OrderBy(sharing => sharing.Key.Count)
            .SelectMany(sharing => influence.Restrict(sharing.Key) is var cone ? sharing.Select(question => JobOf(question, cone)) : [])
            .OrderBy(job => Circuit.IsHardware && !job.IsUrgent())];
    }

    private void Decide(int index, ICircuitChecker checker)
    {
        var property = _model.Properties[index];
        var started = _budget.Elapsed;
        if (_results[index].Verdict == Verdict.Unknown)
        {
            var trace = TraceAgainst(property, checker);
            var invariant = property.InvariantIn(Circuit);
            var witness = trace is null ? checker.Certify(invariant, _settings.WantsCertificates ? Circuit : null) : null;
            Publish(() => _results[index].Verdict == Verdict.Unknown, () => _results[index] = _results[index] with
            {
                Verdict = trace is null == property.IsCover ? Verdict.Fails : Verdict.Holds,
                Trace = trace,
                Engine = checker.Engine,
                IsCertified = witness is not null,
                Certificate = _settings.WantsCertificates && invariant is not null && witness is not null ? new AigerCircuit(new NamedNetlist(witness, new Dictionary<int, string>(), [(property.Name, witness.Bad)], [])) : null,
                Elapsed = _budget.Elapsed - started,
            }, checker);
        }

        _vacuity[index] ??= _results[index].Verdict == Verdict.Holds ? Vacuity.Warnings(property, checker, _budget) : [];
        if (_states is null && checker.Circuit.Latches.Count == Circuit.Latches.Count && !_model.HasObservers && checker.KnownStates is { } states)
        {
            lock (_answers)
            {
                _states = states;
            }
        }
    }

    private void Compute(int index, ICircuitChecker checker)
    {
        string value = checker.Delay(_model.Delays[index]);
        Publish(() => _values[index].Value is null, () => _values[index] = _values[index] with { Value = value }, checker);
    }

    /// <summary>Of several engines, the first to answer counts.</summary>
    private void Publish(Func<bool> isOpen, Action record, ICircuitChecker checker)
    {
        lock (_answers)
        {
            if (isOpen())
            {
                record();
                (_answeredAt, _isImpatient) = (_budget.Elapsed, _isImpatient || checker is SatChecker);
                _open--;
            }
        }
    }

    private void Probe(int index, ICircuitChecker checker)
    {
        var (probe, alarm, code, message, hint) = _model.Findings[index];
        var trace = alarm == Verdict.Fails ? TraceAgainst(probe, checker) : null;
        if (trace is not null || (alarm == Verdict.Holds && checker.Holds(probe.Kind, probe.Formula)))
        {
            _findings[index] ??= new Diagnostic(Severity.Warning, code, probe.Place, message, hint) { Trace = trace };
            _hasNoRun |= trace is null;
        }
    }

    private void Inspect(ICircuitChecker checker) => (_inspection, _hasNoRun) = Inspection.Of(Circuit, checker, _budget);

    private Trace? TraceAgainst(Property property, ICircuitChecker checker)
    {
        if (checker.Refute(property.Kind, property.Formula) is not { } found)
        {
            return null;
        }

        if (RunCompletion.Complete(found.Run, checker.Circuit, Circuit, _budget) is not { } run)
        {
            return Refutation.Verify(checker.Circuit, property, found, _budget, "Variables that cannot affect the property are left out, because they take too long to repeat.");
        }

        // A claim about a state of the loop is true in each round of it.
        int period = found.Run.States.Count - (found.Run.Loop ?? 0);
        var claims = found.Claims.SelectMany(claim => claim.Position >= found.Run.Loop
            ? Enumerable.Range(0, ((run.States.Count - 1 - claim.Position) / period) + 1).Select(round => claim with { Position = claim.Position + (round * period) })
            : [claim]);
        return Refutation.Verify(Circuit with { Signals = [.. Circuit.Signals, .. property.Outputs] }, property, new Counterexample(Circuit.IsHardware ? RunCompletion.WithLastInputs(run, Circuit) : run, [.. claims]), _budget);
    }

    private IEnumerable<Diagnostic> Unfinished(List<string> skipped)
    {
        if (skipped.Count > 0)
        {
            string some = string.Join(", ", skipped.Take(5)) + (skipped.Count > 5 ? ", ..." : "");
            yield return new Diagnostic(Severity.Note, DiagnosticCode.Unfinished, null, $"the search for warnings took much longer than the verdicts, and was given up for: {some}");
        }

        foreach (var result in _results.Where(result => _settings.WantsCertificates && result is { Verdict: Verdict.Holds, Trace: null, Certificate: null }))
        {
            yield return new Diagnostic(Severity.Note, DiagnosticCode.NoCertificate, null, $"'{result.Name}' has no certificate", "only an invariant that BDDs or SAT have proved has one");
        }
    }

    private IEnumerable<Diagnostic> UnprovedLemmas() =>
        from entry in _model.Properties.Zip(_results)
        where entry.Second.Verdict == Verdict.Holds
        from lemma in entry.First.Lemmas
        where !_results.Any(result => result.Name == lemma && result.Verdict == Verdict.Holds)
        select new Diagnostic(Severity.Warning, DiagnosticCode.Assumption, entry.First.Place, $"'{entry.First.Name}' holds only on the runs where '{lemma}' does, and that was not proved");

    private sealed record Question(string Activity, HashSet<int> Cone, Action<ICircuitChecker> Work)
    {
        public bool SuitsSat { get; init; }

        public Func<bool> IsUrgent { get; init; } = () => false;
    }
}
