using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// The operators of VHDL and of its standard packages: which of them applies to which types. The design's own overloads
/// come first. What the packages in use make of a plain vector is <see cref="VectorArithmetic"/>'s to say.
/// </summary>
internal sealed class VhdlOperators(VhdlElaborator design)
{
    private readonly Comparisons _comparisons = new(design);

    public Value Apply(string symbol, Value[] operands, Region scope, SourceSpan place)
    {
        if (
            scope.Find($"\"{symbol}\"") is Overloads declared
            && design.Calls.TryOperator(declared, operands, place) is { } result
        )
        {
            return result;
        }

        // Logic keeps its operands' type, so on literals alone the context still has the say.
        bool keepsType = symbol == "not" || (LogicOperatorOf(symbol) is not null && operands.Length == 2);
        if (keepsType && Array.TrueForAll(operands, operand => operand.KnownType is null))
        {
            return Postponed(symbol, operands, scope, place);
        }

        if (operands is [var first, var second])
        {
            return Binary(symbol, first, second, scope, place);
        }

        var single = Unary(symbol, Typing.Usual(operands[0]), scope, place);
        return symbol is "+" or "-" or "abs" && single is Composite vector ? Loosened(vector, scope, place) : single;
    }

    public static LogicOperator? LogicOperatorOf(string symbol) =>
        symbol switch
        {
            "and" => LogicOperator.And,
            "or" => LogicOperator.Or,
            "xor" => LogicOperator.Xor,
            "nand" => LogicOperator.Nand,
            "nor" => LogicOperator.Nor,
            "xnor" => LogicOperator.Xnor,
            _ => null,
        };

    private static ArithmeticOperator? ArithmeticOperatorOf(string symbol) =>
        symbol switch
        {
            "+" => ArithmeticOperator.Add,
            "-" => ArithmeticOperator.Subtract,
            "*" => ArithmeticOperator.Multiply,
            "/" => ArithmeticOperator.Divide,
            "rem" => ArithmeticOperator.Remainder,
            "mod" => ArithmeticOperator.Modulo,
            "**" => ArithmeticOperator.Power,
            _ => null,
        };

    private static InputException Undefined(string symbol, SourceSpan place, params Typed[] operands)
    {
        string types = string.Join(" and ", operands.Select(operand => operand.Type.Name));
        bool hasPlainVector = operands.Any(operand => operand.Type.Is(Standard.LogicVector));
        string? hint = hasPlainVector ? "to use a vector as a number, convert it to unsigned or signed" : null;
        return new InputException(DiagnosticCode.TypeMismatch, place, $"there is no '{symbol}' for {types}", hint);
    }

    /// <summary>In <c>std_logic_arith</c>, the context may take the result of arithmetic as a plain vector.</summary>
    private static Value Loosened(Composite result, Region scope, SourceSpan place)
    {
        if (scope.Find(Packages.LooseResults) is null)
        {
            return result;
        }

        bool Fits(DataType type) => type.Is(result.Type) || type.Is(Standard.LogicVector);
        Composite Convert(DataType type) => new(type with { Extent = result.Type.Extent }, result.Items);
        return new Untyped(place, Fits, Convert, result.Type, isFirm: true);
    }

    private Untyped Postponed(string symbol, Value[] operands, Region scope, SourceSpan place)
    {
        bool Fits(DataType type) => Array.TrueForAll(operands, operand => operand.Fits(type));
        Typed Convert(DataType type) =>
            (Typed)Apply(symbol, [.. operands.Select(operand => Typing.As(operand, type, place))], scope, place);
        return new Untyped(place, Fits, Convert, ((Untyped)operands[0]).Usual);
    }

    private Typed Unary(string symbol, Typed operand, Region scope, SourceSpan place)
    {
        switch (symbol, operand)
        {
            case ("??", Bit bit):
                return Standard.Truth(design.Gates.WireOf(bit));
            case ("not", Bit or Composite { Type.IsVector: true }):
                return ValueGates.Map(operand, item => new Bit(item.Type, !design.Gates.WireOf((Bit)item)));
            case ("+", Number or Real or Composite { Type.IsVector: true }):
                return operand;
            case ("-" or "abs", Real real):
                return new Real(real.Type, symbol == "-" ? -real.Amount : Math.Abs(real.Amount));
            case ("-" or "abs", Number { Type.Kind: TypeKind.Integer } number):
                var amount = symbol == "-" ? number.Amount.Negated() : design.Draft.Magnitude(number.Amount);
                return new Number(number.Type.Unconstrained(), amount);
            case ("-" or "abs", Composite { Items.Length: > 0 } vector)
                when VectorArithmetic.SignOf(vector.Type, scope, place) == true:
                var bits = design.Gates.BitsOf(vector);
                return Standard.Vector(
                    vector.Type,
                    design.Draft.NegateIf(symbol == "-" ? Literal.True : bits[^1], bits)
                );
            case (_, Composite { Type.IsVector: true } vector) when LogicOperatorOf(symbol) is { } reduction:
                return new Bit(vector.Type.Element!, design.Draft.Reduce(reduction, design.Gates.BitsOf(vector)));
            default:
                throw Undefined(symbol, place, operand);
        }
    }

    private Value Binary(string symbol, Value first, Value second, Region scope, SourceSpan place)
    {
        if (symbol == "&")
        {
            return design.Aggregates.Concatenation(first, second, place);
        }

        var (left, right) = Typing.TypeOperands(first, second);
        Value? result = null;
        if (LogicOperatorOf(symbol) is not null)
        {
            result = Logical(symbol, left, right, place);
        }
        else if (Comparisons.IsRelation(symbol))
        {
            result = _comparisons.Apply(symbol, left, right, scope, place);
        }
        else if (symbol is "sll" or "srl" or "sla" or "sra" or "rol" or "ror")
        {
            result = Shift(symbol, left, right, scope, place);
        }
        else if (ArithmeticOperatorOf(symbol) is { } operation)
        {
            result = Arithmetic(operation, left, right, scope, place);
        }

        return result ?? throw Undefined(symbol, place, left, right);
    }

    /// <summary>
    /// On two bits, two vectors, or each element of a vector and a bit. PSL may mix booleans and bits.
    /// </summary>
    private Typed? Logical(string symbol, Typed left, Typed right, SourceSpan place)
    {
        switch (left, right)
        {
            case (Bit a, Bit b) when a.Type.Is(b.Type) || design.Execution.IsInProperty:
                var operation = LogicOperatorOf(symbol)!.Value;
                return new Bit(a.Type, design.Draft.Apply(operation, design.Gates.WireOf(a), design.Gates.WireOf(b)));
            case (Composite a, Composite b) when a.Type.IsVector && a.Type.Is(b.Type):
                if (a.Items.Length != b.Items.Length)
                {
                    string message = $"the operands of '{symbol}' have {a.Items.Length} and {b.Items.Length} elements";
                    throw new InputException(DiagnosticCode.TypeMismatch, place, message);
                }

                return new Composite(a.Type, [.. a.Items.Zip(b.Items, (x, y) => Logical(symbol, x, y, place)!)]);
            case (Composite a, Bit b) when a.Type.Element?.Is(b.Type) == true:
                return ValueGates.Map(a, item => Logical(symbol, item, b, place)!);
            case (Bit, Composite):
                return Logical(symbol, right, left, place);
            default:
                return null;
        }
    }

    private Composite? Shift(string symbol, Typed left, Typed right, Region scope, SourceSpan place)
    {
        if (
            left is not Composite { Type.IsVector: true } vector
            || right is not Number { Type.Kind: TypeKind.Integer } distance
        )
        {
            return null;
        }

        // Synopsys's packages have no shift operators, and only an arithmetic shift asks for a sign.
        var arithmetic = symbol is "sla" or "sra" ? VectorArithmetic.Of(vector.Type, scope, place) : null;
        bool? isSigned = vector.Type.IsSigned ?? (arithmetic is { IsSynopsys: false } ? arithmetic.IsSigned : null);
        return design.Numerics.Shift(symbol, vector, distance.Amount, isSigned);
    }

    private Value? Arithmetic(ArithmeticOperator operation, Typed left, Typed right, Region scope, SourceSpan place)
    {
        if (left.Type.Kind is TypeKind.Integer or TypeKind.Real && right.Type.Kind is TypeKind.Integer or TypeKind.Real)
        {
            return left is Number a && right is Number b
                ? design.Numerics.OfIntegers(operation, a, b, place)
                : Numerics.OfReals(operation, left, right, place);
        }

        if (
            operation == ArithmeticOperator.Power
            || NumericOperand.Pair(left, right, scope, place) is not var (first, second)
        )
        {
            return null;
        }

        // The result has the type of the operand that is a vector or, of two, the one with a sign.
        bool leftGivesType = left is Composite && (first.IsSigned || !second.IsSigned);
        var type = (leftGivesType ? left : right).Type;

        // Beside an unsigned vector, numeric_std takes a natural, where Synopsys's packages take any integer.
        bool takesNaturals =
            !first.IsSigned
            && !VectorArithmetic.Of(type, scope, place)!.IsSynopsys
            && scope.Find(Packages.LooseResults) is null;
        NumericOperand Checked(NumericOperand operand) =>
            operand.Value is Number && takesNaturals
                ? operand with
                {
                    Value = design.Typing.Fit(operand.Value, Standard.Natural, place),
                }
                : operand;

        var bits = design.Numerics.OfVectors(operation, Checked(first), Checked(second), place);
        return Loosened(Standard.Vector(type, bits), scope, place);
    }
}
