using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// Parses a VHDL file by recursive descent: its design units and their concurrent statements. It hands declarations,
/// sequential statements and expressions to three other parsers, which read from the same tokens.
/// </summary>
internal sealed class DesignUnitParser
{
    private readonly TokenStream _tokens;
    private readonly VhdlExpressionParser _expressions;
    private readonly VhdlStatementParser _statements;
    private readonly VhdlDeclarationParser _declarations;
    private bool _isInVerificationUnit;

    public DesignUnitParser(TokenStream tokens)
    {
        _tokens = tokens;
        _expressions = new VhdlExpressionParser(tokens);
        _statements = new VhdlStatementParser(tokens, _expressions);
        _declarations = new VhdlDeclarationParser(tokens, _expressions, _statements);
    }

    /// <summary>The names of the components and entities that the units parsed so far instantiate.</summary>
    public HashSet<string> Instantiated { get; } = [];

    /// <summary>The entity and the architecture in a name such as <c>work.door(rtl)</c>.</summary>
    public static (Token Entity, Token? Architecture) SplitUnitName(Expression unit)
    {
        switch (unit)
        {
            case Name name:
                return (name.Token, null);
            case SelectedName selection:
                return (selection.Field, null);
            case NameWithArguments { Arguments: [{ Value: Name architecture }] } application:
                return (SplitUnitName(application.Prefix).Entity, architecture.Token);
            default:
                const string Message = "expected the name of an entity or a component";
                throw new InputException(DiagnosticCode.Syntax, unit.Place, Message);
        }
    }

    /// <summary>Parses the design units, one at a time as they are asked for.</summary>
    public IEnumerable<DesignUnit> ParseUnits()
    {
        var context = ParseContextClauses();
        while (!_tokens.AtEnd)
        {
            yield return ParseUnit(context);
            context = ParseContextClauses();
        }
    }

    private static Token RequireLabel(Token? label, Token firstOfStatement) =>
        label
        ?? throw new InputException(DiagnosticCode.Syntax, firstOfStatement.Place, "this statement needs a label");

    private List<ContextClause> ParseContextClauses()
    {
        List<ContextClause> clauses = [];
        while (_tokens.Current.Text is "library" or "use" or "context")
        {
            var items = _declarations.TryParseOne();
            if (items is null)
            {
                // This "context" opens a context declaration, which is a design unit.
                break;
            }

            clauses.AddRange(items.Cast<ContextClause>());
        }

        return clauses;
    }

    private DesignUnit ParseUnit(List<ContextClause> context) =>
        _tokens.Current.Text switch
        {
            "entity" => ParseEntity(context),
            "architecture" => ParseArchitecture(context),
            "package" => ParsePackage(context),
            "context" => ParseContextDeclaration(),
            "vunit" or "vprop" or "vmode" => ParseVerificationUnit(context),
            "configuration" => throw VhdlKeywords.Unsupported(
                _tokens.Current.Place,
                "configuration declarations are",
                "bind in the architecture, with 'for all : NAME use entity ...', or instantiate the entity directly"
            ),
            _ => throw _tokens.Unexpected("an entity, an architecture, a package or a vunit"),
        };

    private DesignUnit ParseEntity(List<ContextClause> context)
    {
        _tokens.Expect("entity");
        var name = _tokens.ExpectIdentifier();
        _tokens.Expect("is");
        var genericsAndPorts = _declarations.ParseInterface(name);
        var items = ParseItems();
        _tokens.ExpectEnd("entity");
        return new DesignUnit(UnitKind.Entity, name, context, items) { Interface = genericsAndPorts };
    }

    private DesignUnit ParseArchitecture(List<ContextClause> context)
    {
        _tokens.Expect("architecture");
        var name = _tokens.ExpectIdentifier();
        _tokens.Expect("of");
        var entity = SplitUnitName(_expressions.ParseName()).Entity;
        _tokens.Expect("is");
        var items = ParseItems();
        _tokens.ExpectEnd("architecture");
        return new DesignUnit(UnitKind.Architecture, name, context, items) { Entity = entity };
    }

    private DesignUnit ParsePackage(List<ContextClause> context)
    {
        _tokens.Expect("package");
        bool isBody = _tokens.Accept("body");
        var name = _tokens.ExpectIdentifier();
        _tokens.Expect("is");
        if (_tokens.Current.Text is "generic" or "new")
        {
            throw VhdlKeywords.Unsupported(_tokens.Current.Place, "generic packages are");
        }

        var items = _declarations.ParseAll();
        _tokens.ExpectEnd(isBody ? ["package", "body"] : ["package"]);
        return new DesignUnit(isBody ? UnitKind.PackageBody : UnitKind.Package, name, context, items);
    }

    private DesignUnit ParseContextDeclaration()
    {
        _tokens.Expect("context");
        var name = _tokens.ExpectIdentifier();
        _tokens.Expect("is");
        var clauses = ParseContextClauses();
        _tokens.ExpectEnd("context");
        return new DesignUnit(UnitKind.Context, name, clauses, Items: []);
    }

    /// <summary>Parses <c>vunit name [(entity[(architecture)])] { items }</c>.</summary>
    private DesignUnit ParseVerificationUnit(List<ContextClause> context)
    {
        _tokens.Take();
        var name = _tokens.ExpectIdentifier();
        Token? entity = null;
        Token? architecture = null;
        if (_tokens.At("("))
        {
            var boundTo = _expressions.ParseAssociations()[0].Value;
            (entity, architecture) = SplitUnitName(boundTo);
        }

        _tokens.Expect("{");
        _isInVerificationUnit = true;
        var items = ParseItems();
        _isInVerificationUnit = false;
        _tokens.Expect("}");
        _tokens.Accept(";");
        return new DesignUnit(UnitKind.Verification, name, context, items)
        {
            Entity = entity,
            Architecture = architecture,
        };
    }

    /// <summary>
    /// Parses declarations and concurrent statements, up to the token that ends their region. A vunit may mix the two,
    /// so any order is accepted, and <c>begin</c> is skipped.
    /// </summary>
    private List<Item> ParseItems()
    {
        List<Item> items = [];
        while (!_tokens.AtEnd && _tokens.Current.Text is not ("end" or "elsif" or "else" or "when" or "}"))
        {
            if (_tokens.Accept("begin"))
            {
                continue;
            }

            if (_declarations.TryParseOne() is { } declared)
            {
                items.AddRange(declared);
            }
            else
            {
                items.Add(ParseConcurrentStatement());
            }
        }

        return items;
    }

    private Item ParseConcurrentStatement()
    {
        bool isMarkedAsPsl = _tokens.Accept(VhdlLexer.PslMark) || _isInVerificationUnit;
        var label = _tokens.AcceptLabel();
        _tokens.Accept("postponed");
        var first = _tokens.Current;
        return first.Text switch
        {
            "process" => ParseProcess(label),
            "block" => ParseBlock(RequireLabel(label, first)),
            "for" => ParseForGenerate(RequireLabel(label, first)),
            "if" => ParseIfGenerate(RequireLabel(label, first)),
            "case" => ParseCaseGenerate(RequireLabel(label, first)),
            "configuration" => throw VhdlKeywords.Unsupported(first.Place, "instances of configurations are"),
            _ when IsAtDirective() => ParseDirective(label, isMarkedAsPsl),
            _ when IsAtInstantiation() => ParseInstantiation(RequireLabel(label, first)),
            _ => ParseAssignmentOrCall(label),
        };
    }

    private bool IsAtDirective()
    {
        if (_tokens.Current.Text is not ("assume" or "restrict" or "cover" or "fairness" or "strong"))
        {
            return _tokens.At("assert");
        }

        // VHDL-93 does not reserve these words, so each may be a signal that is assigned to, or a component.
        int afterName = _tokens.Peek(1).Text == "(" ? _tokens.DistancePastBrackets(1) : 1;
        return _tokens.Peek(afterName).Text is not ("<=" or "." or "port" or "generic");
    }

    private bool IsAtInstantiation() =>
        _tokens.Current.Text is "entity" or "component" || _tokens.FindOutsideBrackets(";", "<=", "map") == "map";

    /// <summary>Parses a concurrent assignment or procedure call, as the process that it is equivalent to.</summary>
    private ProcessStatement ParseAssignmentOrCall(Token? label)
    {
        var place = _tokens.Current.Place;
        var body = _statements.ParseAssignmentOrCall();

        // "u : name;" is a procedure call or an instance of a component with no ports. Elaboration tells which.
        if (body is [ProcedureCall { Call: Name name }])
        {
            Instantiated.Add(name.Text);
        }

        return new ProcessStatement(label, Sensitivity: null, Declarations: [], body, place);
    }

    private ProcessStatement ParseProcess(Token? label)
    {
        var keyword = _tokens.Expect("process");
        var sensitivity = _tokens.At("(") ? ParseSensitivityList() : null;
        _tokens.Accept("is");
        var declarations = _declarations.ParseAll();
        _tokens.Expect("begin");
        var body = _statements.ParseSequence();
        _tokens.ExpectEnd("postponed", "process");
        return new ProcessStatement(label, sensitivity, declarations, body, keyword.Place);
    }

    /// <summary>Returns null for <c>(all)</c>.</summary>
    private List<Expression>? ParseSensitivityList()
    {
        Expression ParseSignal() => _tokens.At("all") ? new Name(_tokens.Take()) : _expressions.ParseName();

        _tokens.Expect("(");
        var signals = _tokens.ParseList(ParseSignal, ")");
        return signals is [Name { Text: "all" }] ? null : signals;
    }

    private Directive ParseDirective(Token? label, bool isMarkedAsPsl)
    {
        var keyword = _tokens.Take();
        bool isStrongFairness = keyword.Text == "strong" && _tokens.Accept("fairness");
        int start = _tokens.Position;
        var body = _expressions.Parse();
        if (isStrongFairness)
        {
            // "strong fairness p, q" has two Booleans. They are kept as the operands of a comma.
            _tokens.Expect(",");
            var response = _expressions.Parse();
            body = new(body.Place, ",", body, response);
        }

        string text = _tokens.SpellingSince(start);
        var severity = _statements.ParseReportAndSeverity();
        return new Directive(label, keyword, body, text, isMarkedAsPsl, severity);
    }

    private Instantiation ParseInstantiation(Token label)
    {
        bool isOfEntity = _tokens.Accept("entity");
        _tokens.Accept("component");
        var unit = _expressions.ParseName();
        var generics = ParseMap("generic");
        var ports = ParseMap("port");
        _tokens.Expect(";");
        Instantiated.Add(SplitUnitName(unit).Entity.Text);
        return new Instantiation(label, unit, isOfEntity, generics, ports);
    }

    private List<Association> ParseMap(string keyword)
    {
        if (!_tokens.Accept(keyword))
        {
            return [];
        }

        _tokens.Expect("map");
        return _expressions.ParseAssociations();
    }

    private Block ParseBlock(Token label)
    {
        _tokens.Expect("block");
        _tokens.Accept("is");
        if (_tokens.Current.Text is "(" or "generic" or "port")
        {
            throw VhdlKeywords.Unsupported(_tokens.Current.Place, "a block's guard, generics and ports are");
        }

        var items = ParseItems();
        _tokens.ExpectEndOf("block");
        return new Block(label, items);
    }

    private ForGenerate ParseForGenerate(Token label)
    {
        _tokens.Expect("for");
        var counter = _tokens.ExpectIdentifier();
        _tokens.Expect("in");
        var range = _expressions.ParseExpressionOrRange();
        _tokens.Expect("generate");
        var items = ParseGenerateBody();
        _tokens.ExpectEndOf("generate");
        return new ForGenerate(label, counter, range, items);
    }

    private ChoiceGenerate ParseIfGenerate(Token label)
    {
        ChoiceGenerate generate = new(label, Subject: null, Alternatives: []);
        while (_tokens.Current.Text is "if" or "elsif" or "else")
        {
            var keyword = _tokens.Take();
            _tokens.AcceptLabel();
            List<Expression> condition = keyword.Text == "else" ? [] : [_expressions.ParseWholeExpression()];
            _tokens.Expect("generate");
            generate.Alternatives.Add((condition, ParseGenerateBody()));
        }

        _tokens.ExpectEndOf("generate");
        return generate;
    }

    private ChoiceGenerate ParseCaseGenerate(Token label)
    {
        _tokens.Expect("case");
        ChoiceGenerate generate = new(label, _expressions.ParseWholeExpression(), Alternatives: []);
        _tokens.Expect("generate");
        while (_tokens.Accept("when"))
        {
            _tokens.AcceptLabel();
            var choices = _expressions.ParseChoices();
            _tokens.Expect("=>");
            generate.Alternatives.Add((choices, ParseGenerateBody()));
        }

        _tokens.ExpectEndOf("generate");
        return generate;
    }

    private List<Item> ParseGenerateBody()
    {
        var items = ParseItems();

        // In VHDL-2008 a body may close with an "end [label];" of its own.
        bool endsOuterConstruct = _tokens.Peek(1).Text is "generate" or "architecture" or "entity" or "block";
        if (_tokens.At("end") && !endsOuterConstruct)
        {
            _tokens.ExpectEnd();
        }

        return items;
    }
}
