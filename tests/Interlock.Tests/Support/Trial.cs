namespace Interlock.Tests.Support;

/// <summary>
/// One run of a random test, on one seed. It records the choices that the <see cref="Dice"/> make or, given a script,
/// dictates them. That lets a <see cref="Shrinker"/> work on any test.
/// </summary>
internal sealed class Trial(int seed, IReadOnlyList<int>? script = null)
{
    /// <summary>A scripted run is given up after twice the choices of its script, and this many more.</summary>
    private const int ExtraChoices = 100;

    private static readonly AsyncLocal<Trial?> CurrentTrial = new();

    /// <summary>The trial that is running this test; null in an ordinary test run.</summary>
    public static Trial? Current => CurrentTrial.Value;

    public int Seed => seed;

    public List<int> Choices { get; } = [];

    /// <summary>The last model that the test read.</summary>
    public string? ModelText { get; set; }

    public Exception? Failure { get; private set; }

    /// <summary>
    /// The type of the exception and the line of the tests that it came from, to tell failures apart.
    /// </summary>
    public string? FailureKind
    {
        get
        {
            if (Failure is null)
            {
                return null;
            }

            string[] frames = Failure.StackTrace?.Split('\n') ?? [];
            string? testFrame = Array.Find(frames, frame =>
                frame.Contains("Interlock.Tests", StringComparison.Ordinal)
            );
            return $"{Failure.GetType()} {testFrame}";
        }
    }

    /// <summary>It ends the test when that asks for a second seed, before any assertion about all seeds.</summary>
    public IEnumerable<int> Seeds()
    {
        yield return seed;
        throw new TrialOverException();
    }

    /// <summary>Records and gives the next choice below a bound: the drawn one, or else the script's.</summary>
    public int Choose(int drawn, int bound)
    {
        int choice = script is null ? drawn : Math.Min(NextScriptedChoice(script), bound - 1);
        Choices.Add(choice);
        return choice;
    }

    public Trial Run(Action test)
    {
        CurrentTrial.Value = this;
        try
        {
            test();
        }
        catch (Exception error)
        {
            Failure = error is TrialOverException ? null : error;
        }

        CurrentTrial.Value = null;
        return this;
    }

    private int NextScriptedChoice(IReadOnlyList<int> choices)
    {
        // Past its end a script gives zeros, on which a generator may go on for ever.
        if (Choices.Count > (2 * choices.Count) + ExtraChoices)
        {
            throw new TrialOverException();
        }

        return choices.ElementAtOrDefault(Choices.Count);
    }

    /// <summary>Ends a test early, without a failure.</summary>
    private sealed class TrialOverException : Exception;
}
