namespace Interlock.Tests.Languages.Algebra;

/// <summary>
/// Writes a random mCRL2 specification: two recursive processes with data, in parallel under operators on actions. All
/// numbers stay below 3, so its state space is finite.
/// </summary>
internal sealed class RandomSpecification(Dice dice)
{
    public string Write()
    {
        string pair = MaybeFilter($"comm({{s | r -> c}}, {MaybeFilter("P(0)")} || {MaybeFilter("Q(1)")})");
        string system = dice.OneIn(2)
            ? pair
            : $"allow({{c, u, v, {dice.Pick("s", "u | c", "u | v")}}}, comm({{s | r -> c}}, {pair} || Q(0)))";
        return $"""
            act s, r, c: Nat; u, v;
            proc P(n: Nat) = {Process(depth: 3, ["n"])};
                 Q(n: Nat) = {Process(depth: 2, ["n"])};
            init {MaybeFilter(system)};

            """;
    }

    private string MaybeFilter(string process) =>
        dice.Below(6) switch
        {
            0 => $"hide({{{dice.Pick("u", "c", "v, s")}}}, {process})",
            1 => $"rename({{{dice.Pick("u -> v", "s -> r", "r -> c")}}}, {process})",
            2 => $"block({{{dice.Pick("v", "s, r")}}}, {process})",
            _ => process,
        };

    private string Process(int depth, string[] variables)
    {
        if (depth == 0)
        {
            string action = Action(variables);
            string next = dice.OneIn(12) ? "delta" : $"{dice.Pick("P", "Q")}({Value(variables)})";
            return $"({action} . {next})";
        }

        string Operand() => Process(depth - 1, variables);
        switch (dice.Below(5))
        {
            case 0 or 1:
                return $"({Operand()} + {Operand()})";
            case 2:
                string ifThen = $"{Condition(variables)} -> {Operand()}";
                return dice.OneIn(2) ? $"({ifThen})" : $"({ifThen} <> {Operand()})";
            case 3:
                string bound = $"m{depth}";
                return $"(sum {bound}: Nat . ({bound} < 3) -> {Process(depth - 1, [.. variables, bound])})";
            default:
                return $"(({Action(variables)} + {Action(variables)}) . {Operand()})";
        }
    }

    private string Action(string[] variables)
    {
        if (dice.OneIn(8))
        {
            return "tau";
        }

        if (dice.OneIn(6))
        {
            return $"u | s({Value(variables)})";
        }

        return dice.OneIn(4) ? dice.Pick("u", "v") : $"{dice.Pick("s", "r")}({Value(variables)})";
    }

    private string Value(string[] variables) =>
        dice.Below(5) switch
        {
            0 => $"{dice.Below(3)}",
            1 => $"({dice.Pick(variables)} + 1) mod 3",
            2 => $"if({Condition(variables)}, 0, {dice.Pick(variables)})",
            _ => dice.Pick(variables),
        };

    private string Condition(string[] variables) =>
        $"({dice.Pick(variables)} {dice.Pick("<", "==", "!=", ">=")} {dice.Below(3)})";
}
