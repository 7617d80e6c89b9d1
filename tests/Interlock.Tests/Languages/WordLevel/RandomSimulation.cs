using Interlock.Core.Circuits;

namespace Interlock.Tests.Languages.WordLevel;

/// <summary>Simulates a circuit that has next-state functions, with random inputs.</summary>
internal sealed class RandomSimulation
{
    private readonly Circuit _circuit;
    private readonly Dice _dice;

    public RandomSimulation(Circuit circuit, Dice dice)
    {
        _circuit = circuit;
        _dice = dice;
        Valuation allLow = new(circuit.Graph, _ => false);
        Now = WithRandomInputs(DefinedBy(circuit.Initial, allLow));
    }

    /// <summary>The state and the inputs of this cycle.</summary>
    public Valuation Now { get; private set; }

    public void Step()
    {
        var next = DefinedBy(_circuit.Processes[0].Constraints, Now);
        Now = WithRandomInputs(_circuit.Latches.ToDictionary(latch => latch.Current, latch => next[latch.Next]));
    }

    /// <summary>A signal's value, worked out from its bits by its type alone.</summary>
    public long NumberOf(string name)
    {
        var signal = _circuit.Signals.Single(signal => signal.Name == name);
        return (long)signal.Type!.NumberOf(signal.CodeIn(Now), signal.Bits.Count);
    }

    public long CodeOf(IEnumerable<Literal> bits) => bits.Select((bit, index) => Now[bit] ? 1L << index : 0).Sum();

    public long CodeOf(IEnumerable<Latch> latches) => CodeOf(latches.Select(latch => latch.Current));

    private static Dictionary<Literal, bool> DefinedBy(IEnumerable<Constraint> functions, Valuation valuation) =>
        functions
            .SelectMany(function => function.Defines.Zip(function.Values!))
            .ToDictionary(definition => definition.First, definition => valuation[definition.Second]);

    private Valuation WithRandomInputs(Dictionary<Literal, bool> state) =>
        new(_circuit.Graph, leaf => state.TryGetValue(leaf, out bool value) ? value : _dice.OneIn(2));
}
