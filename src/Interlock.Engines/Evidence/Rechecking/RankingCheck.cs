using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Checks that a witness's liveness signals rule out every fair cycle, by the conditions in certifaiger's manual.
/// Q(a, b) says that each justice property has a signal that is true of the states a and b.
/// <list type="number">
/// <item>Decrease and closure make Q true of any two states on a cycle, and so of each of its steps.</item>
/// <item>A decisive signal stays true from step to step there, and makes some justice literal false.</item>
/// <item>If Q implies some decisive signal, every cycle keeps some justice literal false for ever.</item>
/// </list>
/// certifaiger leaves out the last check. Without it, a signal that the model lacks could prove anything.
/// </summary>
/// <param name="product">The model with the witness.</param>
/// <param name="witness">The witness.</param>
/// <param name="invariant">What is proved or assumed of every state of the product, with its inputs.</param>
/// <param name="budget">The limits.</param>
internal sealed class RankingCheck(WitnessProduct product, WitnessCircuit witness, Literal invariant, Budget budget)
{
    /// <summary>Holds several copies of the product, one for each state that a condition speaks of.</summary>
    private readonly Aig _graph = new();

    private readonly Dictionary<int, Literal> _nextValueByRegister = [];

    /// <summary>For each leaf that the signals read of the second state, what it stands for in that state.</summary>
    private readonly Dictionary<int, Literal> _inSecondState = [];

    /// <summary>Proves that no run makes all of some literals true again and again.</summary>
    /// <exception cref="EvidenceException">The witness does not show that.</exception>
    public void Verify(IReadOnlyList<Literal> justice)
    {
        // All of the product is built before it is copied.
        var signalsByProperty = witness
            .LivenessSignals.Select(signals => signals.Select(signal => product[signal]).ToList())
            .ToList();
        var ranking = product.Graph.And(signalsByProperty.Select(product.Graph.Or));
        IndexLeaves();

        // Three states in a row, and one that has nothing to do with them.
        var first = AnyState();
        var second = StateAfter(first);
        var third = StateAfter(second);
        var other = AnyState();
        var isStep = _graph.And(first[invariant], second[invariant]);
        Require(isStep, Between(second, first)[ranking], "does not decrease along every step");
        var firstReachesOther = _graph.And([isStep, other[invariant], Between(first, other)[ranking]]);
        Require(firstReachesOther, Between(second, other)[ranking], "is not closed under steps");

        var thisStep = Between(first, second);
        var nextStep = Between(second, third);
        var isOnCycle = _graph.And([isStep, third[invariant], thisStep[ranking], nextStep[ranking]]);

        bool IsDecisive(Literal signal)
        {
            var isTrueOnCycle = _graph.And(isOnCycle, thisStep[signal]);
            return Implies(isTrueOnCycle, nextStep[signal])
                && justice.Any(literal => Implies(isTrueOnCycle, !first[literal]));
        }

        var decisive = signalsByProperty.SelectMany(signals => signals).Distinct().Where(IsDecisive).ToList();
        var someIsTrue = _graph.Or(decisive.Select(signal => thisStep[signal]));
        Require(isOnCycle, someIsTrue, "allows a fair cycle of the model");
    }

    private void IndexLeaves()
    {
        foreach (var (leaf, inSecondState) in witness.Interventions)
        {
            _inSecondState[product[leaf].Node] = product[inSecondState];
        }

        foreach (var register in product.Registers)
        {
            _nextValueByRegister[register.Current.Node] = register.Next;
        }
    }

    /// <summary>A copy of the product in which every leaf is free.</summary>
    private GraphCopy AnyState() => Copy(_ => _graph.AddInput());

    /// <summary>A copy of the product one step after another, with inputs of its own.</summary>
    private GraphCopy StateAfter(GraphCopy previous) =>
        Copy(node => _nextValueByRegister.TryGetValue(node, out var next) ? previous[next] : _graph.AddInput());

    /// <summary>A copy of the product in which the liveness signals compare two states.</summary>
    private GraphCopy Between(GraphCopy first, GraphCopy second) =>
        Copy(node => _inSecondState.TryGetValue(node, out var later) ? second[later] : first[Literal.OfNode(node)]);

    private GraphCopy Copy(Func<int, Literal> copyLeaf) =>
        new(product.Graph, _graph, node => product.Graph.IsGate(node) ? null : copyLeaf(node));

    private bool Implies(Literal premise, Literal claim) => ProofCheck.Implies(_graph, premise, claim, budget);

    private void Require(Literal premise, Literal claim, string otherwise)
    {
        if (!Implies(premise, claim))
        {
            throw new EvidenceException($"the ranking {otherwise}");
        }
    }
}
