using System.Numerics;
using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Garbage collection by sliding compaction. Children precede their parents, so one pass down the store marks all
/// that is live, and a survivor's new index is the number of marks below it.
/// </summary>
internal sealed class GarbageCollector
{
    private readonly NodeStore _store;
    private readonly ulong[] _marks;
    private readonly int[] _marksBelow;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GarbageCollector(NodeStore store, IEnumerable<int> roots)
    {
        _store = store;
        _marks = new ulong[(store.Count >> 6) + 1];
        _marksBelow = new int[_marks.Length];
        Mark(NodeStore.False);
        foreach (int root in roots)
        {
            Mark(root);
        }

        for (int word = _marks.Length - 1; word >= 0; word--)
        {
            for (ulong unvisited = ulong.MaxValue; (_marks[word] & unvisited) != 0; )
            {
                int bit = BitOperations.Log2(_marks[word] & unvisited);
                unvisited = (1UL << bit) - 1;
                var node = store[((word << 6) + bit) << 1];
                Mark(node.Low);
                Mark(node.High);
            }
        }

        for (int word = 0; word < _marks.Length; word++)
        {
            _marksBelow[word] = Count;
            Count += BitOperations.PopCount(_marks[word]);
        }
    }

    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(int edge) => ((_marks[edge >> 7] >> (edge >> 1)) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Moved(int edge) =>
        ((_marksBelow[edge >> 7] + BitOperations.PopCount(_marks[edge >> 7] & ((1UL << (edge >> 1)) - 1))) << 1)
        | (edge & 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compact()
    {
        int target = 0;
        for (int word = 0; word < _marks.Length; word++)
        {
            for (ulong bits = _marks[word]; bits != 0; bits &= bits - 1)
            {
                var node = _store[((word << 6) + BitOperations.TrailingZeroCount(bits)) << 1];
                _store[target++ << 1] = new BddNode(node.Level, Moved(node.Low), Moved(node.High));
            }
        }

        _store.Reindex(Count);
    }

    private void Mark(int edge) => _marks[edge >> 7] |= 1UL << (edge >> 1);
}
