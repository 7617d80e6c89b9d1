namespace CellSimulator;

/// <summary>The protocol's error codes.</summary>
internal enum Accident
{
    DroppedAtTable = 1,
    FeedBeltHitsTable = 2,
    TableAtEndStop = 3,
    RobotAtLeftStop = 4,
    RobotAtRightStop = 5,
    DroppedByArm1 = 6,
    Arm1HitsPress = 7,
    DroppedByArm2 = 8,
    Arm2HitsPress = 9,
    DroppedOffDepositBelt = 10,
    CraneHitsDepositBelt = 11,
    CraneHitsFeedBelt = 12,
    DroppedByCrane = 13,
    CraneAtFeedStop = 14,
    CraneAtDepositStop = 15,
    BlanksCollide = 16,
    UnknownCommand = 17,
}

internal sealed class Plate
{
    public bool IsForged { get; set; }

    /// <summary>On a belt, how far it has come.</summary>
    public int Along { get; set; }
}

/// <summary>Something that a motor moves between two end stops.</summary>
internal sealed class Slide(int position, int least, int most, int speed)
{
    public int Position { get; private set; } = position;

    public int Direction { get; set; }

    public bool IsWithin(double low, double high) => Position >= low && Position <= high;

    /// <summary>Moves one step, and gives the direction in which it ran into an end stop, or 0.</summary>
    public int Step()
    {
        int wanted = Position + (Direction * speed);
        Position = Math.Clamp(wanted, least, most);
        return Math.Sign(wanted - Position);
    }
}

/// <summary>A place for one plate.</summary>
internal class Holder
{
    public Plate? Plate { get; set; }

    public Plate? Take()
    {
        (var taken, Plate) = (Plate, null);
        return taken;
    }

    /// <summary>False if there was a plate already.</summary>
    public bool Put(Plate plate) => (Plate ??= plate) == plate;
}

internal sealed class Magnet : Holder
{
    public bool IsOn { get; set; }
}

internal sealed class Belt(int length, int photocell)
{
    public const int PlateWidth = 24;

    private const int Speed = 6;

    public List<Plate> Plates { get; } = [];

    public bool IsRunning { get; set; }

    public int Length => length;

    public int Photocell => photocell;

    public bool IsBlocked => Plates.Exists(plate => plate.Along >= photocell && plate.Along < photocell + PlateWidth);

    /// <summary>Puts a plate at the start; false if another is in the way.</summary>
    public bool Put(Plate plate)
    {
        bool isFree = Plates.TrueForAll(other => other.Along >= PlateWidth);
        plate.Along = 0;
        Plates.AddRange(isFree ? [plate] : []);
        return isFree;
    }

    /// <summary>Takes the foremost plate, if it has come so far.</summary>
    public Plate? TakeFrom(int along) =>
        Plates is [var first, ..] && first.Along >= along && Plates.Remove(first) ? first : null;

    /// <summary>Moves one step, and gives the plate that goes over the end.</summary>
    public Plate? Step()
    {
        Plates.ForEach(plate => plate.Along += IsRunning ? Speed : 0);
        return TakeFrom(length);
    }
}
