using System.Text.RegularExpressions;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>
/// Parses statements. They are separated by <c>;</c>, <c>-&gt;</c> or a line end, or by nothing after a closing brace.
/// </summary>
/// <param name="tokens">The text.</param>
/// <param name="processNames">The names of all proctypes.</param>
/// <param name="inlines">The inlines defined so far.</param>
/// <param name="returnTarget">In an inline that is called for its value, where <c>return</c> puts it.</param>
internal sealed class PromelaStatementParser(
    TokenStream tokens,
    HashSet<string> processNames,
    Inlines inlines,
    ReferenceExpression? returnTarget = null
)
{
    private readonly PromelaExpressionParser _expressions = new(tokens, processNames);

    private bool AtSequenceEnd => tokens.AtEnd || tokens.Current.Text is "}" or "::" or "fi" or "od";

    /// <summary>Statements between braces.</summary>
    public List<Statement> ParseBlock()
    {
        tokens.Expect("{");
        var body = ParseSequence();
        tokens.Expect("}");
        return body;
    }

    /// <summary>Whether a symbol after a variable makes an assignment, a send or a receive of it.</summary>
    private static bool IsStatementOperator(string symbol) =>
        symbol is "=" or "++" or "--" or "!" or "!!" or "?" or "??";

    private static string Unquote(string quoted) =>
        Regex.Replace(quoted[1..^1], @"\\(.)", escape => Unescape(escape.Groups[1].Value));

    private static string Unescape(string letter) =>
        letter switch
        {
            "n" => "\n",
            "t" => "\t",
            "r" => "",
            _ => letter,
        };

    private List<Statement> ParseSequence()
    {
        List<Statement> statements = [];
        do
        {
            var statement = ParseStatement();
            statements.Add(statement);
            TakeSeparators(statement);
        } while (!AtSequenceEnd);
        return statements;
    }

    private void TakeSeparators(Statement previous)
    {
        bool isSeparated =
            tokens.Current.StartsLine || tokens.Previous.Text is "}" or "fi" or "od" or "else" || previous is Block;
        while (tokens.Accept(";") || tokens.Accept("->"))
        {
            isSeparated = true;
        }

        if (!isSeparated && !AtSequenceEnd)
        {
            throw tokens.Unexpected("';'", MissingSeparatorHint(previous));
        }
    }

    /// <summary>A misspelt keyword or inline is read as a variable, so the error shows only after it.</summary>
    private string? MissingSeparatorHint(Statement previous)
    {
        if (previous is not ConditionStatement { Expression: ReferenceExpression reference })
        {
            return null;
        }

        string name = reference.Name.Text;
        if (Spelling.Suggest(name, [.. inlines.Names, .. PromelaTokens.Keywords]) is { } suggestion)
        {
            return suggestion;
        }

        return tokens.At("(") ? $"there is no inline '{name}' above this place" : null;
    }

    /// <summary>A statement with its labels and its <c>unless</c> clauses.</summary>
    private Statement ParseStatement()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (AtLabel())
        {
            return ParseLabelled();
        }

        var statement = ParseWithPlace();
        while (tokens.Accept("unless"))
        {
            statement = new Unless(statement, ParseWithPlace()) { Place = first.Place };
        }

        return statement;
    }

    private bool AtLabel() =>
        tokens.Current.Kind == TokenKind.Name
        && tokens.Peek(1).Text == ":"
        && !tokens.At("mtype")
        && !AtRemoteVariable();

    /// <summary>
    /// A label may have the name of a proctype. Only a condition can start with another process's variable, so
    /// <c>P:x</c> is a label before any other statement. Before a condition it is the variable, however it is spaced.
    /// </summary>
    private bool AtRemoteVariable()
    {
        var member = tokens.Peek(2);
        bool mayBeVariable =
            member.Kind == TokenKind.Name
            && !member.StartsLine
            && !PromelaTokens.Keywords.Contains(member.Text)
            && !inlines.Has(member.Text);
        if (!processNames.Contains(tokens.Current.Text) || !mayBeVariable)
        {
            return false;
        }

        // Look past the member's indices and fields.
        int ahead = 3;
        while (tokens.Peek(ahead).Text is "[" or ".")
        {
            ahead = tokens.Peek(ahead).Text == "[" ? tokens.DistancePastBrackets(ahead) : ahead + 2;
        }

        string following = tokens.Peek(ahead).Text;
        return !IsStatementOperator(following) && following is not (":" or "@");
    }

    private Labelled ParseLabelled()
    {
        var label = tokens.Current;
        if (PromelaTokens.Keywords.Contains(label.Text))
        {
            throw ReservedWords.Misuse(label);
        }

        tokens.Take();
        tokens.Expect(":");
        if (AtSequenceEnd || tokens.At(";"))
        {
            ConditionStatement skip = new(new NumberExpression(label.Place, 1)) { Place = label.Place, Text = "skip" };
            return new Labelled(label, skip) { Place = label.Place };
        }

        return new Labelled(label, ParseStatement()) { Place = label.Place };
    }

    /// <summary>A statement with its place and, if a trace shows it as one step, its text.</summary>
    private Statement ParseWithPlace()
    {
        var first = tokens.Current;
        int start = tokens.Position;
        var statement = ParseUnlabelled();
        bool isCompound = statement is OptionsStatement or For or Block { Kind: not BlockKind.Deterministic };
        return statement with { Place = tokens.PlaceSince(first), Text = isCompound ? "" : tokens.TextSince(start) };
    }

    private Statement ParseUnlabelled()
    {
        if (PromelaTokens.Keywords.Contains(tokens.Current.Text) && tokens.Peek(1).Text is "=" or "++" or "--")
        {
            throw ReservedWords.Misuse(tokens.Current);
        }

        var declarations = new PromelaDeclarationParser(tokens, _expressions);
        if (declarations.AtDeclaration)
        {
            return new DeclarationStatement(declarations.Parse());
        }

        if (tokens.At("{"))
        {
            return new Block(BlockKind.Plain, ParseBlock());
        }

        int start = tokens.Position;
        if (ParseAfterKeyword(tokens.Take()) is { } statement)
        {
            return statement;
        }

        tokens.Position = start;
        return TryParseInlineCall(target: null) ?? ParseSimple();
    }

    /// <summary>The rest of the statement that a keyword starts; null if the token is no such keyword.</summary>
    private Statement? ParseAfterKeyword(Token keyword) =>
        keyword.Text switch
        {
            "if" => ParseOptions("fi"),
            "do" => ParseOptions("od"),
            "atomic" => new Block(BlockKind.Atomic, ParseBlock()),
            "d_step" => new Block(BlockKind.Deterministic, ParseBlock()),
            "else" => new Else(),
            "break" => new Break(),
            "goto" => new Goto(_expressions.ParseName("a label")),
            "assert" => new Assertion(_expressions.Parse()),
            "printf" => ParsePrintf(),
            "printm" => new Print("%e", [_expressions.Parse()]),
            "for" => ParseFor(),
            "select" => ParseSelect(),
            "xr" or "xs" => new ExclusiveUse(tokens.ParseSeparated(_expressions.ParseReference, ",")),
            "return" => ParseReturn(keyword),
            _ => null,
        };

    /// <summary>A condition, an assignment, a send or a receive.</summary>
    private Statement ParseSimple()
    {
        if (AtSequenceEnd)
        {
            throw tokens.Unexpected("a statement");
        }

        var expression = _expressions.Parse();
        bool startsNewStatement = tokens.Current.StartsLine && !tokens.At("=");
        if (
            expression is not ReferenceExpression target
            || startsNewStatement
            || !IsStatementOperator(tokens.Current.Text)
        )
        {
            return new ConditionStatement(expression);
        }

        string symbol = tokens.Take().Text;
        switch (symbol)
        {
            case "=":
                return TryParseInlineCall(target) ?? new Assignment(target, _expressions.Parse());
            case "++" or "--":
                Binary nextValue = new(target.Place, symbol[..1], target, new NumberExpression(target.Place, 1));
                return new Assignment(target, nextValue);
            case "!" or "!!":
                var fields = _expressions.ParseMessage(isReceived: false);
                return new SendStatement(target, IsSorted: symbol == "!!", fields);
            default:
                return ParseReceive(target, isRandom: symbol == "??");
        }
    }

    private ReceiveStatement ParseReceive(ReferenceExpression channel, bool isRandom)
    {
        bool keepsMessage = tokens.Accept("<");
        var fields = keepsMessage
            ? _expressions.ParseBracketedMessage(isReceived: true, ">")
            : _expressions.ParseMessage(isReceived: true);
        return new ReceiveStatement(channel, isRandom, keepsMessage, fields);
    }

    private Statement? TryParseInlineCall(ReferenceExpression? target)
    {
        if (!inlines.Has(tokens.Current.Text) || tokens.Peek(1).Text != "(")
        {
            return null;
        }

        int start = tokens.Position;
        var body = inlines.Expand(tokens, text =>
            new PromelaStatementParser(text, processNames, inlines, target).ParseBlock()
        );
        return new Block(BlockKind.Inline, body) { Call = tokens.TextSince(start) };
    }

    private Assignment ParseReturn(Token keyword)
    {
        if (returnTarget is null)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                keyword.Place,
                "'return' belongs in an inline whose value is assigned"
            );
        }

        return new Assignment(returnTarget, _expressions.Parse());
    }

    private OptionsStatement ParseOptions(string close)
    {
        List<List<Statement>> options = [];
        do
        {
            tokens.Expect("::");
            options.Add(ParseSequence());
        } while (tokens.At("::"));
        tokens.Expect(close);
        return new OptionsStatement(IsLoop: close == "od", options);
    }

    private Print ParsePrintf()
    {
        tokens.Expect("(");
        if (tokens.Current.Text is not ['"', .., '"'])
        {
            throw tokens.Unexpected("a string");
        }

        string format = Unquote(tokens.Take().Text);
        if (tokens.Accept(","))
        {
            return new Print(format, _expressions.ParseBracketedMessage(isReceived: false, ")"));
        }

        tokens.Expect(")");
        return new Print(format, []);
    }

    private For ParseFor()
    {
        tokens.Expect("(");
        var range = _expressions.Bracketed(() => ParseRange(mayBeCollection: true), ")");
        return new For(range.Variable, range.From, range.To, ParseBlock());
    }

    private Select ParseSelect()
    {
        // The tokens of a literal one are: ( name : number .. number )
        bool isLiteral =
            tokens.Peek(3).Kind == TokenKind.Number
            && tokens.Peek(4).Text == ".."
            && tokens.Peek(5).Kind == TokenKind.Number
            && tokens.Peek(6).Text == ")";
        tokens.Expect("(");
        var range = _expressions.Bracketed(() => ParseRange(mayBeCollection: false), ")");
        return new Select(range.Variable, range.From, range.To!, isLiteral);
    }

    private VariableRange ParseRange(bool mayBeCollection)
    {
        var variable = _expressions.ParseReference();
        if (mayBeCollection && tokens.Accept("in"))
        {
            return new VariableRange(variable, _expressions.ParseReference(), To: null);
        }

        tokens.Expect(":");
        var from = _expressions.Parse();
        tokens.Expect("..");
        return new VariableRange(variable, from, _expressions.Parse());
    }

    /// <summary><c>variable : from .. to</c> or, with no upper end, <c>variable in from</c>.</summary>
    private sealed record VariableRange(ReferenceExpression Variable, Expression From, Expression? To);
}
