using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Parses µCRL, and adds the declarations to a specification. They have no terminators, so a section runs up to the
/// next keyword. Data has no operators, only names and calls.
/// </summary>
internal sealed class MucrlParser(TokenStream tokens, AlgebraSpecification specification)
{
    private const int LowestPrecedence = 1;

    private static readonly string[] Sections = ["sort", "func", "map", "var", "rew", "act", "comm", "proc", "init"];

    /// <summary>The variables that the rewrite rules of the present section may use.</summary>
    private List<TypedName> _equationVariables = [];

    /// <summary>The keyword of the present section; empty where a new one must start.</summary>
    private string _section = "";

    private bool AtSection => Sections.Contains(tokens.Current.Text);

    public void Parse(DiagnosticBag diagnostics) =>
        AlgebraScanner.ParseDeclarations(tokens, diagnostics, ParseDeclaration, () => AtSection);

    /// <summary>Operands between the operators that have at least some precedence. All are right-associative.</summary>
    public ProcessSyntax ParseProcess(int minimumPrecedence = LowestPrecedence)
    {
        var first = tokens.Current;
        var left = ParseOperand();
        while (Precedence(tokens.Current) >= minimumPrecedence)
        {
            var symbol = tokens.Take();

            // In "p <| condition |> q", all that stands between p and q counts as one infix operator.
            var condition = symbol.Text == "<|" ? ParseBefore("|>", ParseTerm) : null;
            var right = ParseProcess(Precedence(symbol));
            left = condition is null
                ? new BinaryProcessSyntax(tokens.PlaceSince(first), symbol.Text, left, right)
                : new ConditionalSyntax(condition.Place, condition, left, right);
        }

        return left;
    }

    /// <summary>How tightly an infix operator binds; 0 for any other token.</summary>
    private static int Precedence(Token symbol) =>
        symbol.Text switch
        {
            "+" => 1,
            "<|" => 2,
            "||" or "||_" or "|" => 3,
            "." => 4,
            "@" or "<<" => throw AlgebraScanner.TimeIsUnsupported(symbol),
            _ => 0,
        };

    /// <summary>One declaration, with the section's keyword if it is the first.</summary>
    private void ParseDeclaration()
    {
        if (AtSection)
        {
            StartSection(tokens.Take().Text);
        }

        switch (_section)
        {
            case "sort":
                specification.Sorts.AddRange(ParseNames().Select(name => (name, (SortSyntax?)null)));
                break;
            case "func":
                specification.Constructors.AddRange(ParseFunctions());
                break;
            case "map":
                specification.Maps.AddRange(ParseFunctions());
                break;
            case "var":
                _equationVariables.AddRange(ParseTypedNames());
                break;
            case "rew":
                specification.Equations.Add(ParseEquation());
                break;
            case "act":
                ParseActionDeclaration();
                break;
            case "comm":
                specification.Communications.Add(ParseCommunication());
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
                    "a section, such as 'sort', 'act' or 'proc'",
                    Spelling.Suggest(tokens.Current.Text, Sections)
                );
        }
    }

    private void StartSection(string keyword)
    {
        // Variables belong to the rules that follow them directly. The list is replaced, as equations share it.
        bool keepsVariables = _section == "var" && keyword is "rew" or "var";
        if (!keepsVariables)
        {
            _equationVariables = [];
        }

        _section = keyword;
    }

    /// <summary><c>f, g: A # B -&gt; C</c>, or for constants, <c>c: -&gt; C</c>.</summary>
    private List<TypedName> ParseFunctions()
    {
        var names = ParseBefore(":", ParseNames);
        var domain = tokens.Accept("->") ? [] : ParseBefore("->", ParseSortProduct);
        var sort = SortSyntax.Function(domain, ParseSort());
        return names.ConvertAll(name => new TypedName(name, sort));
    }

    private Equation ParseEquation()
    {
        var left = ParseBefore("=", ParseTerm);
        return new Equation(_equationVariables, Condition: null, left, ParseTerm());
    }

    private void ParseActionDeclaration()
    {
        var names = ParseNames();
        var sorts = tokens.Accept(":") ? ParseSortProduct() : [];
        specification.Actions.AddRange(names.Select(name => (name, sorts)));
    }

    /// <summary><c>a | b = c</c>.</summary>
    private NameRule ParseCommunication()
    {
        var left = ParseBefore("|", ParseName);
        var right = ParseBefore("=", ParseName);
        return new NameRule([left, right], ParseName());
    }

    private ProcessEquation ParseProcessEquation()
    {
        var name = ParseName();
        var parameterGroups = tokens.Accept("(") ? tokens.ParseList(ParseTypedNames, ")") : [];
        tokens.Expect("=");
        return new ProcessEquation(name, [.. parameterGroups.SelectMany(group => group)], ParseProcess());
    }

    /// <summary>Parses something, and the token that must follow it.</summary>
    private T ParseBefore<T>(string end, Func<T> parse)
    {
        var parsed = parse();
        tokens.Expect(end);
        return parsed;
    }

    /// <summary>µCRL has no numerals, so a number is a name like any other.</summary>
    private Token ParseName()
    {
        if (tokens.Current.Kind is not (TokenKind.Name or TokenKind.Number) || AtSection)
        {
            throw tokens.Unexpected("a name");
        }

        return tokens.Take();
    }

    private List<Token> ParseNames() => tokens.ParseSeparated(ParseName, ",");

    private SortSyntax ParseSort() => new(ParseName(), []);

    private List<SortSyntax> ParseSortProduct() => tokens.ParseSeparated(ParseSort, "#");

    /// <summary>Names with one sort: <c>a, b: S</c>.</summary>
    private List<TypedName> ParseTypedNames()
    {
        var names = ParseBefore(":", ParseNames);
        var sort = ParseSort();
        return names.ConvertAll(name => new TypedName(name, sort));
    }

    private DataSyntax ParseTerm()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        var name = ParseName();
        var arguments = ParseOptionalArguments();
        return arguments.Count == 0
            ? new DataName(name)
            : new DataCall(tokens.PlaceSince(name), new DataName(name), arguments);
    }

    private List<DataSyntax> ParseOptionalArguments() => tokens.Accept("(") ? tokens.ParseList(ParseTerm, ")") : [];

    private ProcessSyntax ParseOperand()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (tokens.Accept("("))
        {
            return ParseProcessAndClosingBracket();
        }

        var name = ParseName();
        switch (name.Text)
        {
            case "sum":
                tokens.Expect("(");
                var variables = ParseBefore(",", ParseTypedNames);
                var header = tokens.PlaceSince(name);
                return new SumSyntax(header, variables, ParseProcessAndClosingBracket());
            case "encap" or "hide" or "rename":
                return ParseFiltered(name);
            default:
                var arguments = ParseOptionalArguments();
                return new InvocationSyntax(tokens.PlaceSince(name), name, arguments);
        }
    }

    /// <summary>The rest of an operator on actions. µCRL's <c>encap</c> is mCRL2's <c>block</c>.</summary>
    private ActionFilterSyntax ParseFiltered(Token keyword)
    {
        tokens.Expect("(");
        tokens.Expect("{");
        var rules = tokens.ParseList(() => ParseRule(keyword.Text), "}", mayBeEmpty: true);
        tokens.Expect(",");
        string filter = keyword.Text == "encap" ? "block" : keyword.Text;
        return new ActionFilterSyntax(keyword.Place, filter, rules, ParseProcessAndClosingBracket());
    }

    private NameRule ParseRule(string keyword)
    {
        var from = ParseName();
        if (keyword != "rename")
        {
            return new NameRule([from]);
        }

        tokens.Expect("->");
        return new NameRule([from], ParseName());
    }

    private ProcessSyntax ParseProcessAndClosingBracket() => ParseBefore(")", () => ParseProcess());
}
