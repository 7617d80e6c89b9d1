using CsCheck;

namespace Interlock.Tests.Support;

/// <summary>Random choices that are the same for the same seed, everywhere. During a hunt, its <see cref="Trial"/> has the say.</summary>
internal sealed class Dice(int seed)
{
    private readonly PCG _generator = new(1, (ulong)seed * 0x9E3779B97F4A7C15);

    public static IEnumerable<int> Seeds(int usualCount) => Trial.Current?.Seeds() ?? Enumerable.Range(1, usualCount);

    public static List<T> InParallel<T>(int usualCount, Func<int, T> work) =>
        Trial.Current is null
            ? [.. Seeds(usualCount).AsParallel().AsOrdered().Select(work)]
            : [.. Seeds(usualCount).Select(work)];

    public int Below(int bound) =>
        (int)_generator.Next((uint)bound) is var own && Trial.Current is { } trial ? trial.Choose(own, bound) : own;

    public int Between(int low, int high) => low + Below(high - low + 1);

    public bool OneIn(int chances) => Below(chances) == 0;

    public T Pick<T>(params IReadOnlyList<T> options) => options[Below(options.Count)];
}
