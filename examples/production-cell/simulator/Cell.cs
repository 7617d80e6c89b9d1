namespace CellSimulator;

/// <summary>The cell's geometry and physics. It knows nothing of any controller.</summary>
internal sealed class Cell
{
    public Belt FeedBelt { get; } = new(length: 384, photocell: 360);

    public Belt DepositBelt { get; } = new(length: 384, photocell: 324);

    /// <summary>From the top down, as are the press and the hoist.</summary>
    public Slide TableLift { get; } = new(44, 0, 50, 2);

    public Slide TableTurn { get; } = new(0, 0, 90, 5);

    public Slide Robot { get; } = new(0, -100, 70, 5);

    public Slide Arm1 { get; } = new(80, 80, 200, 3);

    public Slide Arm2 { get; } = new(107, 107, 160, 3);

    public Slide Press { get; } = new(52, 0, 100, 4);

    public Slide Crane { get; } = new(200, 45, 300, 4);

    public Slide Hoist { get; } = new(0, 0, 91, 1);

    public Holder OnTable { get; } = new();

    public Holder InPress { get; } = new();

    public Magnet Magnet1 { get; } = new();

    public Magnet Magnet2 { get; } = new();

    public Magnet CraneMagnet { get; } = new();

    public long Steps { get; private set; }

    public long Forged { get; private set; }

    /// <summary>Those that have not been reported yet.</summary>
    public SortedSet<Accident> Fresh { get; } = [];

    public SortedSet<Accident> Accidents { get; } = [];

    public bool PressAtBottom => Press.Position >= 100;

    public bool PressInMiddle => Press.IsWithin(52, 55);

    public bool PressAtTop => Press.Position <= 0;

    public bool TableAtBottom => TableLift.IsWithin(40, 50);

    public bool TableAtTop => TableLift.Position <= 3;

    public bool CraneOverDeposit => Crane.IsWithin(50, 60);

    public bool CraneOverFeed => Crane.IsWithin(285, 295);

    public void Note(bool happens, Accident accident)
    {
        Fresh.UnionWith(happens ? [accident] : []);
        Accidents.UnionWith(Fresh);
    }

    public void AddBlank() => Note(!FeedBelt.Put(new Plate()), Accident.BlanksCollide);

    /// <summary>One step: the magnets act, everything moves, and what then touches has collided.</summary>
    public void React()
    {
        Steps++;
        Act(
            Magnet1,
            Robot.Position == 50 && Arm1.IsWithin(142, 150) && TableAtTop && TableTurn.Position == 50
                ? OnTable.Take
                : null,
            Robot.Position == -90 && Arm1.IsWithin(155.5, 165) && PressInMiddle ? InPress.Put : null,
            Accident.DroppedByArm1
        );
        Act(
            Magnet2,
            Robot.Position == 35 && Arm2.IsWithin(147.25, 156) && PressAtBottom ? InPress.Take : null,
            Robot.Position == -55 && Arm2.IsWithin(120, 129.25) ? DepositBelt.Put : null,
            Accident.DroppedByArm2
        );
        Act(
            CraneMagnet,
            CraneOverDeposit && Hoist.Position >= 85
                ? () => DepositBelt.TakeFrom(DepositBelt.Photocell + Belt.PlateWidth)
                : null,
            CraneOverFeed && Hoist.Position >= 59 ? _ => FeedBelt.Put(new Plate()) : null,
            Accident.DroppedByCrane
        );
        Move();
        Note(Robot.IsWithin(-100, -75) && Arm1.Position > 130 && !PressInMiddle, Accident.Arm1HitsPress);
        Note(Robot.IsWithin(20, 50) && Arm2.Position > 135 && !PressAtBottom, Accident.Arm2HitsPress);
        Note(Crane.Position <= 90 && Hoist.Position > (CraneOverDeposit ? 88 : 75), Accident.CraneHitsDepositBelt);
        Note(Crane.Position >= 255 && Hoist.Position > (CraneOverFeed ? 62 : 50), Accident.CraneHitsFeedBelt);
        Note(!TableAtTop && !TableTurn.IsWithin(0, 50), Accident.FeedBeltHitsTable);
        if (PressAtTop && InPress.Plate is { IsForged: false } blank)
        {
            (blank.IsForged, Forged) = (true, Forged + 1);
        }
    }

    /// <summary>Lets a magnet take or let go. Where it is, there may be no place to take from, and none to put in.</summary>
    private void Act(Magnet magnet, Func<Plate?>? take, Func<Plate, bool>? put, Accident dropped)
    {
        if (magnet.IsOn)
        {
            magnet.Plate ??= take?.Invoke();
        }
        else if (magnet.Take() is { } plate)
        {
            Note(put is null, dropped);
            Note(put?.Invoke(plate) == false, Accident.BlanksCollide);
        }
    }

    private void Move()
    {
        if (FeedBelt.Step() is { } plate)
        {
            bool meets = TableAtBottom && TableTurn.Position == 0;
            Note(!meets, Accident.DroppedAtTable);
            Note(meets && !OnTable.Put(plate), Accident.BlanksCollide);
        }

        Note(DepositBelt.Step() is not null, Accident.DroppedOffDepositBelt);
        Note((TableLift.Step(), TableTurn.Step()) != (0, 0), Accident.TableAtEndStop);
        var (robot, crane) = (Robot.Step(), Crane.Step());
        Note(robot != 0, robot < 0 ? Accident.RobotAtLeftStop : Accident.RobotAtRightStop);
        Note(crane != 0, crane > 0 ? Accident.CraneAtFeedStop : Accident.CraneAtDepositStop);

        // These have clutches: the protocol has no code for their end stops.
        Array.ForEach([Arm1, Arm2, Press, Hoist], slide => slide.Step());
    }
}
