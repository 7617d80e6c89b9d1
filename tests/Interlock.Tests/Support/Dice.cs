using CsCheck;

namespace Interlock.Tests.Support;

/// <summary>Random choices that are the same for the same seed, everywhere.</summary>
internal sealed class Dice(int seed)
{
    private readonly PCG _generator = new(1, (ulong)seed * 0x9E3779B97F4A7C15);

    /// <summary>The seeds for a test; INTERLOCK_TEST_SCALE multiplies their number for a longer hunt.</summary>
    public static IEnumerable<int> Seeds(int usualCount) =>
        Enumerable.Range(1, usualCount * (int.TryParse(Environment.GetEnvironmentVariable("INTERLOCK_TEST_SCALE"), out int scale) ? scale : 1));

    public int Below(int bound) => (int)_generator.Next((uint)bound);

    public int Between(int low, int high) => low + Below(high - low + 1);

    public bool OneIn(int chances) => Below(chances) == 0;

    public T Pick<T>(params IReadOnlyList<T> options) => options[Below(options.Count)];
}
