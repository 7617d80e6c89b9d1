using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>Expressions by precedence climbing, with Spin's precedences; all binary operators group to the left.</summary>
/// <param name="tokens">The text.</param>
/// <param name="processNames">The names of all proctypes, which tell a remote reference from a label or a conditional.</param>
/// <param name="isFormula">Whether the operators of LTL are known.</param>
internal sealed class ExpressionParser(TokenStream tokens, HashSet<string> processNames, bool isFormula = false)
{
    private const int Disjunction = 2;
    private const int BitwiseOr = 5;
    private const int Additive = 11;

    private int _brackets;

    /// <summary>Outside a process there are no statements, so a line end separates nothing.</summary>
    public bool SpansLines { get; init; }

    public Expression Parse() => Parse(1);

    public Token Name(string what = "a name")
    {
        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected(what);
        }

        if (PromelaTokens.Keywords.Contains(tokens.Current.Text))
        {
            throw ReservedWords.Misuse(tokens.Current);
        }

        return tokens.Take();
    }

    public Reference Reference()
    {
        var name = Name();
        var index = Subscript();
        var field = tokens.Accept(".") ? Reference() : null;
        return new Reference(tokens.PlaceSince(name), name, index, field);
    }

    /// <summary>The fields of a message: <c>a, b, c</c> or <c>a(b, c)</c>.</summary>
    public List<Expression> Message(bool isReceived)
    {
        List<Expression> fields = [];
        do
        {
            if (isReceived && tokens.Accept("("))
            {
                fields.AddRange(Bracketed(() => Message(isReceived), ")"));
                break;
            }

            fields.Add(isReceived ? Parse(Additive) : Parse());
            if (tokens.At("(") && !EndsStatement())
            {
                tokens.Take();
                fields.AddRange(Bracketed(() => Message(isReceived), ")"));
                break;
            }
        } while (tokens.Accept(","));
        return fields;
    }

    public T Bracketed<T>(Func<T> parse, string close)
    {
        _brackets++;
        var inside = parse();
        _brackets--;
        tokens.Expect(close);
        return inside;
    }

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

    private static int CharacterCode(Token token) =>
        token.Text switch
        {
            ['\'', var plain, '\''] => plain,
            ['\'', '\\', var escaped, '\''] => escaped switch
            {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                'f' => '\f',
                _ => escaped,
            },
            _ => throw new InputException(
                DiagnosticCode.Syntax,
                token.Place,
                $"expected an expression, but found {token.Text}"
            ),
        };

    /// <summary>A line end separates statements, so what can start one does not continue the line before.</summary>
    private bool EndsStatement() => tokens.Current.StartsLine && _brackets == 0 && !isFormula && !SpansLines;

    private (string Operator, int Precedence) Infix() =>
        tokens.Current.Text switch
        {
            "->" or "implies" when isFormula => ("->", 1),
            "<->" or "equivalent" when isFormula => ("<->", 1),
            "||" or "\\/" => ("||", Disjunction),
            "&&" or "/\\" => ("&&", 3),
            "U" or "until" or "stronguntil" when isFormula => ("U", 4),
            "W" or "weakuntil" when isFormula => ("W", 4),
            "V" or "release" when isFormula => ("V", 4),
            "-" when EndsStatement() => ("", 0),
            var text => (
                text,
                text switch
                {
                    "|" => BitwiseOr,
                    "^" => 6,
                    "&" => 7,
                    "==" or "!=" => 8,
                    "<" or "<=" or ">" or ">=" => 9,
                    "<<" or ">>" => 10,
                    "+" or "-" => Additive,
                    "*" or "/" or "%" => 12,
                    _ => 0,
                }
            ),
        };

    private Expression Parse(int loosest) => Continue(tokens.Current, Prefixed(), loosest);

    /// <summary>Takes the operators that follow a left operand, which starts at a token.</summary>
    private Expression Continue(Token first, Expression left, int loosest)
    {
        for (var (symbol, precedence) = Infix(); precedence >= loosest; (symbol, precedence) = Infix())
        {
            tokens.Take();
            var right = Parse(precedence + 1);
            left = new Binary(tokens.PlaceSince(first), symbol, left, right);
        }

        return left;
    }

    private Expression Prefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        string? temporal = !isFormula
            ? null
            : first.Text switch
            {
                "[]" or "always" => "[]",
                "<>" or "eventually" => "<>",
                "X" or "next" => "X",
                _ => null,
            };
        if (temporal is null && first.Text is not ("!" or "!!" or "-" or "~"))
        {
            return Primary();
        }

        tokens.Take();
        if (temporal is not null && first.Kind == TokenKind.Name && (tokens.At("[") || IsAtOperandEnd()))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                first.Place,
                $"in a formula, '{first.Text}' is a reserved word: it is a temporal operator",
                "give the variable another name"
            );
        }

        bool maySubtract = first.Kind == TokenKind.Name && tokens.At("-");
        var operand = temporal is null ? Prefixed() : Parse(BitwiseOr);
        var place = tokens.PlaceSince(first);
        if (first.Text == "!!")
        {
            return new Unary(place, "!", new Unary(place, "!", operand));
        }

        return new Unary(place, temporal ?? first.Text, operand) { PossibleName = maySubtract ? first : null };
    }

    /// <summary>Whether the token can only follow an operand. A minus sign can also start one.</summary>
    private bool IsAtOperandEnd() =>
        tokens.AtEnd
        || tokens.Current.Text is ")" or "}" or "]" or "."
        || (tokens.Current.Kind == TokenKind.Symbol && !tokens.At("-") && Infix().Precedence > 0);

    private Expression Primary()
    {
        var first = tokens.Current;
        RefuseEmbeddedC(first);
        switch (first)
        {
            case { Kind: TokenKind.Number }:
                return Digits.Parse(tokens.Take().Text, 10) is { } value && value <= uint.MaxValue
                    ? new Number(first.Place, unchecked((int)(uint)value))
                    : throw new InputException(
                        DiagnosticCode.Syntax,
                        first.Place,
                        $"'{first.Text}' is not a decimal number of at most 32 bits"
                    );
            case { Kind: TokenKind.Quoted }:
                return new Number(first.Place, CharacterCode(tokens.Take()));
            case { Text: "true" or "skip" or "false" }:
                return new Number(first.Place, tokens.Take().Text == "false" ? 0 : 1);
            case { Text: "(" }:
                tokens.Take();
                return Bracketed(Parenthesised, ")");
            case { Kind: TokenKind.Name } when IsKeywordUsedAsVariable():
                throw ReservedWords.Misuse(first);
            case { Text: "run" }:
                tokens.Take();
                var (process, arguments) = (Name("a proctype's name"), Arguments());
                var priority = tokens.Accept("priority") ? Prefixed() : null;
                return new Run(tokens.PlaceSince(first), process, arguments, priority);
            case { Kind: TokenKind.Name } when PromelaTokens.Functions.TryGetValue(first.Text, out int count):
                tokens.Take();
                return Arguments() is var given && given.Count == count
                    ? new Call(tokens.PlaceSince(first), first.Text, given)
                    : throw new InputException(
                        DiagnosticCode.Syntax,
                        tokens.PlaceSince(first),
                        $"'{first.Text}' takes {count} argument(s)"
                    );
            case { Kind: TokenKind.Name } when processNames.Contains(first.Text) && RemoteReference() is { } remote:
                return remote;
            case { Kind: TokenKind.Name } when !PromelaTokens.Keywords.Contains(first.Text):
                return PollOf(Reference());
            default:
                throw tokens.Unexpected("an expression");
        }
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

    private Expression Parenthesised()
    {
        // In a formula, only the colon tells the arrow of a conditional expression from an implication.
        var first = tokens.Current;
        var condition = Parse(Disjunction);
        if (!tokens.Accept("->"))
        {
            return Continue(first, condition, 1);
        }

        var then = Parse(Disjunction);
        if (isFormula && !tokens.At(":"))
        {
            return Continue(first, new Binary(tokens.PlaceSince(first), "->", condition, then), 1);
        }

        tokens.Expect(":");
        var otherwise = Parse();
        return new Conditional(condition.Place.To(otherwise.Place), condition, then, otherwise);
    }

    private Expression PollOf(Reference channel)
    {
        if (tokens.Current.Text is not ("?" or "??") || tokens.Peek(1).Text != "[")
        {
            return channel;
        }

        bool isRandom = tokens.Take().Text == "??";
        tokens.Take();
        var fields = Bracketed(() => Message(isReceived: true), "]");
        return new Poll(tokens.PlaceSince(channel.Name), channel, isRandom, fields);
    }

    private Remote? RemoteReference()
    {
        int start = tokens.Position;
        var (process, pid) = (tokens.Take(), Subscript());
        if (tokens.Current.Text is not ("@" or ":"))
        {
            tokens.Position = start;
            return null;
        }

        bool isLabel = tokens.Take().Text == "@";
        var member = isLabel ? new Reference(tokens.Current.Place, Name("a label")) : Reference();
        return new Remote(tokens.PlaceSince(process), process, pid, isLabel, member);
    }

    private Expression? Subscript() => tokens.Accept("[") ? Bracketed(Parse, "]") : null;

    private List<Expression> Arguments()
    {
        tokens.Expect("(");
        _brackets++;
        var arguments = tokens.List(Parse, ")", mayBeEmpty: true);
        _brackets--;
        return arguments;
    }
}
