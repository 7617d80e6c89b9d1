using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Tests.Synthesis;

/// <summary>Runs a controller's gates.</summary>
internal sealed class RunningController(Controller controller)
{
    private readonly ControllerLogic _logic = controller.Logic;
    private Dictionary<Literal, bool> _state = controller.Logic.Registers.ToDictionary(
        own => own.Register.Current,
        own => own.Register.Initial == true
    );

    /// <summary>The outputs, in order.</summary>
    public List<bool> Step(Func<Pin, bool> input)
    {
        var leaves = _state.Concat(_logic.Inputs.ToDictionary(pin => pin.Leaf, input)).ToDictionary();
        List<bool> outputs =
        [
            .. _logic.Outputs.Select(own =>
                leaves[own.Pin.Leaf] = new Valuation(_logic.Graph, leaves.GetValueOrDefault)[own.Value]
            ),
        ];
        Valuation values = new(_logic.Graph, leaves.GetValueOrDefault);
        _state = _logic.Registers.ToDictionary(own => own.Register.Current, own => values[own.Register.Next]);
        return outputs;
    }
}
