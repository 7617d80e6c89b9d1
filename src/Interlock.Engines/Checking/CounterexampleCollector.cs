using System.Collections.Concurrent;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>Picks the states of one search that give further counterexamples, and has their runs replayed.</summary>
/// <param name="goal">What the search is for.</param>
/// <param name="found">Takes the counterexamples.</param>
/// <param name="takesAll">Whether each failing state is wanted, or only the first for each place that fails.</param>
internal sealed class CounterexampleCollector(SearchGoal goal, Counterexamples found, bool takesAll)
{
    /// <summary>
    /// Tracing back costs about as much as the search so far. Below this many states it is done at once; above, only
    /// when the states have doubled. That bounds its cost, and puts the latest finds at risk if a limit is reached.
    /// </summary>
    private const long CheapToTraceBack = 100_000;

    private readonly ConcurrentDictionary<int, bool> _sitesSeen = [];
    private long _statesAtLastTraceBack;

    public Counterexamples Found => found;

    /// <summary>Whether a longer search could find a counterexample that is wanted.</summary>
    public bool WantsMore =>
        takesAll
            ? found.Room > 0
            : _sitesSeen.Count < goal.Space.FaultSites.Count && found.Count < goal.Space.FaultSites.Count;

    /// <summary>Whether a state is wanted. Any thread may ask.</summary>
    public bool Keeps(Successors state)
    {
        if ((state.Findings & found.Property.Forbidden) == 0)
        {
            return false;
        }

        bool isNews = takesAll;
        for (int i = 0; i < state.FaultSites.Count && !takesAll; i++)
        {
            isNews |= !_sitesSeen.ContainsKey(state.FaultSites[i]) && _sitesSeen.TryAdd(state.FaultSites[i], true);
        }

        return isNews;
    }

    public void CollectIfDue(BreadthFirstSearch search)
    {
        bool isCheap = search.States < CheapToTraceBack && !takesAll;
        if (isCheap || search.KeptCount >= found.Room || search.States >= 2 * _statesAtLastTraceBack)
        {
            Collect(search);
        }
    }

    public void Collect(BreadthFirstSearch search)
    {
        if (search.KeptCount == 0)
        {
            return;
        }

        _statesAtLastTraceBack = search.States;
        var kept = search.TakeKept();

        // A state may turn out to repeat a known counterexample, so one batch is not always enough.
        for (int next = 0; next < kept.Count && found.Room > 0; )
        {
            var batch = kept.GetRange(next, Math.Min(found.Room, kept.Count - next));
            next += batch.Count;
            foreach (var run in search.RunsTo(batch))
            {
                found.Add(goal.VerifyAll(found.Property, run), mayBeLong: search.HasReduced);
            }
        }
    }
}
