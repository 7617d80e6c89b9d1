using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// The reserved words of VHDL-93. The words that VHDL-2008 and PSL add are not reserved here, because older designs
/// use them as names. The parsers recognise those by where they stand.
/// </summary>
internal static class VhdlKeywords
{
    private const string ReservedWords =
        "abs access after alias all and architecture array assert attribute begin block body buffer bus "
        + "case component configuration constant disconnect downto else elsif end entity exit "
        + "file for function generate generic group guarded if impure in inertial inout is "
        + "label library linkage literal loop map mod nand new next nor not null of on open or others out "
        + "package port postponed procedure process pure range record register reject rem report return rol ror "
        + "select severity shared signal sla sll sra srl subtype then to transport type "
        + "unaffected units until use variable wait when while with xnor xor";

    private static readonly HashSet<string> Reserved = [.. ReservedWords.Split(' ')];

    public static bool IsReserved(Token token) => Reserved.Contains(token.Text);

    public static bool IsIdentifier(Token token) => token.Kind == TokenKind.Name && !IsReserved(token);

    /// <summary>The error for legal VHDL that lies outside the subset that Interlock reads.</summary>
    /// <param name="place">Where the construct is.</param>
    /// <param name="what">The construct and its verb, such as "protected types are".</param>
    /// <param name="hint">What to write instead.</param>
    public static InputException Unsupported(SourceSpan place, string what, string? hint = null) =>
        new(DiagnosticCode.Unsupported, place, $"{what} not supported", hint);
}
