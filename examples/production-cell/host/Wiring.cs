using Level4Control;

namespace CellHost;

/// <summary>How one axis of the model is wired to the protocol.</summary>
/// <param name="Forward">The command that moves it towards its higher positions.</param>
/// <param name="Backward">The one that moves it back.</param>
/// <param name="Halt">The one that stops it.</param>
/// <param name="Position">Its position in layout.pml, from the status lines, counted from 1; null between two.</param>
internal sealed record Wiring(string Forward, string Backward, string Halt, Func<double[], byte?> Position)
{
    /// <summary>In an order in which each can safely be brought to its position 0.</summary>
    public static OrderedDictionary<Axis, Wiring> Axes { get; } =
        new()
        {
            [Axis.arm1] = new("arm1_forward", "arm1_backward", "arm1_stop", lines => lines[4] switch
                {
                    <= 0 => 0,
                    >= 0.5166 and < 0.5416 => 1,
                    >= 0.6291 => 2,
                    _ => null,
                }),
            [Axis.arm2] = new("arm2_forward", "arm2_backward", "arm2_stop", lines => lines[5] switch
                {
                    <= 0 => 0,
                    > 0.3632 and <= 0.4198 => 1,
                    >= 0.7594 => 2,
                    _ => null,
                }),
            [Axis.crane_hoist] = new("crane_lower", "crane_lift", "crane_stop_v", lines => lines[12] switch
                {
                    <= 0 => 0,
                    > 0.654 and < 0.665 => 1,
                    > 0.94 => 2,
                    _ => null,
                }),
            [Axis.crane_travel] = new("crane_to_belt1", "crane_to_belt2", "crane_stop_h", lines =>
                FirstOn(lines, 10, 11)
            ),
            [Axis.robot_turn] = new("robot_right", "robot_left", "robot_stop", lines => lines[6] switch
                {
                    -90 => 0,
                    -55 => 1,
                    35 => 2,
                    50 => 3,
                    _ => null,
                }),
            [Axis.press_lift] = new("press_upward", "press_downward", "press_stop", lines => FirstOn(lines, 1, 2, 3)),
            [Axis.table_turn] = new("table_right", "table_left", "table_stop_h", lines => lines[9] switch
                {
                    0 => 0,
                    50 => 1,
                    _ => null,
                }),
            [Axis.table_lift] = new("table_upward", "table_downward", "table_stop_v", lines => FirstOn(lines, 7, 8)),
            [Axis.feed_belt] = new("belt1_start", "belt1_start", "belt1_stop", lines => (byte)lines[13]),
            [Axis.deposit_belt] = new("belt2_start", "belt2_start", "belt2_stop", lines => (byte)lines[14]),
        };

    public static string CommandOf(Tool tool, bool isOn) =>
        tool == Tool.dispenser
            ? "blank_add"
            : $"{tool switch { Tool.arm1_magnet => "arm1", Tool.arm2_magnet => "arm2", _ => "crane" }}_mag_{(isOn ? "on" : "off")}";

    private static byte? FirstOn(double[] lines, params int[] switches) =>
        Array.FindIndex(switches, line => lines[line] != 0) is >= 0 and int position ? (byte)position : null;
}
