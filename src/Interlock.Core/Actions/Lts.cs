using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interlock.Core.Actions;

internal readonly record struct Edge(int Target, int Label);

/// <summary>A labelled transition system, all in memory. A state's edges are distinct, and in the order of their labels.</summary>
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

    public ReadOnlySpan<Edge> this[int state, int label]
    {
        get
        {
            var all = this[state];
            int start = 0,
                end = all.Length;
            while (start < end)
            {
                (start, end) =
                    all[(start + end) / 2].Label < label ? (((start + end) / 2) + 1, end) : (start, (start + end) / 2);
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
        var (ends, sources) = (new int[first.Length], new Edge[Transitions]);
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

/// <summary>Makes an <see cref="Lts"/>, one state after another.</summary>
internal sealed class LtsBuilder(Budget budget, int expectedEdges = 0)
{
    private const int EdgeBytes = 8;

    private readonly List<int> _first = [0];
    private Edge[] _edges = [];
    private int _count;

    public int States => _first.Count - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int label, int target)
    {
        if (_count == _edges.Length)
        {
            Grow();
        }

        _edges[_count++] = new Edge(target, label);
    }

    /// <summary>Adds a system's states after those so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAll(Lts lts, int[] newLabels)
    {
        for (int state = 0, offset = States; state < lts.States; state++)
        {
            foreach (var edge in lts[state])
            {
                Add(newLabels[edge.Label], edge.Target + offset);
            }

            EndState();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndState()
    {
        _count = _first[^1] + SortDistinct(MemoryMarshal.Cast<Edge, long>(_edges.AsSpan(_first[^1].._count)));
        _first.Add(_count);
        if (_first.Count % 4096 == 0)
        {
            budget.ThrowIfSpent();
        }
    }

    public Lts Build(IReadOnlyList<string> labels, int initial = 0) => new([.. _first], _edges, labels, initial);

    /// <summary>Sorts some numbers, moves the distinct ones to the front, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SortDistinct(Span<long> numbers)
    {
        if (numbers.Length > 12)
        {
            numbers.Sort();
        }

        int count = 0;
        foreach (long number in numbers)
        {
            int place = count;
            while (place > 0 && numbers[place - 1] > number)
            {
                place--;
            }

            if (place == 0 || numbers[place - 1] != number)
            {
                for (int i = count++; i > place; i--)
                {
                    numbers[i] = numbers[i - 1];
                }

                numbers[place] = number;
            }
        }

        return count;
    }

    private void Grow()
    {
        long length = Math.Max(Math.Max(16, expectedEdges), Math.Min(2L * _count, Array.MaxLength));
        budget.Reserve(length > _count ? (length - _count) * EdgeBytes : throw LimitException.OutOfMemory());
        Array.Resize(ref _edges, (int)length);
    }
}
