using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.MuCalculus;

namespace Interlock.Engines.Checking;

/// <summary>
/// Decides one formula of the µ-calculus on one space, as a parity game: on a part of the space if that will do, or
/// else on all of it.
/// </summary>
/// <param name="property">The formula.</param>
/// <param name="part">The states that formulas have asked for. It is locked while it is used.</param>
/// <param name="budget">The limits.</param>
internal sealed class FormulaCheck(ModalProperty property, PartialGraph part, Budget budget)
{
    /// <summary>
    /// The size of the first partial game. It is small, so that a model with costly states is not held up.
    /// </summary>
    private const int FirstWork = 64;

    /// <summary>Each partial game is built afresh. A larger factor repeats less work, and overshoots further.</summary>
    private const int Growth = 4;

    /// <summary>
    /// Data can unfold a formula without end, on a finite graph too. For each node that it has unfolded to, partial
    /// games get this much work; formulas with few nodes never pay for one.
    /// </summary>
    private const int WorkPerNode = 16;

    /// <summary>A formula that has unfolded to no more nodes than this is taken to be finite.</summary>
    private const int FewNodes = 1024;

    private ModalFormula? _partialFormula;
    private long _nextWork = FirstWork;

    public Verdict Verdict { get; private set; }

    public Trace? Trace { get; private set; }

    /// <summary>Plays ever larger partial games, up to some size, and says whether the formula is decided.</summary>
    public bool TryOnPart(long mostWork)
    {
        while (Verdict == Verdict.Unknown && _nextWork <= mostWork)
        {
            lock (part)
            {
                PlayPartialGame();
            }
        }

        return Verdict != Verdict.Unknown;
    }

    /// <summary>Plays the game on the whole graph.</summary>
    public void DecideOn(ActionGraph graph)
    {
        try
        {
            Trace = Refute(graph);
            Verdict = Trace is null ? Verdict.Holds : Verdict.Fails;
        }
        catch (LimitException) when (Verdict != Verdict.Unknown)
        {
            // A partial game has decided it, and has stopped the whole game.
        }
    }

    /// <summary>
    /// What is undecided in a formula counts first as false and then as true. A verdict stands only if it holds either
    /// way.
    /// </summary>
    private Trace? Refute(ActionGraph graph)
    {
        var root = property.Instantiate(graph.Space, graph.SpaceLabels, budget).Root;
        var (refutation, undecided) = PlayWholeGame(graph, root, isOptimistic: false);
        if (refutation is not null && undecided is not null)
        {
            refutation = PlayWholeGame(graph, root, isOptimistic: true).Refutation;
            if (refutation is null)
            {
                throw new InputException(undecided);
            }
        }

        return refutation is null ? null : ModalRefutation.Verify(graph, root, refutation, budget);
    }

    private GameOutcome PlayWholeGame(ActionGraph graph, ModalNode root, bool isOptimistic)
    {
        // The table's budget plays partial games as the table grows, and is spent once one of those decides.
        NodeTable? watched = null;
        bool IsDecidedOnPart() => watched?.Count > FewNodes && TryOnPart((long)watched.Count * WorkPerNode);

        using NodeTable table = new(graph.Lts, isOptimistic, budget.Until(IsDecidedOnPart));
        watched = table;
        var refutation = new ModalChecker(table).Refute(root);
        return new GameOutcome(refutation, table.Undecided);
    }

    private void PlayPartialGame()
    {
        long work = _nextWork;
        _nextWork *= Growth;
        _partialFormula ??= property.Instantiate(part.Space, part.SpaceLabels, budget);
        using (PartialGame game = new(part, _partialFormula, budget))
        {
            game.Build(work, labelBound: int.MaxValue);
            if (_partialFormula.LabelsCovered >= part.SpaceLabels.Count)
            {
                Solve(game, _partialFormula);
                return;
            }
        }

        // A quantifier has ranged over the values in fewer labels than there now are, so that game only served to find
        // them. This one keeps to the labels that are known at its start.
        int known = part.SpaceLabels.Count;
        _partialFormula = property.Instantiate(part.Space, part.SpaceLabels, budget);
        using PartialGame exact = new(part, _partialFormula, budget);
        exact.Build(work, known);
        Solve(exact, _partialFormula);
    }

    private void Solve(PartialGame game, ModalFormula formula)
    {
        var verdict = game.Solve();
        if (verdict == Verdict.Fails)
        {
            Trace = CounterexampleOnPart(game, formula);
        }

        // A larger game would be the same one.
        if (game.IsExhausted && formula.LabelsCovered == int.MaxValue)
        {
            _nextWork = long.MaxValue;
        }

        Verdict = verdict;
    }

    private Trace CounterexampleOnPart(PartialGame game, ModalFormula formula)
    {
        using ActionGraph graph = new(part, budget);
        using NodeTable table = new(graph.Lts, isOptimistic: true, budget);
        var refutation = new ModalChecker(table, game).Refute(formula.Root);
        if (refutation is null)
        {
            throw new EvidenceException("a formula fails on a part of the model, but has no refutation there");
        }

        return ModalRefutation.Verify(graph, formula.Root, refutation, budget);
    }

    /// <summary>The end of a game on the whole graph.</summary>
    /// <param name="Refutation">The start of a strategy against the formula; null if the formula holds.</param>
    /// <param name="Undecided">Why a node that the game met has no truth value, if one has none.</param>
    private sealed record GameOutcome(GamePosition? Refutation, Diagnostic? Undecided);
}
