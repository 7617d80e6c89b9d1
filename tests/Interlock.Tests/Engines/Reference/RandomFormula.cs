namespace Interlock.Tests.Engines.Reference;

/// <summary>A random formula of CTL or LTL, in SMV's own operators.</summary>
/// <param name="Operator">The operator as SMV spells it; empty for an atom.</param>
/// <param name="Left">The first operand of a binary operator.</param>
/// <param name="Right">The second operand, or the only one.</param>
/// <param name="Atom">The condition of an atom.</param>
/// <param name="From">The lower bound of a bounded operator, which has a B in its name.</param>
/// <param name="To">Its upper bound.</param>
internal sealed record RandomFormula(
    string Operator,
    RandomFormula? Left = null,
    RandomFormula? Right = null,
    Term<bool>? Atom = null,
    int From = 0,
    int To = 0
)
{
    public string Text => Written.Text;

    private SmvText Written =>
        Operator switch
        {
            "" => Atom!.Written,
            "!" => Right!.Written.Negated(),
            "EU" or "AU" => new($"{Operator[0]}[{Left!.Text} U {Right!.Text}]", Binding.Temporal),
            "EBU" or "ABU" => new($"{Operator[0]}[{Left!.Text} BU {From}..{To} {Right!.Text}]", Binding.Temporal),
            "EBF" or "ABF" or "EBG" or "ABG" => Right!.Written.Under($"{Operator} {From}..{To}"),
            _ when Left is null => Right!.Written.Under(Operator),
            _ => SmvText.Binary(Left.Written, Operator, Right!.Written),
        };

    public static RandomFormula Ctl(Dice dice, RandomModel model, int depth)
    {
        if (depth == 0 || dice.OneIn(8))
        {
            return new("", Atom: model.Condition(1));
        }

        string unary = dice.Pick("!", "EX", "AX", "EF", "AF", "EG", "AG", "AG", "AF", "EBF", "ABF", "EBG", "ABG");
        string binary = dice.Pick("&", "|", "->", "<->", "EU", "AU", "EBU", "ABU");
        return Combine(dice, unary, binary, () => Ctl(dice, model, depth - 1));
    }

    /// <summary>A formula of LTL with past. On request its atoms also read the step out of a state.</summary>
    public static RandomFormula Ltl(Dice dice, RandomModel model, int depth, bool steps)
    {
        if (depth == 0 || dice.OneIn(8))
        {
            return new("", Atom: model.Condition(dice.Pick(0, 0, 1), steps, next: steps && dice.OneIn(4)));
        }

        string unary = dice.Pick("!", "X", "F", "G", "F", "G", "Y", "Z", "H", "O");
        string binary = dice.Pick("&", "|", "->", "xor", "U", "V", "S", "T");
        return Combine(dice, unary, binary, () => Ltl(dice, model, depth - 1, steps));
    }

    /// <summary>This formula and all that is in it, operands first.</summary>
    public IEnumerable<RandomFormula> Parts() => [.. Left?.Parts() ?? [], .. Right?.Parts() ?? [], this];

    /// <summary>The value of a Boolean operator, given those of its operands.</summary>
    public bool Connect(bool left, bool right) =>
        Operator switch
        {
            "!" => !right,
            "&" => left && right,
            "|" => left || right,
            "->" => !left || right,
            "<->" => left == right,
            _ => left != right,
        };

    private static RandomFormula Combine(Dice dice, string unary, string binary, Func<RandomFormula> newOperand)
    {
        int from = dice.Below(3);
        int to = from + dice.Below(3);
        return dice.OneIn(3)
            ? new(binary, Left: newOperand(), Right: newOperand(), From: from, To: to)
            : new(unary, Right: newOperand(), From: from, To: to);
    }
}
