using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses a module's body in the CMU and NuSMV style: sections that each start with a keyword.</summary>
internal sealed class SectionParser(
    TokenStream tokens,
    SmvExpressionParser expressions,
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

    /// <summary>A section that is one constraint or one property. Cadence SMV writes these the same way.</summary>
    public Statement ParseConstraintOrProperty(Expression? label = null)
    {
        var keyword = tokens.Take();
        Statement statement = SmvTokens.ConstraintSections.Contains(keyword.Text)
            ? ParseConstraint(keyword)
            : ParseProperty(keyword, label);
        tokens.Accept(";");
        return statement;
    }

    /// <summary>The left side of an assignment: <c>x</c>, <c>init(x)</c> or <c>next(x)</c>.</summary>
    public (AssignmentKind Kind, Expression Target) ParseTarget()
    {
        if (tokens.Accept("init"))
        {
            return (AssignmentKind.Initial, ParseEnclosedReference());
        }

        if (tokens.Accept("next"))
        {
            return (AssignmentKind.Next, ParseEnclosedReference());
        }

        var target = expressions.ParseReference();
        if (target is Name name && tokens.At("("))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                name.Place,
                $"expected 'init' or 'next', but found '{name.Text}'",
                Spelling.Suggest(name.Text, ["init", "next"])
            );
        }

        return (AssignmentKind.Always, target);
    }

    private Expression ParseEnclosedReference()
    {
        tokens.Expect("(");
        var reference = expressions.ParseReference();
        tokens.Expect(")");
        return reference;
    }

    private void ParseSection(List<Statement> body)
    {
        string keyword = tokens.Current.Text;
        if (SmvTokens.ConstraintSections.Contains(keyword) || SmvTokens.PropertySections.Contains(keyword))
        {
            body.Add(ParseConstraintOrProperty());
        }
        else if (tokens.Accept("VAR"))
        {
            ParseItems(body, () => ParseDeclaration(VariableKind.State));
        }
        else if (tokens.Accept("IVAR"))
        {
            ParseItems(body, () => ParseDeclaration(VariableKind.Input));
        }
        else if (tokens.Accept("FROZENVAR"))
        {
            ParseItems(body, () => ParseDeclaration(VariableKind.Frozen));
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
            // The type parser notes each symbol that it reads, so no statement is needed.
            tokens.ParseList(types.ParseSymbol, ";", mayBeEmpty: true);
        }
        else if (tokens.Accept("ISA"))
        {
            var module = expressions.ParseName("a module's name");
            types.UsedModules.Add(module);
            body.Add(new IsaStatement(module));
            tokens.Accept(";");
        }
        else
        {
            throw UnknownSection(keyword);
        }
    }

    private InputException UnknownSection(string keyword) =>
        keyword switch
        {
            "FUN" => new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "uninterpreted functions are not supported",
                "an array under FROZENVAR is a function of its index"
            ),
            "PRED" or "MIRROR" => new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                $"{keyword} is not supported",
                "it only guides predicate abstraction, and can be removed"
            ),
            _ => tokens.Unexpected(
                "a section such as VAR, ASSIGN or SPEC",
                Spelling.Suggest(keyword, SmvTokens.Sections)
            ),
        };

    private void ParseItems(List<Statement> body, Func<Statement> parseItem)
    {
        void ParseItemAndSemicolon()
        {
            body.Add(parseItem());
            tokens.Expect(";");
        }

        while (!recovery.AtSection && !AtMisspeltSection())
        {
            recovery.AttemptItem(ParseItemAndSemicolon);
        }
    }

    /// <summary>No item starts with two names in a row, so the first may be meant as a section's keyword.</summary>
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
        var (kind, target) = ParseTarget();
        return new Assignment(kind, target, ParseRightSide());
    }

    private Expression ParseRightSide()
    {
        tokens.Expect(":=");
        return expressions.Parse();
    }

    private ConstraintStatement ParseConstraint(Token keyword)
    {
        if (keyword.Text != "COMPASSION")
        {
            return new ConstraintStatement(keyword.Text, [expressions.Parse()], keyword.Place);
        }

        tokens.Expect("(");
        return new ConstraintStatement(keyword.Text, ParsePair(expressions.Parse, ")"), keyword.Place);
    }

    private List<Expression> ParsePair(Func<Expression> parseOperand, string close)
    {
        var first = parseOperand();
        tokens.Expect(",");
        List<Expression> pair = [first, parseOperand()];
        tokens.Expect(close);
        return pair;
    }

    private PropertyStatement ParseProperty(Token keyword, Expression? label)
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
            "COMPUTE" => ParseDelayKind(),
            _ => SpecificationKind.Ctl,
        };
        var psl = kind == SpecificationKind.Psl ? new SmvPslParser(tokens, expressions).Parse() : null;
        var operands = kind switch
        {
            SpecificationKind.Psl => [],
            SpecificationKind.ShortestDelay or SpecificationKind.LongestDelay => ParseDelayOperands(),
            _ => [expressions.ParseFormula(kind)],
        };
        var context = tokens.ParseIfAt("IN", expressions.ParseReference);
        return new PropertyStatement(kind, label, operands, tokens.TextSince(start), keyword.Place)
        {
            Psl = psl,
            Context = context,
        };
    }

    private SpecificationKind ParseDelayKind()
    {
        if (tokens.Accept("MIN"))
        {
            return SpecificationKind.ShortestDelay;
        }

        if (tokens.Accept("MAX"))
        {
            return SpecificationKind.LongestDelay;
        }

        throw tokens.Unexpected("MIN or MAX");
    }

    private List<Expression> ParseDelayOperands()
    {
        tokens.Expect("[");
        return ParsePair(() => expressions.ParseFormula(SpecificationKind.Ctl), "]");
    }
}
