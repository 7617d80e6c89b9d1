using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

/// <summary>
/// Cuts text into names, numbers, strings and a language's symbols, taking the longest symbol that fits. In the text,
/// comments and all white space but line breaks must already be spaces. Scanning never fails: a character that fits
/// nothing becomes a stray token, so the parser can say what it expected instead.
/// </summary>
/// <param name="symbols">The language's operators and punctuation.</param>
/// <param name="nameCharacters">What a name may hold, after its start, beside letters, digits and underscores.</param>
/// <param name="quotes">The characters that enclose a string.</param>
internal sealed class Lexer(string[] symbols, string nameCharacters = "", string quotes = "")
{
    /// <summary>Anything in double quotes on one line is a name, of which the quotes are a part.</summary>
    public bool HasQuotedNames { get; init; }

    public List<Token> Scan(ISourceMappedText source) => Scan(source.Text, source.PlaceOf, source.End);

    /// <summary>Scans a file that has no macros, given its text with the comments blanked out.</summary>
    public List<Token> Scan(SourceText source, string blanked) =>
        Scan(
            blanked,
            (start, length) => new SourceSpan(source, start, length),
            new SourceSpan(source, blanked.TrimEnd().Length, 0)
        );

    private static bool IsWordCharacter(char character) => char.IsAsciiLetterOrDigit(character) || character == '_';

    /// <summary>A name in double quotes, which has no escapes, or null if its line ends first.</summary>
    private static string? MatchQuotedName(string text, int start)
    {
        int close = text.IndexOfAny(['"', '\n'], start + 1);
        return close >= 0 && text[close] == '"' ? text[start..(close + 1)] : null;
    }

    /// <summary>A string in which a backslash escapes the next character, or null if its line ends first.</summary>
    private static string? MatchString(string text, int start)
    {
        char quote = text[start];
        int end = start + 1;
        while (end < text.Length && text[end] != '\n')
        {
            if (text[end] == quote)
            {
                return text[start..(end + 1)];
            }

            end += text[end] == '\\' ? 2 : 1;
        }

        return null;
    }

    private List<Token> Scan(string text, Func<int, int, SourceSpan> placeOf, SourceSpan end)
    {
        List<Token> tokens = [];
        int position = 0;
        int previousEnd = 0;
        while (position < text.Length)
        {
            if (text[position] is ' ' or '\n')
            {
                position++;
                continue;
            }

            var (kind, spelling) = MatchToken(text, position);
            var gap = text.AsSpan(previousEnd..position);
            var place = placeOf(position, spelling.Length);
            tokens.Add(new Token(kind, spelling, place, FollowsSpace: !gap.IsEmpty, StartsLine: gap.Contains('\n')));
            position += spelling.Length;
            previousEnd = position;
        }

        tokens.Add(new Token(TokenKind.End, "", end));
        return tokens;
    }

    private (TokenKind Kind, string Text) MatchToken(string text, int start)
    {
        char first = text[start];
        if (IsWordCharacter(first))
        {
            bool isName = !char.IsAsciiDigit(first);
            return (isName ? TokenKind.Name : TokenKind.Number, MatchWord(text, start, isName));
        }

        if (HasQuotedNames && first == '"' && MatchQuotedName(text, start) is { } name)
        {
            return (TokenKind.Name, name);
        }

        if (quotes.Contains(first) && MatchString(text, start) is { } quoted)
        {
            return (TokenKind.Quoted, quoted);
        }

        string symbol = MatchLongestSymbol(text, start);
        if (symbol.Length > 0)
        {
            return (TokenKind.Symbol, symbol);
        }

        int length = char.IsSurrogatePair(text, start) ? 2 : 1;
        return (TokenKind.Stray, text.Substring(start, length));
    }

    private string MatchWord(string text, int start, bool isName)
    {
        int end = start;
        while (end < text.Length && (IsWordCharacter(text[end]) || (isName && IsExtraNameCharacter(text, end))))
        {
            end++;
        }

        return text[start..end];
    }

    /// <summary>Even where names may hold a hyphen, <c>a->b</c> is an implication.</summary>
    private bool IsExtraNameCharacter(string text, int position) =>
        nameCharacters.Contains(text[position]) && !text.AsSpan(position).StartsWith("->");

    /// <summary>The result is empty if no symbol fits.</summary>
    private string MatchLongestSymbol(string text, int start)
    {
        string longest = "";
        foreach (string symbol in symbols)
        {
            if (symbol[0] == text[start] && symbol.Length > longest.Length && text.AsSpan(start).StartsWith(symbol))
            {
                longest = symbol;
            }
        }

        return longest;
    }
}
