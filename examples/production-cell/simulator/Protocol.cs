using System.Globalization;

namespace CellSimulator;

/// <summary>
/// The text protocol of the FZI simulator, in its synchronous mode. The controller sends one command a line. Time
/// passes only on <c>react</c>, and <c>get_status</c> is answered with a line for each sensor and one of error codes.
/// </summary>
internal sealed class Protocol(Cell cell)
{
    private readonly Dictionary<string, Action> _deviceCommands = DeviceCommandsOf(cell);

    /// <summary>Obeys commands until <c>system_quit</c>, or until there are no more.</summary>
    public void Serve(TextReader commands, TextWriter replies, Action afterStep)
    {
        while (true)
        {
            string? command = commands.ReadLine()?.Trim();
            switch (command)
            {
                case null or "system_quit":
                    return;
                case "":
                    break;
                case "get_status":
                    replies.Write(TakeStatus());
                    replies.Flush();
                    break;
                case "react":
                    cell.React();
                    afterStep();
                    break;
                default:
                    Operate(command);
                    break;
            }
        }
    }

    private static Dictionary<string, Action> DeviceCommandsOf(Cell cell)
    {
        Dictionary<string, Action> commands = new() { ["blank_add"] = cell.AddBlank };

        void AddBelt(Belt belt, string name)
        {
            commands[$"{name}_start"] = () => belt.IsRunning = true;
            commands[$"{name}_stop"] = () => belt.IsRunning = false;
        }

        void AddMagnet(Magnet magnet, string name)
        {
            commands[$"{name}_mag_on"] = () => magnet.IsOn = true;
            commands[$"{name}_mag_off"] = () => magnet.IsOn = false;
        }

        void AddMotor(Slide slide, string towardsMin, string towardsMax, string stop)
        {
            commands[towardsMin] = () => slide.Direction = -1;
            commands[towardsMax] = () => slide.Direction = 1;
            commands[stop] = () => slide.Direction = 0;
        }

        AddBelt(cell.FeedBelt, "belt1");
        AddBelt(cell.DepositBelt, "belt2");
        AddMagnet(cell.Magnet1, "arm1");
        AddMagnet(cell.Magnet2, "arm2");
        AddMagnet(cell.CraneMagnet, "crane");
        AddMotor(cell.TableTurn, "table_left", "table_right", "table_stop_h");
        AddMotor(cell.TableLift, "table_upward", "table_downward", "table_stop_v");
        AddMotor(cell.Robot, "robot_left", "robot_right", "robot_stop");
        AddMotor(cell.Arm1, "arm1_backward", "arm1_forward", "arm1_stop");
        AddMotor(cell.Arm2, "arm2_backward", "arm2_forward", "arm2_stop");
        AddMotor(cell.Press, "press_upward", "press_downward", "press_stop");
        AddMotor(cell.Crane, "crane_to_belt2", "crane_to_belt1", "crane_stop_h");
        AddMotor(cell.Hoist, "crane_lift", "crane_lower", "crane_stop_v");
        return commands;
    }

    private static string Switch(bool isOn) => isOn ? "1" : "0";

    private static string Angle(Slide slide) => slide.Position.ToString(CultureInfo.InvariantCulture);

    /// <summary>How far a slide has gone, from 0 to 1, cut off after four decimals.</summary>
    private static string Extension(Slide slide)
    {
        double travel = slide.Max - slide.Min;
        double tenThousandths = Math.Floor((slide.Position - slide.Min) * 10_000 / travel);
        return (tenThousandths / 10_000).ToString("0.0000", CultureInfo.InvariantCulture);
    }

    private void Operate(string command)
    {
        if (_deviceCommands.TryGetValue(command, out var operate))
        {
            operate();
        }
        else
        {
            cell.Record(Accident.UnknownCommand);
        }
    }

    /// <summary>The reply to <c>get_status</c>. An accident is reported once, so this clears the list.</summary>
    private string TakeStatus()
    {
        string[] sensors =
        [
            Switch(cell.PressAtBottom),
            Switch(cell.PressInMiddle),
            Switch(cell.PressAtTop),
            Extension(cell.Arm1),
            Extension(cell.Arm2),
            Angle(cell.Robot),
            Switch(cell.TableAtBottom),
            Switch(cell.TableAtTop),
            Angle(cell.TableTurn),
            Switch(cell.CraneOverDeposit),
            Switch(cell.CraneOverFeed),
            Extension(cell.Hoist),
            Switch(cell.FeedBelt.IsPhotocellBlocked),
            Switch(cell.DepositBelt.IsPhotocellBlocked),
        ];
        string sensorLines = string.Concat(sensors.Select(reading => $"{reading} \n"));

        var accidents = cell.UnreportedAccidents;
        string codes = accidents.Count == 0 ? "0" : string.Join(' ', accidents.Select(accident => (int)accident));
        accidents.Clear();
        return sensorLines + "{" + codes + "}\n";
    }
}
