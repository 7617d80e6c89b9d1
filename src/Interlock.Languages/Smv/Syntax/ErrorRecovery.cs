using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Finds the place to go on after a syntax error, so that one mistake gives one message.</summary>
internal sealed class ErrorRecovery(TokenStream tokens, Dialect dialect, DiagnosticBag diagnostics)
{
    public bool AtModuleBoundary =>
        tokens.AtEnd || tokens.At("MODULE") || (dialect == Dialect.Cadence && tokens.At("module"));

    public bool AtSection => AtModuleBoundary || SmvTokens.Sections.Contains(tokens.Current.Text);

    public void AttemptModule(Action parse) => Attempt(parse, _ => SkipUntil(() => AtModuleBoundary));

    public void AttemptSection(Action parse) => Attempt(parse, _ => SkipToSection());

    /// <summary>Parses a declaration or a statement. After an error, goes on after the semicolon or the block that ends it.</summary>
    public void AttemptItem(Action parse) => Attempt(parse, start =>
        {
            int failedAt = tokens.Position,
                depth = 0;
            for (
                tokens.Position = start;
                !AtModuleBoundary && (!AtSection || tokens.Position < failedAt || dialect == Dialect.Cadence);
                tokens.Take()
            )
            {
                string text = tokens.Current.Text;
                depth +=
                    text == "{" || (text == "case" && tokens.Peek(1).Text != "{") ? 1
                    : text is "}" or "esac" ? -1
                    : 0;
                if (depth < 0 && dialect == Dialect.Cadence)
                {
                    return;
                }

                bool endsBlock =
                    dialect == Dialect.Cadence && text == "}" && tokens.Peek(1).Text is not (";" or "else" or "in");
                if (depth <= 0 && tokens.Position >= failedAt && (text == ";" || endsBlock))
                {
                    tokens.Take();
                    return;
                }
            }
        });

    private void SkipToSection() => SkipUntil(() => AtSection);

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
            if (tokens.Position == start)
            {
                tokens.Take();
            }

            SkipUntil(() => !diagnostics.IsFull || tokens.AtEnd);
        }
    }
}
