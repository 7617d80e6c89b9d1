using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Parses mCRL2's sections and process expressions, and adds the declarations to a specification. Sorts and data are
/// left to the <see cref="DataParser"/>.
/// </summary>
internal sealed class Mcrl2Parser(TokenStream tokens, AlgebraSpecification specification, bool isFormula = false)
{
    /// <summary>These are on the scale of <see cref="Precedence"/>.</summary>
    private const int LowestPrecedence = 1;
    private const int SumPrecedence = 2;
    private const int ConditionalPrecedence = 4;

    private readonly DataParser _data = new(tokens, isFormula);

    /// <summary>The variables that the equations of the present section may use.</summary>
    private List<TypedName> _equationVariables = [];

    /// <summary>The keyword of the present section; empty where a new one must start.</summary>
    private string _section = "";

    private bool AtSection => DataParser.Sections.Contains(tokens.Current.Text);

    public void Parse(DiagnosticBag diagnostics) =>
        AlgebraScanner.ParseDeclarations(tokens, diagnostics, ParseDeclaration, () =>
            tokens.Previous.Text == ";" || AtSection
        );

    /// <summary>One declaration, with the section's keyword if it is the first.</summary>
    public void ParseDeclaration()
    {
        if (AtSection)
        {
            StartSection(tokens.Take().Text);
        }

        switch (_section)
        {
            case "sort":
                ParseSortDeclaration();
                break;
            case "cons":
                specification.Constructors.AddRange(_data.ParseTypedNames());
                break;
            case "map":
                specification.Maps.AddRange(_data.ParseTypedNames());
                break;
            case "var":
                _equationVariables.AddRange(_data.ParseVariables());
                break;
            case "glob":
                specification.Globals.AddRange(_data.ParseVariables());
                break;
            case "eqn":
                specification.Equations.Add(ParseEquation());
                break;
            case "act":
                ParseActionDeclaration();
                break;
            case "proc":
                specification.Processes.Add(ParseProcessEquation());
                break;
            case "init":
                specification.Initial.Add(ParseProcess());
                _section = "";
                break;
            default:
                throw tokens.Unexpected(
                    "a section, such as 'act', 'proc' or 'init'",
                    Spelling.Suggest(tokens.Current.Text, DataParser.Sections)
                );
        }

        tokens.Expect(";");
    }

    /// <summary>Operands between the operators that have at least some precedence. All are right-associative.</summary>
    public ProcessSyntax ParseProcess(int minimumPrecedence = LowestPrecedence)
    {
        var first = tokens.Current;
        var left = ParseOperand();
        while (Precedence(tokens.Current) >= minimumPrecedence)
        {
            var symbol = tokens.Take();
            var right = ParseProcess(Precedence(symbol));
            left = new BinaryProcessSyntax(tokens.PlaceSince(first), symbol.Text, left, right);
        }

        return left;
    }

    /// <summary>How tightly an infix operator binds; 0 for any other token.</summary>
    private static int Precedence(Token symbol) =>
        symbol.Text switch
        {
            "+" => 1,
            "||" => 2,
            "||_" => 3,
            "." => 5,
            "|" => 6,
            "@" or "<<" => throw AlgebraScanner.TimeIsUnsupported(symbol),
            _ => 0,
        };

    private void StartSection(string keyword)
    {
        // Variables belong to the equations that follow them directly. The list is replaced, as equations share it.
        bool keepsVariables = _section == "var" && keyword is "eqn" or "var";
        if (!keepsVariables)
        {
            _equationVariables = [];
        }

        _section = keyword;
    }

    private void ParseSortDeclaration()
    {
        var names = _data.ParseNames();
        var definition = names.Count == 1 && tokens.Accept("=") ? _data.ParseSort() : null;
        specification.Sorts.AddRange(names.Select(name => (name, definition)));
    }

    /// <summary><c>left = right</c>, or <c>condition -&gt; left = right</c>.</summary>
    private Equation ParseEquation()
    {
        DataSyntax? condition = null;
        var left = _data.ParseExpression();
        if (tokens.Accept("->"))
        {
            condition = left;
            left = _data.ParseExpression();
        }

        tokens.Expect("=");
        return new Equation(_equationVariables, condition, left, _data.ParseExpression());
    }

    private void ParseActionDeclaration()
    {
        var names = _data.ParseNames();
        var sorts = tokens.Accept(":") ? _data.ParseSortProduct() : [];
        specification.Actions.AddRange(names.Select(name => (name, sorts)));
    }

    private ProcessEquation ParseProcessEquation()
    {
        var name = _data.ParseName();
        var parameterGroups = tokens.Accept("(") ? tokens.ParseList(_data.ParseTypedNames, ")", mayBeEmpty: true) : [];
        tokens.Expect("=");
        return new ProcessEquation(name, [.. parameterGroups.SelectMany(group => group)], ParseProcess());
    }

    private ProcessSyntax ParseOperand()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (AtCondition())
        {
            return ParseConditional();
        }

        switch (first.Text)
        {
            case "sum":
                tokens.Take();
                var variables = _data.ParseBoundVariables();
                var header = tokens.PlaceSince(first);
                return new SumSyntax(header, variables, ParseProcess(SumPrecedence));
            case "dist":
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    first.Place,
                    "probabilities ('dist') are not supported",
                    "to keep only what is possible, write a 'sum'"
                );
            case "(":
                tokens.Take();
                return ParseProcessAndClosingBracket();
            case "allow" or "block" or "hide" or "rename" or "comm":
                return ParseFiltered();
            case "delta" when tokens.Peek(1).Text == "@" && tokens.Peek(2).Text == "0":
                tokens.Position += 3;
                return new TimeLock(tokens.PlaceSince(first));
            case "tau" or "delta":
                return new InvocationSyntax(first.Place, tokens.Take(), []);
            default:
                return ParseInvocation();
        }
    }

    /// <summary>A condition looks like an action or a bracketed process, until the arrow after it.</summary>
    private bool AtCondition()
    {
        if (tokens.Current.Text is "!" or "-" or "#")
        {
            return true;
        }

        // Looks past a name, if there is one, and past all the brackets that follow.
        int ahead = tokens.At("(") ? 0 : 1;
        while (tokens.Peek(ahead).Text == "(")
        {
            ahead = tokens.DistancePastBrackets(ahead);
        }

        return tokens.Peek(ahead).Text == "->";
    }

    /// <summary><c>condition -&gt; p</c>, or <c>condition -&gt; p &lt;&gt; q</c>.</summary>
    private ConditionalSyntax ParseConditional()
    {
        var condition = _data.ParseUnary();
        tokens.Expect("->");
        var then = ParseProcess(ConditionalPrecedence);
        var otherwise = tokens.Accept("<>") ? ParseProcess(ConditionalPrecedence) : null;
        return new ConditionalSyntax(condition.Place, condition, then, otherwise);
    }

    /// <summary>An operator on actions, such as <c>hide({a, b}, p)</c>.</summary>
    private ActionFilterSyntax ParseFiltered()
    {
        var keyword = tokens.Take();
        tokens.Expect("(");
        tokens.Expect("{");
        var rules = tokens.ParseList(() => ParseRule(keyword.Text), "}", mayBeEmpty: true);
        tokens.Expect(",");
        return new ActionFilterSyntax(keyword.Place, keyword.Text, rules, ParseProcessAndClosingBracket());
    }

    private NameRule ParseRule(string keyword)
    {
        bool takesMultiActions = keyword is "allow" or "comm";
        var from = takesMultiActions ? tokens.ParseSeparated(() => _data.ParseName(), "|") : [_data.ParseName()];
        if (keyword is not ("rename" or "comm"))
        {
            return new NameRule(from);
        }

        tokens.Expect("->");
        return new NameRule(from, tokens.At("tau") ? tokens.Take() : _data.ParseName());
    }

    /// <summary>An action or a process: <c>a</c>, <c>P(1, 2)</c>, or with assignments, <c>P(x = 1)</c>.</summary>
    private InvocationSyntax ParseInvocation()
    {
        var name = _data.ParseName("a process");
        if (!tokens.Accept("("))
        {
            return new InvocationSyntax(tokens.PlaceSince(name), name, []);
        }

        bool hasAssignments = tokens.At(")") || tokens.Peek(1).Text == "=";
        if (hasAssignments)
        {
            var assignments = tokens.ParseList(_data.ParseAssignment, ")", mayBeEmpty: true);
            return new InvocationSyntax(tokens.PlaceSince(name), name, [], assignments);
        }

        var arguments = tokens.ParseList(_data.ParseExpression, ")");
        return new InvocationSyntax(tokens.PlaceSince(name), name, arguments);
    }

    private ProcessSyntax ParseProcessAndClosingBracket()
    {
        var process = ParseProcess();
        tokens.Expect(")");
        return process;
    }
}
