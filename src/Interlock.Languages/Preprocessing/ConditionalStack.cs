namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Conditional inclusion: the <c>#if</c> directives that are open in one file, and which of their branches are taken. A
/// condition is evaluated only if its branch could be taken, so a skipped one may be malformed.
/// </summary>
/// <param name="isMet">Evaluates a directive's condition, given its operands.</param>
internal sealed class ConditionalStack(Func<PreprocessorToken, List<PreprocessorToken>, bool> isMet)
{
    private readonly Stack<Conditional> _open = [];

    /// <summary>Whether the current lines are kept, and not skipped.</summary>
    public bool IsActive => _open.Count == 0 || _open.Peek().IsActive;

    /// <summary>Handles a directive if it is a conditional one, and tells whether it is.</summary>
    public bool TryHandle(PreprocessorToken directive, List<PreprocessorToken> operands)
    {
        switch (directive.Text)
        {
            case "if" or "ifdef" or "ifndef":
                bool isTaken = IsActive && isMet(directive, operands);
                _open.Push(new Conditional(directive, isTaken, IsSettled: isTaken || !IsActive, HasElse: false));
                return true;
            case "elif" or "elifdef" or "elifndef" or "else":
                StartBranch(directive, operands);
                return true;
            case "endif":
                Close(directive);
                return true;
            default:
                return false;
        }
    }

    public void RequireAllClosed()
    {
        if (_open.TryPeek(out var unclosed))
        {
            throw unclosed.Start.Error($"this #{unclosed.Start.Text} has no #endif");
        }
    }

    private void StartBranch(PreprocessorToken directive, List<PreprocessorToken> operands)
    {
        var previous = Close(directive);
        if (previous.HasElse)
        {
            throw directive.Error($"this #{directive.Text} follows an #else");
        }

        bool isElse = directive.Text == "else";
        bool isTaken = !previous.IsSettled && (isElse || isMet(directive, operands));
        _open.Push(new Conditional(previous.Start, isTaken, IsSettled: previous.IsSettled || isTaken, HasElse: isElse));
    }

    private Conditional Close(PreprocessorToken directive)
    {
        if (_open.Count == 0)
        {
            throw directive.Error($"this #{directive.Text} has no #if");
        }

        return _open.Pop();
    }

    /// <summary>An open <c>#if</c>. It is settled once no later branch may be taken.</summary>
    private sealed record Conditional(PreprocessorToken Start, bool IsActive, bool IsSettled, bool HasElse);
}
