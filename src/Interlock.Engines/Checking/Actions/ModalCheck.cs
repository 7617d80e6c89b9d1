using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Checking;

/// <summary>
/// Checks a model's formulas of the µ-calculus on the fly. While a large model is explored, each formula is tried on
/// growing parts of it. What those leave open is decided on the whole graph.
/// </summary>
internal sealed class ModalCheck(IReadOnlyList<ModalProperty> formulas, CheckSettings settings, Budget budget)
{
    /// <summary>
    /// A model this small is explored whole before any formula is tried. That costs little, and gives exact counts and
    /// warnings. One whose states are costly is given only <see cref="HeadStart"/>.
    /// </summary>
    private const int SmallModel = 4096;

    /// <summary>Up to this much work, partial games may outgrow the search; beyond it they get only a share.</summary>
    private const int MostEagerWork = 65_536;

    /// <summary>
    /// The actions of a formula that holds on a part are sought in this many states. More would give fewer needless
    /// warnings, and a longer wait after the verdict.
    /// </summary>
    private const int StatesForWarnings = 20_000;

    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(2);

    private readonly PropertyResult[] _results =
    [
        .. formulas.Select(formula => formula.Undecided() with { Engine = ActionCheck.Engine }),
    ];

    private int _decided;

    public int Decided => _decided;

    /// <summary>The indices of the formulas that have no verdict.</summary>
    private IEnumerable<int> Undecided =>
        Enumerable.Range(0, _results.Length).Where(i => _results[i].Verdict == Verdict.Unknown);

    /// <summary>
    /// Decides what it can, and gives the counts and the warnings. The verdicts come from <see cref="Conclude"/>: they
    /// outlast a search that has to start again.
    /// </summary>
    /// <param name="search">A search that has not begun.</param>
    /// <param name="onExplored">Called when the whole graph is known.</param>
    public CheckResult Run(ActionSearch search, Action onExplored)
    {
        using PartialGraph part = new(search.Space, budget);
        var checks = formulas.Select(formula => new FormulaCheck(formula, part, budget)).ToList();
        CheckResult outcome;
        try
        {
            outcome = SearchAndDecide(search, part, checks, onExplored);
        }
        catch (LimitException limit)
        {
            outcome = new CheckResult
            {
                Counts = new StateCounts { StatesSearched = search.States },
                StoppedBy = Undecided.Any() ? limit.Message : null,
            };
        }

        return outcome with
        {
            Diagnostics = UnmatchedActions(search, part, formulas),
        };
    }

    /// <summary>The results, in which each open formula says what stopped it, and how far the search got.</summary>
    public IReadOnlyList<PropertyResult> Conclude(string? stoppedBy, SearchExtent searched)
    {
        foreach (int i in Undecided)
        {
            _results[i] = _results[i] with { Reason = _results[i].Reason ?? stoppedBy, Searched = searched };
        }

        return _results;
    }

    /// <summary>
    /// The work that a formula's partial games may take while the search has some number of states. Its share falls as
    /// the model grows, so that a formula that needs the whole model pays little for them.
    /// </summary>
    private static long PartialWork(long states) =>
        Math.Clamp(states * 4, SmallModel * 4, MostEagerWork) + (states / 4);

    /// <summary>
    /// Warns of the actions in formulas that match no label so far. This has a budget of its own: a misspelt action may
    /// be the very reason why a limit was reached.
    /// </summary>
    private static List<Diagnostic> UnmatchedActions(
        ActionSearch search,
        PartialGraph part,
        IEnumerable<ModalProperty> properties
    )
    {
        var (labelsSeen, statesSeen) = search.LabelsSeen(2 * StatesForWarnings);
        List<int> labels = [.. labelsSeen.Union(part.SpaceLabels)];
        var instances = properties.Select(property => property.Instantiate(search.Space, labels, new Budget()));
        return [.. instances.SelectMany(formula => formula.UnmatchedActions(statesSeen))];
    }

    private CheckResult SearchAndDecide(
        ActionSearch search,
        PartialGraph part,
        List<FormulaCheck> checks,
        Action onExplored
    )
    {
        SearchWhileUndecided(search, checks);
        if (!search.IsComplete)
        {
            SeekUnmatchedActions(search, part);
            long searched = Math.Max(search.States, part.States);
            return new CheckResult { Counts = new StateCounts { StatesSearched = searched } };
        }

        var graph = search.Complete();
        onExplored();
        DecideOn(graph, checks);
        return new CheckResult
        {
            Counts = new StateCounts { States = graph.Lts.States, Transitions = graph.Lts.Transitions },
            StoppedBy = _results.Select(result => result.Reason).FirstOrDefault(reason => reason is not null),
        };
    }

    private void SearchWhileUndecided(ActionSearch search, List<FormulaCheck> checks)
    {
        var started = budget.Elapsed;
        long workGiven = 1;
        while (!search.IsComplete && Undecided.Any())
        {
            search.Advance();
            bool isLarge = search.States > SmallModel || budget.Elapsed - started > HeadStart;
            while (isLarge && !search.IsComplete && 2 * workGiven <= PartialWork(search.States))
            {
                // All formulas get their small games before any gets a large one.
                workGiven *= 2;
                TryOnParts(checks, workGiven);
            }
        }
    }

    private void TryOnParts(List<FormulaCheck> checks, long mostWork)
    {
        foreach (int i in Undecided)
        {
            var started = budget.Elapsed;
            checks[i].TryOnPart(mostWork);
            Record(i, checks[i], budget.Elapsed - started);
        }
    }

    /// <summary>Decides the open formulas on the whole graph, several at a time.</summary>
    private void DecideOn(ActionGraph graph, List<FormulaCheck> checks)
    {
        List<int> open = [.. Undecided];
        int taken = 0;
        void DecideWhileAnyIsLeft()
        {
            while (true)
            {
                int next = Interlocked.Increment(ref taken) - 1;
                if (next >= open.Count)
                {
                    return;
                }

                int i = open[next];
                var started = budget.Elapsed;
                string? limit = WithinLimits.Run(() => checks[i].DecideOn(graph));
                _results[i] = _results[i] with { Reason = limit };
                Record(i, checks[i], budget.Elapsed - started);
            }
        }

        DeepStack.RunOnThreads(Math.Min(settings.Threads, open.Count), DecideWhileAnyIsLeft);
    }

    private void Record(int index, FormulaCheck check, TimeSpan spent)
    {
        var result = _results[index];
        _results[index] = result with
        {
            Verdict = check.Verdict,
            Trace = check.Trace,
            Elapsed = result.Elapsed + spent,
        };
        if (check.Verdict != Verdict.Unknown)
        {
            Interlocked.Increment(ref _decided);
            settings.OnVerdict?.Invoke(_results[index]);
        }
    }

    /// <summary>
    /// A formula may hold only because it names no action of the model, so the search goes on for a while.
    /// </summary>
    private void SeekUnmatchedActions(ActionSearch search, PartialGraph part)
    {
        var holding = formulas.Where((_, i) => _results[i].Verdict == Verdict.Holds).ToList();
        bool AnyIsUnmatched() => UnmatchedActions(search, part, holding).Count > 0;

        while (!search.IsComplete && search.States < StatesForWarnings && AnyIsUnmatched())
        {
            long target = Math.Min(2 * search.States, StatesForWarnings);
            while (!search.IsComplete && search.States < target)
            {
                search.Advance();
            }
        }
    }
}
