namespace CellSimulator;

/// <summary>A place for one plate.</summary>
internal class Holder
{
    public Plate? Plate { get; set; }

    /// <summary>Removes the plate and returns it, if there is one.</summary>
    public Plate? Take()
    {
        var taken = Plate;
        Plate = null;
        return taken;
    }

    /// <summary>Puts a plate here, unless there is one already.</summary>
    public bool TryPut(Plate plate)
    {
        if (Plate is not null)
        {
            return false;
        }

        Plate = plate;
        return true;
    }
}

/// <summary>An electromagnet, which holds its plate for as long as it is on.</summary>
internal sealed class Magnet : Holder
{
    public bool IsOn { get; set; }
}
