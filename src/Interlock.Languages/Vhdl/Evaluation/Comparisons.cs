using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// VHDL's relations, such as <c>&lt;=</c>, and their matching forms, such as <c>?=</c>. Vectors that are numbers
/// compare by value, and all other arrays as in a dictionary.
/// </summary>
internal sealed class Comparisons(VhdlElaborator design)
{
    public static bool IsRelation(string symbol) => symbol[0] is '=' or '<' or '>' or '?' || symbol == "/=";

    /// <summary>The result; null if the relation is not defined for these types.</summary>
    public Bit? Apply(string symbol, Typed left, Typed right, Region scope, SourceSpan place)
    {
        bool isMatching = symbol[0] == '?';
        string relation = symbol.TrimStart('?');
        bool isEquality = relation is "=" or "/=";
        var element = left.Type.Element ?? right.Type.Element ?? left.Type;

        // A bit may be added to a vector, but not compared with one.
        bool hasBit = left is Bit || right is Bit;
        if (!hasBit && NumericOperand.Pair(left, right, scope, place) is ({ } first, { } second))
        {
            // A number with a bit such as 'X' equals nothing, but a pattern may have '-'.
            bool areVectors = left is Composite && right is Composite;
            bool isPattern =
                isEquality && areVectors && (LogicPackage.HasUnknown(left) || LogicPackage.HasUnknown(right));
            if (!isPattern)
            {
                left = AsNumber(first, second.Value, scope, place);
                right = AsNumber(second, first.Value, scope, place);
            }
            else if (isMatching)
            {
                int width = Math.Max(((Composite)left).Items.Length, ((Composite)right).Items.Length);
                left = Extended(first, width);
                right = Extended(second, width);
            }
        }
        else if (!right.Fits(left.Type) || (left.Type.Kind == TypeKind.Record && !isEquality))
        {
            return null;
        }

        var holds = relation switch
        {
            "=" => design.Gates.Equal(left, right, isMatching),
            "/=" => !design.Gates.Equal(left, right, isMatching),
            "<" => design.Gates.Less(left, right),
            ">=" => !design.Gates.Less(left, right),
            ">" => design.Gates.Less(right, left),
            _ => !design.Gates.Less(right, left),
        };
        if (!isMatching)
        {
            return Standard.Truth(holds);
        }

        return new Bit(element.Is(Standard.Bit) ? Standard.Bit : Standard.Logic, holds);
    }

    private static Composite Extended(NumericOperand operand, int width)
    {
        var vector = (Composite)operand.Value;
        bool hasSignBit = operand.IsSigned && vector.Items.Length > 0;
        var filler = hasSignBit ? vector.Items[0] : new Bit(vector.Type.Element!, Literal.False);
        return new Composite(vector.Type, [.. Enumerable.Repeat(filler, width - vector.Items.Length), .. vector.Items]);
    }

    /// <summary>
    /// Synopsys's packages first cut an integer to a signed number that just holds the vector beside it.
    /// </summary>
    private Number AsNumber(NumericOperand operand, Typed other, Region scope, SourceSpan place)
    {
        var amount = design.Numerics.AmountOf(operand.Value, operand.IsSigned);
        if (
            operand.Value is Number
            && other is Composite { Items.Length: > 0 } vector
            && VectorArithmetic.Of(vector.Type, scope, place)!.IsSynopsys
        )
        {
            int width = vector.Items.Length + (operand.IsSigned ? 0 : 1);
            var limit = BigInteger.One << (width - 1);
            if (amount.Min < -limit || amount.Max >= limit)
            {
                amount = BoundedInteger.FromBits(amount.BitsFrom(design.Draft, 0, width), signed: true);
            }
        }

        return Standard.Of(amount);
    }
}
