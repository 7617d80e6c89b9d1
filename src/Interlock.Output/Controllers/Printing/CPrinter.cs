using Interlock.Core.Circuits;

namespace Interlock.Output.Controllers.Printing;

/// <summary>Writes terms in C99, which needs <c>stdbool.h</c> and <c>stdint.h</c>.</summary>
/// <param name="prefix">Starts the names of enumerations and of their literals, which a whole program sees.</param>
internal sealed class CPrinter(string prefix) : CFamilyPrinter(new CodeNames(Keywords.C))
{
    public override string TypeOf(SignalType type) =>
        type.Kind switch
        {
            SignalKind.Boolean => "bool",
            SignalKind.Enumeration => EnumerationOf(type).Name,
            _ => FitsIn32Bits(type) ? "int32_t" : "int64_t",
        };

    public override void WriteEnumerations(CodeText code)
    {
        foreach (var enumeration in Enumerations)
        {
            code.Open("typedef enum {");
            code.Lines(Enumerators(enumeration));
            code.Close($"}} {enumeration.Name};");
            code.Blank();
        }
    }

    protected override CodeEnumeration NameEnumeration(SignalType type, string variable)
    {
        string stem = $"{prefix}_{variable}";
        var literals = type.Literals.Select(literal => Names.For($"{stem}_{WordFor(literal)}".ToUpperInvariant()));
        return new CodeEnumeration(Names.For($"{stem}_type"), [.. literals], type);
    }
}
