using Level4Control;

namespace CellHost;

/// <summary>How one axis of the model is wired to the protocol's commands and sensors.</summary>
/// <param name="Forward">The command that moves it towards its higher positions.</param>
/// <param name="Backward">The command that moves it back.</param>
/// <param name="Halt">The command that stops it.</param>
/// <param name="Position">The position that it is at, as layout.pml numbers them; null between two.</param>
internal sealed record Wiring(string Forward, string Backward, string Halt, Func<Status, byte?> Position)
{
    /// <summary>All axes, in an order in which each can safely be brought to its position 0.</summary>
    public static OrderedDictionary<Axis, Wiring> Axes { get; } =
        new()
        {
            [Axis.arm1] = new("arm1_forward", "arm1_backward", "arm1_stop", Arm1Position),
            [Axis.arm2] = new("arm2_forward", "arm2_backward", "arm2_stop", Arm2Position),
            [Axis.crane_hoist] = new("crane_lower", "crane_lift", "crane_stop_v", HoistPosition),
            [Axis.crane_travel] = new("crane_to_belt1", "crane_to_belt2", "crane_stop_h", CranePosition),
            [Axis.robot_turn] = new("robot_right", "robot_left", "robot_stop", RobotPosition),
            [Axis.press_lift] = new("press_upward", "press_downward", "press_stop", PressPosition),
            [Axis.table_turn] = new("table_right", "table_left", "table_stop_h", TableTurnPosition),
            [Axis.table_lift] = new("table_upward", "table_downward", "table_stop_v", TableLiftPosition),
            [Axis.feed_belt] = OfBelt("belt1", Sensor.FeedBeltPhotocell),
            [Axis.deposit_belt] = OfBelt("belt2", Sensor.DepositBeltPhotocell),
        };

    public static string CommandOf(Tool tool, bool isOn)
    {
        string state = isOn ? "on" : "off";
        return tool switch
        {
            Tool.dispenser => "blank_add",
            Tool.arm1_magnet => $"arm1_mag_{state}",
            Tool.arm2_magnet => $"arm2_mag_{state}",
            _ => $"crane_mag_{state}",
        };
    }

    /// <summary>A belt runs one way only, and its position is what its photocell sees.</summary>
    private static Wiring OfBelt(string name, Sensor photocell) =>
        new($"{name}_start", $"{name}_start", $"{name}_stop", status => (byte)status[photocell]);

    private static byte? Arm1Position(Status status) =>
        status[Sensor.Arm1Extension] switch
        {
            <= 0 => 0, // RETRACTED
            >= 0.5166 and < 0.5416 => 1, // NEAR
            >= 0.6291 => 2, // FAR
            _ => null,
        };

    private static byte? Arm2Position(Status status) =>
        status[Sensor.Arm2Extension] switch
        {
            <= 0 => 0, // RETRACTED
            > 0.3632 and <= 0.4198 => 1, // NEAR
            >= 0.7594 => 2, // FAR
            _ => null,
        };

    private static byte? HoistPosition(Status status) =>
        status[Sensor.HoistExtension] switch
        {
            <= 0 => 0, // RAISED
            > 0.654 and < 0.665 => 1, // FEED_HEIGHT
            > 0.94 => 2, // DEPOSIT_HEIGHT
            _ => null,
        };

    private static byte? RobotPosition(Status status) =>
        status[Sensor.RobotAngle] switch
        {
            -90 => 0, // ARM1_AT_PRESS
            -55 => 1, // ARM2_AT_BELT
            35 => 2, // ARM2_AT_PRESS
            50 => 3, // ARM1_AT_TABLE
            _ => null,
        };

    private static byte? TableTurnPosition(Status status) =>
        status[Sensor.TableAngle] switch
        {
            0 => 0, // TO_BELT
            50 => 1, // TO_ROBOT
            _ => null,
        };

    private static byte? CranePosition(Status status) =>
        IndexOfFirstOn(status, Sensor.CraneOverDepositBelt, Sensor.CraneOverFeedBelt);

    private static byte? PressPosition(Status status) =>
        IndexOfFirstOn(status, Sensor.PressAtBottom, Sensor.PressInMiddle, Sensor.PressAtTop);

    private static byte? TableLiftPosition(Status status) =>
        IndexOfFirstOn(status, Sensor.TableAtBottom, Sensor.TableAtTop);

    /// <summary>The position of an axis that has a switch at each of its positions.</summary>
    private static byte? IndexOfFirstOn(Status status, params Sensor[] switches)
    {
        int index = Array.FindIndex(switches, sensor => status[sensor] != 0);
        return index < 0 ? null : (byte)index;
    }
}
