using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Sat;

/// <summary>
/// The SAT engines as a checker of circuits. Each question becomes whether a netlist can fail, which
/// <see cref="Portfolio"/> decides: LTL goes through a <see cref="Tableau"/>, and a fair cycle through
/// <see cref="LivenessToSafety"/>. Every proof is checked before it counts.
/// </summary>
internal sealed class SatChecker(Circuit circuit, CoreScheduler scheduler, Budget budget) : ICircuitChecker
{
    /// <summary>The witness circuit of the last question, if its answer was a proof.</summary>
    private Netlist? _witness;
    private Portfolio? _portfolio;

    public Circuit Circuit => circuit;

    public string Engine { get; private set; } = "sat";

    public BigInteger? KnownStates => null;

    public SearchExtent? Extent => _portfolio?.Depth is int depth ? new SearchExtent(null, depth) : null;

    public Budget Budget => budget;

    /// <summary>If not, the engines run in turn on the caller's thread, and always do the same work.</summary>
    public bool Races { get; init; } = true;

    public bool HasInitialState => FindRunTo(circuit, Literal.True) is not null;

    public bool HasFairRun => circuit.IsUnrestricted ? HasInitialState : FindFairRun(circuit) is not null;

    public static bool CanDecide(PropertyKind kind, Formula formula, Aig graph) =>
        kind != PropertyKind.Ctl || CommonFragment.ToLtl(formula, graph) is not null;

    public BigInteger CountStates() => throw new LimitException("the SAT engines do not count states");

    public string ComputeDelay(DelayQuestion question) =>
        throw new LimitException("the SAT engines do not answer COMPUTE");

    public CircuitRun? FindDeadEnd()
    {
        if (!circuit.NeverBlocks)
        {
            throw new LimitException("the SAT engines do not look for dead ends");
        }

        return null;
    }

    public bool Holds(PropertyKind kind, Formula formula) => Refute(kind, formula) is null;

    public Counterexample? Refute(PropertyKind kind, Formula formula)
    {
        var ltl = kind == PropertyKind.Ctl ? CommonFragment.ToLtl(formula, circuit.Graph) : formula;
        if (ltl is null)
        {
            throw new LimitException("the SAT engines decide only CTL that has a form in LTL");
        }

        var run = Property.InvariantIn(circuit, kind, formula) is { } invariant
            ? FindRunTo(circuit, !invariant)
            : FindRunSatisfying(!ltl);
        return run is null ? null : new Counterexample(WithoutTableau(run), []);
    }

    public Netlist? Certify(Literal? invariant, Circuit? whole) => _witness;

    public void Dispose() { }

    /// <summary>A tableau is built on a copy of the graph, so its latches come after the circuit's nodes.</summary>
    private CircuitRun WithoutTableau(CircuitRun run)
    {
        var states = run.States.Select(state => state.Where(node => node < circuit.Graph.Count).ToHashSet());
        return run with { States = [.. states] };
    }

    private CircuitRun? FindRunSatisfying(Formula formula)
    {
        var tableau = Tableau.Of(circuit, formula);

        // A finite run says more than a lasso, but it counts only if it can go on and be fair. Without a "release",
        // the formula is co-safety: every run that satisfies it starts with a finite one that does.
        bool isCoSafety = !formula.Parts().Exists(part => part.Operator == FormulaOperator.Release);
        var finiteRun = isCoSafety || circuit.IsUnrestricted ? FindRunTo(tableau.Product, tableau.Discharged) : null;
        bool finiteSearchDecides = finiteRun is null ? isCoSafety : circuit.IsUnrestricted;
        return finiteSearchDecides ? finiteRun : FindFairRun(tableau.Product);
    }

    private CircuitRun? FindRunTo(Circuit searched, Literal goal)
    {
        Flattening flat = new(searched);
        return FindFailure(flat.WithBadState(goal)) is { } stimulus ? flat.ToRun(stimulus) : null;
    }

    private CircuitRun? FindFairRun(Circuit searched)
    {
        LivenessToSafety reduction = new(searched);
        return FindFailure(reduction.Netlist) is { } stimulus ? reduction.ToLasso(stimulus) : null;
    }

    /// <summary>A failing run, or null once a proof that there is none has passed its check.</summary>
    private Stimulus? FindFailure(Netlist netlist)
    {
        _portfolio = new Portfolio(scheduler, budget) { Races = Races };
        var result = _portfolio.Decide(netlist);
        Engine = result.Engine;
        _witness = result is InductiveInvariant proof
            ? scheduler.Run(CoreShare.Large, budget, limits => ProofCheck.Verify(netlist, proof, limits))
            : null;
        return result as Stimulus;
    }
}
