namespace CellSimulator;

/// <summary>The cell from above, in characters. A blank is <c>o</c>, and a forged plate <c>@</c>.</summary>
internal sealed class Picture(Cell cell)
{
    private const int Width = 78;
    private const int Height = 19;
    private const int BeltStart = 6;
    private const int BeltLength = 40;
    private const int DepositRow = 2;
    private const int FeedRow = 16;
    private const int RobotColumn = 52;
    private const int RobotRow = 9;
    private const int PressColumn = RobotColumn + 13;
    private const int GaugeWidth = 5;

    private readonly char[][] _rows = [.. Enumerable.Range(0, Height).Select(_ => BlankRow())];

    public string Draw()
    {
        DrawBelt(cell.DepositBelt, DepositRow, "deposit belt", runsLeft: true);
        DrawBelt(cell.FeedBelt, FeedRow, "feed belt", runsLeft: false);
        DrawTable();
        DrawPress();
        DrawRobot();
        DrawCrane();

        string accidents = string.Concat(cell.Accidents.Select(accident => $", {accident}"));
        Write(0, Height - 1, $"step {cell.Steps}, {cell.PlatesForged} forged{accidents}");
        return string.Concat(_rows.Select(row => new string(row) + "\n"));
    }

    private static char[] BlankRow() => new string(' ', Width).ToCharArray();

    private static char SymbolOf(Plate? plate, char ifNone) =>
        plate switch
        {
            null => ifNone,
            { IsForged: true } => '@',
            _ => 'o',
        };

    /// <summary>How high something stands, which cannot be seen from above.</summary>
    private static string HeightGauge(Slide slide)
    {
        int height = slide.Max - slide.Position;
        int filled = ((height * GaugeWidth) + (slide.Max / 2)) / slide.Max;
        return new string('^', filled).PadRight(GaugeWidth, '.');
    }

    private void DrawBelt(Belt belt, int row, string name, bool runsLeft)
    {
        int ColumnAt(int distance)
        {
            int columns = distance * BeltLength / belt.Length;
            return BeltStart + (runsLeft ? BeltLength - columns : columns);
        }

        // A belt that runs flickers.
        char surface = belt.IsRunning && cell.Steps % 2 == 0 ? '-' : '=';
        Write(BeltStart, row, new string(surface, BeltLength + 1));
        Write(BeltStart + 14, row + 1, name);
        Write(ColumnAt(belt.Photocell), row - 1, belt.IsPhotocellBlocked ? "*" : ".");
        foreach (var plate in belt.Plates)
        {
            Write(ColumnAt(plate.Distance), row, $"{SymbolOf(plate, ifNone: ' ')}");
        }
    }

    private void DrawTable()
    {
        char plate = SymbolOf(cell.OnTable.Plate, ifNone: '_');
        bool facesBelt = cell.TableTurn.Position < Cell.TableFacingRobot / 2;
        string table = facesBelt ? $"[{plate}]" : $"/{plate}/";
        Write(BeltStart + BeltLength + 3, FeedRow, $"{table} table {HeightGauge(cell.TableLift)}");
    }

    private void DrawPress()
    {
        Write(PressColumn, RobotRow - 1, $"press {HeightGauge(cell.Press)}");
        Write(PressColumn, RobotRow, $"[{SymbolOf(cell.InPress.Plate, ifNone: '_')}]");
    }

    /// <summary>The picture is not to scale: each arm is turned and stretched to meet its stations.</summary>
    private void DrawRobot()
    {
        // The picture has the press at 0 degrees, the table at 100, and the deposit belt at -115.
        int turn = cell.Robot.Position;
        double angle1 = 100 - ((Cell.Arm1AtTable - turn) * 100.0 / (Cell.Arm1AtTable - Cell.Arm1AtPress));
        double length1 = 2 + ((cell.Arm1.Position - cell.Arm1.Min) / 16.0);
        DrawArm(angle1, length1, SymbolOf(cell.Magnet1.Plate, ifNone: '1'));

        double angle2 = (turn - Cell.Arm2AtPress) * 115.0 / (Cell.Arm2AtPress - Cell.Arm2AtDepositBelt);
        double length2 = 2 + ((cell.Arm2.Position - cell.Arm2.Min) / (turn < 0 ? 4.0 : 8.5));
        DrawArm(angle2, length2, SymbolOf(cell.Magnet2.Plate, ifNone: '2'));

        Write(RobotColumn - 1, RobotRow, "(R)");
    }

    /// <summary>The angle is clockwise from the right, and the length is in rows.</summary>
    private void DrawArm(double degrees, double length, char tip)
    {
        // A character is twice as high as it is wide, so a column is half a row.
        const double Column = 0.5;
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        for (double distance = 0; distance <= length; distance += Column)
        {
            int column = RobotColumn + (int)Math.Round(distance / Column * cosine);
            int row = RobotRow + (int)Math.Round(distance * sine);
            bool isTip = distance + Column > length;
            Write(Math.Clamp(column, 0, Width - 1), Math.Clamp(row, 0, Height - 2), isTip ? $"{tip}" : "+");
        }
    }

    private void DrawCrane()
    {
        const int OverDepositBelt = 55;
        const int OverFeedBelt = 290;
        const double Span = OverFeedBelt - OverDepositBelt;
        for (int row = DepositRow; row <= FeedRow; row++)
        {
            Write(2, row, ":");
        }

        int travelled = Math.Clamp(cell.Crane.Position, OverDepositBelt, OverFeedBelt) - OverDepositBelt;
        int craneRow = DepositRow + (int)Math.Round(travelled * (FeedRow - DepositRow) / Span);
        Write(1, craneRow, $"<{SymbolOf(cell.CraneMagnet.Plate, ifNone: '-')}>");
        Write(BeltStart, RobotRow, $"crane {HeightGauge(cell.Hoist)}");
    }

    /// <summary>Writes over what is there, and cuts the text off at the right edge.</summary>
    private void Write(int column, int row, string text)
    {
        int length = Math.Min(text.Length, Width - column);
        text.CopyTo(0, _rows[row], column, length);
    }
}
