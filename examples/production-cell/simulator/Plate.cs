namespace CellSimulator;

/// <summary>A metal plate. It is called a blank until the press has forged it.</summary>
internal sealed class Plate
{
    public bool IsForged { get; set; }

    /// <summary>While it lies on a belt, its distance from the belt's start.</summary>
    public int Distance { get; set; }
}
