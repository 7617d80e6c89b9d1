using Interlock.Core.Circuits;

namespace Interlock.Languages.WordLevel.Arithmetic;

internal enum LogicOperator
{
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
    Implies,
}

internal enum ArithmeticOperator
{
    Add,
    Subtract,
    Multiply,

    /// <summary>Rounds towards zero.</summary>
    Divide,

    /// <summary>Has the dividend's sign.</summary>
    Remainder,

    /// <summary>Has the divisor's sign.</summary>
    Modulo,
    Power,
}

/// <summary>The operators that mean the same in every language. A front end maps its own symbols to these.</summary>
internal static class Operators
{
    public static Literal Apply(this Aig graph, LogicOperator operation, Literal a, Literal b) =>
        operation switch
        {
            LogicOperator.And => graph.And(a, b),
            LogicOperator.Or => graph.Or(a, b),
            LogicOperator.Xor => graph.Xor(a, b),
            LogicOperator.Nand => !graph.And(a, b),
            LogicOperator.Nor => !graph.Or(a, b),
            LogicOperator.Xnor => graph.Iff(a, b),
            _ => graph.Implies(a, b),
        };

    /// <summary>Bit by bit, on vectors of one width.</summary>
    public static Literal[] Apply(this Aig graph, LogicOperator operation, Literal[] a, Literal[] b) =>
        BitVectors.Pairwise(a, b, (x, y) => graph.Apply(operation, x, y));

    /// <summary>Joins all bits of a vector. A negated operator is negated once, at the end.</summary>
    public static Literal Reduce(this Aig graph, LogicOperator operation, Literal[] bits) =>
        operation switch
        {
            LogicOperator.And => graph.And(bits),
            LogicOperator.Or => graph.Or(bits),
            LogicOperator.Xor => bits.Aggregate(Literal.False, graph.Xor),
            LogicOperator.Nand => !graph.Reduce(LogicOperator.And, bits),
            LogicOperator.Nor => !graph.Reduce(LogicOperator.Or, bits),
            LogicOperator.Xnor => !graph.Reduce(LogicOperator.Xor, bits),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    /// <summary>On vectors of one width, which the result wraps round in.</summary>
    public static Literal[] Apply(
        this Aig graph,
        ArithmeticOperator operation,
        Literal[] a,
        Literal[] b,
        bool signed
    ) =>
        operation switch
        {
            ArithmeticOperator.Add => graph.Add(a, b),
            ArithmeticOperator.Subtract => graph.Subtract(a, b),
            ArithmeticOperator.Multiply => graph.Multiply(a, b),
            ArithmeticOperator.Divide => graph.Divide(a, b, signed).Quotient,
            ArithmeticOperator.Remainder => graph.Divide(a, b, signed).Remainder,
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    /// <summary>
    /// The operators that are defined for all integers. Languages differ in what they make of the others.
    /// </summary>
    public static BoundedInteger Apply(
        this Aig graph,
        ArithmeticOperator operation,
        BoundedInteger a,
        BoundedInteger b
    ) =>
        operation switch
        {
            ArithmeticOperator.Add => graph.Add(a, b),
            ArithmeticOperator.Subtract => graph.Add(a, b.Negated()),
            ArithmeticOperator.Multiply => graph.Multiply(a, b),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
}
