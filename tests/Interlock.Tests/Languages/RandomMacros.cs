using System.Text;

namespace Interlock.Tests.Languages;

/// <summary>Random text for the preprocessor, as people write it: with the fewest brackets.</summary>
internal sealed class RandomMacros(Dice dice)
{
    // Levels of precedence. Those of the binary operators lie between, and are their positions in Operators.
    private const int ConditionalLevel = -1;
    private const int UnaryLevel = 10;

    private const int MacroCount = 5;

    /// <summary>The parameter count of an object-like macro.</summary>
    private const int NoParentheses = -1;

    private static readonly string[][] Operators =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["^"],
        ["&"],
        ["==", "!="],
        ["<", "<=", ">", ">="],
        ["<<", ">>"],
        ["+", "-"],
        ["*", "/", "%"],
    ];

    private static readonly string[] Operands =
    [
        "0",
        "1",
        "2",
        "3",
        "7",
        "63",
        "64",
        "65",
        "010",
        "0b101",
        "0B1u",
        "0x1F",
        "4u",
        "0U",
        "1UL",
        "2ll",
        "5LLU",
        "2147483648",
        "4294967295",
        "0x7fffffffffffffff",
        "0x8000000000000000",
        "18446744073709551615u",
        "9223372036854775808",
        "'a'",
        "'0'",
        @"'\n'",
        @"'\0'",
        @"'\377'",
        @"'\x7f'",
        @"'\''",
        @"'\\'",
        "'\"'",
        "'ab'",
        "L'a'",
        "u'a'",
        "U'z'",
        "'é'",
        "L'é'",
        "SLOTS",
        "SUM",
        "MINUS",
        "unknown",
        "true",
        "defined SLOTS",
        "defined(nothing)",
        "HAS_SLOTS",
        "HAS_NONE",
        "TWICE(SUM)",
        "FIRST(2u, 3)",
        "__LINE__",
        "__STDC__",
    ];

    /// <summary>For each of the macros M0, M1 and so on.</summary>
    private readonly int[] _parameterCounts =
    [
        .. Enumerable.Range(0, MacroCount).Select(_ => dice.Between(NoParentheses, 3)),
    ];

    /// <summary>Conditionals that print an expression's truth, its signedness and some of its bits.</summary>
    public string Conditions()
    {
        StringBuilder text = new(
            """
            #define SLOTS 3
            #define SUM SLOTS + 1u
            #define MINUS -1
            #define HAS_SLOTS defined(SLOTS)
            #define HAS_NONE !defined nothing
            #define TWICE(x) x * 2
            #define FIRST(x, rest...) x

            """
        );
        for (int i = 0; i < 30; i++)
        {
            string value = Expression(dice.Between(1, 4), ConditionalLevel);
            string isSigned = $"({value}) * 0 - 1 < 0";
            int[] bits = [0, 1, dice.Between(2, 62), 63];
            string[] conditions = [value, isSigned, .. bits.Select(bit => $"({value}) >> {bit} & 1")];
            foreach (string condition in conditions)
            {
                text.Append($"#if {condition}\nyes{i}\n#else\nno{i}\n#endif\n");
            }
        }

        return text.ToString();
    }

    /// <summary>Definitions that call one another, and lines that call them.</summary>
    public string Calls()
    {
        StringBuilder text = new();
        foreach (var (index, count) in _parameterCounts.Index())
        {
            text.Append(Definition($"M{index}", count));
        }

        for (int i = 0; i < 4; i++)
        {
            string[] separators = [" ", " ", "\n", " /* c\n */ ", " // c \\\n d\n"];
            text.Append(Words(depth: 2, parameters: [], separators)).Append(" ;\n");
        }

        return text.ToString();
    }

    private string Expression(int depth, int lowestLevel)
    {
        if (depth == 0 || dice.OneIn(6))
        {
            return dice.Pick(Operands);
        }

        int level = dice.Between(ConditionalLevel, UnaryLevel + 1);
        string text = level switch
        {
            ConditionalLevel => ConditionalExpression(depth),
            >= UnaryLevel => $"{dice.Pick("!", "~", "- ", "+ ")}{Expression(depth - 1, UnaryLevel)}",
            _ => BinaryExpression(depth, level),
        };
        return level < lowestLevel ? $"({text})" : text;
    }

    private string ConditionalExpression(int depth)
    {
        string condition = Expression(depth - 1, ConditionalLevel + 1);
        string then = Expression(depth - 1, ConditionalLevel);
        string otherwise = Expression(depth - 1, ConditionalLevel);
        return $"{condition} ? {then} : {otherwise}";
    }

    /// <summary>It divides by zero only where a short circuit skips that.</summary>
    private string BinaryExpression(int depth, int level)
    {
        string op = dice.Pick(Operators[level]);
        string left = Expression(depth - 1, level);
        string right = Expression(depth - 1, level + 1);
        return op switch
        {
            "/" or "%" => $"{left} {op} ({right} | 1)",
            "&&" when dice.OneIn(4) => $"{left} && 0 && 1 / 0",
            _ => $"{left} {op} {right}",
        };
    }

    private string Definition(string name, int count)
    {
        string[] names = ["a", "b", "c"];
        List<string> parameters = [.. names.Take(count)];
        List<string> written = [.. parameters];

        // What the body may use. A parameter is listed twice, to be picked more often.
        List<string> usable = [.. parameters, .. parameters];
        bool isVariadic = count > 0 && dice.OneIn(2);
        if (isVariadic)
        {
            string rest = dice.Pick("__VA_ARGS__", "rest");
            written[^1] = rest == "rest" ? "rest..." : "...";
            parameters[^1] = rest;
            string optional = dice.Pick(",", "y", rest, $"x ## {rest}");
            usable = [.. parameters, $"f(x, ## {rest})", $"__VA_OPT__({optional})"];
        }

        foreach (string parameter in parameters)
        {
            usable.Add(dice.Pick($"#{parameter}", $"M ## {parameter}", $"{parameter}##{dice.Pick(parameters)}"));
        }

        string head = count == NoParentheses ? name : $"{name}({string.Join(dice.Pick(",", ", "), written)})";
        string directive = dice.Pick("#define", "#  define", " #def\\\nine");
        string body = Words(depth: 1, usable, separators: [" ", " ", " \\\n "]);
        return $"{directive} {head} {body}\n";
    }

    private string Words(int depth, List<string> parameters, string[] separators)
    {
        StringBuilder text = new();
        for (int count = dice.Below(4); count > 0; count--)
        {
            text.Append(Word(depth, parameters, separators)).Append(dice.Pick(separators));
        }

        return text.ToString();
    }

    private string Word(int depth, List<string> parameters, string[] separators)
    {
        if (parameters.Count > 0 && dice.OneIn(2))
        {
            return dice.Pick(parameters);
        }

        if (dice.OneIn(3))
        {
            return dice.Pick("x", "0", "1", "+", "(p, q)", "\"M0, \\\"\"", "','", "M1", "M2", "(1)", "__COUNTER__");
        }

        int macro = dice.Below(_parameterCounts.Length);
        if (_parameterCounts[macro] == NoParentheses || depth == 0)
        {
            return $"M{macro}";
        }

        // Now and then a call has one argument too few or too many.
        int count = _parameterCounts[macro] + (dice.OneIn(12) ? dice.Pick(-1, 1) : 0);
        var arguments = Enumerable.Range(0, Math.Max(0, count)).Select(_ => Words(depth - 1, parameters, separators));
        return $"M{macro}{dice.Pick("", "", " ")}({string.Join(",", arguments)})";
    }
}
