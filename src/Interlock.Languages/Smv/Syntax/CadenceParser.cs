using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses the statements of a Cadence SMV module. A <c>switch</c> or <c>case</c> becomes a chain of <c>if</c>.</summary>
internal sealed class CadenceParser(
    TokenStream tokens,
    ExpressionParser expressions,
    TypeParser types,
    SectionParser sections,
    ErrorRecovery recovery
)
{
    public static InputException RefusedRefinement(Token at) =>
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
                tokens.Take();
                var defaults = ParseBlock();
                tokens.Expect("in");
                block.Add(new DefaultStatement(defaults, ParseBlock(), first.Place));
                break;
            case "for" or "chain" or "forall" when tokens.Peek(1).Text == "(":
                block.Add(ParseLoop());
                break;
            case "assume" when nameFollows:
                tokens.Take();
                block.Add(new AssumeStatement(tokens.List(expressions.ParseReference, ";"), first.Place));
                break;
            case "using":
                tokens.Take();
                block.Add(
                    new UsingStatement(
                        tokens.List(ParseAssumption, "prove"),
                        tokens.List(expressions.ParseReference, ";"),
                        first.Place
                    )
                );
                break;
            case "input" or "output" or "INPUT" or "OUTPUT" when nameFollows:
                tokens.Take();
                block.AddRange(types.ParseDeclarations());
                break;
            case "layer" or "subcase" or "abstract" or "refine" when nameFollows:
                throw RefusedRefinement(first);
            case "breaking"
            or "typedef"
            or "scalarset"
            or "ordset"
            or "module" when nameFollows || tokens.Peek(1).Text == "(":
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
        if (AtProperty() || SmvTokens.ConditionSections.Contains(tokens.Current.Text))
        {
            block.Add(ParseClause(null));
            return;
        }

        int start = tokens.Position;
        var (moment, target) = sections.ParseTarget();
        if (moment == AssignmentKind.Always && (tokens.At(",") || tokens.Accept(":")))
        {
            if (AtProperty())
            {
                block.Add(ParseClause(target));
                return;
            }

            tokens.Position = start;
            block.AddRange(types.ParseDeclarations());
            return;
        }

        if (moment == AssignmentKind.Always && tokens.At("<") && tokens.Peek(1).Text == "-")
        {
            (moment, tokens.Position) = (AssignmentKind.Next, tokens.Position + 2);
        }
        else
        {
            tokens.Expect(":=");
        }

        block.Add(new Assignment(moment, target, expressions.Parse()));
        tokens.Expect(";");
    }

    private bool AtProperty() => tokens.At("assert") || SmvTokens.PropertySections.Contains(tokens.Current.Text);

    private Statement ParseClause(Expression? label) =>
        tokens.At("PSLSPEC")
            ? throw new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "PSLSPEC belongs to NuSMV's dialect, and this model is in Cadence's"
            )
            : sections.ParseClause(label);

    private Expression ParseAssumption() =>
        tokens.At("(")
            ? throw new InputException(
                DiagnosticCode.Unsupported,
                tokens.Current.Place,
                "an assumption in parentheses (a proof by induction over time) is not supported",
                "prove the properties together, as one conjunction"
            )
            : expressions.ParseReference();

    private IfStatement ParseIf()
    {
        tokens.Expect("if");
        tokens.Expect("(");
        var condition = expressions.Parse();
        tokens.Expect(")");
        return new IfStatement(condition, ParseBlock(), tokens.Accept("else") ? ParseBlock() : []);
    }

    private List<Statement> ParseSwitch()
    {
        var subject = tokens.Take().Text == "switch" ? expressions.ParseSwitchSubject() : null;
        tokens.Expect("{");
        List<Statement> chain = [],
            last = chain;
        while (!tokens.Accept("}"))
        {
            var branch = new IfStatement(expressions.ParseBranchCondition(subject), ParseBlock(), []);
            tokens.Accept(";");
            last.Add(branch);
            last = branch.Else;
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
        return new ForLoop(counter, first, condition, step, ParseBlock(), keyword == "chain");
    }
}
