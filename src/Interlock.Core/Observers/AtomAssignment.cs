using Interlock.Core.Circuits;

namespace Interlock.Core.Observers;

/// <summary>
/// Values for some of the atoms of a property, and what follows for its conditions in three-valued logic.
/// </summary>
/// <param name="graph">Where the conditions are.</param>
/// <param name="atoms">The nodes of the user's expressions. The gates inside those are not looked at.</param>
internal sealed class AtomAssignment(Aig graph, IReadOnlySet<int> atoms)
{
    /// <summary>No atom: this is the node of the constants.</summary>
    public const int None = 0;

    private readonly Dictionary<int, bool> _values = [];

    public void Assign(int atom, bool value) => _values[atom] = value;

    public void Unassign(int atom) => _values.Remove(atom);

    /// <summary>Null if it depends on an atom that has no value.</summary>
    public bool? ValueOf(Literal condition) => condition.IsNegated ^ ValueOfNode(condition.Node);

    /// <summary>An atom that a condition still depends on, or <see cref="None"/>.</summary>
    public int OpenAtomOf(Literal condition)
    {
        if (ValueOf(condition) is not null)
        {
            return None;
        }

        int node = condition.Node;
        return IsAtom(node) ? node : Math.Max(OpenAtomOf(graph.Left(node)), OpenAtomOf(graph.Right(node)));
    }

    /// <summary>An atom that a condition of this cycle still depends on, or <see cref="None"/>.</summary>
    public int OpenAtomOf(Obligation obligation) =>
        obligation.Fold(leaf => leaf.State is null ? OpenAtomOf(leaf.Condition) : None, Math.Max, Math.Max, []);

    /// <summary>An obligation with constants for those of its conditions that have a value.</summary>
    public Obligation Simplify(Obligation obligation) => obligation.Rewrite(SimplifyLeaf, []);

    private Obligation SimplifyLeaf(Obligation leaf) =>
        leaf.State is null && ValueOf(leaf.Condition) is bool value ? Obligation.Of(Literal.Of(value)) : leaf;

    private bool IsAtom(int node) => atoms.Contains(node) || !graph.IsGate(node);

    private bool? ValueOfNode(int node)
    {
        if (node == None)
        {
            return false;
        }

        if (_values.TryGetValue(node, out bool value))
        {
            return value;
        }

        return IsAtom(node) ? null : ValueOf(graph.Left(node)) & ValueOf(graph.Right(node));
    }
}
