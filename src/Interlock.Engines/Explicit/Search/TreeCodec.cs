using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Tree compression for one thread (Laarman, van de Pol and Weber, SPIN 2011). A vector's words are the leaves of a binary
/// tree, and each subtree is replaced by its number in a table, so a state is one key: the numbers of its two halves. States
/// share most of their subtrees, and no two share a key. It keeps the tree of the state last unpacked, so packing a successor
/// looks up only the subtrees that differ. Node 1 is the root, the children of n are 2n and 2n + 1, and the leaves come last.
/// </summary>
internal sealed class TreeCodec(int words, KeyTable subtrees)
{
    private readonly int _words = words;
    private readonly KeyTable _subtrees = subtrees;
    private readonly KeyTable.Cursor _cursor = subtrees.NewCursor();
    private readonly ulong[] _keys = new ulong[2 * words];
    private readonly int[] _numbers = [.. Enumerable.Repeat(-1, 2 * words)];
    private readonly Change[] _changes = new Change[2 * words];

    /// <summary>The vector of a key, good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ulong> Unpack(ulong key)
    {
        var (keys, numbers) = (_keys, _numbers);
        keys[1] = key;
        for (int node = 2; node < keys.Length; node++)
        {
            int number = (int)(keys[node >> 1] >> ((node & 1) << 5));
            numbers[node] = number;
            keys[node] = _subtrees[number];
        }

        return keys.AsSpan(_words);
    }

    /// <summary>The key of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Pack(ReadOnlySpan<ulong> vector)
    {
        var (keys, changes, words) = (_keys, _changes, _words);
        bool hasBase = _numbers[^1] >= 0;
        if (words == 1)
        {
            return vector[0];
        }

        int count = 0;
        for (int word = words - 1; word >= 0; word--)
        {
            changes[count] = new Change(words + word, vector[word]);
            count += (vector[word] != keys[words + word] ? 1 : 0) | (hasBase ? 0 : 1);
        }

        // The changes stay in falling order, so siblings are neighbours, and a parent is complete before its turn.
        for (int next = 0; next < count; next++)
        {
            var (node, key) = changes[next];
            if (node == 1)
            {
                return key;
            }

            int number = _subtrees.Intern(key, _cursor),
                parent = node >> 1,
                shift = (node & 1) << 5;
            if (changes[count - 1].Node != parent)
            {
                changes[count++] = new Change(parent, keys[parent]);
            }

            ref var above = ref changes[count - 1];
            above = new Change(
                parent,
                (above.Key & ~((ulong)uint.MaxValue << shift)) | ((ulong)(uint)(number ^ (number >> 31)) << shift)
            );
        }

        return keys[1];
    }

    private readonly record struct Change(int Node, ulong Key);
}
