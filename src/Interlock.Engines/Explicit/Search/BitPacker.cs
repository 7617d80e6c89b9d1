using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Shortens state vectors by dropping the bits that have been the same in all states so far. Variables rarely use the
/// range of their types, so a state often shrinks to one word and needs no tree compression.
/// </summary>
/// <remarks>
/// The layout is a guess about the states to come, so <see cref="TryPack"/> tests each vector against it. On the
/// vectors that pass, packing is one to one: the dropped bits are known constants.
/// </remarks>
internal sealed class BitPacker
{
    private const int BitsPerWord = 64;

    /// <summary>A vector packed into one word is its own key, whose top bit <see cref="StateCodec"/> needs.</summary>
    private const int BitsOfOnlyWord = 63;

    /// <summary>One for each word of an unpacked vector.</summary>
    private readonly Field[] _fields;

    private BitPacker(Field[] fields, int words)
    {
        _fields = fields;
        Words = words;
    }

    /// <summary>
    /// Without the processor's instructions to extract and deposit masked bits, packing costs more than it saves.
    /// </summary>
    public static bool IsSupported => Bmi2.X64.IsSupported;

    /// <summary>The length of a packed vector.</summary>
    public int Words { get; }

    /// <summary>A packer for states like those seen so far, or null if it would save no word.</summary>
    /// <param name="setInAll">The bits that are set in all states.</param>
    /// <param name="setInAny">The bits that are set in at least one.</param>
    public static BitPacker? TryCreate(ulong[] setInAll, ulong[] setInAny)
    {
        ulong[] masks = new ulong[setInAll.Length];
        for (int word = 0; word < masks.Length; word++)
        {
            masks[word] = setInAll[word] ^ setInAny[word];
        }

        // Tree compression stores a vector as a binary tree with the words as leaves. A power of two of words balances
        // that tree, and the least width that fits spreads the bits evenly over the leaves.
        int varyingBits = CountBits(masks);
        for (int words = 1; words < masks.Length; words *= 2)
        {
            int capacity = words == 1 ? BitsOfOnlyWord : BitsPerWord;
            for (int width = varyingBits / words; width <= capacity; width++)
            {
                var groupStarts = GroupWords(masks, width);
                if (groupStarts.Count <= words)
                {
                    return new BitPacker(LayOutFields(setInAll, masks, groupStarts, capacity), words);
                }
            }
        }

        return null;
    }

    /// <summary>Fails, leaving garbage, if a bit that was taken for constant has the other value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPack(ReadOnlySpan<ulong> vector, ulong[] packed)
    {
        var fields = _fields;
        ulong mismatches = 0;
        ulong bits = 0;
        for (int word = 0; word < fields.Length; word++)
        {
            ref readonly var field = ref fields[word];
            mismatches |= (vector[word] & ~field.Mask) ^ field.ConstantBits;
            ulong keptBits = Bmi2.X64.ParallelBitExtract(vector[word], field.Mask);
            bits = (bits & field.EarlierFieldsMask) | (keptBits << field.Shift);
            packed[field.PackedWord] = bits;
        }

        return mismatches == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Unpack(ReadOnlySpan<ulong> packed, ulong[] vector)
    {
        var fields = _fields;
        for (int word = 0; word < fields.Length; word++)
        {
            ref readonly var field = ref fields[word];
            ulong bits = packed[field.PackedWord] >> field.Shift;
            vector[word] = field.ConstantBits | Bmi2.X64.ParallelBitDeposit(bits, field.Mask);
        }
    }

    private static int CountBits(ReadOnlySpan<ulong> masks)
    {
        int count = 0;
        foreach (ulong mask in masks)
        {
            count += BitOperations.PopCount(mask);
        }

        return count;
    }

    /// <summary>
    /// Cuts the words greedily into groups of at most <paramref name="width"/> varying bits, and gives the first word
    /// of each. If one word alone is too wide, it gives more groups than there are words, which no caller accepts.
    /// </summary>
    private static List<int> GroupWords(ulong[] masks, int width)
    {
        List<int> groupStarts = [0];
        int usedBits = 0;
        for (int word = 0; word < masks.Length && groupStarts.Count <= masks.Length; word++)
        {
            int bits = BitOperations.PopCount(masks[word]);
            while (usedBits + bits > width && groupStarts.Count <= masks.Length)
            {
                groupStarts.Add(word);
                usedBits = 0;
            }

            usedBits += bits;
        }

        return groupStarts;
    }

    /// <summary>Gives each group one packed word, in which its fields follow each other from bit 0.</summary>
    private static Field[] LayOutFields(ulong[] setInAll, ulong[] masks, List<int> groupStarts, int capacity)
    {
        var fields = new Field[masks.Length];
        for (int group = 0; group < groupStarts.Count; group++)
        {
            int start = groupStarts[group];
            int end = group + 1 < groupStarts.Count ? groupStarts[group + 1] : masks.Length;
            WidenMasks(masks.AsSpan(start..end), capacity);

            int shift = 0;
            for (int word = start; word < end; word++)
            {
                fields[word] = new Field(
                    Mask: masks[word],
                    ConstantBits: setInAll[word] & ~masks[word],
                    EarlierFieldsMask: word == start ? 0 : ulong.MaxValue,
                    PackedWord: group,
                    Shift: shift
                );
                shift += BitOperations.PopCount(masks[word]);
            }
        }

        return fields;
    }

    /// <summary>Spends spare capacity on the bits just above those that vary, where a counter grows next.</summary>
    private static void WidenMasks(Span<ulong> masks, int capacity)
    {
        int spareBits = capacity - CountBits(masks);
        int spareBitsBefore;
        do
        {
            spareBitsBefore = spareBits;
            foreach (ref ulong mask in masks)
            {
                ulong bitsAbove = (mask << 1) & ~mask;
                while (bitsAbove != 0 && spareBits > 0)
                {
                    ulong lowestBit = bitsAbove & (~bitsAbove + 1);
                    mask |= lowestBit;
                    bitsAbove ^= lowestBit;
                    spareBits--;
                }
            }
        } while (spareBits != spareBitsBefore);
    }

    /// <summary>How one word of a vector is packed.</summary>
    /// <param name="Mask">The bits that are kept.</param>
    /// <param name="ConstantBits">The values of the other bits.</param>
    /// <param name="EarlierFieldsMask">All ones if it shares its packed word with the field before, else 0.</param>
    /// <param name="PackedWord">The word of the packed vector that the kept bits go to.</param>
    /// <param name="Shift">Their position in that word.</param>
    private readonly record struct Field(
        ulong Mask,
        ulong ConstantBits,
        ulong EarlierFieldsMask,
        int PackedWord,
        int Shift
    );
}
