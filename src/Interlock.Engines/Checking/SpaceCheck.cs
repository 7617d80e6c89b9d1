using System.Globalization;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit;

namespace Interlock.Engines.Checking;

/// <summary>
/// Answers all questions about a model of processes. Every answer starts as "unknown", becomes "fails" only when its
/// run has been replayed, and "holds" only when an exact search has ended.
/// </summary>
internal sealed class SpaceCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    /// <summary>A search without reduction may take this many states, or a few times what the reduced one took, to find a shortest trace.</summary>
    private const long StatesForShortening = 2_000_000;

    private const int ValuesOfEndlessSum = 100;

    private readonly Dictionary<string, PropertyResult> _results = model.Properties.ToDictionary(
        property => property.Name,
        property => property.Undecided() with { Engine = settings.BitstateBytes is null ? "explicit" : "bitstate" });

    private readonly List<Diagnostic> _warnings = [];
    private Report _counts = new();
    private Func<string> _activity = () => "compiling";
    private TimeSpan _started;

    public string Activity => _activity();

    public int Decided { get; private set; }

    public int Total => _results.Count;

    public Report Check()
    {
        using Crew crew = new(settings.Threads);
        string? stoppedBy = null;
        foreach (var together in Goal.Groups(model))
        {
            _started = budget.Elapsed;
            if (Attempts.Run(() => Decide([.. together.Where(IsOpen)], crew)) is { } limit && together.Any(IsOpen))
            {
                stoppedBy = limit;
                together.Where(IsOpen).ToList().ForEach(property => Update(property, result => result with { Reason = limit }));
            }
        }

        return _counts with { Results = [.. model.Properties.Select(property => _results[property.Name])], Diagnostics = _warnings, StoppedBy = stoppedBy };
    }

    public Report Explore()
    {
        using Crew crew = new(settings.Threads);
        string? stoppedBy = Attempts.Run(() =>
        {
            var space = settings.MostStates is not null ? model.OpenBounded(ValuesOfEndlessSum, budget) : model.Open(null, fair: false, budget);
            using BreadthFirstSearch search = new(space, crew, budget);
            Watch("exploring", search);
            while (!search.IsComplete && !(search.States > settings.MostStates))
            {
                search.Advance();
            }

            _counts = search.IsComplete && space is not ActionSpace { IsCutShort: true }
                ? _counts with { States = search.States, Transitions = search.Transitions }
                : _counts with { StatesSearched = search.States, StoppedBy = search.IsComplete ? "a sum has more values than were taken" : "the bound on states was reached" };
        });
        return _counts with { StoppedBy = _counts.StoppedBy ?? stoppedBy };
    }

    private bool IsOpen(SpaceProperty property) => _results[property.Name].Verdict == Verdict.Unknown;

    private void Watch(string what, BreadthFirstSearch search) => _activity = () => string.Create(CultureInfo.InvariantCulture, $"{what}, {search.States:N0} states, depth {search.Depth:N0}");

    private void Update(SpaceProperty property, Func<PropertyResult, PropertyResult> change)
    {
        _results[property.Name] = change(_results[property.Name]) with { Elapsed = budget.Elapsed - _started };
        Decided = model.Properties.Count(other => !IsOpen(other));
    }

    private void Decide(List<SpaceProperty> properties, Crew crew)
    {
        if (properties.Count == 0)
        {
            return;
        }

        var goal = GoalOf(properties);
        if (settings.BitstateBytes is long bytes)
        {
            Sample(goal, bytes);
            return;
        }

        var (reducedTo, states) = Search(goal, crew, settings.Reduces, long.MaxValue);
        foreach (var property in properties.FindAll(IsOpen))
        {
            Update(property, result => result with { Verdict = Verdict.Holds });
            _warnings.AddRange(goal.VacuityOf(property, [.. goal.PremisesMet]));
        }

        if (reducedTo.Count > 0)
        {
            Attempts.Run(() => Search(GoalOf(reducedTo) with { SeeksCycles = false }, crew, reduces: false, Math.Max(StatesForShortening, 4 * states)));
        }
    }

    private Goal GoalOf(List<SpaceProperty> properties) => Goal.Of(model, properties, settings.IsFair, budget);

    /// <summary>Searches until all the properties fail or no state is left. Gives those whose traces reduction may have made longer.</summary>
    private (List<SpaceProperty> ToShorten, long States) Search(Goal goal, Crew crew, bool reduces, long mostStates)
    {
        using BreadthFirstSearch search = new(goal.Searched, crew, budget, keepsGraph: goal.SeeksCycles, reduces);
        Watch(string.Join(" and ", goal.Properties.Select(property => property.Name)), search);
        List<SpaceProperty> open = [.. goal.Properties], toShorten = [];
        for (long nextLook = 1 << 12; open.Count > 0 && !search.IsComplete && search.States <= mostStates;)
        {
            search.Advance();
            for (int i = open.Count - 1; i >= 0; i--)
            {
                if ((search.Findings & open[i].Forbidden) != 0)
                {
                    Refute(goal, open[i], search.RunTo(open[i].Forbidden), search.HasReduced ? "There may be a shorter run." : null);
                    toShorten.AddRange(search.HasReduced ? [open[i]] : []);
                    open.RemoveAt(i);
                }
            }

            // Looking whenever the graph has grown by a factor finds early cycles early, and adds little to the whole.
            if (goal.SeeksCycles && open.Count > 0 && (search.IsComplete || search.States >= nextLook))
            {
                nextLook = 4 * search.States;
                if (CycleSearch.Find(search, crew, budget) is { } lasso)
                {
                    Refute(goal, open[0], lasso, null);
                    open.Clear();
                }
            }
        }

        _counts = search.IsComplete && !search.HasReduced && goal.Properties[0].NeedsNoObserver ? _counts with { States = search.States, Transitions = search.Transitions } : _counts;
        _counts = _counts with { StatesSearched = (_counts.StatesSearched ?? 0) + search.States };
        return (toShorten, search.States);
    }

    private void Sample(Goal goal, long tableBytes)
    {
        using BitstateSearch search = new(goal.Searched, goal.SeeksCycles, tableBytes, settings.Seed, budget);
        _activity = () => string.Create(CultureInfo.InvariantCulture, $"{goal.Properties[0].Name}, {search.States:N0} states");
        try
        {
            foreach (var (finding, run) in search.Search(goal.Properties.Aggregate(Findings.None, (wanted, property) => wanted | property.Forbidden)))
            {
                Refute(goal, goal.Properties.Find(property => finding == Findings.None || property.Forbidden == finding)!, run, null);
                if (!goal.Properties.Exists(IsOpen))
                {
                    break;
                }
            }
        }
        finally
        {
            _counts = _counts with { StatesSearched = (_counts.StatesSearched ?? 0) + search.States };
        }

        string reason = string.Create(CultureInfo.InvariantCulture, $"a bitstate search of {search.States:N0} states found no counterexample; its coverage is estimated at {Math.Min(0.9999, search.Coverage) * 100:0.##}% or less");
        goal.Properties.FindAll(IsOpen).ForEach(property => Update(property, result => result with { Reason = reason, Coverage = search.Coverage }));
    }

    private void Refute(Goal goal, SpaceProperty property, SpaceRun run, string? note)
    {
        var trace = goal.Verify(property, run).WithNote(note);
        Update(property, result => result with { Verdict = Verdict.Fails, Trace = trace });
    }
}
