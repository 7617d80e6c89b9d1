using System.Globalization;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Equivalence;
using Interlock.Engines.Evidence;
using Interlock.Engines.Explicit;
using Interlock.Engines.Graphs;
using Interlock.Engines.Modal;

namespace Interlock.Engines.Checking;

/// <summary>Answers the questions that need all of a model's states and actions at hand: formulas, minimisation and comparison.</summary>
internal sealed class ActionCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    private const string Engine = "explicit";

    private Func<string> _activity = () => "exploring";
    private int _decided;

    public string Activity => _activity();

    public int Decided => _decided;

    public int Total => model.Formulas.Count;

    public Report Check()
    {
        var results = model.Formulas.Select(formula => formula.Undecided() with { Engine = Engine }).ToArray();
        var warnings = new IReadOnlyList<Diagnostic>?[results.Length];
        var report = With(model, graph =>
        {
            int taken = 0;
            _activity = () => "checking the formulas";
            DeepStack.RunOnThreads(Math.Min(settings.Threads, results.Length), () =>
            {
                for (int i; (i = Interlocked.Increment(ref taken) - 1) < results.Length;)
                {
                    var started = budget.Elapsed;
                    string? limit = Attempts.Run(() => (results[i], warnings[i]) = Decide(graph, model.Formulas[i], results[i]));
                    results[i] = results[i] with { Reason = limit, Elapsed = budget.Elapsed - started };
                }
            });
            return Counted(graph.Lts) with { StoppedBy = results.Select(result => result.Reason).FirstOrDefault(limit => limit is not null) };
        });
        return report with
        {
            Results = [.. results.Select(result => result.Verdict == Verdict.Unknown ? result with { Reason = result.Reason ?? report.StoppedBy } : result)],
            Diagnostics = [.. warnings.SelectMany(own => own ?? [])],
        };
    }

    public Report Explore() => With(model, graph =>
    {
        _activity = () => "minimising";
        var (alphabet, quotients) = (new Alphabet(settings.Visibility), new Quotients(budget));
        var lts = alphabet.Apply(graph, alphabet.Add(graph), budget);
        var reduced = settings.Reduction switch
        {
            null => lts,
            Relation.Strong => quotients.Tidy(quotients.Strong(lts).Lts),
            Relation.Weak => quotients.Desaturate(quotients.Weak(lts).Lts),
            _ => quotients.Tidy(quotients.Branching(lts, keepsDivergence: settings.Reduction == Relation.DivergenceBranching).Lts),
        };
        return Counted(reduced) with { System = new TransitionSystem(reduced), StatesSearched = graph.Lts.States, Diagnostics = [.. alphabet.Warnings] };
    });

    public Report Compare(SpaceModel other, Relation relation, string ownName, string otherName)
    {
        bool isEquivalence = relation < Relation.SimulationRefinement;
        string kind = string.Concat(relation.ToString().Replace("Refinement", "", StringComparison.Ordinal).Select((c, i) => char.IsUpper(c) ? $"{(i > 0 ? "-" : "")}{char.ToLowerInvariant(c)}" : $"{c}"));
        PropertyResult result = new(isEquivalence ? "equivalent" : "refines", kind, $"{ownName} {(isEquivalence ? "is equivalent to" : "refines")} {otherName} ({kind})", null) { Engine = Engine };
        var report = With(model, first => With(other, second =>
        {
            _activity = () => "comparing";
            Alphabet alphabet = new(settings.Visibility);
            var found = new Comparison([(ownName, first), (otherName, second)], alphabet, budget).Distinguish(relation);
            result = result with { Verdict = found is null ? Verdict.Holds : Verdict.Fails, Reason = found?.Reason, Formula = found?.Formula, Trace = found?.Trace };
            return new Report { StatesSearched = (long)first.Lts.States + second.Lts.States, Diagnostics = [.. alphabet.Warnings] };
        }));
        return report with { Results = [result with { Reason = result.Reason ?? report.StoppedBy, Elapsed = budget.Elapsed }] };
    }

    private static Report Counted(Lts lts) => new() { States = lts.States, Transitions = lts.Transitions };

    private Report With(SpaceModel explored, Func<ActionGraph, Report> answer)
    {
        using Crew crew = new(settings.Threads);
        Report? report = null;
        string? limit = Attempts.Run(() =>
        {
            using var graph = ActionGraph.Explore(explored, crew, budget, search => _activity = () => string.Create(CultureInfo.InvariantCulture, $"exploring, {search.States:N0} states"));
            report = answer(graph);
        });
        return report ?? new Report { StoppedBy = limit };
    }

    /// <summary>What is undecided in a formula counts first as false and then as true. A verdict stands only if it holds either way.</summary>
    private (PropertyResult Result, IReadOnlyList<Diagnostic> Warnings) Decide(ActionGraph graph, ModalProperty property, PropertyResult result)
    {
        var formula = property.Instantiate(graph.Space, graph.SpaceLabels, budget);
        (Position? Refutation, Diagnostic? Undecided) Refute(bool isOptimistic)
        {
            using NodeTable table = new(graph.Lts, isOptimistic, budget);
            return (new ModalChecker(table).Refute(formula.Root), table.Undecided);
        }

        var (refutation, undecided) = Refute(isOptimistic: false);
        if (refutation is not null && undecided is not null)
        {
            refutation = Refute(isOptimistic: true).Refutation ?? throw new InputException(undecided);
        }

        var trace = refutation is null ? null : ModalRefutation.Verify(graph, formula.Root, refutation, budget);
        Interlocked.Increment(ref _decided);
        return (result with { Verdict = trace is null ? Verdict.Holds : Verdict.Fails, Trace = trace }, formula.Warnings);
    }
}
