using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>The <c>inline</c> definitions. A call stands for the body's tokens, with the arguments' in place of the parameters.</summary>
internal sealed class Inlines
{
    private const int MostTokens = 5_000_000;

    private readonly Dictionary<string, (List<string> Parameters, List<Token> Body)> _definitions = [];
    private readonly HashSet<string> _expanding = [];
    private int _tokensMade;

    public IEnumerable<string> Names => _definitions.Keys;

    /// <summary>The fields of the structures declared so far.</summary>
    public HashSet<string> FieldNames { get; } = [];

    public bool Has(string name) => _definitions.ContainsKey(name);

    public void Define(TokenStream tokens, ExpressionParser expressions)
    {
        var name = expressions.Name();
        tokens.Expect("(");
        var parameters = tokens.List(() => expressions.Name().Text, ")", mayBeEmpty: true);
        List<Token> body = [tokens.Expect("{"), .. Balanced(tokens, "}"), tokens.Expect("}")];
        if (!_definitions.TryAdd(name.Text, (parameters, body)))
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
        var (parameters, body) = _definitions[name.Text];
        tokens.Expect("(");
        var arguments = tokens.List(
            () =>
                Balanced(tokens, ")", ",") is { Count: > 0 } argument
                    ? argument
                    : throw tokens.Unexpected("an argument"),
            ")",
            mayBeEmpty: true
        );
        if (arguments.Count != parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                tokens.PlaceSince(name),
                $"'{name.Text}' takes {parameters.Count} argument(s), not {arguments.Count}"
            );
        }

        List<Token> expanded = [];
        foreach (var token in body)
        {
            int parameter = token.Kind == TokenKind.Name ? parameters.IndexOf(token.Text) : -1;

            // As in Spin, an argument may name a field. If it names none, only the field as written can be meant.
            if (parameter >= 0 && expanded[^1].Text == "." && !FieldNames.Contains(arguments[parameter][0].Text))
            {
                parameter = -1;
            }

            expanded.AddRange(
                parameter < 0
                    ? [token]
                    : arguments[parameter]
                        .Select(
                            (part, i) =>
                                (i == 0 ? token : part with { StartsLine = false }) with
                                {
                                    Kind = part.Kind,
                                    Text = part.Text,
                                    Place = token.Place,
                                }
                        )
            );
        }

        if ((_tokensMade += expanded.Count) > MostTokens)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                name.Place,
                $"inlines expand to more than {MostTokens:N0} tokens"
            );
        }

        if (!_expanding.Add(name.Text))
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
            return parse(new TokenStream([.. expanded, new Token(TokenKind.End, "", body[^1].Place)]));
        }
        finally
        {
            _expanding.Remove(name.Text);
        }
    }

    /// <summary>The tokens up to an end that is not inside brackets.</summary>
    private static List<Token> Balanced(TokenStream tokens, params string[] ends)
    {
        List<Token> taken = [];
        string[] opening = ends[0] == "}" ? ["{"] : ["(", "["],
            closing = ends[0] == "}" ? ["}"] : [")", "]"];
        for (
            int depth = 0;
            !tokens.AtEnd && (depth > 0 || !ends.Contains(tokens.Current.Text));
            taken.Add(tokens.Take())
        )
        {
            depth +=
                opening.Contains(tokens.Current.Text) ? 1
                : closing.Contains(tokens.Current.Text) ? -1
                : 0;
        }

        return taken;
    }
}
