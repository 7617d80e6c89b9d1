using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>Reads what follows <c>#define</c>, which starts with the macro's name.</summary>
internal sealed class MacroParser(List<PreprocessorToken> tokens)
{
    private const string VariadicParameter = "__VA_ARGS__";
    private const string OptionalKeyword = "__VA_OPT__";

    /// <summary>Null for an object-like macro, which has no parentheses.</summary>
    private List<string>? _parameters;
    private bool _isVariadic;

    private string Name => tokens[0].Text;

    public Macro Parse()
    {
        if (Name == "defined")
        {
            throw tokens[0].Error("'defined' cannot be a macro's name");
        }

        // Only a parenthesis directly after the name opens a list of parameters.
        int bodyStart = tokens is [_, { Text: "(" }, ..] ? ParseParameters() : 1;
        return new Macro(Name, _parameters, _isVariadic, ParseBody(tokens[bodyStart..]));
    }

    private static bool IsName(string text) =>
        text.Length > 0 && !char.IsAsciiDigit(text[0]) && text.All(LineScanner.IsNamePart);

    /// <summary>The position of the first token after another that is no space, or else the length.</summary>
    private static int NextNonSpace(List<PreprocessorToken> body, int at)
    {
        int next = body.FindIndex(at + 1, token => !token.IsSpace);
        return next < 0 ? body.Count : next;
    }

    /// <summary>Gives the position where the body starts.</summary>
    private int ParseParameters()
    {
        int close = tokens.FindIndex(token => token.Text == ")");
        if (close < 0)
        {
            throw MalformedParameters();
        }

        string list = PreprocessorToken.TextOf(tokens[2..close]).Trim();
        _parameters = list.Length == 0 ? [] : [.. list.Split(',', StringSplitOptions.TrimEntries)];
        _isVariadic = list.EndsWith("...", StringComparison.Ordinal);
        if (_isVariadic)
        {
            // GNU's "args..." gives the variable arguments a name.
            string named = _parameters[^1][..^"...".Length].TrimEnd();
            _parameters[^1] = named.Length > 0 ? named : VariadicParameter;
        }

        if (!_parameters.TrueForAll(IsName))
        {
            throw MalformedParameters();
        }

        HashSet<string> seen = [];
        foreach (string parameter in _parameters)
        {
            if (!seen.Add(parameter))
            {
                throw tokens[1].Error($"'{Name}' has two parameters named '{parameter}'");
            }
        }

        return close + 1;
    }

    private InputException MalformedParameters()
    {
        string message = $"the parameters of '{Name}' must be names between commas, closed by ')'";
        return tokens[1].Error(message, "for a body that starts with '(', put a space before it");
    }

    /// <summary>A <c>##</c> and the spaces around it are dropped, and the part after it is marked.</summary>
    private List<MacroPart> ParseBody(List<PreprocessorToken> written)
    {
        var body = PreprocessorToken.Trim(written);
        if (body is [{ Text: "##" }, ..] or [.., { Text: "##" }])
        {
            var paste = body[0].Text == "##" ? body[0] : body[^1];
            throw paste.Error("'##' needs something to join on each side");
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
        if (token.Text == "#")
        {
            int operand = NextNonSpace(body, at);
            if (operand < body.Count && IsReplaced(body[operand]))
            {
                at = operand;
                return ParsePart(body, ref at) with { IsStringified = true };
            }
        }

        if (!IsReplaced(token))
        {
            return new MacroPart(token);
        }

        return token.Text == OptionalKeyword
            ? new MacroPart(token) { Optional = ParseOptional(body, ref at) }
            : new MacroPart(token) { Parameter = _parameters!.IndexOf(token.Text) };
    }

    /// <summary>Whether a call replaces the token: it is a parameter, or <c>__VA_OPT__</c>.</summary>
    private bool IsReplaced(PreprocessorToken token) =>
        _parameters?.Contains(token.Text) == true || (_isVariadic && token.Text == OptionalKeyword);

    /// <summary>Parses <c>__VA_OPT__(...)</c>, and leaves the position at its closing parenthesis.</summary>
    private List<MacroPart> ParseOptional(List<PreprocessorToken> body, ref int at)
    {
        var keyword = body[at];
        int open = NextNonSpace(body, at);
        bool isOpened = open < body.Count && body[open].Text == "(";
        int depth = 0;
        for (at = open; isOpened && at < body.Count; at++)
        {
            if (body[at].Text == OptionalKeyword)
            {
                throw body[at].Error($"one {OptionalKeyword} cannot stand inside another");
            }

            depth += body[at].ParenthesisChange;
            if (depth == 0)
            {
                return ParseBody(body[(open + 1)..at]);
            }
        }

        throw keyword.Error($"{OptionalKeyword} needs its text in parentheses");
    }
}
