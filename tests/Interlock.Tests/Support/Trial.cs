using System.Diagnostics;

namespace Interlock.Tests.Support;

/// <summary>A random test that <c>scripts/hunt</c> runs with fresh seeds. It must judge each seed before it takes the next.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class HuntedAttribute : Attribute;

/// <summary>
/// One run of a random test, on one seed. It records the choices that the dice make, or dictates them. So any generator's
/// output shrinks with its list of choices (MacIver and Donaldson, ECOOP 2020).
/// </summary>
internal sealed class Trial(int seed, IReadOnlyList<int>? script = null)
{
    private static readonly AsyncLocal<Trial?> Running = new();

    public static Trial? Current => Running.Value;

    public int Seed => seed;

    public List<int> Choices { get; } = [];

    /// <summary>The last model that was read.</summary>
    public string? Text { get; set; }

    public Exception? Failure { get; private set; }

    /// <summary>Two failures are alike if the same line of the tests has thrown the same.</summary>
    private string? Kind =>
        Failure is null
            ? null
            : $"{Failure.GetType()} {Failure.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("Interlock.Tests", StringComparison.Ordinal))}";

    /// <summary>It ends the test when that asks for a second seed, before any claim about all seeds together.</summary>
    public IEnumerable<int> Seeds()
    {
        yield return seed;
        throw new OverException();
    }

    public int Choose(int own, int bound)
    {
        // A generator may never end on zeros.
        Choices.Add(
            script is null ? own
            : Choices.Count > (2 * script.Count) + 100 ? throw new OverException()
            : Math.Min(script.ElementAtOrDefault(Choices.Count), bound - 1)
        );
        return Choices[^1];
    }

    public Trial Run(Action test)
    {
        Running.Value = this;
        try
        {
            test();
        }
        catch (Exception error)
        {
            Failure = error is OverException ? null : error;
        }

        Running.Value = null;
        return this;
    }

    /// <summary>A trial that fails as this one does, with fewer and smaller choices.</summary>
    public Trial Shrink(Action test, TimeSpan limit)
    {
        var (best, clock) = (this, Stopwatch.StartNew());
        bool Improves(List<int> choices) =>
            clock.Elapsed < limit
            && new Trial(seed, choices).Run(test) is var other
            && other.Kind == Kind
            && (other.Choices.Count, other.Choices.Sum(choice => (long)choice)).CompareTo(
                (best.Choices.Count, best.Choices.Sum(choice => (long)choice))
            ) < 0
            && (best = other) is not null;
        for (Trial? before = null; before != best; )
        {
            before = best;
            for (int length = best.Choices.Count / 2; length > 0; length = length > 4 ? length / 2 : length - 1)
            {
                for (
                    int start = 0;
                    start + length <= best.Choices.Count;
                    start +=
                            Improves([.. best.Choices[..start], .. best.Choices[(start + length)..]]) ? 0
                            : length > 4 ? length
                            : 1
                )
                {
                    continue;
                }
            }

            for (int i = 0; i < best.Choices.Count; i++)
            {
                while (
                    best.Choices.ElementAtOrDefault(i) is > 0 and int old
                    && ((int[])[0, old / 2, old - 1])
                        .Distinct()
                        .Any(lower => Improves([.. best.Choices[..i], lower, .. best.Choices[(i + 1)..]]))
                )
                {
                    continue;
                }
            }
        }

        return best;
    }

    private sealed class OverException : Exception;
}

internal static class Models
{
    /// <summary>Reads a model, and leaves its text for a hunt to show.</summary>
    public static Model Parse(string text, string fileName, LoadOptions? options = null)
    {
        Trial.Current?.Text = text;
        return Model.Parse(text, fileName, options);
    }
}
