using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// Parses the statements of a Cadence SMV module. A <c>switch</c> or <c>case</c> becomes a chain of <c>if</c>. Most of
/// Cadence's keywords are not reserved, so what follows a word decides whether it is one.
/// </summary>
internal sealed class CadenceParser(
    TokenStream tokens,
    SmvExpressionParser expressions,
    TypeParser types,
    SectionParser sections,
    ErrorRecovery recovery
)
{
    public static InputException RefinementUnsupported(Token at) =>
        new(
            DiagnosticCode.Unsupported,
            at.Place,
            $"layers and refinement maps are not supported ('{at.Text}')",
            "state what the map claims as an 'assert', and use 'using ... prove' for the steps of the proof"
        );

    /// <summary>One statement, or several in braces.</summary>
    public List<Statement> ParseBlock()
    {
        List<Statement> block = [];
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (!tokens.Accept("{"))
        {
            ParseStatement(block);
            return block;
        }

        while (!tokens.At("}") && !recovery.AtModuleBoundary)
        {
            recovery.AttemptItem(() => ParseStatement(block));
        }

        tokens.Expect("}");
        return block;
    }

    private void ParseStatement(List<Statement> block)
    {
        var first = tokens.Current;
        bool nameFollows = tokens.Peek(1).Kind == TokenKind.Name;
        bool bracketFollows = tokens.Peek(1).Text == "(";
        switch (first.Text)
        {
            case ";":
                tokens.Take();
                break;
            case "{":
                block.AddRange(ParseBlock());
                break;
            case "if":
                block.Add(ParseIf());
                break;
            case "switch" or "case":
                block.AddRange(ParseSwitch());
                break;
            case "default":
                block.Add(ParseDefault());
                break;
            case "for" or "chain" or "forall" when bracketFollows:
                block.Add(ParseLoop());
                break;
            case "assume" when nameFollows:
                tokens.Take();
                block.Add(new AssumeStatement(tokens.ParseList(expressions.ParseReference, ";"), first.Place));
                break;
            case "using":
                block.Add(ParseUsing());
                break;
            case "input" or "output" or "INPUT" or "OUTPUT" when nameFollows:
                tokens.Take();
                block.AddRange(types.ParseDeclarations());
                break;
            case "layer" or "subcase" or "abstract" or "refine" when nameFollows:
                throw RefinementUnsupported(first);
            case "breaking" or "typedef" or "scalarset" or "ordset" or "module" when nameFollows || bracketFollows:
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    first.Place,
                    $"'{first.Text}' is not supported inside a module"
                );
            default:
                ParseSimpleStatement(block);
                break;
        }
    }

    private void ParseSimpleStatement(List<Statement> block)
    {
        if (AtProperty() || SmvTokens.ConstraintSections.Contains(tokens.Current.Text))
        {
            block.Add(ParseConstraintOrProperty(label: null));
            return;
        }

        int start = tokens.Position;
        var (kind, target) = sections.ParseTarget();
        bool isPlain = kind == AssignmentKind.Always;
        if (isPlain && tokens.Current.Text is "," or ":")
        {
            tokens.Accept(":");
            if (AtProperty())
            {
                block.Add(ParseConstraintOrProperty(label: target));
                return;
            }

            // What was read as a target is the first name of a declaration.
            tokens.Position = start;
            block.AddRange(types.ParseDeclarations());
            return;
        }

        // "x <- e" means "next(x) := e". The arrow is two tokens.
        if (isPlain && tokens.At("<") && tokens.Peek(1).Text == "-")
        {
            kind = AssignmentKind.Next;
            tokens.Position += 2;
        }
        else
        {
            tokens.Expect(":=");
        }

        block.Add(new Assignment(kind, target, expressions.Parse()));
        tokens.Expect(";");
    }

    private bool AtProperty() => tokens.At("assert") || SmvTokens.PropertySections.Contains(tokens.Current.Text);

    private Statement ParseConstraintOrProperty(Expression? label)
    {
        if (tokens.At("PSLSPEC"))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "PSLSPEC belongs to NuSMV's dialect, and this model is in Cadence's"
            );
        }

        return sections.ParseConstraintOrProperty(label);
    }

    private DefaultStatement ParseDefault()
    {
        var keyword = tokens.Expect("default");
        var defaults = ParseBlock();
        tokens.Expect("in");
        var overrides = ParseBlock();
        return new DefaultStatement(defaults, overrides, keyword.Place);
    }

    private UsingStatement ParseUsing()
    {
        var keyword = tokens.Expect("using");
        var assumptions = tokens.ParseList(ParseAssumption, "prove");
        var goals = tokens.ParseList(expressions.ParseReference, ";");
        return new UsingStatement(assumptions, goals, keyword.Place);
    }

    private Expression ParseAssumption()
    {
        if (tokens.At("("))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "an assumption in parentheses (a proof by induction over time) is not supported",
                "prove the properties together, as one conjunction"
            );
        }

        return expressions.ParseReference();
    }

    private IfStatement ParseIf()
    {
        tokens.Expect("if");
        tokens.Expect("(");
        var condition = expressions.Parse();
        tokens.Expect(")");
        var then = ParseBlock();
        var otherwise = tokens.Accept("else") ? ParseBlock() : [];
        return new IfStatement(condition, then, otherwise);
    }

    private List<Statement> ParseSwitch()
    {
        var keyword = tokens.Take();
        var subject = keyword.Text == "switch" ? expressions.ParseSwitchSubject() : null;
        tokens.Expect("{");
        List<Statement> chain = [];
        var innermostElse = chain;
        while (!tokens.Accept("}"))
        {
            var branch = new IfStatement(expressions.ParseBranchCondition(subject), ParseBlock(), Else: []);
            tokens.Accept(";");
            innermostElse.Add(branch);
            innermostElse = branch.Else;
        }

        return chain;
    }

    private Statement ParseLoop()
    {
        string keyword = tokens.Take().Text;
        tokens.Expect("(");
        var counter = expressions.ParseName();
        if (keyword == "forall")
        {
            tokens.Expect("in");
            var range = types.Parse();
            tokens.Expect(")");
            return new ForAllLoop(counter, range, ParseBlock());
        }

        tokens.Expect("=");
        var first = expressions.Parse();
        tokens.Expect(";");
        var condition = expressions.Parse();
        tokens.Expect(";");
        tokens.Expect(counter.Text);
        tokens.Expect("=");
        var step = expressions.Parse();
        tokens.Expect(")");
        return new ForLoop(counter, first, condition, step, ParseBlock(), IsChain: keyword == "chain");
    }
}
