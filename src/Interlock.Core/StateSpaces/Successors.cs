using System.Runtime.CompilerServices;

namespace Interlock.Core.StateSpaces;

/// <summary>What is wrong with a state itself.</summary>
[Flags]
internal enum StateFaults
{
    None = 0,

    /// <summary>Something forbidden happens in it or in a step from it, such as a failed assertion.</summary>
    Violation = 1,

    /// <summary>It has no step, and is no proper end.</summary>
    Deadlock = 2,
}

/// <summary>The steps from one state, in a buffer that is used again and again.</summary>
internal sealed class Successors(int words)
{
    /// <summary>Half a gibibyte. A state with more successors is given up before it fills the memory.</summary>
    private const int MostWords = 1 << 26;
    private const int InitialCapacity = 16;

    private ulong[] _vectors = new ulong[InitialCapacity * words];
    private int[] _labels = new int[InitialCapacity];

    public int Count { get; private set; }

    public StateFaults Faults { get; set; }

    /// <summary>With a violation, the ones at fault among the <see cref="ModelSpace.FaultSites"/>.</summary>
    public IReadOnlyList<int> FaultSites { get; set; } = [];

    public Span<int> Labels => _labels.AsSpan(0, Count);

    /// <summary>Room for the next successor, with whatever was there before. It counts once it is committed.</summary>
    public Span<ulong> Draft
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (Count == _labels.Length)
            {
                Grow();
            }

            return this[Count];
        }
    }

    public Span<ulong> this[int index] => _vectors.AsSpan(index * words, words);

    public void Clear()
    {
        Count = 0;
        Faults = StateFaults.None;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Commit(int label) => _labels[Count++] = label;

    public void Add(ReadOnlySpan<ulong> vector, int label)
    {
        vector.CopyTo(Draft);
        Commit(label);
    }

    /// <summary>The label of the first step to a vector, if there is one.</summary>
    public int? LabelTo(ReadOnlySpan<ulong> target)
    {
        for (int i = 0; i < Count; i++)
        {
            if (target.SequenceEqual(this[i]))
            {
                return _labels[i];
            }
        }

        return null;
    }

    /// <summary>Takes the last one back. Its vector stays readable until the next is drafted.</summary>
    public Span<ulong> Pop(out int label)
    {
        label = _labels[--Count];
        return this[Count];
    }

    private void Grow()
    {
        if (_vectors.Length >= MostWords)
        {
            throw new LimitException($"one state has more than {Count:N0} successors");
        }

        Array.Resize(ref _vectors, _vectors.Length * 2);
        Array.Resize(ref _labels, _labels.Length * 2);
    }
}
