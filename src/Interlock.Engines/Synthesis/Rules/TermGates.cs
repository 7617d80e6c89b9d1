using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Turns the terms of a typed controller into gates on their variables' bits. A number is in two's complement, and
/// each operation widens it so that nothing overflows. Those terms never multiply, and divide only a number that is
/// not negative, by a power of two.
/// </summary>
internal sealed class TermGates(Aig graph)
{
    private readonly Dictionary<Term, Literal[]> _numbers = [];

    public Literal Condition(Term term) => Number(term)[0];

    /// <summary>Whether a variable has a term's value.</summary>
    public Literal Has(Signal variable, Term value) => AreEqual(NumberOf(variable), Number(value));

    /// <summary>Whether a variable's bits hold the code of one of its values.</summary>
    public Literal IsValid(Signal variable)
    {
        var type = variable.Type!;
        if (type.High - type.Low + 1 == BigInteger.One << variable.Bits.Count)
        {
            return Literal.True;
        }

        var number = NumberOf(variable);
        return graph.And(!IsLess(number, Constant(type.Low)), !IsLess(Constant(type.High), number));
    }

    private static Literal[] Constant(BigInteger value) =>
        [.. Enumerable.Range(0, (int)value.GetBitLength() + 1).Select(bit => Literal.Of(!(value >> bit).IsEven))];

    private static Literal[] OfTruth(Literal condition) => [condition, Literal.False];

    /// <summary>Beyond a number's width, each bit is its sign.</summary>
    private static Literal BitOf(Literal[] number, int bit) => number[Math.Min(bit, number.Length - 1)];

    private static IEnumerable<int> PlacesOf(Literal[] a, Literal[] b) =>
        Enumerable.Range(0, Math.Max(a.Length, b.Length));

    private static int ExponentOf(Term powerOfTwo) => (int)BigInteger.Log2(((ConstantTerm)powerOfTwo).Value);

    private Literal[] Number(Term term)
    {
        if (!_numbers.TryGetValue(term, out var number))
        {
            number = term switch
            {
                ConstantTerm constant => Constant(constant.Value),
                VariableTerm variable => NumberOf(variable.Variable),
                NamedTerm named => Number(named.Body),
                _ => Calculate((OperationTerm)term),
            };
            _numbers[term] = number;
        }

        return number;
    }

    private Literal[] NumberOf(Signal variable)
    {
        var type = variable.Type!;
        Literal[] code = [.. variable.Bits, type.IsSigned ? variable.Bits[^1] : Literal.False];
        return type.Offset.IsZero ? code : Sum(code, Constant(type.Offset), subtracts: false);
    }

    private Literal[] Calculate(OperationTerm operation)
    {
        var operands = operation.Operands;
        var a = Number(operands[0]);
        var b = Number(operands[^1]);
        return operation.Operator switch
        {
            TermOperator.Not => OfTruth(!a[0]),
            TermOperator.And => OfTruth(graph.And(operands.Select(Condition))),
            TermOperator.Or => OfTruth(graph.Or(operands.Select(Condition))),
            TermOperator.Equal => OfTruth(AreEqual(a, b)),
            TermOperator.NotEqual => OfTruth(!AreEqual(a, b)),
            TermOperator.Less => OfTruth(IsLess(a, b)),
            TermOperator.LessOrEqual => OfTruth(!IsLess(b, a)),
            TermOperator.Greater => OfTruth(IsLess(b, a)),
            TermOperator.GreaterOrEqual => OfTruth(!IsLess(a, b)),
            TermOperator.Add => Sum(a, b, subtracts: false),
            TermOperator.Subtract => Sum(a, b, subtracts: true),
            TermOperator.Divide => [.. a.Skip(ExponentOf(operands[1])), Literal.False],
            TermOperator.Remainder => [.. a.Take(ExponentOf(operands[1])), Literal.False],
            TermOperator.IfThenElse => Choice(a[0], Number(operands[1]), b),
            _ => throw new ArgumentException("a controller does not multiply", nameof(operation)),
        };
    }

    private Literal AreEqual(Literal[] a, Literal[] b) =>
        graph.And(PlacesOf(a, b).Select(bit => graph.Iff(BitOf(a, bit), BitOf(b, bit))));

    private Literal IsLess(Literal[] a, Literal[] b) => Sum(a, b, subtracts: true)[^1];

    private Literal[] Choice(Literal condition, Literal[] a, Literal[] b) =>
        [.. PlacesOf(a, b).Select(bit => graph.Ite(condition, BitOf(a, bit), BitOf(b, bit)))];

    private Literal[] Sum(Literal[] a, Literal[] b, bool subtracts)
    {
        var sum = new Literal[Math.Max(a.Length, b.Length) + 1];
        var carry = Literal.Of(subtracts);
        for (int bit = 0; bit < sum.Length; bit++)
        {
            var differ = graph.Xor(BitOf(a, bit), BitOf(b, bit).NegatedIf(subtracts));
            sum[bit] = graph.Xor(differ, carry);
            carry = graph.Ite(differ, carry, BitOf(a, bit));
        }

        return sum;
    }
}
