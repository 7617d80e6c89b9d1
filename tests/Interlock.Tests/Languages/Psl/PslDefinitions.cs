namespace Interlock.Tests.Languages.Psl;

/// <summary>Whether a property holds of a word from a position on.</summary>
internal delegate bool Truth(Word word, int start);

/// <summary>The lengths of a sequence's matches that start at a position of a word, as a set of bits.</summary>
internal delegate long Matches(Word word, int start);

/// <summary>
/// PSL's operators by the definitions of IEEE 1850, with no automata. A match is followed for a bounded number of
/// cycles.
/// </summary>
internal static class PslDefinitions
{
    private const int Horizon = 40;
    private const long WithinHorizon = (1L << Horizon) - 1;
    private const long EmptyMatch = 1;

    public static Matches Anything => Star(Once((word, start) => word[start] != Word.Bottom));

    public static Truth Signal(int signal, bool level) =>
        (word, start) => word[start] < 0 ? word[start] == Word.Top : ((word[start] >> signal) & 1) == (level ? 1 : 0);

    public static Truth Not(Truth property) => (word, start) => !property(word.Dual, start);

    public static Truth And(Truth left, Truth right) => (word, start) => left(word, start) && right(word, start);

    public static Truth Or(Truth left, Truth right) => Not(And(Not(left), Not(right)));

    public static Truth Always(Truth property) =>
        (word, start) => word.PositionsFrom(start).All(at => property(word, at));

    public static Truth Eventually(Truth property) =>
        (word, start) => word.PositionsFrom(start).Any(at => property(word, at));

    public static Truth NextAll(int first, int last, Truth property) =>
        (word, start) => Enumerable.Range(start + first, last - first + 1).All(at => property(word, at));

    public static Truth NextAny(int first, int last, Truth property) => Not(NextAll(first, last, Not(property)));

    public static Truth Until(Truth hold, Truth goal, bool isStrong) =>
        (word, start) =>
        {
            foreach (int position in word.PositionsFrom(start))
            {
                if (goal(word, position))
                {
                    return true;
                }

                if (!hold(word, position))
                {
                    return false;
                }
            }

            return !isStrong;
        };

    public static Truth NextEvent(Truth trigger, int count, Truth property, bool isStrong)
    {
        var atFirst = count == 1 ? property : NextAll(1, 1, NextEvent(trigger, count - 1, property, isStrong));
        return Until(Not(trigger), And(trigger, atFirst), isStrong);
    }

    public static Truth Abort(Truth property, Truth condition) =>
        (word, start) =>
            property(word, start)
            || word.PositionsFrom(start).Any(at => condition(word, at) && property(word.Cut(start, at - start), 0));

    public static Truth Strong(Matches sequence) => (word, start) => sequence(word, start) > EmptyMatch;

    public static Truth Weak(Matches sequence) =>
        (word, start) => Strong(sequence)(word, start) || Strong(sequence)(word.Cut(start, Horizon / 2), 0);

    /// <summary>The operator <c>|-&gt;</c>.</summary>
    public static Truth Overlapping(Matches sequence, Truth property) =>
        (word, start) =>
            Lengths(sequence(word.Dual, start) & ~EmptyMatch).All(length => property(word, start + length - 1));

    /// <summary>The operator <c>|=&gt;</c>.</summary>
    public static Truth Following(Matches sequence, Truth property) =>
        (word, start) =>
            Lengths(sequence(word.Dual, start))
                .All(length => word[start + length] == Word.Top || property(word, start + length));

    public static IEnumerable<int> Lengths(long matches) =>
        Enumerable.Range(0, Horizon).Where(length => ((matches >> length) & 1) != 0);

    public static Matches Once(Truth boolean) => (word, start) => boolean(word, start) ? 1 << 1 : 0;

    public static Matches Then(Matches first, Matches second) =>
        (word, start) => Union(Lengths(first(word, start)).Select(length => second(word, start + length) << length));

    public static Matches Fuse(Matches first, Matches second) =>
        (word, start) =>
        {
            var lastCycles = Lengths(first(word, start) & ~EmptyMatch).Select(length => length - 1);
            return Union(lastCycles.Select(last => (second(word, start + last) & ~EmptyMatch) << last));
        };

    public static Matches Either(Matches left, Matches right) =>
        (word, start) => left(word, start) | right(word, start);

    public static Matches Intersect(Matches left, Matches right) =>
        (word, start) => left(word, start) & right(word, start);

    public static Matches Star(Matches round) =>
        (word, start) =>
        {
            long matches = EmptyMatch;
            for (int length = 0; length < Horizon; length++)
            {
                if (((matches >> length) & 1) != 0)
                {
                    matches |= round(word, start + length) << length;
                }
            }

            return matches & WithinHorizon;
        };

    /// <summary>The same function, worked out once for each suffix of each word.</summary>
    public static Func<Word, int, T> Memoized<T>(Func<Word, int, T> function)
    {
        Dictionary<(string Word, int Start), T> known = [];
        return (word, start) =>
        {
            var key = (word.ToString(), word.Normal(start));
            if (!known.TryGetValue(key, out var value))
            {
                value = function(word, word.Normal(start));
                known[key] = value;
            }

            return value;
        };
    }

    private static long Union(IEnumerable<long> sets) => sets.Aggregate(0L, (all, set) => all | set) & WithinHorizon;
}
