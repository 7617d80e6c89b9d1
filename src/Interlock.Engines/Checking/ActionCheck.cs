using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Engines.Explicit.Equivalence;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>Answers the questions about a model's actions: formulas, minimisation and comparison.</summary>
internal sealed class ActionCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    private const string Engine = "explicit";

    /// <summary>
    /// A model this small is explored whole before any formula is tried. That costs little, and gives exact counts and
    /// warnings. One whose states are costly is given only <see cref="HeadStart"/>.
    /// </summary>
    private const int SmallModel = 4096;

    /// <summary>
    /// The actions of a formula that holds on a part are sought in this many states. More would give fewer needless
    /// warnings, and a longer wait after the verdict.
    /// </summary>
    private const int StatesForWarnings = 20_000;

    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(2);

    private readonly PropertyResult[] _results =
    [
        .. model.Formulas.Select(formula => formula.Undecided() with { Engine = Engine }),
    ];

    private Func<string> _activity = () => "exploring";
    private int _decided;

    /// <summary>How far the search for each model got.</summary>
    private readonly Dictionary<SpaceModel, SearchExtent> _extents = [];

    public string Activity => _activity();

    public int Decided => _decided;

    public int Total => model.Formulas.Count;

    private IEnumerable<int> Undecided =>
        Enumerable.Range(0, _results.Length).Where(i => _results[i].Verdict == Verdict.Unknown);

    private SearchExtent Searched =>
        new(
            _extents.Values.Sum(extent => (long)extent.States!),
            _extents.Values.Select(extent => extent.Depth).LastOrDefault()
        );

    public Report Check()
    {
        var report = Searching(model, CheckFormulas);
        foreach (int i in Undecided)
        {
            _results[i] = _results[i] with { Reason = _results[i].Reason ?? report.StoppedBy, Searched = Searched };
        }

        return report with
        {
            Results = _results,
        };
    }

    public Report Explore()
    {
        var report = With(model, Minimise);
        return report.StoppedBy is null ? report : report with { Searched = Searched };
    }

    public Report Compare(SpaceModel other, Relation relation, string ownName, string otherName)
    {
        bool isEquivalence = relation < Relation.SimulationRefinement;
        string kind = string.Concat(
            relation
                .ToString()
                .Replace("Refinement", "", StringComparison.Ordinal)
                .Select((c, i) => char.IsUpper(c) ? $"{(i > 0 ? "-" : "")}{char.ToLowerInvariant(c)}" : $"{c}")
        );
        PropertyResult result = new(
            isEquivalence ? "equivalent" : "refines",
            kind,
            $"{ownName} {(isEquivalence ? "is equivalent to" : "refines")} {otherName} ({kind})",
            null
        )
        {
            Engine = Engine,
        };
        var report = With(model, first => With(other, second =>
            {
                _activity = () => "comparing";
                Alphabet alphabet = new(settings.Visibility);
                var found = new Comparison([(ownName, first), (otherName, second)], alphabet, budget).Distinguish(
                    relation
                );
                result = result with
                {
                    Verdict = found is null ? Verdict.Holds : Verdict.Fails,
                    Reason = found?.Reason,
                    Formula = found?.Formula,
                    Trace = found?.Trace,
                };
                return new Report
                {
                    StatesSearched = (long)first.Lts.States + second.Lts.States,
                    Diagnostics = [.. alphabet.Warnings, .. found is null ? [] : alphabet.Lookalikes],
                };
            }));
        if (result.Verdict == Verdict.Unknown)
        {
            result = result with { Searched = Searched };
        }

        return report with
        {
            Results = [result with { Reason = result.Reason ?? report.StoppedBy, Elapsed = budget.Elapsed }],
        };
    }

    private static Report Counted(Lts lts) => new() { States = lts.States, Transitions = lts.Transitions };

    /// <summary>
    /// The work that a formula's partial games may take while the search has some number of states. Its share falls as
    /// the model grows, so that a formula that needs the whole model pays little for them.
    /// </summary>
    private static long PartialWork(long states) => Math.Clamp(states * 4, SmallModel * 4, 65_536) + (states / 4);

    private Report Minimise(ActionGraph graph)
    {
        _activity = () => "minimising";
        var (alphabet, quotients) = (new Alphabet(settings.Visibility), new Minimisation(budget));
        var lts = alphabet.Apply(graph, alphabet.Add(graph), budget);
        var reduced = settings.Reduction switch
        {
            null => lts,
            Relation.Strong => quotients.Tidy(quotients.Strong(lts).Lts),
            Relation.Weak => quotients.Desaturate(quotients.Weak(lts).Lts),
            _ => quotients.Tidy(
                quotients.Branching(lts, keepsDivergence: settings.Reduction == Relation.DivergenceBranching).Lts
            ),
        };
        return Counted(reduced) with
        {
            System = new TransitionSystem(reduced),
            StatesSearched = graph.Lts.States,
            Diagnostics = [.. alphabet.Warnings],
        };
    }

    private Report With(SpaceModel explored, Func<ActionGraph, Report> answer) =>
        Searching(explored, search => answer(search.Complete()));

    private Report Searching(SpaceModel explored, Func<ActionSearch, Report> answer)
    {
        using WorkerPool crew = new(settings.Threads);
        Report? report = null;
        string? limit = WithinLimits.Run(() =>
        {
            using ActionSearch search = new(explored.OpenActions(budget), crew, budget);
            _activity = () => search.Activity;
            _extents[explored] = search.Extent;
            try
            {
                report = answer(search);
            }
            finally
            {
                _extents[explored] = search.Extent;
            }
        });
        return report ?? new Report { StoppedBy = limit };
    }

    private Report CheckFormulas(ActionSearch search)
    {
        using PartialGraph part = new(search.Space, budget);
        var checks = model.Formulas.Select(formula => new FormulaCheck(formula, part, budget)).ToList();
        Report report;
        try
        {
            report = SearchAndDecide(search, part, checks);
        }
        catch (LimitException limit)
        {
            report = new Report { StatesSearched = search.States, StoppedBy = Undecided.Any() ? limit.Message : null };
        }

        return report with
        {
            Diagnostics = Warnings(search, part, model.Formulas),
        };
    }

    private Report SearchAndDecide(ActionSearch search, PartialGraph part, List<FormulaCheck> checks)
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

        if (!search.IsComplete)
        {
            SeekUnmatchedActions(search, part);
            return new Report { StatesSearched = Math.Max(search.States, part.States) };
        }

        var graph = search.Complete();
        _activity = () => "checking the formulas";
        DecideOn(graph, checks);
        string? limit = _results.Select(result => result.Reason).FirstOrDefault(reason => reason is not null);
        return Counted(graph.Lts) with { StoppedBy = limit };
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

    private void DecideOn(ActionGraph graph, List<FormulaCheck> checks)
    {
        List<int> open = [.. Undecided];
        int taken = 0;
        DeepStack.RunOnThreads(Math.Min(settings.Threads, open.Count), () =>
        {
            for (int next; (next = Interlocked.Increment(ref taken) - 1) < open.Count; )
            {
                int i = open[next];
                var started = budget.Elapsed;
                _results[i] = _results[i] with { Reason = WithinLimits.Run(() => checks[i].DecideOn(graph)) };
                Record(i, checks[i], budget.Elapsed - started);
            }
        });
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
        var holding = model.Formulas.Where((_, i) => _results[i].Verdict == Verdict.Holds).ToList();
        while (!search.IsComplete && search.States < StatesForWarnings && Warnings(search, part, holding).Count > 0)
        {
            long target = Math.Min(2 * search.States, StatesForWarnings);
            while (!search.IsComplete && search.States < target)
            {
                search.Advance();
            }
        }
    }

    /// <summary>
    /// These have a budget of their own: a misspelt action may be the very reason why a limit was reached.
    /// </summary>
    private static List<Diagnostic> Warnings(
        ActionSearch search,
        PartialGraph part,
        IEnumerable<ModalProperty> formulas
    )
    {
        var (labels, statesSeen) = search.LabelsSeen(2 * StatesForWarnings);
        labels = [.. labels.Union(part.SpaceLabels)];
        var instances = formulas.Select(formula => formula.Instantiate(search.Space, labels, new Budget()));
        return [.. instances.SelectMany(formula => formula.UnmatchedActions(statesSeen))];
    }
}
