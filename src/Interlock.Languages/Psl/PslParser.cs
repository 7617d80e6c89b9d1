using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>
/// Parses PSL (IEEE 1850) by precedence climbing. PSL has no expressions of its own: a flavour (VHDL or SMV) derives
/// from this class, supplies its expressions and its spelling of the connectives, and settles each token that both
/// grammars claim. The host language's operators bind more tightly than any of PSL's.
/// </summary>
/// <remarks>
/// This file has what a flavour defines, and the infix operators. Prefix operators and sequences have files of their
/// own. A node that is made with a default place gets its real one in <see cref="ParseOperand"/>.
/// </remarks>
/// <typeparam name="T">The host language's expressions.</typeparam>
internal abstract partial class PslParser<T>(TokenStream tokens)
    where T : class
{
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
    protected abstract string RangeSeparator { get; }

    /// <summary>Whether <c>{r} |-> {s}</c> is one operand, which no operator beside it can split.</summary>
    protected virtual bool ClosesSuffixImplication => false;

    private bool IsInSequence => _context == Context.Sequence;

    /// <summary>Parses a whole property.</summary>
    public PslNode<T> Parse() => ParseIn(Context.Property, () => ParseAtLevel(PslPrecedence.Invariance));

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
    protected virtual PslPrecedence LevelOf(Token token, string word) =>
        word switch
        {
            "->" or "<->" => PslPrecedence.Implication,
            "|->" or "|=>" => PslPrecedence.Suffix,
            "until" or "until_" or "before" or "before_" or "U" or "W" => PslPrecedence.Bounding,
            "abort" or "async_abort" or "sync_abort" => PslPrecedence.Abort,
            "[*" or "[+]" or "[=" or "[->" => PslPrecedence.Repetition,
            "or" or "nor" or "xor" or "xnor" => PslPrecedence.Or,
            "and" or "nand" => PslPrecedence.And,
            _ => PslPrecedence.None,
        };

    protected virtual bool GroupsToTheRight(PslPrecedence level) => level <= PslPrecedence.Bounding;

    /// <summary>The loosest operator that the operand of a prefix operator takes in.</summary>
    protected virtual PslPrecedence OperandLevelOf(string prefix) =>
        prefix is "always" or "never" or "G" or "forall" ? PslPrecedence.Invariance : PslPrecedence.Abort;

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

    private PslNode<T> ParseIn(Context context, Func<PslNode<T>> parse)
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

    /// <summary>Takes a suffix such as the <c>!</c> of <c>until!</c>, if no space comes before it.</summary>
    private bool AcceptAttached(string suffix) => !tokens.Current.FollowsSpace && tokens.Accept(suffix);

    private bool IsUntilLetter(Token token) => LetterOf(token) is "U" or "W";

    /// <summary>Whether a <c>U</c> or a <c>W</c> lies within the brackets that open some way ahead.</summary>
    private bool BracketsContainUntil(int ahead) =>
        Enumerable
            .Range(ahead, tokens.DistancePastBrackets(ahead) - ahead)
            .Any(inside => IsUntilLetter(tokens.Peek(inside)));

    /// <summary>Parses an operand, and then all infix and postfix operators that bind at least so tightly.</summary>
    private PslNode<T> ParseAtLevel(PslPrecedence lowest)
    {
        var first = tokens.Current;
        var left = ParseOperand();
        while (true)
        {
            var token = tokens.Current;
            string word = ConnectiveOf(token) ?? (IsUntilLetter(token) ? LetterOf(token)! : token.Text);
            var level = LevelOf(token, word);
            if (level < lowest || (_context == Context.LeftOfUntil && IsUntilLetter(token)))
            {
                return left;
            }

            if (level == PslPrecedence.Repetition)
            {
                left = ParseStrength(first, ParseRepetition(first, left));
            }
            else if (IsInSequence && (left.IsSequence || StartsSequence(tokens.Peek(1))))
            {
                // Beside a sequence, '&' and '|' join sequences, which is for ParseSequence to do.
                return left;
            }
            else
            {
                left = ParseInfix(first, left, word, level);
            }
        }
    }

    private PslNode<T> ParseInfix(Token first, PslNode<T> left, string word, PslPrecedence level)
    {
        var token = tokens.Take();

        // The lexer makes one token of "until_", but three of "until!_".
        bool isBounding = level is PslPrecedence.Before or PslPrecedence.Bounding;
        bool isStrong = word == "U" || (isBounding && word != "W" && AcceptAttached("!"));
        bool isInclusive = isBounding && (word[^1] == '_' || AcceptAttached("_"));
        var right = ParseAtLevel(GroupsToTheRight(level) ? level : level + 1);
        bool isConnective = level > PslPrecedence.Repetition;
        if (isConnective)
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

    /// <summary>Parses what may stand beside an infix operator, with its clock if it has one.</summary>
    private PslNode<T> ParseOperand()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        var node = IsAtPslOperand() ? ParsePslOperand() : ParseStrength(first, ParseHostExpression());
        node = node with { Place = tokens.PlaceSince(first) };
        if (tokens.Accept("@"))
        {
            return new PslNode<T>(node.Place, "@", node) { Expression = ParseExpression(isInSequence: true) };
        }

        return node;
    }

    /// <summary>Whether the next operand is PSL's and not the host's. A negation belongs to what it negates.</summary>
    private bool IsAtPslOperand()
    {
        int ahead = 0;
        while (ConnectiveOf(tokens.Peek(ahead)) == "not")
        {
            ahead++;
        }

        var token = tokens.Peek(ahead);
        return PrefixOperatorAt(ahead) is not null
            || StartsSequence(token)
            || (token.Text == "[" && BracketsContainUntil(ahead))
            || (token.Text == "(" && !IsExpressionAt(ahead, IsInSequence));
    }

    private PslNode<T> ParseHostExpression()
    {
        var first = tokens.Current;
        var expression = ParseExpression(IsInSequence);
        return new PslNode<T>(tokens.PlaceSince(first), "host") { Expression = expression };
    }

    private PslNode<T> ParsePslOperand()
    {
        var first = tokens.Current;
        if (PrefixOperatorAt(0) is { } word)
        {
            var follower = tokens.Peek(1);
            return ParsePrefixOperator(word) with { Keyword = new PslKeyword(first, follower) };
        }

        switch (first.Text)
        {
            case "[*" or "[+]":
                return ParseRepetition(first, repeated: null);
            case "{":
                return ParseOperandWithBraces();
            case "(":
                return ParseParenthesised();
            case "[":
                return ParseBracketedUntil();
            default:
                // IsAtPslOperand leaves only a negation.
                tokens.Take();
                return new PslNode<T>(default, "not", ParseOperand());
        }
    }

    private PslNode<T> ParseParenthesised()
    {
        tokens.Expect("(");
        var inside = Parse();
        tokens.Expect(")");
        return inside with { IsParenthesised = true };
    }

    /// <summary>
    /// An operand that the grammar wants in parentheses. They may be just the start of an expression.
    /// </summary>
    private PslNode<T> ParseEnclosedOperand() =>
        IsExpressionAt(0, IsInSequence) ? ParseHostExpression() : ParseParenthesised();

    /// <summary><c>[p U q]</c> or <c>[p W q]</c>, where each side runs as far as it can.</summary>
    private PslNode<T> ParseBracketedUntil()
    {
        var first = tokens.Expect("[");
        var left = ParseIn(Context.LeftOfUntil, () => ParseAtLevel(PslPrecedence.Invariance));
        if (!IsUntilLetter(tokens.Current))
        {
            throw tokens.Unexpected("'U' or 'W'");
        }

        bool isStrong = LetterOf(tokens.Take()) == "U";
        var right = Parse();
        tokens.Expect("]");
        return new(tokens.PlaceSince(first), "until", left, right) { IsStrong = isStrong };
    }

    /// <summary>A single number stands for the range from itself to itself.</summary>
    private PslRange<T> ParseRange(bool allowsTwoBounds)
    {
        var low = ParseExpression(isInSequence: false);
        if (!allowsTwoBounds || !tokens.Accept(RangeSeparator))
        {
            return new(low, low);
        }

        var high = tokens.Accept("inf") ? null : ParseExpression(isInSequence: false);
        return new(low, high);
    }
}
