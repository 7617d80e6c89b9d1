using System.Globalization;

namespace CellSimulator;

/// <summary>The text protocol of the FZI simulator, in its synchronous mode.</summary>
internal sealed class Protocol
{
    private readonly Cell _cell;
    private readonly Dictionary<string, Action> _commands;

    public Protocol(Cell cell)
    {
        (_cell, _commands) = (cell, new() { ["react"] = cell.React, ["blank_add"] = cell.AddBlank });
        void Switch(string on, string off, Action<bool> set) =>
            (_commands[on], _commands[off]) = (() => set(true), () => set(false));
        void Motor(Slide slide, string less, string more, string stop) =>
            (_commands[less], _commands[more], _commands[stop]) = (
                () => slide.Direction = -1,
                () => slide.Direction = 1,
                () => slide.Direction = 0
            );
        Switch("belt1_start", "belt1_stop", isOn => cell.FeedBelt.IsRunning = isOn);
        Switch("belt2_start", "belt2_stop", isOn => cell.DepositBelt.IsRunning = isOn);
        Switch("arm1_mag_on", "arm1_mag_off", isOn => cell.Magnet1.IsOn = isOn);
        Switch("arm2_mag_on", "arm2_mag_off", isOn => cell.Magnet2.IsOn = isOn);
        Switch("crane_mag_on", "crane_mag_off", isOn => cell.CraneMagnet.IsOn = isOn);
        Motor(cell.TableTurn, "table_left", "table_right", "table_stop_h");
        Motor(cell.TableLift, "table_upward", "table_downward", "table_stop_v");
        Motor(cell.Robot, "robot_left", "robot_right", "robot_stop");
        Motor(cell.Arm1, "arm1_backward", "arm1_forward", "arm1_stop");
        Motor(cell.Arm2, "arm2_backward", "arm2_forward", "arm2_stop");
        Motor(cell.Press, "press_upward", "press_downward", "press_stop");
        Motor(cell.Crane, "crane_to_belt2", "crane_to_belt1", "crane_stop_h");
        Motor(cell.Hoist, "crane_lift", "crane_lower", "crane_stop_v");
    }

    /// <summary>Obeys commands until <c>system_quit</c>, or their end.</summary>
    public void Serve(TextReader commands, TextWriter replies, Action afterStep)
    {
        while (commands.ReadLine()?.Trim() is { } command and not "system_quit")
        {
            if (command == "get_status")
            {
                replies.Write(Status());
                replies.Flush();
            }
            else if (command.Length > 0)
            {
                _cell.Note(!_commands.TryGetValue(command, out var obey), Accident.UnknownCommand);
                obey?.Invoke();
                (command == "react" ? afterStep : null)?.Invoke();
            }
        }
    }

    private static string Fraction(int above, double of) =>
        (Math.Floor(above * 10_000 / of) / 10_000).ToString("0.0000", CultureInfo.InvariantCulture);

    private string Status()
    {
        object[] sensors =
        [
            _cell.PressAtBottom,
            _cell.PressInMiddle,
            _cell.PressAtTop,
            Fraction(_cell.Arm1.Position - 80, 120),
            Fraction(_cell.Arm2.Position - 107, 53),
            _cell.Robot.Position,
            _cell.TableAtBottom,
            _cell.TableAtTop,
            _cell.TableTurn.Position,
            _cell.CraneOverDeposit,
            _cell.CraneOverFeed,
            Fraction(_cell.Hoist.Position, 91),
            _cell.FeedBelt.IsBlocked,
            _cell.DepositBelt.IsBlocked,
        ];
        string errors = _cell.Fresh.Count == 0 ? "0" : string.Join(' ', _cell.Fresh.Select(accident => (int)accident));
        _cell.Fresh.Clear();
        return $"{string.Concat(sensors.Select(value => string.Create(CultureInfo.InvariantCulture, $"{(value is bool isOn ? isOn ? 1 : 0 : value)} \n")))}{{{errors}}}\n";
    }
}
