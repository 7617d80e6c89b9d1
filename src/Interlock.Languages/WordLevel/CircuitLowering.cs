using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Lowering;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel;

/// <summary>What a design takes for granted of its runs, in the circuit's literals.</summary>
/// <param name="EachCycle">Every cycle makes these true.</param>
/// <param name="Justice">Infinitely many cycles make each of these true.</param>
/// <param name="Compassion">Strong fairness.</param>
internal sealed record DesignAssumptions(
    IReadOnlyList<Literal> EachCycle,
    IReadOnlyList<Literal> Justice,
    IReadOnlyList<Compassion> Compassion
);

/// <summary>
/// Puts a design whose processes have all run together as a circuit, of which one step is one clock cycle. A front end
/// calls <see cref="WireSignals"/>, builds its properties, and calls <see cref="WireRegisters"/> and then
/// <see cref="Assemble"/>. That order matters, since whatever is wired may bring further registers into the circuit.
/// </summary>
internal sealed class CircuitLowering(SynchronousDesign design)
{
    private readonly Wiring _wiring = design.Wiring;
    private readonly TraceSignals _signals = new(design.Notation);
    private readonly List<WiredRegister> _registers = [];
    private List<Signal> _inputs = [];

    /// <summary>By node, the latches that start as a reset leaves them.</summary>
    private Dictionary<int, bool> _forcedByReset = [];

    /// <summary>Some registers are not the user's, but remember earlier values for properties.</summary>
    public bool HasHiddenRegisters => _registers.Exists(register => register.IsHidden);

    private Aig Graph => _wiring.Graph;

    public void WireSignals()
    {
        // The inputs come first, so that they keep their order in an export.
        _inputs = [.. design.Inputs.SelectMany(input => _signals.Of(input, BitsOf))];
        var signals = design.Storage.Objects.Where(storage => storage.Kind == StorageKind.Signal);
        var driven = signals.SelectMany(signal => signal.Cells).Where(cell => cell.Visible is not null).ToList();
        foreach (var cell in driven)
        {
            BitsOf(cell);
        }
    }

    /// <summary>Wires the next value of each register that has been met, and of each that this meets in turn.</summary>
    public void WireRegisters()
    {
        while (_registers.Count < _wiring.RegisterCount)
        {
            var (cell, latches) = _wiring.RegisterAt(_registers.Count);
            _registers.Add(new WiredRegister(cell, latches, _wiring.Resolve(cell.Next!)));
        }
    }

    /// <summary>The circuit.</summary>
    /// <param name="declared">
    /// The interface as the front end knows it. It gets the inputs, the clock and the resets.
    /// </param>
    /// <param name="reset">
    /// The resets to start from, as <see cref="ResetState.Choose"/> takes them; null for none.
    /// </param>
    /// <param name="assumptions">What restricts the runs.</param>
    /// <param name="observers">The latches that properties have added.</param>
    /// <param name="observed">All literals that properties and other questions read.</param>
    public Circuit Assemble(
        DesignInterface declared,
        string? reset,
        DesignAssumptions assumptions,
        ObserverLatches observers,
        IEnumerable<Literal> observed
    )
    {
        var bitInputs = design
            .Inputs.SelectMany(input => input.Cells)
            .Where(cell => cell.Type.Kind == TypeKind.Bit)
            .ToDictionary(cell => BitsOf(cell)[0].Node);
        var clock = design.Clock.FindClock(level => bitInputs.ContainsKey(level.Node));
        bitInputs.Remove(clock?.Node ?? 0, out var clockCell);
        var resets = reset is null ? [] : StartFromReset(reset, bitInputs.Values);

        // Within a step the clock has both levels, so nothing that follows it has a value to show.
        var shown = ShownSignals();
        bool[] readsClock = ReadersOf(clock);
        shown.RemoveAll(signal => signal.Bits.Any(bit => readsClock[bit.Node]));

        var circuit = observers.Attach(StepsUnder(assumptions, clock));
        if (clockCell is not null)
        {
            RefuseClockAsData(circuit, observed, clock!.Value, clockCell);
        }

        KeptStructures kept = new(design.Draft, _wiring, design.Clock, design.Gates, design.AccessLog);
        return circuit with
        {
            Signals = shown,
            Interface = declared with
            {
                Inputs = [.. _inputs.Select(input => input.Name).Where(name => name != clockCell?.Name)],
                Clock = clockCell is null ? null : ControlInputOf(clockCell, clock!.Value),
                Resets = resets.ConvertAll(input => ControlInputOf(bitInputs[input.Active.Node], input.Active)),
                FreeRegisters = FreeRegisterNames(),
            },
            Memories = kept.Memories(),
            Counters = kept.Counters(),
        };
    }

    /// <summary>
    /// By node, the latches with no initial value, each with a signal that shows it. One that never changes is free on
    /// purpose, and is left out.
    /// </summary>
    public Dictionary<int, string> FreeLatches(Circuit circuit)
    {
        var shownBy = circuit
            .Signals.SelectMany(signal => signal.Bits, (signal, bit) => (signal.Name, bit.Node))
            .ToLookup(wire => wire.Node, wire => wire.Name);
        Dictionary<int, string> free = [];
        foreach (var (cell, latches, next) in _registers.Where(IsFree))
        {
            for (int bit = 0; bit < latches.Length; bit++)
            {
                var latch = latches[bit].Current;
                if (next[bit] == latch)
                {
                    continue;
                }

                // An instance's port is not shown, but the signal that it drives has the same wires.
                var wire = cell.Owner.Kind == StorageKind.Signal ? _wiring.Resolve(cell.Visible![bit]) : latch;
                bool IsOwnName(string name) => name.StartsWith(cell.Owner.Name, StringComparison.Ordinal);
                if (shownBy[wire.Node].OrderByDescending(IsOwnName).FirstOrDefault() is { } shown)
                {
                    free[latch.Node] = shown;
                }
            }
        }

        return free;
    }

    /// <summary>
    /// The user's registers, on their latches. The signal of the same name differs while an asynchronous reset acts.
    /// </summary>
    public List<Signal> RegisterSignals()
    {
        Literal[] LatchesOf(Cell cell) =>
            _wiring.FindLatches(cell)?.Select(latch => latch.Current).ToArray() ?? new Literal[cell.Type.Width];

        var owners = _registers.Where(register => !register.IsHidden).Select(register => register.Cell.Owner);
        var signals = owners.Distinct().SelectMany(owner => _signals.Of(owner, LatchesOf));

        // A vector of which only some elements are registers counts element by element.
        List<Signal> whole =
        [
            .. signals.Where(signal => signal.Bits.Count > 0 && !signal.Bits.Contains(Literal.False)),
        ];
        HashSet<Literal> claimed = [.. whole.SelectMany(signal => signal.Bits)];
        var rest = _registers.Where(register =>
            !register.IsHidden && register.Latches.Any(latch => !claimed.Contains(latch.Current))
        );
        var elements = rest.Select(register => register.Cell)
            .Select(cell => TraceSignals.Scalar(cell.Name, cell.Type, LatchesOf(cell), cell.Owner.Place));
        return [.. whole.Concat(elements).DistinctBy(signal => signal.Name)];
    }

    private static ControlInput ControlInputOf(Cell input, Literal active)
    {
        int activeLevel = active.IsNegated ? 0 : 1;
        return new ControlInput(input.Name, input.Type.SpellWires(activeLevel), input.Type.SpellWires(1 - activeLevel));
    }

    private Literal[] BitsOf(Cell cell) => _wiring.Resolve(cell.Visible!);

    private List<ResetInput> StartFromReset(string wanted, IEnumerable<Cell> bitInputs)
    {
        var nextValues = _registers
            .SelectMany(register => register.Latches.Zip(register.Next))
            .ToDictionary(pair => pair.First.Current.Node, pair => pair.Second);
        ResetState state = new(Graph, nextValues, bitInputs.ToDictionary(cell => cell.Name, cell => BitsOf(cell)[0]));
        var resets = state.Choose(wanted);
        bool wasGuessed = !wanted.Contains('=');
        if (wasGuessed)
        {
            var levels = resets.Select(reset => $"{reset.Name} = {(reset.Active.IsNegated ? 0 : 1)}");
            string message = $"the design starts as it is left by {string.Join(" and ", levels)}";
            design.Diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.Reset, null, message));
        }

        _forcedByReset = state.Forced(resets.Select(reset => reset.Active));
        return resets;
    }

    /// <summary>A register's first value, if it has one. That of a reset wins over that of its declaration.</summary>
    private Literal[]? StartOf(WiredRegister register)
    {
        bool isReset =
            !register.IsHidden && register.Latches.All(latch => _forcedByReset.ContainsKey(latch.Current.Node));
        return isReset
            ? Array.ConvertAll(register.Latches, latch => Literal.Of(_forcedByReset[latch.Current.Node]))
            : register.Cell.Initial;
    }

    private bool IsFree(WiredRegister register) => !register.IsHidden && StartOf(register) is null;

    private List<string> FreeRegisterNames()
    {
        var owners = _registers.Where(IsFree).Select(register => register.Cell.Owner).Distinct();
        return [.. owners.SelectMany(owner => _signals.Of(owner, cell => cell.Held)).Select(signal => signal.Name)];
    }

    /// <summary>The signals that something drives, and the variables that are registers.</summary>
    private List<Signal> ShownSignals()
    {
        List<Signal> shown = [];
        foreach (var storage in design.Storage.Objects)
        {
            if (storage.IsShown && storage.Cells.Exists(cell => ShownBitsOf(cell) is not null))
            {
                shown.AddRange(_signals.Of(storage, cell => ShownBitsOf(cell) ?? new Literal[cell.Type.Width]));
            }
        }

        return shown;
    }

    private Literal[]? ShownBitsOf(Cell cell)
    {
        if (cell.Owner.Kind == StorageKind.Variable)
        {
            return _wiring.FindLatches(cell)?.Select(latch => latch.Current).ToArray();
        }

        return cell.Visible is null ? cell.Initial : BitsOf(cell);
    }

    private Circuit StepsUnder(DesignAssumptions assumptions, Literal? clock)
    {
        List<Constraint> initial = [.. _registers.SelectMany(StartConstraintsOf)];
        var running = Graph.AddRunningFlag();
        List<Latch> latches = [.. _registers.SelectMany(register => register.Latches)];
        List<Constraint> step = [];
        foreach (var (latch, next) in latches.Zip(_registers.SelectMany(register => register.Next)))
        {
            step.Add(Constraint.Function(Graph, [latch.Next], [next]));
        }

        step.AddRange(assumptions.EachCycle.Where(assumed => assumed != Literal.True).Select(Constraint.Restriction));
        return new Circuit
        {
            Graph = Graph,
            RestrictionsAreAssumptions = true,
            HasNextStateFunctions = true,
            ShowsCycles = true,
            Latches = latches,
            Inputs = _wiring.Inputs.FindAll(input => input.Node != clock?.Node),
            Initial = initial,
            Processes = [new CircuitProcess("", running, latches, step)],
            Justice = assumptions.Justice,
            Compassion = assumptions.Compassion,
        };
    }

    /// <summary>A register with no first value starts at any of its type.</summary>
    private IEnumerable<Constraint> StartConstraintsOf(WiredRegister register)
    {
        var bits = Array.ConvertAll(register.Latches, latch => latch.Current);
        if (StartOf(register) is { } values)
        {
            return bits.Zip(values, (bit, value) => Constraint.Function(Graph, [bit], [value]));
        }

        var type = register.Cell.Type;
        if (ValueGates.FromBits(type, bits) is not Number number)
        {
            return [];
        }

        var isValid = Graph.InRange(number.Amount, type.Extent!.Low, type.Extent.High);
        return isValid == Literal.True ? [] : [new Constraint(isValid, bits)];
    }

    /// <summary>
    /// For each node, whether it depends on a leaf. A gate comes after its operands, so one pass does.
    /// </summary>
    private bool[] ReadersOf(Literal? leaf)
    {
        bool[] reads = new bool[Graph.Count];
        for (int node = 1; node < reads.Length; node++)
        {
            reads[node] = node == leaf?.Node || reads[Graph.Left(node).Node] || reads[Graph.Right(node).Node];
        }

        return reads;
    }

    private void RefuseClockAsData(Circuit circuit, IEnumerable<Literal> observed, Literal clock, Cell clockCell)
    {
        bool[] readsClock = ReadersOf(clock);
        var steps = circuit.Processes[0].Constraints.Select(constraint => constraint.Holds);
        if (!steps.Concat(observed).Concat(circuit.FairnessLiterals).Any(literal => readsClock[literal.Node]))
        {
            return;
        }

        var reader = _registers.Find(register => register.Next.Any(bit => readsClock[bit.Node]))?.Cell;
        string culprit = reader?.Driver is null ? "a property" : $"'{reader.Name}'";
        throw new InputException(
            DiagnosticCode.Clock,
            reader?.Driver ?? clockCell.Owner.Place,
            $"{culprit} reads the clock '{clockCell.Name}' as a value",
            "a step is a whole cycle, in which the clock has both levels"
        );
    }

    /// <summary>A register with its next value in the circuit.</summary>
    private sealed record WiredRegister(Cell Cell, Latch[] Latches, Literal[] Next)
    {
        public bool IsHidden => Cell.Owner.Kind == StorageKind.Local;
    }
}
