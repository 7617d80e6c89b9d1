using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Expands the macros in a text (C17 6.10.3). A call's replacement goes back in front of the rest of the text,
/// and is scanned again. Its macro is disabled until the scan has passed it, so every expansion ends.
/// </summary>
/// <param name="macros">The macros.</param>
/// <param name="disabled">For an argument, the macros that are disabled around its call.</param>
internal sealed class MacroExpander(MacroTable macros, HashSet<string>? disabled = null)
{
    private readonly HashSet<string> _disabled = disabled ?? [];

    /// <summary>The text that is still to be scanned, with its first token on top.</summary>
    private readonly Stack<PreprocessorToken> _pending = [];

    /// <summary>The replacements being scanned, each with the number of pending tokens that follow it.</summary>
    private readonly Stack<(string Macro, int Following)> _replacements = [];

    /// <summary>In the condition of an <c>#if</c>, the operand of <c>defined</c> is not expanded.</summary>
    public bool IsCondition { get; init; }

    /// <summary>The text after the next directives, for arguments that go on there; null if there is none.</summary>
    public Func<List<PreprocessorToken>?>? ReadMore { get; init; }

    public List<PreprocessorToken> Expand(List<PreprocessorToken> text)
    {
        List<PreprocessorToken> output = new(text.Count);
        PutBack(text);
        while (Take() is { } token)
        {
            if (IsCondition && token.Text == "defined")
            {
                output.Add(EvaluateDefined(token));
            }
            else if (FindCalledMacro(token) is { } macro)
            {
                Replace(macro, token);
            }
            else
            {
                output.Add(token);
            }
        }

        return output;
    }

    /// <summary>
    /// The macro that a token calls, if any. One with parameters is called only before a parenthesis.
    /// </summary>
    private Macro? FindCalledMacro(PreprocessorToken token)
    {
        if (!token.IsIdentifier || token.IsPaintedBlue || macros.Find(token.Text) is not { } macro)
        {
            return null;
        }

        bool isCalled = macro.Parameters is null || _pending.FirstOrDefault(next => !next.IsSpace)?.Text == "(";
        return isCalled ? macro : null;
    }

    private void PutBack(List<PreprocessorToken> tokens)
    {
        for (int i = tokens.Count - 1; i >= 0; i--)
        {
            _pending.Push(tokens[i]);
        }
    }

    private PreprocessorToken? Take()
    {
        // A macro is enabled again once the scan has passed the end of its replacement.
        while (_replacements.TryPeek(out var innermost) && innermost.Following == _pending.Count)
        {
            _disabled.Remove(_replacements.Pop().Macro);
        }

        if (!_pending.TryPop(out var token))
        {
            return null;
        }

        bool namesDisabledMacro = token.IsIdentifier && _disabled.Contains(token.Text);
        return namesDisabledMacro ? token with { IsPaintedBlue = true } : token;
    }

    private PreprocessorToken? TakeAfterSpaces()
    {
        var token = Take();
        while (token is { IsSpace: true })
        {
            token = Take();
        }

        return token;
    }

    private PreprocessorToken EvaluateDefined(PreprocessorToken keyword)
    {
        var first = TakeAfterSpaces();
        bool isBracketed = first?.Text == "(";
        var name = isBracketed ? TakeAfterSpaces() : first;
        if (name is not { IsIdentifier: true } || (isBracketed && TakeAfterSpaces()?.Text != ")"))
        {
            throw keyword.Error("'defined' needs a macro's name");
        }

        // The blank keeps it apart from whatever followed the parenthesis.
        string value = macros.IsDefined(name.Text) ? "1 " : "0 ";
        return new PreprocessorToken(PreprocessorTokenKind.Number, value, keyword.Place);
    }

    private void Replace(Macro macro, PreprocessorToken name)
    {
        InputException.ThrowIfTooDeep(name.Place);
        var arguments = macro.Parameters is null ? [] : ReadArguments(macro, name);
        var replacement = new MacroCall(macro, name, arguments, ExpandArgument).BuildReplacement();
        macros.CountExpansion(name, 1 + replacement.Count(token => token.Kind != PreprocessorTokenKind.Boundary));

        // The macro is disabled only now that its arguments are expanded, since those may call it.
        var boundary = new PreprocessorToken(PreprocessorTokenKind.Boundary, "", name.Place);
        _pending.Push(boundary);
        _replacements.Push((macro.Name, _pending.Count));
        _disabled.Add(macro.Name);
        PutBack(replacement);
        _pending.Push(boundary);
    }

    private List<PreprocessorToken> ExpandArgument(List<PreprocessorToken> argument) =>
        new MacroExpander(macros, _disabled).Expand(argument);

    private List<List<PreprocessorToken>> ReadArguments(Macro macro, PreprocessorToken name)
    {
        int wanted = macro.Parameters!.Count;
        int least = macro.IsVariadic ? wanted - 1 : wanted;
        var arguments = SplitArguments(name, maxCount: macro.IsVariadic ? wanted : int.MaxValue);

        // "f()" has one empty argument if the macro needs one, and otherwise has none.
        if (least == 0 && arguments is [[]])
        {
            return [];
        }

        if (arguments.Count < least || arguments.Count > wanted)
        {
            string count = macro.IsVariadic ? $"at least {least}" : $"{wanted}";
            throw name.Error($"the macro '{macro.Name}' takes {count} argument(s), but is given {arguments.Count}");
        }

        return arguments;
    }

    /// <summary>Takes a call's parentheses, and splits what they hold at its outermost commas.</summary>
    /// <param name="name">The token that calls the macro.</param>
    /// <param name="maxCount">The argument with this number takes all the rest, with its commas.</param>
    private List<List<PreprocessorToken>> SplitArguments(PreprocessorToken name, int maxCount)
    {
        // The opening parenthesis.
        TakeAfterSpaces();

        List<List<PreprocessorToken>> arguments = [];
        List<PreprocessorToken> current = [];
        int depth = 0;
        var token = TakeInArguments(name);
        while (depth > 0 || token.Text != ")")
        {
            depth += token.ParenthesisChange;
            bool isLast = arguments.Count + 1 == maxCount;
            if (token.Text == "," && depth == 0 && !isLast)
            {
                arguments.Add(PreprocessorToken.Trim(current));
                current.Clear();
            }
            else
            {
                current.Add(token.OnOneLine());
            }

            token = TakeInArguments(name);
        }

        arguments.Add(PreprocessorToken.Trim(current));
        return arguments;
    }

    /// <summary>The next token of a call's arguments, which may go on after a directive.</summary>
    private PreprocessorToken TakeInArguments(PreprocessorToken name)
    {
        while (true)
        {
            if (Take() is { } token)
            {
                return token;
            }

            if (ReadMore?.Invoke() is not { } more)
            {
                throw name.Error($"the arguments of the macro '{name.Text}' never end", "add the missing ')'");
            }

            PutBack(more);
        }
    }
}
