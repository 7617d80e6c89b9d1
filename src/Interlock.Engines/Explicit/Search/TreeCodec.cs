using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Tree compression for one thread (Laarman, van de Pol and Weber, SPIN 2011).</summary>
/// <remarks>
/// <para>
/// A vector's words are the leaves of a binary tree. The key of a leaf is its word, and the key of an inner node is the
/// numbers that a shared table gives to the keys of its two children. So a state is one key, that of the root. States
/// share most of their subtrees, and no two share a key.
/// </para>
/// <para>
/// The codec keeps the tree of the state last unpacked, as a base. Packing a successor looks up only the nodes that
/// differ from it. The tree lies in an array as a heap does: node 1 is the root, the children of n are 2n and 2n + 1,
/// and the leaves come last.
/// </para>
/// </remarks>
internal sealed class TreeCodec(int words, KeyTable subtrees)
{
    private const int Root = 1;

    private readonly int _words = words;
    private readonly KeyTable _subtrees = subtrees;
    private readonly KeyTable.Cursor _cursor = subtrees.NewCursor();

    /// <summary>The key of each node of the base.</summary>
    private readonly ulong[] _keys = new ulong[2 * words];

    /// <summary>The number of each of those keys; -1 while there is no base.</summary>
    private readonly int[] _numbers = [.. Enumerable.Repeat(-1, 2 * words)];

    /// <summary>While a vector is packed, the queue of the nodes that differ from the base.</summary>
    private readonly ChangedNode[] _changes = new ChangedNode[2 * words];

    /// <summary>The vector of a key, good until the next call. It becomes the base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ulong> Unpack(ulong key)
    {
        ulong[] keys = _keys;
        int[] numbers = _numbers;
        keys[Root] = key;
        for (int node = Root + 1; node < keys.Length; node++)
        {
            int number = (int)(keys[node >> 1] >> ShiftInParent(node));
            numbers[node] = number;
            keys[node] = _subtrees[number];
        }

        return keys.AsSpan(_words);
    }

    /// <summary>The key of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Pack(ReadOnlySpan<ulong> vector)
    {
        ulong[] keys = _keys;
        var changes = _changes;
        int words = _words;
        bool hasBase = _numbers[^1] >= 0;
        if (words == 1)
        {
            return vector[0];
        }

        // Each leaf is written, and the count moves past it only if it differs. That needs no branch.
        int count = 0;
        for (int word = words - 1; word >= 0; word--)
        {
            changes[count] = new ChangedNode(words + word, vector[word]);
            count += (vector[word] != keys[words + word] ? 1 : 0) | (hasBase ? 0 : 1);
        }

        // The queue stays in falling order, so siblings are neighbours, and a parent is complete before its turn.
        for (int head = 0; head < count; head++)
        {
            var (node, key) = changes[head];
            if (node == Root)
            {
                return key;
            }

            int interned = _subtrees.Intern(key, _cursor);
            int parent = node >> 1;
            int shift = ShiftInParent(node);
            if (changes[count - 1].Node != parent)
            {
                changes[count++] = new ChangedNode(parent, keys[parent]);
            }

            // The number of a new key comes complemented. This undoes that without a branch.
            ulong number = (uint)(interned ^ (interned >> 31));
            ref var parentChange = ref changes[count - 1];
            ulong siblingHalf = parentChange.Key & ~((ulong)uint.MaxValue << shift);
            parentChange = new ChangedNode(parent, siblingHalf | (number << shift));
        }

        // Nothing differs from the base.
        return keys[Root];
    }

    /// <summary>The number of a left child is the low half of its parent's key, and of a right one the high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ShiftInParent(int node) => (node & 1) << 5;

    private readonly record struct ChangedNode(int Node, ulong Key);
}
