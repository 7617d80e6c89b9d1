namespace CellSimulator;

/// <summary>A conveyor belt that runs one way, with a photocell near its end.</summary>
internal sealed class Belt(int length, int photocell)
{
    public const int PlateWidth = 24;

    private const int Speed = 6;

    /// <summary>The plates on it, the foremost first.</summary>
    public List<Plate> Plates { get; } = [];

    public bool IsRunning { get; set; }

    public int Length => length;

    /// <summary>The photocell's distance from the start.</summary>
    public int Photocell => photocell;

    public bool IsPhotocellBlocked =>
        Plates.Exists(plate => plate.Distance >= photocell && plate.Distance < photocell + PlateWidth);

    /// <summary>Puts a plate at the start, unless another is in the way.</summary>
    public bool TryPut(Plate plate)
    {
        if (Plates.Exists(other => other.Distance < PlateWidth))
        {
            return false;
        }

        plate.Distance = 0;
        Plates.Add(plate);
        return true;
    }

    /// <summary>Removes the foremost plate and returns it, if it has come at least this far.</summary>
    public Plate? TakeFrom(int distance)
    {
        if (Plates is not [var foremost, ..] || foremost.Distance < distance)
        {
            return null;
        }

        Plates.RemoveAt(0);
        return foremost;
    }

    /// <summary>Moves one step, and returns the plate that goes over the end, if one does.</summary>
    public Plate? Step()
    {
        if (IsRunning)
        {
            foreach (var plate in Plates)
            {
                plate.Distance += Speed;
            }
        }

        return TakeFrom(length);
    }
}
