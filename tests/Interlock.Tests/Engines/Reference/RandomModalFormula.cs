using System.Collections.Immutable;

namespace Interlock.Tests.Engines.Reference;

/// <summary>A random formula of the µ-calculus, with its meaning by the textbook: a set of states as bits, and fixpoints by iteration.</summary>
internal sealed record RandomModalFormula(string Text, Func<ImmutableDictionary<string, long>, long> States)
{
    public bool Holds => (States([]) & 1) != 0;

    public static RandomModalFormula Make(Dice dice, RandomLts lts, int depth, params string[] variables)
    {
        long all = (1L << lts.States) - 1;
        RandomModalFormula Part() => Make(dice, lts, depth - 1, variables);
        switch (depth == 0 ? -1 : dice.Below(10))
        {
            case -1 when variables.Length > 0 && !dice.OneIn(4):
                string used = dice.Pick(variables);
                return new(used, values => values[used]);
            case -1:
                return dice.OneIn(2) ? new("true", _ => all) : new("false", _ => 0);
            case 0:
                var (closed, consequence) = (Make(dice, lts, depth - 1), Part());
                return dice.OneIn(2) ? new($"!{closed.Text}", values => all & ~closed.States(values)) : new($"({closed.Text} => {consequence.Text})", values => (all & ~closed.States(values)) | consequence.States(values));
            case 1 or 2 or 3:
                var (left, right) = (Part(), Part());
                return dice.OneIn(2) ? new($"({left.Text} && {right.Text})", values => left.States(values) & right.States(values)) : new($"({left.Text} || {right.Text})", values => left.States(values) | right.States(values));
            case 4 or 5 or 6:
                var (path, body) = (Path(dice, lts, dice.Below(3)), Part());
                return dice.OneIn(2) ? new($"<{path.Text}>{body.Text}", values => path.Before(body.States(values))) : new($"[{path.Text}]{body.Text}", values => all & ~path.Before(all & ~body.States(values)));
            default:
                var (name, isLeast) = ($"X{depth}", dice.OneIn(2));
                var inner = Make(dice, lts, depth - 1, [.. variables, name]);
                return new($"({(isLeast ? "mu" : "nu")} {name}. {inner.Text})", values => Fixpoint(isLeast ? 0 : all, states => inner.States(values.SetItem(name, states))));
        }
    }

    private static long Fixpoint(long start, Func<long, long> step) => step(start) is var next && next == start ? start : Fixpoint(next, step);

    private static (string Text, Func<long, long> Before) Path(Dice dice, RandomLts lts, int depth)
    {
        if (depth == 0)
        {
            var (text, actions) = dice.Pick<(string, string)>(("a", "a"), ("b", "b"), ("tau", "tau"), ("true", "a b tau"), ("(!a)", "b tau"), ("(a || b)", "a b"), ("(!b && !tau)", "a"), ("(a => b)", "b tau"));
            return (text, targets => lts.Edges.Where(edge => actions.Split(' ').Contains(edge.Action) && (targets >> edge.To & 1) != 0).Aggregate(0L, (states, edge) => states | 1L << edge.From));
        }

        var (first, second) = (Path(dice, lts, depth - 1), Path(dice, lts, depth - 1));
        return dice.Below(4) switch
        {
            0 => ($"({first.Text} . {second.Text})", targets => first.Before(second.Before(targets))),
            1 => ($"({first.Text} + {second.Text})", targets => first.Before(targets) | second.Before(targets)),
            2 => ($"({first.Text}*)", targets => Fixpoint(0, states => targets | first.Before(states))),
            _ => ($"({first.Text}+)", targets => Fixpoint(0, states => first.Before(targets | states))),
        };
    }
}
