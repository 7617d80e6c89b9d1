using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit;

/// <summary>
/// The set of states seen, with tree compression (Laarman, van de Pol and Weber, SPIN 2011). A vector's words are the
/// leaves of a binary tree, and each subtree is replaced by its number in a table, so a state is one key: the numbers of
/// its two halves. States share most of their subtrees, and no two states share a key.
/// </summary>
internal sealed class StateStore : IDisposable
{
    public StateStore(int words, Budget budget)
    {
        Words = words;
        (Roots, Subtrees) = (new KeyTable(budget, Safepoint), new KeyTable(budget, Safepoint));
    }

    public int Words { get; }

    public Safepoint Safepoint { get; } = new();

    /// <summary>A state's number is that of its key here.</summary>
    public KeyTable Roots { get; }

    public KeyTable Subtrees { get; }

    public void Dispose()
    {
        Roots.Dispose();
        Subtrees.Dispose();
    }
}

/// <summary>
/// One thread's way between vectors and keys. It keeps the tree of the state last unpacked, so packing a successor
/// looks up only the subtrees that differ. Node 1 is the root, the children of n are 2n and 2n + 1, and the leaves come last.
/// </summary>
internal sealed class TreeCodec(StateStore store)
{
    private readonly int _words = store.Words;
    private readonly KeyTable _subtrees = store.Subtrees;
    private readonly KeyTable.Cursor _cursor = store.Subtrees.NewCursor();
    private readonly ulong[] _keys = new ulong[2 * store.Words];
    private readonly int[] _numbers = [.. Enumerable.Repeat(-1, 2 * store.Words)];
    private readonly Change[] _changes = new Change[2 * store.Words];

    /// <summary>The vector of a state, good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ulong> Unpack(int state)
    {
        var (keys, numbers) = (_keys, _numbers);
        keys[1] = store.Roots[state];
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

            int number = _subtrees.Intern(key, _cursor), parent = node >> 1, shift = (node & 1) << 5;
            if (changes[count - 1].Node != parent)
            {
                changes[count++] = new Change(parent, keys[parent]);
            }

            ref var above = ref changes[count - 1];
            above = new Change(parent, (above.Key & ~((ulong)uint.MaxValue << shift)) | ((ulong)(uint)(number ^ (number >> 31)) << shift));
        }

        return keys[1];
    }

    private readonly record struct Change(int Node, ulong Key);
}
