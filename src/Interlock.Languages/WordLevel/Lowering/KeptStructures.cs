using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>
/// Describes the memories and counters of a design in the circuit's literals, so that they can still be told
/// apart once they are gates. It runs when the circuit is complete, and adds no input or latch to it: what
/// needs one that is missing is left out.
/// </summary>
/// <remarks>
/// The log's literals belong to the draft: the graph that the processes ran on, in which each signal and the clock's
/// edge are still leaves (see <see cref="Wiring"/>). Each is translated into the circuit's graph.
/// </remarks>
internal sealed class KeptStructures(Aig draft, Wiring wiring, ClockEdges clock, ValueGates gates, AccessLog log)
{
    private readonly Dictionary<(int Node, bool IsAtEdge), Literal?> _translated = [];

    /// <summary>The arrays of registers that are used word by word, and at some address that is not constant.</summary>
    public List<MemoryArray> Memories()
    {
        List<MemoryArray> memories = [];
        foreach (var (storage, use) in log.Arrays)
        {
            bool isAddressed = use.Reads.Concat(use.Writes).Any(access => access.Position.ConstantValue is null);
            if (isAddressed && !use.IsIrregular && MemoryOf(storage, use) is { } memory)
            {
                memories.Add(memory);
            }
        }

        return memories;
    }

    /// <summary>The registers to which the design adds constants.</summary>
    public List<Counter> Counters()
    {
        List<Counter> counters = [];
        foreach (var (storage, increments) in log.Increments)
        {
            List<CounterStep> steps = [];
            foreach (var (reached, amount) in increments)
            {
                if (Translate(ConditionOf(reached), isAtEdge: true) is { } when)
                {
                    steps.Add(new CounterStep(when, amount));
                }
            }

            if (steps.Count == increments.Count && LatchesOf(storage.Cells) is { } latches)
            {
                counters.Add(new Counter(storage.Name, latches, steps));
            }
        }

        return counters;
    }

    private MemoryArray? MemoryOf(Storage storage, ArrayUse use)
    {
        int depth = (int)storage.Type.Extent!.Length;
        if (storage.Cells.Count == 0 || !use.Writes.TrueForAll(IsSynchronous))
        {
            return null;
        }

        var words = storage.Cells.Chunk(storage.Cells.Count / depth).Select(LatchesOf).ToList();
        var writes = use.Writes.ConvertAll(access => PortOf(access, storage));
        if (words.Contains(null) || writes.Contains(null))
        {
            return null;
        }

        // A read whose wires are not in the circuit feeds nothing.
        var reads = use.Reads.Select(access => PortOf(access, storage)).OfType<MemoryPort>();
        return new MemoryArray(storage.Name, words!, [.. reads], writes!);
    }

    /// <summary>Whether a write never happens between the clock's edges.</summary>
    private bool IsSynchronous(WordAccess write) =>
        Translate(ConditionOf(write.Reached), isAtEdge: false) == Literal.False;

    /// <summary>The latches of a scalar or a vector, lowest first; null unless each cell is a register.</summary>
    private List<Latch>? LatchesOf(IEnumerable<Cell> cells)
    {
        var registers = cells.Reverse().Select(wiring.FindLatches).ToList();
        return registers.Count == 0 || registers.Contains(null) ? null : [.. registers.SelectMany(latches => latches!)];
    }

    private MemoryPort? PortOf(WordAccess access, Storage memory)
    {
        int addressWidth = BitVectors.WidthFor(memory.Type.Extent!.Length - 1);
        var enable = Translate(draft.And(ConditionOf(access.Reached), access.IsValid), isAtEdge: true);
        var address = TranslateAll(access.Position.BitsFrom(draft, 0, addressWidth));
        var data = TranslateAll(gates.BitsOf(access.Word, memory.Type.Element));
        return enable is null || address is null || data is null ? null : new MemoryPort(enable.Value, address, data);
    }

    private Literal ConditionOf(PathCondition reached) => draft.And(reached.Outside, reached.Inside);

    private List<Literal>? TranslateAll(Literal[] drafted)
    {
        List<Literal> translated = [.. drafted.Select(bit => Translate(bit, isAtEdge: true)).OfType<Literal>()];
        return translated.Count == drafted.Length ? translated : null;
    }

    /// <summary>
    /// A draft's literal in the circuit, at the clock's edge or between edges; null if a wire is missing.
    /// </summary>
    private Literal? Translate(Literal drafted, bool isAtEdge)
    {
        if (wiring.FindResolved(drafted) is { } resolved)
        {
            return resolved;
        }

        var key = (drafted.Node, isAtEdge);
        if (!_translated.TryGetValue(key, out var translated))
        {
            translated = TranslateNode(drafted.Node, isAtEdge);
            _translated[key] = translated;
        }

        return translated?.NegatedIf(drafted.IsNegated);
    }

    private Literal? TranslateNode(int node, bool isAtEdge)
    {
        if (!draft.IsGate(node))
        {
            return clock.IsEdge(Literal.OfNode(node)) ? Literal.Of(isAtEdge) : null;
        }

        if (!System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitException("the circuit is too deep");
        }

        var left = Translate(draft.Left(node), isAtEdge);
        var right = Translate(draft.Right(node), isAtEdge);
        if (left == Literal.False || right == Literal.False)
        {
            return Literal.False;
        }

        return left is null || right is null ? null : wiring.Graph.And(left.Value, right.Value);
    }
}
