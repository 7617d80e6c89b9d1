using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>mCRL2's sections and process expressions.</summary>
internal sealed class Mcrl2Parser(TokenStream tokens, AlgebraSpecification specification, bool isFormula = false)
{
    private const int Conditional = 4;

    private readonly DataParser _data = new(tokens, isFormula);
    private List<Declared> _variables = [];
    private string _section = "";

    public void Parse(DiagnosticBag diagnostics) =>
        Scanner.Each(tokens, diagnostics, Declaration, () =>
            tokens.Previous.Text == ";" || DataParser.Sections.Contains(tokens.Current.Text)
        );

    /// <summary>One declaration, with the section's keyword if it is the first.</summary>
    public void Declaration()
    {
        if (DataParser.Sections.Contains(tokens.Current.Text))
        {
            _variables = _section == "var" && tokens.Current.Text is "eqn" or "var" ? _variables : [];
            _section = tokens.Take().Text;
        }

        switch (_section)
        {
            case "sort":
                var names = _data.Names();
                var definition = names.Count == 1 && tokens.Accept("=") ? _data.Sort() : null;
                specification.Sorts.AddRange(names.Select(name => (name, definition)));
                break;
            case "cons" or "map":
                (_section == "cons" ? specification.Constructors : specification.Maps).AddRange(_data.Group());
                break;
            case "var" or "glob":
                (_section == "var" ? _variables : specification.Globals).AddRange(_data.Variables());
                break;
            case "eqn":
                var first = _data.Expression();
                var (condition, left) = tokens.Accept("->") ? (first, _data.Expression()) : (null, first);
                tokens.Expect("=");
                specification.Equations.Add(new Equation(_variables, condition, left, _data.Expression()));
                break;
            case "act":
                var (actions, sorts) = (_data.Names(), tokens.Accept(":") ? _data.Product() : []);
                specification.Actions.AddRange(actions.Select(name => (name, sorts)));
                break;
            case "proc":
                var (process, parameters) = (
                    _data.Name(),
                    tokens.Accept("(") ? tokens.List(_data.Group, ")", mayBeEmpty: true) : []
                );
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
                    "a section, such as 'act', 'proc' or 'init'",
                    Spelling.Suggest(tokens.Current.Text, DataParser.Sections)
                );
        }

        tokens.Expect(";");
    }

    public ProcessSyntax Process(int loosest)
    {
        var first = tokens.Current;
        var left = Prefixed();
        for (int precedence; (precedence = Precedence(tokens.Current)) >= loosest; )
        {
            string symbol = tokens.Take().Text;
            var right = Process(precedence);
            left = new Composition(tokens.PlaceSince(first), symbol, left, right);
        }

        return left;
    }

    private static int Precedence(Token symbol) =>
        symbol.Text switch
        {
            "+" => 1,
            "||" => 2,
            "||_" => 3,
            "." => 5,
            "|" => 6,
            "@" or "<<" => throw Scanner.Timed(symbol),
            _ => 0,
        };

    private ProcessSyntax Prefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (AtCondition())
        {
            var condition = _data.Unit();
            tokens.Expect("->");
            return new Guarded(
                condition.Place,
                condition,
                Process(Conditional),
                tokens.Accept("<>") ? Process(Conditional) : null
            );
        }

        switch (first.Text)
        {
            case "sum":
                tokens.Take();
                var variables = _data.Bound();
                return new Summation(tokens.PlaceSince(first), variables, Process(2));
            case "dist":
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    first.Place,
                    "probabilities ('dist') are not supported",
                    "to keep only what is possible, write a 'sum'"
                );
            case "(":
                tokens.Take();
                return Closed();
            case "allow" or "block" or "hide" or "rename" or "comm":
                tokens.Take();
                tokens.Expect("(");
                tokens.Expect("{");
                var rules = tokens.List(() => Rule(first.Text), "}", mayBeEmpty: true);
                tokens.Expect(",");
                return new Filtered(first.Place, first.Text, rules, Closed());
            case "delta" when tokens.Peek(1).Text == "@" && tokens.Peek(2).Text == "0":
                tokens.Position += 3;
                return new TimeLock(tokens.PlaceSince(first));
            case "tau" or "delta":
                return new Invocation(first.Place, tokens.Take(), []);
            default:
                _data.Name("a process");
                bool assigns = tokens.At("(") && (tokens.Peek(1).Text == ")" || tokens.Peek(2).Text == "=");
                var assignments =
                    assigns && tokens.Accept("(") ? tokens.List(_data.Assignment, ")", mayBeEmpty: true) : null;
                var arguments = !assigns && tokens.Accept("(") ? tokens.List(_data.Expression, ")") : [];
                return new Invocation(tokens.PlaceSince(first), first, arguments, assignments);
        }
    }

    private ProcessSyntax Closed()
    {
        var process = Process(1);
        tokens.Expect(")");
        return process;
    }

    private NameRule Rule(string kind)
    {
        var from = kind is "allow" or "comm" ? tokens.Separated(() => _data.Name(), "|") : [_data.Name()];
        if (kind is not ("rename" or "comm"))
        {
            return new NameRule(from);
        }

        tokens.Expect("->");
        return new NameRule(from, tokens.At("tau") ? tokens.Take() : _data.Name());
    }

    /// <summary>A condition looks like an action or a bracketed process, until the arrow after it.</summary>
    private bool AtCondition()
    {
        int ahead =
            tokens.Current.Text is "!" or "-" or "#" ? -1
            : tokens.At("(") ? 0
            : 1;
        while (ahead >= 0 && tokens.Peek(ahead).Text == "(")
        {
            ahead = tokens.AfterBrackets(ahead);
        }

        return ahead < 0 || tokens.Peek(ahead).Text == "->";
    }
}
