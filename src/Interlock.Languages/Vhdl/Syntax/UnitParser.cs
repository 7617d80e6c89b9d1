using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>Parses design units and their concurrent statements.</summary>
internal sealed class UnitParser
{
    private readonly TokenStream _tokens;
    private readonly ExpressionParser _expressions;
    private readonly StatementParser _statements;
    private readonly DeclarationParser _declarations;
    private bool _isInVerificationUnit;

    public UnitParser(TokenStream tokens)
    {
        (_tokens, _expressions) = (tokens, new ExpressionParser(tokens));
        _statements = new StatementParser(tokens, _expressions);
        _declarations = new DeclarationParser(tokens, _expressions, _statements);
    }

    /// <summary>The names of the components and entities that are instantiated.</summary>
    public HashSet<string> Instantiated { get; } = [];

    /// <summary>The entity and the architecture in a name such as <c>work.door(rtl)</c>.</summary>
    public static (Token Entity, Token? Architecture) NamesIn(Expression unit) =>
        unit switch
        {
            Name name => (name.Token, null),
            SelectedName selection => (selection.Field, null),
            Application { Arguments: [{ Value: Name architecture }] } both => (
                NamesIn(both.Prefix).Entity,
                architecture.Token
            ),
            _ => throw new InputException(
                DiagnosticCode.Syntax,
                unit.Place,
                "expected the name of an entity or a component"
            ),
        };

    public IEnumerable<DesignUnit> Units()
    {
        for (var context = Clauses(); !_tokens.AtEnd; context = Clauses())
        {
            yield return Unit(context);
        }
    }

    private List<ContextClause> Clauses()
    {
        List<ContextClause> clauses = [];
        while (_tokens.Current.Text is "library" or "use" or "context" && _declarations.TryOne() is { } some)
        {
            clauses.AddRange(some.Cast<ContextClause>());
        }

        return clauses;
    }

    private DesignUnit Unit(List<ContextClause> context)
    {
        var keyword = _tokens.Current.Text
            is "entity"
                or "architecture"
                or "package"
                or "context"
                or "vunit"
                or "vprop"
                or "vmode"
            ? _tokens.Take()
            : throw (
                _tokens.At("configuration")
                    ? Keywords.Unsupported(
                        _tokens.Current.Place,
                        "configuration declarations are",
                        "bind in the architecture, with 'for all : NAME use entity ...', or instantiate the entity directly"
                    )
                    : _tokens.Unexpected("an entity, an architecture, a package or a vunit")
            );
        var (isBody, name) = (keyword.Text == "package" && _tokens.Accept("body"), _tokens.Identifier());
        if (keyword.Text[0] == 'v')
        {
            return VerificationUnit(name, context);
        }

        var entity =
            keyword.Text == "architecture" ? _tokens.After("of", () => NamesIn(_expressions.Name()).Entity) : null;
        _tokens.Expect("is");
        var ports = keyword.Text == "entity" ? _declarations.Interface(name) : null;
        var unit = keyword.Text switch
        {
            "entity" => new DesignUnit(UnitKind.Entity, name, context, Region()) { Interface = ports },
            "architecture" => new DesignUnit(UnitKind.Architecture, name, context, Region()) { Entity = entity },
            "context" => new DesignUnit(UnitKind.Context, name, Clauses(), []),
            _ when _tokens.Current.Text is "generic" or "new" => throw Keywords.Unsupported(
                _tokens.Current.Place,
                "generic packages are"
            ),
            _ => new DesignUnit(isBody ? UnitKind.PackageBody : UnitKind.Package, name, context, _declarations.All()),
        };
        _tokens.End(isBody ? "package body" : keyword.Text);
        return unit;
    }

    private DesignUnit VerificationUnit(Token name, List<ContextClause> context)
    {
        var (entity, architecture) = _tokens.At("(") ? NamesIn(_expressions.Associations()[0].Value) : default;
        _tokens.Expect("{");
        _isInVerificationUnit = true;
        DesignUnit unit = new(UnitKind.Verification, name, context, Region())
        {
            Entity = entity,
            Architecture = architecture,
        };
        _isInVerificationUnit = false;
        _tokens.Expect("}");
        _tokens.Accept(";");
        return unit;
    }

    private List<Item> Region()
    {
        List<Item> items = [];
        while (!_tokens.AtEnd && _tokens.Current.Text is not ("end" or "elsif" or "else" or "when" or "}"))
        {
            items.AddRange(_tokens.Accept("begin") ? [] : _declarations.TryOne() ?? [Concurrent()]);
        }

        return items;
    }

    private Item Concurrent()
    {
        var (isMarked, label) = (_tokens.Accept(VhdlLexer.PslMark) || _isInVerificationUnit, _tokens.Label());
        _tokens.Accept("postponed");
        var first = _tokens.Current;
        Token Labelled() =>
            label ?? throw new InputException(DiagnosticCode.Syntax, first.Place, "this statement needs a label");
        switch (first.Text)
        {
            case "process":
                return Process(label);
            case "assert"
            or "assume"
            or "restrict"
            or "cover"
            or "fairness"
            or "strong" when first.Text == "assert" || !IsOnlyAName():
                return Directive(label, isMarked);
            case "block":
                _tokens.Take();
                _tokens.Accept("is");
                Block block = new(
                    Labelled(),
                    _tokens.Current.Text is "(" or "generic" or "port"
                        ? throw Keywords.Unsupported(_tokens.Current.Place, "a block's guard, generics and ports are")
                        : Region()
                );
                _tokens.End("block", areNeeded: true);
                return block;
            case "for" or "if" or "case":
                var generate = Generate(Labelled());
                _tokens.End("generate", areNeeded: true);
                return generate;
            case "configuration":
                throw Keywords.Unsupported(first.Place, "instances of configurations are");
        }

        if (first.Text is "entity" or "component" || _tokens.FindOutsideBrackets(";", "<=", "map") == "map")
        {
            return Instantiation(Labelled());
        }

        // "u : name;" is a procedure call or a component with no ports. Elaboration tells which.
        var body = _statements.Simple();
        Instantiated.UnionWith(body is [ProcedureCall { Call: Name name }] ? [name.Text] : []);
        return new ProcessStatement(label, null, [], body, first.Place);
    }

    /// <summary>Whether a word of PSL is here the name of a signal or a component, as VHDL-93 allows.</summary>
    private bool IsOnlyAName() =>
        _tokens.Peek(_tokens.Peek(1).Text == "(" ? _tokens.AfterBrackets(1) : 1).Text
            is "<="
                or "."
                or "port"
                or "generic";

    private ProcessStatement Process(Token? label)
    {
        var keyword = _tokens.Take();
        var sensitivity = _tokens.Accept("(")
            ? _tokens.List(() => _tokens.At("all") ? new Name(_tokens.Take()) : _expressions.Name(), ")")
            : null;
        _tokens.Accept("is");
        var declarations = _declarations.All();
        _tokens.Expect("begin");
        ProcessStatement process = new(
            label,
            sensitivity is [Name { Text: "all" }] ? null : sensitivity,
            declarations,
            _statements.Sequence(),
            keyword.Place
        );
        _tokens.End("postponed process");
        return process;
    }

    private Directive Directive(Token? label, bool isMarked)
    {
        var keyword = _tokens.Take();
        bool isStrong = keyword.Text == "strong" && _tokens.Accept("fairness");
        int start = _tokens.Position;
        var body = _expressions.Parse();
        body = isStrong ? new(body.Place, ",", body, _tokens.After(",", _expressions.Parse)) : body;
        return new Directive(label, keyword, body, _tokens.SpellingSince(start), isMarked, _statements.Severity());
    }

    private Instantiation Instantiation(Token label)
    {
        bool isOfEntity = _tokens.Accept("entity");
        _tokens.Accept("component");
        var unit = _expressions.Name();
        List<Association> Map(string keyword) =>
            _tokens.Accept(keyword) ? _tokens.After("map", _expressions.Associations) : [];
        Instantiation instance = new(label, unit, isOfEntity, Map("generic"), Map("port"));
        _tokens.Expect(";");
        Instantiated.Add(NamesIn(unit).Entity.Text);
        return instance;
    }

    private Item Generate(Token label)
    {
        List<Item> Body(string opening)
        {
            _tokens.Expect(opening);
            var items = Region();
            if (
                _tokens.At("end")
                && _tokens.Peek(1).Text != "generate"
                && _tokens.Peek(1).Text is not ("architecture" or "entity" or "block")
            )
            {
                _tokens.End("");
            }

            return items;
        }

        if (_tokens.Accept("for"))
        {
            return new ForGenerate(
                label,
                _tokens.Identifier(),
                _tokens.After("in", _expressions.Discrete),
                Body("generate")
            );
        }

        ChoiceGenerate choice = new(
            label,
            _tokens.IfAt("case", () => _tokens.Before("generate", _expressions.Expression())),
            []
        );
        while (choice.Subject is null ? _tokens.Current.Text is "if" or "elsif" or "else" : _tokens.At("when"))
        {
            string keyword = _tokens.Take().Text;
            _tokens.Label();
            choice.Alternatives.Add(
                (
                    keyword == "when" ? _expressions.Choices()
                    : keyword == "else" ? []
                    : [_expressions.Expression()],
                    Body(keyword == "when" ? "=>" : "generate")
                )
            );
        }

        return choice;
    }
}
