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

/// <summary>
/// The BDD engine. It answers questions about one circuit with one manager, and they share its reachable and fair
/// states. An invariant is decided by reachability, CTL by <see cref="CtlEvaluator"/>, and LTL as CTL where the two
/// agree, or else on the product with a <see cref="Tableau"/>.
/// </summary>
internal sealed class SymbolicChecker(Circuit circuit, List<Literal[]> order, Budget budget) : ICircuitChecker
{
    /// <summary>
    /// A diagram is a poor formula for a SAT solver. So unless a certificate is wanted, an invariant with more nodes
    /// than this is not checked, which would often take longer than finding it did.
    /// </summary>
    private const int MostNodesToCheck = 2_000;

    /// <summary>Likewise, the SAT conflicts after which the check of a small invariant is given up.</summary>
    private const int MostConflictsToCheck = 5_000;

    /// <summary>Counting the states of a larger diagram would delay the report of a limit by over a second.</summary>
    private const int MostNodesToCount = 1_000_000;

    private bool _isTooHardToCheck;

    /// <summary>How far the search of a product with a tableau had got.</summary>
    private SearchExtent? _productExtent;

    /// <summary>The inductive set that proved the latest invariant, unless the reachable states did.</summary>
    private Bdd? _inductiveSet;

    private BddEncoding? _encoding;
    private CtlEvaluator? _evaluator;
    private List<Literal[]> _order = order;

    public Circuit Circuit => circuit;

    /// <summary>
    /// The BDD work that the reachable states get before a bidirectional search joins in. They serve every property,
    /// and that search only one, so they go alone for as long as they are cheap.
    /// </summary>
    public long HeadStart { get; init; } = 3_000_000;

    public string Engine => "bdd";

    /// <summary>The best variable order known, for another checker to start from.</summary>
    public List<Literal[]> Order => _encoding?.Order ?? _order;

    public BigInteger? KnownStates => _evaluator is { Reachable.IsComplete: true } ? CountStates() : null;

    public SearchExtent? Extent
    {
        get
        {
            if (_productExtent is not null || _evaluator is null)
            {
                return _productExtent;
            }

            // Counting takes no operation, so it works after the budget is spent.
            var found = _evaluator.Reachable.States;
            BigInteger? count = found.Size <= MostNodesToCount ? found.CountAssignments(System.StateVariables) : null;
            return new SearchExtent(count, _evaluator.Reachable.Depth);
        }
    }

    public Budget Budget => budget;

    public bool HasInitialState => !System.Initial.IsFalse;

    public bool HasFairRun => !Evaluator.Fair(System.Initial).IsFalse;

    /// <summary>The circuit as diagrams. It may have observer latches after the circuit's own.</summary>
    private SymbolicSystem System => field ??= Encode();

    private CtlEvaluator Evaluator => _evaluator ??= new CtlEvaluator(System);

    public BigInteger CountStates()
    {
        var reachable = WithoutObservers(Evaluator.Reachable.Complete());
        return reachable.CountAssignments(System.StateVariables[..circuit.Latches.Count]);
    }

    public Netlist? Certify(Literal? invariant, Circuit? whole)
    {
        bool isRequired = whole is not null;
        if (invariant is not { } good || (!isRequired && _isTooHardToCheck))
        {
            return null;
        }

        // With neither set, the search ended early because no state at all is bad.
        var reachable = Evaluator.Reachable;
        var inductive = WithoutObservers(
            reachable.IsComplete ? reachable.States : _inductiveSet ?? System.Manager.True
        );
        Netlist? witness = null;
        if (isRequired || inductive.Size <= MostNodesToCheck)
        {
            Flattening flat = new(whole ?? circuit);
            var netlist = flat.WithBadState(!good);
            var isInSet = _encoding!.ToGates(inductive, flat.Graph);
            InductiveInvariant proof = new(flat.Graph, [flat.Graph.Or(flat.IsFirst, isInSet)], []);
            witness = ProofCheck.Verify(netlist, proof, budget, isRequired ? long.MaxValue : MostConflictsToCheck);
        }

        _isTooHardToCheck = witness is null;
        return witness;
    }

    public bool Holds(PropertyKind kind, Formula formula) => Decide(kind, formula, wantsRun: false).Holds;

    public Counterexample? Refute(PropertyKind kind, Formula formula) =>
        Decide(kind, formula, wantsRun: true).Counterexample;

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
            var deadEnds = reachable.States - System.AllSteps.PreImage(System.Manager.True, reachable.States);
            if (!deadEnds.IsFalse)
            {
                return WithoutObservers(new PathFinder(System).ToRun(PathTo(deadEnds)));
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

    public string ComputeDelay(DelayQuestion question)
    {
        Evaluator.Forget();
        var fair = Evaluator.Fair(Evaluator.Reachable.Complete());
        var from = Evaluator.Satisfying(question.From, fair);
        var to = Evaluator.Satisfying(question.To, fair);
        if (question.Longest && (from.IsFalse || to.IsFalse))
        {
            return "undefined";
        }

        long? steps = question.Longest ? MostSteps(from, waiting: fair - to) : FewestSteps(from, to, fair);
        return steps?.ToString(CultureInfo.InvariantCulture) ?? "infinity";
    }

    public void Dispose() => _encoding?.Dispose();

    private static EvidenceException NoRunFound() => new("a state was found reachable, but no run reaches it");

    /// <summary>The path to a goal that is known to be reachable.</summary>
    private static StatePath FinishPath(BidirectionalSearch search)
    {
        while (!search.HasMet)
        {
            if (search.Invariant is not null)
            {
                throw NoRunFound();
            }

            search.Advance();
        }

        return search.Path();
    }

    private SymbolicSystem Encode()
    {
        // The fairness fixpoint needs each request of compassion to be a set of states, not of steps.
        var observed = ObserverLatches.WithStateRequests(circuit);
        _encoding?.Dispose();

        // Among processes, saturation gains more from their staying apart than from the smallest diagrams.
        var sifting = circuit.Processes.Count == 1 ? SiftingPolicy.Escalating : SiftingPolicy.Thrifty;
        List<Literal> leaves = [.. observed.Latches.Select(latch => latch.Current), .. observed.Inputs];
        _encoding = new BddEncoding(observed.Graph, leaves, _order, budget, sifting);
        return new SymbolicSystem(observed, _encoding, budget);
    }

    private long? FewestSteps(Bdd from, Bdd to, Bdd within)
    {
        foreach (var (distance, layer) in new PathFinder(System).Layers(from, within).Index())
        {
            if (layer.Intersects(to))
            {
                return distance;
            }
        }

        return null;
    }

    /// <summary>The most steps that a run from some states takes to leave a set; null if it can stay.</summary>
    private long? MostSteps(Bdd from, Bdd waiting)
    {
        // At each round, "waiting" holds the states that can stay in the set for that many steps.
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

    private Decision Decide(PropertyKind kind, Formula formula, bool wantsRun)
    {
        var ctl = kind == PropertyKind.Ltl ? CommonFragment.ToCtl(formula, circuit.Graph) : formula;
        var invariant = kind == PropertyKind.Invariant ? formula : AsInvariant(ctl);
        Decision decision;
        if (invariant is not null)
        {
            decision = DecideInvariant(!invariant.Literal, wantsRun);
        }
        else if (ctl is not null)
        {
            decision = RuleOut([!ctl], wantsRun);
        }
        else
        {
            decision = DecideLtl(formula, wantsRun);
        }

        if (decision.Counterexample is not { } found)
        {
            return decision;
        }

        return decision with
        {
            Counterexample = found with { Run = WithoutObservers(found.Run) },
        };
    }

    /// <summary>The atom p of "AG p". That is a plain invariant only if every state has a fair run.</summary>
    private Formula? AsInvariant(Formula? ctl)
    {
        if (ctl is not { Operator: FormulaOperator.Release, Paths: PathQuantifier.All, Left.IsFalse: true })
        {
            return null;
        }

        return ctl.Right.IsAtom && FairnessFixpoint.IsNoRestriction(circuit) ? ctl.Right : null;
    }

    private Decision DecideInvariant(Literal violation, bool wantsRun)
    {
        // Where the violation is about a step, a state is bad if it has such a step.
        var badSteps = circuit.Graph.Reads(violation, LeafKinds.Step) ? System.StepsWhere(violation) : null;
        var bad = badSteps?.PreImage(System.Manager.True, System.Manager.True) ?? System.StatesWhere(violation);
        bool holds = !IsReachable(bad, out var search);
        if (holds || !wantsRun)
        {
            return new Decision(holds, null);
        }

        var paths = new PathFinder(System);
        var path = search is null ? PathTo(bad) : FinishPath(search);
        if (badSteps is not null)
        {
            paths.TakeStep(path, badSteps, System.Manager.True);
        }

        return new Decision(Holds: false, new Counterexample(paths.ToRun(path), []));
    }

    /// <summary>Where the reachable states prove costly, a bidirectional search gets as much work as they do.</summary>
    private bool IsReachable(Bdd bad, out BidirectionalSearch? search)
    {
        var manager = System.Manager;
        long workAtStart = manager.Work;
        long spentOnSearch = 0;
        search = null;
        _inductiveSet = null;
        while (true)
        {
            // The manager counts the work of both, so an equal share is twice what the search has had.
            long mostWork = workAtStart + HeadStart + (2 * spentOnSearch);
            if (Evaluator.Reachable.Meets(bad, mostWork) is bool isReachable)
            {
                return isReachable;
            }

            long workBefore = manager.Work;
            search ??= new BidirectionalSearch(System, bad);
            if (search.HasMet)
            {
                return true;
            }

            _inductiveSet = search.Invariant;
            if (_inductiveSet is not null)
            {
                return false;
            }

            search.Advance();
            spentOnSearch += manager.Work - workBefore + 1;
        }
    }

    private Decision DecideLtl(Formula formula, bool wantsRun)
    {
        var tableau = Tableau.Of(circuit, !formula);
        using var product = new SymbolicChecker(tableau.Product, Order, budget);

        // A finite counterexample says more than a lasso, so it is looked for first.
        var hasFiniteRun = Formula.Eventually(Formula.Atom(tableau.Discharged), PathQuantifier.Some);
        var hasFairLasso = Formula.Always(Formula.True, PathQuantifier.Some);
        try
        {
            var decision = product.RuleOut([hasFiniteRun, hasFairLasso], wantsRun);
            _order = [.. product.Order.Select(group => Array.FindAll(group, leaf => IsOfCircuit(leaf.Node)))];
            return decision;
        }
        catch (LimitException) when (wantsRun)
        {
            _productExtent = product.Extent;
            throw;
        }
    }

    /// <summary>Holds if none of some CTL formulas is true in an initial state that has a fair run.</summary>
    private Decision RuleOut(List<Formula> violations, bool wantsRun)
    {
        Evaluator.Forget();
        if (violations.Find(Evaluator.IsPossible) is not { } violation)
        {
            return new Decision(Holds: true, null);
        }

        return new Decision(Holds: false, wantsRun ? new WitnessSearch(System, Evaluator).Find(violation) : null);
    }

    private StatePath PathTo(Bdd goal) =>
        new PathFinder(System).Shortest(System.Initial, System.Manager.True, goal) ?? throw NoRunFound();

    /// <summary>Observers and tableaux are built on copies of the graph, so their nodes come after its own.</summary>
    private bool IsOfCircuit(int node) => node < circuit.Graph.Count;

    private Bdd WithoutObservers(Bdd states) =>
        states.Project(System.Manager.Quantifying(System.StateVariables[circuit.Latches.Count..]));

    private CircuitRun WithoutObservers(CircuitRun run) =>
        run with
        {
            States = [.. run.States.Select(state => state.Where(IsOfCircuit).ToHashSet())],
        };

    private sealed record Decision(bool Holds, Counterexample? Counterexample);
}
