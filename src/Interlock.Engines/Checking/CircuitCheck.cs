using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Explaining;
using Interlock.Engines.Sat;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Symbolic.Ordering;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Checking;

/// <summary>
/// Answers all questions about a circuit. Every answer starts as "unknown" and is replaced only when it is complete
/// and its evidence has been checked, so a limit or an interruption can strike anywhere.
/// </summary>
internal sealed class CircuitCheck(CircuitModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    private readonly PropertyResult[] _results =
    [
        .. model.Properties.Select(property =>
            property.Undecided() with
            {
                Engine = settings.Technique.ToString().ToLowerInvariant(),
            }
        ),
    ];

    private readonly ComputedValue[] _values =
    [
        .. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location)),
    ];

    private readonly Lazy<List<Literal[]>> _order = new(() =>
        StaticOrder.For(
            model.Circuit,
            [.. model.Properties.SelectMany(AtomsOf), .. model.WellFormednessChecks.Select(hazard => hazard.When)]
        )
    );

    private readonly Lock _answers = new();
    private List<Diagnostic> _errors = [];

    /// <summary>One for each property, and then one for each delay.</summary>
    private List<CheckTask> _jobs = [];
    private CircuitWarnings? _warnings;
    private BigInteger? _states;

    public string Activity { get; private set; } = "preparing";

    public int Decided => _results.Count(result => result.Verdict != Verdict.Unknown);

    public int Total => _results.Length;

    private Circuit Circuit => model.Circuit;

    /// <summary>The mistakes in a model that take an engine to find.</summary>
    public static IReadOnlyList<Diagnostic> HazardsOf(CircuitModel model, Budget budget)
    {
        if (model.WellFormednessChecks.Count == 0)
        {
            return [];
        }

        var order = StaticOrder.For(model.Circuit, [.. model.WellFormednessChecks.Select(hazard => hazard.When)]);
        return WellFormednessChecker.Errors(model, order, budget);
    }

    public Report Check()
    {
        string? stoppedBy = IfWellFormed(DecideAll);
        if (_errors.Count > 0)
        {
            return new Report { Diagnostics = _errors };
        }

        string? warningsStoppedBy = _warnings is null ? null : WithinLimits.Run(() => SeekWarnings(_warnings));
        var givenUp = warningsStoppedBy is null ? _warnings?.GivenUp() : null;
        stoppedBy ??= warningsStoppedBy;

        // An engine that has lost its race may still be running.
        lock (_answers)
        {
            return new Report
            {
                Results =
                [
                    .. _results.Select((result, i) => WithLimit(result, _jobs.ElementAtOrDefault(i), stoppedBy)),
                ],
                Values = [.. _values.Select((value, i) => WithLimit(value, _results.Length + i, stoppedBy))],
                Diagnostics = [.. Diagnostics(givenUp)],
                States = _states,
                Interface = Circuit.Interface,
                StoppedBy = stoppedBy,
            };
        }
    }

    public Report Explore()
    {
        CheckTask count = new("finding the reachable states", new Cone([], () => Circuit), CountStates);
        string? stoppedBy = IfWellFormed(() => new EngineRace(Circuit, [count], _order, settings, budget).Run());
        return _errors.Count > 0
            ? new Report { Diagnostics = _errors }
            : new Report
            {
                States = _states,
                Interface = Circuit.Interface,
                StoppedBy = stoppedBy,
                Searched = count.Extent,
            };
    }

    private static IEnumerable<Literal> AtomsOf(Property property) =>
        property
            .Premises.Select(premise => premise.Formula)
            .Append(property.Formula)
            .SelectMany(formula => formula.Atoms);

    private static IEnumerable<Literal> AtomsOf(DelayQuestion delay) => delay.From.Atoms.Concat(delay.To.Atoms);

    /// <summary>Does some work unless the model has errors, and gives the limit that stopped either.</summary>
    private string? IfWellFormed(Func<string?> work)
    {
        string? workStoppedBy = null;
        string? stoppedBy = WithinLimits.Run(() =>
        {
            _errors =
                model.WellFormednessChecks.Count == 0 ? [] : WellFormednessChecker.Errors(model, _order.Value, budget);
            workStoppedBy = _errors.Count == 0 ? work() : null;
        });
        return stoppedBy ?? workStoppedBy;
    }

    private string? DecideAll()
    {
        ConeOfInfluence influence = new(Circuit);
        var observed = model.Properties.Select(AtomsOf).Concat(model.Delays.Select(AtomsOf));
        var cones = Cone.Share(influence, [.. observed.Select(influence.Of)]);
        _jobs = [.. cones.Select(JobFor)];

        CircuitWarnings warnings = new(model, index => _results[index].Verdict == Verdict.Holds, budget);
        warnings.Plan(influence);
        _warnings = warnings;

        // Small cones give quick verdicts. The jobs of one cone stay together, to share a checker.
        var byCone = _jobs.GroupBy(job => job.Cone).OrderBy(sharing => sharing.Key.Leaves.Count);
        EngineRace race = new(Circuit, [.. byCone.SelectMany(sharing => sharing)], _order, settings, budget)
        {
            FollowUps = warnings.Within,
        };
        return race.Run();
    }

    private CheckTask JobFor(Cone cone, int index)
    {
        if (index >= _results.Length)
        {
            int delay = index - _results.Length;
            return new CheckTask(_values[delay].Name, cone, checker => Compute(delay, checker));
        }

        var property = model.Properties[index];
        return new CheckTask(property.Name, cone, checker => Decide(index, checker))
        {
            SuitsSat = SatChecker.CanDecide(property.Kind, property.Formula, Circuit.Graph),
        };
    }

    private void SeekWarnings(CircuitWarnings warnings)
    {
        if (warnings.OpenJobs.Any())
        {
            Activity = "looking for warnings";
            using WarningSearch search = new(Circuit, _order, budget);
            search.Run(warnings, (long)(settings.WarningEffort * WarningSearch.UsualWork));
        }
    }

    private void CountStates(ICircuitChecker checker)
    {
        Activity = "finding the reachable states";
        _states = checker.CountStates();
    }

    private void Decide(int index, ICircuitChecker checker)
    {
        var property = model.Properties[index];
        Activity = property.Name;
        var started = budget.Elapsed;
        var trace = CircuitTraces.Against(property, checker, Circuit, budget);
        var invariant = property.InvariantIn(Circuit);
        var witness = trace is null ? checker.Certify(invariant, settings.WantsCertificates ? Circuit : null) : null;

        AigerCircuit? certificate = null;
        if (settings.WantsCertificates && invariant is not null && witness is not null)
        {
            certificate = new(
                new NamedNetlist(witness, new Dictionary<int, string>(), [(property.Name, witness.Bad)], [])
            );
        }

        // A cover is the opposite of its formula: the run that breaks the formula is the one that is wanted.
        bool holds = property.IsCover ? trace is not null : trace is null;
        Publish(
            index,
            _results[index] with
            {
                Verdict = holds ? Verdict.Holds : Verdict.Fails,
                Trace = trace,
                Engine = checker.Engine,
                IsCertified = witness is not null,
                Certificate = certificate,
                Elapsed = budget.Elapsed - started,
            }
        );
        NoteStates(checker);
    }

    /// <summary>Of several engines, the first to answer counts.</summary>
    private void Publish(int index, PropertyResult result)
    {
        lock (_answers)
        {
            if (_results[index].Verdict == Verdict.Unknown)
            {
                _results[index] = result;
                settings.OnVerdict?.Invoke(result);
            }
        }
    }

    private void NoteStates(ICircuitChecker checker)
    {
        bool seesAllStates = checker.Circuit.Latches.Count == Circuit.Latches.Count && !model.HasObservers;
        if (_states is null && seesAllStates && checker.KnownStates is { } states)
        {
            lock (_answers)
            {
                _states = states;
            }
        }
    }

    private void Compute(int index, ICircuitChecker checker)
    {
        Activity = _values[index].Name;
        string value = checker.Delay(model.Delays[index]);
        lock (_answers)
        {
            _values[index] = _values[index] with { Value = value };
        }
    }

    private PropertyResult WithLimit(PropertyResult result, CheckTask? job, string? stoppedBy) =>
        result.Verdict == Verdict.Unknown
            ? result with
            {
                Reason = LimitOf(job, stoppedBy),
                Searched = job?.Extent,
            }
            : result;

    private ComputedValue WithLimit(ComputedValue value, int job, string? stoppedBy) =>
        value.Value is null ? value with { Reason = LimitOf(_jobs.ElementAtOrDefault(job), stoppedBy) } : value;

    private string? LimitOf(CheckTask? job, string? stoppedBy) => budget.IsSpent ? stoppedBy : job?.Limit ?? stoppedBy;

    private IEnumerable<Diagnostic> Diagnostics(Diagnostic? givenUp)
    {
        List<Diagnostic> diagnostics = [.. _warnings?.Found() ?? []];
        foreach (var (property, result) in model.Properties.Zip(_results))
        {
            if (result.Verdict == Verdict.Holds)
            {
                diagnostics.AddRange(UnprovedLemmas(property));
            }

            diagnostics.AddRange(PowerUpHint.For(model, property, result));
            if (settings.WantsCertificates && result is { Verdict: Verdict.Holds, Trace: null, Certificate: null })
            {
                const string Hint = "only an invariant that BDDs or SAT have proved has one";
                string message = $"'{result.Name}' has no certificate";
                diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.NoCertificate, null, message, Hint));
            }
        }

        return givenUp is null ? diagnostics : [.. diagnostics, givenUp];
    }

    private IEnumerable<Diagnostic> UnprovedLemmas(Property property)
    {
        foreach (string lemma in property.Lemmas)
        {
            if (!_results.Any(result => result.Name == lemma && result.Verdict == Verdict.Holds))
            {
                string message =
                    $"'{property.Name}' holds only on the runs where '{lemma}' does, and that was not proved";
                yield return new Diagnostic(Severity.Warning, DiagnosticCode.Assumption, property.Place, message);
            }
        }
    }
}
