using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>The words and symbols of SMV, and what they reveal about the dialect.</summary>
internal static class SmvTokens
{
    /// <summary>The arity of a function that takes one argument or more.</summary>
    public const int AnyArity = 0;

    public static readonly HashSet<string> PropertySections =
    [
        "SPEC",
        "CTLSPEC",
        "LTLSPEC",
        "INVARSPEC",
        "PSLSPEC",
        "COMPUTE",
    ];

    public static readonly HashSet<string> ConstraintSections =
    [
        "INIT",
        "INVAR",
        "TRANS",
        "FAIRNESS",
        "JUSTICE",
        "COMPASSION",
    ];

    public static readonly HashSet<string> Sections =
    [
        "MODULE",
        "VAR",
        "IVAR",
        "FROZENVAR",
        "DEFINE",
        "MDEFINE",
        "CONSTANTS",
        "ASSIGN",
        "ISA",
        "PRED",
        "MIRROR",
        .. ConstraintSections,
        .. PropertySections,
    ];

    /// <summary>The built-in functions, each with its number of arguments.</summary>
    public static readonly Dictionary<string, int> FunctionArities = new()
    {
        ["next"] = 1,
        ["abs"] = 1,
        ["min"] = 2,
        ["max"] = 2,
        ["count"] = AnyArity,
        ["toint"] = 1,
        ["bool"] = 1,
        ["floor"] = 1,
        ["word1"] = 1,
        ["signed"] = 1,
        ["unsigned"] = 1,
        ["sizeof"] = 1,
        ["extend"] = 2,
        ["resize"] = 2,
        ["uwconst"] = 2,
        ["swconst"] = 2,
    };

    // Fewer than NuSMV reserves: older models use words such as "count" and "T" as names.
    private static readonly HashSet<string> Reserved =
    [
        .. Sections,
        "case",
        "esac",
        "mod",
        "union",
        "in",
        "xor",
        "xnor",
        "init",
        "next",
        "TRUE",
        "FALSE",
        "boolean",
        "array",
        "of",
        "process",
    ];

    private static readonly string[] Punctuation =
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
        ":=",
        "::",
        ".",
        "..",
        "?",
        "!",
        "&",
        "|",
        "->",
        "<->",
        "=",
        "!=",
        "<",
        "<=",
        ">",
        ">=",
        "+",
        "-",
        "*",
        "/",
        "<<",
        ">>",
    ];

    private static readonly Lexer SectionLexer = new(
        [.. Punctuation, "|->", "|=>", "&&", "[*", "[+]", "[=", "[->"],
        "$#-"
    )
    {
        HasQuotedNames = true,
    };

    private static readonly Lexer CadenceLexer = new([.. Punctuation, "~", "~=", "^", "**", "//"], "$")
    {
        HasQuotedNames = true,
    };

    public static Lexer LexerFor(Dialect dialect) => dialect == Dialect.Cadence ? CadenceLexer : SectionLexer;

    public static bool IsIdentifier(Token token) => token.Kind == TokenKind.Name && !Reserved.Contains(token.Text);

    /// <summary>Whether some module's body is in braces, which only Cadence SMV allows.</summary>
    public static bool IsCadence(List<Token> tokens)
    {
        for (int i = 0; i < tokens.Count; i++)
        {
            bool startsModule = tokens[i].Text is "module" or "MODULE" && tokens[i + 1].Kind == TokenKind.Name;
            if (startsModule && HasBodyInBraces(tokens, i))
            {
                return true;
            }
        }

        return false;
    }

    private static bool HasBodyInBraces(List<Token> tokens, int moduleStart)
    {
        var afterName = tokens[moduleStart + 2];
        if (afterName.Text != "(")
        {
            return afterName.Text == "{";
        }

        int parametersEnd = tokens.FindIndex(moduleStart, token => token.Text == ")");
        return parametersEnd >= 0 && tokens[parametersEnd + 1].Text == "{";
    }
}
