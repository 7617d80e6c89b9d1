using Interlock.Core.Text;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Syntax;

namespace Interlock.Tests.Languages.Psl;

/// <summary>
/// Writes a fully bracketed property over a, b and c as people do: with the fewest brackets that IEEE 1850 needs, and
/// with VHDL's operators in place of the bare signals.
/// </summary>
internal sealed class TersePsl(Dice dice)
{
    /// <summary>What the spellings need. Each signal has aliases that are keywords of PSL, SMV or LTL.</summary>
    public const string Declarations = """
        signal av, bv, cv : std_logic_vector(1 downto 0);
        signal an, bn, cn : integer range 0 to 1 := 0;
        alias G is a; alias X is b; alias F is c;
        alias esac is a; alias init is b; alias U is c;
        """;

    public const string PslNames = "alias abort is a; alias before is b; alias within is c;";

    public const string Drivers = """
        av <= '0' & a; bv <= '0' & b; cv <= '0' & c;
        an <= 1 when a else 0; bn <= 1 when b else 0; cn <= 1 when c else 0;
        """;

    // The levels of precedence, loosest first. Those of the SERE's binary operators start at Concatenation.
    private const int Invariance = 1;
    private const int Suffix = 3;
    private const int Bounding = 4;
    private const int Abort = 6;
    private const int Concatenation = 7;
    private const int Repetition = 12;
    private const int Or = 13;
    private const int And = 14;
    private const int Relation = 15;
    private const int Primary = 16;

    /// <summary>Relations that are true just when the signal # is.</summary>
    public static readonly string[] Relations =
    [
        "# = '1'",
        "'0' & # = \"01\"",
        "#v = '0' & '1'",
        "# & c = '1' & c",
        "#v & b = \"01\" & b",
        "or(#v) = '1'",
        "or #v = '1'",
        "xor #v /= '0'",
        "and(# & '1') = '1'",
        "nor #v = '0'",
        "not # = '0'",
        "abs #n > 0",
        "-#n < 0",
        "+#n >= 1",
        "#n + 1 = 2",
        "2 ** #n mod 2 = 0",
        "#v sll 1 = \"10\"",
        "#v(0) & '1' > #v(1) & '1'",
        "# ?= '1'",
        "std_logic_vector'(#, '0') = \"10\"",
        "#v = ('0', '1')",
        "#v /= (1 | 0 => '0')",
        "#v'length * #n = 2",
    ];

    private static readonly string[] StartingWithBrackets =
    [
        "(#n + 1) * 2 = 4",
        "(#) & b = '1' & b",
        "(#v and \"01\") = \"01\"",
        "(# or #) = '1'",
        "not (#v) = \"10\"",
    ];

    private static readonly string[][] Aliases =
    [
        ["G", "esac", "abort"],
        ["X", "init", "before"],
        ["F", "U", "within"],
    ];

    public string Rewrite(string bracketed)
    {
        var tokens = new VhdlLexer(new SourceText("property", bracketed), new DiagnosticBag()).Scan();
        return Write(new VhdlExpressionParser(tokens).Parse()).Text;
    }

    private static string TextOf(Expression expression) =>
        expression switch
        {
            Operation { Operands: [var operand] } => $"not {TextOf(operand)}",
            Name name => name.Text,
            _ => ((LiteralExpression)expression).Token.Text,
        };

    private static string RangeOf(PslNode<Expression> node) =>
        node.Ranges switch
        {
            [var (low, high)] when ReferenceEquals(low, high) => TextOf(low),
            [var (low, high)] => $"{TextOf(low)} to {TextOf(high!)}",
            _ => "",
        };

    private static Phrase Bracketed(Phrase phrase) => new($"({phrase.Text})", Primary);

    private static Phrase AtLeast(int level, Phrase phrase) => phrase.Level >= level ? phrase : Bracketed(phrase);

    /// <summary>
    /// A left operand also needs brackets if a prefix operator at its end would take in what follows.
    /// </summary>
    private static Phrase Before(int level, Phrase phrase) => phrase.TakesIn <= level ? Bracketed(phrase) : phrase;

    private static Phrase Infix(Phrase left, string word, Phrase right, int level)
    {
        bool groupsRight = level <= Bounding;
        left = Before(level, AtLeast(groupsRight ? level + 1 : level, left));
        right = AtLeast(groupsRight ? level : level + 1, right);
        return new Phrase($"{left.Text} {word} {right.Text}", level, right.TakesIn);
    }

    private static Phrase Prefix(string word, Phrase operand, int level)
    {
        operand = AtLeast(level, operand);
        return new Phrase($"{word} {operand.Text}", Primary, Math.Min(level, operand.TakesIn));
    }

    private static Phrase Negated(Phrase operand) =>
        Prefix("not", operand.Text.StartsWith("not", StringComparison.Ordinal) ? Bracketed(operand) : operand, Primary);

    private Phrase Signal(string name)
    {
        if (name == "true")
        {
            return new Phrase(name, Primary);
        }

        return dice.Below(8) switch
        {
            0 => new Phrase(dice.Pick(name, $"{name}v(0)", $"or({name}v)", $"or {name}v"), Primary),
            1 => new Phrase(dice.Pick(Aliases[name[0] - 'a']), Primary),
            2 => new Phrase(dice.Pick(StartingWithBrackets).Replace("#", name, StringComparison.Ordinal), Relation),
            3 => dice.OneIn(2) ? new Phrase($"{name} or {name}v(1)", Or) : new Phrase($"{name} and {name}n = 1", And),
            _ => new Phrase(dice.Pick(Relations).Replace("#", name, StringComparison.Ordinal), Relation),
        };
    }

    private Phrase Write(PslNode<Expression> node)
    {
        Phrase Part(int index) => Write(node.Operands[index]);
        string word = node.Operator + (node.IsStrong ? "!" : "") + (node.IsInclusive ? "_" : "");
        switch (node.Operator)
        {
            case "host":
                string text = TextOf(node.Expression!);
                return text.StartsWith("not ", StringComparison.Ordinal) ? Negated(Signal(text[4..])) : Signal(text);
            case "not":
                return Negated(Part(0));
            case "and" or "or":
                return Infix(Part(0), word, Part(1), word == "and" ? And : Or);
            case "always":
                return Prefix(word, Part(0), Invariance);
            case "eventually":
                return Prefix("eventually!", Part(0), Abort);
            case "until" or "before":
                return Infix(Part(0), word, Part(1), Bounding);
            case "abort":
                return Infix(Part(0), word, Part(1), Abort);
            case "|->" or "|=>":
                return Infix(Part(0), word, Part(1), Suffix);
            case "next_a" or "next_e":
                return new Phrase($"{word}[{RangeOf(node)}]({Part(0).Text})", Primary);
            case "next_event":
                return new Phrase($"{word}({Part(0).Text})[{RangeOf(node)}]({Part(1).Text})", Primary);
            default:
                return new Phrase($"{{{Sere(node).Text}}}{(node.IsStrong ? "!" : "")}", Primary);
        }
    }

    private Phrase Sere(PslNode<Expression> node)
    {
        Phrase Part(int index, int level)
        {
            var part = Sere(node.Operands[index]);
            return part.Level >= level ? part : new Phrase($"{{{part.Text}}}", Primary);
        }

        // The standard wants no bare Boolean beside the operators that join whole sequences.
        Phrase Whole(int index, int level)
        {
            var part = Part(index, level);
            return part.Level is >= Repetition && part.Text[0] != '{' ? new Phrase($"{{{part.Text}}}", Primary) : part;
        }

        string[] loosestFirst = [";", ":", "|", "&", "within"];
        int level = Concatenation + Array.IndexOf(loosestFirst, node.Operator == "&&" ? "&" : node.Operator);
        return node.Operator switch
        {
            "{" => Sere(node.Operands[0]),
            ";" or ":" => new Phrase($"{Part(0, level).Text} {node.Operator} {Part(1, level + 1).Text}", level),
            "|" or "&" or "&&" or "within" => new Phrase(
                $"{Whole(0, level).Text} {node.Operator} {Whole(1, level + 1).Text}",
                level
            ),
            "[*" when node.IsInclusive => new Phrase($"{Part(0, Repetition).Text}[+]", Repetition),
            "[*" or "[=" or "[->" => new Phrase(
                $"{Part(0, Repetition).Text}{node.Operator}{RangeOf(node)}]",
                Repetition
            ),
            _ => Write(node),
        };
    }

    /// <summary>
    /// A text, the level of its loosest operator, and the loosest that a prefix operator at its end takes in.
    /// </summary>
    private sealed record Phrase(string Text, int Level, int TakesIn = int.MaxValue);
}
