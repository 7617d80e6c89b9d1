using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Engines.Explicit.Equivalence;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Answers the questions that see a model as a labelled transition system: formulas of the µ-calculus, minimisation,
/// and comparison with another model. Each starts with an <see cref="ActionSearch"/>.
/// </summary>
internal sealed class ActionCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    /// <summary>The engine's name in results.</summary>
    public const string Engine = "explicit";

    private readonly ModalCheck _formulas = new(model.Formulas, settings, budget);

    /// <summary>How far the search of each model got.</summary>
    private readonly Dictionary<SpaceModel, SearchExtent> _extents = [];

    private Func<string> _activity = () => "exploring";

    public string Activity => _activity();

    public int Decided => _formulas.Decided;

    public int Total => model.Formulas.Count;

    /// <summary>The states of all searches, and the depth of the last.</summary>
    private SearchExtent Searched
    {
        get
        {
            long states = _extents.Values.Sum(extent => (long)extent.States!);
            return new SearchExtent(states, _extents.Values.LastOrDefault()?.Depth);
        }
    }

    public CheckResult Check()
    {
        CheckResult CheckFormulas(ActionSearch search) =>
            _formulas.Run(search, onExplored: () => _activity = () => "checking the formulas");

        var outcome = WithSearch(model, CheckFormulas, limit => new CheckResult { StoppedBy = limit });
        return outcome with { Results = _formulas.Conclude(outcome.StoppedBy, Searched) };
    }

    public ExplorationResult Explore()
    {
        var outcome = WithGraph(model, Minimise, limit => new ExplorationResult { StoppedBy = limit });
        return outcome.StoppedBy is null ? outcome : outcome with { Searched = Searched };
    }

    /// <summary>Decides whether the model is related to another. The names are for messages.</summary>
    public ComparisonResult Compare(SpaceModel other, Relation relation, string firstName, string secondName)
    {
        var undecided = UndecidedComparison(relation, firstName, secondName);
        ComparisonResult Stopped(string? limit) => new(undecided with { Reason = limit }) { StoppedBy = limit };
        ComparisonResult CompareWithOther(ActionGraph first) =>
            WithGraph(
                other,
                second => Distinguish([(firstName, first), (secondName, second)], relation, undecided),
                Stopped
            );

        var outcome = WithGraph(model, CompareWithOther, Stopped);
        var searched = outcome.Result.Verdict == Verdict.Unknown ? Searched : null;
        return outcome with { Result = outcome.Result with { Searched = searched, Elapsed = budget.Elapsed } };
    }

    private static PropertyResult UndecidedComparison(Relation relation, string firstName, string secondName)
    {
        bool isEquivalence = relation < Relation.SimulationRefinement;
        string name = isEquivalence ? "equivalent" : "refines";
        string verb = isEquivalence ? "is equivalent to" : "refines";
        string kind = NameOf(relation);
        return new PropertyResult(name, kind, $"{firstName} {verb} {secondName} ({kind})", null) { Engine = Engine };
    }

    private static string NameOf(Relation relation) =>
        relation switch
        {
            Relation.Strong => "strong",
            Relation.Branching => "branching",
            Relation.DivergenceBranching => "divergence-branching",
            Relation.Weak => "weak",
            Relation.Trace or Relation.TraceRefinement => "trace",
            Relation.WeakTrace or Relation.WeakTraceRefinement => "weak-trace",
            Relation.SimulationRefinement => "simulation",
            Relation.FailuresRefinement => "failures",
            _ => relation.ToString(),
        };

    private ComparisonResult Distinguish(
        (string Name, ActionGraph Graph)[] models,
        Relation relation,
        PropertyResult undecided
    )
    {
        _activity = () => "comparing";
        Alphabet alphabet = new(settings.Visibility);
        var difference = new ModelComparison([.. models], alphabet, budget).Distinguish(relation);
        var result = undecided with
        {
            Verdict = difference is null ? Verdict.Holds : Verdict.Fails,
            Reason = difference?.Reason,
            Formula = difference?.Formula,
            Trace = difference?.Trace,
        };

        List<Diagnostic> diagnostics = [.. alphabet.Warnings];
        if (difference is not null)
        {
            diagnostics.AddRange(alphabet.LookalikeNotes);
        }

        long states = models.Sum(named => (long)named.Graph.Lts.States);
        return new ComparisonResult(result) { StatesSearched = states, Diagnostics = diagnostics };
    }

    private ExplorationResult Minimise(ActionGraph graph)
    {
        _activity = () => "minimising";
        Alphabet alphabet = new(settings.Visibility);
        var visible = alphabet.Apply(graph, alphabet.Add(graph), budget);
        var reduced = settings.Reduction is { } bisimilarity ? Quotient(visible, bisimilarity) : visible;
        return new ExplorationResult
        {
            Counts = new StateCounts
            {
                States = reduced.States,
                Transitions = reduced.Transitions,
                StatesSearched = graph.Lts.States,
            },
            System = new TransitionSystem(reduced),
            Diagnostics = [.. alphabet.Warnings],
        };
    }

    private Lts Quotient(Lts lts, Relation bisimilarity)
    {
        Minimisation minimisation = new(budget);
        bool keepsDivergence = bisimilarity == Relation.DivergenceBranching;
        return bisimilarity switch
        {
            Relation.Strong => minimisation.ReachablePart(minimisation.Strong(lts).Lts),
            Relation.Weak => minimisation.Desaturate(minimisation.Weak(lts).Lts),
            _ => minimisation.ReachablePart(minimisation.Branching(lts, keepsDivergence).Lts),
        };
    }

    /// <summary>Answers from a model's whole graph, or else from the limit that came first.</summary>
    private T WithGraph<T>(SpaceModel explored, Func<ActionGraph, T> answer, Func<string?, T> stopped)
        where T : class => WithSearch(explored, search => answer(search.Complete()), stopped);

    /// <summary>Answers from a search that has not begun yet, or else from the limit that came first.</summary>
    private T WithSearch<T>(SpaceModel explored, Func<ActionSearch, T> answer, Func<string?, T> stopped)
        where T : class
    {
        using WorkerPool workers = new(settings.Threads);
        T? result = null;
        void SearchAndAnswer()
        {
            using ActionSearch search = new(explored.OpenActions(budget), workers, budget);
            _activity = () => search.Activity;

            // Entered at once, so that the models stay in the order in which their searches began.
            _extents[explored] = search.Extent;
            try
            {
                result = answer(search);
            }
            finally
            {
                _extents[explored] = search.Extent;
            }
        }

        string? limit = WithinLimits.Run(SearchAndAnswer);
        return result ?? stopped(limit);
    }
}
