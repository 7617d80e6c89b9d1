namespace Interlock.Languages.WordLevel.Values;

/// <summary>A range of integers, or of the positions of enumeration literals, read from left to right.</summary>
internal sealed record Extent(long Left, long Right, bool IsAscending)
{
    public long Low => IsAscending ? Left : Right;

    public long High => IsAscending ? Right : Left;

    public long Length => (long)Int128.Clamp((Int128)High - Low + 1, 0, long.MaxValue);

    public string Direction => IsAscending ? "to" : "downto";

    /// <summary>The indices of a vector whose rightmost bit is number 0.</summary>
    public static Extent Downwards(int length) => new(length - 1, 0, IsAscending: false);

    /// <summary>The index at a position, counted from 0 at the left.</summary>
    public long At(long position) => IsAscending ? Left + position : Left - position;

    public long PositionOf(long index) => IsAscending ? index - Left : Left - index;

    public bool Contains(Extent inner) => inner.Low >= Low && inner.High <= High;

    public override string ToString() => $"{Left} {Direction} {Right}";
}
