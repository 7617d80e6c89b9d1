using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>
/// Parses expressions and LTL formulas by precedence climbing, with Spin's precedences. All binary operators group to
/// the left.
/// </summary>
/// <param name="tokens">The text.</param>
/// <param name="processNames">
/// The names of all proctypes, which tell a remote reference from a label or a conditional.
/// </param>
/// <param name="isFormula">Whether the operators of LTL are known.</param>
internal sealed class PromelaExpressionParser(TokenStream tokens, HashSet<string> processNames, bool isFormula = false)
{
    private int _openBrackets;

    /// <summary>From the loosest to the tightest.</summary>
    private enum Precedence
    {
        NoOperator,
        Implication,
        Disjunction,
        Conjunction,
        Until,
        BitwiseOr,
        BitwiseXor,
        BitwiseAnd,
        Equality,
        Comparison,
        Shift,
        Additive,
        Multiplicative,
    }

    /// <summary>Outside a process there are no statements, so a line end separates nothing.</summary>
    public bool SpansLines { get; init; }

    public static void RefuseEmbeddedC(Token token)
    {
        if (PromelaTokens.EmbeddedC.Contains(token.Text))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                token.Place,
                $"embedded C ('{token.Text}') is not supported",
                "say it in Promela, for example in a d_step"
            );
        }
    }

    public Expression Parse() => Parse(Precedence.Implication);

    public Token ParseName(string expected = "a name")
    {
        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected(expected);
        }

        if (PromelaTokens.Keywords.Contains(tokens.Current.Text))
        {
            throw ReservedWords.Misuse(tokens.Current);
        }

        return tokens.Take();
    }

    public ReferenceExpression ParseReference()
    {
        var name = ParseName();
        var index = ParseOptionalSubscript();
        var field = tokens.Accept(".") ? ParseReference() : null;
        return new ReferenceExpression(tokens.PlaceSince(name), name, index, field);
    }

    public Expression? ParseOptionalSubscript() => tokens.Accept("[") ? Bracketed(Parse, "]") : null;

    /// <summary>The fields of a message: <c>a, b, c</c> or <c>a(b, c)</c>.</summary>
    public List<Expression> ParseMessage(bool isReceived)
    {
        List<Expression> fields = [];
        do
        {
            if (isReceived && tokens.Accept("("))
            {
                fields.AddRange(ParseBracketedMessage(isReceived, ")"));
                break;
            }

            // A received field has no comparison in it, so the '>' of c?<x> closes the message.
            fields.Add(isReceived ? Parse(Precedence.Additive) : Parse());
            if (tokens.At("(") && !StartsNewStatement())
            {
                tokens.Take();
                fields.AddRange(ParseBracketedMessage(isReceived, ")"));
                break;
            }
        } while (tokens.Accept(","));
        return fields;
    }

    /// <summary>The fields that follow an opening bracket, and the closing one.</summary>
    public List<Expression> ParseBracketedMessage(bool isReceived, string close) =>
        Bracketed(() => ParseMessage(isReceived), close);

    /// <summary>Parses what follows an opening bracket, where line ends separate nothing, and then its end.</summary>
    public T Bracketed<T>(Func<T> parse, string close)
    {
        _openBrackets++;
        var inside = parse();
        _openBrackets--;
        tokens.Expect(close);
        return inside;
    }

    private static int CharacterCode(Token token) =>
        token.Text switch
        {
            ['\'', var plain, '\''] => plain,
            ['\'', '\\', var escaped, '\''] => Unescape(escaped),
            _ => throw new InputException(
                DiagnosticCode.Syntax,
                token.Place,
                $"expected an expression, but found {token.Text}"
            ),
        };

    private static char Unescape(char letter) =>
        letter switch
        {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            'f' => '\f',
            _ => letter,
        };

    private static Precedence ArithmeticPrecedence(string symbol) =>
        symbol switch
        {
            "|" => Precedence.BitwiseOr,
            "^" => Precedence.BitwiseXor,
            "&" => Precedence.BitwiseAnd,
            "==" or "!=" => Precedence.Equality,
            "<" or "<=" or ">" or ">=" => Precedence.Comparison,
            "<<" or ">>" => Precedence.Shift,
            "+" or "-" => Precedence.Additive,
            "*" or "/" or "%" => Precedence.Multiplicative,
            _ => Precedence.NoOperator,
        };

    private static string? TemporalPrefix(string text) =>
        text switch
        {
            "[]" or "always" => "[]",
            "<>" or "eventually" => "<>",
            "X" or "next" => "X",
            _ => null,
        };

    /// <summary>A line end separates statements, so what can start one does not continue the line before.</summary>
    private bool StartsNewStatement() => tokens.Current.StartsLine && _openBrackets == 0 && !isFormula && !SpansLines;

    /// <summary>The current token as a binary operator, in its standard spelling.</summary>
    private InfixOperator PeekInfix() =>
        tokens.Current.Text switch
        {
            "->" or "implies" when isFormula => new("->", Precedence.Implication),
            "<->" or "equivalent" when isFormula => new("<->", Precedence.Implication),
            "||" or "\\/" => new("||", Precedence.Disjunction),
            "&&" or "/\\" => new("&&", Precedence.Conjunction),
            "U" or "until" or "stronguntil" when isFormula => new("U", Precedence.Until),
            "W" or "weakuntil" when isFormula => new("W", Precedence.Until),
            "V" or "release" when isFormula => new("V", Precedence.Until),
            "-" when StartsNewStatement() => new("", Precedence.NoOperator),
            var symbol => new(symbol, ArithmeticPrecedence(symbol)),
        };

    private Expression Parse(Precedence loosest)
    {
        var first = tokens.Current;
        return ParseOperators(first, ParseUnary(), loosest);
    }

    /// <summary>Takes the binary operators that follow a left operand, which starts at a token.</summary>
    private Expression ParseOperators(Token first, Expression left, Precedence loosest)
    {
        for (var infix = PeekInfix(); infix.Precedence >= loosest; infix = PeekInfix())
        {
            tokens.Take();
            var right = Parse(infix.Precedence + 1);
            left = new Binary(tokens.PlaceSince(first), infix.Symbol, left, right);
        }

        return left;
    }

    private Expression ParseUnary()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (isFormula && TemporalPrefix(first.Text) is { } temporal)
        {
            return ParseTemporal(temporal);
        }

        if (first.Text is not ("!" or "!!" or "-" or "~"))
        {
            return ParsePrimary();
        }

        tokens.Take();
        var operand = ParseUnary();
        var place = tokens.PlaceSince(first);
        if (first.Text == "!!")
        {
            // The lexer has taken two negations for a sorted send.
            return new Unary(place, "!", new Unary(place, "!", operand));
        }

        return new Unary(place, first.Text, operand);
    }

    private Unary ParseTemporal(string symbol)
    {
        var first = tokens.Take();
        bool isWord = first.Kind == TokenKind.Name;
        if (isWord && (tokens.At("[") || IsAtOperandEnd()))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                first.Place,
                $"in a formula, '{first.Text}' is a reserved word: it is a temporal operator",
                "give the variable another name"
            );
        }

        bool maySubtract = isWord && tokens.At("-");
        var operand = Parse(Precedence.BitwiseOr);
        return new Unary(tokens.PlaceSince(first), symbol, operand) { PossibleName = maySubtract ? first : null };
    }

    /// <summary>Whether the token can only follow an operand. A minus sign can also start one.</summary>
    private bool IsAtOperandEnd()
    {
        if (tokens.AtEnd || tokens.Current.Text is ")" or "}" or "]" or ".")
        {
            return true;
        }

        return tokens.Current.Kind == TokenKind.Symbol
            && !tokens.At("-")
            && PeekInfix().Precedence != Precedence.NoOperator;
    }

    private Expression ParsePrimary()
    {
        var first = tokens.Current;
        RefuseEmbeddedC(first);
        switch (first)
        {
            case { Kind: TokenKind.Number }:
                return ParseNumber();
            case { Kind: TokenKind.Quoted }:
                tokens.Take();
                return new NumberExpression(first.Place, CharacterCode(first));
            case { Text: "true" or "skip" or "false" }:
                tokens.Take();
                return new NumberExpression(first.Place, first.Text == "false" ? 0 : 1);
            case { Text: "(" }:
                tokens.Take();
                return Bracketed(ParseParenthesised, ")");
            case { Kind: TokenKind.Name }:
                return ParseNamed();
            default:
                throw tokens.Unexpected("an expression");
        }
    }

    private NumberExpression ParseNumber()
    {
        var token = tokens.Take();
        if (Digits.Parse(token.Text, 10) is not { } value || value > uint.MaxValue)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                token.Place,
                $"'{token.Text}' is not a decimal number of at most 32 bits"
            );
        }

        return new NumberExpression(token.Place, unchecked((int)(uint)value));
    }

    /// <summary>An operand that starts with a word.</summary>
    private Expression ParseNamed()
    {
        var word = tokens.Current;
        if (IsKeywordUsedAsVariable())
        {
            throw ReservedWords.Misuse(word);
        }

        if (word.Text == "run")
        {
            return ParseRun();
        }

        if (PromelaTokens.Functions.TryGetValue(word.Text, out int arity))
        {
            return ParseCall(arity);
        }

        if (processNames.Contains(word.Text) && TryParseRemoteReference() is { } remote)
        {
            return remote;
        }

        if (PromelaTokens.Keywords.Contains(word.Text))
        {
            throw tokens.Unexpected("an expression");
        }

        return ParseReferenceOrPoll();
    }

    private bool IsKeywordUsedAsVariable()
    {
        if (PromelaTokens.Functions.ContainsKey(tokens.Current.Text))
        {
            return tokens.Peek(1).Text != "(";
        }

        return PromelaTokens.Keywords.Contains(tokens.Current.Text)
            && tokens.Peek(1).Text is "=" or "++" or "--" or "==" or "!=" or "<" or ">" or "<=" or ">=" or ")";
    }

    private Run ParseRun()
    {
        var keyword = tokens.Take();
        var process = ParseName("a proctype's name");
        var arguments = ParseArguments();
        var priority = tokens.Accept("priority") ? ParseUnary() : null;
        return new Run(tokens.PlaceSince(keyword), process, arguments, priority);
    }

    private Call ParseCall(int arity)
    {
        var function = tokens.Take();
        var arguments = ParseArguments();
        var place = tokens.PlaceSince(function);
        if (arguments.Count != arity)
        {
            throw new InputException(DiagnosticCode.Syntax, place, $"'{function.Text}' takes {arity} argument(s)");
        }

        return new Call(place, function.Text, arguments);
    }

    /// <summary>What stands between parentheses, which is the only place for a conditional expression.</summary>
    private Expression ParseParenthesised()
    {
        var first = tokens.Current;
        var condition = Parse(Precedence.Disjunction);
        if (!tokens.Accept("->"))
        {
            return ParseOperators(first, condition, Precedence.Implication);
        }

        // In a formula, only the colon tells the arrow of a conditional expression from an implication.
        var then = Parse(Precedence.Disjunction);
        if (isFormula && !tokens.At(":"))
        {
            Binary implication = new(tokens.PlaceSince(first), "->", condition, then);
            return ParseOperators(first, implication, Precedence.Implication);
        }

        tokens.Expect(":");
        var otherwise = Parse();
        return new Conditional(condition.Place.To(otherwise.Place), condition, then, otherwise);
    }

    private Expression ParseReferenceOrPoll()
    {
        var reference = ParseReference();
        bool isPoll = tokens.Current.Text is "?" or "??" && tokens.Peek(1).Text == "[";
        if (!isPoll)
        {
            return reference;
        }

        bool isRandom = tokens.Take().Text == "??";
        tokens.Expect("[");
        var fields = ParseBracketedMessage(isReceived: true, "]");
        return new Poll(tokens.PlaceSince(reference.Name), reference, isRandom, fields);
    }

    /// <summary>Takes nothing, and gives null, if the name of the proctype has no '@' or ':' after it.</summary>
    private Remote? TryParseRemoteReference()
    {
        int start = tokens.Position;
        var process = tokens.Take();
        var pid = ParseOptionalSubscript();
        if (tokens.Current.Text is not ("@" or ":"))
        {
            tokens.Position = start;
            return null;
        }

        bool isLabel = tokens.Take().Text == "@";
        var member = isLabel ? new ReferenceExpression(tokens.Current.Place, ParseName("a label")) : ParseReference();
        return new Remote(tokens.PlaceSince(process), process, pid, isLabel, member);
    }

    private List<Expression> ParseArguments()
    {
        tokens.Expect("(");
        _openBrackets++;
        var arguments = tokens.ParseList(Parse, ")", mayBeEmpty: true);
        _openBrackets--;
        return arguments;
    }

    private readonly record struct InfixOperator(string Symbol, Precedence Precedence);
}
