using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Makes terms from Promela's operators, and folds constants. Several operators are written in terms of others, so
/// that the compiler and the interpreter have fewer to know.
/// </summary>
internal static class TermFactory
{
    public static PromelaTerm Not(PromelaTerm operand)
    {
        if (operand is Constant constant)
        {
            return new Constant(constant.Value == 0 ? 1 : 0);
        }

        return new OperatorTerm(PromelaOperator.Not, operand);
    }

    public static PromelaTerm Conditional(PromelaTerm condition, PromelaTerm then, PromelaTerm otherwise)
    {
        if (condition is Constant constant)
        {
            return constant.Value != 0 ? then : otherwise;
        }

        return new OperatorTerm(PromelaOperator.Choose, condition, then, otherwise);
    }

    public static PromelaTerm Binary(string symbol, PromelaTerm left, PromelaTerm right) =>
        symbol switch
        {
            "&&" => And(left, right),
            "||" => Or(left, right),
            "->" => Or(Not(left), right),
            "<->" => Binary("==", Not(left), Not(right)),
            "!=" => Not(Binary("==", left, right)),
            "<=" => Not(Binary(">", left, right)),
            ">=" => Not(Binary("<", left, right)),
            _ => Arithmetic(OperatorOf(symbol), left, right),
        };

    private static PromelaTerm And(PromelaTerm left, PromelaTerm right) =>
        left switch
        {
            Constant { Value: 0 } => left,
            Constant => AsZeroOrOne(right),
            _ => new OperatorTerm(PromelaOperator.And, left, right),
        };

    private static PromelaTerm Or(PromelaTerm left, PromelaTerm right) =>
        left switch
        {
            Constant { Value: 0 } => AsZeroOrOne(right),
            Constant => new Constant(1),
            _ => new OperatorTerm(PromelaOperator.Or, left, right),
        };

    private static PromelaTerm AsZeroOrOne(PromelaTerm term) => Not(Not(term));

    /// <summary>A division by zero is not folded, so that it fails only if it is carried out.</summary>
    private static PromelaTerm Arithmetic(PromelaOperator op, PromelaTerm left, PromelaTerm right)
    {
        if (left is Constant a && right is Constant b && OperatorTerm.Apply(op, a.Value, b.Value) is int value)
        {
            return new Constant(value);
        }

        return new OperatorTerm(op, left, right);
    }

    private static PromelaOperator OperatorOf(string symbol) =>
        symbol switch
        {
            "+" => PromelaOperator.Add,
            "-" => PromelaOperator.Subtract,
            "*" => PromelaOperator.Multiply,
            "/" => PromelaOperator.Divide,
            "%" => PromelaOperator.Remainder,
            "&" => PromelaOperator.BitAnd,
            "|" => PromelaOperator.BitOr,
            "^" => PromelaOperator.BitXor,
            "<<" => PromelaOperator.ShiftLeft,
            ">>" => PromelaOperator.ShiftRight,
            "==" => PromelaOperator.Equal,
            "<" => PromelaOperator.Less,
            ">" => PromelaOperator.Greater,
            _ => throw new ArgumentOutOfRangeException(nameof(symbol)),
        };
}
