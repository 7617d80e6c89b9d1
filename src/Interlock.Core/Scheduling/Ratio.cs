using System.Globalization;
using System.Numerics;

namespace Interlock.Core.Scheduling;

/// <summary>A rate of reward per unit of time, as an exact fraction. The time is above zero.</summary>
internal readonly record struct Ratio(long Reward, long Time)
{
    /// <summary>A probe's surpluses grow with its terms, so the search for one gives up beyond these bounds.</summary>
    private const int LargestTerm = 1 << 30;
    private const int MostMediants = 10_000;

    /// <summary>
    /// Where in a gap a probe may lie, in quarters of the gap. A wider window has simpler fractions in it, and a
    /// narrower one shrinks the gap more evenly.
    /// </summary>
    private const double WindowStart = 2;
    private const double WindowEnd = 3.6;

    private double Value => (double)Reward / Time;

    public static Ratio InLowestTerms(StepWeights weights)
    {
        long common = (long)BigInteger.GreatestCommonDivisor(weights.Reward, weights.Time);
        return new(weights.Reward / common, weights.Time / common);
    }

    /// <summary>
    /// The next rate to probe in a search for the best one: a simple fraction in the upper half of the gap, where
    /// probes are cheap, or well above the lower end if there is no bound. Null if the gap is too narrow.
    /// </summary>
    public static Ratio? Between(Ratio low, Ratio? bound)
    {
        double quarter = bound is { } high ? (high.Value - low.Value) / 4 : Math.Abs(low.Value) + 1;
        double from = low.Value + (WindowStart * quarter);
        double to = low.Value + (WindowEnd * quarter);
        if (SimplestWithin(from, to) is not { } probe)
        {
            return null;
        }

        // The window is rounded, so only exact arithmetic can tell that the probe lies inside the gap.
        bool isInGap = low.IsBelow(probe) && (bound is null || probe.IsBelow(bound.Value));
        return isInGap ? probe : null;
    }

    public bool IsBelow(Ratio other) => (Int128)Reward * other.Time < (Int128)other.Reward * Time;

    /// <summary>
    /// What a step earns beyond this rate, scaled to a whole number. A cycle beats the rate just if its surpluses sum
    /// to more than zero.
    /// </summary>
    public Int128 Surplus(StepWeights weights) => ((Int128)Time * weights.Reward) - ((Int128)Reward * weights.Time);

    public override string ToString()
    {
        var (reward, time) = InLowestTerms(new StepWeights(Reward, Time, 0));
        return string.Create(CultureInfo.InvariantCulture, $"{reward}/{time}");
    }

    /// <summary>Descends the Stern-Brocot tree, in which simpler fractions lie nearer to the root.</summary>
    private static Ratio? SimplestWithin(double from, double to)
    {
        Ratio below = new((long)Math.Floor(from), 1);

        // 1/0 stands for infinity.
        Ratio above = new(1, 0);
        for (int step = 0; step < MostMediants && Math.Abs(below.Reward) < LargestTerm; step++)
        {
            Ratio mediant = new(below.Reward + above.Reward, below.Time + above.Time);
            if (mediant.Value >= from && mediant.Value <= to)
            {
                return mediant;
            }

            if (mediant.Value < from)
            {
                below = mediant;
            }
            else
            {
                above = mediant;
            }
        }

        return null;
    }
}
