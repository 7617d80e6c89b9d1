using System.Collections.Immutable;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>A cell that has turned out to be a register, with its latches in the circuit.</summary>
internal sealed record CellRegister(Cell Cell, Latch[] Latches);

/// <summary>
/// Translates literals from the draft graph into the circuit's. Processes run in any order, so in the draft each signal
/// is a leaf, called a wire. Here its driver takes its place, on demand, so the circuit gets only what something reads.
/// A wire that is met again on the way is a combinational loop.
/// </summary>
internal sealed class Wiring(Aig draft, DiagnosticBag diagnostics)
{
    private const int MostNamedInLoop = 8;

    private static readonly DataType DelayedBit = DataType.Enumeration(TypeKind.Bit, "bit", ["'0'", "'1'"]);

    private readonly Dictionary<int, (Cell? Cell, Func<Literal> Source)> _wires = [];
    private readonly Dictionary<int, Literal> _resolved = new() { [0] = Literal.False };

    /// <summary>The wires whose drivers are being resolved, outermost first.</summary>
    private readonly OrderedDictionary<int, Cell?> _open = [];
    private readonly OrderedDictionary<Cell, Latch[]> _registers = [];
    private readonly Dictionary<int, Literal> _previous = [];

    /// <summary>The circuit's graph.</summary>
    public Aig Graph { get; } = new();

    public List<Literal> Inputs { get; } = [];

    /// <summary>The number of registers found so far. Resolving their next values may find more.</summary>
    public int RegisterCount => _registers.Count;

    public CellRegister RegisterAt(int index)
    {
        var (cell, latches) = _registers.GetAt(index);
        return new CellRegister(cell, latches);
    }

    /// <summary>A cell's latches, if it is a register that something has needed.</summary>
    public Latch[]? FindLatches(Cell cell) => _registers.GetValueOrDefault(cell);

    /// <summary>A leaf of the draft, for a literal of the circuit that is made when it is needed.</summary>
    public Literal NewWire(Func<Literal> source, Cell? cell = null)
    {
        var wire = draft.AddInput();
        _wires[wire.Node] = (cell, source);
        return wire;
    }

    /// <summary>Makes it an error for a leaf of the draft to be needed in the circuit.</summary>
    public void Forbid(Literal leaf, Func<InputException> error) => _wires[leaf.Node] = (null, () => throw error());

    /// <summary>A wire that may have either level in each cycle.</summary>
    public Literal AnyLevel() => NewWire(NewInput);

    /// <summary>A wire's level a cycle ago. In the first cycle it may be either.</summary>
    public Literal Previous(Literal wire)
    {
        if (wire.IsConstant)
        {
            return wire;
        }

        if (!_previous.TryGetValue(wire.Node, out var delayed))
        {
            Storage hidden = new(StorageKind.Local, "", DelayedBit, default);
            Cell cell = new(hidden, "", DelayedBit, initial: null) { Next = [Literal.OfNode(wire.Node)] };
            delayed = WiresHeldBy(cell)[0];
            _previous[wire.Node] = delayed;
        }

        return delayed.NegatedIf(wire.IsNegated);
    }

    /// <summary>Wires for what a cell's register holds. If it gets none, they do not matter.</summary>
    public Literal[] WiresHeldBy(Cell cell) =>
        [.. Enumerable.Range(0, cell.Type.Width).Select(bit => NewWire(() => Held(cell, bit)))];

    /// <summary>Wires for what a signal's cell shows during a cycle.</summary>
    public Literal[] WiresShownBy(Cell cell) =>
        [.. Enumerable.Range(0, cell.Type.Width).Select(bit => NewWire(() => Shown(cell, bit), cell))];

    /// <summary>The circuit's literal for a draft's, if something has needed it.</summary>
    public Literal? FindResolved(Literal drafted) =>
        _resolved.TryGetValue(drafted.Node, out var literal) ? literal.NegatedIf(drafted.IsNegated) : null;

    public Literal[] Resolve(Literal[] drafted) => Array.ConvertAll(drafted, Resolve);

    /// <summary>The circuit's literal for a draft's, with all the gates, inputs and latches that it needs.</summary>
    public Literal Resolve(Literal drafted)
    {
        int node = drafted.Node;
        if (!_resolved.TryGetValue(node, out var literal))
        {
            if (!System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                throw new LimitException("the circuit is too deep");
            }

            literal = draft.IsGate(node)
                ? Graph.And(Resolve(draft.Left(node)), Resolve(draft.Right(node)))
                : Follow(node);
            _resolved[node] = literal;
        }

        return literal.NegatedIf(drafted.IsNegated);
    }

    private Literal Follow(int wire)
    {
        var (cell, source) = _wires[wire];
        if (!_open.TryAdd(wire, cell))
        {
            throw CombinationalLoop(wire);
        }

        try
        {
            return source();
        }
        finally
        {
            _open.RemoveAt(_open.Count - 1);
        }
    }

    private InputException CombinationalLoop(int wire)
    {
        List<Cell> loop = [.. _open.Values.Skip(_open.IndexOf(wire)).OfType<Cell>().Distinct()];
        var first = loop.FirstOrDefault();
        string others = string.Join(", ", loop.Skip(1).Take(MostNamedInLoop).Select(cell => $"'{cell.Name}'"));
        string rest = loop.Count > 1 + MostNamedInLoop ? ", ..." : "";
        string through = loop.Count < 2 ? "" : $" through {others}{rest}";
        string message = $"'{first?.Name}' depends on itself{through} with no register between: a combinational loop";
        return new InputException(DiagnosticCode.Circular, first?.Driver, message, "put a register in the loop");
    }

    private Literal NewInput()
    {
        Inputs.Add(Graph.AddInput());
        return Inputs[^1];
    }

    private Literal Shown(Cell cell, int bit)
    {
        cell.Visible ??= cell.Initial ?? Undriven(cell);
        return Resolve(cell.Visible[bit]);
    }

    private Literal[] Undriven(Cell cell)
    {
        string message = $"nothing drives '{cell.Name}', so it may have any value in any cycle";
        diagnostics.Warn(DiagnosticCode.Undriven, cell.Owner.Place, message);
        return new ValueGates(draft, AnyLevel).AnyBits(cell.Type);
    }

    private Literal Held(Cell cell, int bit)
    {
        if (cell.Next is not null)
        {
            return LatchesOf(cell)[bit].Current;
        }

        if (cell is { Owner.IsShared: true, Driver: { } driver })
        {
            string message =
                $"the shared variable '{cell.Owner.Name}' is assigned with no clock, "
                + "so what others read depends on the order of the processes";
            throw new InputException(DiagnosticCode.Unsupported, driver, message, "make it a signal");
        }

        return cell.Initial?[bit] ?? Literal.False;
    }

    private Latch[] LatchesOf(Cell cell)
    {
        if (!_registers.TryGetValue(cell, out var latches))
        {
            latches = Array.ConvertAll(cell.Next!, _ => Graph.AddLatch());
            _registers[cell] = latches;
        }

        return latches;
    }
}
