using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>How a package such as <c>numeric_std_unsigned</c> makes numbers of plain vectors.</summary>
/// <param name="IsSigned">Whether they are in two's complement.</param>
/// <param name="IsSynopsys">The package rests on <c>std_logic_arith</c>, whose rules differ in small ways.</param>
internal sealed record VectorArithmetic(bool IsSigned, bool IsSynopsys)
{
    /// <summary>The name under which a package keeps it. No design can have such a name.</summary>
    public static string KeyFor(DataType vector) =>
        vector.Is(Standard.BitVector) ? "arithmetic on bit_vector" : "arithmetic on std_logic_vector";

    /// <summary>How the vectors of a type are numbers in a region; null if they are none.</summary>
    public static VectorArithmetic? Of(DataType type, Region scope, SourceSpan place)
    {
        if (type.IsSigned is bool isSigned)
        {
            return type.Annotation as VectorArithmetic ?? new VectorArithmetic(isSigned, IsSynopsys: false);
        }

        object? found = type.Is(Standard.LogicVector) || type.Is(Standard.BitVector) ? scope.Find(KeyFor(type)) : null;
        if (found is Homographs)
        {
            throw Ambiguous(place);
        }

        return found as VectorArithmetic;
    }

    /// <summary>Whether a vector has a sign; null if it is no number here.</summary>
    public static bool? SignOf(DataType type, Region scope, SourceSpan place) => Of(type, scope, place)?.IsSigned;

    public static InputException Ambiguous(SourceSpan place) =>
        new(
            DiagnosticCode.TypeMismatch,
            place,
            "the packages in use make this vector both a signed and an unsigned number",
            "use only one of them, or convert the vector to signed or unsigned"
        );
}
