using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>The words of VHDL-93. Those that VHDL-2008 and PSL add are known by their place, since older designs use them as names.</summary>
internal static class Keywords
{
    private static readonly HashSet<string> Reserved =
    [
        .. (
            "abs access after alias all and architecture array assert attribute begin block body buffer bus case component configuration constant disconnect downto else elsif end entity exit "
            + "file for function generate generic group guarded if impure in inertial inout is label library linkage literal loop map mod nand new next nor not null of on open or others out "
            + "package port postponed procedure process pure range record register reject rem report return rol ror select severity shared signal sla sll sra srl subtype then to transport type "
            + "unaffected units until use variable wait when while with xnor xor"
        ).Split(' '),
    ];

    public static bool IsReserved(Token token) => Reserved.Contains(token.Text);

    public static bool IsIdentifier(Token token) => token.Kind == TokenKind.Name && !IsReserved(token);

    /// <summary>A token in the case that it was written in.</summary>
    public static string Spelling(this Token token) =>
        token.Place.Length == token.Text.Length
            ? token.Place.Source.Content.Substring(token.Place.Start, token.Place.Length)
            : token.Text;

    public static Token Identifier(this TokenStream tokens, string what = "a name") =>
        IsIdentifier(tokens.Current)
            ? tokens.Take()
            : throw tokens.Unexpected(
                what,
                tokens.Current.Kind == TokenKind.Name ? $"'{tokens.Current.Text}' is a keyword" : null
            );

    /// <summary>The end of a construct: <c>end</c>, its keywords, its name and a semicolon. The keywords may be optional.</summary>
    public static void End(this TokenStream tokens, string keywords, bool areNeeded = false)
    {
        tokens.Expect("end");
        foreach (string keyword in keywords.Split(' ').Where(keyword => areNeeded || tokens.At(keyword)))
        {
            tokens.Expect(keyword);
        }

        tokens.Accept("?");
        tokens.Position += IsIdentifier(tokens.Current) || tokens.Current.Kind == TokenKind.Quoted ? 1 : 0;
        tokens.Expect(";");
    }

    /// <summary>The label before a statement, if it has one.</summary>
    public static Token? Label(this TokenStream tokens) =>
        IsIdentifier(tokens.Current) && tokens.Peek(1).Text == ":" ? tokens.Before(":", tokens.Take()) : null;

    /// <summary>The tokens taken since a position, as they were written, on one line.</summary>
    public static string SpellingSince(this TokenStream tokens, int start) =>
        string.Concat(
            Enumerable
                .Range(start - tokens.Position, tokens.Position - start)
                .Select(tokens.Peek)
                .Select((token, i) => (i > 0 && token.FollowsSpace ? " " : "") + token.Spelling())
        );

    public static InputException Unsupported(SourceSpan place, string what, string? hint = null) =>
        new(DiagnosticCode.Unsupported, place, $"{what} not supported", hint);
}
