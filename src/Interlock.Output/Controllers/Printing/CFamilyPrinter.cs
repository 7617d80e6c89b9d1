using System.Globalization;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Output.Controllers.Printing;

/// <summary>The operators and the enumerations that C and C# have in common.</summary>
internal abstract class CFamilyPrinter(CodeNames names) : CodePrinter(names)
{
    /// <summary>Declares the enumerations of all variables so far.</summary>
    public abstract void WriteEnumerations(CodeText code);

    protected static bool FitsIn32Bits(SignalType type) => type.Low >= int.MinValue && type.High <= int.MaxValue;

    /// <summary>
    /// Each literal with its number. A literal that is a number has that number, so that a host which assigns it gets
    /// what it means. The others count up from there.
    /// </summary>
    protected static IEnumerable<string> Enumerators(CodeEnumeration enumeration)
    {
        static int? NumberOf(string literal) =>
            int.TryParse(literal, CultureInfo.InvariantCulture, out int number) ? number : null;

        int unused = enumeration.Type.Literals.Max(NumberOf) + 1 ?? 0;
        foreach (var (literal, identifier) in enumeration.Type.Literals.Zip(enumeration.Literals))
        {
            yield return $"{identifier} = {Digits(NumberOf(literal) ?? unused)},";
            unused += NumberOf(literal) is null ? 1 : 0;
        }
    }

    protected override string SymbolOf(TermOperator operation) =>
        operation switch
        {
            TermOperator.Not => "!",
            TermOperator.And => "&&",
            TermOperator.Or => "||",
            TermOperator.Equal => "==",
            TermOperator.Divide => "/",
            TermOperator.Remainder => "%",
            _ => base.SymbolOf(operation),
        };

    protected override string Conditional(string condition, string then, string otherwise) =>
        $"({condition} ? {then} : {otherwise})";
}
