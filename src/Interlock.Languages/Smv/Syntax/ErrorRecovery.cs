using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// Panic-mode recovery: reports a syntax error and skips to the next item, section or module, so that one mistake gives
/// one message.
/// </summary>
internal sealed class ErrorRecovery(TokenStream tokens, Dialect dialect, DiagnosticBag diagnostics)
{
    public bool AtModuleBoundary =>
        tokens.AtEnd || tokens.At("MODULE") || (dialect == Dialect.Cadence && tokens.At("module"));

    public bool AtSection => AtModuleBoundary || SmvTokens.Sections.Contains(tokens.Current.Text);

    public void AttemptModule(Action parse) => Attempt(parse, _ => SkipUntil(() => AtModuleBoundary));

    public void AttemptSection(Action parse) => Attempt(parse, _ => SkipUntil(() => AtSection));

    /// <summary>Parses a declaration or a statement. After an error, goes on after its semicolon or block.</summary>
    public void AttemptItem(Action parse) => Attempt(parse, SkipItem);

    private void SkipItem(int start)
    {
        bool isCadence = dialect == Dialect.Cadence;
        int failedAt = tokens.Position;

        // The error may lie inside braces or a case, so nesting is counted from the start of the item.
        tokens.Position = start;
        int depth = 0;
        while (!AtModuleBoundary)
        {
            bool hasReachedError = tokens.Position >= failedAt;
            if (hasReachedError && AtSection && !isCadence)
            {
                return;
            }

            depth += NestingChange();
            if (depth < 0 && isCadence)
            {
                // This brace closes the block around the item.
                return;
            }

            bool endsItem = tokens.At(";") || (isCadence && AtLastBraceOfStatement());
            tokens.Take();
            if (endsItem && hasReachedError && depth <= 0)
            {
                return;
            }
        }
    }

    private int NestingChange() =>
        tokens.Current.Text switch
        {
            "{" => 1,
            "case" when tokens.Peek(1).Text != "{" => 1,
            "}" or "esac" => -1,
            _ => 0,
        };

    private bool AtLastBraceOfStatement() => tokens.At("}") && tokens.Peek(1).Text is not (";" or "else" or "in");

    private void SkipUntil(Func<bool> arrived)
    {
        while (!arrived())
        {
            tokens.Take();
        }
    }

    private void Attempt(Action parse, Action<int> skip)
    {
        int start = tokens.Position;
        try
        {
            parse();
        }
        catch (InputException error)
        {
            diagnostics.Add(error.Diagnostic);
            skip(start);

            // Callers loop until the end of the text, so every attempt must consume a token.
            if (tokens.Position == start)
            {
                tokens.Take();
            }

            if (diagnostics.IsFull)
            {
                SkipUntil(() => tokens.AtEnd);
            }
        }
    }
}
