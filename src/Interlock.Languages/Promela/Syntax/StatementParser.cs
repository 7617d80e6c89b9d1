using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>Statements. They are separated by <c>;</c>, <c>-&gt;</c> or a line end, or by nothing after a closing brace.</summary>
/// <param name="tokens">The text.</param>
/// <param name="processNames">The names of all proctypes.</param>
/// <param name="inlines">The inlines defined so far.</param>
/// <param name="result">In an inline that is called for its value, where <c>return</c> puts it.</param>
internal sealed class StatementParser(
    TokenStream tokens,
    HashSet<string> processNames,
    Inlines inlines,
    Reference? result = null
)
{
    private readonly ExpressionParser _expressions = new(tokens, processNames);

    private bool AtSequenceEnd => tokens.AtEnd || tokens.Current.Text is "}" or "::" or "fi" or "od";

    public List<Statement> Braced()
    {
        tokens.Expect("{");
        var body = Sequence();
        tokens.Expect("}");
        return body;
    }

    private static string Unescape(string quoted) =>
        System.Text.RegularExpressions.Regex.Replace(quoted[1..^1], @"\\(.)", escape => escape.Groups[1].Value switch
            {
                "n" => "\n",
                "t" => "\t",
                "r" => "",
                var other => other,
            });

    private List<Statement> Sequence()
    {
        List<Statement> statements = [];
        do
        {
            statements.Add(Step());
            bool separated =
                tokens.Current.StartsLine
                || tokens.Previous.Text is "}" or "fi" or "od" or "else"
                || statements[^1] is Block;
            while (tokens.Accept(";") || tokens.Accept("->"))
            {
                separated = true;
            }

            if (!separated && !AtSequenceEnd)
            {
                throw tokens.Unexpected(
                    "';'",
                    statements[^1] is Condition { Expression: Reference name } ? HintFor(name) : null
                );
            }
        } while (!AtSequenceEnd);
        return statements;
    }

    private string? HintFor(Reference name) =>
        Spelling.Suggest(name.Name.Text, [.. inlines.Names, .. PromelaTokens.Keywords])
        ?? (tokens.At("(") ? $"there is no inline '{name.Name.Text}' above this place" : null);

    private Statement Step()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (first.Kind == TokenKind.Name && tokens.Peek(1).Text == ":" && first.Text != "mtype" && !IsRemoteVariable())
        {
            if (PromelaTokens.Keywords.Contains(first.Text))
            {
                throw ReservedWords.Misuse(first);
            }

            tokens.Position += 2;
            return new Labelled(
                first,
                AtSequenceEnd || tokens.At(";")
                    ? new Condition(new Number(first.Place, 1)) { Place = first.Place, Text = "skip" }
                    : Step()
            )
            {
                Place = first.Place,
            };
        }

        var statement = Placed();
        while (tokens.Accept("unless"))
        {
            statement = new Unless(statement, Placed()) { Place = first.Place };
        }

        return statement;
    }

    /// <summary>
    /// A label may have the name of a proctype. Only a condition can start with another process's variable, so
    /// <c>P:x</c> is a label before any other statement. Before a condition it is the variable, however it is spaced.
    /// </summary>
    private bool IsRemoteVariable()
    {
        var member = tokens.Peek(2);
        if (
            !processNames.Contains(tokens.Current.Text)
            || member.Kind != TokenKind.Name
            || member.StartsLine
            || PromelaTokens.Keywords.Contains(member.Text)
            || inlines.Has(member.Text)
        )
        {
            return false;
        }

        int after = 3;
        while (tokens.Peek(after).Text is "[" or ".")
        {
            after = tokens.Peek(after).Text == "[" ? tokens.AfterBrackets(after) : after + 2;
        }

        return tokens.Peek(after).Text is not ("=" or "++" or "--" or "!" or "!!" or "?" or "??" or ":" or "@");
    }

    private Statement Placed()
    {
        var (first, start) = (tokens.Current, tokens.Position);
        var statement = Bare();
        bool isShown = statement is not (OptionsStatement or For or Block { Kind: not BlockKind.Deterministic });
        return statement with { Place = tokens.PlaceSince(first), Text = isShown ? tokens.TextSince(start) : "" };
    }

    private Statement Bare()
    {
        if (PromelaTokens.Keywords.Contains(tokens.Current.Text) && tokens.Peek(1).Text is "=" or "++" or "--")
        {
            throw ReservedWords.Misuse(tokens.Current);
        }

        var declarations = new DeclarationParser(tokens, _expressions);
        if (declarations.AtDeclaration)
        {
            return new Declare(declarations.Parse());
        }

        if (tokens.At("{"))
        {
            return new Block(BlockKind.Plain, Braced());
        }

        int start = tokens.Position;
        return tokens.Take().Text switch
        {
            "if" => Options("fi"),
            "do" => Options("od"),
            "atomic" => new Block(BlockKind.Atomic, Braced()),
            "d_step" => new Block(BlockKind.Deterministic, Braced()),
            "else" => new Else(),
            "break" => new Break(),
            "goto" => new Goto(_expressions.Name("a label")),
            "assert" => new Assertion(_expressions.Parse()),
            "printf" => PrintFormatted(),
            "printm" => new Print("%e", [_expressions.Parse()]),
            "for" => Loop(),
            "select" => Selection(),
            "xr" or "xs" => Exclusive(),
            "return" => new Assignment(
                result
                    ?? throw new InputException(
                        DiagnosticCode.Misplaced,
                        tokens.Previous.Place,
                        "'return' belongs in an inline whose value is assigned"
                    ),
                _expressions.Parse()
            ),
            _ => Simple(start),
        };
    }

    private Statement Simple(int start)
    {
        tokens.Position = start;
        if (InlineCall(null) is { } call)
        {
            return call;
        }

        var expression =
            tokens.Current.Kind == TokenKind.End || tokens.Current.Text is "}" or "::" or "fi" or "od"
                ? throw tokens.Unexpected("a statement")
                : _expressions.Parse();
        if (
            expression is not Reference target
            || (tokens.Current.StartsLine && !tokens.At("="))
            || tokens.Current.Text is not ("=" or "++" or "--" or "!" or "!!" or "?" or "??")
        )
        {
            return new Condition(expression);
        }

        string symbol = tokens.Take().Text;
        switch (symbol)
        {
            case "=":
                return InlineCall(target) ?? (Statement)new Assignment(target, _expressions.Parse());
            case "++" or "--":
                return new Assignment(
                    target,
                    new Binary(target.Place, symbol[..1], target, new Number(target.Place, 1))
                );
            case "!" or "!!":
                return new SendStatement(target, symbol == "!!", _expressions.Message(isReceived: false));
            default:
                bool keeps = tokens.Accept("<");
                return new ReceiveStatement(
                    target,
                    symbol == "??",
                    keeps,
                    keeps
                        ? _expressions.Bracketed(() => _expressions.Message(isReceived: true), ">")
                        : _expressions.Message(isReceived: true)
                );
        }
    }

    private Block? InlineCall(Reference? target)
    {
        if (!inlines.Has(tokens.Current.Text) || tokens.Peek(1).Text != "(")
        {
            return null;
        }

        int start = tokens.Position;
        var body = inlines.Expand(tokens, text => new StatementParser(text, processNames, inlines, target).Braced());
        return new Block(BlockKind.Inline, body) { Call = tokens.TextSince(start) };
    }

    private OptionsStatement Options(string close)
    {
        List<List<Statement>> options = [];
        do
        {
            tokens.Expect("::");
            options.Add(Sequence());
        } while (tokens.At("::"));
        tokens.Expect(close);
        return new OptionsStatement(close == "od", options);
    }

    private Print PrintFormatted()
    {
        tokens.Expect("(");
        string format = tokens.Current.Text is ['"', .., '"']
            ? Unescape(tokens.Take().Text)
            : throw tokens.Unexpected("a string");
        return new Print(
            format,
            _expressions.Bracketed(() => tokens.Accept(",") ? _expressions.Message(isReceived: false) : [], ")")
        );
    }

    private (Reference Variable, Expression From, Expression? To) Range(bool mayBeCollection)
    {
        tokens.Expect("(");
        return _expressions.Bracketed<(Reference, Expression, Expression?)>(
            () =>
            {
                var variable = _expressions.Reference();
                if (mayBeCollection && tokens.Accept("in"))
                {
                    return (variable, _expressions.Reference(), null);
                }

                tokens.Expect(":");
                var from = _expressions.Parse();
                tokens.Expect("..");
                return (variable, from, _expressions.Parse());
            },
            ")"
        );
    }

    private For Loop()
    {
        var (variable, from, to) = Range(mayBeCollection: true);
        return new For(variable, from, to, Braced());
    }

    private Select Selection()
    {
        bool isLiteral =
            tokens.Peek(3).Kind == TokenKind.Number
            && tokens.Peek(4).Text == ".."
            && tokens.Peek(5).Kind == TokenKind.Number
            && tokens.Peek(6).Text == ")";
        var (variable, from, to) = Range(mayBeCollection: false);
        return new Select(variable, from, to!, isLiteral);
    }

    private ExclusiveUse Exclusive()
    {
        List<Reference> channels = [_expressions.Reference()];
        while (tokens.Accept(","))
        {
            channels.Add(_expressions.Reference());
        }

        return new ExclusiveUse(channels);
    }
}
