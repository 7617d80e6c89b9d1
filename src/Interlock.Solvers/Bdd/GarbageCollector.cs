using System.Numerics;
using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.Edges;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// One garbage collection of BDD nodes, by marking and sliding compaction. Children precede their parents, so one
/// pass down the store marks all that is live. A live node's new index is the number of marks below it, so no
/// forwarding address is stored, and children still precede their parents afterwards.
/// </summary>
internal sealed class GarbageCollector
{
    private readonly NodeStore _store;

    /// <summary>A bit for each node. A shift takes its count modulo 64, so an index picks its bit unmasked.</summary>
    private readonly ulong[] _marks;

    /// <summary>For each word of marks, how many are set in the words before it.</summary>
    private readonly int[] _marksBeforeWord;
    private int _liveCount;

    private GarbageCollector(NodeStore store)
    {
        _store = store;
        _marks = new ulong[(store.Count / 64) + 1];
        _marksBeforeWord = new int[_marks.Length];
    }

    /// <summary>Finds the nodes that some diagrams use. Nothing moves until <see cref="Compact"/>.</summary>
    public static GarbageCollector MarkFrom(NodeStore store, List<Bdd> roots)
    {
        GarbageCollector collector = new(store);
        collector.MarkLiveNodes(roots);
        return collector;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLive(int edge) => ((_marks[WordOf(edge)] >> NodeIndex(edge)) & 1) != 0;

    /// <summary>What an edge to a live node becomes by the compaction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NewEdge(int edge)
    {
        int word = WordOf(edge);
        ulong lowerBits = (1UL << NodeIndex(edge)) - 1;
        int newIndex = _marksBeforeWord[word] + BitOperations.PopCount(_marks[word] & lowerBits);
        return EdgeTo(newIndex) | ComplementBit(edge);
    }

    /// <summary>Slides the live nodes to the start of the store.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compact()
    {
        int newIndex = 0;
        for (int word = 0; word < _marks.Length; word++)
        {
            for (ulong bits = _marks[word]; bits != 0; bits &= bits - 1)
            {
                var node = _store[EdgeAt(word, BitOperations.TrailingZeroCount(bits))];
                _store[EdgeTo(newIndex++)] = new BddNode(node.Level, NewEdge(node.Low), NewEdge(node.High));
            }
        }

        _store.Reindex(_liveCount);
    }

    /// <summary>
    /// The word with the mark of an edge's node: there are two edges to a node, and 64 nodes to a word.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WordOf(int edge) => edge >> 7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EdgeAt(int word, int bit) => EdgeTo((word << 6) + bit);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkLiveNodes(List<Bdd> roots)
    {
        Mark(NodeStore.False);
        foreach (var root in roots)
        {
            Mark(root.Edge);
        }

        for (int word = _marks.Length - 1; word >= 0; word--)
        {
            // A node may mark a child in the same word, so the word is read anew each time.
            ulong unvisited = ulong.MaxValue;
            while ((_marks[word] & unvisited) != 0)
            {
                int bit = BitOperations.Log2(_marks[word] & unvisited);
                unvisited = (1UL << bit) - 1;
                var node = _store[EdgeAt(word, bit)];
                Mark(node.Low);
                Mark(node.High);
            }
        }

        for (int word = 0; word < _marks.Length; word++)
        {
            _marksBeforeWord[word] = _liveCount;
            _liveCount += BitOperations.PopCount(_marks[word]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(int edge) => _marks[WordOf(edge)] |= 1UL << NodeIndex(edge);
}
