using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// The clock's edges. In the draft each is a leaf, so a process can test it anywhere: with the leaf true, the process
/// gives what a register takes on, and with it false, what is seen between edges. All must then turn out to be one
/// edge of one input.
/// </summary>
internal sealed class ClockEdges(Aig draft, Wiring wiring, ExecutionStack executions, INotation notation)
{
    /// <summary>The draft has no processes that take turns, so that kind of leaf is free to mark the clock's.</summary>
    private const LeafKinds ClockLeaves = LeafKinds.Running;

    private readonly OrderedDictionary<int, ClockTest> _testsByNode = [];
    private readonly Dictionary<(Literal Level, bool IsEdge), Literal> _leaves = [];

    private Substitution AtEdges => field ??= WithEdgesFixed(Literal.True);

    private Substitution BetweenEdges => field ??= WithEdgesFixed(Literal.False);

    /// <summary>True at the moment when a literal becomes true.</summary>
    public Literal EdgeTo(Literal level, SourceSpan place) => LeafFor(new ClockTest(level, place, IsEdge: true));

    /// <summary>True when a wire changes. Only together with a level is that an edge.</summary>
    public Literal Change(Literal wire, SourceSpan place) =>
        LeafFor(new ClockTest(Literal.OfNode(wire.Node), place, IsEdge: false));

    /// <summary>A condition, with an edge in the place of each "changes, and is now at this level".</summary>
    public Literal WithEdges(Literal condition, SourceSpan place)
    {
        if (!IsTestedBy(condition))
        {
            return condition;
        }

        var parts = draft.Conjuncts(condition);
        foreach (var change in parts.FindAll(IsChange))
        {
            int wire = _testsByNode[change.Node].Level.Node;
            int level = parts.FindIndex(part => part.Node == wire);
            if (level >= 0)
            {
                parts[level] = EdgeTo(parts[level], place);
                parts.Remove(change);
                condition = draft.And(parts);
            }
        }

        return condition;
    }

    public bool IsTestedBy(Literal literal) => draft.Reads(literal, ClockLeaves);

    public bool IsEdge(Literal literal) => TestOf(literal) is { IsEdge: true };

    public Literal AtEdge(Literal literal) => AtEdges.Apply(literal);

    public Literal BetweenEdge(Literal literal) => BetweenEdges.Apply(literal);

    /// <summary>The circuit's literal for "true at some time in the cycle", at its edge or before.</summary>
    public Literal ResolveAtAnyTime(Literal drafted) => wiring.Resolve(draft.Or(AtEdge(drafted), BetweenEdge(drafted)));

    /// <summary>
    /// The input that is the clock, as the literal that is true after its edge; null if nothing is clocked.
    /// </summary>
    /// <param name="isInput">Whether a literal of the circuit is a top-level input.</param>
    public Literal? FindClock(Func<Literal, bool> isInput)
    {
        ClockTest? first = null;
        foreach (var (drafted, place, _) in _testsByNode.Values.Where(test => test.IsEdge))
        {
            var level = wiring.Resolve(drafted);
            if (!isInput(level))
            {
                string message =
                    $"{place.Quoted} is the edge of a signal that the design makes, which would be a second clock";
                const string Hint = "clock everything by one input, and use this signal as an enable";
                throw new InputException(DiagnosticCode.Clock, place, message, Hint);
            }

            first ??= new ClockTest(level, place, IsEdge: true);
            if (first.Level != level)
            {
                string kind = level.Node == first.Level.Node ? "the clock's other edge" : "a second clock";
                string message = $"{place.Quoted} is {kind}: {first.Place.Location} has {first.Place.Quoted}";
                throw new InputException(
                    DiagnosticCode.Clock,
                    place,
                    message,
                    "only one edge of one clock is supported"
                );
            }
        }

        return first?.Level;
    }

    private ClockTest? TestOf(Literal literal) =>
        literal.IsNegated ? null : _testsByNode.GetValueOrDefault(literal.Node);

    private bool IsChange(Literal literal) => TestOf(literal) is { IsEdge: false };

    private Substitution WithEdgesFixed(Literal value)
    {
        return new Substitution(draft, ClockLeaves, Replace);

        Literal Replace(Literal leaf)
        {
            if (!IsEdge(leaf))
            {
                throw Misuse(_testsByNode[leaf.Node]);
            }

            return value;
        }
    }

    private InputException Misuse(ClockTest test)
    {
        if (test.IsEdge)
        {
            return new InputException(DiagnosticCode.Clock, test.Place, "a clock's edge cannot be used as a value");
        }

        const string Message = "this reacts to both edges of a signal, or to one in a form that is not understood";
        return new InputException(DiagnosticCode.Clock, test.Place, Message, notation.HowToWriteAnEdge);
    }

    private Literal LeafFor(ClockTest test)
    {
        executions.Current.EdgeTests++;
        var key = (test.Level, test.IsEdge);
        if (!_leaves.TryGetValue(key, out var leaf))
        {
            leaf = draft.AddRunningFlag();
            _leaves[key] = leaf;
            _testsByNode[leaf.Node] = test;
            wiring.Forbid(leaf, () => Misuse(test));
        }

        return leaf;
    }

    /// <summary>
    /// A test for the edge to a level, or else for any change of a wire, with the first place that has it.
    /// </summary>
    private sealed record ClockTest(Literal Level, SourceSpan Place, bool IsEdge);
}
