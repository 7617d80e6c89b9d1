using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Sat;

/// <summary>Answers questions about a circuit by turning each into whether a netlist can fail. Every proof is checked before it counts.</summary>
internal sealed class SatChecker(Circuit circuit, CoreScheduler scheduler, Budget budget) : ICircuitChecker
{
    private Netlist? _witness;
    private Portfolio? _portfolio;

    public Circuit Circuit => circuit;

    public string Engine { get; private set; } = "sat";

    public BigInteger? KnownStates => null;

    public SearchExtent? Extent => _portfolio?.Depth is int depth ? new SearchExtent(null, depth) : null;

    public Budget Budget => budget;

    /// <summary>If not, the engines run one after the other on the caller's thread, and always do the same work.</summary>
    public bool Races { get; init; } = true;

    public bool HasInitialState => RunTo(circuit, Literal.True) is not null;

    public bool HasFairRun => circuit.IsUnrestricted ? HasInitialState : FairRun(circuit) is not null;

    public static bool CanDecide(PropertyKind kind, Formula formula, Aig graph) =>
        kind != PropertyKind.Ctl || CommonFragment.ToLtl(formula, graph) is not null;

    public BigInteger CountStates() => throw new LimitException("the SAT engines do not count states");

    public string Delay(DelayQuestion question) => throw new LimitException("the SAT engines do not answer COMPUTE");

    public CircuitRun? FindDeadEnd() =>
        circuit.NeverBlocks ? null : throw new LimitException("the SAT engines do not look for dead ends");

    public bool Holds(PropertyKind kind, Formula formula) => Refute(kind, formula) is null;

    public Counterexample? Refute(PropertyKind kind, Formula formula)
    {
        var ltl =
            kind != PropertyKind.Ctl
                ? formula
                : CommonFragment.ToLtl(formula, circuit.Graph)
                    ?? throw new LimitException("the SAT engines decide only CTL that has a form in LTL");
        var run = Property.InvariantIn(circuit, kind, formula) is { } invariant
            ? RunTo(circuit, !invariant)
            : RunOf(!ltl);
        return run is null
            ? null
            : new Counterexample(
                run with
                {
                    States =
                    [
                        .. run.States.Select(state => state.Where(node => node < circuit.Graph.Count).ToHashSet()),
                    ],
                },
                []
            );
    }

    public Netlist? Certify(Literal? invariant, Circuit? whole) => _witness;

    public void Dispose() { }

    private CircuitRun? RunOf(Formula formula)
    {
        var tableau = Tableau.Of(circuit, formula);

        // A finite run says more than a lasso, but it must be able to go on. Without a "release", every run that counts starts with one.
        bool isFinite = !formula.Parts().Exists(part => part.Operator == FormulaOperator.Release);
        var run = isFinite || circuit.IsUnrestricted ? RunTo(tableau.Product, tableau.Discharged) : null;
        return (run is null ? isFinite : circuit.IsUnrestricted) ? run : FairRun(tableau.Product);
    }

    private CircuitRun? RunTo(Circuit searched, Literal goal)
    {
        Flattening flat = new(searched);
        return Decide(flat.Reaching(goal)) is { } stimulus ? flat.ToRun(stimulus) : null;
    }

    private CircuitRun? FairRun(Circuit searched)
    {
        LivenessToSafety closure = new(searched);
        return Decide(closure.Netlist) is { } stimulus ? closure.ToLasso(stimulus) : null;
    }

    private Stimulus? Decide(Netlist netlist)
    {
        _portfolio = new Portfolio(scheduler, budget) { Races = Races };
        var outcome = _portfolio.Decide(netlist);
        Engine = outcome.Engine;
        _witness = outcome is InductiveInvariant proof
            ? scheduler.Run(CoreShare.Large, budget, own => ProofCheck.Verify(netlist, proof, own))
            : null;
        return outcome as Stimulus;
    }
}
