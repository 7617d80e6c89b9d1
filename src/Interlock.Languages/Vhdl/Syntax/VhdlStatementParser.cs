using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// Parses sequential statements by recursive descent. Shorthands are rewritten on the way: a conditional assignment
/// and <c>exit when</c> become an <c>if</c>, and a selected assignment becomes a <c>case</c>. Some statements, such as
/// <c>null</c>, leave nothing, which is why many methods return a list.
/// </summary>
internal sealed class VhdlStatementParser(TokenStream tokens, VhdlExpressionParser expressions)
{
    /// <summary>Parses statements up to the word that ends their branch or body.</summary>
    public List<Statement> ParseSequence()
    {
        List<Statement> statements = [];
        while (!tokens.AtEnd && tokens.Current.Text is not ("end" or "elsif" or "else" or "when"))
        {
            statements.AddRange(ParseStatement());
        }

        return statements;
    }

    /// <summary>Parses an assignment or a procedure call. They look the same in a process and outside one.</summary>
    public List<Statement> ParseAssignmentOrCall()
    {
        if (tokens.Accept("with"))
        {
            return [ParseSelectedAssignment()];
        }

        var target = expressions.ParseTarget();
        if (tokens.Accept(";"))
        {
            return [new ProcedureCall(target)];
        }

        bool isToSignal = ParseAssignmentSymbol();
        var statements = ParseConditionalWaveforms(target, isToSignal);
        tokens.Expect(";");
        return statements;
    }

    /// <summary>Parses <c>[report message] [severity level];</c> and returns the level.</summary>
    public Expression? ParseReportAndSeverity()
    {
        SkipClause("report");
        var severity = ParseClause("severity");
        tokens.Expect(";");
        return severity;
    }

    /// <summary>Parses a keyword and the expression after it, if the keyword is there.</summary>
    private Expression? ParseClause(string keyword) =>
        tokens.Accept(keyword) ? expressions.ParseWholeExpression() : null;

    private void SkipClause(string keyword) => ParseClause(keyword);

    private List<Statement> ParseStatement()
    {
        var label = tokens.AcceptLabel();
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        return first.Text switch
        {
            "if" => [ParseIf()],
            "case" => [ParseCase()],
            "for" or "while" or "loop" => [ParseLoop(label)],
            "assert" => [ParseAssertion(label)],
            "report" => [ParseReport(label)],
            "exit" or "next" => [ParseLoopControl()],
            "return" => [ParseReturn()],
            "wait" => [ParseWait()],
            "null" => ParseNull(),
            VhdlLexer.PslMark => throw new InputException(
                DiagnosticCode.Misplaced,
                first.Place,
                "PSL cannot stand inside a process or a subprogram",
                "move it among the concurrent statements"
            ),
            _ => ParseAssignmentOrCall(),
        };
    }

    private IfStatement ParseIf()
    {
        var statement = ParseIfBranches();
        tokens.ExpectEndOf("if");
        return statement;
    }

    /// <summary>Parses from an <c>if</c> or an <c>elsif</c> up to the <c>end if</c> that all branches share.</summary>
    private IfStatement ParseIfBranches()
    {
        var keyword = tokens.Take();
        InputException.ThrowIfTooDeep(keyword.Place);
        var condition = expressions.ParseWholeExpression();
        tokens.Expect("then");
        var then = ParseSequence();
        if (tokens.At("elsif"))
        {
            return new IfStatement(condition, then, [ParseIfBranches()]);
        }

        var otherwise = tokens.Accept("else") ? ParseSequence() : [];
        return new IfStatement(condition, then, otherwise);
    }

    private CaseStatement ParseCase()
    {
        tokens.Expect("case");
        bool isMatching = tokens.Accept("?");
        CaseStatement statement = new(expressions.ParseWholeExpression(), isMatching, Alternatives: []);
        tokens.Expect("is");
        do
        {
            tokens.Expect("when");
            var choices = expressions.ParseChoices();
            tokens.Expect("=>");
            statement.Alternatives.Add((choices, ParseSequence()));
        } while (!tokens.At("end"));

        tokens.ExpectEndOf("case");
        return statement;
    }

    private Loop ParseLoop(Token? label)
    {
        var place = tokens.Current.Place;
        Token? counter = null;
        Expression? head;
        if (tokens.Accept("for"))
        {
            counter = tokens.ExpectIdentifier();
            tokens.Expect("in");
            head = expressions.ParseExpressionOrRange();
        }
        else
        {
            head = ParseClause("while");
        }

        tokens.Expect("loop");
        var body = ParseSequence();
        tokens.ExpectEndOf("loop");
        return new Loop(label, counter, head, body, place);
    }

    private Assertion ParseAssertion(Token? label)
    {
        var keyword = tokens.Take();
        int start = tokens.Position;
        var condition = expressions.ParseWholeExpression();
        string text = tokens.SpellingSince(start);
        var severity = ParseReportAndSeverity();
        return new Assertion(label, condition, severity, text, keyword.Place);
    }

    /// <summary>A report is an assertion that fails whenever it is reached. Its default severity is note.</summary>
    private Assertion ParseReport(Token? label)
    {
        var keyword = tokens.Current;
        var severity = ParseReportAndSeverity() ?? new Name(keyword with { Text = "note" });
        return new Assertion(label, Condition: null, severity, "this report is never made", keyword.Place);
    }

    private Statement ParseLoopControl()
    {
        var keyword = tokens.Take();
        var loopLabel = VhdlKeywords.IsIdentifier(tokens.Current) ? tokens.Take() : null;
        var condition = ParseClause("when");
        tokens.Expect(";");

        LoopControl jump = new(keyword, loopLabel);
        return condition is null ? jump : new IfStatement(condition, [jump], Else: []);
    }

    private Return ParseReturn()
    {
        var keyword = tokens.Take();
        var value = tokens.At(";") ? null : expressions.ParseWholeExpression();
        tokens.Expect(";");
        return new Return(value, keyword.Place);
    }

    private WaitStatement ParseWait()
    {
        var keyword = tokens.Take();
        var signals = tokens.Accept("on") ? tokens.ParseSeparated(() => expressions.ParseName(), ",") : [];
        var condition = ParseClause("until");
        bool hasTimeout = ParseClause("for") is not null;
        var place = tokens.PlaceSince(keyword);
        tokens.Expect(";");
        return new WaitStatement(signals, condition, hasTimeout, place);
    }

    private List<Statement> ParseNull()
    {
        tokens.Expect("null");
        tokens.Expect(";");
        return [];
    }

    /// <summary>Parses <c>subject select target &lt;= a when choices, b when choices;</c> as a <c>case</c>.</summary>
    private CaseStatement ParseSelectedAssignment()
    {
        var subject = expressions.ParseWholeExpression();
        tokens.Expect("select");
        bool isMatching = tokens.Accept("?");
        var target = expressions.ParseTarget();
        bool isToSignal = ParseAssignmentSymbol();

        CaseStatement statement = new(subject, isMatching, Alternatives: []);
        do
        {
            var assignment = ParseWaveform(target, isToSignal);
            tokens.Expect("when");
            statement.Alternatives.Add((expressions.ParseChoices(), assignment));
        } while (tokens.Accept(","));

        tokens.Expect(";");
        return statement;
    }

    /// <summary>Parses <c>&lt;=</c> or <c>:=</c> and the options after it. Returns true for the signal's.</summary>
    private bool ParseAssignmentSymbol()
    {
        bool isToSignal = tokens.Accept("<=");
        if (!isToSignal && !tokens.Accept(":="))
        {
            throw tokens.Unexpected("'<=' or ':='");
        }

        // "force" and "release" are names in VHDL-93, so they count as keywords only before a literal.
        var option = tokens.Current;
        bool literalFollows = tokens.Peek(1).Kind is TokenKind.Quoted or TokenKind.Number;
        if (option.Text == "guarded" || (option.Text is "force" or "release" && literalFollows))
        {
            throw VhdlKeywords.Unsupported(option.Place, $"'{option.Text}' is");
        }

        SkipDelayMechanism();
        return isToSignal;
    }

    private void SkipDelayMechanism()
    {
        SkipClause("reject");
        if (tokens.Current.Text is "transport" or "inertial")
        {
            tokens.Take();
        }
    }

    /// <summary>Parses <c>a [when condition [else ...]]</c>. Each condition becomes an <c>if</c>.</summary>
    private List<Statement> ParseConditionalWaveforms(Expression target, bool isToSignal)
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        var assignment = ParseWaveform(target, isToSignal);
        var condition = ParseClause("when");
        if (condition is null)
        {
            return assignment;
        }

        var otherwise = tokens.Accept("else") ? ParseConditionalWaveforms(target, isToSignal) : [];
        return [new IfStatement(condition, assignment, otherwise)];
    }

    /// <summary>Parses what is assigned, and returns the assignment, or nothing for <c>unaffected</c>.</summary>
    private List<Statement> ParseWaveform(Expression target, bool isToSignal)
    {
        if (tokens.Accept("unaffected"))
        {
            return [];
        }

        if (!isToSignal)
        {
            return [new Assignment(target, IsToSignal: false, [expressions.ParseWholeExpression()], After: null)];
        }

        List<Expression> values = [];
        Token? after = null;
        do
        {
            values.Add(expressions.ParseWholeExpression());
            if (tokens.At("after"))
            {
                after = tokens.Current;
                SkipClause("after");
            }
        } while (tokens.Accept(","));

        return [new Assignment(target, IsToSignal: true, values, after)];
    }
}
