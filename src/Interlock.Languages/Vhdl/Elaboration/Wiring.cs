using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A cell that has turned out to be a register, with its latches in the circuit.</summary>
internal sealed record CellRegister(Cell Cell, Latch[] Latches);

/// <summary>Carries literals from the draft graph into the circuit's, putting its driver in the place of each wire. That is where a loop shows.</summary>
internal sealed class Wiring(VhdlElaborator design)
{
    private readonly Dictionary<int, (Cell? Cell, Func<Literal> Source)> _wires = [];
    private readonly Dictionary<int, int> _resolved = new() { [0] = 0 };
    private readonly OrderedDictionary<int, Cell?> _open = [];
    private readonly OrderedDictionary<Cell, Latch[]> _registers = [];
    private readonly Dictionary<int, Literal> _previous = [];

    /// <summary>The circuit's graph.</summary>
    public Aig Graph { get; } = new();

    public List<Literal> Inputs { get; } = [];

    /// <summary>The registers found so far. Resolving their next values may find more.</summary>
    public int Registers => _registers.Count;

    public CellRegister RegisterAt(int index) => new(_registers.GetAt(index).Key, _registers.GetAt(index).Value);

    /// <summary>A leaf of the draft, for a literal of the circuit that is made when it is needed.</summary>
    public Literal NewWire(Func<Literal> source, Cell? cell = null)
    {
        var wire = design.Graph.AddInput();
        _wires[wire.Node] = (cell, source);
        return wire;
    }

    public Literal AnyLevel() => NewWire(NewInput);

    /// <summary>A wire's level a cycle ago. In the first cycle it may be either.</summary>
    public Literal Previous(Literal wire)
    {
        if (!wire.IsConstant && !_previous.ContainsKey(wire.Node))
        {
            Cell cell = new(
                new Storage(StorageKind.Local, "", Library.Standard.Bit, default),
                "",
                Library.Standard.Bit,
                null
            )
            {
                Next = [Literal.OfNode(wire.Node)],
            };
            _previous[wire.Node] = HeldBy(cell)[0];
        }

        return wire.IsConstant ? wire : _previous[wire.Node].NegatedIf(wire.IsNegated);
    }

    /// <summary>Wires for what a cell's register holds. If it gets none, they do not matter.</summary>
    public Literal[] HeldBy(Cell cell) =>
        [.. Enumerable.Range(0, cell.Type.Width).Select(bit => NewWire(() => Held(cell, bit)))];

    /// <summary>The circuit's node for a draft's, if something has needed it.</summary>
    public int? NodeOf(Literal draft) =>
        _resolved.TryGetValue(draft.Node, out int code) && !new Literal(code).IsConstant
            ? new Literal(code).Node
            : null;

    /// <summary>Wires for a signal's cell.</summary>
    public Literal[] ShownBy(Cell cell) =>
        [
            .. Enumerable
                .Range(0, cell.Type.Width)
                .Select(bit => NewWire(() => Resolve((cell.Visible ??= Undriven(cell))[bit]), cell)),
        ];

    public Literal Resolve(Literal draft)
    {
        int node = draft.Node;
        if (!_resolved.TryGetValue(node, out int code))
        {
            _resolved[node] = code =
                !System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack()
                    ? throw new Core.LimitException("the circuit is too deep")
                : design.Graph.IsGate(node)
                    ? Graph.And(Resolve(design.Graph.Left(node)), Resolve(design.Graph.Right(node))).Code
                : Follow(node).Code;
        }

        return new Literal(code).NegatedIf(draft.IsNegated);
    }

    private Literal Held(Cell cell, int bit)
    {
        if (cell.Next is not null)
        {
            return LatchesOf(cell)[bit].Current;
        }

        if (cell is { Owner.IsShared: true, Driver: { } driver })
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                driver,
                $"the shared variable '{cell.Owner.Name}' is assigned with no clock, "
                    + "so what others read depends on the order of the processes",
                "make it a signal"
            );
        }

        return cell.Initial?[bit] ?? Literal.False;
    }

    private Literal Follow(int node)
    {
        var (cell, source) = _wires.TryGetValue(node, out var wire) ? wire : throw design.Clock.Misused(node);
        if (!_open.TryAdd(node, cell))
        {
            List<Cell> loop = [.. _open.Values.Skip(_open.IndexOf(node)).OfType<Cell>().Distinct()];
            string through =
                loop.Count < 2
                    ? ""
                    : $" through {string.Join(", ", loop.Skip(1).Take(8).Select(own => $"'{own.Name}'"))}{(loop.Count > 9 ? ", ..." : "")}";
            _open.Clear();
            throw new InputException(
                DiagnosticCode.Circular,
                loop.FirstOrDefault()?.Driver,
                $"'{loop.FirstOrDefault()?.Name}' depends on itself{through} with no register between: a combinational loop",
                "put a register in the loop"
            );
        }

        var literal = source();
        _open.RemoveAt(_open.Count - 1);
        return literal;
    }

    private Literal NewInput()
    {
        Inputs.Add(Graph.AddInput());
        return Inputs[^1];
    }

    private Latch[] LatchesOf(Cell cell) =>
        _registers.TryGetValue(cell, out var latches)
            ? latches
            : _registers[cell] = Array.ConvertAll(cell.Next!, _ => Graph.AddLatch());

    private Literal[] Undriven(Cell cell)
    {
        if (cell.Initial is null)
        {
            design.Diagnostics.Warn(
                DiagnosticCode.Undriven,
                cell.Owner.Place,
                $"nothing drives '{cell.Name}', so it may have any value in any cycle"
            );
        }

        return cell.Initial ?? design.Gates.BitsOf(design.Gates.Any(cell.Type), cell.Type);
    }
}
