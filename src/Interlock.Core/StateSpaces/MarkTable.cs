using System.Collections.Concurrent;
using System.Numerics;

namespace Interlock.Core.StateSpaces;

/// <summary>
/// Gives each set of marks a number, so that it fits a step's label. A mark stands for a condition that a property or a
/// fairness constraint reads. A set of small marks is its own bit mask; the others get negative numbers.
/// </summary>
internal sealed class MarkTable
{
    /// <summary>The bits of an <c>int</c> without its sign.</summary>
    private const int SmallMarks = 31;

    private readonly ConcurrentDictionary<BigInteger, int> _numbers = [];
    private readonly ConcurrentDictionary<int, BigInteger> _sets = [];
    private int _last;

    public int Of(IEnumerable<int> marks) => marks.Aggregate(0, With);

    public int With(int set, int mark) =>
        set >= 0 && mark < SmallMarks ? set | (1 << mark) : Number(Bits(set) | (BigInteger.One << mark));

    public int Union(int a, int b) => (a | b) >= 0 ? a | b : Number(Bits(a) | Bits(b));

    public int Intersection(int a, int b) => (a | b) >= 0 ? a & b : Number(Bits(a) & Bits(b));

    public int Difference(int a, int b) => (a | b) >= 0 ? a & ~b : Number(Bits(a) & ~Bits(b));

    public bool Has(int set, int mark) =>
        set >= 0 ? mark < SmallMarks && ((set >> mark) & 1) != 0 : !(Bits(set) >> mark).IsEven;

    private BigInteger Bits(int set) => set >= 0 ? set : _sets[set];

    private int Number(BigInteger bits) => bits <= int.MaxValue ? (int)bits : _numbers.GetOrAdd(bits, NewNumber);

    private int NewNumber(BigInteger bits)
    {
        int number = Interlocked.Decrement(ref _last);
        _sets[number] = bits;
        return number;
    }
}
