using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>
/// Parses the top level of a model. After an error it goes on with the next proctype, claim or definition.
/// </summary>
internal sealed class PromelaParser(List<Token> text)
{
    private readonly TokenStream _tokens = new(text);

    // A proctype may be named before it is defined, so the names are collected before parsing starts.
    private readonly HashSet<string> _processNames = ["init", .. WordsAfter("proctype", text)];
    private readonly Inlines _inlines = new();
    private int _unnamedFormulas;
    private int _unnamedClaims;

    /// <summary>The labels that some remote reference, such as <c>P@label</c>, names.</summary>
    public HashSet<string> ReferencedLabels { get; } = [.. WordsAfter("@", text)];

    // Each use gets a fresh parser, so that a bracket left open by an error does not count later.
    private PromelaExpressionParser Expressions => new(_tokens, _processNames);

    private PromelaDeclarationParser Declarations => new(_tokens, new(_tokens, _processNames) { SpansLines = true });

    public List<TopLevelItem> Parse(DiagnosticBag diagnostics)
    {
        List<TopLevelItem> items = [];
        ReservedWords reservedWords = new();
        while (!_tokens.AtEnd && !diagnostics.IsFull)
        {
            int start = _tokens.Position;
            try
            {
                if (ParseItem() is { } item)
                {
                    items.Add(item);
                }
            }
            catch (InputException error)
            {
                var tokensRead = text[start..(_tokens.Position + 1)];
                if (reservedWords.ShouldReport(error.Diagnostic, tokensRead))
                {
                    diagnostics.Add(error.Diagnostic);
                }

                SkipToNextItem(start);
            }
        }

        return items;
    }

    /// <summary>Reads a formula or an invariant that is given outside the model.</summary>
    public LtlClaim ParseGiven(List<Token> formulaText, string name, bool isInvariant)
    {
        TokenStream tokens = new(formulaText);
        ReferencedLabels.UnionWith(WordsAfter("@", formulaText));
        var formula = new PromelaExpressionParser(tokens, _processNames, isFormula: true).Parse();
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the formula");
        }

        return new LtlClaim(name, formula, tokens.TextSince(0), formulaText[0].Place, isInvariant);
    }

    private static IEnumerable<string> WordsAfter(string marker, List<Token> tokens)
    {
        for (int i = 1; i < tokens.Count; i++)
        {
            if (tokens[i - 1].Text == marker)
            {
                yield return tokens[i].Text;
            }
        }
    }

    private void SkipToNextItem(int failedItemStart)
    {
        _tokens.Position = Math.Max(_tokens.Position, failedItemStart + 1);
        while (!_tokens.AtEnd && !PromelaTokens.TopLevelKeywords.Contains(_tokens.Current.Text))
        {
            _tokens.Take();
        }
    }

    /// <summary>Null for a semicolon, and for an inline, which leaves nothing in the syntax tree.</summary>
    private TopLevelItem? ParseItem()
    {
        var first = _tokens.Current;
        PromelaExpressionParser.RefuseEmbeddedC(first);
        if (AtMessageTypes())
        {
            return ParseMessageTypes();
        }

        if (Declarations.AtDeclaration)
        {
            return Declarations.Parse();
        }

        switch (first.Text)
        {
            case ";":
                _tokens.Take();
                return null;
            case "inline":
                _tokens.Take();
                _inlines.Define(_tokens, Expressions);
                return null;
            case "typedef":
                return ParseTypedef();
            case "ltl":
                return ParseLtl();
            case "init":
                return ParseInit();
            case "never":
                return ParseNeverClaim();
            case "trace":
                return ParseBody(ProctypeKind.Trace, _tokens.Take());
            case "notrace":
                return ParseBody(ProctypeKind.NoTrace, _tokens.Take());
            case "active" or "proctype" or "D_proctype":
                return ParseProctype();
            default:
                throw _tokens.Unexpected(
                    "a declaration, a proctype or a claim",
                    Spelling.Suggest(first.Text, [.. PromelaTokens.TopLevelKeywords, .. PromelaTokens.Types])
                );
        }
    }

    /// <summary>Tells <c>mtype = { a, b }</c> and <c>mtype:set { a, b }</c> from a variable of such a type.</summary>
    private bool AtMessageTypes()
    {
        int typeLength = _tokens.Peek(1).Text == ":" ? 3 : 1;
        return _tokens.At("mtype") && _tokens.Peek(typeLength).Text is "=" or "{";
    }

    private MessageTypes ParseMessageTypes()
    {
        _tokens.Expect("mtype");
        string set = _tokens.Accept(":") ? Expressions.ParseName().Text : "";
        _tokens.Accept("=");
        _tokens.Expect("{");

        // The commas are optional.
        List<Token> names = [Expressions.ParseName()];
        while (!_tokens.Accept("}"))
        {
            if (!_tokens.Accept(","))
            {
                names.Add(Expressions.ParseName("a name or '}'"));
            }
        }

        return new MessageTypes(set, names);
    }

    private Typedef ParseTypedef()
    {
        _tokens.Expect("typedef");
        var name = Expressions.ParseName();
        _tokens.Expect("{");
        var fields = Declarations.ParseList("}");
        var declarators = fields.SelectMany(field => field.Declarators);
        _inlines.FieldNames.UnionWith(declarators.Select(declarator => declarator.Name.Text));
        return new Typedef(name, fields);
    }

    private LtlClaim ParseLtl()
    {
        var keyword = _tokens.Expect("ltl");
        string name = _tokens.At("{") ? $"ltl_{_unnamedFormulas++}" : Expressions.ParseName().Text;
        _tokens.Expect("{");
        int start = _tokens.Position;
        var formula = new PromelaExpressionParser(_tokens, _processNames, isFormula: true).Parse();
        string formulaText = _tokens.TextSince(start);
        _tokens.Accept(";");
        _tokens.Expect("}");
        return new LtlClaim(name, formula, formulaText, keyword.Place);
    }

    private Proctype ParseInit()
    {
        var keyword = _tokens.Expect("init");
        var priority = _tokens.Accept("priority") ? Expressions.Parse() : null;
        var init = ParseBody(ProctypeKind.Process, keyword);
        return init with { Active = new NumberExpression(keyword.Place, 1), Priority = priority };
    }

    /// <summary>Claims without a name are called <c>never</c>, <c>never_1</c>, <c>never_2</c> and so on.</summary>
    private Proctype ParseNeverClaim()
    {
        var keyword = _tokens.Expect("never");
        if (!_tokens.At("{"))
        {
            return ParseBody(ProctypeKind.Never, Expressions.ParseName());
        }

        int ordinal = _unnamedClaims++;
        var name = ordinal == 0 ? keyword : keyword with { Text = $"never_{ordinal}" };
        return ParseBody(ProctypeKind.Never, name);
    }

    private Proctype ParseProctype()
    {
        var expressions = Expressions;
        Expression? active = null;
        if (_tokens.Accept("active"))
        {
            active = expressions.ParseOptionalSubscript() ?? new NumberExpression(_tokens.Previous.Place, 1);
        }

        if (_tokens.Accept("D_proctype"))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                _tokens.Previous.Place,
                "'D_proctype', which asserts that a process is deterministic, is not supported",
                "write 'proctype'"
            );
        }

        _tokens.Expect("proctype");
        var name = expressions.ParseName();
        _tokens.Expect("(");
        var parameters = Declarations.ParseList(")");
        var priority = _tokens.Accept("priority") ? expressions.Parse() : null;
        var provided = _tokens.Accept("provided") ? expressions.Parse() : null;
        return ParseBody(ProctypeKind.Process, name) with
        {
            Active = active,
            Parameters = parameters,
            Priority = priority,
            Provided = provided,
        };
    }

    private Proctype ParseBody(ProctypeKind kind, Token name)
    {
        var body = new PromelaStatementParser(_tokens, _processNames, _inlines).ParseBlock();
        return new Proctype(kind, name, body, End: _tokens.Previous.Place);
    }
}
