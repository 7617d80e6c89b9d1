using System.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>One call of a macro: puts the arguments into the body, and carries out <c>#</c> and <c>##</c>.</summary>
/// <param name="macro">The macro.</param>
/// <param name="name">The token that calls it.</param>
/// <param name="arguments">As written. A variadic macro's last one may be absent.</param>
/// <param name="expand">Expands the macros in an argument.</param>
internal sealed class MacroCall(
    Macro macro,
    PreprocessorToken name,
    List<List<PreprocessorToken>> arguments,
    Func<List<PreprocessorToken>, List<PreprocessorToken>> expand
)
{
    /// <summary>An argument is expanded once at most, which shows if it holds <c>__COUNTER__</c>.</summary>
    private readonly List<PreprocessorToken>?[] _expanded = new List<PreprocessorToken>?[macro.Parameters?.Count ?? 0];

    private int LastParameter => _expanded.Length - 1;

    /// <summary>The tokens that replace the call. They are still to be scanned for further macros.</summary>
    public List<PreprocessorToken> BuildReplacement()
    {
        if (macro.Compute is { } compute)
        {
            return [compute(name)];
        }

        ExpandArguments(macro.Body);
        var tokens = Substitute(macro.Body);
        tokens.RemoveAll(token => token.Kind == PreprocessorTokenKind.Placemarker);
        return tokens;
    }

    private static bool IsBoundary(PreprocessorToken token) => token.Kind == PreprocessorTokenKind.Boundary;

    private static bool IsPasteOperand(List<MacroPart> parts, int index) =>
        parts[index].IsPasted || (index + 1 < parts.Count && parts[index + 1].IsPasted);

    /// <summary>
    /// Expands the arguments in the order in which the body names them, as <c>cpp</c> does, and so before any
    /// <c>__VA_OPT__</c> asks whether the last one is empty. The order shows in the values of <c>__COUNTER__</c>.
    /// </summary>
    private void ExpandArguments(List<MacroPart> parts)
    {
        for (int i = 0; i < parts.Count; i++)
        {
            var part = parts[i];
            if (part.Optional is not null)
            {
                ExpandArguments(part.Optional);
            }
            else if (part.Parameter is int position && !part.IsStringified && !IsPasteOperand(parts, i))
            {
                ExpandArgument(position);
            }
        }
    }

    private List<PreprocessorToken> Substitute(List<MacroPart> parts)
    {
        List<PreprocessorToken> result = [];
        for (int i = 0; i < parts.Count; i++)
        {
            var part = parts[i];
            if (!part.IsReplaced && !part.IsPasted)
            {
                result.Add(part.Token with { Place = name.Place });
                continue;
            }

            var tokens = TokensOf(part, IsPasteOperand(parts, i));
            if (part.IsPasted && IsCommaBeforeRest(parts[i - 1], part))
            {
                // GNU's ", ## rest" joins nothing; it drops the comma if the call leaves the rest out.
                bool isRestLeftOut = arguments.Count == LastParameter;
                if (isRestLeftOut)
                {
                    result.RemoveAt(result.Count - 1);
                }

                result.AddRange(tokens);
            }
            else if (part.IsPasted)
            {
                Paste(result, tokens);
            }
            else
            {
                result.Add(Marker(PreprocessorTokenKind.Boundary));
                result.AddRange(tokens);
            }

            if (part.IsReplaced)
            {
                result.Add(Marker(PreprocessorTokenKind.Boundary));
            }
        }

        return result;
    }

    private bool IsCommaBeforeRest(MacroPart left, MacroPart right) =>
        macro.IsVariadic && left.Token.Text == "," && right.Parameter == LastParameter && !right.IsStringified;

    /// <summary>At least one token that is no boundary, so that <c>##</c> always finds an operand.</summary>
    private List<PreprocessorToken> TokensOf(MacroPart part, bool isPasteOperand)
    {
        List<PreprocessorToken> tokens = part switch
        {
            { Parameter: int position } when isPasteOperand || part.IsStringified => ArgumentAsWritten(position),
            { Parameter: int position } => ExpandArgument(position),
            { Optional: { } inner } => HasVariableArguments() ? Substitute(inner) : [],
            _ => [part.Token with { Place = name.Place }],
        };
        if (part.IsStringified)
        {
            return [Stringify(tokens)];
        }

        return tokens.TrueForAll(IsBoundary) ? [Marker(PreprocessorTokenKind.Placemarker)] : tokens;
    }

    private bool HasVariableArguments() => ExpandArgument(LastParameter).Exists(token => !token.IsSpace);

    private List<PreprocessorToken> ArgumentAsWritten(int position) =>
        position < arguments.Count ? arguments[position] : [];

    private List<PreprocessorToken> ExpandArgument(int position) =>
        _expanded[position] ??= expand(ArgumentAsWritten(position));

    /// <summary>The <c>##</c> operator: joins the last token of the result with the first of an operand.</summary>
    private void Paste(List<PreprocessorToken> result, List<PreprocessorToken> operand)
    {
        while (result.Count > 0 && result[^1].Kind is PreprocessorTokenKind.Boundary)
        {
            result.RemoveAt(result.Count - 1);
        }

        int first = operand.FindIndex(token => !IsBoundary(token));
        var right = operand[first];
        if (result is [.., { IsWord: true } left] && right.IsWord)
        {
            result[^1] = new PreprocessorToken(left.Kind, left.Text + right.Text, name.Place);
        }
        else if (right.Kind != PreprocessorTokenKind.Placemarker)
        {
            // Punctuation is joined by standing side by side.
            result.Add(right);
        }

        result.AddRange(operand.Skip(first + 1));
    }

    /// <summary>The <c>#</c> operator: a string literal, with one blank for each run of white space.</summary>
    private PreprocessorToken Stringify(List<PreprocessorToken> tokens)
    {
        StringBuilder text = new("\"");
        bool followsBlank = false;
        foreach (var token in PreprocessorToken.Trim(tokens))
        {
            if (token.IsSpace)
            {
                followsBlank |= token.Text.Length > 0;
                continue;
            }

            if (followsBlank)
            {
                text.Append(' ');
            }

            text.Append(token.Kind == PreprocessorTokenKind.Quoted ? BuiltInMacros.Escape(token.Text) : token.Text);
            followsBlank = false;
        }

        text.Append('"');
        return new PreprocessorToken(PreprocessorTokenKind.Quoted, text.ToString(), name.Place);
    }

    private PreprocessorToken Marker(PreprocessorTokenKind kind) => new(kind, "", name.Place);
}
