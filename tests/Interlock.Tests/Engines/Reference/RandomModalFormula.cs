using System.Collections.Immutable;

namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A random formula of the µ-calculus, written with the fewest brackets, and with its meaning by the textbook: a set of
/// states as bits, and fixpoints by iteration.
/// </summary>
internal sealed record RandomModalFormula(Phrase Phrase, Func<ImmutableDictionary<string, long>, long> States)
{
    private const int Implies = 4;
    private const int Or = 5;
    private const int And = 6;

    private static readonly string[] VariableNames = ["X", "init", "end", "in", "Y'", "block", "always", "G"];

    public string Text => Phrase.Text;

    public bool Holds => (States([]) & 1) != 0;

    public static RandomModalFormula Make(Dice dice, RandomLts lts, int depth, params string[] variables)
    {
        long all = (1L << lts.States) - 1;
        RandomModalFormula Part() => Make(dice, lts, depth - 1, variables);
        switch (depth == 0 ? -1 : dice.Below(11))
        {
            case -1 when variables.Length > 0 && !dice.OneIn(4):
                string used = dice.Pick(variables);
                return new(new Phrase(used), values => values[used]);
            case -1:
                return dice.OneIn(2) ? new(new Phrase("true"), _ => all) : new(new Phrase("false"), _ => 0);
            case 0 when dice.OneIn(2):
                var negated = Make(dice, lts, depth - 1);
                return new(Phrase.Prefix("!", negated.Phrase), values => all & ~negated.States(values));
            case 0:
                return Joined(Make(dice, lts, depth - 1), "=>", Part(), Implies, (left, right) =>
                    (all & ~left) | right
                );
            case 1 or 2 or 3:
                return dice.OneIn(2)
                    ? Joined(Part(), "&&", Part(), And, (left, right) => left & right)
                    : Joined(Part(), "||", Part(), Or, (left, right) => left | right);
            case 4 or 5 or 6:
                return Modality(dice.OneIn(2), Path(dice, lts, dice.Below(3)), Part(), all);
            case 7:
                return Quantified(dice.OneIn(2), lts, Part(), all);
            default:
                string name = VariableNames[depth % VariableNames.Length];
                bool isLeast = dice.OneIn(2);
                var inner = Make(dice, lts, depth - 1, [.. variables, name]);
                return new(Phrase.Binder($"{(isLeast ? "mu" : "nu")} {name}.", inner.Phrase), values =>
                    Fixpoint(isLeast ? 0 : all, states => inner.States(values.SetItem(name, states)))
                );
        }
    }

    private static RandomModalFormula Joined(
        RandomModalFormula left,
        string symbol,
        RandomModalFormula right,
        int precedence,
        Func<long, long, long> join
    ) =>
        new(Phrase.Infix(left.Phrase, symbol, right.Phrase, precedence, groupsRight: true), values =>
            join(left.States(values), right.States(values))
        );

    private static RandomModalFormula Modality(bool isBox, Sequences path, RandomModalFormula body, long all)
    {
        string text = path.Phrase.Text;
        return isBox
            ? new(Phrase.Prefix($"[{text}]", body.Phrase), values => all & ~path.Before(all & ~body.States(values)))
            : new(Phrase.Prefix($"<{text}> ", body.Phrase), values => path.Before(body.States(values)));
    }

    /// <summary>
    /// A quantifier over the data in labels. Only the first label of some pairs has a matching action.
    /// </summary>
    private static RandomModalFormula Quantified(bool isAll, RandomLts lts, RandomModalFormula body, long all)
    {
        bool occurs = lts.Labels.A is "r1(in(d1))";
        Sequences step = new(new Phrase("r1(in(v))"), targets => Before(lts, occurs ? ["a"] : [], targets));
        var modality = Modality(isAll, step, body, all);
        return modality with { Phrase = Phrase.Binder($"{(isAll ? "forall" : "exists")} v: D.", modality.Phrase) };
    }

    private static long Fixpoint(long start, Func<long, long> step)
    {
        long next = step(start);
        return next == start ? start : Fixpoint(next, step);
    }

    private static long Before(RandomLts lts, string[] actions, long targets) =>
        lts
            .Edges.Where(edge => actions.Contains(edge.Action) && (targets >> edge.To & 1) != 0)
            .Aggregate(0L, (states, edge) => states | 1L << edge.From);

    private static (Phrase Phrase, string[] Matched) Action(Dice dice, OddLabels labels, int depth)
    {
        if (depth == 0)
        {
            return dice.Below(4) switch
            {
                0 => (new Phrase(dice.Pick(labels.MatchA)), ["a"]),
                1 => (new Phrase(dice.Pick(labels.MatchB)), ["b"]),
                2 => (new Phrase("tau"), ["tau"]),
                _ => (new Phrase("true"), RandomLts.Alphabet),
            };
        }

        var (left, matched) = Action(dice, labels, depth - 1);
        var (right, others) = Action(dice, labels, dice.Below(depth));
        string[] unmatched = [.. RandomLts.Alphabet.Except(matched)];
        return dice.Below(4) switch
        {
            0 => (Phrase.Prefix("!", left), unmatched),
            1 => (Phrase.Infix(left, "&&", right, And, groupsRight: true), [.. matched.Intersect(others)]),
            2 => (Phrase.Infix(left, "||", right, Or, groupsRight: true), [.. matched, .. others]),
            _ => (Phrase.Infix(left, "=>", right, Implies, groupsRight: true), [.. unmatched, .. others]),
        };
    }

    private static Sequences Path(Dice dice, RandomLts lts, int depth)
    {
        if (depth == 0)
        {
            var (phrase, matched) = Action(dice, lts.Labels, dice.Pick(0, 0, 1, 2));
            return new(phrase, targets => Before(lts, matched, targets));
        }

        var first = Path(dice, lts, depth - 1);
        var second = Path(dice, lts, depth - 1);
        string repeated = first.Phrase.AtLeast(3).Text;
        return dice.Below(4) switch
        {
            0 => new(Phrase.Infix(first.Phrase, ".", second.Phrase, 2, groupsRight: true), targets =>
                first.Before(second.Before(targets))
            ),
            1 => new(Phrase.Infix(first.Phrase, "+", second.Phrase, 1, groupsRight: false), targets =>
                first.Before(targets) | second.Before(targets)
            ),
            2 => new(new Phrase($"{repeated}*", 3), targets => Fixpoint(0, states => targets | first.Before(states))),
            _ => new(new Phrase($"{repeated} +", 3), targets => Fixpoint(0, states => first.Before(targets | states))),
        };
    }

    private sealed record Sequences(Phrase Phrase, Func<long, long> Before);
}
