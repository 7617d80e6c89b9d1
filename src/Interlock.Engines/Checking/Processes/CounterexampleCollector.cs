using System.Collections.Concurrent;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>Picks the states of one search that give further counterexamples, and has their runs replayed.</summary>
/// <param name="goal">What the search is for.</param>
/// <param name="counterexamples">Takes the counterexamples.</param>
/// <param name="takesAll">Whether each failing state is wanted, or only the first for each place that fails.</param>
internal sealed class CounterexampleCollector(SearchGoal goal, Counterexamples counterexamples, bool takesAll)
{
    /// <summary>
    /// Tracing back costs about as much as the search so far. Below this many states it is done at once; above, only
    /// when the states have doubled. That bounds its cost, and puts the latest finds at risk if a limit is reached.
    /// </summary>
    private const long CheapToTraceBack = 100_000;

    private readonly ConcurrentDictionary<int, bool> _sitesSeen = [];
    private long _statesAtLastTraceBack;

    public Counterexamples Counterexamples => counterexamples;

    /// <summary>Whether a longer search could find a counterexample that is wanted.</summary>
    public bool WantsMore =>
        takesAll
            ? counterexamples.Room > 0
            : _sitesSeen.Count < goal.Space.FaultSites.Count && counterexamples.Count < goal.Space.FaultSites.Count;

    /// <summary>Whether a state is wanted. Any thread may ask.</summary>
    public bool Keeps(Successors state)
    {
        if ((state.Faults & counterexamples.Property.Forbidden) == 0)
        {
            return false;
        }

        if (takesAll)
        {
            return true;
        }

        bool hasNewSite = false;
        for (int i = 0; i < state.FaultSites.Count; i++)
        {
            // Reading takes no lock, and nearly all sites are known.
            int site = state.FaultSites[i];
            if (!_sitesSeen.ContainsKey(site) && _sitesSeen.TryAdd(site, true))
            {
                hasNewSite = true;
            }
        }

        return hasNewSite;
    }

    public void CollectIfDue(BreadthFirstSearch search)
    {
        bool isCheap = search.States < CheapToTraceBack && !takesAll;
        if (isCheap || search.KeptCount >= counterexamples.Room || search.States >= 2 * _statesAtLastTraceBack)
        {
            Collect(search);
        }
    }

    /// <summary>Traces back from the states that were kept, and adds their runs to the counterexamples.</summary>
    public void Collect(BreadthFirstSearch search)
    {
        if (search.KeptCount == 0)
        {
            return;
        }

        _statesAtLastTraceBack = search.States;
        var kept = search.TakeKept();

        // A state may turn out to repeat a known counterexample, so one batch is not always enough.
        int next = 0;
        while (next < kept.Count && counterexamples.Room > 0)
        {
            var batch = kept.GetRange(next, Math.Min(counterexamples.Room, kept.Count - next));
            next += batch.Count;
            foreach (var run in search.FindRunsTo(batch))
            {
                counterexamples.Add(goal.VerifyAll(counterexamples.Property, run), mayBeLong: search.HasReduced);
            }
        }
    }
}
