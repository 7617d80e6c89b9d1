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
/// Answers all questions about a circuit. It first makes sure that the model is well formed, then has the engines race
/// on a task for each property, in its cone of influence, and last looks for warnings.
/// <para>
/// Every answer starts as "unknown" and is replaced only when it is complete and its evidence has been checked, so a
/// limit or an interruption can strike anywhere.
/// </para>
/// </summary>
internal sealed class CircuitCheck(CircuitModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    private const string CountingStates = "finding the reachable states";

    private readonly PropertyResult[] _results = UndecidedResults(model, settings.Technique);

    private readonly ComputedValue[] _values =
    [
        .. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location)),
    ];

    /// <summary>The order of the BDD variables, which a run with SAT alone never needs.</summary>
    private readonly Lazy<List<Literal[]>> _order = new(() => VariableOrderOf(model));

    /// <summary>Guards the results, the values and the count of states, which racing engines write.</summary>
    private readonly Lock _answers = new();
    private List<Diagnostic> _errors = [];

    /// <summary>One for each property, and then one for each delay.</summary>
    private List<CheckTask> _tasks = [];
    private CircuitWarnings? _warnings;
    private BigInteger? _states;

    public string Activity { get; private set; } = "preparing";

    public int Decided => _results.Count(result => result.Verdict != Verdict.Unknown);

    public int Total => _results.Length;

    private Circuit Circuit => model.Circuit;

    /// <summary>The mistakes in a model that take an engine to find.</summary>
    public static IReadOnlyList<Diagnostic> WellFormednessErrors(CircuitModel model, Budget budget)
    {
        if (model.WellFormednessChecks.Count == 0)
        {
            return [];
        }

        var order = StaticOrder.For(model.Circuit, [.. model.WellFormednessChecks.Select(check => check.When)]);
        return WellFormednessChecker.Errors(model, order, budget);
    }

    public CheckResult Check()
    {
        string? stoppedBy = IfWellFormed(DecideAll);
        if (_errors.Count > 0)
        {
            return new CheckResult { Diagnostics = _errors };
        }

        Diagnostic? givenUp = null;
        if (_warnings is { } warnings)
        {
            string? warningsStoppedBy = WithinLimits.Run(() => SeekWarnings(warnings));
            givenUp = warningsStoppedBy is null ? warnings.GivenUp() : null;
            stoppedBy ??= warningsStoppedBy;
        }

        // An engine that has lost its race may still be running.
        lock (_answers)
        {
            return new CheckResult
            {
                Results = [.. _results.Select((result, i) => WithLimit(result, i, stoppedBy))],
                Values = [.. _values.Select((value, i) => WithLimit(value, _results.Length + i, stoppedBy))],
                Diagnostics = Diagnostics(givenUp),
                Counts = new StateCounts { States = _states },
                Interface = Circuit.Interface,
                StoppedBy = stoppedBy,
            };
        }
    }

    public ExplorationResult Explore()
    {
        CheckTask count = new(CountingStates, new Cone([], () => Circuit), CountStates);
        string? stoppedBy = IfWellFormed(() => new EngineRace(Circuit, [count], _order, settings, budget).Run());
        if (_errors.Count > 0)
        {
            return new ExplorationResult { Diagnostics = _errors };
        }

        return new ExplorationResult
        {
            Counts = new StateCounts { States = _states },
            Interface = Circuit.Interface,
            StoppedBy = stoppedBy,
            Searched = count.Extent,
        };
    }

    private static PropertyResult[] UndecidedResults(CircuitModel model, EngineKind engine)
    {
        string name = engine.ToString().ToLowerInvariant();
        return [.. model.Properties.Select(property => property.Undecided() with { Engine = name })];
    }

    private static List<Literal[]> VariableOrderOf(CircuitModel model)
    {
        var atoms = model.Properties.SelectMany(AtomsOf);
        var mistakes = model.WellFormednessChecks.Select(check => check.When);
        return StaticOrder.For(model.Circuit, [.. atoms, .. mistakes]);
    }

    private static IEnumerable<Literal> AtomsOf(Property property)
    {
        var premises = property.Premises.Select(premise => premise.Formula);
        return premises.Append(property.Formula).SelectMany(formula => formula.Atoms);
    }

    private static IEnumerable<Literal> AtomsOf(DelayQuestion delay) => delay.From.Atoms.Concat(delay.To.Atoms);

    /// <summary>Does some work unless the model has errors, and gives the limit that stopped either.</summary>
    private string? IfWellFormed(Func<string?> work)
    {
        string? workStoppedBy = null;
        void FindErrorsAndWork()
        {
            if (model.WellFormednessChecks.Count > 0)
            {
                _errors = WellFormednessChecker.Errors(model, _order.Value, budget);
            }

            if (_errors.Count == 0)
            {
                workStoppedBy = work();
            }
        }

        return WithinLimits.Run(FindErrorsAndWork) ?? workStoppedBy;
    }

    private string? DecideAll()
    {
        ConeOfInfluence influence = new(Circuit);
        var observed = model.Properties.Select(AtomsOf).Concat(model.Delays.Select(AtomsOf));
        var cones = Cone.Share(influence, [.. observed.Select(influence.Of)]);
        _tasks = [.. cones.Select(TaskFor)];

        CircuitWarnings warnings = new(model, index => _results[index].Verdict == Verdict.Holds, budget);
        warnings.Plan(influence);
        _warnings = warnings;

        // Small cones give quick verdicts. The tasks of one cone stay together, to share a checker.
        var byCone = _tasks.GroupBy(task => task.Cone).OrderBy(sharing => sharing.Key.Leaves.Count);
        EngineRace race = new(Circuit, [.. byCone.SelectMany(sharing => sharing)], _order, settings, budget)
        {
            FollowUps = warnings.Within,
        };
        return race.Run();
    }

    private CheckTask TaskFor(Cone cone, int index)
    {
        if (index >= _results.Length)
        {
            int delay = index - _results.Length;
            return new CheckTask(_values[delay].Name, cone, checker => ComputeDelay(delay, checker));
        }

        var property = model.Properties[index];
        return new CheckTask(property.Name, cone, checker => Decide(index, checker))
        {
            SuitsSat = SatChecker.CanDecide(property.Kind, property.Formula, Circuit.Graph),
        };
    }

    private void SeekWarnings(CircuitWarnings warnings)
    {
        if (warnings.OpenTasks.Any())
        {
            Activity = "looking for warnings";
            using WarningSearch search = new(Circuit, _order, budget);
            search.Run(warnings, (long)(settings.WarningEffort * WarningSearch.UsualWork));
        }
    }

    private void CountStates(ICircuitChecker checker)
    {
        Activity = CountingStates;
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
            NamedNetlist named = new(witness, new Dictionary<int, string>(), [(property.Name, witness.Bad)], []);
            certificate = new AigerCircuit(named);
        }

        // A cover is the opposite of its formula: the run that breaks the formula is the one that is wanted.
        bool holds = property.IsCover ? trace is not null : trace is null;
        var result = _results[index] with
        {
            Verdict = holds ? Verdict.Holds : Verdict.Fails,
            Trace = trace,
            Engine = checker.Engine,
            IsCertified = witness is not null,
            Certificate = certificate,
            Elapsed = budget.Elapsed - started,
        };
        Publish(index, result);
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

    /// <summary>
    /// Takes the number of states from a checker that has come to know it, if its cone is the whole model.
    /// </summary>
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

    private void ComputeDelay(int index, ICircuitChecker checker)
    {
        Activity = _values[index].Name;
        string value = checker.ComputeDelay(model.Delays[index]);
        lock (_answers)
        {
            _values[index] = _values[index] with { Value = value };
        }
    }

    /// <summary>Makes an undecided result say what stopped its task.</summary>
    private PropertyResult WithLimit(PropertyResult result, int taskIndex, string? stoppedBy)
    {
        if (result.Verdict != Verdict.Unknown)
        {
            return result;
        }

        // A limit may have come before there were any tasks.
        var task = _tasks.ElementAtOrDefault(taskIndex);
        return result with { Reason = LimitOf(task, stoppedBy), Searched = task?.Extent };
    }

    private ComputedValue WithLimit(ComputedValue value, int taskIndex, string? stoppedBy)
    {
        var task = _tasks.ElementAtOrDefault(taskIndex);
        return value.Value is null ? value with { Reason = LimitOf(task, stoppedBy) } : value;
    }

    /// <summary>A task's own limit counts only if the time of the whole check has not run out.</summary>
    private string? LimitOf(CheckTask? task, string? stoppedBy) =>
        budget.IsSpent ? stoppedBy : task?.Limit ?? stoppedBy;

    private List<Diagnostic> Diagnostics(Diagnostic? givenUp)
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

        if (givenUp is not null)
        {
            diagnostics.Add(givenUp);
        }

        return diagnostics;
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
