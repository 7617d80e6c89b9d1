using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>
/// An operand of a numeric package's operator: a vector, or an integer or a bit that takes its sign from one.
/// </summary>
internal sealed record NumericOperand(Typed Value, bool IsSigned)
{
    /// <summary>
    /// Both operands; null unless they are numbers that the packages in use combine, and one is a vector.
    /// </summary>
    public static (NumericOperand Left, NumericOperand Right)? Pair(
        Typed left,
        Typed right,
        Region scope,
        SourceSpan place
    )
    {
        if (
            SignOf(left, right, scope, place) is not bool leftSign
            || SignOf(right, left, scope, place) is not bool rightSign
        )
        {
            return null;
        }

        // Only std_logic_arith combines vectors of different types.
        bool mixesVectors = left is Composite && right is Composite && !left.Type.Is(right.Type);
        if (mixesVectors && scope.Find(Packages.LooseResults) is null)
        {
            return null;
        }

        return (new NumericOperand(left, leftSign), new NumericOperand(right, rightSign));
    }

    private static bool? SignOf(Typed operand, Typed other, Region scope, SourceSpan place)
    {
        if (operand is Composite)
        {
            return VectorArithmetic.SignOf(operand.Type, scope, place);
        }

        bool isNumber = operand.Type.Kind == TypeKind.Integer || other.Type.Element?.Is(operand.Type) == true;
        return isNumber ? VectorArithmetic.SignOf(other.Type, scope, place) : null;
    }
}
