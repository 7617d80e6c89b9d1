using System.Collections.Immutable;

namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A random formula of the µ-calculus, written with the fewest brackets, and with its meaning on one system by the
/// textbook. A set of states is a number with one bit for each, and fixpoints are found by iteration.
/// </summary>
/// <param name="Phrase">Its text.</param>
/// <param name="States">The states in which it is true, given the sets of its free fixpoint variables.</param>
internal sealed record RandomModalFormula(Phrase Phrase, Func<ImmutableDictionary<string, long>, long> States)
{
    // How tightly the operators bind: first those of regular formulas, and then the Boolean ones.
    private const int Choice = 1;
    private const int Concatenation = 2;
    private const int Repetition = 3;
    private const int Implies = 4;
    private const int Or = 5;
    private const int And = 6;

    /// <summary>Most of these are keywords elsewhere.</summary>
    private static readonly string[] VariableNames = ["X", "init", "end", "in", "Y'", "block", "always", "G"];

    public string Text => Phrase.Text;

    /// <summary>Whether it is true in the initial state.</summary>
    public bool Holds => (States([]) & 1) != 0;

    /// <summary>A formula in which some fixpoint variables may be free.</summary>
    public static RandomModalFormula Make(Dice dice, RandomLts lts, int depth, params string[] variables)
    {
        if (depth == 0)
        {
            return Leaf(dice, lts, variables);
        }

        RandomModalFormula Part() => Make(dice, lts, depth - 1, variables);

        // What stands under a negation has no free variable, so every fixpoint is monotone.
        RandomModalFormula ClosedPart() => Make(dice, lts, depth - 1);

        long all = AllStates(lts);
        switch (dice.Below(11))
        {
            case 0 when dice.OneIn(2):
                var negated = ClosedPart();
                return new(Phrase.Prefix("!", negated.Phrase), values => all & ~negated.States(values));
            case 0:
                return Infix(ClosedPart(), "=>", Part(), Implies, (left, right) => (all & ~left) | right);
            case 1 or 2 or 3:
                return dice.OneIn(2)
                    ? Infix(Part(), "&&", Part(), And, (left, right) => left & right)
                    : Infix(Part(), "||", Part(), Or, (left, right) => left | right);
            case 4 or 5 or 6:
                return Modality(isBox: dice.OneIn(2), MakeRegular(dice, lts, dice.Below(3)), Part(), all);
            case 7:
                return Quantified(isUniversal: dice.OneIn(2), lts, Part());
            default:
                return MakeFixpoint(dice, lts, depth, variables);
        }
    }

    private static long AllStates(RandomLts lts) => (1L << lts.States) - 1;

    private static RandomModalFormula Leaf(Dice dice, RandomLts lts, string[] variables)
    {
        if (variables.Length > 0 && !dice.OneIn(4))
        {
            string variable = dice.Pick(variables);
            return new(new Phrase(variable), values => values[variable]);
        }

        return dice.OneIn(2) ? new(new Phrase("true"), _ => AllStates(lts)) : new(new Phrase("false"), _ => 0);
    }

    private static RandomModalFormula MakeFixpoint(Dice dice, RandomLts lts, int depth, string[] variables)
    {
        string name = VariableNames[depth % VariableNames.Length];
        bool isLeast = dice.OneIn(2);
        var body = Make(dice, lts, depth - 1, [.. variables, name]);
        var phrase = Phrase.Binder($"{(isLeast ? "mu" : "nu")} {name}.", body.Phrase);
        long start = isLeast ? 0 : AllStates(lts);
        return new(phrase, values => Iterate(start, states => body.States(values.SetItem(name, states))));
    }

    private static RandomModalFormula Infix(
        RandomModalFormula left,
        string symbol,
        RandomModalFormula right,
        int precedence,
        Func<long, long, long> combine
    )
    {
        var phrase = Phrase.Infix(left.Phrase, symbol, right.Phrase, precedence, groupsRight: true);
        return new(phrase, values => combine(left.States(values), right.States(values)));
    }

    private static RandomModalFormula Modality(bool isBox, RegularFormula paths, RandomModalFormula body, long all)
    {
        string text = paths.Phrase.Text;
        return isBox
            ? new(Phrase.Prefix($"[{text}]", body.Phrase), values => all & ~paths.Preimage(all & ~body.States(values)))
            : new(Phrase.Prefix($"<{text}> ", body.Phrase), values => paths.Preimage(body.States(values)));
    }

    /// <summary>A quantifier over the data in labels. Of all <see cref="OddLabels"/>, just one matches.</summary>
    private static RandomModalFormula Quantified(bool isUniversal, RandomLts lts, RandomModalFormula body)
    {
        string[] matched = lts.Labels.A == "r1(in(d1))" ? ["a"] : [];
        RegularFormula step = new(new Phrase("r1(in(v))"), targets => Predecessors(lts, matched, targets));
        var modality = Modality(isBox: isUniversal, step, body, AllStates(lts));
        string quantifier = isUniversal ? "forall" : "exists";
        return modality with { Phrase = Phrase.Binder($"{quantifier} v: D.", modality.Phrase) };
    }

    private static long Iterate(long start, Func<long, long> function)
    {
        long next = function(start);
        return next == start ? start : Iterate(next, function);
    }

    private static long Predecessors(RandomLts lts, string[] actions, long targets)
    {
        long sources = 0;
        foreach (var (source, action, target) in lts.Edges)
        {
            if (actions.Contains(action) && ((targets >> target) & 1) != 0)
            {
                sources |= 1L << source;
            }
        }

        return sources;
    }

    /// <summary>An action formula, with the actions that it matches.</summary>
    private static (Phrase Phrase, string[] Matched) MakeAction(Dice dice, OddLabels labels, int depth)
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

        var (left, inLeft) = MakeAction(dice, labels, depth - 1);
        var (right, inRight) = MakeAction(dice, labels, dice.Below(depth));
        string[] notInLeft = [.. RandomLts.Alphabet.Except(inLeft)];
        return dice.Below(4) switch
        {
            0 => (Phrase.Prefix("!", left), notInLeft),
            1 => (Phrase.Infix(left, "&&", right, And, groupsRight: true), [.. inLeft.Intersect(inRight)]),
            2 => (Phrase.Infix(left, "||", right, Or, groupsRight: true), [.. inLeft, .. inRight]),
            _ => (Phrase.Infix(left, "=>", right, Implies, groupsRight: true), [.. notInLeft, .. inRight]),
        };
    }

    private static RegularFormula MakeRegular(Dice dice, RandomLts lts, int depth)
    {
        if (depth == 0)
        {
            var (phrase, matched) = MakeAction(dice, lts.Labels, dice.Pick(0, 0, 1, 2));
            return new(phrase, targets => Predecessors(lts, matched, targets));
        }

        var first = MakeRegular(dice, lts, depth - 1);
        var second = MakeRegular(dice, lts, depth - 1);
        return dice.Below(4) switch
        {
            0 => first.Then(second),
            1 => first.OrElse(second),
            2 => first.ZeroOrMore(),
            _ => first.OneOrMore(),
        };
    }

    /// <summary>A set of paths, with the function from targets to the states that have such a path to one.</summary>
    private sealed record RegularFormula(Phrase Phrase, Func<long, long> Preimage)
    {
        public RegularFormula Then(RegularFormula next)
        {
            var phrase = Phrase.Infix(Phrase, ".", next.Phrase, Concatenation, groupsRight: true);
            return new(phrase, targets => Preimage(next.Preimage(targets)));
        }

        public RegularFormula OrElse(RegularFormula other)
        {
            var phrase = Phrase.Infix(Phrase, "+", other.Phrase, Choice, groupsRight: false);
            return new(phrase, targets => Preimage(targets) | other.Preimage(targets));
        }

        public RegularFormula ZeroOrMore() =>
            new(WithSuffix("*"), targets => Iterate(0, states => targets | Preimage(states)));

        public RegularFormula OneOrMore() =>
            new(WithSuffix(" +"), targets => Iterate(0, states => Preimage(targets | states)));

        private Phrase WithSuffix(string suffix) => new(Phrase.AtLeast(Repetition).Text + suffix, Repetition);
    }
}
