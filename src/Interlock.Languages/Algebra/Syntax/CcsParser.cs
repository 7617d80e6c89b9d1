using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Parses CCS, as CAAL and the Edinburgh workbench write it, into the syntax that it shares with mCRL2. An output is
/// the action <c>'a</c>, which communicates with <c>a</c> to <c>tau</c>.
/// <para>
/// Any definition may use any other, so a first pass only notes where each body starts. The second parses the bodies.
/// An agent with actions as parameters is parsed again for each list of arguments, and each such instance becomes a
/// process of its own, with a name like <c>Buffer(a,b)</c>.
/// </para>
/// </summary>
internal sealed class CcsParser(TokenStream tokens, AlgebraSpecification specification)
{
    /// <summary>A model with more instances is refused. More would take more time and memory before that.</summary>
    private const int MostInstances = 100_000;

    private readonly Dictionary<string, Agent> _agents = [];

    /// <summary>For each named set or relabelling, the position of its body.</summary>
    private readonly Dictionary<string, int> _namedLists = [];
    private readonly Queue<Instance> _unparsedInstances = [];
    private readonly HashSet<string> _instanceNames = [];
    private readonly HashSet<string> _declaredActions = [];

    /// <summary>The action that each parameter stands for, in the instance that is being parsed.</summary>
    private Dictionary<string, string> _arguments = [];

    /// <summary>The names of agents, sets and relabellings start with a capital, and those of actions do not.</summary>
    private bool AtCapitalisedName => tokens.Current.Text is [>= 'A' and <= 'Z', ..];

    private bool AtLowercaseName => tokens.Current.Text is [>= 'a' and <= 'z', ..];

    public void Parse(DiagnosticBag diagnostics)
    {
        AlgebraScanner.ParseDeclarations(tokens, diagnostics, IndexDefinition, () => tokens.Previous.Text == ";");
        while (_unparsedInstances.TryDequeue(out var instance))
        {
            diagnostics.Attempt(() => ParseInstance(instance));
        }
    }

    /// <summary>The output for an input, and the input for an output.</summary>
    private static string Complement(string action)
    {
        if (action == "tau")
        {
            return action;
        }

        return action.StartsWith('\'') ? action[1..] : "'" + action;
    }

    private static Token Complement(Token action) => action with { Text = Complement(action.Text) };

    /// <summary>The first pass over a definition: parses its head, notes where its body is, and skips that.</summary>
    private void IndexDefinition()
    {
        string keyword = tokens.Current.Text is "agent" or "set" or "relabel" ? tokens.Take().Text : "agent";
        if (!AtCapitalisedName)
        {
            throw tokens.Unexpected(
                "a definition",
                "the name of an agent or a set starts with a capital; the workbench's commands do not belong in a model"
            );
        }

        var name = tokens.Take();
        var parameters = ParseParameters(name);
        tokens.Expect("=");

        bool isAgent = keyword == "agent";
        Agent agent = new(parameters, tokens.Position);
        bool isNew = isAgent ? _agents.TryAdd(name.Text, agent) : _namedLists.TryAdd(name.Text, tokens.Position);
        if (!isNew)
        {
            throw new InputException(DiagnosticCode.DuplicateName, name.Place, $"'{name.Text}' is defined twice");
        }

        if (isAgent && parameters.Count == 0)
        {
            _unparsedInstances.Enqueue(new Instance(name, agent, []));
        }

        while (!tokens.AtEnd && !tokens.Accept(";"))
        {
            tokens.Take();
        }
    }

    private List<string> ParseParameters(Token agentName)
    {
        var parameters = tokens.Accept("(") ? tokens.ParseList(ParseParameter, ")") : [];
        if (parameters.Distinct().Count() < parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                agentName.Place,
                $"two parameters of '{agentName.Text}' have one name"
            );
        }

        return parameters;
    }

    private string ParseParameter()
    {
        if (tokens.Current.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("a name");
        }

        return tokens.Take().Text;
    }

    /// <summary>The second pass over an agent's definition, for one list of arguments.</summary>
    private void ParseInstance(Instance instance)
    {
        tokens.Position = instance.Agent.BodyPosition;
        _arguments = instance.Agent.Parameters.Zip(instance.Arguments).ToDictionary();
        specification.Processes.Add(new ProcessEquation(instance.Name, [], ParseChoice()));
        if (!tokens.AtEnd)
        {
            tokens.Expect(";");
        }
    }

    private ProcessSyntax ParseChoice() => ParseChain(ParseParallel, separator: "+", composition: "+");

    private ProcessSyntax ParseParallel() => ParseChain(ParsePrefixed, separator: "|", composition: "||");

    /// <summary>Operands between separators, nested to the right under an operator of the shared syntax.</summary>
    private ProcessSyntax ParseChain(Func<ProcessSyntax> parseOperand, string separator, string composition)
    {
        var first = tokens.Current;
        var operands = tokens.ParseSeparated(parseOperand, separator);
        var chain = operands[^1];
        for (int i = operands.Count - 2; i >= 0; i--)
        {
            chain = new BinaryProcessSyntax(tokens.PlaceSince(first), composition, operands[i], chain);
        }

        return chain;
    }

    /// <summary><c>a.P</c>, or a primary agent with any restrictions and relabellings after it.</summary>
    private ProcessSyntax ParsePrefixed()
    {
        InputException.ThrowIfTooDeep(tokens.Current.Place);
        if (tokens.At("'") || (AtLowercaseName && !tokens.At("nil")))
        {
            var action = ParseAction();
            tokens.Expect(".");
            return new BinaryProcessSyntax(
                action.Place,
                ".",
                new InvocationSyntax(action.Place, action, []),
                ParsePrefixed()
            );
        }

        var process = ParsePrimary();
        while (tokens.Current.Text is "\\" or "[")
        {
            var symbol = tokens.Take();
            process =
                symbol.Text == "["
                    ? new ActionFilterSyntax(symbol.Place, "rename", ParseRelabelling(), process)
                    : new ActionFilterSyntax(symbol.Place, "block", ParseRestriction(), process);
        }

        return process;
    }

    private ProcessSyntax ParsePrimary()
    {
        var first = tokens.Current;
        if (tokens.Accept("("))
        {
            var inner = ParseChoice();
            tokens.Expect(")");
            return inner;
        }

        if (tokens.Accept("0") || tokens.Accept("nil"))
        {
            return new InvocationSyntax(first.Place, first with { Text = "delta" }, []);
        }

        if (first.Kind != TokenKind.Name)
        {
            throw tokens.Unexpected("an agent");
        }

        return ParseAgentCall();
    }

    /// <summary>An agent's name with its arguments. An instance that is new is queued to be parsed.</summary>
    private InvocationSyntax ParseAgentCall()
    {
        var name = tokens.Take();
        if (!_agents.TryGetValue(name.Text, out var agent))
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"there is no agent '{name.Text}'",
                Spelling.Suggest(name.Text, _agents.Keys)
            );
        }

        var arguments = tokens.Accept("(") ? tokens.ParseList(() => ParseAction().Text, ")") : [];
        var place = tokens.PlaceSince(name);
        if (arguments.Count != agent.Parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"'{name.Text}' takes {agent.Parameters.Count} action(s), not {arguments.Count}"
            );
        }

        if (_instanceNames.Count > MostInstances)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                name.Place,
                $"agents are used with more than {MostInstances:N0} lists of arguments"
            );
        }

        if (arguments.Count == 0)
        {
            return new InvocationSyntax(place, name, []);
        }

        var instanceName = name with { Text = $"{name.Text}({string.Join(',', arguments)})" };
        if (_instanceNames.Add(instanceName.Text))
        {
            _unparsedInstances.Enqueue(new Instance(instanceName, agent, arguments));
        }

        return new InvocationSyntax(place, instanceName, []);
    }

    /// <summary>An input or an output, with a parameter replaced by its argument.</summary>
    private Token ParseAction()
    {
        var first = tokens.Current;
        bool isOutput = tokens.Accept("'");
        if (!AtLowercaseName || tokens.Current.Text is "eps" or "delta")
        {
            throw tokens.Unexpected("an action");
        }

        string written = tokens.Take().Text;
        string name = _arguments.GetValueOrDefault(written, written);
        if (name != "tau")
        {
            DeclareIfNew(first with { Text = name.TrimStart('\'') });
        }

        return new Token(TokenKind.Name, isOutput ? Complement(name) : name, tokens.PlaceSince(first));
    }

    /// <summary>In CCS, an action's first use declares its input, its output and their communication.</summary>
    private void DeclareIfNew(Token input)
    {
        if (_declaredActions.Add(input.Text))
        {
            var output = Complement(input);
            specification.Actions.Add((input, []));
            specification.Actions.Add((output, []));
            specification.Communications.Add(new NameRule([input, output], input with { Text = "tau" }));
        }
    }

    /// <summary>What follows a backslash. Restricting an action blocks its complement too.</summary>
    private List<NameRule> ParseRestriction()
    {
        List<NameRule> rules = [];
        foreach (var action in ParseRestrictedActions())
        {
            rules.Add(new NameRule([action]));
            rules.Add(new NameRule([Complement(action)]));
        }

        return rules;
    }

    /// <summary>The name of a set, a set in braces, or one action.</summary>
    private List<Token> ParseRestrictedActions()
    {
        List<Token> ParseElements() => tokens.ParseList(ParseAction, "}", mayBeEmpty: true);
        if (AtCapitalisedName)
        {
            return ParseNamedList("{", ParseElements);
        }

        return tokens.Accept("{") ? ParseElements() : [ParseAction()];
    }

    /// <summary>What follows an opening square bracket: the name of a relabelling, or its pairs.</summary>
    private List<NameRule> ParseRelabelling()
    {
        var pairs = AtCapitalisedName
            ? ParseNamedList("[", () => tokens.ParseList(ParseRelabellingPair, "]"))
            : tokens.ParseSeparated(ParseRelabellingPair, ",");
        tokens.Expect("]");
        return [.. pairs.SelectMany(pair => pair)];
    }

    /// <summary><c>new/old</c>, which renames the complement too.</summary>
    private NameRule[] ParseRelabellingPair()
    {
        var to = ParseAction();
        tokens.Expect("/");
        var from = ParseAction();
        return [new NameRule([from], to), new NameRule([Complement(from)], Complement(to))];
    }

    /// <summary>Takes the name of a set or a relabelling, parses the body of its definition, and comes back.</summary>
    private T ParseNamedList<T>(string openingBracket, Func<T> parseElements)
    {
        var name = tokens.Take();
        if (!_namedLists.TryGetValue(name.Text, out int bodyPosition))
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{name.Text}' is not defined",
                Spelling.Suggest(name.Text, _namedLists.Keys)
            );
        }

        // The agent's parameters are not in scope in that definition.
        int returnPosition = tokens.Position;
        var agentArguments = _arguments;
        tokens.Position = bodyPosition;
        _arguments = [];

        tokens.Expect(openingBracket);
        var parsed = parseElements();

        tokens.Position = returnPosition;
        _arguments = agentArguments;
        return parsed;
    }

    private sealed record Agent(List<string> Parameters, int BodyPosition);

    /// <summary>An agent with an action for each parameter, and the name of the process that it becomes.</summary>
    private sealed record Instance(Token Name, Agent Agent, List<string> Arguments);
}
