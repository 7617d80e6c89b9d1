using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>The symbols and reserved words of Promela, and the lexer for them.</summary>
internal static class PromelaTokens
{
    private const string Symbols =
        @"( ) [ ] { } , ; : :: . .. @ = -> ! !! ? ?? ++ -- + - * / % ~ & | ^ << >> < <= > >= == != && || "
        + @"[] <> <-> /\ \/ -->";

    private static readonly Lexer Lexer = new([.. Symbols.Split(' ')], quotes: "\"'");

    public static readonly string[] Types = ["bit", "bool", "byte", "short", "int", "unsigned", "pid", "chan", "mtype"];

    public static readonly string[] Visibilities = ["hidden", "show", "local"];

    /// <summary>The words that start a proctype, a claim or a definition. Parsing resumes at one of them.</summary>
    public static readonly string[] TopLevelKeywords =
    [
        "active",
        "proctype",
        "D_proctype",
        "init",
        "never",
        "trace",
        "notrace",
        "ltl",
        "inline",
        "typedef",
    ];

    public static readonly string[] EmbeddedC = ["c_code", "c_expr", "c_decl", "c_state", "c_track"];

    /// <summary>The built-in functions, with the number of arguments that each takes.</summary>
    public static readonly Dictionary<string, int> Functions = new()
    {
        ["len"] = 1,
        ["empty"] = 1,
        ["nempty"] = 1,
        ["full"] = 1,
        ["nfull"] = 1,
        ["eval"] = 1,
        ["enabled"] = 1,
        ["pc_value"] = 1,
        ["get_priority"] = 1,
        ["set_priority"] = 2,
    };

    public static readonly HashSet<string> Keywords =
    [
        .. Types,
        .. Visibilities,
        .. TopLevelKeywords,
        .. EmbeddedC,
        .. Functions.Keys,
        "if",
        "fi",
        "do",
        "od",
        "else",
        "break",
        "goto",
        "atomic",
        "d_step",
        "unless",
        "for",
        "select",
        "of",
        "run",
        "assert",
        "printf",
        "printm",
        "provided",
        "priority",
        "xr",
        "xs",
        "true",
        "false",
        "skip",
        "return",
    ];

    /// <summary>Names that have a value of their own, so that no variable or constant may take them.</summary>
    public static readonly HashSet<string> Predefined = ["timeout", "np_", "_", "_pid", "_nr_pr", "_last", "_priority"];

    /// <summary>The tokens of a text. As in Spin, <c>--&gt;</c> is an arrow, and never a decrement.</summary>
    public static List<Token> Scan(ISourceMappedText text) =>
        Lexer.Scan(text).ConvertAll(token => token.Text == "-->" ? token with { Text = "->" } : token);
}
