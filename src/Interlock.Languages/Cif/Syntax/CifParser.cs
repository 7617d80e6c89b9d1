using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>
/// Parses one CIF file. Annotations, pictures and printing have no bearing on a model's behaviour, and are read past.
/// </summary>
internal sealed class CifParser
{
    private readonly TokenStream _tokens;
    private readonly DiagnosticBag _diagnostics;
    private readonly CifExpressionParser _expressions;
    private readonly CifClauseParser _clauses;

    public CifParser(TokenStream tokens, DiagnosticBag diagnostics)
    {
        _tokens = tokens;
        _diagnostics = diagnostics;
        _expressions = new CifExpressionParser(tokens);
        _clauses = new CifClauseParser(tokens, _expressions);
    }

    public List<CifDeclaration> File()
    {
        var body = Body(isAutomaton: false);
        if (!_tokens.AtEnd)
        {
            throw _tokens.Unexpected("a declaration");
        }

        return body;
    }

    private List<CifDeclaration> Body(bool isAutomaton)
    {
        List<CifDeclaration> body = [];
        _clauses.SkipAnnotations();
        while (!_tokens.AtEnd && !_tokens.At("end") && !(isAutomaton && _tokens.At("location")))
        {
            var first = _tokens.Current;
            InputException.ThrowIfTooDeep(first.Place);
            var declared = (isAutomaton ? OnlyInAutomaton() : OnlyInGroup()) ?? _tokens.ExpectAfter(";", Anywhere());
            var statement = _tokens.PlaceSince(first);
            body.AddRange(declared.Select(declaration => declaration with { Statement = statement }));
            _clauses.SkipAnnotations();
        }

        return body;
    }

    private List<CifDeclaration>? OnlyInGroup()
    {
        if (StartsComponent())
        {
            return [Component()];
        }

        if (_tokens.Accept("import"))
        {
            return _tokens.ParseList<CifDeclaration>(Import, ";");
        }

        if (_tokens.Accept("namespace"))
        {
            return [new NamespaceDeclaration(_tokens.ExpectAfter(";", _expressions.Name()))];
        }

        if (_tokens.Accept("func"))
        {
            return [Function()];
        }

        return CifExpressionParser.IsName(_tokens.Current) && _tokens.Peek(1).Text == ":" ? [Instance()] : null;
    }

    private List<CifDeclaration>? OnlyInAutomaton()
    {
        if (_tokens.Accept("disc"))
        {
            var type = _expressions.Type();
            return _tokens.ParseList<CifDeclaration>(
                () => new VariableDeclaration(_expressions.Identifier(), type, InitialValues(), IsInput: false),
                ";"
            );
        }

        if (_tokens.Current.Text is "alphabet" or "monitor")
        {
            bool isMonitor = _tokens.Take().Text == "monitor";
            return [new AlphabetDeclaration(isMonitor, _tokens.ParseList(_expressions.Name, ";", mayBeEmpty: true))];
        }

        return null;
    }

    /// <summary>The declarations of one statement that groups and automata both have, up to its semicolon.</summary>
    private List<CifDeclaration> Anywhere()
    {
        if (_clauses.Clause() is { } clause)
        {
            return clause;
        }

        var first = _tokens.Current;
        switch (first.Text)
        {
            case "type":
                _tokens.Take();
                return Each(name => new TypeDeclaration(name, _tokens.ParseAfter("=", _expressions.Type)));
            case "enum":
                _tokens.Take();
                return
                [
                    new EnumDeclaration(
                        _tokens.ExpectAfter("=", _expressions.Identifier()),
                        _tokens.ParseSeparated(EnumLiteral, ",")
                    ),
                ];
            case "event" or "controllable" or "uncontrollable":
                var (isControllable, channel) = EventHeading();
                return Each(name => new EventDeclaration(name, isControllable, channel));
            case "const" or "alg":
                var type = _tokens.ParseAfter(first.Text, _expressions.Type);
                return Each(name => new ValueDeclaration(
                    name,
                    type,
                    _tokens.ParseIfAt("=", _expressions.Expression),
                    first.Text == "const"
                ));
            case "input":
                var inputType = _tokens.ParseAfter("input", _expressions.Type);
                return Each(name => new VariableDeclaration(name, inputType, Initial: null, IsInput: true));
            case "cont":
                const string Hint = "model the passing of time by an uncontrollable event, such as a time-out";
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    first.Place,
                    "continuous variables are not supported",
                    Hint
                );
            default:
                SkipInputOrOutput();
                return [];
        }
    }

    private List<CifDeclaration> Each(Func<CifName, CifDeclaration> declare) =>
        _tokens.ParseSeparated(() => declare(_expressions.Identifier()), ",");

    private CifName EnumLiteral()
    {
        _clauses.SkipAnnotations();
        return _expressions.Identifier();
    }

    private (bool? IsControllable, CifTypeSyntax? Channel) EventHeading()
    {
        bool? isControllable = _tokens.At("event") ? null : _tokens.Take().Text == "controllable";
        _tokens.Accept("event");
        bool hasType =
            CifExpressionParser.IsTypeKeyword(_tokens.Current) || CifExpressionParser.IsName(_tokens.Peek(1));
        return (isControllable, hasType ? _expressions.Type() : null);
    }

    private List<CifExpression>? InitialValues()
    {
        if (_tokens.Accept("="))
        {
            return [_expressions.Expression()];
        }

        if (!_tokens.Accept("in"))
        {
            return [];
        }

        return _tokens.Accept("any")
            ? null
            : _tokens.ExpectAfter("}", _tokens.ParseAfter("{", _expressions.Expressions));
    }

    private void SkipInputOrOutput()
    {
        var first = _tokens.Current;
        if (first.Text is not ("svgfile" or "svgcopy" or "svgmove" or "svgout" or "svgin" or "print" or "printfile"))
        {
            throw _tokens.Unexpected("a declaration");
        }

        if (first.Text == "svgin")
        {
            const string Message = "the picture's inputs are ignored, so what they drive can happen at any time";
            _diagnostics.Warn(DiagnosticCode.Simulated, first.Place, Message);
        }

        while (!_tokens.At(";") && !_tokens.AtEnd)
        {
            _tokens.Take();
        }
    }

    private ImportDeclaration Import()
    {
        if (_tokens.Current.Kind != TokenKind.Quoted)
        {
            throw _tokens.Unexpected("a file's name in quotes");
        }

        var path = _tokens.Take();
        return new ImportDeclaration(path.Text[1..^1].Replace(@"\\", "/", StringComparison.Ordinal), path.Place);
    }

    /// <summary>Only a call of a function is an error, so its body is read no further than to find its end.</summary>
    private FunctionDeclaration Function()
    {
        _tokens.ParseSeparated(_expressions.Type, ",");
        var name = _expressions.Identifier();
        if (!_tokens.At("("))
        {
            throw _tokens.Unexpected("'('");
        }

        _tokens.Position += _tokens.DistancePastBrackets(0);
        _tokens.Expect(":");
        if (_tokens.Current.Kind == TokenKind.Quoted)
        {
            _tokens.ExpectAfter(";", _tokens.Take());
            return new FunctionDeclaration(name);
        }

        for (int depth = 1; depth > 0; )
        {
            string word = _tokens.AtEnd ? _tokens.Expect("end").Text : _tokens.Take().Text;
            depth += word is "if" or "while" or "switch" ? 1 : 0;
            depth -= word == "end" ? 1 : 0;
        }

        return new FunctionDeclaration(name);
    }

    private InstanceDeclaration Instance()
    {
        var name = _tokens.ExpectAfter(":", _expressions.Identifier());
        var definition = _tokens.ExpectAfter("(", _expressions.Name());
        var arguments = _tokens.ParseList(_expressions.Expression, ")", mayBeEmpty: true);
        return _tokens.ExpectAfter(";", new InstanceDeclaration(name, definition, arguments));
    }

    /// <summary>
    /// <c>requirement r:</c> starts an automaton or a named invariant. What follows the colon tells which: an
    /// automaton's body starts with a keyword that no expression starts with.
    /// </summary>
    private bool StartsComponent()
    {
        if (_tokens.Current.Text is "group" or "automaton")
        {
            return true;
        }

        if (CifClauseParser.RoleOf(_tokens.Current) is null)
        {
            return false;
        }

        if (_tokens.Peek(1).Text is "automaton" or "def")
        {
            return true;
        }

        var afterColon = _tokens.Peek(3);
        bool isKeyword = afterColon.Kind == TokenKind.Name && !CifExpressionParser.IsName(afterColon);
        bool startsExpression =
            afterColon.Text
            is "not"
                or "true"
                or "false"
                or "if"
                or "switch"
                or "abs"
                or "min"
                or "max"
                or "size"
                or "empty"
                or "sign";
        return _tokens.Peek(2).Text == ":" && (afterColon.Text == "@" || (isKeyword && !startsExpression));
    }

    private ComponentDeclaration Component()
    {
        var role = CifClauseParser.RoleOf(_tokens.Current);
        bool isGroup = _tokens.Take().Text == "group";
        if (role is not null)
        {
            _tokens.Accept("automaton");
        }

        bool isDefinition = _tokens.Accept("def");
        var name = _expressions.Identifier();
        var parameters = isDefinition ? Parameters() : null;
        _tokens.Expect(":");
        var body = Body(isAutomaton: !isGroup);
        var locations = isGroup ? null : Locations();
        _tokens.Expect("end");
        return new ComponentDeclaration(name, body)
        {
            Locations = locations,
            Role = role,
            Parameters = parameters,
        };
    }

    private List<LocationSyntax> Locations()
    {
        List<LocationSyntax> locations = [];
        do
        {
            locations.Add(_clauses.Location());
        } while (_tokens.At("location"));

        while (
            _tokens.Current.Text.StartsWith("svg", StringComparison.Ordinal)
            || _tokens.Current.Text is "print" or "printfile"
        )
        {
            SkipInputOrOutput();
            _tokens.Expect(";");
        }

        return locations;
    }

    private List<ParameterSyntax> Parameters()
    {
        _tokens.Expect("(");
        var groups = _tokens.At(")") ? [] : _tokens.ParseSeparated(ParametersOfOneKind, ";");
        _tokens.Expect(")");
        return [.. groups.SelectMany(group => group)];
    }

    private List<ParameterSyntax> ParametersOfOneKind()
    {
        _clauses.SkipAnnotations();
        if (_tokens.Current.Text is "event" or "controllable" or "uncontrollable")
        {
            var (isControllable, channel) = EventHeading();
            return _tokens.ParseSeparated(() => EventParameter(channel) with { IsControllable = isControllable }, ",");
        }

        var kind = _tokens.Current.Text switch
        {
            "alg" => ParameterKind.Algebraic,
            "location" => ParameterKind.Location,
            _ => ParameterKind.Component,
        };
        if (kind != ParameterKind.Component)
        {
            _tokens.Take();
        }

        var type = kind == ParameterKind.Location ? null : _expressions.Type();
        return _tokens.ParseSeparated(() => new ParameterSyntax(_expressions.Identifier(), kind, type), ",");
    }

    /// <summary>The flags only limit how a channel may be used, and add no behaviour.</summary>
    private ParameterSyntax EventParameter(CifTypeSyntax? channel)
    {
        var name = _expressions.Identifier();
        while (_tokens.Current.Text is "!" or "?" or "~")
        {
            _tokens.Take();
        }

        return new ParameterSyntax(name, ParameterKind.Event, channel);
    }
}
