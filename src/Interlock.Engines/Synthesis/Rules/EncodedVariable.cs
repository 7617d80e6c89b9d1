using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Solvers.Bdds;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>Some consecutive values of a variable, by their numbers.</summary>
internal readonly record struct ValueRange(BigInteger Low, BigInteger High)
{
    public BigInteger Count => High - Low + 1;

    public bool Overlaps(ValueRange other) => Low <= other.High && other.Low <= High;
}

/// <summary>A variable of the user's on the variables of a BDD. It turns sets of its values into terms.</summary>
/// <param name="signal">The variable, which has a type.</param>
/// <param name="bits">The BDD variable of each of its bits, lowest first.</param>
internal sealed class EncodedVariable(Signal signal, int[] bits)
{
    /// <summary>Trying all patterns of so few bits is quicker than asking whether a function reads them.</summary>
    private const int FewBits = 3;

    public int[] Bits => bits;

    private SignalType Type => signal.Type!;

    /// <summary>
    /// Splits a function by this variable: each cofactor that some value gives, with those values in rising order.
    /// </summary>
    public List<(Bdd Cofactor, List<ValueRange> Values)> Split(Bdd function)
    {
        List<(Bdd Cofactor, ValueRange Values)> blocks = [];
        Visit(function, bits.Length, BigInteger.Zero);

        // No operation runs from here on, so equal functions have equal edges.
        var byCofactor = blocks.OrderBy(block => block.Values.Low).GroupBy(block => block.Cofactor.Edge);
        return [.. byCofactor.Select(same => (same.First().Cofactor, Merge(same.Select(block => block.Values))))];

        // The codes from a first one on, over all patterns of the low bits. A sign bit is always split on, so that the
        // numbers of such a block are consecutive.
        void Visit(Bdd rest, int lowBits, BigInteger first)
        {
            bool isAtSign = Type.IsSigned && lowBits == bits.Length && lowBits > 0;
            if (isAtSign || (lowBits > 0 && (lowBits <= FewBits || rest.Support().Intersect(bits[..lowBits]).Any())))
            {
                var top = rest.Manager.Variable(bits[lowBits - 1]);
                Visit(rest.Restrict(!top), lowBits - 1, first);
                Visit(rest.Restrict(top), lowBits - 1, first + (BigInteger.One << (lowBits - 1)));
                return;
            }

            var low = Type.NumberOf(first, bits.Length);
            ValueRange values = new(
                BigInteger.Max(low, Type.Low),
                BigInteger.Min(low + (BigInteger.One << lowBits) - 1, Type.High)
            );
            if (values.Count > 0)
            {
                blocks.Add((rest, values));
            }
        }
    }

    /// <summary>The values in a set that depends on this variable alone.</summary>
    public List<ValueRange> ValuesIn(Bdd set) => Split(set).Find(part => part.Cofactor.IsTrue).Values ?? [];

    /// <summary>The shortest test that is true of all needed values, and of none but the permitted ones.</summary>
    public Term Test(List<ValueRange> needed, List<ValueRange> permitted)
    {
        if (Type.Literals.Count == 0)
        {
            return Any(permitted.Where(range => needed.Exists(range.Overlaps)).Select(IsWithin));
        }

        var wanted = NumbersIn(needed);
        var excluded = NumbersIn([new ValueRange(Type.Low, Type.High)]).Except(NumbersIn(permitted)).ToList();
        return wanted.Count <= excluded.Count
            ? Any(wanted.Select(number => Is(signal, number)))
            : All(excluded.Select(number => Not(Is(signal, number))));
    }

    private static List<BigInteger> NumbersIn(List<ValueRange> ranges) =>
        [.. ranges.SelectMany(range => Enumerable.Range(0, (int)range.Count).Select(step => range.Low + step))];

    private static List<ValueRange> Merge(IEnumerable<ValueRange> rising)
    {
        List<ValueRange> merged = [];
        foreach (var range in rising)
        {
            if (merged is [.., var last] && last.High + 1 == range.Low)
            {
                merged[^1] = last with { High = range.High };
            }
            else
            {
                merged.Add(range);
            }
        }

        return merged;
    }

    private Term IsWithin(ValueRange range)
    {
        if (range.Count.IsOne)
        {
            return Is(signal, range.Low);
        }

        VariableTerm value = new(signal);
        var isHighEnough =
            range.Low == Type.Low
                ? True
                : Compare(TermOperator.GreaterOrEqual, value, new ConstantTerm(Type, range.Low));
        var isLowEnough =
            range.High == Type.High
                ? True
                : Compare(TermOperator.LessOrEqual, value, new ConstantTerm(Type, range.High));
        return All(isHighEnough, isLowEnough);
    }
}
