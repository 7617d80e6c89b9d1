using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Evaluates expressions, conditions and ranges. Whatever turns out to be constant counts as static.</summary>
internal sealed class VhdlEvaluator(VhdlElaborator design)
{
    /// <summary>The position of a discrete value that must be constant.</summary>
    public static BigInteger Static(Typed value, SourceSpan place)
    {
        if (value is not (Bit or Number))
        {
            const string Message = "an integer or an enumeration literal is needed here";
            throw new InputException(DiagnosticCode.TypeMismatch, place, Message);
        }

        if (ValueGates.PositionOf(value).ConstantValue is not { } position)
        {
            string message = $"{place.Quoted} must be constant here, but it depends on a signal";
            throw new InputException(DiagnosticCode.Unsupported, place, message);
        }

        return position;
    }

    public Value Evaluate(Expression expression, Region scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        switch (expression)
        {
            case LiteralExpression literal:
                return Literals.Of(literal.Token);
            case Aggregate aggregate:
                return design.Aggregates.Of(aggregate, scope);
            case QualifiedExpression qualified:
                var operand = Evaluate(qualified.Operand, scope);
                return design.Typing.Fit(operand, Type(qualified.Type, scope), qualified.Place);
            case Operation operation:
                return Operate(operation, scope);
            case PslArgument:
                const string Message = "a value is needed here, but this is a sequence or a property";
                throw new InputException(DiagnosticCode.Misplaced, expression.Place, Message);
            default:
                return ValueOf(design.Names.Resolve(expression, scope), expression, scope);
        }
    }

    public Typed Evaluate(Expression expression, DataType subtype, Region scope) =>
        design.Typing.Fit(Evaluate(expression, scope), subtype, expression.Place);

    /// <summary>The value of what a name was found to mean.</summary>
    public Value ValueOf(object meaning, Expression expression, Region scope)
    {
        var place = expression.Place;
        return meaning switch
        {
            Value value => value,
            Reference reference => Read(reference, place),
            Overloads overloads => design.Calls.Function(overloads, expression, [], scope),
            ScopedDeclaration<PslDeclaration> or VhdlPslHost.TemporalArgument => throw new InputException(
                DiagnosticCode.Misplaced,
                place,
                $"a value is needed here, but {place.Quoted} is a sequence or a property",
                "beside a relation '&' is VHDL's concatenation; to join sequences, put the relation in braces"
            ),
            _ => throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"a value is needed here, and {place.Quoted} is none"
            ),
        };
    }

    public Typed Read(Reference source, SourceSpan place)
    {
        var storage = source.Storage;
        if (source.IsValid == Literal.False)
        {
            return design.Access.Read(source, place);
        }

        if (storage is { Kind: StorageKind.Constant, Value: null })
        {
            string message = $"the constant '{storage.Name}' has no value yet";
            throw new InputException(DiagnosticCode.UndefinedValue, place, message, "its package's body must give one");
        }

        return design.Access.Read(source, place, design.Requests.StandInFor(storage));
    }

    public void Write(Reference target, Value value, SourceSpan place) =>
        design.Access.Write(target, design.Typing.Fit(value, target.Type, place), place);

    public BigInteger Constant(Expression expression, Region scope) =>
        Static(Typing.Usual(Evaluate(expression, scope)), expression.Place);

    /// <summary>A boolean or, as in VHDL-2008, a bit.</summary>
    public Literal Condition(Expression expression, Region scope)
    {
        if (Typing.Usual(Evaluate(expression, scope)) is not Bit bit)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                "a condition must be a boolean or a bit"
            );
        }

        return design.Clock.WithEdges(design.Gates.WireOf(bit), expression.Place);
    }

    public DataType Type(Expression expression, Region scope)
    {
        if (design.Names.Resolve(expression, scope) is not DataType type)
        {
            string message = $"a type or a range is needed here, and {expression.Place.Quoted} is none";
            throw new InputException(DiagnosticCode.TypeMismatch, expression.Place, message);
        }

        return type;
    }

    /// <summary>A range, as the discrete subtype that has it.</summary>
    public DataType Range(Expression expression, Region scope, DataType? expected = null)
    {
        var range = expression is RangeExpression bounds ? Between(bounds, scope, expected) : Type(expression, scope);
        if (!range.IsScalar || range.Extent is null)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, expression.Place, "a discrete range is needed here");
        }

        return range;
    }

    /// <summary>The subtype between two bounds. That of real numbers does not keep them.</summary>
    public DataType Between(RangeExpression bounds, Region scope, DataType? expected)
    {
        var left = Evaluate(bounds.Left, scope);
        var right = Evaluate(bounds.Right, scope);
        var type = expected ?? Typing.Unify(left, right, bounds.Place).Left.Type;
        if (type.Kind == TypeKind.Real)
        {
            return type;
        }

        long first = Bound(left, type, bounds.Left.Place);
        long last = Bound(right, type, bounds.Right.Place);
        return type with { Extent = new Extent(first, last, bounds.IsAscending) };
    }

    /// <summary>The values of a discrete type that a choice stands for.</summary>
    public Extent Choice(Expression choice, DataType type, Region scope)
    {
        object meaning = choice is RangeExpression bounds
            ? Between(bounds, scope, type)
            : design.Names.Resolve(choice, scope);
        if (meaning is DataType { IsScalar: true, Extent: { } range })
        {
            return range;
        }

        var value = Typing.As(ValueOf(meaning, choice, scope), type, choice.Place);
        long only = (long)BigInteger.Clamp(Static(value, choice.Place), -long.MaxValue, long.MaxValue);
        return new Extent(only, only, IsAscending: true);
    }

    private static long Bound(Value value, DataType type, SourceSpan place)
    {
        var bound = Static(Typing.As(value, type, place), place);
        if (bound <= long.MinValue || bound > long.MaxValue)
        {
            throw new InputException(DiagnosticCode.TooLarge, place, "this bound does not fit in 64 bits");
        }

        return (long)bound;
    }

    /// <summary>
    /// On booleans and bits VHDL short-circuits, so a check in the right operand counts only where that is needed.
    /// </summary>
    private static Literal NeedsRightOperand(string symbol, Value left) =>
        (symbol, left) switch
        {
            ("and" or "nand", Bit { Type.Literals.Count: 2 } bit) => bit.Wire,
            ("or" or "nor", Bit { Type.Literals.Count: 2 } bit) => !bit.Wire,
            _ => Literal.True,
        };

    private Value Operate(Operation operation, Region scope)
    {
        var left = Evaluate(operation.Operands[0], scope);
        if (operation.Operands.Length == 1)
        {
            return design.Operators.Apply(operation.Operator, [left], scope, operation.Place);
        }

        // Where the right operand is never needed, the left stands in for it, which gives the same result.
        var isNeeded = NeedsRightOperand(operation.Operator, left);
        var right = left;
        if (isNeeded != Literal.False)
        {
            right = design.Execution.Guarded(isNeeded, () => Evaluate(operation.Operands[1], scope));
        }

        return design.Operators.Apply(operation.Operator, [left, right], scope, operation.Place);
    }
}
