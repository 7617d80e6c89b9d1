using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// Splits the three languages, and formulas about them, into tokens. It also has what their parsers share.
/// </summary>
internal static class AlgebraScanner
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
        string extraNameCharacters = calculus switch
        {
            Calculus.Mcrl2 => "'",
            Calculus.Mucrl => "'^-",
            _ => "'?!-#^",
        };
        string quotes = isFormula ? "\"" : "";
        char commentMark = calculus == Calculus.Ccs && !isFormula ? '*' : '%';
        string text = BlankOutComments(source.Content, commentMark, hasQuotes: isFormula);
        return new TokenStream(new Lexer(Symbols, extraNameCharacters, quotes).Scan(source, text));
    }

    /// <summary>Parses one declaration after another. After an error, skips to where the next may start.</summary>
    public static void ParseDeclarations(TokenStream tokens, DiagnosticBag diagnostics, Action parse, Func<bool> atNext)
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
                tokens.Position = Math.Max(tokens.Position, start + 1);
                while (!tokens.AtEnd && !atNext())
                {
                    tokens.Take();
                }
            }
        }
    }

    public static InputException TimeIsUnsupported(Token at) =>
        new(
            DiagnosticCode.Unsupported,
            at.Place,
            $"time ('{at.Text}') is not supported",
            "count time with a 'tick' action instead"
        );

    /// <summary>Turns comments and tabs into spaces, so that every token keeps its place.</summary>
    private static string BlankOutComments(string content, char commentMark, bool hasQuotes)
    {
        char[] text = content.ToCharArray();
        bool isInComment = false;
        bool isQuoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            char character = text[i];
            if (character == '\n')
            {
                isInComment = false;
                isQuoted = false;
            }
            else if (isQuoted)
            {
                bool isEscape = character == '\\' && i + 1 < text.Length && text[i + 1] != '\n';
                if (isEscape)
                {
                    i++;
                }

                isQuoted = character != '"';
            }
            else if (isInComment || character == commentMark)
            {
                isInComment = true;
                text[i] = ' ';
            }
            else if (character is '\t' or '\f' or '\v')
            {
                text[i] = ' ';
            }
            else
            {
                isQuoted = hasQuotes && character == '"';
            }
        }

        return new string(text);
    }
}
