using System.Globalization;
using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;

namespace Interlock.Engines.Checking;

/// <summary>
/// The verdicts, counterexamples and warnings of a <see cref="SpaceCheck"/>, as its searches bring them in. Every
/// answer starts as "unknown", becomes "fails" only when its run has been replayed, and "holds" only when an exact
/// search has ended. A failure is announced as soon as its first trace is final.
/// </summary>
internal sealed class SpaceVerdicts(SpaceModel model, CheckSettings settings, Budget budget)
{
    private readonly Dictionary<string, PropertyResult> _results = model.Properties.ToDictionary(
        property => property.Name,
        property => property.Undecided() with { Engine = settings.BitstateBytes is null ? "explicit" : "bitstate" }
    );

    private readonly Dictionary<string, Counterexamples> _counterexamples = [];
    private readonly HashSet<string> _announced = [];
    private readonly List<Diagnostic> _warnings = [];
    private List<Diagnostic>? _unreached;

    /// <summary>Whether some assertions are known to fail, and others are not.</summary>
    private Func<bool> _mayHaveMoreFailures = () => false;
    private TimeSpan _started;

    public int Decided { get; private set; }

    public int Total => _results.Count;

    /// <summary>Whether it is the built-in property that all assertions hold.</summary>
    public static bool IsAssertions(SpaceProperty property) =>
        property is { NeedsNoObserver: true, Forbidden: StateFaults.Violation };

    public bool IsOpen(SpaceProperty property) => _results[property.Name].Verdict == Verdict.Unknown;

    public bool IsAnnounced(SpaceProperty property) => _announced.Contains(property.Name);

    /// <summary>Whether a property is to have one counterexample for each assertion that fails.</summary>
    public bool SeeksEachSite(SpaceProperty property) => settings.MaxCounterexamples is null && IsAssertions(property);

    /// <summary>The time of the results that change from now on counts from here.</summary>
    public void StartClock() => _started = budget.Elapsed;

    public void Update(SpaceProperty property, Func<PropertyResult, PropertyResult> change)
    {
        _results[property.Name] = change(_results[property.Name]) with { Elapsed = budget.Elapsed - _started };
        Decided = model.Properties.Count(other => !IsOpen(other));
    }

    /// <summary>Replays a run that breaks a property, and records it.</summary>
    /// <exception cref="EvidenceException">The run does not break the property.</exception>
    public void Refute(SearchGoal goal, SpaceProperty property, SpaceRun run, bool mayBeLong)
    {
        var counterexamples = CounterexamplesOf(property);
        counterexamples.Add(goal.VerifyAll(property, run), mayBeLong);
        if (IsOpen(property))
        {
            Update(property, result => result with { Verdict = Verdict.Fails, Trace = counterexamples.First });
        }
    }

    /// <summary>Records that a complete search has found nothing against a property, and announces that.</summary>
    public void Prove(SearchGoal goal, SpaceProperty property)
    {
        Update(property, result => result with { Verdict = Verdict.Holds });
        _warnings.AddRange(goal.VacuityOf(property, [.. goal.PremisesMet]));
        Announce(property);
    }

    /// <summary>Tells the listener of a property's result, unless that has been done.</summary>
    public void Announce(SpaceProperty property)
    {
        if (_announced.Add(property.Name))
        {
            _counterexamples.GetValueOrDefault(property.Name)?.FixFirst();
            settings.OnVerdict?.Invoke(_results[property.Name]);
        }
    }

    /// <summary>Ends the work on a property, given the limit that stopped its search, if one did.</summary>
    public void Close(SpaceProperty property, string? limit, SearchExtent? searched)
    {
        if (IsOpen(property))
        {
            Update(property, result => result with { Reason = limit ?? result.Reason, Searched = searched });
        }
        else if (limit is not null && SeeksEachSite(property) && _mayHaveMoreFailures())
        {
            NoteLimitReached(property, limit);
        }

        Announce(property);
    }

    public Counterexamples CounterexamplesOf(SpaceProperty property)
    {
        _counterexamples.TryAdd(property.Name, new Counterexamples(property, settings.MaxCounterexamples));
        return _counterexamples[property.Name];
    }

    /// <summary>A collector of one counterexample for each failing assertion, if a search is to find those.</summary>
    public CounterexampleCollector? NewSiteCollector(SearchGoal goal)
    {
        if (goal.Properties.Find(SeeksEachSite) is not { } assertions)
        {
            return null;
        }

        var found = CounterexamplesOf(assertions);
        _mayHaveMoreFailures = () => found.Count > 0 && found.Count < goal.Space.FaultSites.Count;
        return new CounterexampleCollector(goal, found, takesAll: false);
    }

    /// <summary>Takes the unreached code from the first space that has been searched to its end.</summary>
    public void NoteUnreached(ModelSpace space) =>
        _unreached ??= [.. space.Unreached(checksAssertions: model.Properties.Any(IsAssertions))];

    public void NoteLimitReached(SpaceProperty property, string limit) =>
        NoteIncomplete(property, $"was cut short: {limit}");

    public void NoteBoundReached(SpaceProperty property, long states) =>
        NoteIncomplete(
            property,
            string.Create(CultureInfo.InvariantCulture, $"was cut short after {states:N0} states")
        );

    /// <summary>Says why the search for a property's counterexamples may have missed some.</summary>
    public void NoteIncomplete(SpaceProperty property, string why)
    {
        string message = $"'{property.Name}' may have more counterexamples than are shown; the search for them {why}";
        _warnings.Add(new Diagnostic(Severity.Note, DiagnosticCode.Unfinished, property.Place, message));
    }

    /// <summary>The results in the model's order, each with all its counterexamples.</summary>
    public List<PropertyResult> Results() => [.. model.Properties.Select(WithFurtherTraces)];

    public List<Diagnostic> Diagnostics() => [.. _warnings, .. _unreached ?? []];

    private PropertyResult WithFurtherTraces(SpaceProperty property)
    {
        var result = _results[property.Name];
        var found = _counterexamples.GetValueOrDefault(property.Name);
        return found is { Count: > 0 } ? result with { FurtherTraces = found.FurtherTraces } : result;
    }
}
