using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// The clock's edges. In the draft each is a leaf, so a process can test it anywhere: with the leaf true, the process gives what a
/// register takes on, and with it false, what is seen between edges. All must then turn out to be one edge of one input.
/// </summary>
internal sealed class Clock(VhdlElaborator design)
{
    private readonly OrderedDictionary<int, (Literal Level, SourceSpan Place, bool IsEdge)> _leaves = [];
    private readonly Dictionary<(int, bool), Literal> _byLevel = [];

    private Substitution AtEdges => field ??= Fixing(Literal.True);

    private Substitution BetweenEdges => field ??= Fixing(Literal.False);

    /// <summary>True at the moment when a literal becomes true.</summary>
    public Literal EdgeTo(Literal level, SourceSpan place) => Leaf(level, place, isEdge: true);

    /// <summary>True when a wire changes. Only together with a level is that an edge.</summary>
    public Literal Event(Literal wire, SourceSpan place) => Leaf(Literal.OfNode(wire.Node), place, isEdge: false);

    /// <summary>A condition, with an edge in the place of each "changes, and is now at this level".</summary>
    public Literal WithEdges(Literal condition, SourceSpan place)
    {
        var parts = design.Graph.Reads(condition, LeafKinds.Running) ? design.Graph.Conjuncts(condition) : [];
        foreach (
            var change in parts.FindAll(part =>
                !part.IsNegated && _leaves.TryGetValue(part.Node, out var leaf) && !leaf.IsEdge
            )
        )
        {
            if (parts.FindIndex(part => part.Node == _leaves[change.Node].Level.Node) is >= 0 and int level)
            {
                parts[level] = EdgeTo(parts[level], place);
                parts.Remove(change);
                condition = design.Graph.And(parts);
            }
        }

        return condition;
    }

    public bool IsEdge(Literal literal) => !literal.IsNegated && _leaves.GetValueOrDefault(literal.Node).IsEdge;

    public Literal AtEdge(Literal literal) => AtEdges.Apply(literal);

    public Literal BetweenEdge(Literal literal) => BetweenEdges.Apply(literal);

    public Literal AtAnyTime(Literal literal) => design.Graph.Or(AtEdge(literal), BetweenEdge(literal));

    public InputException Misused(int leaf) =>
        _leaves[leaf].IsEdge
            ? new(DiagnosticCode.Clock, _leaves[leaf].Place, "a clock's edge cannot be used as a value")
            : new(
                DiagnosticCode.Clock,
                _leaves[leaf].Place,
                "this reacts to both edges of a signal, or to one in a form that is not understood",
                "write rising_edge(clk), or clk'event and clk = '1'"
            );

    /// <summary>The input that is the clock, as the literal that is true after its edge; null if nothing is clocked.</summary>
    /// <param name="isInput">Whether a literal of the circuit is a top-level input.</param>
    public Literal? Find(Func<Literal, bool> isInput)
    {
        (Literal Level, SourceSpan Place)? first = null;
        foreach (var (draft, place, _) in _leaves.Values.Where(leaf => leaf.IsEdge))
        {
            var level = design.Wiring.Resolve(draft);
            if (!isInput(level))
            {
                throw new InputException(
                    DiagnosticCode.Clock,
                    place,
                    $"{place.Quoted} is the edge of a signal that the design makes, which would be a second clock",
                    "clock everything by one input, and use this signal as an enable"
                );
            }

            if ((first ??= (level, place)).Level != level)
            {
                string kind = level.Node == first.Value.Level.Node ? "the clock's other edge" : "a second clock";
                throw new InputException(
                    DiagnosticCode.Clock,
                    place,
                    $"{place.Quoted} is {kind}: {first.Value.Place.Location} has {first.Value.Place.Quoted}",
                    "only one edge of one clock is supported"
                );
            }
        }

        return first?.Level;
    }

    private Substitution Fixing(Literal value) =>
        new(design.Graph, LeafKinds.Running, leaf => IsEdge(leaf) ? value : throw Misused(leaf.Node));

    private Literal Leaf(Literal level, SourceSpan place, bool isEdge)
    {
        design.Flow.Edges++;
        if (!_byLevel.TryGetValue((level.Code, isEdge), out var leaf))
        {
            _byLevel[(level.Code, isEdge)] = leaf = design.Graph.AddRunningFlag();
            _leaves[leaf.Node] = (level, place, isEdge);
        }

        return leaf;
    }
}
