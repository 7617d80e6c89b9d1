using System.Text;

namespace Interlock.Tests.Languages;

/// <summary>Random text for the preprocessor, as people write it: with the fewest brackets.</summary>
internal sealed class RandomMacros(Dice dice)
{
    private const int UnaryLevel = 10;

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

    private readonly int[] _parameterCounts = [.. Enumerable.Range(0, 5).Select(_ => dice.Between(-1, 3))];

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
            string value = Expression(dice.Between(1, 4), -1);
            var bits = ((int[])[0, 1, dice.Between(2, 62), 63]).Select(bit => $"({value}) >> {bit} & 1");
            foreach (string condition in bits.Prepend($"({value}) * 0 - 1 < 0").Prepend(value))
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
            text.Append(Words(2, [], separators: [" ", " ", "\n", " /* c\n */ ", " // c \\\n d\n"])).Append(" ;\n");
        }

        return text.ToString();
    }

    private string Expression(int depth, int lowestLevel)
    {
        if (depth == 0 || dice.OneIn(6))
        {
            return dice.Pick(Operands);
        }

        int level = dice.Between(-1, UnaryLevel + 1);
        string text = level switch
        {
            -1 => $"{Expression(depth - 1, 0)} ? {Expression(depth - 1, -1)} : {Expression(depth - 1, -1)}",
            >= UnaryLevel => $"{dice.Pick("!", "~", "- ", "+ ")}{Expression(depth - 1, UnaryLevel)}",
            _ => BinaryExpression(depth, level),
        };
        return level < lowestLevel ? $"({text})" : text;
    }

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
        List<string> parameters = [.. ((string[])["a", "b", "c"]).Take(count)];
        List<string> written = [.. parameters];
        List<string> usable = [.. parameters, .. parameters];
        if (count > 0 && dice.OneIn(2))
        {
            string rest = dice.Pick("__VA_ARGS__", "rest");
            written[^1] = rest == "rest" ? "rest..." : "...";
            parameters[^1] = rest;
            usable = [.. parameters, $"f(x, ## {rest})", $"__VA_OPT__({dice.Pick(",", "y", rest, $"x ## {rest}")})"];
        }

        foreach (string parameter in parameters)
        {
            usable.Add(dice.Pick($"#{parameter}", $"M ## {parameter}", $"{parameter}##{dice.Pick(parameters)}"));
        }

        string head = count < 0 ? name : $"{name}({string.Join(dice.Pick(",", ", "), written)})";
        return $"{dice.Pick("#define", "#  define", " #def\\\nine")} {head} {Words(1, usable, [" ", " ", " \\\n "])}\n";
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
        if (_parameterCounts[macro] < 0 || depth == 0)
        {
            return $"M{macro}";
        }

        int count = _parameterCounts[macro] + (dice.OneIn(12) ? dice.Pick(-1, 1) : 0);
        var arguments = Enumerable.Range(0, Math.Max(0, count)).Select(_ => Words(depth - 1, parameters, separators));
        return $"M{macro}{dice.Pick("", "", " ")}({string.Join(",", arguments)})";
    }
}
