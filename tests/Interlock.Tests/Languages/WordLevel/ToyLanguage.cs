using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Tests.Languages.WordLevel;

/// <summary>
/// The smallest front end on the word-level layer: one clocked process over integers from 0 to 7. It has an input, the
/// variables v0 to v2, and an array of four. It is also the example to follow for a new language.
/// </summary>
internal sealed class ToyLanguage
{
    public const int Values = 8;
    public const int Variables = 3;
    public const int ArrayLength = 4;

    private static readonly SourceSpan Place = new(new SourceText("toy", "toy"), 0, 3);
    private static readonly DataType Small = new(TypeKind.Integer, "small") { Extent = UpTo(Values) };

    private readonly SynchronousDesign _design = new(new Notation(), new DiagnosticBag(), new Budget(null, null));
    private readonly Storage _clock;
    private readonly Storage _input;
    private readonly Storage _array;
    private readonly List<Storage> _variables;

    public ToyLanguage()
    {
        var zero = Typed.At(Small, 0);
        DataType array = new(TypeKind.Array, "array")
        {
            Extent = UpTo(ArrayLength),
            Index = Small,
            Element = Small,
        };
        _clock = DeclareInput("clock", DataType.Enumeration(TypeKind.Bit, "bit", ["low", "high"]));
        _input = DeclareInput("input", Small);
        _array = DeclareVariable("array", ValueGates.Leftmost(array));
        _variables = [.. Enumerable.Range(0, Variables).Select(index => DeclareVariable($"v{index}", zero))];
    }

    public SymbolicExecution Execution => _design.Execution;

    /// <summary>The circuit that runs a body once in each cycle.</summary>
    public Circuit Compile(Action runBody)
    {
        _design.Drivers.Add("", Place, RunProcess);
        CircuitLowering lowering = new(_design);
        lowering.WireSignals();

        // A register that nothing reads would be left out.
        foreach (var cell in _variables.Append(_array).SelectMany(storage => storage.Cells))
        {
            _design.Wiring.Resolve(cell.Held);
        }

        lowering.WireRegisters();
        ToyInterface declared = new() { Inputs = [] };
        ObserverLatches noObservers = new(_design.Wiring.Graph);
        return lowering.Assemble(declared, reset: null, new DesignAssumptions([], [], []), noObservers, observed: []);

        void RunProcess()
        {
            var level = ((Bit)_design.Access.Read(new Reference(_clock), Place)).Wire;
            Execution.Branch(_design.Clock.EdgeTo(level, Place), runBody, () => { }, Place);
        }
    }

    public BoundedInteger Input() => Read(new Reference(_input));

    public Reference Variable(int index) => new(_variables[index]);

    public Reference Element(BoundedInteger index) =>
        _design.Indexing.Element(new Reference(_array), Modulo(index, ArrayLength), Place);

    public BoundedInteger Read(Reference source) => ((Number)_design.Access.Read(source, Place)).Amount;

    public void Write(Reference target, BoundedInteger value) =>
        _design.Access.Write(target, new Number(Small, Modulo(value, Values)), Place);

    public BoundedInteger Apply(ArithmeticOperator operation, BoundedInteger a, BoundedInteger b) =>
        _design.Arithmetic.Apply(operation, a, b, Place);

    public void IfLess(BoundedInteger a, BoundedInteger b, Action then, Action otherwise) =>
        Execution.Branch(_design.Draft.Less(a, b), then, otherwise, Place);

    /// <summary>Runs the alternative with a number, or else the last.</summary>
    public void Case(BoundedInteger selector, int count, Action<int> runAlternative)
    {
        var isChosen = Enumerable
            .Range(0, count)
            .Select(value => _design.Draft.Equal(selector, BoundedInteger.Constant(value)));
        Execution.Switch([.. isChosen], runAlternative, Place);
    }

    public void Repeat(int rounds, Action<JoinPoint> runRound) =>
        Execution.RunLoop(rounds, (_, exit) => runRound(exit), Place, _design.Budget);

    private static Extent UpTo(int count) => new(0, count - 1, IsAscending: true);

    private BoundedInteger Modulo(BoundedInteger number, int modulus) =>
        Apply(ArithmeticOperator.Modulo, number, BoundedInteger.Constant(modulus));

    private Storage DeclareInput(string name, DataType type)
    {
        Storage input = new(StorageKind.Signal, name, type, Place) { IsInput = true, IsShown = true };
        _design.AddInput(_design.Storage.Allocate(input, initial: null));
        return input;
    }

    private Storage DeclareVariable(string name, Typed initial) =>
        _design.Storage.Allocate(
            new Storage(StorageKind.Variable, name, initial.Type, Place) { IsShown = true },
            initial
        );

    private sealed record ToyInterface : DesignInterface;

    private sealed class Notation : INotation
    {
        public string HowToWriteAnEdge => "";

        public string PartSuffix(DataType composite, int position) => $"[{position}]";

        public string VectorLiteral(string digits) => digits;

        public BigInteger? ParseVector(string text, int width) => null;
    }
}
