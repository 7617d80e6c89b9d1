namespace CellSimulator;

/// <summary>
/// The cell's geometry and physics. It knows nothing of any controller. A plate goes from the feed belt to the table,
/// by the robot's first arm to the press, by its second arm to the deposit belt, and by the crane back to the start.
/// </summary>
/// <remarks>
/// Turns are in degrees. Heights are measured from the top down, so 0 is the top of the table, the press and the hoist.
/// </remarks>
internal sealed class Cell
{
    // The robot's angles at which an arm points at a station.
    public const int Arm1AtTable = 50;
    public const int Arm1AtPress = -90;
    public const int Arm2AtPress = 35;
    public const int Arm2AtDepositBelt = -55;

    // The table's angles.
    public const int TableFacingBelt = 0;
    public const int TableFacingRobot = 50;

    public Belt FeedBelt { get; } = new(length: 384, photocell: 360);

    public Belt DepositBelt { get; } = new(length: 384, photocell: 324);

    public Slide TableLift { get; } = new(start: 44, min: 0, max: 50, speed: 2);

    public Slide TableTurn { get; } = new(start: 0, min: 0, max: 90, speed: 5);

    public Slide Robot { get; } = new(start: 0, min: -100, max: 70, speed: 5);

    public Slide Arm1 { get; } = new(start: 80, min: 80, max: 200, speed: 3);

    public Slide Arm2 { get; } = new(start: 107, min: 107, max: 160, speed: 3);

    public Slide Press { get; } = new(start: 52, min: 0, max: 100, speed: 4);

    public Slide Crane { get; } = new(start: 200, min: 45, max: 300, speed: 4);

    public Slide Hoist { get; } = new(start: 0, min: 0, max: 91, speed: 1);

    public Holder OnTable { get; } = new();

    public Holder InPress { get; } = new();

    public Magnet Magnet1 { get; } = new();

    public Magnet Magnet2 { get; } = new();

    public Magnet CraneMagnet { get; } = new();

    public long Steps { get; private set; }

    public long PlatesForged { get; private set; }

    /// <summary>Every kind of accident that has happened.</summary>
    public SortedSet<Accident> Accidents { get; } = [];

    /// <summary>The accidents since the last status report.</summary>
    public SortedSet<Accident> UnreportedAccidents { get; } = [];

    public bool PressAtBottom => Press.Position >= 100;

    public bool PressInMiddle => Press.IsWithin(52, 55);

    public bool PressAtTop => Press.Position <= 0;

    public bool TableAtBottom => TableLift.IsWithin(40, 50);

    public bool TableAtTop => TableLift.Position <= 3;

    public bool CraneOverDeposit => Crane.IsWithin(50, 60);

    public bool CraneOverFeed => Crane.IsWithin(285, 295);

    public void Record(Accident accident)
    {
        Accidents.Add(accident);
        UnreportedAccidents.Add(accident);
    }

    public void AddBlank()
    {
        if (!FeedBelt.TryPut(new Plate()))
        {
            Record(Accident.BlanksCollide);
        }
    }

    /// <summary>One step: the magnets act, everything moves, and what then touches has collided.</summary>
    public void React()
    {
        Steps++;
        OperateArm1Magnet();
        OperateArm2Magnet();
        OperateCraneMagnet();
        MoveBelts();
        MoveSlides();
        DetectCollisions();
        if (PressAtTop && InPress.Plate is { IsForged: false } blank)
        {
            blank.IsForged = true;
            PlatesForged++;
        }
    }

    private void OperateArm1Magnet()
    {
        bool tableIsReady = TableAtTop && TableTurn.Position == TableFacingRobot;
        bool isOverTable = Robot.Position == Arm1AtTable && Arm1.IsWithin(142, 150) && tableIsReady;
        bool isInPress = Robot.Position == Arm1AtPress && Arm1.IsWithin(155.5, 165) && PressInMiddle;
        if (isOverTable)
        {
            PickUp(Magnet1, OnTable.Take);
        }

        Release(Magnet1, isInPress, InPress.TryPut, Accident.DroppedByArm1);
    }

    private void OperateArm2Magnet()
    {
        bool isInPress = Robot.Position == Arm2AtPress && Arm2.IsWithin(147.25, 156) && PressAtBottom;
        bool isOverBelt = Robot.Position == Arm2AtDepositBelt && Arm2.IsWithin(120, 129.25);
        if (isInPress)
        {
            PickUp(Magnet2, InPress.Take);
        }

        Release(Magnet2, isOverBelt, DepositBelt.TryPut, Accident.DroppedByArm2);
    }

    private void OperateCraneMagnet()
    {
        bool isOnDepositBelt = CraneOverDeposit && Hoist.Position >= 85;
        bool isOnFeedBelt = CraneOverFeed && Hoist.Position >= 59;
        if (isOnDepositBelt)
        {
            PickUp(CraneMagnet, () => DepositBelt.TakeFrom(DepositBelt.Photocell + Belt.PlateWidth));
        }

        // A forged plate that the crane brings back counts as a new blank, so the cell can run for ever.
        Release(CraneMagnet, isOnFeedBelt, _ => FeedBelt.TryPut(new Plate()), Accident.DroppedByCrane);
    }

    private static void PickUp(Magnet magnet, Func<Plate?> take)
    {
        if (magnet.IsOn)
        {
            magnet.Plate ??= take();
        }
    }

    /// <summary>A magnet that is off lets go of its plate, wherever it is.</summary>
    private void Release(Magnet magnet, bool isAtDestination, Func<Plate, bool> tryPut, Accident dropped)
    {
        if (magnet.IsOn || magnet.Take() is not { } plate)
        {
            return;
        }

        if (!isAtDestination)
        {
            Record(dropped);
        }
        else if (!tryPut(plate))
        {
            Record(Accident.BlanksCollide);
        }
    }

    private void MoveBelts()
    {
        if (FeedBelt.Step() is { } plate)
        {
            bool tableIsReady = TableAtBottom && TableTurn.Position == TableFacingBelt;
            if (!tableIsReady)
            {
                Record(Accident.DroppedAtTable);
            }
            else if (!OnTable.TryPut(plate))
            {
                Record(Accident.BlanksCollide);
            }
        }

        if (DepositBelt.Step() is not null)
        {
            Record(Accident.DroppedOffDepositBelt);
        }
    }

    private void MoveSlides()
    {
        Move(TableLift, atMin: Accident.TableAtEndStop, atMax: Accident.TableAtEndStop);
        Move(TableTurn, atMin: Accident.TableAtEndStop, atMax: Accident.TableAtEndStop);
        Move(Robot, atMin: Accident.RobotAtLeftStop, atMax: Accident.RobotAtRightStop);
        Move(Crane, atMin: Accident.CraneAtDepositStop, atMax: Accident.CraneAtFeedStop);

        // The protocol has no error code for the end stops of these, so they just stop there.
        Arm1.Step();
        Arm2.Step();
        Press.Step();
        Hoist.Step();
    }

    private void Move(Slide slide, Accident atMin, Accident atMax)
    {
        int endStop = slide.Step();
        if (endStop != 0)
        {
            Record(endStop < 0 ? atMin : atMax);
        }
    }

    private void DetectCollisions()
    {
        if (Robot.IsWithin(-100, -75) && Arm1.Position > 130 && !PressInMiddle)
        {
            Record(Accident.Arm1HitsPress);
        }

        if (Robot.IsWithin(20, 50) && Arm2.Position > 135 && !PressAtBottom)
        {
            Record(Accident.Arm2HitsPress);
        }

        // Near a belt, the hoist may go all the way down only at the place where it takes or puts a plate.
        int lowestNearDeposit = CraneOverDeposit ? 88 : 75;
        if (Crane.Position <= 90 && Hoist.Position > lowestNearDeposit)
        {
            Record(Accident.CraneHitsDepositBelt);
        }

        int lowestNearFeed = CraneOverFeed ? 62 : 50;
        if (Crane.Position >= 255 && Hoist.Position > lowestNearFeed)
        {
            Record(Accident.CraneHitsFeedBelt);
        }

        if (!TableAtTop && !TableTurn.IsWithin(TableFacingBelt, TableFacingRobot))
        {
            Record(Accident.FeedBeltHitsTable);
        }
    }
}
