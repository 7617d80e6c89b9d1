using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>The tokens of the three languages, and of formulas about them.</summary>
internal static class Scanner
{
    private static readonly string[] Symbols =
    [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        ".",
        "=",
        "?",
        "@",
        "#",
        "+",
        "-",
        "*",
        "/",
        "!",
        "|",
        "||",
        "||_",
        "&&",
        "=>",
        "->",
        "<>",
        "<<",
        "==",
        "!=",
        "<",
        "<=",
        ">",
        ">=",
        "|>",
        "<|",
        "++",
        "\\",
        "'",
    ];

    public static TokenStream Scan(SourceText source, Calculus calculus, bool isFormula = false)
    {
        Lexer lexer = new(
            Symbols,
            calculus switch
            {
                Calculus.Mcrl2 => "'",
                Calculus.Mucrl => "'^-",
                _ => "'?!-#^",
            },
            isFormula ? "\"" : ""
        );
        char comment = calculus == Calculus.Ccs && !isFormula ? '*' : '%';
        char[] text = source.Content.ToCharArray();
        bool isInComment = false,
            isQuoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            if (isQuoted && text[i] == '\\' && i + 1 < text.Length && text[i + 1] != '\n')
            {
                i++;
                continue;
            }

            isQuoted = text[i] != '\n' && isQuoted != (text[i] == '"' && isFormula && !isInComment);
            isInComment = text[i] != '\n' && (isInComment || (text[i] == comment && !isQuoted));
            if (isInComment || (!isQuoted && text[i] is '\t' or '\f' or '\v'))
            {
                text[i] = ' ';
            }
        }

        return new TokenStream(lexer.Scan(source, new string(text)));
    }

    /// <summary>Parses one declaration after another. After an error, goes on where a condition says that the next may start.</summary>
    public static void Each(TokenStream tokens, DiagnosticBag diagnostics, Action parse, Func<bool> atNext)
    {
        while (!tokens.AtEnd && !diagnostics.IsFull)
        {
            int start = tokens.Position;
            try
            {
                parse();
            }
            catch (InputException error)
            {
                diagnostics.Add(error.Diagnostic);
                for (tokens.Position = Math.Max(tokens.Position, start + 1); !tokens.AtEnd && !atNext(); )
                {
                    tokens.Take();
                }
            }
        }
    }

    public static InputException Timed(Token at) =>
        new(
            DiagnosticCode.Unsupported,
            at.Place,
            $"time ('{at.Text}') is not supported",
            "count time with a 'tick' action instead"
        );
}
