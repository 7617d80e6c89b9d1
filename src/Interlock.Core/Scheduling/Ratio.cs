using System.Globalization;
using System.Numerics;

namespace Interlock.Core.Scheduling;

/// <summary>A reward for some time, which is above zero.</summary>
internal readonly record struct Ratio(long Reward, long Time)
{
    public static Ratio InLowestTerms(StepWeights price)
    {
        long common = (long)BigInteger.GreatestCommonDivisor(price.Reward, price.Time);
        return new(price.Reward / common, price.Time / common);
    }

    /// <summary>The simplest fraction in the upper half of a gap, where probes are cheap, or one well above a rate if there is no bound; null if the gap is too narrow.</summary>
    public static Ratio? Between(Ratio low, Ratio? bound)
    {
        const int LargestTerm = 1 << 30;
        var (from, to) = ((double)low.Reward / low.Time, (double?)bound?.Reward / bound?.Time);
        double quarter = (to - from) / 4 ?? Math.Abs(from) + 1;
        (from, to) = (from + (2 * quarter), from + (3.6 * quarter));
        var (below, above) = (new Ratio((long)Math.Floor(from), 1), new Ratio(1, 0));
        for (int step = 0; step < 10_000 && Math.Abs(below.Reward) < LargestTerm; step++)
        {
            Ratio middle = new(below.Reward + above.Reward, below.Time + above.Time);
            double value = (double)middle.Reward / middle.Time;
            if (value >= from && value <= to)
            {
                return low.IsBelow(middle) && (bound is null || middle.IsBelow(bound.Value)) ? middle : null;
            }

            (below, above) = value < from ? (middle, above) : (below, middle);
        }

        return null;
    }

    public bool IsBelow(Ratio other) => (Int128)Reward * other.Time < (Int128)other.Reward * Time;

    /// <summary>What a step earns beyond this rate, scaled to a whole number. A cycle beats the rate just if its surpluses sum to more than zero.</summary>
    public Int128 Surplus(StepWeights price) => ((Int128)Time * price.Reward) - ((Int128)Reward * price.Time);

    public override string ToString()
    {
        var (reward, time) = InLowestTerms(new StepWeights(Reward, Time, 0));
        return string.Create(CultureInfo.InvariantCulture, $"{reward}/{time}");
    }
}
