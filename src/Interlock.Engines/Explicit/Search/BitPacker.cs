using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Drops the bits of a vector that have been the same in all states so far. Variables rarely use the range of their types, so
/// a state often shrinks to one word and needs no tree. It is a guess about the states to come, and each is tested against it.
/// </summary>
internal sealed class BitPacker
{
    /// <summary>A store keeps the top bit of a key for itself.</summary>
    private const int BitsOfOnlyWord = 63;

    private readonly Field[] _fields;

    private BitPacker(Field[] fields, int words) => (_fields, Words) = (fields, words);

    /// <summary>Without the processor's help, moving bits costs more than it saves.</summary>
    public static bool IsSupported => Bmi2.X64.IsSupported;

    /// <summary>The length of a squeezed vector.</summary>
    public int Words { get; }

    /// <summary>Null if no word would be saved.</summary>
    /// <param name="always">The bits that are set in all states.</param>
    /// <param name="ever">The bits that are set in some.</param>
    public static BitPacker? For(ulong[] always, ulong[] ever)
    {
        ulong[] masks = new ulong[always.Length];
        int total = 0;
        for (int word = 0; word < masks.Length; word++)
        {
            total += BitOperations.PopCount(masks[word] = always[word] ^ ever[word]);
        }

        // A power of two gives a balanced tree, and the least width that fits gives even leaves.
        for (int words = 1; words < masks.Length; words *= 2)
        {
            int room = words == 1 ? BitsOfOnlyWord : 64;
            for (int width = total / words; width <= room; width++)
            {
                if (Starts(masks, width) is var starts && starts.Count <= words)
                {
                    return new BitPacker(Lay(always, masks, starts, room), words);
                }
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPack(ReadOnlySpan<ulong> vector, ulong[] dense)
    {
        var fields = _fields;
        ulong strays = 0,
            bits = 0;
        for (int word = 0; word < fields.Length; word++)
        {
            ref readonly var field = ref fields[word];
            strays |= (vector[word] & ~field.Mask) ^ field.Rest;
            dense[field.Target] = bits =
                (bits & field.Earlier) | (Bmi2.X64.ParallelBitExtract(vector[word], field.Mask) << field.Shift);
        }

        return strays == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Unpack(ReadOnlySpan<ulong> dense, ulong[] vector)
    {
        var fields = _fields;
        for (int word = 0; word < fields.Length; word++)
        {
            ref readonly var field = ref fields[word];
            vector[word] = field.Rest | Bmi2.X64.ParallelBitDeposit(dense[field.Target] >> field.Shift, field.Mask);
        }
    }

    /// <summary>The first word of each run of words that fits a width. If one word alone is too wide, there is a run for every word and more.</summary>
    private static List<int> Starts(ulong[] masks, int width)
    {
        List<int> starts = [0];
        for (int word = 0, used = 0; word < masks.Length && starts.Count <= masks.Length; word++)
        {
            int bits = BitOperations.PopCount(masks[word]);
            while (used + bits > width && starts.Count <= masks.Length)
            {
                starts.Add(word);
                used = 0;
            }

            used += bits;
        }

        return starts;
    }

    private static Field[] Lay(ulong[] always, ulong[] masks, List<int> starts, int room)
    {
        var fields = new Field[masks.Length];
        for (int target = 0; target < starts.Count; target++)
        {
            int end = target + 1 < starts.Count ? starts[target + 1] : masks.Length;
            Widen(masks.AsSpan(starts[target]..end), room);
            for (int word = starts[target], shift = 0; word < end; shift += BitOperations.PopCount(masks[word++]))
            {
                fields[word] = new Field(
                    masks[word],
                    always[word] & ~masks[word],
                    word == starts[target] ? 0 : ulong.MaxValue,
                    target,
                    shift
                );
            }
        }

        return fields;
    }

    /// <summary>Spends the spare room on the bits just above those that vary, where a growing counter goes next.</summary>
    private static void Widen(Span<ulong> masks, int room)
    {
        foreach (ulong mask in masks)
        {
            room -= BitOperations.PopCount(mask);
        }

        for (int before = -1; room != before; )
        {
            before = room;
            foreach (ref ulong mask in masks)
            {
                for (ulong above = (mask << 1) & ~mask; above != 0 && room > 0; above &= above - 1, room--)
                {
                    mask |= above & (~above + 1);
                }
            }
        }
    }

    /// <summary>Where the varying bits of one word go, what its other bits are, and whether earlier words share its target.</summary>
    private readonly record struct Field(ulong Mask, ulong Rest, ulong Earlier, int Target, int Shift);
}
