namespace Interlock.Tests.Languages.Psl;

/// <summary>An endless word over the signals a, b and c, whose letters are their bits.</summary>
internal sealed record Word(int[] Letters, int Loop)
{
    /// <summary>The letters that satisfy every Boolean, and none.</summary>
    public const int Top = -1,
        Bottom = -2;

    public int this[int position] => Letters[Normal(position)];

    public Word Dual =>
        this with
        {
            Letters = Array.ConvertAll(Letters, letter => letter < 0 ? Top + Bottom - letter : letter),
        };

    public int Normal(int position) =>
        position < Letters.Length ? position : Loop + ((position - Loop) % (Letters.Length - Loop));

    /// <summary>Some of its letters, and then whatever one could wish.</summary>
    public Word Cut(int start, int length) =>
        new([.. Enumerable.Range(start, length).Select(position => this[position]), Top], length);
}

/// <summary>Random PSL, with its meaning by the definitions of IEEE 1850. A match is followed for a bounded number of cycles.</summary>
internal sealed class RandomPsl(Dice dice)
{
    private const int Horizon = 40;

    private readonly List<string> _hopeless = [];

    /// <summary>For a word and a start, the lengths of the matches, as bits.</summary>
    private delegate long Matches(Word word, int start);

    public delegate bool Truth(Word word, int start);

    /// <summary>Whether one of its properties has a sequence that cannot match, whatever the signals do.</summary>
    public bool HasHopelessSequence(string property) =>
        _hopeless.Exists(sequence => property.Contains($"({{{sequence}}}", StringComparison.Ordinal));

    public (string Text, Truth Holds) Property(int depth)
    {
        var (condition, isTrue) = Boolean();
        if (depth == 0)
        {
            return (condition, isTrue);
        }

        var ((left, first), (right, second), (sequence, matches)) = (
            Property(depth - 1),
            Property(dice.Below(depth)),
            Sequence(dice.Between(1, 2))
        );
        _hopeless.AddRange(matches(new Word([Word.Top], 0), 0) <= 1 ? [sequence] : []);
        var (strong, low) = (dice.OneIn(3) ? "!" : "", dice.Between(1, 2));
        static Truth Not(Truth own) => (word, start) => !own(word.Dual, start);
        static Truth Both(Truth one, Truth other) => (word, start) => one(word, start) && other(word, start);
        static IEnumerable<int> Ahead(Word word, int start) => Enumerable.Range(start, word.Letters.Length + 1);
        Truth Until(Truth hold, Truth goal) =>
            (word, start) =>
                Ahead(word, start)
                    .Select(at =>
                        goal(word, at) ? true
                        : hold(word, at) ? (bool?)null
                        : false
                    )
                    .FirstOrDefault(known => known is not null)
                ?? strong == "";
        Truth Event(int count) =>
            Until(Not(isTrue), Both(isTrue, count == 1 ? first : (word, start) => Event(count - 1)(word, start + 1)));
        (string Text, Truth Holds) property = dice.Below(16) switch
        {
            0 => ($"not {left}", Not(first)),
            1 => ($"{left} and {right}", Both(first, second)),
            2 => ($"{left} or {right}", Not(Both(Not(first), Not(second)))),
            3 => ($"always {left}", (word, start) => Ahead(word, start).All(at => first(word, at))),
            4 => ($"eventually! ({left} and true)", (word, start) => Ahead(word, start).Any(at => first(word, at))),
            5 => ($"{left} until{strong} {right}", Until(first, second)),
            6 => ($"{left} until{strong}_ {right}", Until(first, Both(first, second))),
            7 => ($"{left} before{strong} {right}", Until(Not(second), Both(first, Not(second)))),
            8 => ($"next_a[{low} to 3]({left})", (word, start) =>
                Enumerable.Range(low, 4 - low).All(ahead => first(word, start + ahead))
            ),
            9 => ($"next_e[{low} to 3]({left})", (word, start) =>
                Enumerable.Range(low, 4 - low).Any(ahead => first(word, start + ahead))
            ),
            10 => ($"next_event{strong}({condition})[{low}]({left})", Event(low)),
            11 when !HasHopelessSequence(left) => ($"{left} abort {condition}", (word, start) =>
                first(word, start)
                || Enumerable
                    .Range(0, word.Letters.Length + 1)
                    .Any(ahead => isTrue(word, start + ahead) && first(word.Cut(start, ahead), 0))
            ),
            12 => ($"{{{sequence}}}!", (word, start) => matches(word, start) > 1),
            13 => ($"{{{sequence}}}", (word, start) =>
                matches(word, start) > 1 || matches(word.Cut(start, Horizon / 2), 0) > 1
            ),
            _ => ($"{{{sequence}}} {(low == 1 ? "|->" : "|=>")} {left}", (word, start) =>
                Lengths(matches(word.Dual, start))
                    .All(length =>
                        low == 1
                            ? length == 0 || first(word, start + length - 1)
                            : word[start + length] == Word.Top || first(word, start + length)
                    )
            ),
        };
        Dictionary<(string, int), bool> known = [];
        return ($"({property.Text})", (word, start) =>
            Remember(known, word, start, () => property.Holds(word, word.Normal(start)))
        );
    }

    /// <summary>
    /// A sequence on its own, which may nest more deeply, and whether it matches so many first letters.
    /// </summary>
    public (string Text, Func<Word, int, bool> HasMatch) SequenceAlone(int depth)
    {
        var (text, matches) = Sequence(depth);
        return (text, (word, length) => Lengths(matches(word, 0)).Contains(length));
    }

    private static T Remember<T>(Dictionary<(string, int), T> known, Word word, int start, Func<T> work) =>
        ($"{word.Loop} {string.Concat(word.Letters)}", word.Normal(start)) is var key
        && known.TryGetValue(key, out var value)
            ? value
            : known[key] = work();

    private static IEnumerable<int> Lengths(long bits) =>
        Enumerable.Range(0, Horizon).Where(length => (bits >> length & 1) != 0);

    private static Matches Then(Matches first, Matches second) =>
        (word, start) =>
            Lengths(first(word, start)).Aggregate(0L, (all, length) => all | second(word, start + length) << length)
            & ((1L << Horizon) - 1);

    private static Matches Star(Matches one) =>
        (word, start) =>
            Enumerable
                .Range(0, Horizon)
                .Aggregate(1L, (all, length) =>
                    (all >> length & 1) == 0 ? all : all | one(word, start + length) << length
                ) & ((1L << Horizon) - 1);

    private static Matches Once(Truth isTrue) => (word, start) => isTrue(word, start) ? 2 : 0;

    private (string Text, Truth Holds) Boolean()
    {
        var (signal, isNegated) = (dice.Below(3), dice.OneIn(3));
        return ($"({(isNegated ? "not " : "")}{"abc"[signal]})", (word, start) =>
            word[start] < 0 ? word[start] == Word.Top : (word[start] >> signal & 1) == (isNegated ? 0 : 1)
        );
    }

    private (string Text, Matches Matches) Sequence(int depth)
    {
        var (condition, isTrue) = Boolean();
        if (depth == 0)
        {
            return (condition, Once(isTrue));
        }

        var ((left, first), (right, second)) = (Sequence(depth - 1), Sequence(dice.Below(depth)));
        var (anything, gap) = (
            Star(Once((word, start) => word[start] != Word.Bottom)),
            Star(Once((word, start) => !isTrue(word.Dual, start)))
        );
        var arrival = Then(gap, Once(isTrue));
        (string Text, Matches Matches) sequence = dice.Below(13) switch
        {
            0 => ($"{left} : {right}", (word, start) =>
                Lengths(first(word, start) & ~1)
                    .Aggregate(0L, (all, length) => all | (second(word, start + length - 1) & ~1) << (length - 1))
            ),
            1 => ($"{{{left}}} | {{{right}}}", (word, start) => first(word, start) | second(word, start)),
            2 => ($"{{{left}}} && {{{right}}}", (word, start) => first(word, start) & second(word, start)),
            3 => ($"{{{left}}} & {{{right}}}", (word, start) =>
                (first(word, start) & Then(second, anything)(word, start))
                | (second(word, start) & Then(first, anything)(word, start))
            ),
            4 => ($"{{{left}}} within {{{right}}}", (word, start) =>
                Then(anything, Then(first, anything))(word, start) & second(word, start)
            ),
            5 => ($"{left}[*]", Star(first)),
            6 => ($"{left}[+]", Then(first, Star(first))),
            7 => ($"{left}[*1 to 2]", (word, start) => first(word, start) | Then(first, first)(word, start)),
            8 => ($"{condition}[->2]", Then(arrival, arrival)),
            9 => ($"{condition}[=1]", Then(arrival, gap)),
            _ => ($"{left}; {right}", Then(first, second)),
        };
        Dictionary<(string, int), long> known = [];
        return ($"{{{sequence.Text}}}", (word, start) =>
            Remember(known, word, start, () => sequence.Matches(word, word.Normal(start)) & ((1L << Horizon) - 1))
        );
    }
}
