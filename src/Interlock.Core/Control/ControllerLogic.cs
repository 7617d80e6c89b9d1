using Interlock.Core.Circuits;

namespace Interlock.Core.Control;

/// <summary>One bit of a variable, at a controller's boundary.</summary>
/// <param name="Port">The variable.</param>
/// <param name="Bit">The index of the bit.</param>
/// <param name="IsRequest">It is the value that is asked for, not the one that is given.</param>
internal sealed record Pin(Port Port, int Bit, bool IsRequest = false)
{
    public Literal Leaf => (IsRequest ? Port.Requested : Port.Signal.Bits)[Bit];

    public string Name => Port.Signal.Bits.Count == 1 ? Port.Name : $"{Port.Name}_{Bit}";
}

/// <summary>
/// A controller as gates: a Mealy machine. An output may read the outputs before it, and a register any of them, by
/// their pins' leaves.
/// </summary>
internal sealed record ControllerLogic(
    Aig Graph,
    IReadOnlyList<Pin> Inputs,
    IReadOnlyList<(Pin Pin, Literal Value)> Outputs,
    IReadOnlyList<(string Name, Register Register)> Registers
)
{
    public IEnumerable<Literal> Roots =>
        Outputs.Select(output => output.Value).Concat(Registers.Select(named => named.Register.Next));
}
