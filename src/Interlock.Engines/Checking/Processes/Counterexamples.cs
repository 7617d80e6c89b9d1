using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Checking;

/// <summary>
/// The counterexamples of one property, as several searches bring them in. By default there is one for each place that
/// fails, such as an assertion. If a number is asked for, all are kept that differ in their last state or last step.
/// </summary>
internal sealed class Counterexamples(SpaceProperty property, int? most)
{
    /// <summary>By the place that fails or, if a number is asked for, by the last state and step.</summary>
    private readonly OrderedDictionary<string, Entry> _entries = [];
    private string? _firstKey;
    private bool _isFirstFinal;

    public SpaceProperty Property => property;

    public int Count => _entries.Count;

    /// <summary>How many more are asked for.</summary>
    public int Room => (most ?? int.MaxValue) - Count;

    /// <summary>Whether a search that finds shortest runs could improve the first.</summary>
    public bool FirstMayBeLong => _entries[_firstKey!].MayBeLong;

    public bool FurtherMayBeLong => Further.Any(entry => entry.MayBeLong);

    public Trace First => _entries[_firstKey!].Shown;

    /// <summary>The others, the shortest first.</summary>
    public List<Trace> FurtherTraces =>
        [.. Further.OrderBy(entry => entry.Trace.Steps.Count).ThenBy(entry => entry.Site).Select(entry => entry.Shown)];

    private IEnumerable<Entry> Further => _entries.Where(entry => entry.Key != _firstKey).Select(entry => entry.Value);

    /// <summary>From here on, the first counterexample stays as it is.</summary>
    public void FixFirst() => _isFirstFinal = true;

    /// <summary>Takes the ways in which one run fails.</summary>
    /// <param name="endings">The ways.</param>
    /// <param name="mayBeLong">Whether the search has left steps out, so that a shorter run may exist.</param>
    public void Add(IEnumerable<FailingRun> endings, bool mayBeLong)
    {
        foreach (var ending in endings)
        {
            string key = most is null ? $"{ending.Site}" : ending.Identity;
            bool replacesFirst = _firstKey is not null && !_isFirstFinal && FirstMayBeLong && !mayBeLong;
            if (replacesFirst && most is not null)
            {
                // The search without reduction lists them all afresh.
                _entries.Clear();
            }

            if (IsWanted(key, mayBeLong))
            {
                _entries[key] = new Entry(ending.ToTrace(), ending.Site, mayBeLong);
            }

            if (_firstKey is null || replacesFirst)
            {
                _firstKey = key;
            }
        }
    }

    /// <summary>
    /// A new one is wanted while there is room, and a known one only if it is a shortest run at last.
    /// </summary>
    private bool IsWanted(string key, bool mayBeLong)
    {
        if (!_entries.TryGetValue(key, out var known))
        {
            return Room > 0;
        }

        bool isFinal = key == _firstKey && _isFirstFinal;
        return known.MayBeLong && !mayBeLong && !isFinal;
    }

    private sealed record Entry(Trace Trace, int? Site, bool MayBeLong)
    {
        public Trace Shown { get; } = Trace.WithNote(MayBeLong ? "There may be a shorter run." : null);
    }
}
