using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

/// <summary>What every recursive-descent parser here reads from: look-ahead, and errors that say what was expected.</summary>
internal sealed class TokenStream(List<Token> tokens)
{
    private const int DeepestBrackets = 100_000;

    private readonly List<Token> _tokens = Bounded(tokens);
    private int[]? _closers;

    /// <summary>It stops at the end of the text, however far a parser skips.</summary>
    public int Position
    {
        get;
        set => field = Math.Min(value, _tokens.Count - 1);
    }

    public Token Current => _tokens[Position];

    public Token Previous => _tokens[Math.Max(0, Position - 1)];

    public bool AtEnd => Current.Kind == TokenKind.End;

    public Token Peek(int ahead) => _tokens[Math.Min(Position + ahead, _tokens.Count - 1)];

    public bool At(string text) => Current.Text == text;

    public Token Take() => AtEnd ? Current : _tokens[Position++];

    public bool Accept(string text)
    {
        bool found = At(text);
        Position += found ? 1 : 0;
        return found;
    }

    public Token Expect(string text)
    {
        if (At(text))
        {
            return Take();
        }

        // A missing terminator is best shown where it belongs, not at the start of the next line.
        var end = Previous.Place with { Start = Previous.Place.End, Length = 0 };
        bool onLaterLine =
            Current.Place.Source == end.Source
            && Current.Place.Start > end.Start
            && end.Source.Content.AsSpan(end.Start, Current.Place.Start - end.Start).Contains('\n');
        throw text == ";" && onLaterLine && Current.Kind != TokenKind.Stray
            ? new InputException(DiagnosticCode.Syntax, end, $"expected ';' after '{Previous.Text}'")
            : Unexpected($"'{text}'", Current.Kind == TokenKind.Name ? Spelling.Suggest(Current.Text, [text]) : null);
    }

    /// <summary>Expects a token, and parses what follows it.</summary>
    public T After<T>(string text, Func<T> parse)
    {
        Expect(text);
        return parse();
    }

    /// <summary>Expects a token after something that has just been parsed.</summary>
    public T Before<T>(string text, T parsed)
    {
        Expect(text);
        return parsed;
    }

    /// <summary>If a token is there, what follows it.</summary>
    public T? IfAt<T>(string text, Func<T> parse)
        where T : class => Accept(text) ? parse() : null;

    /// <summary>Items between commas, up to and including a closing token.</summary>
    public List<T> List<T>(Func<T> item, string close, bool mayBeEmpty = false)
    {
        var items = mayBeEmpty && At(close) ? [] : Separated(item, ",");
        Expect(close);
        return items;
    }

    /// <summary>One item or more, between separators.</summary>
    public List<T> Separated<T>(Func<T> item, string separator)
    {
        List<T> items = [item()];
        while (Accept(separator))
        {
            items.Add(item());
        }

        return items;
    }

    /// <summary>How far ahead the token is that follows the bracket which closes one some way ahead.</summary>
    public int AfterBrackets(int ahead) => (_closers ??= MatchBrackets())[Position + ahead] + 1 - Position;

    /// <summary>The first of some tokens that lies ahead outside any brackets, or an empty text.</summary>
    public string FindOutsideBrackets(params string[] wanted)
    {
        int ahead = 0;
        while (Peek(ahead) is { Kind: not TokenKind.End } token && !wanted.Contains(token.Text))
        {
            ahead = IsOpening(token) ? AfterBrackets(ahead) : ahead + 1;
        }

        return Peek(ahead).Text;
    }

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
    public string TextSince(int start) =>
        string.Concat(
            _tokens[start..Position].Select((token, i) => i > 0 && token.FollowsSpace ? " " + token.Text : token.Text)
        );

    private static List<Token> Bounded(List<Token> tokens)
    {
        int depth = 0;
        foreach (var token in tokens)
        {
            depth =
                token.Kind != TokenKind.Symbol ? depth
                : IsOpening(token) ? depth + 1
                : token.Text is ")" or "]" or "}" ? Math.Max(0, depth - 1)
                : depth;
            if (depth > DeepestBrackets)
            {
                throw new InputException(
                    DiagnosticCode.TooLarge,
                    token.Place,
                    $"brackets are nested more than {DeepestBrackets:N0} deep",
                    "give parts of it names of their own"
                );
            }
        }

        return tokens;
    }

    private static bool IsOpening(Token token) => token.Text is "(" or "[" or "{" or "[*" or "[=" or "[->";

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
            else if (_tokens[i].Text is ")" or "]" or "}" && open.TryPop(out int opener))
            {
                closers[opener] = i;
            }
        }

        return closers;
    }
}
