using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// CCS, as CAAL and the Edinburgh workbench write it. An output is the action <c>'a</c>, which communicates with <c>a</c> to
/// <c>tau</c>. An agent with actions as parameters is read again for each list of arguments.
/// </summary>
internal sealed class CcsParser(TokenStream tokens, AlgebraSpecification specification)
{
    private const int MostInstances = 100_000;

    private readonly Dictionary<string, Definition> _agents = [];
    private readonly Dictionary<string, int> _lists = [];
    private readonly Queue<(Token Name, Definition Agent, List<string> Arguments)> _unread = [];
    private readonly HashSet<string> _instances = [];
    private readonly HashSet<string> _actions = [];
    private Dictionary<string, string> _arguments = [];

    public void Parse(DiagnosticBag diagnostics)
    {
        Scanner.Each(tokens, diagnostics, Survey, () => tokens.Previous.Text == ";");
        while (_unread.TryDequeue(out var instance))
        {
            diagnostics.Attempt(() =>
            {
                tokens.Position = instance.Agent.Body;
                _arguments = instance.Agent.Parameters.Zip(instance.Arguments).ToDictionary();
                specification.Processes.Add(new ProcessEquation(instance.Name, [], Process("+")));
                if (!tokens.AtEnd)
                {
                    tokens.Expect(";");
                }
            });
        }
    }

    private static string Opposite(string action) =>
        action == "tau" ? action
        : action.StartsWith('\'') ? action[1..]
        : "'" + action;

    /// <summary>Notes where a definition's body is, as any may use any other.</summary>
    private void Survey()
    {
        string kind = tokens.Current.Text is "agent" or "set" or "relabel" ? tokens.Take().Text : "agent";
        var name = tokens.Current.Text is [>= 'A' and <= 'Z', ..]
            ? tokens.Take()
            : throw tokens.Unexpected(
                "a definition",
                "the name of an agent or a set starts with a capital; the workbench's commands do not belong in a model"
            );
        var parameters = tokens.Accept("(")
            ? tokens.List(
                () => tokens.Current.Kind == TokenKind.Name ? tokens.Take().Text : throw tokens.Unexpected("a name"),
                ")"
            )
            : [];
        if (parameters.Distinct().Count() < parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"two parameters of '{name.Text}' have one name"
            );
        }

        tokens.Expect("=");
        Definition definition = new(parameters, tokens.Position);
        if (!(kind == "agent" ? _agents.TryAdd(name.Text, definition) : _lists.TryAdd(name.Text, tokens.Position)))
        {
            throw new InputException(DiagnosticCode.DuplicateName, name.Place, $"'{name.Text}' is defined twice");
        }

        if (kind == "agent" && parameters.Count == 0)
        {
            _unread.Enqueue((name, definition, []));
        }

        while (!tokens.AtEnd && tokens.Take().Text != ";") { }
    }

    private ProcessSyntax Process(string symbol)
    {
        var first = tokens.Current;
        var operands = tokens.Separated(() => symbol == "+" ? Process("|") : Prefixed(), symbol);
        operands.Reverse();
        return operands.Aggregate(
            (right, left) => new Composition(tokens.PlaceSince(first), symbol == "+" ? "+" : "||", left, right)
        );
    }

    private ProcessSyntax Prefixed()
    {
        var first = tokens.Current;
        InputException.ThrowIfTooDeep(first.Place);
        if (first.Text is ['\''] or [>= 'a' and <= 'z', ..] and not "nil")
        {
            var action = Action();
            tokens.Expect(".");
            return new Composition(action.Place, ".", new Invocation(action.Place, action, []), Prefixed());
        }

        var process = Basic();
        while (tokens.Current.Text is "\\" or "[")
        {
            var mark = tokens.Take();
            process = new Filtered(
                mark.Place,
                mark.Text == "[" ? "rename" : "block",
                mark.Text == "[" ? Relabelling() : Restriction(),
                process
            );
        }

        return process;
    }

    private ProcessSyntax Basic()
    {
        var first = tokens.Current;
        if (tokens.Accept("("))
        {
            var inner = Process("+");
            tokens.Expect(")");
            return inner;
        }

        if (tokens.Accept("0") || tokens.Accept("nil"))
        {
            return new Invocation(first.Place, first with { Text = "delta" }, []);
        }

        var agent =
            first.Kind != TokenKind.Name
                ? throw tokens.Unexpected("an agent")
                : _agents.GetValueOrDefault(tokens.Take().Text)
                    ?? throw new InputException(
                        DiagnosticCode.UnknownName,
                        first.Place,
                        $"there is no agent '{first.Text}'",
                        Spelling.Suggest(first.Text, _agents.Keys)
                    );
        var arguments = tokens.Accept("(") ? tokens.List(() => Action().Text, ")") : [];
        if (arguments.Count != agent.Parameters.Count || _instances.Count > MostInstances)
        {
            throw arguments.Count != agent.Parameters.Count
                ? new InputException(
                    DiagnosticCode.TypeMismatch,
                    tokens.PlaceSince(first),
                    $"'{first.Text}' takes {agent.Parameters.Count} action(s), not {arguments.Count}"
                )
                : new InputException(
                    DiagnosticCode.TooLarge,
                    first.Place,
                    $"agents are used with more than {MostInstances:N0} lists of arguments"
                );
        }

        var name = arguments.Count == 0 ? first : first with { Text = $"{first.Text}({string.Join(',', arguments)})" };
        if (arguments.Count > 0 && _instances.Add(name.Text))
        {
            _unread.Enqueue((name, agent, arguments));
        }

        return new Invocation(tokens.PlaceSince(first), name, []);
    }

    private Token Action()
    {
        var first = tokens.Current;
        bool isOutput = tokens.Accept("'");
        string written = tokens.Current.Text is [>= 'a' and <= 'z', ..] and not ("eps" or "delta")
            ? tokens.Take().Text
            : throw tokens.Unexpected("an action");
        string name = _arguments.GetValueOrDefault(written, written),
            input = name.TrimStart('\'');
        if (name != "tau" && _actions.Add(input))
        {
            List<Token> pair = [first with { Text = input }, first with { Text = Opposite(input) }];
            specification.Actions.AddRange(pair.Select(action => (action, new List<SortSyntax>())));
            specification.Communications.Add(new NameRule(pair, first with { Text = "tau" }));
        }

        return new Token(TokenKind.Name, isOutput ? Opposite(name) : name, tokens.PlaceSince(first));
    }

    private List<NameRule> Restriction()
    {
        var actions =
            tokens.Current.Text is [>= 'A' and <= 'Z', ..]
                ? Named("{", () => tokens.List(Action, "}", mayBeEmpty: true))
            : tokens.Accept("{") ? tokens.List(Action, "}", mayBeEmpty: true)
            : [Action()];
        return
        [
            .. actions.SelectMany(action =>
                (NameRule[])[new([action]), new([action with { Text = Opposite(action.Text) }])]
            ),
        ];
    }

    private List<NameRule> Relabelling()
    {
        NameRule[] Pair()
        {
            var to = Action();
            tokens.Expect("/");
            var old = Action();
            return
            [
                new([old], to),
                new([old with { Text = Opposite(old.Text) }], to with { Text = Opposite(to.Text) }),
            ];
        }

        bool isNamed = tokens.Current.Text is [>= 'A' and <= 'Z', ..];
        var pairs = isNamed ? Named("[", () => tokens.List(Pair, "]")) : tokens.Separated(Pair, ",");
        tokens.Expect("]");
        return [.. pairs.SelectMany(pair => pair)];
    }

    /// <summary>Reads the set or the relabelling that a name stands for.</summary>
    private T Named<T>(string open, Func<T> parse)
    {
        var (name, back, arguments) = (tokens.Take(), tokens.Position, _arguments);
        tokens.Position = _lists.TryGetValue(name.Text, out int body)
            ? body
            : throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{name.Text}' is not defined",
                Spelling.Suggest(name.Text, _lists.Keys)
            );
        _arguments = [];
        tokens.Expect(open);
        var parsed = parse();
        (tokens.Position, _arguments) = (back, arguments);
        return parsed;
    }

    private sealed record Definition(List<string> Parameters, int Body);
}
