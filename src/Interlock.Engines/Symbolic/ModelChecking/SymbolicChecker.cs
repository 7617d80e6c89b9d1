using System.Globalization;
using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Transforms;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>Answers questions about one circuit with one BDD manager. They share its reachable and fair states.</summary>
internal sealed class SymbolicChecker(Circuit circuit, List<Literal[]> order, Budget budget) : ICircuitChecker
{
    /// <summary>A diagram is a poor formula for a SAT solver, so unless a certificate is wanted, its check is given up beyond these.</summary>
    private const int MostNodesToCheck = 2_000;
    private const int MostConflictsToCheck = 5_000;

    /// <summary>Counting the states of a larger diagram would delay the report of a limit by over a second.</summary>
    private const int MostNodesToCount = 1_000_000;

    private bool _isTooHardToCheck;

    /// <summary>How far the search of a product with a tableau had got.</summary>
    private SearchExtent? _productExtent;

    /// <summary>What proved the latest invariant, unless the reachable states did.</summary>
    private Bdd? _invariant;
    private BddEncoding? _encoding;
    private CtlEvaluator? _evaluator;
    private List<Literal[]> _order = order;

    public Circuit Circuit => circuit;

    /// <summary>The work that the reachable states get before a search from both ends joins in.</summary>
    public long HeadStart { get; init; } = 3_000_000;

    public string Engine => "bdd";

    /// <summary>The best variable order known, for another checker to start from.</summary>
    public List<Literal[]> Order => _encoding?.Order ?? _order;

    public BigInteger? KnownStates => _evaluator is { Reachable.IsComplete: true } ? CountStates() : null;

    public SearchExtent? Extent
    {
        get
        {
            if (_productExtent is not null || _evaluator is not { Reachable: var found })
            {
                return _productExtent;
            }

            // Counting takes no operation, so it works after the budget is spent.
            bool canCount = found.States.Size <= MostNodesToCount;
            return new SearchExtent(
                canCount ? found.States.CountAssignments(System.StateVariables) : null,
                found.Depth
            );
        }
    }

    public Budget Budget => budget;

    public bool HasInitialState => !System.Initial.IsFalse;

    public bool HasFairRun => !Evaluator.Fair(System.Initial).IsFalse;

    private SymbolicSystem System => field ??= Encode();

    private CtlEvaluator Evaluator => _evaluator ??= new CtlEvaluator(System);

    public BigInteger CountStates() => OwnReachable().CountAssignments(System.StateVariables[..circuit.Latches.Count]);

    public Netlist? Certify(Literal? invariant, Circuit? whole)
    {
        if (invariant is not { } good || (whole is null && _isTooHardToCheck))
        {
            return null;
        }

        // Otherwise the search ends early only if no state at all is bad.
        var reachable = Evaluator.Reachable.IsComplete ? OwnReachable() : OwnPart(_invariant ?? System.Manager.True);
        Netlist? witness = null;
        if (whole is not null || reachable.Size <= MostNodesToCheck)
        {
            Flattening flat = new(whole ?? circuit);
            var (netlist, gates) = (flat.Reaching(!good), _encoding!.ToGates(reachable, flat.Graph));
            witness = ProofCheck.Verify(
                netlist,
                new InductiveInvariant(flat.Graph, [flat.Graph.Or(flat.IsFirst, gates)], []),
                budget,
                whole is null ? MostConflictsToCheck : long.MaxValue
            );
        }

        _isTooHardToCheck = witness is null;
        return witness;
    }

    public bool Holds(PropertyKind kind, Formula formula) => Decide(kind, formula, explain: false).Holds;

    public Counterexample? Refute(PropertyKind kind, Formula formula) =>
        Decide(kind, formula, explain: true).Counterexample;

    public CircuitRun? FindDeadEnd()
    {
        if (circuit.NeverBlocks)
        {
            return null;
        }

        // Looking whenever the work has doubled finds an early dead end early, and adds little to the whole search.
        var reachable = Evaluator.Reachable;
        while (true)
        {
            var stuck = reachable.States - System.AllSteps.PreImage(System.Manager.True, reachable.States);
            if (!stuck.IsFalse)
            {
                return OwnPart(new PathFinder(System).ToRun(PathTo(stuck)));
            }

            if (reachable.IsComplete)
            {
                return null;
            }

            long nextLook = 2 * System.Manager.Work;
            while (!reachable.IsComplete && System.Manager.Work <= nextLook)
            {
                reachable.Advance();
            }
        }
    }

    public string Delay(DelayQuestion question)
    {
        Evaluator.Forget();
        var fair = Evaluator.Fair(Evaluator.Reachable.Complete());
        Bdd from = Evaluator.Satisfying(question.From, fair),
            to = Evaluator.Satisfying(question.To, fair);
        if (question.Longest && (from.IsFalse || to.IsFalse))
        {
            return "undefined";
        }

        long? steps = question.Longest
            ? MostSteps(from, fair - to)
            : new PathFinder(System)
                .Layers(from, fair)
                .Index()
                .Where(layer => layer.Item.Intersects(to))
                .Select(layer => (long?)layer.Index)
                .FirstOrDefault();
        return steps?.ToString(CultureInfo.InvariantCulture) ?? "infinity";
    }

    public void Dispose() => _encoding?.Dispose();

    private Bdd OwnReachable() => OwnPart(Evaluator.Reachable.Complete());

    private Bdd OwnPart(Bdd states) =>
        states.Project(System.Manager.Quantifying(System.StateVariables[circuit.Latches.Count..]));

    private SymbolicSystem Encode()
    {
        var watched = ObserverLatches.WithStateRequests(circuit);
        _encoding?.Dispose();

        // Among processes, saturation gains more from their staying apart than from the smallest diagrams.
        var sifting = circuit.Processes.Count == 1 ? SiftingPolicy.Escalating : SiftingPolicy.Thrifty;
        _encoding = new BddEncoding(
            watched.Graph,
            [.. watched.Latches.Select(latch => latch.Current), .. watched.Inputs],
            _order,
            budget,
            sifting
        );
        return new SymbolicSystem(watched, _encoding, budget);
    }

    private long? MostSteps(Bdd from, Bdd waiting)
    {
        for (long steps = 0; ; steps++)
        {
            budget.ThrowIfSpent();
            if (!waiting.Intersects(from))
            {
                return steps;
            }

            var longer = System.AllSteps.PreImage(waiting, waiting);
            if (longer.SameAs(waiting))
            {
                return null;
            }

            waiting = longer;
        }
    }

    private Decision Decide(PropertyKind kind, Formula formula, bool explain)
    {
        var ctl = kind == PropertyKind.Ltl ? CommonFragment.ToCtl(formula, circuit.Graph) : formula;
        var invariant =
            kind == PropertyKind.Invariant ? formula
            : ctl
                is {
                    Operator: FormulaOperator.Release,
                    Paths: PathQuantifier.All,
                    Left.IsFalse: true,
                    Right.IsAtom: true
                }
            && FairnessFixpoint.IsNoRestriction(circuit)
                ? ctl.Right
            : null;
        var decision =
            invariant is not null ? DecideInvariant(!invariant.Literal, explain)
            : ctl is null ? DecideLtl(formula, explain)
            : Exclude([!ctl], explain);
        return decision.Counterexample is { } found
            ? decision with
            {
                Counterexample = found with { Run = OwnPart(found.Run) },
            }
            : decision;
    }

    private Decision DecideInvariant(Literal broken, bool explain)
    {
        var steps = circuit.Graph.Reads(broken, LeafKinds.Step) ? System.StepsWhere(broken) : null;
        var bad = steps?.PreImage(System.Manager.True, System.Manager.True) ?? System.StatesWhere(broken);
        var (isReached, search) = Reaches(bad);
        bool holds = !isReached;
        if (holds || !explain)
        {
            return new Decision(holds, null);
        }

        var paths = new PathFinder(System);
        var path = search is null ? PathTo(bad) : Finished(search).Path();
        if (steps is not null)
        {
            paths.TakeStep(path, steps, System.Manager.True);
        }

        return new Decision(false, new Counterexample(paths.ToRun(path), []));
    }

    /// <summary>Where the reachable states prove dear, a search from both ends gets as much work as they do.</summary>
    private (bool IsReached, BidirectionalSearch? Search) Reaches(Bdd bad)
    {
        var (manager, search, started, spentOnSearch) = (
            System.Manager,
            (BidirectionalSearch?)null,
            System.Manager.Work,
            0L
        );
        _invariant = null;
        while (true)
        {
            if (Evaluator.Reachable.Meets(bad, started + HeadStart + (2 * spentOnSearch)) is bool isReached)
            {
                return (isReached, search);
            }

            long before = manager.Work;
            search ??= new BidirectionalSearch(System, bad);
            if (search.HasMet || (_invariant = search.Invariant) is not null)
            {
                return (_invariant is null, search);
            }

            search.Advance();
            spentOnSearch += manager.Work - before + 1;
        }
    }

    private static BidirectionalSearch Finished(BidirectionalSearch search)
    {
        while (!search.HasMet)
        {
            (
                search.Invariant is null
                    ? search
                    : throw new EvidenceException("a state was found reachable, but no run reaches it")
            ).Advance();
        }

        return search;
    }

    private Decision DecideLtl(Formula formula, bool explain)
    {
        var tableau = Tableau.Of(circuit, !formula);
        using var product = new SymbolicChecker(tableau.Product, Order, budget);

        // A finite counterexample says more than a lasso, so it is looked for first.
        var finite = Formula.Eventually(Formula.Atom(tableau.Discharged), PathQuantifier.Some);
        try
        {
            var decision = product.Exclude([finite, Formula.Always(Formula.True, PathQuantifier.Some)], explain);
            _order = [.. product.Order.Select(group => Array.FindAll(group, leaf => leaf.Node < circuit.Graph.Count))];
            return decision;
        }
        catch (LimitException) when (explain)
        {
            _productExtent = product.Extent;
            throw;
        }
    }

    /// <summary>Holds if none of the violations is true in an initial state that has a fair run.</summary>
    private Decision Exclude(List<Formula> violations, bool explain)
    {
        Evaluator.Forget();
        var violation = violations.Find(Evaluator.IsPossible);
        return new Decision(
            violation is null,
            violation is not null && explain ? new WitnessSearch(System, Evaluator).Find(violation) : null
        );
    }

    private StatePath PathTo(Bdd goal) =>
        new PathFinder(System).Shortest(System.Initial, System.Manager.True, goal)
        ?? throw new EvidenceException("a state was found reachable, but no run reaches it");

    /// <summary>Drops the latches that were added to watch the circuit.</summary>
    private CircuitRun OwnPart(CircuitRun run) =>
        run with
        {
            States = [.. run.States.Select(state => state.Where(node => node < circuit.Graph.Count).ToHashSet())],
        };

    private sealed record Decision(bool Holds, Counterexample? Counterexample);
}
