namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// Random expressions, formulas and programs, printed as people write them: with the fewest brackets, with names that
/// are keywords elsewhere, with macros and inlines, and with any separator, a line end too.
/// </summary>
internal sealed class CasualText(Dice dice)
{
    /// <summary>The first of the <see cref="Levels"/> that has only C's operators, and none of LTL's.</summary>
    private const int FirstCLevel = 4;

    /// <summary>The level of a name, a number or a prefix operator.</summary>
    private const int Tightest = 99;

    /// <summary>Keywords of VHDL, SMV, mCRL2 and PSL.</summary>
    private static readonly string[] Names = ["signal", "esac", "mu", "before"];

    /// <summary>The binary operators, the loosest first.</summary>
    private static readonly string[][] Levels =
    [
        ["->", "<->"],
        ["||"],
        ["&&"],
        ["U", "V", "W"],
        ["|"],
        ["^"],
        ["&"],
        ["==", "!="],
        ["<", "<=", ">", ">="],
        ["<<", ">>"],
        ["+", "-"],
        ["*", "/", "%"],
    ];

    /// <summary>The operators that can also be written as words.</summary>
    private static readonly Dictionary<string, string> Words = new()
    {
        ["->"] = "implies",
        ["<->"] = "equivalent",
        ["U"] = "until",
        ["V"] = "release",
        ["W"] = "weakuntil",
        ["[]"] = "always",
        ["<>"] = "eventually",
    };

    /// <summary>A system that gives the names a few values, in loops and with choices.</summary>
    public string Plant()
    {
        string Step() => $"{dice.Pick(Names)} = ({Value(1).Casual}) & 3";
        string Option() => $":: atomic {{ {Value(1).Bracketed} -> {Step()} }}";
        return $"{Declarations()}init {{ {Step()}; do {Option()} {Option()} :: {Step()}; break od; {Step()} }}\n";
    }

    /// <summary>A program with one run, which prints its variables after each statement.</summary>
    public string Program()
    {
        string macro = Value(2).Casual;
        string text = $$"""
            {{Declarations()}}#define SOME {{macro}}
            #define SCALE(v) v * 2
            #define COUNT(v) atomic { v = 0; again: v++; if :: v < 3 -> goto again :: else -> skip fi }
            inline mix(v, w) { v = (v + w * 3) & 15
              v++ }
            init {

            """;
        for (int i = 0; i < 12; i++)
        {
            text += Statement() + Separator();
            text += $"printf(\"%d %d %d %d\\n\", {string.Join(", ", Names)})" + Separator();
        }

        return text + "skip }\n";
    }

    /// <summary>A formula with any of C's operators directly under any temporal one.</summary>
    public Phrase Formula(int depth)
    {
        if (depth == 0)
        {
            return Value(dice.Between(0, 2));
        }

        if (dice.OneIn(2))
        {
            return Prefix(dice.Pick("[]", "<>", "[]", "<>", "!"), Formula(depth - 1));
        }

        int level = dice.Below(FirstCLevel);
        return Infix(Formula(dice.Below(depth)), dice.Pick(Levels[level]), level, Formula(depth - 1));
    }

    private static string Bracket(string text, bool isNeeded) => isNeeded ? $"({text})" : text;

    private static Phrase Leaf(string text) => new(text, text, text, Tightest);

    private string Declarations() => $"int {string.Join(", ", Names.Select(name => $"{name} = {dice.Below(4)}"))}\n";

    private string Separator() => dice.Pick("; ", ";\n", "\n", "\n", " -> ", " --> ", " ->\n", ";;\n");

    private string Spell(string symbol) => dice.OneIn(4) ? Words.GetValueOrDefault(symbol, symbol) : symbol;

    private string Statement()
    {
        string name = dice.Pick(Names);
        return dice.Below(9) switch
        {
            0 => $"mix({name}, {Value(1).Casual})",
            1 => $"COUNT({name})",
            2 => $"{name} = (SOME {dice.Pick("+", "*", "==", "&")} SCALE({Value(1).Casual})) % 16",
            3 => $"if\n:: {Value(2).Casual}{Separator()}{name}++\n:: else{Separator()}{name}--\nfi",

            // A line that starts with a sign or a bracket does not continue the one before.
            4 => $"{name} = {dice.Pick(Names)}\n{dice.Pick("-", "!", "")}({name} * 0 + 1) || true",
            5 => $"{name} = {Value(1).Bracketed} {dice.Pick("+", "-", "&")}\n  {dice.Below(4)}",
            _ => $"{name} = {Value(3).Casual}{Separator()}{name} = {name} % 16",
        };
    }

    private Phrase Value(int depth)
    {
        if (depth == 0)
        {
            return Leaf(dice.OneIn(4) ? $"{dice.Below(4)}" : dice.Pick(Names));
        }

        if (dice.OneIn(6))
        {
            return Prefix(dice.Pick("!", "-", "~"), Value(depth - 1));
        }

        int level = dice.Pick(1, 2, 4, 5, 6, 7, 7, 8, 8, 9, 10, 11);
        string symbol = dice.Pick(Levels[level]);
        bool needsSmallConstant = symbol is "/" or "%" or "<<" or ">>";
        var right = needsSmallConstant ? Leaf($"{dice.Between(1, 3)}") : Value(dice.Below(depth));
        return Infix(Value(depth - 1), symbol, level, right);
    }

    private Phrase Prefix(string symbol, Phrase operand)
    {
        bool isTemporal = symbol is "[]" or "<>";
        bool isLoose = operand.Level < (isTemporal ? FirstCLevel : Tightest);

        // Two signs side by side would be another operator.
        string head = Spell(symbol) + (isTemporal || !char.IsLetterOrDigit(operand.Casual[0]) ? " " : "");
        return new Phrase(
            head + Bracket(operand.Casual, isLoose),
            head + Bracket(operand.ForSpin, operand.Level < Tightest),
            $"({symbol} {operand.Bracketed})",
            Tightest
        );
    }

    private Phrase Infix(Phrase left, string symbol, int level, Phrase right)
    {
        string middle = $" {Spell(symbol)} ";
        return new Phrase(
            Bracket(left.Casual, left.Level < level) + middle + Bracket(right.Casual, right.Level <= level),
            Bracket(left.ForSpin, left.Level < level) + middle + Bracket(right.ForSpin, right.Level <= level),
            $"({left.Bracketed} {symbol} {right.Bracketed})",
            level
        );
    }

    /// <summary>One tree, printed in three ways.</summary>
    /// <param name="Casual">With the fewest brackets.</param>
    /// <param name="ForSpin">With those too that Spin needs: it reads <c>[] a == b</c> as <c>([] a) == b</c>.</param>
    /// <param name="Bracketed">With all brackets.</param>
    /// <param name="Level">How tightly its outermost operator binds.</param>
    internal sealed record Phrase(string Casual, string ForSpin, string Bracketed, int Level);
}
