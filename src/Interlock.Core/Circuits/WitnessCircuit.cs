namespace Interlock.Core.Circuits;

/// <summary>
/// A certificate in the format of certifaiger (Yu, Biere and Heljanko, CAV 2021): a circuit that simulates a part of
/// a model, and whose own property plain induction proves. Nothing in it is trusted.
/// </summary>
internal sealed record WitnessCircuit : Netlist
{
    public WitnessCircuit(Netlist netlist)
        : base(netlist) { }

    /// <summary>If null, the witness's first inputs and first latches stand for the model's.</summary>
    public IReadOnlyList<SharedLiteral>? Mapping { get; init; }

    /// <summary>
    /// For each justice property, its liveness signals: the negations of its literals and of the fairness literals.
    /// They speak of two states, of which the second is read through <see cref="Interventions"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Literal>> LivenessSignals { get; init; } = [];

    public IReadOnlyList<Intervention> Interventions { get; init; } = [];
}

/// <summary>A literal of the witness, and the number in the model's AIGER file of the literal that it equals.</summary>
internal readonly record struct SharedLiteral(Literal Witness, int ModelCode);

/// <summary>A leaf that only liveness signals read. It has the value of a literal in their second state.</summary>
internal readonly record struct Intervention(Literal Leaf, Literal InSecondState);
