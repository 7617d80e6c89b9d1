using System.Diagnostics;

namespace Interlock.Tests.Support;

/// <summary>
/// Makes a failing random test small by editing the list of its choices, and not its input (MacIver and Donaldson,
/// ECOOP 2020). The test's own generator runs on the edited list, so every input that is tried is a valid one.
/// </summary>
internal sealed class Shrinker
{
    /// <summary>Spans up to this long are tried at every length and position. Longer ones go by halves.</summary>
    private const int MaxShortSpan = 4;

    private readonly Action _test;
    private readonly TimeSpan _timeLimit;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Trial _best;

    private Shrinker(Trial failed, Action test, TimeSpan timeLimit)
    {
        _best = failed;
        _test = test;
        _timeLimit = timeLimit;
    }

    /// <summary>A trial that fails as a given one does, with fewer and smaller choices.</summary>
    public static Trial Shrink(Trial failed, Action test, TimeSpan timeLimit) =>
        new Shrinker(failed, test, timeLimit).Run();

    /// <summary>Each improvement lowers this in lexicographic order, so shrinking comes to an end.</summary>
    private static (int Count, long Sum) SizeOf(Trial trial) =>
        (trial.Choices.Count, trial.Choices.Sum(choice => (long)choice));

    private Trial Run()
    {
        Trial before;
        do
        {
            before = _best;
            DeleteSpans();
            LowerChoices();
        } while (_best != before);

        return _best;
    }

    private void DeleteSpans()
    {
        int length = _best.Choices.Count / 2;
        while (length > 0)
        {
            bool isShort = length <= MaxShortSpan;
            int start = 0;
            while (start + length <= _best.Choices.Count)
            {
                // After a deletion, other choices have moved to the same position.
                if (!TryImprove([.. _best.Choices[..start], .. _best.Choices[(start + length)..]]))
                {
                    start += isShort ? 1 : length;
                }
            }

            length = isShort ? length - 1 : length / 2;
        }
    }

    private void LowerChoices()
    {
        int index = 0;
        while (index < _best.Choices.Count)
        {
            if (!TryLowerChoice(index))
            {
                index++;
            }
        }
    }

    private bool TryLowerChoice(int index)
    {
        int choice = _best.Choices[index];
        if (choice <= 0)
        {
            return false;
        }

        int[] lowerChoices = [0, choice / 2, choice - 1];
        foreach (int lower in lowerChoices.Distinct())
        {
            if (TryImprove([.. _best.Choices[..index], lower, .. _best.Choices[(index + 1)..]]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Runs the test on a script, and keeps that trial if it is smaller and fails in the same way.</summary>
    private bool TryImprove(List<int> script)
    {
        if (_clock.Elapsed >= _timeLimit)
        {
            return false;
        }

        var trial = new Trial(_best.Seed, script).Run(_test);
        if (trial.FailureKind != _best.FailureKind || SizeOf(trial).CompareTo(SizeOf(_best)) >= 0)
        {
            return false;
        }

        _best = trial;
        return true;
    }
}
