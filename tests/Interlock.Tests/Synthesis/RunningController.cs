using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Tests.Synthesis;

/// <summary>Simulates a controller's gates, one clock cycle at a time.</summary>
internal sealed class RunningController(Controller controller)
{
    private readonly ControllerLogic _logic = controller.Logic;
    private Dictionary<Literal, bool> _state = controller.Logic.Registers.ToDictionary(
        memory => memory.Register.Current,
        memory => memory.Register.Initial == true
    );

    /// <summary>Gives the outputs for some inputs, in order, and moves to the next state.</summary>
    public List<bool> Step(Func<Pin, bool> input)
    {
        var leaves = _state.Concat(_logic.Inputs.ToDictionary(pin => pin.Leaf, input)).ToDictionary();

        // An output may read those before it, so each is evaluated afresh.
        List<bool> outputs = [];
        foreach (var output in _logic.Outputs)
        {
            bool value = new Valuation(_logic.Graph, leaves.GetValueOrDefault)[output.Value];
            leaves[output.Pin.Leaf] = value;
            outputs.Add(value);
        }

        Valuation values = new(_logic.Graph, leaves.GetValueOrDefault);
        _state = _logic.Registers.ToDictionary(
            memory => memory.Register.Current,
            memory => values[memory.Register.Next]
        );
        return outputs;
    }
}
