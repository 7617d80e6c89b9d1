using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Core.Terms;

/// <summary>Makes terms of well-typed operands. It folds constants, and gives each integer its bounds.</summary>
internal static class TermBuilder
{
    public static SignalType BooleanType { get; } = SignalType.Boolean("false", "true");

    public static Term True { get; } = new ConstantTerm(BooleanType, 1);

    public static Term False { get; } = new ConstantTerm(BooleanType, 0);

    public static Term Truth(bool value) => value ? True : False;

    public static Term Integer(BigInteger value) => new ConstantTerm(SignalType.Integer(value, value), value);

    /// <summary>Whether a variable has the value with a number.</summary>
    public static Term Is(Signal variable, BigInteger number)
    {
        VariableTerm term = new(variable);
        if (term.IsBoolean)
        {
            return number.IsOne ? term : Not(term);
        }

        return Compare(TermOperator.Equal, term, new ConstantTerm(term.Type, number));
    }

    /// <summary>The negation, moved inwards as far as the variables and the names.</summary>
    public static Term Not(Term term) =>
        term switch
        {
            ConstantTerm => Truth(term.IsFalse),
            OperationTerm { Operator: TermOperator.Not } negation => negation.Operands[0],
            OperationTerm { Operator: TermOperator.And } all => Any(all.Operands.Select(Not)),
            OperationTerm { Operator: TermOperator.Or } any => All(any.Operands.Select(Not)),
            OperationTerm relation when Opposite(relation.Operator) is { } opposite => new OperationTerm(
                BooleanType,
                opposite,
                relation.Operands
            ),
            _ => new OperationTerm(BooleanType, TermOperator.Not, [term]),
        };

    public static Term All(params IEnumerable<Term> terms) => Join(TermOperator.And, terms, neutral: true);

    public static Term Any(params IEnumerable<Term> terms) => Join(TermOperator.Or, terms, neutral: false);

    public static Term Implies(Term premise, Term conclusion) => Any(Not(premise), conclusion);

    public static Term Compare(TermOperator relation, Term left, Term right)
    {
        if (left is not ConstantTerm { Value: var a } || right is not ConstantTerm { Value: var b })
        {
            return new OperationTerm(BooleanType, relation, [left, right]);
        }

        return Truth(Holds(relation, a.CompareTo(b)));
    }

    /// <summary>Whether a relation holds of two values, given the sign of their difference.</summary>
    public static bool Holds(TermOperator relation, int order) =>
        relation switch
        {
            TermOperator.Equal => order == 0,
            TermOperator.NotEqual => order != 0,
            TermOperator.Less => order < 0,
            TermOperator.LessOrEqual => order <= 0,
            TermOperator.Greater => order > 0,
            _ => order >= 0,
        };

    public static Term Calculate(TermOperator operation, Term left, Term right)
    {
        if (left is ConstantTerm { Value: var a } && right is ConstantTerm { Value: var b })
        {
            return Integer(Apply(operation, a, b));
        }

        return new OperationTerm(BoundsOf(operation, left.Type, right.Type), operation, [left, right]);
    }

    public static Term IfThenElse(Term condition, Term then, Term otherwise)
    {
        if (condition is ConstantTerm)
        {
            return condition.IsTrue ? then : otherwise;
        }

        if (then.IsBoolean && then is ConstantTerm)
        {
            return then.IsTrue ? Any(condition, otherwise) : All(Not(condition), otherwise);
        }

        var type = then.Type;
        if (type.Kind == SignalKind.Integer)
        {
            type = SignalType.Integer(
                BigInteger.Min(type.Low, otherwise.Type.Low),
                BigInteger.Max(type.High, otherwise.Type.High)
            );
        }

        return new OperationTerm(type, TermOperator.IfThenElse, [condition, then, otherwise]);
    }

    private static TermOperator? Opposite(TermOperator relation) =>
        relation switch
        {
            TermOperator.Equal => TermOperator.NotEqual,
            TermOperator.NotEqual => TermOperator.Equal,
            TermOperator.Less => TermOperator.GreaterOrEqual,
            TermOperator.GreaterOrEqual => TermOperator.Less,
            TermOperator.Greater => TermOperator.LessOrEqual,
            TermOperator.LessOrEqual => TermOperator.Greater,
            _ => null,
        };

    private static Term Join(TermOperator connective, IEnumerable<Term> terms, bool neutral)
    {
        List<Term> operands = [];
        bool isDecided = false;
        foreach (var term in terms)
        {
            if (term is ConstantTerm)
            {
                isDecided |= term.IsTrue != neutral;
            }
            else if (term is OperationTerm inner && inner.Operator == connective)
            {
                operands.AddRange(inner.Operands);
            }
            else
            {
                operands.Add(term);
            }
        }

        return operands.Count switch
        {
            _ when isDecided => Truth(!neutral),
            0 => Truth(neutral),
            1 => operands[0],
            _ => new OperationTerm(BooleanType, connective, operands),
        };
    }

    private static BigInteger Apply(TermOperator operation, BigInteger a, BigInteger b) =>
        operation switch
        {
            TermOperator.Add => a + b,
            TermOperator.Subtract => a - b,
            TermOperator.Multiply => a * b,
            TermOperator.Divide => a / b,
            _ => a % b,
        };

    private static SignalType BoundsOf(TermOperator operation, SignalType a, SignalType b)
    {
        if (operation == TermOperator.Remainder)
        {
            var largest = BigInteger.Max(BigInteger.Abs(b.Low), BigInteger.Abs(b.High)) - 1;
            return SignalType.Integer(BigInteger.Clamp(a.Low, -largest, 0), BigInteger.Clamp(a.High, 0, largest));
        }

        // The other operations are monotonic in each operand, so their extremes lie at the corners.
        BigInteger[] corners =
        [
            Apply(operation, a.Low, b.Low),
            Apply(operation, a.Low, b.High),
            Apply(operation, a.High, b.Low),
            Apply(operation, a.High, b.High),
        ];
        return SignalType.Integer(corners.Min(), corners.Max());
    }
}
