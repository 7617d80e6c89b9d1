using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Parses a file: its modules, and in Cadence SMV its named types.</summary>
internal sealed class SmvParser
{
    private readonly TokenStream _tokens;
    private readonly Dialect _dialect;
    private readonly ErrorRecovery _recovery;
    private readonly SmvExpressionParser _expressions;
    private readonly TypeParser _types;
    private readonly SectionParser _sections;

    public SmvParser(List<Token> tokens, Dialect dialect, DiagnosticBag diagnostics)
    {
        _tokens = new TokenStream(tokens);
        _dialect = dialect;
        _recovery = new ErrorRecovery(_tokens, dialect, diagnostics);
        _expressions = new SmvExpressionParser(_tokens, dialect);
        _types = new TypeParser(_tokens, _expressions, dialect);
        _sections = new SectionParser(_tokens, _expressions, _types, _recovery);
    }

    public void ParseFileInto(SmvProgram program)
    {
        while (!_tokens.AtEnd)
        {
            _types.BeginTopLevelItem();
            if (_dialect == Dialect.Cadence && _tokens.Current.Text is "typedef" or "scalarset" or "ordset")
            {
                _recovery.AttemptItem(() => program.Types.Add(ParseTypeDefinition()));
            }
            else if (!_tokens.Accept(";"))
            {
                _recovery.AttemptModule(() => program.Modules.Add(ParseModule()));
            }
        }
    }

    /// <summary>A property that is the whole text, as on the command line.</summary>
    public PropertyStatement ParseProperty(SpecificationKind kind, string name)
    {
        var formula = _expressions.ParseFormula(kind);
        var context = _tokens.ParseIfAt("IN", _expressions.ParseReference);
        string text = _tokens.TextSince(0);
        _tokens.Accept(";");
        if (!_tokens.AtEnd)
        {
            throw _tokens.Unexpected("an operator");
        }

        var label = new Name(name, formula.Place);
        return new PropertyStatement(kind, label, [formula], text, formula.Place) { Context = context };
    }

    private TypeDefinition ParseTypeDefinition()
    {
        _tokens.Take();
        var name = _expressions.ParseName();
        if (_tokens.At("undefined"))
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                _tokens.Current.Place,
                "a type of undefined size is not supported",
                "give it a range, such as 0..3"
            );
        }

        var type = _types.Parse();
        if (_tokens.Previous.Text != "}")
        {
            _tokens.Expect(";");
        }

        return new TypeDefinition(name, type, _types.Symbols);
    }

    private Module ParseModule()
    {
        if (_recovery.AtModuleBoundary)
        {
            _tokens.Take();
        }
        else
        {
            _tokens.Expect(_dialect == Dialect.Cadence ? "module" : "MODULE");
        }

        var name = _expressions.ParseName("the module's name");
        List<Name> parameters = [];
        if (_tokens.Accept("("))
        {
            parameters = _tokens.ParseList(() => _expressions.ParseName(), ")", mayBeEmpty: true);
        }

        var body = _tokens.At("{")
            ? new CadenceParser(_tokens, _expressions, _types, _sections, _recovery).ParseBlock()
            : _sections.ParseBody();
        return new Module(name, parameters, body, _types.Symbols, _types.UsedModules);
    }
}
