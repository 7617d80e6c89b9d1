using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>µCRL. Its declarations have no terminators, so a section runs up to the next keyword.</summary>
internal sealed class MucrlParser(TokenStream tokens, AlgebraSpecification specification)
{
    private static readonly string[] Sections = ["sort", "func", "map", "var", "rew", "act", "comm", "proc", "init"];

    private List<Declared> _variables = [];
    private string _section = "";

    public void Parse(DiagnosticBag diagnostics) =>
        Scanner.Each(tokens, diagnostics, Declaration, () => Sections.Contains(tokens.Current.Text));

    public ProcessSyntax Process(int loosest)
    {
        var first = tokens.Current;
        var left = Basic();
        for (int precedence; (precedence = Precedence(tokens.Current)) >= loosest; )
        {
            string symbol = tokens.Take().Text;
            var condition = symbol == "<|" ? Before("|>", Term) : null;
            var right = Process(precedence);
            left = condition is null
                ? new Composition(tokens.PlaceSince(first), symbol, left, right)
                : new Guarded(condition.Place, condition, left, right);
        }

        return left;
    }

    private static int Precedence(Token symbol) =>
        symbol.Text switch
        {
            "+" => 1,
            "<|" => 2,
            "||" or "||_" or "|" => 3,
            "." => 4,
            "@" or "<<" => throw Scanner.Timed(symbol),
            _ => 0,
        };

    private void Declaration()
    {
        if (Sections.Contains(tokens.Current.Text))
        {
            _variables = _section == "var" && tokens.Current.Text is "rew" or "var" ? _variables : [];
            _section = tokens.Take().Text;
        }

        switch (_section)
        {
            case "sort":
                specification.Sorts.AddRange(Names().Select(name => (name, (SortSyntax?)null)));
                break;
            case "func" or "map":
                var (functions, domain) = (Before(":", Names), tokens.Accept("->") ? [] : Before("->", Product));
                var sort = SortSyntax.Function(domain, Sort());
                (_section == "func" ? specification.Constructors : specification.Maps).AddRange(
                    functions.Select(name => new Declared(name, sort))
                );
                break;
            case "var":
                _variables.AddRange(Group());
                break;
            case "rew":
                specification.Equations.Add(new Equation(_variables, null, Before("=", Term), Term()));
                break;
            case "act":
                var (actions, sorts) = (Names(), tokens.Accept(":") ? Product() : []);
                specification.Actions.AddRange(actions.Select(name => (name, sorts)));
                break;
            case "comm":
                specification.Communications.Add(new NameRule([Before("|", Name), Before("=", Name)], Name()));
                break;
            case "proc":
                var (process, parameters) = (Name(), tokens.Accept("(") ? tokens.List(Group, ")") : []);
                tokens.Expect("=");
                specification.Processes.Add(
                    new ProcessEquation(process, [.. parameters.SelectMany(group => group)], Process(1))
                );
                break;
            case "init":
                specification.Initial.Add(Process(1));
                _section = "";
                break;
            default:
                throw tokens.Unexpected(
                    "a section, such as 'sort', 'act' or 'proc'",
                    Spelling.Suggest(tokens.Current.Text, Sections)
                );
        }
    }

    private T Before<T>(string end, Func<T> parse)
    {
        var parsed = parse();
        tokens.Expect(end);
        return parsed;
    }

    private Token Name() =>
        tokens.Current.Kind is TokenKind.Name or TokenKind.Number && !Sections.Contains(tokens.Current.Text)
            ? tokens.Take()
            : throw tokens.Unexpected("a name");

    private List<Token> Names() => tokens.Separated(Name, ",");

    private SortSyntax Sort() => new(Name(), []);

    private List<SortSyntax> Product() => tokens.Separated(Sort, "#");

    private List<Declared> Group()
    {
        var (names, sort) = (Before(":", Names), Sort());
        return names.ConvertAll(name => new Declared(name, sort));
    }

    private DataSyntax Term()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        var (name, arguments) = (Name(), Arguments());
        return arguments.Count == 0
            ? new DataName(name)
            : new DataCall(tokens.PlaceSince(name), new DataName(name), arguments);
    }

    private List<DataSyntax> Arguments() => tokens.Accept("(") ? tokens.List(Term, ")") : [];

    private ProcessSyntax Basic()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        ProcessSyntax Rest() => Before(")", () => Process(1));
        if (tokens.Accept("("))
        {
            return Rest();
        }

        if (Name().Text is not ("sum" or "encap" or "hide" or "rename"))
        {
            var arguments = Arguments();
            return new Invocation(tokens.PlaceSince(first), first, arguments);
        }

        tokens.Expect("(");
        if (first.Text == "sum")
        {
            var variables = Before(",", Group);
            return new Summation(tokens.PlaceSince(first), variables, Rest());
        }

        tokens.Expect("{");
        var rules = Before(",", () =>
            tokens.List(
                () => first.Text == "rename" ? new NameRule([Before("->", Name)], Name()) : new NameRule([Name()]),
                "}",
                mayBeEmpty: true
            )
        );
        return new Filtered(first.Place, first.Text == "encap" ? "block" : first.Text, rules, Rest());
    }
}
