using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Core.Control;

/// <summary>
/// A controller in the design's own variables and values, which is what people read and sign off. It is a Mealy
/// machine. In each step it reads its inputs, works out its outputs in order, and then updates all its state at once.
/// A term refers to a variable by its <see cref="Signal"/>, whose name is unique among all three lists.
/// </summary>
/// <param name="Inputs">What it reads of the design, besides the requests.</param>
/// <param name="State">What it remembers: copies of the design's registers, and the observers of properties.</param>
/// <param name="Outputs">What it sets, in order of priority. An output's rules may read those before it.</param>
internal sealed record TypedController(
    IReadOnlyList<Port> Inputs,
    IReadOnlyList<ControllerState> State,
    IReadOnlyList<ControllerOutput> Outputs
)
{
    public List<ControlRule> Rules => [.. Outputs.SelectMany(output => output.Rules).Select(entry => entry.Rule)];
}

/// <summary>
/// A variable that a controller keeps. Its next value may read the inputs, the state and all outputs.
/// </summary>
internal sealed record ControllerState(Signal Variable, ConstantTerm Initial, Term Next);

/// <summary>
/// A variable that a controller sets: to the value of the first rule that applies, or else to its default.
/// </summary>
/// <param name="Port">The variable, as the design gets it.</param>
/// <param name="Request">What the environment asks for; null if the controller drives the port itself.</param>
/// <param name="Rules">Each rule with the value that it gives.</param>
/// <param name="Default">The request, or with none a constant.</param>
internal sealed record ControllerOutput(
    Port Port,
    Signal? Request,
    IReadOnlyList<(ControlRule Rule, Term Value)> Rules,
    Term Default
);
