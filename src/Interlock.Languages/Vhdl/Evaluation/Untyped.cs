using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// A literal, an aggregate or the like, which in VHDL takes its type from where it stands: "01" may be a bit vector, an
/// unsigned number or a string.
/// </summary>
/// <param name="place">Where it is written.</param>
/// <param name="fits">Whether it can have a type.</param>
/// <param name="convert">Gives it one of those.</param>
/// <param name="usual">Its type where nothing asks for another.</param>
/// <param name="isFirm">An operand of its own has that type, so it is more than a guess.</param>
internal sealed class Untyped(
    SourceSpan place,
    Func<DataType, bool> fits,
    Func<DataType, Typed> convert,
    DataType? usual = null,
    bool isFirm = false
) : Value
{
    public override DataType? KnownType => isFirm ? usual : null;

    public DataType? Usual => usual;

    public override bool Fits(DataType type) => fits(type);

    public Typed AsUsual()
    {
        if (usual is null || !fits(usual))
        {
            string message = $"the type of {place.Quoted} is not clear here";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message, "qualify it, as in unsigned'(...)");
        }

        return convert(usual);
    }

    public Typed As(DataType type)
    {
        if (!fits(type))
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"{place.Quoted} cannot be of type {type.Name}"
            );
        }

        return convert(type);
    }
}
