using System.Numerics;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>Evaluates and checks the constant ranges of repetitions, of the next family and of <c>forall</c>.</summary>
internal static class PslRanges
{
    /// <summary>
    /// Counts are unrolled, a copy of the operand for each. This trades their size against the circuit's.
    /// </summary>
    private const int MaxCount = 10_000;

    /// <summary>The bounds of a node's count, or null if it has none. A <c>Most</c> of null is <c>inf</c>.</summary>
    public static (int Least, int? Most)? EvaluateCount<T>(PslNode<T> node, IPslHost<T> host, int minimum)
        where T : class
    {
        if (node.Ranges is not [var range])
        {
            return null;
        }

        var least = host.EvaluateConstant(range.Low);
        BigInteger? most = range.High is null ? null : host.EvaluateConstant(range.High);
        var largestBound = most ?? least;
        bool isInRange = minimum <= least && least <= largestBound && largestBound <= MaxCount;
        bool isWronglyInfinite = most is null && !node.IsSequence;
        if (!isInRange || isWronglyInfinite)
        {
            string message = $"counts must rise, and lie between {minimum} and {MaxCount:N0}";
            throw new InputException(DiagnosticCode.OutOfRange, node.Place, message);
        }

        return ((int)least, (int?)most);
    }

    /// <summary>The values of a <c>forall</c> variable. Those of a Boolean are 0 and 1.</summary>
    public static IEnumerable<BigInteger> EvaluateValues<T>(PslNode<T> node, IPslHost<T> host)
        where T : class
    {
        if (node.Ranges.Count == 0)
        {
            yield return 0;
            yield return 1;
        }

        foreach (var range in node.Ranges)
        {
            var low = host.EvaluateConstant(range.Low);
            BigInteger? high = range.High is null ? null : host.EvaluateConstant(range.High);
            if (high is null || high < low || high - low >= MaxCount)
            {
                string message = $"a range must rise, and have at most {MaxCount:N0} values";
                throw new InputException(DiagnosticCode.OutOfRange, node.Place, message);
            }

            for (var value = low; value <= high; value++)
            {
                yield return value;
            }
        }
    }
}
