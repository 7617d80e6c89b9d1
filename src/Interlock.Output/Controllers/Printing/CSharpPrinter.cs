using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Output.Controllers.Printing;

/// <summary>Writes terms in C#.</summary>
internal sealed class CSharpPrinter() : CFamilyPrinter(new CodeNames(Keywords.CSharp))
{
    /// <summary>What stands before an enumeration's name, outside of the class that declares it.</summary>
    public string TypePrefix { get; set; } = "";

    public static string ToPascalCase(string name) =>
        string.Concat(Identifiers.StemOf(name).Split('_').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    public override string TypeOf(SignalType type) =>
        type.Kind switch
        {
            SignalKind.Boolean => "bool",
            SignalKind.Enumeration => TypePrefix + EnumerationOf(type).Name,
            _ => FitsIn32Bits(type) ? "int" : "long",
        };

    public override void WriteEnumerations(CodeText code)
    {
        foreach (var enumeration in Enumerations)
        {
            code.Line($"public enum {enumeration.Name}");
            code.Open("{");
            code.Lines(Enumerators(enumeration));
            code.Close("}");
            code.Blank();
        }
    }

    protected override CodeEnumeration NameEnumeration(SignalType type, string variable)
    {
        CodeNames members = new(Keywords.CSharp);
        var literals = type.Literals.Select(literal => members.For(WordFor(literal)));
        return new CodeEnumeration(Names.For($"{ToPascalCase(variable)}Value"), [.. literals], type);
    }

    protected override string TextOf(ConstantTerm constant) =>
        constant.Type.Kind == SignalKind.Enumeration
            ? $"{TypeOf(constant.Type)}.{base.TextOf(constant)}"
            : base.TextOf(constant);
}
