using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

/// <summary>
/// What every recursive-descent parser here reads from: look-ahead, and errors that say what was expected.
/// </summary>
internal sealed class TokenStream(List<Token> tokens)
{
    /// <summary>Deeper nesting is refused at once, before a parser spends its stack and its time on it.</summary>
    private const int MaxBracketDepth = 100_000;

    /// <summary>The last one is always of the kind <see cref="TokenKind.End"/>.</summary>
    private readonly List<Token> _tokens = RequireBoundedNesting(tokens);

    /// <summary>
    /// For the index of each opening bracket, that of its closing one. It is computed when first needed.
    /// </summary>
    private int[]? _closingBrackets;

    /// <summary>The index of the current token. It stops at the end of the text, however far a parser skips.</summary>
    public int Position
    {
        get;
        set => field = Math.Min(value, _tokens.Count - 1);
    }

    public Token Current => _tokens[Position];

    public Token Previous => _tokens[Math.Max(0, Position - 1)];

    public bool AtEnd => Current.Kind == TokenKind.End;

    /// <summary>Whether a token is an opening bracket. The last three open PSL's repetitions.</summary>
    public static bool IsOpening(Token token) => token.Text is "(" or "[" or "{" or "[*" or "[=" or "[->";

    /// <summary>The token at a distance from the current one, which may be negative.</summary>
    public Token Peek(int ahead) => _tokens[Math.Min(Position + ahead, _tokens.Count - 1)];

    public bool At(string text) => Current.Text == text;

    public Token Take() => AtEnd ? Current : _tokens[Position++];

    /// <summary>Takes the current token if it has this text, and tells whether it did.</summary>
    public bool Accept(string text)
    {
        if (!At(text))
        {
            return false;
        }

        Position++;
        return true;
    }

    /// <summary>Takes the current token, which must have this text.</summary>
    public Token Expect(string text)
    {
        if (At(text))
        {
            return Take();
        }

        // A missing terminator is best shown where it belongs, not at the start of the next line.
        var afterPrevious = Previous.Place with { Start = Previous.Place.End, Length = 0 };
        if (text == ";" && IsOnLaterLineThan(afterPrevious) && Current.Kind != TokenKind.Stray)
        {
            throw new InputException(DiagnosticCode.Syntax, afterPrevious, $"expected ';' after '{Previous.Text}'");
        }

        string? hint = Current.Kind == TokenKind.Name ? Spelling.Suggest(Current.Text, [text]) : null;
        throw Unexpected($"'{text}'", hint);
    }

    /// <summary>Expects a token, and parses what follows it.</summary>
    public T ParseAfter<T>(string text, Func<T> parse)
    {
        Expect(text);
        return parse();
    }

    /// <summary>Expects a token after something that has just been parsed.</summary>
    public T ExpectAfter<T>(string text, T parsed)
    {
        Expect(text);
        return parsed;
    }

    /// <summary>If the current token has this text, takes it and parses what follows it.</summary>
    public T? ParseIfAt<T>(string text, Func<T> parse)
        where T : class => Accept(text) ? parse() : null;

    /// <summary>Items between commas, up to and including a closing token.</summary>
    public List<T> ParseList<T>(Func<T> item, string close, bool mayBeEmpty = false)
    {
        var items = mayBeEmpty && At(close) ? [] : ParseSeparated(item, ",");
        Expect(close);
        return items;
    }

    /// <summary>One item or more, between separators.</summary>
    public List<T> ParseSeparated<T>(Func<T> item, string separator)
    {
        List<T> items = [item()];
        while (Accept(separator))
        {
            items.Add(item());
        }

        return items;
    }

    /// <summary>Given the distance to an opening bracket, the distance to the token after its closing one.</summary>
    public int DistancePastBrackets(int ahead)
    {
        _closingBrackets ??= MatchBrackets();
        return _closingBrackets[Position + ahead] + 1 - Position;
    }

    /// <summary>The first of some tokens that lies ahead outside any brackets, or an empty text.</summary>
    public string FindOutsideBrackets(params string[] wanted)
    {
        int ahead = 0;
        while (Peek(ahead) is { Kind: not TokenKind.End } token && !wanted.Contains(token.Text))
        {
            ahead = IsOpening(token) ? DistancePastBrackets(ahead) : ahead + 1;
        }

        return Peek(ahead).Text;
    }

    /// <summary>The error for finding the current token where something else was expected.</summary>
    public InputException Unexpected(string expected, string? hint = null)
    {
        var lookalike = Current.Kind == TokenKind.Stray ? Lookalikes.Describe(Current.Text[0]) : null;
        string found = Current switch
        {
            _ when lookalike is not null => $"found {lookalike.Value.Name}",
            { Kind: TokenKind.End } => "the text ends",
            { Kind: TokenKind.Stray, Text: [> '~' or < ' ', ..] } =>
                $"found the character U+{Current.Text.EnumerateRunes().First().Value:X4}",
            _ => $"found '{Current.Text}'",
        };
        return new InputException(
            DiagnosticCode.Syntax,
            Current.Place,
            $"expected {expected}, but {found}",
            lookalike?.Advice ?? hint
        );
    }

    /// <summary>The place from an earlier token to the last one taken.</summary>
    public SourceSpan PlaceSince(Token first) => first.Place.To(Previous.Place);

    /// <summary>The tokens taken since a position, on one line.</summary>
    public string TextSince(int start)
    {
        StringBuilder text = new();
        foreach (var (index, token) in _tokens[start..Position].Index())
        {
            if (index > 0 && token.FollowsSpace)
            {
                text.Append(' ');
            }

            text.Append(token.Text);
        }

        return text.ToString();
    }

    private static List<Token> RequireBoundedNesting(List<Token> tokens)
    {
        int depth = 0;
        foreach (var token in tokens)
        {
            if (token.Kind != TokenKind.Symbol)
            {
                continue;
            }

            if (IsOpening(token))
            {
                depth++;
            }
            else if (IsClosing(token) && depth > 0)
            {
                depth--;
            }

            if (depth > MaxBracketDepth)
            {
                throw new InputException(
                    DiagnosticCode.TooLarge,
                    token.Place,
                    $"brackets are nested more than {MaxBracketDepth:N0} deep",
                    "give parts of it names of their own"
                );
            }
        }

        return tokens;
    }

    private static bool IsClosing(Token token) => token.Text is ")" or "]" or "}";

    private bool IsOnLaterLineThan(SourceSpan earlier)
    {
        var place = Current.Place;
        if (place.Source != earlier.Source || place.Start <= earlier.Start)
        {
            return false;
        }

        return earlier.Source.Content.AsSpan(earlier.Start..place.Start).Contains('\n');
    }

    /// <summary>Pairs brackets by nesting alone, whatever their shapes. An unclosed one runs to the end.</summary>
    private int[] MatchBrackets()
    {
        int[] closers = new int[_tokens.Count];
        Array.Fill(closers, _tokens.Count - 1);
        Stack<int> open = [];
        for (int i = 0; i < _tokens.Count; i++)
        {
            if (IsOpening(_tokens[i]))
            {
                open.Push(i);
            }
            else if (IsClosing(_tokens[i]) && open.TryPop(out int opener))
            {
                closers[opener] = i;
            }
        }

        return closers;
    }
}
