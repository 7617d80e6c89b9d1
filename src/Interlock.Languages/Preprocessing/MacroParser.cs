namespace Interlock.Languages.Preprocessing;

/// <summary>Reads what follows <c>#define</c>, which starts with the macro's name.</summary>
internal sealed class MacroParser(List<PreprocessorToken> tokens)
{
    private const string RestParameter = "__VA_ARGS__";
    private const string Optional = "__VA_OPT__";

    private List<string>? _parameters;
    private bool _isVariadic;

    private string Name => tokens[0].Text;

    public Macro Parse()
    {
        if (Name == "defined")
        {
            throw tokens[0].Error("'defined' cannot be a macro's name");
        }

        int bodyStart = tokens is [_, { Text: "(" }, ..] ? ParseParameters() : 1;
        return new Macro(Name, _parameters, _isVariadic, ParseBody(tokens[bodyStart..]));
    }

    private static bool IsName(string text) =>
        text is [not (>= '0' and <= '9'), ..] && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '$');

    /// <summary>The position of the first token after another that is no space, or else the length.</summary>
    private static int NextAfter(List<PreprocessorToken> body, int at)
    {
        int next = body.FindIndex(at + 1, token => !token.IsSpace);
        return next < 0 ? body.Count : next;
    }

    /// <summary>Gives the position where the body starts.</summary>
    private int ParseParameters()
    {
        int close = tokens.FindIndex(token => token.Text == ")");
        string list = close < 0 ? "(" : PreprocessorToken.TextOf(tokens[2..close]).Trim();
        _parameters = list.Length == 0 ? [] : [.. list.Split(',', StringSplitOptions.TrimEntries)];
        _isVariadic = list.EndsWith("...", StringComparison.Ordinal);
        if (_isVariadic)
        {
            string named = _parameters[^1][..^3].TrimEnd();
            _parameters[^1] = named.Length > 0 ? named : RestParameter;
        }

        if (!_parameters.TrueForAll(IsName))
        {
            throw tokens[1]
                .Error(
                    $"the parameters of '{Name}' must be names between commas, closed by ')'",
                    "for a body that starts with '(', put a space before it"
                );
        }

        HashSet<string> seen = [];
        if (_parameters.Find(parameter => !seen.Add(parameter)) is { } repeated)
        {
            throw tokens[1].Error($"'{Name}' has two parameters named '{repeated}'");
        }

        return close + 1;
    }

    private List<MacroPart> ParseBody(List<PreprocessorToken> written)
    {
        var body = PreprocessorToken.Trim(written);
        if (body is [{ Text: "##" }, ..] or [.., { Text: "##" }])
        {
            throw body[body[0].Text == "##" ? 0 : ^1].Error("'##' needs something to join on each side");
        }

        List<MacroPart> parts = [];
        bool isPasted = false;
        for (int at = 0; at < body.Count; at++)
        {
            if (body[at].Text == "##")
            {
                while (parts[^1].Token.IsSpace)
                {
                    parts.RemoveAt(parts.Count - 1);
                }

                isPasted = true;
            }
            else if (!isPasted || !body[at].IsSpace)
            {
                parts.Add(ParsePart(body, ref at) with { IsPasted = isPasted });
                isPasted = false;
            }
        }

        return parts;
    }

    /// <summary>Leaves the position at the part's last token.</summary>
    private MacroPart ParsePart(List<PreprocessorToken> body, ref int at)
    {
        var token = body[at];
        if (token.Text == "#" && NextAfter(body, at) is var next && next < body.Count && IsReplaced(body[next]))
        {
            at = next;
            return ParsePart(body, ref at) with { IsStringified = true };
        }

        if (!IsReplaced(token))
        {
            return new MacroPart(token);
        }

        return token.Text == Optional
            ? new MacroPart(token) { Optional = ParseOptional(body, ref at) }
            : new MacroPart(token) { Parameter = _parameters!.IndexOf(token.Text) };
    }

    private bool IsReplaced(PreprocessorToken token) =>
        _parameters?.Contains(token.Text) == true || (_isVariadic && token.Text == Optional);

    private List<MacroPart> ParseOptional(List<PreprocessorToken> body, ref int at)
    {
        var keyword = body[at];
        int open = NextAfter(body, at);
        int depth = 0;
        for (at = open; at < body.Count && body[open].Text == "("; at++)
        {
            if (body[at].Text == Optional)
            {
                throw body[at].Error($"one {Optional} cannot stand inside another");
            }

            depth += body[at].Text switch
            {
                "(" => 1,
                ")" => -1,
                _ => 0,
            };
            if (depth == 0)
            {
                return ParseBody(body[(open + 1)..at]);
            }
        }

        throw keyword.Error($"{Optional} needs its text in parentheses");
    }
}
