namespace CellSimulator;

/// <summary>The cell from above, in characters. A blank is <c>o</c>, and a forged plate <c>@</c>.</summary>
internal sealed class Picture(Cell cell)
{
    private const int Width = 78,
        Height = 19,
        BeltStart = 6,
        BeltLength = 40,
        DepositRow = 2,
        FeedRow = 16,
        RobotColumn = 52,
        RobotRow = 9;

    private readonly char[][] _rows =
    [
        .. Enumerable.Range(0, Height).Select(_ => Enumerable.Repeat(' ', Width).ToArray()),
    ];

    public string Draw()
    {
        DrawBelt(cell.DepositBelt, DepositRow, "deposit belt", along => BeltStart + BeltLength - along);
        DrawBelt(cell.FeedBelt, FeedRow, "feed belt", along => BeltStart + along);
        Write(
            BeltStart + BeltLength + 3,
            FeedRow,
            $"{(cell.TableTurn.Position < 25 ? '[' : '/')}{Shown(cell.OnTable.Plate, '_')}{(cell.TableTurn.Position < 25 ? ']' : '/')} table {Gauge(50 - cell.TableLift.Position, 50)}"
        );
        Write(RobotColumn + 13, RobotRow - 1, $"press {Gauge(100 - cell.Press.Position, 100)}");
        Write(RobotColumn + 13, RobotRow, $"[{Shown(cell.InPress.Plate, '_')}]");

        // At 50 degrees the first arm points at the table, and at -90 at the press. The second points there at 35, and at the belt at -55.
        DrawArm(
            100 - ((50 - cell.Robot.Position) * 100.0 / 140),
            2 + ((cell.Arm1.Position - 80) / 16.0),
            Shown(cell.Magnet1.Plate, '1')
        );
        DrawArm(
            (cell.Robot.Position - 35) * 115.0 / 90,
            2 + ((cell.Arm2.Position - 107) / (cell.Robot.Position < 0 ? 4.0 : 8.5)),
            Shown(cell.Magnet2.Plate, '2')
        );
        Write(RobotColumn - 1, RobotRow, "(R)");
        Enumerable.Range(DepositRow, FeedRow - DepositRow + 1).ToList().ForEach(row => Write(2, row, ":"));
        int crane =
            DepositRow
            + (int)Math.Round((Math.Clamp(cell.Crane.Position, 55, 290) - 55) * (FeedRow - DepositRow) / 235.0);
        Write(1, crane, $"<{Shown(cell.CraneMagnet.Plate, '-')}>");
        Write(BeltStart, RobotRow, $"crane {Gauge(91 - cell.Hoist.Position, 91)}");
        Write(
            0,
            Height - 1,
            $"step {cell.Steps}, {cell.Forged} forged{string.Concat(cell.Accidents.Select(accident => $", {accident}"))}"
        );
        return string.Concat(_rows.Select(row => new string(row) + "\n"));
    }

    private static char Shown(Plate? plate, char none) =>
        plate is null ? none
        : plate.IsForged ? '@'
        : 'o';

    private static string Gauge(int height, int most) =>
        new string('^', ((height * 5) + (most / 2)) / most).PadRight(5, '.');

    private void Write(int column, int row, string text) =>
        text.AsSpan(0, Math.Min(text.Length, Width - column)).CopyTo(_rows[row].AsSpan(column));

    private void DrawBelt(Belt belt, int row, string name, Func<int, int> columnOf)
    {
        Write(BeltStart, row, new string(belt.IsRunning && cell.Steps % 2 == 0 ? '-' : '=', BeltLength + 1));
        Write(BeltStart + 14, row + 1, name);
        Write(columnOf(belt.Photocell * BeltLength / belt.Length), row - 1, belt.IsBlocked ? "*" : ".");
        belt.Plates.ForEach(plate =>
            Write(columnOf(plate.Along * BeltLength / belt.Length), row, $"{Shown(plate, ' ')}")
        );
    }

    /// <summary>The angle is clockwise from the right. A character is twice as high as it is wide.</summary>
    private void DrawArm(double degrees, double length, char tip)
    {
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        for (double along = 0; along <= length; along += 0.5)
        {
            Write(
                Math.Clamp(RobotColumn + (int)Math.Round(2 * along * cosine), 0, Width - 1),
                Math.Clamp(RobotRow + (int)Math.Round(along * sine), 0, Height - 2),
                along + 0.5 > length ? $"{tip}" : "+"
            );
        }
    }
}
