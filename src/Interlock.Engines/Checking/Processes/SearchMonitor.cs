using System.Globalization;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Keeps the figures of a <see cref="SpaceCheck"/>'s searches: what the running one is doing, how far it has got, and
/// the counts of those that have ended. It reads a running search only when it is asked.
/// </summary>
internal sealed class SearchMonitor
{
    private Func<string> _activity = () => "compiling";
    private Func<SearchExtent>? _extent;

    public string Activity => _activity();

    /// <summary>How far the search for the latest verdicts has got; null if it has not begun.</summary>
    public SearchExtent? Extent => _extent?.Invoke();

    public StateCounts Counts { get; private set; } = StateCounts.None;

    public void ShowActivity(string subject, BreadthFirstSearch search) =>
        _activity = () =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{subject}, {search.States:N0} states, depth {search.Depth:N0}"
            );

    public void ShowActivity(string subject, BitstateSearch search) =>
        _activity = () => string.Create(CultureInfo.InvariantCulture, $"{subject}, {search.States:N0} states");

    public void TrackExtent(BreadthFirstSearch search) =>
        _extent = () => new SearchExtent(search.States, Math.Max(0, search.Depth));

    public void TrackExtent(BitstateSearch search) => _extent = () => new SearchExtent(search.States, search.Depth);

    public void ForgetExtent() => _extent = null;

    public void AddSearched(long states) =>
        Counts = Counts with { StatesSearched = (Counts.StatesSearched ?? 0) + states };

    /// <summary>Takes the size of the model from a search that has left nothing out.</summary>
    public void RecordSize(BreadthFirstSearch search) =>
        Counts = Counts with { States = search.States, Transitions = search.Transitions };
}
