using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Parses sequential statements.</summary>
internal sealed class StatementParser(TokenStream tokens, ExpressionParser expressions)
{
    public List<Statement> Sequence()
    {
        List<Statement> statements = [];
        while (!tokens.AtEnd && tokens.Current.Text is not ("end" or "elsif" or "else" or "when"))
        {
            statements.AddRange(Statement(tokens.Label()));
        }

        return statements;
    }

    /// <summary>An assignment or a procedure call. They look the same in a process and outside one.</summary>
    public List<Statement> Simple()
    {
        var subject = tokens.IfAt("with", () => tokens.Before("select", expressions.Expression()));
        bool isMatching = subject is not null && tokens.Accept("?");
        var target = expressions.Target();
        if (subject is null && tokens.Accept(";"))
        {
            return [new ProcedureCall(target)];
        }

        bool isToSignal =
            !tokens.Accept(":=") && (tokens.Accept("<=") ? true : throw tokens.Unexpected("'<=' or ':='"));
        if (
            tokens.At("guarded")
            || (
                tokens.Current.Text is "force" or "release"
                && tokens.Peek(1).Kind is TokenKind.Quoted or TokenKind.Number
            )
        )
        {
            throw Keywords.Unsupported(tokens.Current.Place, $"'{tokens.Current.Text}' is");
        }

        tokens.IfAt("reject", expressions.Expression);
        _ = tokens.Accept("transport") || tokens.Accept("inertial");
        List<Statement> statements = subject is null
            ? Conditional(target, isToSignal)
            :
            [
                new CaseStatement(
                    subject,
                    isMatching,
                    tokens
                        .Separated(
                            () =>
                                (
                                    Body: Waveform(target, isToSignal),
                                    Choices: tokens.After("when", expressions.Choices)
                                ),
                            ","
                        )
                        .ConvertAll(own => (own.Choices, own.Body))
                ),
            ];
        tokens.Expect(";");
        return statements;
    }

    /// <summary>Reads a <c>report</c> and a <c>severity</c>, if they are there, and the semicolon. Gives the severity.</summary>
    public Expression? Severity()
    {
        tokens.IfAt("report", expressions.Expression);
        return tokens.Before(";", tokens.IfAt("severity", expressions.Expression));
    }

    private List<Statement> Statement(Token? label)
    {
        var (first, start) = (tokens.Current, tokens.Position + 1);
        InputException.ThrowIfTooDeep(first.Place);
        switch (first.Text)
        {
            case "if":
                var chain = If();
                tokens.End("if", areNeeded: true);
                return [chain];
            case "case":
                return [Case()];
            case "for" or "while" or "loop":
                var counter = tokens.IfAt("for", () => tokens.Before("in", tokens.Identifier()));
                var head = counter is not null ? expressions.Discrete() : tokens.IfAt("while", expressions.Expression);
                tokens.Expect("loop");
                Loop loop = new(label, counter, head, Sequence(), first.Place);
                tokens.End("loop", areNeeded: true);
                return [loop];
            case "assert":
                tokens.Take();
                var (condition, text) = (expressions.Expression(), tokens.SpellingSince(start));
                return [new Assertion(label, condition, Severity(), text, first.Place)];
            case "report":
                return
                [
                    new Assertion(
                        label,
                        null,
                        Severity() ?? new Name(first with { Text = "note" }),
                        "this report is never made",
                        first.Place
                    ),
                ];
            case "exit" or "next" or "return" or "null" or "wait":
                return tokens.Before(";", Brief(tokens.Take()));
            case VhdlLexer.PslMark:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    first.Place,
                    "PSL cannot stand inside a process or a subprogram",
                    "move it among the concurrent statements"
                );
            default:
                return Simple();
        }
    }

    private List<Statement> Brief(Token keyword)
    {
        Expression? After(string word) => tokens.IfAt(word, expressions.Expression);
        return keyword.Text switch
        {
            "null" => [],
            "return" => [new Return(tokens.At(";") ? null : expressions.Expression(), keyword.Place)],
            "wait" =>
            [
                new WaitStatement(
                    tokens.Accept("on") ? tokens.Separated(() => expressions.Name(), ",") : [],
                    After("until"),
                    After("for") is not null,
                    tokens.PlaceSince(keyword)
                ),
            ],
            _ => new LoopControl(keyword, Keywords.IsIdentifier(tokens.Current) ? tokens.Take() : null) is var jump
            && After("when") is { } condition
                ? [new IfStatement(condition, [jump], [])]
                : [jump],
        };
    }

    private IfStatement If()
    {
        InputException.ThrowIfTooDeep(tokens.Take().Place);
        var condition = expressions.Expression();
        tokens.Expect("then");
        return new IfStatement(
            condition,
            Sequence(),
            tokens.At("elsif") ? [If()]
                : tokens.Accept("else") ? Sequence()
                : []
        );
    }

    private CaseStatement Case()
    {
        tokens.Take();
        bool isMatching = tokens.Accept("?");
        CaseStatement statement = new(expressions.Expression(), isMatching, []);
        tokens.Expect("is");
        do
        {
            statement.Alternatives.Add((tokens.After("when", expressions.Choices), tokens.After("=>", Sequence)));
        } while (!tokens.At("end"));
        tokens.End("case", areNeeded: true);
        return statement;
    }

    private List<Statement> Conditional(Expression target, bool isToSignal)
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        var then = Waveform(target, isToSignal);
        return tokens.Accept("when")
            ?
            [
                new IfStatement(
                    expressions.Expression(),
                    then,
                    tokens.Accept("else") ? Conditional(target, isToSignal) : []
                ),
            ]
            : then;
    }

    private List<Statement> Waveform(Expression target, bool isToSignal)
    {
        Token? after = null;
        Expression Element()
        {
            var value = expressions.Expression();
            after = tokens.At("after") ? tokens.Current : after;
            tokens.IfAt("after", expressions.Expression);
            return value;
        }

        return tokens.Accept("unaffected")
            ? []
            :
            [
                new Assignment(
                    target,
                    isToSignal,
                    isToSignal ? tokens.Separated(Element, ",") : [expressions.Expression()],
                    after
                ),
            ];
    }
}
