using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>The top level of a model. After an error it goes on with the next proctype, claim or definition.</summary>
internal sealed class PromelaParser
{
    private readonly List<Token> _text;
    private readonly TokenStream _tokens;
    private readonly HashSet<string> _processNames = ["init"];
    private readonly Inlines _inlines = new();
    private int _unnamedFormulas;
    private int _unnamedClaims;

    public PromelaParser(List<Token> tokens)
    {
        _text = tokens;
        _tokens = new TokenStream(tokens);
        foreach (var (before, token) in tokens.Zip(tokens.Skip(1)))
        {
            (
                before.Text == "proctype" ? _processNames
                : before.Text == "@" ? WatchedLabels
                : null
            )?.Add(token.Text);
        }
    }

    /// <summary>The labels that some remote reference names.</summary>
    public HashSet<string> WatchedLabels { get; } = [];

    private ExpressionParser Expressions => new(_tokens, _processNames);

    private DeclarationParser Declarations => new(_tokens, new(_tokens, _processNames) { SpansLines = true });

    public List<TopLevelItem> Parse(DiagnosticBag diagnostics)
    {
        List<TopLevelItem> units = [];
        ReservedWords reserved = new();
        while (!_tokens.AtEnd && !diagnostics.IsFull)
        {
            int start = _tokens.Position;
            try
            {
                units.AddRange(ParseUnit() is { } unit ? [unit] : []);
            }
            catch (InputException error)
            {
                if (reserved.IsNews(error.Diagnostic, _text[start..(_tokens.Position + 1)]))
                {
                    diagnostics.Add(error.Diagnostic);
                }

                _tokens.Position = Math.Max(_tokens.Position, start + 1);
                while (!_tokens.AtEnd && !PromelaTokens.UnitStarts.Contains(_tokens.Current.Text))
                {
                    _tokens.Take();
                }
            }
        }

        return units;
    }

    /// <summary>Reads a formula or an invariant that is given outside the model.</summary>
    public LtlClaim ParseGiven(List<Token> text, string name, bool isInvariant)
    {
        TokenStream tokens = new(text);
        WatchedLabels.UnionWith(text.Where((_, i) => i > 0 && text[i - 1].Text == "@").Select(token => token.Text));
        var formula = new ExpressionParser(tokens, _processNames, isFormula: true).Parse();
        return tokens.AtEnd
            ? new LtlClaim(name, formula, tokens.TextSince(0), text[0].Place, isInvariant)
            : throw tokens.Unexpected("the end of the formula");
    }

    private TopLevelItem? ParseUnit()
    {
        var first = _tokens.Current;
        ExpressionParser.RefuseEmbeddedC(first);
        if (first.Text == "mtype" && _tokens.Peek(_tokens.Peek(1).Text == ":" ? 3 : 1).Text is "=" or "{")
        {
            return MessageTypes();
        }

        if (Declarations.AtDeclaration)
        {
            return Declarations.Parse();
        }

        if (first.Text != ";" && !PromelaTokens.UnitStarts.Contains(first.Text))
        {
            throw _tokens.Unexpected(
                "a declaration, a proctype or a claim",
                Spelling.Suggest(first.Text, [.. PromelaTokens.UnitStarts, .. PromelaTokens.Types])
            );
        }

        switch (_tokens.Take().Text)
        {
            case ";":
                return null;
            case "inline":
                _inlines.Define(_tokens, Expressions);
                return null;
            case "typedef":
                var name = Expressions.Name();
                _tokens.Expect("{");
                var fields = Declarations.ParseList("}");
                _inlines.FieldNames.UnionWith(fields.SelectMany(field => field.Names).Select(field => field.Name.Text));
                return new Typedef(name, fields);
            case "ltl":
                return Formula(first);
            case "init":
                var priority = _tokens.Accept("priority") ? Expressions.Parse() : null;
                return Body(ProctypeKind.Process, first) with
                {
                    Active = new Number(first.Place, 1),
                    Priority = priority,
                };
            case "never":
                return Body(
                    ProctypeKind.Never,
                    !_tokens.At("{") ? Expressions.Name()
                        : _unnamedClaims++ == 0 ? first
                        : first with { Text = $"never_{_unnamedClaims - 1}" }
                );
            case "trace" or "notrace":
                return Body(first.Text == "trace" ? ProctypeKind.Trace : ProctypeKind.NoTrace, first);
            default:
                _tokens.Position--;
                return Process();
        }
    }

    private MessageTypes MessageTypes()
    {
        _tokens.Take();
        string set = _tokens.Accept(":") ? Expressions.Name().Text : "";
        _tokens.Accept("=");
        _tokens.Expect("{");

        // The commas are optional.
        List<Token> names = [Expressions.Name()];
        while (!_tokens.Accept("}"))
        {
            names.AddRange(_tokens.Accept(",") ? [] : [Expressions.Name("a name or '}'")]);
        }

        return new MessageTypes(set, names);
    }

    private LtlClaim Formula(Token keyword)
    {
        string name = _tokens.At("{") ? $"ltl_{_unnamedFormulas++}" : Expressions.Name().Text;
        _tokens.Expect("{");
        int start = _tokens.Position;
        var formula = new ExpressionParser(_tokens, _processNames, isFormula: true).Parse();
        string text = _tokens.TextSince(start);
        _tokens.Accept(";");
        _tokens.Expect("}");
        return new LtlClaim(name, formula, text, keyword.Place);
    }

    private Proctype Process()
    {
        var expressions = Expressions;
        var active =
            !_tokens.Accept("active") ? null
            : _tokens.Accept("[") ? expressions.Bracketed(expressions.Parse, "]")
            : new Number(_tokens.Previous.Place, 1);
        if (_tokens.At("D_proctype"))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                _tokens.Take().Place,
                "'D_proctype', which asserts that a process is deterministic, is not supported",
                "write 'proctype'"
            );
        }

        _tokens.Expect("proctype");
        var name = expressions.Name();
        _tokens.Expect("(");
        var parameters = Declarations.ParseList(")");
        var priority = _tokens.Accept("priority") ? expressions.Parse() : null;
        var provided = _tokens.Accept("provided") ? expressions.Parse() : null;
        return Body(ProctypeKind.Process, name) with
        {
            Active = active,
            Parameters = parameters,
            Priority = priority,
            Provided = provided,
        };
    }

    private Proctype Body(ProctypeKind kind, Token name) =>
        new(kind, name, new StatementParser(_tokens, _processNames, _inlines).Braced(), _tokens.Previous.Place);
}
