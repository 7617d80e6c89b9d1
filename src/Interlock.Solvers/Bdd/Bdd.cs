using System.Numerics;

namespace Interlock.Solvers.Bdds;

/// <summary>A Boolean function, or the set that it describes. Its nodes live for as long as this object is reachable.</summary>
internal sealed class Bdd(BddManager manager, int edge)
{
    public BddManager Manager { get; } = manager;

    /// <summary>Collection and reordering change it, so it is only good between two operations.</summary>
    public int Edge { get; set; } = edge;

    public bool IsFalse => Edge == NodeStore.False;

    public bool IsTrue => Edge == NodeStore.True;

    /// <summary>The number of decision nodes.</summary>
    public int Size => Manager.Inspector.Size(Edge);

    public static Bdd operator !(Bdd f) => f.Manager.Wrap(f.Edge ^ 1);

    public static Bdd operator &(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.And(f.Edge, g.Edge));

    public static Bdd operator |(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.Or(f.Edge, g.Edge));

    public static Bdd operator ^(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.Xor(f.Edge, g.Edge));

    /// <summary>Set difference.</summary>
    public static Bdd operator -(Bdd f, Bdd g) => f.Manager.Run(f, g, g, kernel => kernel.And(f.Edge, g.Edge ^ 1));

    public bool SameAs(Bdd other) => Edge == other.Edge;

    public Bdd Ite(Bdd then, Bdd otherwise) =>
        Manager.Run(this, then, otherwise, kernel => kernel.Ite(Edge, then.Edge, otherwise.Edge));

    public bool Intersects(Bdd other) => Meets(other, 0);

    public bool IsSubsetOf(Bdd other) => !Meets(other, 1);

    /// <summary>A function that agrees with this one within the given set, and is usually smaller.</summary>
    public Bdd Restrict(Bdd care) => Manager.Run(this, care, care, kernel => kernel.Restrict(Edge, care.Edge));

    public Bdd Project(Projection projection) => Product(Manager.True, projection);

    /// <summary>Conjoins, quantifies and renames in one pass. A set to stay within prunes the work, and has no quantified variable.</summary>
    public Bdd Product(Bdd relation, Projection projection, Bdd? within = null) =>
        Manager.Run(this, relation, within ?? this, kernel =>
        {
            projection.Prepare(Manager.Levels);
            return kernel.Product(Edge, relation.Edge, within?.Edge ?? NodeStore.True, projection);
        });

    /// <summary>Replaces several variables by functions, all at once.</summary>
    public Bdd Compose(Composition composition) =>
        Manager.Run(this, this, this, kernel =>
            kernel.Compose(Edge, composition.FunctionsByLevel(Manager), composition.Operation)
        );

    /// <summary>The variables that it depends on.</summary>
    public List<int> Support() => Manager.Inspector.Support(Edge);

    /// <summary>How many assignments to the given variables, which include its support, make it true.</summary>
    public BigInteger CountAssignments(IReadOnlyList<int> variables) =>
        Manager.Inspector.CountAssignments(Edge, variables);

    /// <summary>
    /// The satisfying assignment that is least when the given variables are read in turn, false before true.
    /// It does not depend on the variable order, so traces are the same from run to run.
    /// </summary>
    public bool[] LeastAssignment(IReadOnlyList<int> variables) => Manager.Inspector.LeastAssignment(Edge, variables);

    private bool Meets(Bdd other, int complement) =>
        Manager
            .Run(this, other, other, kernel =>
                kernel.Intersects(Edge, other.Edge ^ complement) ? NodeStore.True : NodeStore.False
            )
            .IsTrue;
}

internal sealed record Replacement(int Variable, Bdd Function);

/// <summary>The functions that a vector composition puts in the place of variables.</summary>
internal sealed class Composition(int operation, List<Replacement> functions)
{
    public int Operation { get; } = operation;

    public int[] FunctionsByLevel(BddManager manager)
    {
        int[] edges = new int[functions.Select(entry => manager.Levels[entry.Variable] + 1).DefaultIfEmpty().Max()];
        for (int level = 0; level < edges.Length; level++)
        {
            edges[level] = manager.Store.Make(level, NodeStore.False, NodeStore.True);
        }

        foreach (var (variable, function) in functions)
        {
            edges[manager.Levels[variable]] = function.Edge;
        }

        return edges;
    }
}
