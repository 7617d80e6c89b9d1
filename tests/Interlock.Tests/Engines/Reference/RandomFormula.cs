namespace Interlock.Tests.Engines.Reference;

/// <summary>A formula in SMV's own operators; an atom has no operator.</summary>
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
            [_, 'B', _] => Right!.Written.Under($"{Operator} {From}..{To}"),
            _ => Left is null ? Right!.Written.Under(Operator) : SmvText.Binary(Left.Written, Operator, Right!.Written),
        };

    public static RandomFormula Ctl(Dice dice, RandomModel model, int depth) =>
        depth == 0 || dice.OneIn(8)
            ? new("", Atom: model.Condition(1))
            : Combine(
                dice,
                dice.Pick("!", "EX", "AX", "EF", "AF", "EG", "AG", "AG", "AF", "EBF", "ABF", "EBG", "ABG"),
                dice.Pick("&", "|", "->", "<->", "EU", "AU", "EBU", "ABU"),
                () => Ctl(dice, model, depth - 1)
            );

    public static RandomFormula Ltl(Dice dice, RandomModel model, int depth, bool steps)
    {
        if (depth == 0 || dice.OneIn(8))
        {
            return new("", Atom: model.Condition(dice.Pick(0, 0, 1), steps, next: steps && dice.OneIn(4)));
        }

        return Combine(
            dice,
            dice.Pick("!", "X", "F", "G", "F", "G", "Y", "Z", "H", "O"),
            dice.Pick("&", "|", "->", "xor", "U", "V", "S", "T"),
            () => Ltl(dice, model, depth - 1, steps)
        );
    }

    public IEnumerable<RandomFormula> Parts() => (Left?.Parts() ?? []).Concat(Right?.Parts() ?? []).Append(this);

    private static RandomFormula Combine(Dice dice, string unary, string binary, Func<RandomFormula> operand)
    {
        int from = dice.Below(3),
            to = from + dice.Below(3);
        return dice.OneIn(3)
            ? new(binary, operand(), operand(), null, from, to)
            : new(unary, null, operand(), null, from, to);
    }
}
