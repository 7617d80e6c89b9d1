using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

/// <summary>Text that knows where each part of it was written.</summary>
internal interface IPlacedText
{
    string Text { get; }

    SourceSpan End { get; }

    SourceSpan PlaceOf(int start, int length);
}

/// <summary>Cuts preprocessed text into names, numbers and a language's symbols, taking the longest symbol that fits.</summary>
/// <param name="symbols">The language's operators and punctuation.</param>
/// <param name="nameCharacters">What a name may hold, after its start, beside letters, digits and underscores.</param>
/// <param name="quotes">The characters that enclose a string.</param>
internal sealed class Lexer(string[] symbols, string nameCharacters = "", string quotes = "")
{
    /// <summary>Anything in double quotes on one line is a name, of which the quotes are a part.</summary>
    public bool HasQuotedNames { get; init; }

    public List<Token> Scan(IPlacedText source) => Scan(source.Text, source.PlaceOf, source.End);

    /// <summary>Scans a file that has no macros, given its text with the comments blanked out.</summary>
    public List<Token> Scan(SourceText source, string blanked) =>
        Scan(
            blanked,
            (start, length) => new SourceSpan(source, start, length),
            new SourceSpan(source, blanked.TrimEnd().Length, 0)
        );

    private List<Token> Scan(string text, Func<int, int, SourceSpan> placeOf, SourceSpan end)
    {
        List<Token> tokens = [];
        for (int at = 0, previousEnd = 0; at < text.Length; )
        {
            if (text[at] is ' ' or '\n')
            {
                at++;
                continue;
            }

            var (kind, spelling) = Read(text, at);
            tokens.Add(
                new Token(
                    kind,
                    spelling,
                    placeOf(at, spelling.Length),
                    at > previousEnd,
                    text.AsSpan(previousEnd..at).Contains('\n')
                )
            );
            previousEnd = at += spelling.Length;
        }

        tokens.Add(new Token(TokenKind.End, "", end));
        return tokens;
    }

    private static bool IsWordPart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    private (TokenKind Kind, string Text) Read(string text, int start)
    {
        if (IsWordPart(text[start]))
        {
            bool isName = !char.IsAsciiDigit(text[start]);
            int end = start;
            while (
                end < text.Length
                && (
                    IsWordPart(text[end])
                    || (isName && nameCharacters.Contains(text[end]) && !text.AsSpan(end).StartsWith("->"))
                )
            )
            {
                end++;
            }

            return (isName ? TokenKind.Name : TokenKind.Number, text[start..end]);
        }

        if (HasQuotedNames && text[start] == '"')
        {
            int close = text.IndexOfAny(['"', '\n'], start + 1);
            if (close >= 0 && text[close] == '"')
            {
                return (TokenKind.Name, text[start..(close + 1)]);
            }
        }

        for (
            int end = start + 1;
            quotes.Contains(text[start]) && end < text.Length && text[end] != '\n';
            end += text[end] == '\\' ? 2 : 1
        )
        {
            if (text[end] == text[start])
            {
                return (TokenKind.Quoted, text[start..(end + 1)]);
            }
        }

        string longest = "";
        foreach (string symbol in symbols)
        {
            if (symbol[0] == text[start] && symbol.Length > longest.Length && text.AsSpan(start).StartsWith(symbol))
            {
                longest = symbol;
            }
        }

        return longest.Length > 0
            ? (TokenKind.Symbol, longest)
            : (TokenKind.Stray, text.Substring(start, char.IsSurrogatePair(text, start) ? 2 : 1));
    }
}
