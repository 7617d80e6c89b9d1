using System.Runtime.CompilerServices;

namespace Interlock.Core.Actions;

/// <summary>A transition, as its source state keeps it.</summary>
internal readonly record struct Edge(int Target, int Label);

/// <summary>
/// A labelled transition system, all in memory. A state's edges are distinct, and in the order of their labels.
/// </summary>
/// <param name="first">For each state, the index of its first edge; then the number of edges.</param>
/// <param name="edges">The edges of all states, one state after another.</param>
/// <param name="labels">The text of each label.</param>
/// <param name="initial">The initial state.</param>
internal sealed class Lts(int[] first, Edge[] edges, IReadOnlyList<string> labels, int initial = 0)
{
    /// <summary>The label of the internal action.</summary>
    public const int Tau = 0;

    public int States => first.Length - 1;

    public int Transitions => first[^1];

    public int Initial => initial;

    public IReadOnlyList<string> Labels => labels;

    /// <summary>The same system with every edge turned round. Its edges are in no order.</summary>
    public Lts Reversed => field ??= Reverse();

    public ReadOnlySpan<Edge> this[int state]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(edges, first[state], first[state + 1] - first[state]);
    }

    /// <summary>A state's edges with one label, found by binary search.</summary>
    public ReadOnlySpan<Edge> this[int state, int label]
    {
        get
        {
            var all = this[state];
            int start = 0;
            int end = all.Length;
            while (start < end)
            {
                int middle = (start + end) / 2;
                if (all[middle].Label < label)
                {
                    start = middle + 1;
                }
                else
                {
                    end = middle;
                }
            }

            while (end < all.Length && all[end].Label == label)
            {
                end++;
            }

            return all[start..end];
        }
    }

    /// <summary>The system with other labels, given the new label of each old one.</summary>
    public Lts Relabelled(int[] newLabels, IReadOnlyList<string> names, Budget budget)
    {
        LtsBuilder builder = new(budget, Transitions);
        builder.AddAll(this, newLabels);
        return builder.Build(names, initial);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lts Reverse()
    {
        // A counting sort by target. Each state's range is filled from its end, which leaves 'ends' at the starts.
        int[] ends = new int[first.Length];
        var sources = new Edge[Transitions];
        foreach (var edge in edges.AsSpan(0, Transitions))
        {
            ends[edge.Target]++;
        }

        for (int state = 1; state < ends.Length; state++)
        {
            ends[state] += ends[state - 1];
        }

        for (int state = 0; state < States; state++)
        {
            foreach (var edge in this[state])
            {
                sources[--ends[edge.Target]] = new Edge(state, edge.Label);
            }
        }

        return new Lts(ends, sources, labels, initial);
    }
}
