using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>PSL (IEEE 1850), by precedence climbing. A flavour supplies its expressions and its spelling of the connectives.</summary>
internal abstract class PslParser<T>(TokenStream tokens)
    where T : class
{
    private static readonly HashSet<string> Prefixes = ["always", "never", "eventually", "next", "next_a", "next_e", "next_event", "next_event_a", "next_event_e", "forall"];
    private static readonly HashSet<string> Letters = ["G", "F", "X", "AG", "AF", "AX", "EG", "EF", "EX"];

    private bool _isInSequence;

    private enum Level
    {
        None,
        Invariance,
        Implication,
        Suffix,
        Bounding,
        Occurrence,
        Abort,
        Repetition,
        Or,
        And,
    }

    protected TokenStream Tokens => tokens;

    /// <summary>What stands between the bounds of a range.</summary>
    protected abstract string RangeMark { get; }

    public PslNode<T> Parse() => Within(isSequence: false, () => Parse(Level.Invariance));

    /// <summary>An expression that binds more tightly than the connectives.</summary>
    protected abstract T ParseExpression(bool isInSequence);

    /// <summary>The VHDL name of a connective, if the token is one.</summary>
    protected abstract string? ConnectiveOf(Token token);

    /// <summary>Whether the parenthesis some way ahead belongs to an expression.</summary>
    protected abstract bool IsExpressionAt(int ahead, bool isInSequence);

    protected abstract bool StartsOperand(Token token);

    /// <summary>How a token is spelt, if the letters of LTL and CTL are operators here.</summary>
    protected abstract string? LetterOf(Token token);

    private static Level LevelOf(string word) => word switch
    {
        "->" or "<->" => Level.Implication,
        "|->" or "|=>" => Level.Suffix,
        "until" or "until_" or "before" or "before_" or "U" or "W" => Level.Bounding,
        "abort" or "async_abort" or "sync_abort" => Level.Abort,
        "[*" or "[+]" or "[=" or "[->" => Level.Repetition,
        "or" or "nor" or "xor" or "xnor" => Level.Or,
        "and" or "nand" => Level.And,
        _ => Level.None,
    };

    private TResult Within<TResult>(bool isSequence, Func<TResult> parse)
    {
        (bool outer, _isInSequence) = (_isInSequence, isSequence);
        try
        {
            return parse();
        }
        finally
        {
            _isInSequence = outer;
        }
    }

    private bool AcceptAttached(string mark) => !tokens.Current.FollowsSpace && tokens.Accept(mark);

    private PslNode<T> Parse(Level lowest)
    {
        var first = tokens.Current;
        var left = ParsePrefixed();
        while ((ConnectiveOf(tokens.Current) ?? (LetterOf(tokens.Current) is "U" or "W" ? LetterOf(tokens.Current)! : tokens.Current.Text)) is var word && LevelOf(word) is var level && level >= lowest)
        {
            if (level == Level.Repetition)
            {
                left = ParseRepetition(first, left);
                continue;
            }

            // In a sequence, the same symbols join sequences.
            if (_isInSequence && (left.IsSequence || tokens.Peek(1).Text is "{" or "[*" or "[+]"))
            {
                break;
            }

            tokens.Take();
            bool isStrong = level == Level.Bounding && (word == "U" || AcceptAttached("!")), isInclusive = level == Level.Bounding && (word[^1] == '_' || AcceptAttached("_"));
            var right = Parse(level <= Level.Bounding ? level : level + 1);
            left = new(tokens.PlaceSince(first), word is "U" or "W" ? "until" : level == Level.Abort ? "abort" : word.TrimEnd('_'), left, right) { IsStrong = isStrong, IsInclusive = isInclusive };
        }

        return left;
    }

    private string? PrefixAt(int ahead)
    {
        var (token, next) = (tokens.Peek(ahead), tokens.Peek(ahead + 1));
        string? letter = LetterOf(token);
        return (Prefixes.Contains(token.Text) ? token.Text : letter is not null && Letters.Contains(letter) ? letter : null) is { } word
            && (StartsOperand(next) || next.Text is "!" or "{" or "[*" or "[+]" || (next.Text == "[" && word.StartsWith("next", StringComparison.Ordinal))) ? word
            : letter is "A" or "E" && next.Text == "[" && HoldsUntil(ahead + 1) ? letter
            : null;
    }

    private bool HoldsUntil(int ahead) => Enumerable.Range(ahead, tokens.AfterBrackets(ahead) - ahead).Any(inside => LetterOf(tokens.Peek(inside)) is "U" or "W");

    private bool IsPslAt(int ahead) => PrefixAt(ahead) is not null || tokens.Peek(ahead).Text is "{" or "[*" or "[+]"
        || (tokens.Peek(ahead).Text == "[" && HoldsUntil(ahead))
        || (tokens.Peek(ahead).Text == "(" && !IsExpressionAt(ahead, _isInSequence))
        || (ConnectiveOf(tokens.Peek(ahead)) == "not" && IsPslAt(ahead + 1));

    private PslNode<T> ParsePrefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        var node = !IsPslAt(0) ? new PslNode<T>(default, "host") { Expression = ParseExpression(_isInSequence) }
            : PrefixAt(0) is { } word ? ParseOperator(word)
            : first.Text is "[*" or "[+]" ? ParseRepetition(first, null)
            : tokens.Take().Text switch
            {
                "{" => ParseBraces(),
                "(" => tokens.Before(")", Parse()),
                "[" => tokens.Before("]", Parse()),
                _ => new PslNode<T>(default, "not", ParsePrefixed()),
            };
        node = node with { Place = tokens.PlaceSince(first) };
        return tokens.Accept("@") ? new PslNode<T>(node.Place, "@", node) { Expression = ParseExpression(isInSequence: true) } : node;
    }

    private PslNode<T> Parenthesised() => tokens.Before(")", tokens.After("(", Parse));

    private PslNode<T> ParseOperator(string word)
    {
        tokens.Take();
        bool isStrong = (word is "eventually" or "X" || word.StartsWith("next", StringComparison.Ordinal)) && AcceptAttached("!");
        switch (word)
        {
            case "always" or "never" or "G":
                return new(default, word == "G" ? "always" : word, Parse(Level.Invariance));
            case "eventually" or "F":
                return isStrong || word == "F" ? new(default, "eventually", Parse(Level.Abort)) : throw tokens.Unexpected("'!'", "PSL has only the strong form, 'eventually!'");
            case "forall":
                return ParseForAll();
            case "A" or "E":
                tokens.Expect("[");
                return tokens.Before("]", Parse()) is { Operator: "until" } until ? until with { Operator = word + "U" } : throw new InputException(DiagnosticCode.Syntax, tokens.Previous.Place, "expected 'p U q' in these brackets");
            case ['A' or 'E', _]:
                return new(default, word, Parse(Level.Abort));
        }

        PslNode<T>[] trigger = word.StartsWith("next_event", StringComparison.Ordinal) ? [Parenthesised()] : [];
        bool needsRange = word.EndsWith("_a", StringComparison.Ordinal) || word.EndsWith("_e", StringComparison.Ordinal);
        PslRange<T>[] range = needsRange || tokens.At("[") ? [tokens.Before("]", tokens.After("[", () => ParseRange(mayBeWide: needsRange)))] : [];
        return new(default, word == "X" ? "next" : word, [.. trigger, trigger.Length + range.Length > 0 && tokens.At("(") ? Parenthesised() : Parse(Level.Abort)]) { IsStrong = isStrong, Ranges = range };
    }

    private PslNode<T> ParseForAll()
    {
        var variable = tokens.Current.Kind == TokenKind.Name ? tokens.Take() : throw tokens.Unexpected("a name");
        tokens.Expect("in");
        var ranges = tokens.Accept("boolean") ? [] : tokens.After("{", () => tokens.List(() => ParseRange(mayBeWide: true), "}"));
        tokens.Expect(":");
        return new(default, "forall", Parse(Level.Invariance)) { Variable = variable, Ranges = ranges };
    }

    private PslRange<T> ParseRange(bool mayBeWide)
    {
        var low = ParseExpression(isInSequence: false);
        return new(low, !(mayBeWide && tokens.Accept(RangeMark)) ? low : tokens.Accept("inf") ? null : ParseExpression(isInSequence: false));
    }

    private PslNode<T> ParseRepetition(Token first, PslNode<T>? repeated)
    {
        string mark = tokens.Take().Text;
        PslRange<T>[] range = mark == "[+]" || (mark != "[=" && tokens.Accept("]")) ? [] : [tokens.Before("]", ParseRange(mayBeWide: true))];
        return new(tokens.PlaceSince(first), mark == "[+]" ? "[*" : mark, repeated is null ? [] : [repeated]) { Ranges = range, IsInclusive = mark == "[+]" };
    }

    private PslNode<T> ParseBraces()
    {
        var first = tokens.Previous;
        var sequence = new PslNode<T>(default, "{", tokens.Before("}", Within(isSequence: true, () => ParseSequence(1)))) with { Place = tokens.PlaceSince(first) };
        while (!_isInSequence && LevelOf(tokens.Current.Text) == Level.Repetition)
        {
            sequence = ParseRepetition(first, sequence);
        }

        return _isInSequence ? sequence : tokens.At("(") ? new(default, "|->", sequence, Parenthesised()) : sequence with { IsStrong = AcceptAttached("!") };
    }

    private PslNode<T> ParseSequence(int lowest)
    {
        var first = tokens.Current;
        var left = Parse(Level.Implication);
        for (int level; (level = tokens.Current.Text switch { ";" => 1, ":" => 2, "|" => 3, "&" or "&&" => 4, "within" => 5, _ => 0 }) >= lowest;)
        {
            var (word, right) = (tokens.Take().Text, ParseSequence(level + 1));
            left = new(tokens.PlaceSince(first), word, left, right);
        }

        return left;
    }
}
