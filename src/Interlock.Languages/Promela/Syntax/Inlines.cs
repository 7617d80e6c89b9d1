using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>
/// The <c>inline</c> definitions of a model. An inline is a macro: a call stands for the tokens of the body, with the
/// tokens of the arguments in place of the parameters.
/// </summary>
internal sealed class Inlines
{
    /// <summary>Nested calls can grow exponentially. A higher limit admits larger models, and takes memory.</summary>
    private const int MostTokens = 5_000_000;

    private readonly Dictionary<string, Definition> _definitions = [];
    private readonly HashSet<string> _beingExpanded = [];
    private int _expandedTokens;

    public IEnumerable<string> Names => _definitions.Keys;

    /// <summary>The fields of the structures declared so far.</summary>
    public HashSet<string> FieldNames { get; } = [];

    public bool Has(string name) => _definitions.ContainsKey(name);

    /// <summary>Takes what follows the keyword <c>inline</c>.</summary>
    public void Define(TokenStream tokens, PromelaExpressionParser expressions)
    {
        var name = expressions.ParseName();
        tokens.Expect("(");
        var parameters = tokens.ParseList(() => expressions.ParseName().Text, ")", mayBeEmpty: true);

        List<Token> body = [tokens.Expect("{")];
        body.AddRange(TakeBalanced(tokens, ends: ["}"], opening: ["{"], closing: ["}"]));
        body.Add(tokens.Expect("}"));
        if (!_definitions.TryAdd(name.Text, new Definition(parameters, body)))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"the inline '{name.Text}' is defined twice"
            );
        }
    }

    /// <summary>Takes a call, and parses the body that it stands for.</summary>
    public T Expand<T>(TokenStream tokens, Func<TokenStream, T> parse)
    {
        var name = tokens.Take();
        var definition = _definitions[name.Text];
        tokens.Expect("(");
        var arguments = tokens.ParseList(() => TakeArgument(tokens), ")", mayBeEmpty: true);
        if (arguments.Count != definition.Parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                tokens.PlaceSince(name),
                $"'{name.Text}' takes {definition.Parameters.Count} argument(s), not {arguments.Count}"
            );
        }

        var expanded = Substitute(definition, arguments);
        _expandedTokens += expanded.Count;
        if (_expandedTokens > MostTokens)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                name.Place,
                $"inlines expand to more than {MostTokens:N0} tokens"
            );
        }

        if (!_beingExpanded.Add(name.Text))
        {
            throw new InputException(
                DiagnosticCode.Circular,
                name.Place,
                $"the inline '{name.Text}' calls itself",
                "use a loop, or a proctype"
            );
        }

        try
        {
            expanded.Add(new Token(TokenKind.End, "", definition.Body[^1].Place));
            return parse(new TokenStream(expanded));
        }
        finally
        {
            _beingExpanded.Remove(name.Text);
        }
    }

    private static List<Token> TakeArgument(TokenStream tokens)
    {
        var argument = TakeBalanced(tokens, ends: [")", ","], opening: ["(", "["], closing: [")", "]"]);
        if (argument.Count == 0)
        {
            throw tokens.Unexpected("an argument");
        }

        return argument;
    }

    /// <summary>The tokens up to an end that is not inside brackets.</summary>
    private static List<Token> TakeBalanced(TokenStream tokens, string[] ends, string[] opening, string[] closing)
    {
        List<Token> taken = [];
        int depth = 0;
        while (!tokens.AtEnd && (depth > 0 || !ends.Contains(tokens.Current.Text)))
        {
            var token = tokens.Take();
            taken.Add(token);
            if (opening.Contains(token.Text))
            {
                depth++;
            }
            else if (closing.Contains(token.Text))
            {
                depth--;
            }
        }

        return taken;
    }

    /// <summary>An argument's tokens, as if they were written on one line at the place of the parameter.</summary>
    private static IEnumerable<Token> InPlaceOf(Token parameter, List<Token> argument)
    {
        yield return parameter with
        {
            Kind = argument[0].Kind,
            Text = argument[0].Text,
        };
        foreach (var token in argument.Skip(1))
        {
            yield return token with
            {
                Place = parameter.Place,
                StartsLine = false,
            };
        }
    }

    private List<Token> Substitute(Definition definition, List<List<Token>> arguments)
    {
        List<Token> expanded = [];
        foreach (var token in definition.Body)
        {
            int parameter = token.Kind == TokenKind.Name ? definition.Parameters.IndexOf(token.Text) : -1;
            if (parameter < 0)
            {
                expanded.Add(token);
                continue;
            }

            // As in Spin, an argument may name a field. If it names none, only the field as written can be meant.
            var argument = arguments[parameter];
            bool isFieldAsWritten = expanded[^1].Text == "." && !FieldNames.Contains(argument[0].Text);
            if (isFieldAsWritten)
            {
                expanded.Add(token);
            }
            else
            {
                expanded.AddRange(InPlaceOf(token, argument));
            }
        }

        return expanded;
    }

    /// <summary>The body includes its braces.</summary>
    private sealed record Definition(List<string> Parameters, List<Token> Body);
}
