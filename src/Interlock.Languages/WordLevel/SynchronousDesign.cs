using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Lowering;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel;

/// <summary>
/// The typed word-level layer: what every synchronous language needs between its syntax and a circuit. A front end
/// allocates its objects in <see cref="Storage"/>, runs each process once through <see cref="Drivers"/>, and has
/// <see cref="CircuitLowering"/> make the circuit. It adds name resolution, and its own rules of typing and timing.
/// <para>
/// Processes run on a draft graph, in which every signal and the clock's edge are leaves, so their order does not
/// matter. <see cref="Wiring"/> then carries what they drive into the circuit's graph.
/// </para>
/// </summary>
internal class SynchronousDesign
{
    public SynchronousDesign(INotation notation, DiagnosticBag diagnostics, Budget budget)
    {
        Notation = notation;
        Diagnostics = diagnostics;
        Budget = budget;
        Wiring = new Wiring(Draft, diagnostics);
        Gates = new ValueGates(Draft, Wiring.AnyLevel);
        Checks = new RuntimeChecks(Draft);
        Executions = new ExecutionStack(Draft, Gates, Checks);
        Subtypes = new Subtypes(Draft, Executions);
        Indexing = new Indexing(Draft, Executions, Checks);
        Arithmetic = new CheckedArithmetic(Draft, Executions, Wiring.AnyLevel);
        Access = new StorageAccess(Draft, Executions, Checks, AccessLog, Wiring.AnyLevel);
        Storage = new StorageAllocator(Wiring, Gates, notation);
        Clock = new ClockEdges(Draft, Wiring, Executions, notation);
        Drivers = new Drivers(Draft, Executions, Clock, Checks, diagnostics);
        Requests = new InputRequests(Wiring, Gates);
        RangeWarnings = new RangeWarnings(Checks, Wiring, Clock);
    }

    public INotation Notation { get; }

    public DiagnosticBag Diagnostics { get; }

    public Budget Budget { get; }

    public Aig Draft { get; } = new();

    public ValueGates Gates { get; }

    public ExecutionStack Executions { get; }

    /// <summary>The run that expressions are evaluated in.</summary>
    public SymbolicExecution Execution => Executions.Current;

    public RuntimeChecks Checks { get; }

    public Subtypes Subtypes { get; }

    public Indexing Indexing { get; }

    public CheckedArithmetic Arithmetic { get; }

    public StorageAccess Access { get; }

    public AccessLog AccessLog { get; } = new();

    public StorageAllocator Storage { get; }

    public ClockEdges Clock { get; }

    public Drivers Drivers { get; }

    public Wiring Wiring { get; }

    public InputRequests Requests { get; }

    public RangeWarnings RangeWarnings { get; }

    /// <summary>The instances below the top, each before those inside it.</summary>
    public List<DesignInstance> Instances { get; } = [];

    /// <summary>The top-level inputs, in the order of their declarations.</summary>
    public List<Storage> Inputs { get; } = [];

    /// <summary>The free wires behind each input.</summary>
    public Dictionary<Cell, Literal[]> InputLeaves { get; } = [];

    /// <summary>
    /// Lets a signal that nothing drives take any value of its type in each cycle, as a top-level input.
    /// </summary>
    public void AddInput(Storage signal)
    {
        Inputs.Add(signal);
        foreach (var cell in signal.Cells)
        {
            InputLeaves[cell] = Gates.FreeWires(cell.Type);
            cell.Visible = Gates.BitsOf(Gates.Clamped(cell.Type, InputLeaves[cell]), cell.Type);
        }
    }

    /// <summary>The mistakes that an engine must rule out, in the circuit's literals.</summary>
    public List<WellFormednessCheck> WireMistakes()
    {
        List<WellFormednessCheck> wired = [];
        foreach (var ((place, _), (when, error)) in Checks.Mistakes)
        {
            wired.Add(new WellFormednessCheck(Clock.ResolveAtAnyTime(when), place, _ => error));
        }

        return wired;
    }
}

/// <summary>A component in the design's hierarchy.</summary>
/// <param name="Path">What goes before its names, with a dot at the end.</param>
/// <param name="Ports">The signals at its boundary.</param>
internal sealed record DesignInstance(string Path, List<Storage> Ports)
{
    public string Name => Path[..^1];

    public bool Contains(string path) => path.StartsWith(Path, StringComparison.Ordinal);
}
