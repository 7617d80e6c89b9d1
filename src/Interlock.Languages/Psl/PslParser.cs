using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>
/// PSL (IEEE 1850), by precedence climbing. A flavour supplies its expressions and its spelling of the connectives,
/// and settles each token that both grammars claim. The host's operators bind more tightly than any of PSL's.
/// </summary>
internal abstract class PslParser<T>(TokenStream tokens)
    where T : class
{
    private static readonly HashSet<string> Prefixes =
    [
        "always",
        "never",
        "eventually",
        "forall",
        "next",
        "next_a",
        "next_e",
        "next_event",
        "next_event_a",
        "next_event_e",
    ];

    private static readonly HashSet<string> Letters = ["G", "F", "X", "AG", "AF", "AX", "EG", "EF", "EX"];

    private Context _context;

    private enum Context
    {
        Property,

        /// <summary>Directly within braces.</summary>
        Sequence,

        /// <summary>Before the letter in <c>[p U q]</c>.</summary>
        LeftOfUntil,
    }

    protected TokenStream Tokens => tokens;

    /// <summary>What stands between the bounds of a range.</summary>
    protected abstract string RangeMark { get; }

    /// <summary>Whether <c>{r} |-> {s}</c> is one operand, which no operator beside it can split.</summary>
    protected virtual bool ClosesSuffixImplication => false;

    private bool IsInSequence => _context == Context.Sequence;

    public PslNode<T> Parse() => Within(Context.Property, () => Parse(PslLevel.Invariance));

    /// <summary>An expression that binds more tightly than the connectives.</summary>
    protected abstract T ParseExpression(bool isInSequence);

    /// <summary>The VHDL name of a connective, if the token is one.</summary>
    protected abstract string? ConnectiveOf(Token token);

    /// <summary>Whether the parenthesis some way ahead belongs to an expression.</summary>
    protected abstract bool IsExpressionAt(int ahead, bool isInSequence);

    /// <summary>Whether the word some way ahead is a prefix operator with its operand, and not a name.</summary>
    protected abstract bool HasOperand(int ahead);

    /// <summary>How a token is spelt, if the letters of LTL and CTL are operators here.</summary>
    protected abstract string? LetterOf(Token token);

    /// <summary>Refuses a connective whose grouping with those among its operands is not settled.</summary>
    protected virtual void RequireClearGrouping(Token connective, PslNode<T> operand) { }

    /// <summary>The level of an infix operator, given its token and its name here.</summary>
    protected virtual PslLevel LevelOf(Token token, string word) =>
        word switch
        {
            "->" or "<->" => PslLevel.Implication,
            "|->" or "|=>" => PslLevel.Suffix,
            "until" or "until_" or "before" or "before_" or "U" or "W" => PslLevel.Bounding,
            "abort" or "async_abort" or "sync_abort" => PslLevel.Abort,
            "[*" or "[+]" or "[=" or "[->" => PslLevel.Repetition,
            "or" or "nor" or "xor" or "xnor" => PslLevel.Or,
            "and" or "nand" => PslLevel.And,
            _ => PslLevel.None,
        };

    protected virtual bool GroupsToTheRight(PslLevel level) => level <= PslLevel.Bounding;

    /// <summary>The loosest operator that the operand of a prefix operator takes in.</summary>
    protected virtual PslLevel OperandLevelOf(string prefix) =>
        prefix is "always" or "never" or "G" or "forall" ? PslLevel.Invariance : PslLevel.Abort;

    /// <summary>Whether the text declares a name that is spelt like a word, anywhere.</summary>
    protected bool IsDeclaredInText(string word)
    {
        for (int ahead = -tokens.Position; tokens.Peek(ahead).Kind != TokenKind.End; ahead++)
        {
            if (tokens.Peek(ahead).Text == word && tokens.Peek(ahead + 1).Text is ":" or "," or ":=")
            {
                return true;
            }
        }

        return false;
    }

    private static int SequenceLevelOf(Token token) =>
        token.Text switch
        {
            ";" => 1,
            ":" => 2,
            "|" => 3,
            "&" or "&&" => 4,
            "within" => 5,
            _ => 0,
        };

    private static bool StartsSequence(Token token) => token.Text is "{" or "[*" or "[+]";

    private TResult Within<TResult>(Context context, Func<TResult> parse)
    {
        var outer = _context;
        _context = context;
        try
        {
            return parse();
        }
        finally
        {
            _context = outer;
        }
    }

    private bool AcceptAttached(string mark) => !tokens.Current.FollowsSpace && tokens.Accept(mark);

    private bool IsUntilLetter(Token token) => LetterOf(token) is "U" or "W";

    private PslNode<T> Parse(PslLevel lowest)
    {
        var first = tokens.Current;
        var left = ParsePrefixed();
        while (true)
        {
            var token = tokens.Current;
            string word = ConnectiveOf(token) ?? (IsUntilLetter(token) ? LetterOf(token)! : token.Text);
            var level = LevelOf(token, word);
            if (level < lowest || (_context == Context.LeftOfUntil && IsUntilLetter(token)))
            {
                return left;
            }

            if (level == PslLevel.Repetition)
            {
                left = ParseStrength(first, ParseRepetition(first, left));
            }
            else if (IsInSequence && (left.IsSequence || StartsSequence(tokens.Peek(1))))
            {
                // Beside a sequence, the same symbols join sequences.
                return left;
            }
            else
            {
                left = ParseInfix(first, left, word, level);
            }
        }
    }

    private PslNode<T> ParseInfix(Token first, PslNode<T> left, string word, PslLevel level)
    {
        var token = tokens.Take();
        bool isBounding = level is PslLevel.Before or PslLevel.Bounding;
        bool isStrong = word == "U" || (isBounding && word != "W" && AcceptAttached("!"));
        bool isInclusive = isBounding && (word[^1] == '_' || AcceptAttached("_"));
        var right = Parse(GroupsToTheRight(level) ? level : level + 1);
        if (level > PslLevel.Repetition)
        {
            RequireClearGrouping(token, left);
            RequireClearGrouping(token, right);
        }

        string name = word switch
        {
            "U" or "W" => "until",
            "async_abort" or "sync_abort" => "abort",
            _ => word.TrimEnd('_'),
        };
        return new(tokens.PlaceSince(first), name, left, right) { IsStrong = isStrong, IsInclusive = isInclusive };
    }

    private string? PrefixAt(int ahead)
    {
        var token = tokens.Peek(ahead);
        var next = tokens.Peek(ahead + 1);
        string? letter = LetterOf(token);
        if (letter is "A" or "E")
        {
            return next.Text == "[" && HoldsUntil(ahead + 1) ? letter : null;
        }

        string word = letter is not null && Letters.Contains(letter) ? letter : token.Text;
        if (!Prefixes.Contains(word) && (letter is null || !Letters.Contains(word)))
        {
            return null;
        }

        if (next.Text == "[")
        {
            // A subscript is never followed by a parenthesis, and never holds an "until".
            bool hasCount =
                word.StartsWith("next", StringComparison.Ordinal)
                || (word == "X" && tokens.Peek(tokens.AfterBrackets(ahead + 1)).Text == "(");
            return hasCount || HoldsUntil(ahead + 1) ? word : null;
        }

        return next.Text == "!" || StartsSequence(next) || HasOperand(ahead) ? word : null;
    }

    private bool HoldsUntil(int ahead) =>
        Enumerable.Range(ahead, tokens.AfterBrackets(ahead) - ahead).Any(inside => IsUntilLetter(tokens.Peek(inside)));

    private bool IsPslAt(int ahead)
    {
        while (ConnectiveOf(tokens.Peek(ahead)) == "not")
        {
            ahead++;
        }

        var token = tokens.Peek(ahead);
        return PrefixAt(ahead) is not null
            || StartsSequence(token)
            || (token.Text == "[" && HoldsUntil(ahead))
            || (token.Text == "(" && !IsExpressionAt(ahead, IsInSequence));
    }

    private PslNode<T> ParsePrefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        var node = IsPslAt(0) ? ParsePsl() : ParseStrength(first, ParseHost());
        node = node with { Place = tokens.PlaceSince(first) };
        if (tokens.Accept("@"))
        {
            return new PslNode<T>(node.Place, "@", node) { Expression = ParseExpression(isInSequence: true) };
        }

        return node;
    }

    private PslNode<T> ParseHost()
    {
        var first = tokens.Current;
        var expression = ParseExpression(IsInSequence);
        return new PslNode<T>(tokens.PlaceSince(first), "host") { Expression = expression };
    }

    private PslNode<T> ParsePsl()
    {
        var first = tokens.Current;
        if (PrefixAt(0) is { } word)
        {
            var follower = tokens.Peek(1);
            return ParseOperator(word) with { Keyword = new PslKeyword(first, follower) };
        }

        switch (first.Text)
        {
            case "[*" or "[+]":
                return ParseRepetition(first, null);
            case "{":
                return ParseBraces();
            case "(":
                return ParseParenthesised();
            case "[":
                return ParseBracketedUntil();
            default:
                tokens.Take();
                return new PslNode<T>(default, "not", ParsePrefixed());
        }
    }

    private PslNode<T> ParseParenthesised()
    {
        tokens.Expect("(");
        return tokens.Before(")", Parse()) with { IsEnclosed = true };
    }

    /// <summary>
    /// An operand that the grammar wants in parentheses. They may only be the start of an expression.
    /// </summary>
    private PslNode<T> ParseClosedOperand() => IsExpressionAt(0, IsInSequence) ? ParseHost() : ParseParenthesised();

    /// <summary><c>[p U q]</c> or <c>[p W q]</c>, where each side runs as far as it can.</summary>
    private PslNode<T> ParseBracketedUntil()
    {
        var first = tokens.Expect("[");
        var left = Within(Context.LeftOfUntil, () => Parse(PslLevel.Invariance));
        if (!IsUntilLetter(tokens.Current))
        {
            throw tokens.Unexpected("'U' or 'W'");
        }

        bool isStrong = LetterOf(tokens.Take()) == "U";
        var right = tokens.Before("]", Parse());
        return new(tokens.PlaceSince(first), "until", left, right) { IsStrong = isStrong };
    }

    private PslNode<T> ParseOperator(string word)
    {
        tokens.Take();
        bool isNext = word == "X" || word.StartsWith("next", StringComparison.Ordinal);
        bool isStrong = (isNext || word == "eventually") && AcceptAttached("!");
        if (isNext)
        {
            return ParseNext(word) with { IsStrong = isStrong };
        }

        switch (word)
        {
            case "eventually" when !isStrong:
                throw tokens.Unexpected("'!'", "PSL has only the strong form, 'eventually!'");
            case "forall":
                return ParseForAll();
            case "A" or "E":
                return ParseBracketedUntil() with { Operator = word + "U" };
            default:
                string name = word switch
                {
                    "G" => "always",
                    "F" => "eventually",
                    _ => word,
                };
                return new(default, name, Parse(OperandLevelOf(word)));
        }
    }

    private PslNode<T> ParseNext(string word)
    {
        PslNode<T>[] trigger = word.StartsWith("next_event", StringComparison.Ordinal) ? [ParseParenthesised()] : [];
        bool needsRange =
            word.EndsWith("_a", StringComparison.Ordinal) || word.EndsWith("_e", StringComparison.Ordinal);
        PslRange<T>[] range = [];
        if (needsRange || (tokens.At("[") && !HoldsUntil(0)))
        {
            tokens.Expect("[");
            range = [tokens.Before("]", ParseRange(mayBeWide: needsRange))];
        }

        bool isClosed = trigger.Length + range.Length > 0 && tokens.At("(");
        var operand = isClosed ? ParseClosedOperand() : Parse(OperandLevelOf(word));
        return new(default, word == "X" ? "next" : word, [.. trigger, operand]) { Ranges = range };
    }

    private PslNode<T> ParseForAll()
    {
        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("a name");
        }

        var variable = tokens.Take();
        tokens.Expect("in");
        List<PslRange<T>> ranges = [];
        if (!tokens.Accept("boolean"))
        {
            tokens.Expect("{");
            ranges = tokens.List(() => ParseRange(mayBeWide: true), "}");
        }

        tokens.Expect(":");
        int start = tokens.Position;
        var body = Parse(OperandLevelOf("forall"));

        // Where a flavour ends the body early, a later use of the variable shows that the longer one is meant.
        if (OperandLevelOf("forall") != PslLevel.Invariance && IsUsedAhead(variable))
        {
            tokens.Position = start;
            body = Parse(PslLevel.Invariance);
        }

        return new(default, "forall", body) { Variable = variable, Ranges = ranges };
    }

    /// <summary>Whether a name comes before the property or its brackets end, and before it is bound anew.</summary>
    private bool IsUsedAhead(Token name)
    {
        int end = 0;
        while (
            tokens.Peek(end) is { Kind: not TokenKind.End, Text: not (";" or ")" or "]" or "}") } token
            && !token.Text.EndsWith("SPEC", StringComparison.Ordinal)
        )
        {
            end = token.Text is "(" or "[" or "{" or "[*" or "[=" or "[->" ? tokens.AfterBrackets(end) : end + 1;
        }

        int first = Enumerable.Range(0, end).FirstOrDefault(ahead => tokens.Peek(ahead).Text == name.Text, -1);
        return first >= 0 && tokens.Peek(first - 1).Text != "forall";
    }

    private PslRange<T> ParseRange(bool mayBeWide)
    {
        var low = ParseExpression(isInSequence: false);
        if (!mayBeWide || !tokens.Accept(RangeMark))
        {
            return new(low, low);
        }

        return new(low, tokens.Accept("inf") ? null : ParseExpression(isInSequence: false));
    }

    private PslNode<T> ParseRepetition(Token first, PslNode<T>? repeated)
    {
        string mark = tokens.Take().Text;
        bool isBare = mark == "[+]" || (mark != "[=" && tokens.Accept("]"));
        PslRange<T>[] range = isBare ? [] : [tokens.Before("]", ParseRange(mayBeWide: true))];
        return new(tokens.PlaceSince(first), mark == "[+]" ? "[*" : mark, repeated is null ? [] : [repeated])
        {
            Ranges = range,
            IsInclusive = mark == "[+]",
        };
    }

    /// <summary>The <c>!</c> that makes a property of a sequence strong, if it is there.</summary>
    private PslNode<T> ParseStrength(Token first, PslNode<T> sequence)
    {
        if (IsInSequence || !AcceptAttached("!"))
        {
            return sequence;
        }

        return new(tokens.PlaceSince(first), "{", sequence) { IsStrong = true };
    }

    private PslNode<T> ParseBracedSequence()
    {
        var first = tokens.Expect("{");
        var inside = tokens.Before("}", Within(Context.Sequence, () => ParseSequence(1)));
        PslNode<T> sequence = new(tokens.PlaceSince(first), "{", inside);
        while (!IsInSequence && tokens.Current.Text is "[*" or "[+]" or "[=" or "[->")
        {
            sequence = ParseRepetition(first, sequence);
        }

        return sequence;
    }

    private PslNode<T> ParseBraces()
    {
        var first = tokens.Current;
        var sequence = ParseBracedSequence();
        if (IsInSequence)
        {
            return sequence;
        }

        if (tokens.At("("))
        {
            return new(default, "|->", sequence, ParseClosedOperand());
        }

        if (ClosesSuffixImplication && tokens.Current.Text is "|->" or "|=>" && tokens.Peek(1).Text == "{")
        {
            return new(default, tokens.Take().Text, sequence, ParsePrefixed());
        }

        return ParseStrength(first, sequence);
    }

    private PslNode<T> ParseSequence(int lowest)
    {
        var first = tokens.Current;
        var left = Parse(PslLevel.Implication);
        while (SequenceLevelOf(tokens.Current) >= lowest)
        {
            var join = tokens.Take();
            var right = ParseSequence(SequenceLevelOf(join) + 1);
            left = new(tokens.PlaceSince(first), join.Text, left, right);
        }

        return left;
    }
}
