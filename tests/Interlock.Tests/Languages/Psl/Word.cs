namespace Interlock.Tests.Languages.Psl;

/// <summary>An endless word over the signals a, b and c, whose letters are their bits.</summary>
/// <param name="Letters">Its letters, up to where it repeats.</param>
/// <param name="Loop">The position that follows the last letter.</param>
internal sealed record Word(int[] Letters, int Loop)
{
    /// <summary>IEEE 1850's letter that satisfies every Boolean.</summary>
    public const int Top = -1;

    /// <summary>The letter that satisfies none.</summary>
    public const int Bottom = -2;

    /// <summary>The word with those two letters swapped, on which a negation is judged.</summary>
    public Word Dual =>
        this with
        {
            Letters = Array.ConvertAll(Letters, letter => letter < 0 ? Top + Bottom - letter : letter),
        };

    public int this[int position] => Letters[Normal(position)];

    public static Word Random(Dice dice)
    {
        int length = dice.Between(1, 6);
        return new Word([.. Enumerable.Range(0, length).Select(_ => dice.Below(8))], dice.Below(length));
    }

    /// <summary>The first position from which the word is the same as from another.</summary>
    public int Normal(int position) =>
        position < Letters.Length ? position : Loop + ((position - Loop) % (Letters.Length - Loop));

    /// <summary>A position and enough later ones to see every suffix that follows it.</summary>
    public IEnumerable<int> PositionsFrom(int start) => Enumerable.Range(start, Letters.Length + 1);

    /// <summary>Some of its letters, and then whatever one could wish.</summary>
    public Word Cut(int start, int length) =>
        new([.. Enumerable.Range(start, length).Select(position => this[position]), Top], length);

    /// <summary>One signal's level in each letter, as binary digits.</summary>
    public string Levels(int signal) => string.Concat(Letters.Select(letter => (letter >> signal) & 1));

    public override string ToString() => $"{string.Concat(Letters)} from {Loop}";
}
