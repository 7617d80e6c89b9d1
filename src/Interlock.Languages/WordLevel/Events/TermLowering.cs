using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Events;

/// <summary>Turns terms into gates, once for each shared part. A boolean is a literal, and all else a number.</summary>
internal sealed class TermLowering(Aig graph)
{
    private readonly Dictionary<Term, Literal> _conditions = [];
    private readonly Dictionary<Term, BoundedInteger> _numbers = [];

    public Aig Graph => graph;

    /// <summary>A variable on new latches, which hold its value minus its lowest.</summary>
    public Signal AddVariable(string name, SignalType type, SourceSpan place)
    {
        int width = BitVectors.WidthFor(type.High - type.Low);
        Literal[] bits = [.. Enumerable.Range(0, width).Select(_ => graph.AddLatch().Current)];
        return new Signal(name, bits, Format, place) { Type = type with { Offset = type.Low }, Parse = Parse };

        string Format(BigInteger code) =>
            code < type.Literals.Count
                ? type.Literals[(int)code]
                : (type.Low + code).ToString(CultureInfo.InvariantCulture);

        BigInteger? Parse(string text)
        {
            bool isNumber = BigInteger.TryParse(text, CultureInfo.InvariantCulture, out var number);
            var code = isNumber ? number - type.Low : type.Literals.ToList().IndexOf(text);
            return code >= 0 && code <= type.High - type.Low && Format(code) == text ? code : null;
        }
    }

    /// <summary>Whether some bits hold the code of one of a variable's values.</summary>
    public Literal IsValid(Signal variable, Literal[] bits) =>
        !graph.Less(BitVectors.Constant(variable.Type!.High - variable.Type.Low, bits.Length), bits);

    public Literal Condition(Term term)
    {
        if (!_conditions.TryGetValue(term, out var literal))
        {
            literal = BuildCondition(term);
            _conditions[term] = literal;
        }

        return literal;
    }

    /// <summary>An integer, or the position of a literal.</summary>
    public BoundedInteger Number(Term term)
    {
        if (!_numbers.TryGetValue(term, out var number))
        {
            number = term.IsBoolean ? BoundedInteger.FromBits([Condition(term)]) : BuildNumber(term);
            _numbers[term] = number;
        }

        return number;
    }

    private Literal BuildCondition(Term term)
    {
        if (term is not OperationTerm { Operands: var operands } operation)
        {
            return term switch
            {
                VariableTerm variable => variable.Variable.Bits[0],
                NamedTerm named => Condition(named.Body),
                _ => Literal.Of(term.IsTrue),
            };
        }

        return operation.Operator switch
        {
            TermOperator.Not => !Condition(operands[0]),
            TermOperator.And => graph.And(operands.Select(Condition)),
            TermOperator.Or => graph.Or(operands.Select(Condition)),
            TermOperator.IfThenElse => graph.Ite(
                Condition(operands[0]),
                Condition(operands[1]),
                Condition(operands[2])
            ),
            _ => Relate(operation.Operator, Number(operands[0]), Number(operands[1])),
        };
    }

    private Literal Relate(TermOperator relation, BoundedInteger a, BoundedInteger b) =>
        relation switch
        {
            TermOperator.Equal => graph.Equal(a, b),
            TermOperator.NotEqual => !graph.Equal(a, b),
            TermOperator.Less => graph.Less(a, b),
            TermOperator.GreaterOrEqual => !graph.Less(a, b),
            TermOperator.Greater => graph.Less(b, a),
            _ => !graph.Less(b, a),
        };

    private BoundedInteger BuildNumber(Term term)
    {
        if (term is not OperationTerm { Operands: var operands } operation)
        {
            return term switch
            {
                VariableTerm { Type: var type } named => new(
                    type.Offset,
                    [.. named.Variable.Bits],
                    type.Low,
                    type.High
                ),
                NamedTerm named => Number(named.Body),
                _ => BoundedInteger.Constant(((ConstantTerm)term).Value),
            };
        }

        var a = Number(operands[^2]);
        var b = Number(operands[^1]);
        return operation.Operator switch
        {
            TermOperator.IfThenElse => graph.Ite(Condition(operands[0]), a, b),
            TermOperator.Add => graph.Apply(ArithmeticOperator.Add, a, b),
            TermOperator.Subtract => graph.Apply(ArithmeticOperator.Subtract, a, b),
            TermOperator.Multiply => graph.Apply(ArithmeticOperator.Multiply, a, b),
            TermOperator.Divide => graph.Divide(a, b, roundDown: false).Quotient,
            _ => graph.Divide(a, b, roundDown: false).Remainder,
        };
    }
}
