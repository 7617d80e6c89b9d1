using CsCheck;

namespace Interlock.Tests.Support;

/// <summary>
/// Random choices that are the same for the same seed, on every machine. Under <c>scripts/hunt</c>, the current
/// <see cref="Trial"/> picks the seed, and records or overrides each choice.
/// </summary>
internal sealed class Dice(int seed)
{
    private readonly PCG _generator = new(1, (ulong)seed * 0x9E3779B97F4A7C15);

    /// <summary>The seeds that a random test is to run on: from 1 to a count, or the one of the trial.</summary>
    public static IEnumerable<int> Seeds(int usualCount) => Trial.Current?.Seeds() ?? Enumerable.Range(1, usualCount);

    /// <summary>Does some work for each of <see cref="Seeds"/>, and gives the results in their order.</summary>
    public static List<T> InParallel<T>(int usualCount, Func<int, T> work)
    {
        // A trial records its choices in one list, and so runs on one thread.
        if (Trial.Current is not null)
        {
            return [.. Seeds(usualCount).Select(work)];
        }

        return [.. Seeds(usualCount).AsParallel().AsOrdered().Select(work)];
    }

    /// <summary>A number from 0 up to, and without, a bound. All other choices are made from this one.</summary>
    public int Below(int bound)
    {
        int drawn = (int)_generator.Next((uint)bound);
        return Trial.Current?.Choose(drawn, bound) ?? drawn;
    }

    /// <summary>Both ends are included.</summary>
    public int Between(int low, int high) => low + Below(high - low + 1);

    public bool OneIn(int chances) => Below(chances) == 0;

    public T Pick<T>(params IReadOnlyList<T> options) => options[Below(options.Count)];
}
