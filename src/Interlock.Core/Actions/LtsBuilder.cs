using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interlock.Core.Actions;

/// <summary>Makes an <see cref="Lts"/>, one state after another.</summary>
internal sealed class LtsBuilder(Budget budget, int expectedEdges = 0)
{
    private const int EdgeBytes = 8;

    private const int LeastCapacity = 16;

    /// <summary>Fewer would notice a limit sooner, and read the clock more often.</summary>
    private const int StatesBetweenBudgetChecks = 4096;

    /// <summary>Insertion is quadratic, but on few numbers it costs less than a call of the library's sort.</summary>
    private const int MostSortedByInsertion = 12;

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
        int offset = States;
        for (int state = 0; state < lts.States; state++)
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
        // Read as one number, an edge has its label in the upper half, so this sorts by label and then by target.
        int start = _first[^1];
        var packed = MemoryMarshal.Cast<Edge, long>(_edges.AsSpan(start.._count));
        _count = start + SortDistinct(packed);
        _first.Add(_count);
        if (_first.Count % StatesBetweenBudgetChecks == 0)
        {
            budget.ThrowIfSpent();
        }
    }

    public Lts Build(IReadOnlyList<string> labels, int initial = 0) => new([.. _first], _edges, labels, initial);

    /// <summary>Sorts some numbers, moves the distinct ones to the front, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SortDistinct(Span<long> numbers)
    {
        if (numbers.Length > MostSortedByInsertion)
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
                for (int i = count; i > place; i--)
                {
                    numbers[i] = numbers[i - 1];
                }

                numbers[place] = number;
                count++;
            }
        }

        return count;
    }

    private void Grow()
    {
        long doubled = Math.Min(2L * _count, Array.MaxLength);
        long length = Math.Max(Math.Max(LeastCapacity, expectedEdges), doubled);
        if (length <= _count)
        {
            throw LimitException.OutOfMemory();
        }

        budget.Reserve((length - _count) * EdgeBytes);
        Array.Resize(ref _edges, (int)length);
    }
}
