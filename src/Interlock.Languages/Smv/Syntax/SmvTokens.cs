using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>The words and symbols of SMV, and what they reveal about the dialect.</summary>
internal static class SmvTokens
{
    public static readonly HashSet<string> PropertySections =
    [
        "SPEC",
        "CTLSPEC",
        "LTLSPEC",
        "INVARSPEC",
        "PSLSPEC",
        "COMPUTE",
    ];

    public static readonly HashSet<string> ConditionSections =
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
        .. ConditionSections,
        .. PropertySections,
    ];

    /// <summary>The built-in functions, each with its number of arguments; 0 is any number.</summary>
    public static readonly Dictionary<string, int> Functions = new()
    {
        ["next"] = 1,
        ["abs"] = 1,
        ["min"] = 2,
        ["max"] = 2,
        ["count"] = 0,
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

    private static readonly Lexer SectionLexer = new([.. Symbols, "|->", "|=>", "&&", "[*", "[+]", "[=", "[->"], "$#-")
    {
        HasQuotedNames = true,
    };

    private static readonly Lexer CadenceLexer = new([.. Symbols, "~", "~=", "^", "**", "//"], "$")
    {
        HasQuotedNames = true,
    };

    public static Lexer LexerFor(Dialect dialect) => dialect == Dialect.Cadence ? CadenceLexer : SectionLexer;

    public static bool IsIdentifier(Token token) => token.Kind == TokenKind.Name && !Reserved.Contains(token.Text);

    /// <summary>Whether some module's body is in braces.</summary>
    public static bool IsCadence(List<Token> tokens)
    {
        for (int i = 0; i < tokens.Count; i++)
        {
            if (tokens[i].Text is "module" or "MODULE" && tokens[i + 1].Kind == TokenKind.Name)
            {
                int after = tokens[i + 2].Text == "(" ? tokens.FindIndex(i, token => token.Text == ")") + 1 : i + 2;
                if (after > 0 && tokens[after].Text == "{")
                {
                    return true;
                }
            }
        }

        return false;
    }
}
