using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>A VHDL entity that takes and gives a controller's values as single bits of <c>std_logic</c>.</summary>
internal sealed record BitEntity(
    string Name,
    IReadOnlyList<(Pin Pin, string Name)> Inputs,
    IReadOnlyList<(Pin Pin, string Name)> Outputs,
    bool HasClock
);
