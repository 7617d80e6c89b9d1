using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses a module's body in the CMU and NuSMV style: sections that each start with a keyword.</summary>
internal sealed class SectionParser(
    TokenStream tokens,
    ExpressionParser expressions,
    TypeParser types,
    ErrorRecovery recovery
)
{
    public List<Statement> ParseBody()
    {
        List<Statement> body = [];
        while (!recovery.AtModuleBoundary)
        {
            recovery.AttemptSection(() => ParseSection(body));
        }

        return body;
    }

    /// <summary>A condition or a property, which Cadence SMV writes the same way.</summary>
    public Statement ParseClause(Expression? label = null)
    {
        var keyword = tokens.Take();
        Statement statement = SmvTokens.ConditionSections.Contains(keyword.Text)
            ? ParseCondition(keyword)
            : ParseSpecification(keyword, label);
        tokens.Accept(";");
        return statement;
    }

    /// <summary>The left side of an assignment.</summary>
    public (AssignmentKind Moment, Expression Target) ParseTarget()
    {
        var moment =
            tokens.Accept("init") ? AssignmentKind.Initial
            : tokens.Accept("next") ? AssignmentKind.Next
            : AssignmentKind.Always;
        if (moment == AssignmentKind.Always)
        {
            var plain = expressions.ParseReference();
            return plain is Name name && tokens.At("(")
                ? throw new InputException(
                    DiagnosticCode.Syntax,
                    name.Place,
                    $"expected 'init' or 'next', but found '{name.Text}'",
                    Spelling.Suggest(name.Text, ["init", "next"])
                )
                : (moment, plain);
        }

        tokens.Expect("(");
        var target = expressions.ParseReference();
        tokens.Expect(")");
        return (moment, target);
    }

    private void ParseSection(List<Statement> body)
    {
        string keyword = tokens.Current.Text;
        if (SmvTokens.ConditionSections.Contains(keyword) || SmvTokens.PropertySections.Contains(keyword))
        {
            body.Add(ParseClause());
        }
        else if (tokens.Accept("VAR") || tokens.Accept("IVAR") || tokens.Accept("FROZENVAR"))
        {
            var kind = keyword switch
            {
                "VAR" => VariableKind.State,
                "IVAR" => VariableKind.Input,
                _ => VariableKind.Frozen,
            };
            ParseItems(body, () => ParseDeclaration(kind));
        }
        else if (tokens.Accept("DEFINE") || tokens.Accept("MDEFINE"))
        {
            ParseItems(body, () => new Definition(expressions.ParseReference(), ParseRightSide()));
        }
        else if (tokens.Accept("ASSIGN"))
        {
            ParseItems(body, ParseAssignment);
        }
        else if (tokens.Accept("CONSTANTS"))
        {
            tokens.List(types.ParseSymbol, ";", mayBeEmpty: true);
        }
        else if (tokens.Accept("ISA"))
        {
            types.UsedModules.Add(expressions.ParseName("a module's name"));
            body.Add(new IsaStatement(types.UsedModules[^1]));
            tokens.Accept(";");
        }
        else if (keyword == "FUN")
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "uninterpreted functions are not supported",
                "an array under FROZENVAR is a function of its index"
            );
        }
        else
        {
            throw keyword is "PRED" or "MIRROR"
                ? new InputException(
                    DiagnosticCode.Unsupported,
                    tokens.Current.Place,
                    $"{keyword} is not supported",
                    "it only guides predicate abstraction, and can be removed"
                )
                : tokens.Unexpected(
                    "a section such as VAR, ASSIGN or SPEC",
                    Spelling.Suggest(keyword, SmvTokens.Sections)
                );
        }
    }

    private void ParseItems(List<Statement> body, Func<Statement> item)
    {
        while (!recovery.AtSection && !AtMisspeltSection())
        {
            recovery.AttemptItem(() =>
            {
                body.Add(item());
                tokens.Expect(";");
            });
        }
    }

    private bool AtMisspeltSection() =>
        SmvTokens.IsIdentifier(tokens.Current)
        && tokens.Peek(1).Kind == TokenKind.Name
        && (tokens.At("FUN") || Spelling.Suggest(tokens.Current.Text, SmvTokens.Sections) is not null);

    private Declaration ParseDeclaration(VariableKind kind)
    {
        var target = expressions.ParseReference();
        tokens.Expect(":");
        return new Declaration(target, types.Parse(), kind);
    }

    private Assignment ParseAssignment()
    {
        var (moment, target) = ParseTarget();
        return new Assignment(moment, target, ParseRightSide());
    }

    private Expression ParseRightSide()
    {
        tokens.Expect(":=");
        return expressions.Parse();
    }

    private ConstraintStatement ParseCondition(Token keyword)
    {
        if (keyword.Text != "COMPASSION")
        {
            return new ConstraintStatement(keyword.Text, [expressions.Parse()], keyword.Place);
        }

        tokens.Expect("(");
        return new ConstraintStatement(keyword.Text, ParsePair(expressions.Parse, ")"), keyword.Place);
    }

    private List<Expression> ParsePair(Func<Expression> operand, string close)
    {
        var first = operand();
        tokens.Expect(",");
        List<Expression> pair = [first, operand()];
        tokens.Expect(close);
        return pair;
    }

    private PropertyStatement ParseSpecification(Token keyword, Expression? label)
    {
        if (SmvTokens.IsIdentifier(tokens.Peek(1)) && tokens.Accept("NAME"))
        {
            label = expressions.ParseReference();
            tokens.Expect(":=");
        }

        int start = tokens.Position;
        var kind = keyword.Text switch
        {
            "LTLSPEC" or "assert" => SpecificationKind.Ltl,
            "INVARSPEC" => SpecificationKind.Invariant,
            "PSLSPEC" => SpecificationKind.Psl,
            "COMPUTE" => tokens.Accept("MIN") ? SpecificationKind.ShortestDelay
            : tokens.Accept("MAX") ? SpecificationKind.LongestDelay
            : throw tokens.Unexpected("MIN or MAX"),
            _ => SpecificationKind.Ctl,
        };
        List<Expression> operands = [];
        var psl = kind == SpecificationKind.Psl ? new SmvPslParser(tokens, expressions).Parse() : null;
        if (keyword.Text == "COMPUTE")
        {
            tokens.Expect("[");
            operands = ParsePair(() => expressions.ParseFormula(SpecificationKind.Ctl), "]");
        }
        else if (psl is null)
        {
            operands.Add(expressions.ParseFormula(kind));
        }

        var context = tokens.IfAt("IN", expressions.ParseReference);
        return new PropertyStatement(kind, label, operands, tokens.TextSince(start), keyword.Place)
        {
            Psl = psl,
            Context = context,
        };
    }
}
