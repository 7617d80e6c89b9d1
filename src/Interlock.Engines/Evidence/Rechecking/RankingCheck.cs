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
    private readonly Aig _graph = new();
    private readonly Dictionary<int, Literal> _next = [];
    private readonly Dictionary<int, Literal> _inSecondState = [];

    /// <summary>Proves that no run makes all of some literals true again and again.</summary>
    /// <exception cref="EvidenceException">The witness does not show that.</exception>
    public void Verify(IReadOnlyList<Literal> justice)
    {
        // All of the product is built before it is copied.
        var signals = witness
            .LivenessSignals.Select(property => property.Select(signal => product[signal]).ToList())
            .ToList();
        var ranking = product.Graph.And(signals.Select(product.Graph.Or));
        foreach (var (leaf, inSecondState) in witness.Interventions)
        {
            _inSecondState[product[leaf].Node] = product[inSecondState];
        }

        foreach (var register in product.Registers)
        {
            _next[register.Current.Node] = register.Next;
        }

        var s = StateAfter(null);
        var t = StateAfter(s);
        var u = StateAfter(t);
        var other = StateAfter(null);
        var step = _graph.And(s[invariant], t[invariant]);
        Require(step, Between(t, s)[ranking], "does not decrease along every step");
        var reachesOther = _graph.And([step, other[invariant], Between(s, other)[ranking]]);
        Require(reachesOther, Between(t, other)[ranking], "is not closed under steps");

        var first = Between(s, t);
        var second = Between(t, u);
        var onCycle = _graph.And([step, u[invariant], first[ranking], second[ranking]]);
        bool IsDecisive(Literal signal) =>
            Implies(_graph.And(onCycle, first[signal]), second[signal])
            && justice.Any(literal => Implies(_graph.And(onCycle, first[signal]), !s[literal]));
        var decisive = signals.SelectMany(property => property).Distinct().Where(IsDecisive).ToList();
        Require(onCycle, _graph.Or(decisive.Select(signal => first[signal])), "allows a fair cycle of the model");
    }

    /// <summary>A copy of the product with inputs of its own: in any state, or one step after another copy.</summary>
    private GraphCopy StateAfter(GraphCopy? previous) =>
        Copy(node =>
            previous is not null && _next.TryGetValue(node, out var next) ? previous[next] : _graph.AddInput()
        );

    private GraphCopy Between(GraphCopy first, GraphCopy second) =>
        Copy(node => _inSecondState.TryGetValue(node, out var later) ? second[later] : first[Literal.OfNode(node)]);

    private GraphCopy Copy(Func<int, Literal> ofLeaf) =>
        new(product.Graph, _graph, node => product.Graph.IsGate(node) ? null : ofLeaf(node));

    private bool Implies(Literal premise, Literal claim) => ProofCheck.Implies(_graph, premise, claim, budget);

    private void Require(Literal premise, Literal claim, string otherwise)
    {
        if (!Implies(premise, claim))
        {
            throw new EvidenceException($"the ranking {otherwise}");
        }
    }
}
