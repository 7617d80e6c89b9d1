using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Tests.Synthesis;

/// <summary>
/// Random inputs for a controller that keep to its design's assumptions. After a step that breaks one, what a
/// controller does is unspecified, and its rules may differ from its gates.
/// </summary>
internal static class AssumedInputs
{
    private const int TriesForAStep = 200;
    private const int MostStepsTakenBack = 8;

    public static List<Dictionary<Pin, bool>> Run(Controller controller, Dice dice, int length)
    {
        var loop = controller.ClosedLoop!.Value.Netlist;
        HashSet<Literal> StateWhere(Func<Register, bool> isHigh) =>
            [.. loop.Registers.Where(isHigh).Select(register => register.Current)];

        // The assumptions have dead ends, from which the run backs out.
        List<Valuation> steps = [];
        for (int round = 0; steps.Count < length; round++)
        {
            Assert.True(round < 100 * length, "no long run meets the assumptions");
            var state = StateWhere(register => steps is [.., var last] ? last[register.Next] : register.Initial == true);
            var step = Enumerable
                .Range(0, TriesForAStep)
                .Select(_ => state.Concat(loop.Inputs.Where(_ => dice.OneIn(2))).ToHashSet())
                .Select(high => new Valuation(loop.Graph, high.Contains))
                .FirstOrDefault(values => values[loop.Constraint]);
            steps = step is null ? [.. steps.SkipLast(1 + (round % MostStepsTakenBack))] : [.. steps, step];
        }

        return steps.ConvertAll(step => controller.Logic.Inputs.ToDictionary(pin => pin, pin => step[pin.Leaf]));
    }
}
