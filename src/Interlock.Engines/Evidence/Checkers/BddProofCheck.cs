using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks an inductive invariant with BDDs that are built afresh from the netlist. An invariant that came from a BDD
/// is often far too hard for the SAT solver of <see cref="ProofCheck"/>.
/// </summary>
internal sealed class BddProofCheck
{
    private readonly Netlist _netlist;
    private readonly BddManager _manager;
    private readonly Dictionary<int, int> _variableByNode;
    private readonly Budget _budget;

    private BddProofCheck(Netlist netlist, BddManager manager, Dictionary<int, int> variableByNode, Budget budget)
    {
        _netlist = netlist;
        _manager = manager;
        _variableByNode = variableByNode;
        _budget = budget;
    }

    /// <summary>True if the facts prove that no step is bad, and false if the check takes too much work.</summary>
    /// <param name="netlist">The netlist.</param>
    /// <param name="facts">The facts about its states.</param>
    /// <param name="order">Some leaves in an order that suits the facts. It cannot affect the answer.</param>
    /// <param name="mostWork">The limit on <see cref="BddManager.Work"/>.</param>
    /// <param name="budget">The other limits.</param>
    /// <exception cref="EvidenceException">The facts prove no such thing.</exception>
    public static bool Verify(
        Netlist netlist,
        IReadOnlyList<Literal> facts,
        IEnumerable<Literal> order,
        long mostWork,
        Budget budget
    )
    {
        var variableByNode = NumberLeaves(netlist, order);
        BddManager? manager = null;
        bool IsTooCostly() => manager?.Work > mostWork;
        try
        {
            var groups = variableByNode.Values.Select(variable => new[] { variable });
            manager = new BddManager([.. groups], budget.Until(IsTooCostly));
            if (!new BddProofCheck(netlist, manager, variableByNode, budget).ProvesSafety(facts))
            {
                throw new EvidenceException("an invariant is not inductive");
            }

            return true;
        }
        catch (LimitException) when (IsTooCostly())
        {
            return false;
        }
        finally
        {
            manager?.Dispose();
        }
    }

    private static Dictionary<int, int> NumberLeaves(Netlist netlist, IEnumerable<Literal> first)
    {
        var registers = netlist.Registers.Select(register => register.Current);
        Dictionary<int, int> variableByNode = [];
        foreach (var leaf in first.Concat(registers).Concat(netlist.Inputs))
        {
            variableByNode.TryAdd(leaf.Node, variableByNode.Count);
        }

        return variableByNode;
    }

    private bool ProvesSafety(IReadOnlyList<Literal> facts)
    {
        var claims = Convert(facts);
        var initialStates = BuildInitialStates();
        var afterStep = BuildNextStateComposition(facts);
        var allowedSteps = _manager.Conjoin([.. claims, .. Convert([_netlist.Constraint])]);
        if (allowedSteps.Intersects(Convert([_netlist.Bad])[0]))
        {
            return false;
        }

        return claims.TrueForAll(claim =>
            initialStates.IsSubsetOf(claim) && allowedSteps.IsSubsetOf(claim.Compose(afterStep))
        );
    }

    private Bdd BuildInitialStates()
    {
        var initialised = _netlist.Registers.Where(register => register.Initial is not null).ToList();
        return _manager.Cube(
            initialised.ConvertAll(VariableOf),
            initialised.ConvertAll(register => register.Initial == true)
        );
    }

    /// <summary>Replaces each register that the facts read by its next-state function.</summary>
    private Composition BuildNextStateComposition(IReadOnlyList<Literal> facts)
    {
        HashSet<Literal> support = [.. _netlist.Graph.Support(facts)];
        var registers = _netlist.Registers.Where(register => support.Contains(register.Current)).ToList();
        var functions = Convert(registers.ConvertAll(register => register.Next));
        return _manager.NewComposition(
            registers.Zip(functions, (register, function) => new Replacement(VariableOf(register), function))
        );
    }

    private int VariableOf(Register register) => _variableByNode[register.Current.Node];

    private List<Bdd> Convert(IReadOnlyList<Literal> roots) =>
        new GateConversion(_netlist.Graph, _manager, _variableByNode, _budget).Convert(roots);
}
