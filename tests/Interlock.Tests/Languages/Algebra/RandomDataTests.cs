using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Languages.Algebra;

/// <summary>Data expressions with the fewest brackets, against their values as C# works them out.</summary>
public sealed class RandomDataTests
{
    /// <summary>Keywords of other languages, which mCRL2 must take as plain names.</summary>
    private static readonly string[] BoundNames = ["next", "skip", "signal", "rew", "nil", "mu"];

    /// <summary>The value of an expression, given those of its variables.</summary>
    private delegate T Evaluator<out T>(Dictionary<string, long> values);

    [Fact]
    [Hunted]
    public void A_sum_takes_just_the_values_that_meet_its_condition()
    {
        const string Bounds = "z == y / 1 && -2 <= x && x < 3 && y + 1 in {0, 1, 4}";
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            var (condition, isMet) = RandomCondition(dice, 3, ["x", "y"]);
            var (value, valueOf) = RandomNumber(dice, 3, ["x", "y"]);
            string text = $"""
                act show: Int # Int # Int;
                init sum x, y: Int, z: Real . ({Bounds} && ({condition.Text}))
                    -> show(x, floor(z), {value.Text}) . delta;
                """;
            var expected =
                from x in (long[])[-2, -1, 0, 1, 2]
                from y in (long[])[-1, 0, 3]
                let values = new Dictionary<string, long> { ["x"] = x, ["y"] = y }
                where isMet(values)
                select FormattableString.Invariant($"show({x}, {y}, {valueOf(values)})");
            string labels = Actions.Labels(text, "model.mcrl2");
            Assert.True(
                string.Join(' ', expected.Order(StringComparer.Ordinal)) == labels,
                $"seed {seed}: {labels}\n{text}"
            );
        }
    }

    private static long Modulo(long dividend, long divisor) => ((dividend % divisor) + divisor) % divisor;

    private static (Phrase Phrase, Evaluator<long> Value) RandomNumber(Dice dice, int depth, string[] names)
    {
        if (depth == 0)
        {
            string name = dice.Pick(names);
            int literal = dice.Below(4);
            return dice.OneIn(3)
                ? (new Phrase($"{literal}"), _ => literal)
                : (new Phrase(name), values => values[name]);
        }

        var (left, a) = RandomNumber(dice, depth - 1, names);
        var (right, b) = RandomNumber(dice, dice.Below(depth), names);
        Phrase Infix(string symbol, int precedence) =>
            Phrase.Infix(left, symbol, right, precedence, groupsRight: false);
        Phrase ByThree(string symbol) => Phrase.Infix(left, symbol, new Phrase("3"), 10, groupsRight: false);
        switch (dice.Below(9))
        {
            case 0:
                return (Infix("+", 9), values => a(values) + b(values));
            case 1:
                return (Infix("-", 9), values => a(values) - b(values));
            case 2:
                return (Infix("*", 11), values => a(values) * b(values));
            case 3:
                return (ByThree("mod"), values => Modulo(a(values), 3));
            case 4:
                return (ByThree("div"), values => (a(values) - Modulo(a(values), 3)) / 3);
            case 5:
                return (Phrase.Prefix("-", left), values => -a(values));
            case 6:
                return (new Phrase($"max({left.Text}, abs({right.Text}))"), values =>
                    Math.Max(a(values), Math.Abs(b(values)))
                );
            case 7:
                return (new Phrase($"rhead({left.Text} |> [] <| {right.Text})"), b);
            default:
                var (condition, isMet) = RandomCondition(dice, depth - 1, names);
                return (new Phrase($"if({condition.Text}, {left.Text}, {right.Text})"), values =>
                    isMet(values) ? a(values) : b(values)
                );
        }
    }

    private static (Phrase Phrase, Evaluator<bool> Value) RandomCondition(Dice dice, int depth, string[] names)
    {
        if (depth == 0 || dice.OneIn(4))
        {
            return RandomComparison(dice, depth, names);
        }

        if (dice.OneIn(4))
        {
            return RandomQuantifier(dice, depth, names);
        }

        var (left, a) = RandomCondition(dice, depth - 1, names);
        var (right, b) = RandomCondition(dice, depth - 1, names);
        return dice.Below(5) switch
        {
            0 => (Phrase.Infix(left, "=>", right, 1, groupsRight: true), values => !a(values) || b(values)),
            1 => (Phrase.Infix(left, "||", right, 2, groupsRight: true), values => a(values) || b(values)),
            2 => (Phrase.Infix(left, "&&", right, 3, groupsRight: true), values => a(values) && b(values)),
            3 => (Phrase.Infix(left, "!=", right, 4, groupsRight: false), values => a(values) != b(values)),
            _ => (Phrase.Prefix("!", left), values => !a(values)),
        };
    }

    private static (Phrase Phrase, Evaluator<bool> Value) RandomComparison(Dice dice, int depth, string[] names)
    {
        var (left, a) = RandomNumber(dice, depth, names);
        var (right, b) = RandomNumber(dice, depth, names);
        Phrase Infix(string symbol, Phrase other, int precedence) =>
            Phrase.Infix(left, symbol, other, precedence, groupsRight: false);
        return dice.Below(5) switch
        {
            0 => (Infix("==", right, 4), values => a(values) == b(values)),
            1 => (Infix("<", right, 5), values => a(values) < b(values)),
            2 => (Infix(">=", right, 5), values => a(values) >= b(values)),
            3 => (Infix("in", new Phrase("{-1, 1} + {2} * {2, 3}", 9), 5), values => a(values) is -1 or 1 or 2),
            _ => (Infix("in", new Phrase($"[{right.Text}] ++ [0]", 8), 5), values =>
                a(values) == b(values) || a(values) == 0
            ),
        };
    }

    private static (Phrase Phrase, Evaluator<bool> Value) RandomQuantifier(Dice dice, int depth, string[] names)
    {
        string name = BoundNames[(depth + names.Length) % BoundNames.Length];
        var (body, isMet) = RandomCondition(dice, depth - 1, [.. names, name]);
        IEnumerable<bool> Instances(Dictionary<string, long> values) =>
            Enumerable.Range(0, 3).Select(value => isMet(new(values) { [name] = value }));

        Phrase bound = new($"{name} < 3", 5);
        var some = Phrase.Binder($"exists {name}: Nat .", Phrase.Infix(bound, "&&", body, 3, groupsRight: true));
        var all = Phrase.Binder($"forall {name}: Nat .", Phrase.Infix(bound, "=>", body, 1, groupsRight: true));
        return dice.OneIn(2)
            ? (some, values => Instances(values).Contains(true))
            : (all, values => !Instances(values).Contains(false));
    }
}
