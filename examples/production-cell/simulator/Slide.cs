namespace CellSimulator;

/// <summary>Something that a motor moves between two end stops, by <paramref name="speed"/> in each step.</summary>
internal sealed class Slide(int start, int min, int max, int speed)
{
    public int Position { get; private set; } = start;

    public int Min => min;

    public int Max => max;

    /// <summary>What the motor does: -1 or 1 to move towards an end stop, and 0 to stand still.</summary>
    public int Direction { get; set; }

    public bool IsWithin(double low, double high) => Position >= low && Position <= high;

    /// <summary>Moves one step, and returns the direction in which it ran into an end stop, or 0.</summary>
    public int Step()
    {
        int unhindered = Position + (Direction * speed);
        Position = Math.Clamp(unhindered, min, max);
        return Math.Sign(unhindered - Position);
    }
}
