using System.Numerics;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// A Boolean function as a binary decision diagram, or the set that it describes. Its nodes live for as long as this
/// object is reachable, so there are no references to count.
/// </summary>
/// <remarks>
/// The operations read <see cref="Edge"/> inside the lambda that they give to <see cref="BddManager.Run"/>, because
/// the manager may move nodes before it calls that, and may call it again.
/// </remarks>
internal sealed class Bdd(BddManager manager, int edge)
{
    public BddManager Manager { get; } = manager;

    /// <summary>
    /// The root. Collection and reordering change it, so a copy is only good until the next operation.
    /// </summary>
    public int Edge { get; set; } = edge;

    public bool IsFalse => Edge == NodeStore.False;

    public bool IsTrue => Edge == NodeStore.True;

    /// <summary>The number of decision nodes.</summary>
    public int Size => Manager.Inspector.Size(Edge);

    /// <summary>The variable at its root. It must not be constant.</summary>
    public int TopVariable => Manager.Order[Manager.Store[Edge].Level];

    public static Bdd operator !(Bdd f) => f.Manager.Wrap(Edges.Not(f.Edge));

    public static Bdd operator &(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.And(f.Edge, g.Edge));

    public static Bdd operator |(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.Or(f.Edge, g.Edge));

    public static Bdd operator ^(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.Xor(f.Edge, g.Edge));

    /// <summary>Set difference.</summary>
    public static Bdd operator -(Bdd f, Bdd g) =>
        f.Manager.Run(f, g, g, kernel => kernel.And(f.Edge, Edges.Not(g.Edge)));

    /// <summary>Whether two diagrams of one manager are the same function.</summary>
    public bool SameAs(Bdd other) => Edge == other.Edge;

    /// <summary>If-then-else, with this function as the condition.</summary>
    public Bdd Ite(Bdd then, Bdd otherwise) =>
        Manager.Run(this, then, otherwise, kernel => kernel.Ite(Edge, then.Edge, otherwise.Edge));

    public bool Intersects(Bdd other) => Intersects(other, complementsOther: false);

    public bool IsSubsetOf(Bdd other) => !Intersects(other, complementsOther: true);

    /// <summary>A function that agrees with this one within the given set, and is usually smaller.</summary>
    public Bdd Restrict(Bdd care) => Manager.Run(this, care, care, kernel => kernel.Restrict(Edge, care.Edge));

    /// <summary>Quantifies existentially and renames.</summary>
    public Bdd Project(Projection projection) => Product(Manager.True, projection);

    /// <summary>The relational product: conjoins, quantifies and renames in one pass.</summary>
    /// <param name="relation">The other conjunct.</param>
    /// <param name="projection">The variables to quantify and rename.</param>
    /// <param name="within">A set to cut the result to, which prunes the work. It has no quantified variable.</param>
    public Bdd Product(Bdd relation, Projection projection, Bdd? within = null)
    {
        return Manager.Run(this, relation, within ?? this, Operation);

        int Operation(Kernel kernel)
        {
            projection.Prepare(Manager.Levels);
            return kernel.Product(Edge, relation.Edge, within?.Edge ?? NodeStore.True, projection);
        }
    }

    /// <summary>Replaces several variables by functions, all at once.</summary>
    public Bdd Compose(Composition composition)
    {
        return Manager.Run(this, this, this, Operation);

        int Operation(Kernel kernel) =>
            kernel.Compose(Edge, composition.FunctionsByLevel(Manager), composition.Operation);
    }

    /// <summary>The variables that it depends on, in ascending order.</summary>
    public List<int> Support() => Manager.Inspector.Support(Edge);

    /// <summary>How many assignments to the given variables, which include its support, make it true.</summary>
    public BigInteger CountAssignments(IReadOnlyList<int> variables) =>
        Manager.Inspector.CountAssignments(Edge, variables);

    /// <summary>
    /// The satisfying assignment that is least when the given variables are read in turn, false before true.
    /// It does not depend on the variable order, so traces are the same from run to run.
    /// </summary>
    public bool[] LeastAssignment(IReadOnlyList<int> variables) =>
        new LeastAssignmentSearch(Manager.Store, Manager.Levels, Edge).Find(variables);

    private bool Intersects(Bdd other, bool complementsOther)
    {
        return Manager.Run(this, other, other, Operation).IsTrue;

        int Operation(Kernel kernel)
        {
            int otherEdge = complementsOther ? Edges.Not(other.Edge) : other.Edge;
            return kernel.Intersects(Edge, otherEdge) ? NodeStore.True : NodeStore.False;
        }
    }
}
