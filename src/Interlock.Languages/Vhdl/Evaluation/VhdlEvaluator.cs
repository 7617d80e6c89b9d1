using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Evaluates expressions, conditions and ranges. Whatever turns out to be constant counts as static.</summary>
internal sealed class VhdlEvaluator(VhdlElaborator design)
{
    public static BigInteger Static(Typed value, SourceSpan place) =>
        value is not (Bit or Number)
            ? throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                "an integer or an enumeration literal is needed here"
            )
            : Gates.PositionOf(value).ConstantValue
                ?? throw new InputException(
                    DiagnosticCode.Unsupported,
                    place,
                    $"{place.Quoted} must be constant here, but it depends on a signal"
                );

    public Value Evaluate(Expression expression, Region scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            LiteralExpression literal => Literals.Of(literal.Token),
            Aggregate aggregate => design.Aggregates.Of(aggregate, scope),
            Qualification qualified => design.Typing.Fit(
                Evaluate(qualified.Operand, scope),
                Type(qualified.Type, scope),
                qualified.Place
            ),
            Operation operation => Operate(operation, scope),
            PslArgument => throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                "a value is needed here, but this is a sequence or a property"
            ),
            _ => ValueOf(design.Names.Resolve(expression, scope), expression, scope),
        };
    }

    /// <summary>The value of what a name was found to mean.</summary>
    public Value ValueOf(object meaning, Expression expression, Region scope) =>
        meaning switch
        {
            Value value => value,
            Reference reference => design.References.Read(reference, expression.Place),
            Overloads overloads => design.Calls.Function(overloads, expression, [], scope),
            ScopedDeclaration<PslDeclaration> or VhdlPslHost.Passed => throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                $"a value is needed here, but {expression.Place.Quoted} is a sequence or a property",
                "beside a relation '&' is VHDL's concatenation; to join sequences, put the relation in braces"
            ),
            _ => throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                $"a value is needed here, and {expression.Place.Quoted} is none"
            ),
        };

    public Typed Evaluate(Expression expression, VhdlType type, Region scope) =>
        design.Typing.Fit(Evaluate(expression, scope), type, expression.Place);

    public BigInteger Constant(Expression expression, Region scope) =>
        Static(Typing.Usual(Evaluate(expression, scope)), expression.Place);

    /// <summary>A boolean or, as in VHDL-2008, a bit.</summary>
    public Literal Condition(Expression expression, Region scope) =>
        Typing.Usual(Evaluate(expression, scope)) is Bit bit
            ? design.Clock.WithEdges(design.Gates.WireOf(bit), expression.Place)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                "a condition must be a boolean or a bit"
            );

    public VhdlType Type(Expression expression, Region scope) =>
        design.Names.Resolve(expression, scope) as VhdlType
        ?? throw new InputException(
            DiagnosticCode.TypeMismatch,
            expression.Place,
            $"a type or a range is needed here, and {expression.Place.Quoted} is none"
        );

    /// <summary>A range, as the discrete subtype that has it.</summary>
    public VhdlType Range(Expression expression, Region scope, VhdlType? expected = null) =>
        (expression is RangeExpression bounds ? Between(bounds, scope, expected) : Type(expression, scope))
            is { IsScalar: true, Extent: not null } range
            ? range
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                "a discrete range is needed here"
            );

    public VhdlType Between(RangeExpression bounds, Region scope, VhdlType? expected)
    {
        var (left, right) = (Evaluate(bounds.Left, scope), Evaluate(bounds.Right, scope));
        var type = expected ?? VhdlOperators.Unify(left, right, bounds.Place).Left.Type;
        long Bound(Value value, SourceSpan place) =>
            Static(Typing.As(value, type, place), place) is var bound && bound > long.MinValue && bound <= long.MaxValue
                ? (long)bound
                : throw new InputException(DiagnosticCode.TooLarge, place, "this bound does not fit in 64 bits");
        return type.Kind == TypeKind.Real
            ? type
            : type with
            {
                Extent = new Extent(
                    Bound(left, bounds.Left.Place),
                    Bound(right, bounds.Right.Place),
                    bounds.IsAscending
                ),
            };
    }

    /// <summary>The values of a discrete type that a choice stands for.</summary>
    public Extent Choice(Expression choice, VhdlType type, Region scope)
    {
        object meaning = choice is RangeExpression bounds
            ? Between(bounds, scope, type)
            : design.Names.Resolve(choice, scope);
        if (meaning is VhdlType { IsScalar: true, Extent: { } range })
        {
            return range;
        }

        long only = (long)
            BigInteger.Clamp(
                Static(Typing.As(ValueOf(meaning, choice, scope), type, choice.Place), choice.Place),
                -long.MaxValue,
                long.MaxValue
            );
        return new Extent(only, only, true);
    }

    private Value Operate(Operation operation, Region scope)
    {
        var left = Evaluate(operation.Operands[0], scope);
        if (operation.Operands.Length == 1)
        {
            return design.Operators.Apply(operation.Operator, [left], scope, operation.Place);
        }

        // On booleans, the right operand is looked at only if it matters.
        var matters = left is Bit { Type.Literals.Count: 2 } bit
            ? operation.Operator switch
            {
                "and" or "nand" => bit.Wire,
                "or" or "nor" => !bit.Wire,
                _ => Literal.True,
            }
            : Literal.True;
        var right =
            matters == Literal.False
                ? left
                : design.Flow.Guarded(matters, () => Evaluate(operation.Operands[1], scope));
        return design.Operators.Apply(operation.Operator, [left, right], scope, operation.Place);
    }
}
