using static Interlock.Tests.Languages.Psl.PslDefinitions;

namespace Interlock.Tests.Languages.Psl;

/// <summary>Random PSL over the signals a, b and c, fully bracketed, with its meaning by the definitions.</summary>
internal sealed class RandomPsl(Dice dice)
{
    public (string Text, Truth Holds) Property(int depth)
    {
        var boolean = Boolean();
        if (depth == 0)
        {
            return boolean;
        }

        var (condition, isTrue) = boolean;
        var (left, first) = Property(depth - 1);
        var (right, second) = Property(dice.Below(depth));
        var (sequence, matches) = Sequence(dice.Between(1, 2));
        bool isStrong = dice.OneIn(3);
        string strength = isStrong ? "!" : "";
        int low = dice.Between(1, 2);
        var (text, holds) = dice.Below(16) switch
        {
            0 => ($"not {left}", Not(first)),
            1 => ($"{left} and {right}", And(first, second)),
            2 => ($"{left} or {right}", Or(first, second)),
            3 => ($"always {left}", Always(first)),
            4 => ($"eventually! ({left} and true)", Eventually(first)),
            5 => ($"{left} until{strength} {right}", Until(first, second, isStrong)),
            6 => ($"{left} until{strength}_ {right}", Until(first, And(first, second), isStrong)),
            7 => ($"{left} before{strength} {right}", Until(Not(second), And(first, Not(second)), isStrong)),
            8 => ($"next_a[{low} to 3]({left})", NextAll(low, 3, first)),
            9 => ($"next_e[{low} to 3]({left})", NextAny(low, 3, first)),
            10 => ($"next_event{strength}({condition})[{low}]({left})", NextEvent(isTrue, low, first, isStrong)),
            11 => ($"{left} abort {condition}", Abort(first, isTrue)),
            12 => ($"{{{sequence}}}!", Strong(matches)),
            13 => ($"{{{sequence}}}", Weak(matches)),
            _ when low == 1 => ($"{{{sequence}}} |-> {left}", Overlapping(matches, first)),
            _ => ($"{{{sequence}}} |=> {left}", Following(matches, first)),
        };
        return ($"({text})", new Truth(Memoized<bool>(holds.Invoke)));
    }

    /// <summary>
    /// A sequence on its own, which may nest more deeply, and whether it matches so many first letters.
    /// </summary>
    public (string Text, Func<Word, int, bool> HasMatch) SequenceAlone(int depth)
    {
        var (text, matches) = Sequence(depth);
        return (text, (word, length) => Lengths(matches(word, 0)).Contains(length));
    }

    private (string Text, Truth Holds) Boolean()
    {
        int signal = dice.Below(3);
        bool isNegated = dice.OneIn(3);
        char name = "abc"[signal];
        return (isNegated ? $"(not {name})" : $"({name})", Signal(signal, level: !isNegated));
    }

    private (string Text, Matches Matches) Sequence(int depth)
    {
        var (condition, isTrue) = Boolean();
        if (depth == 0)
        {
            return (condition, Once(isTrue));
        }

        var (left, first) = Sequence(depth - 1);
        var (right, second) = Sequence(dice.Below(depth));
        var gap = Star(Once(Not(isTrue)));
        var arrival = Then(gap, Once(isTrue));
        var bothInAnyLength = Either(
            Intersect(first, Then(second, Anything)),
            Intersect(second, Then(first, Anything))
        );
        var (text, matches) = dice.Below(13) switch
        {
            0 => ($"{left} : {right}", Fuse(first, second)),
            1 => ($"{{{left}}} | {{{right}}}", Either(first, second)),
            2 => ($"{{{left}}} && {{{right}}}", Intersect(first, second)),
            3 => ($"{{{left}}} & {{{right}}}", bothInAnyLength),
            4 => ($"{{{left}}} within {{{right}}}", Intersect(Then(Anything, Then(first, Anything)), second)),
            5 => ($"{left}[*]", Star(first)),
            6 => ($"{left}[+]", Then(first, Star(first))),
            7 => ($"{left}[*1 to 2]", Either(first, Then(first, first))),
            8 => ($"{condition}[->2]", Then(arrival, arrival)),
            9 => ($"{condition}[=1]", Then(arrival, gap)),
            _ => ($"{left}; {right}", Then(first, second)),
        };
        return ($"{{{text}}}", new Matches(Memoized<long>(matches.Invoke)));
    }
}
