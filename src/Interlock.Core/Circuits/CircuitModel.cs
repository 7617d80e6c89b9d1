using Interlock.Core.Logic;

namespace Interlock.Core.Circuits;

/// <summary>What a front end delivers: a circuit, and the questions that the text asks about it.</summary>
internal sealed record CircuitModel(
    Circuit Circuit,
    IReadOnlyList<Property> Properties,
    IReadOnlyList<DelayQuestion> Delays,
    IReadOnlyList<Hazard> Hazards);
