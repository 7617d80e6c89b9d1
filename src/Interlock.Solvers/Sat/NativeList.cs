using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core;

namespace Interlock.Solvers.Sat;

/// <summary>
/// A growing array in native memory, without bounds checks. Its owner frees it. It is a mutable struct, so it must be
/// used in place and never copied; and growing invalidates all pointers, references and spans into it.
/// </summary>
internal unsafe struct NativeList<T>
    where T : unmanaged
{
    private const int MinCapacity = 4;
    private const int MaxCapacity = 1 << 29;

    public T* Items;

    /// <summary>The owner may set it, to drop items or to take in room that it has reserved.</summary>
    public int Count;
    private int _capacity;

    public readonly Span<T> Span => new(Items, Count);

    public readonly ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Items[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == _capacity)
        {
            Grow();
        }

        Items[Count++] = item;
    }

    public void Reserve(int capacity)
    {
        while (_capacity < capacity)
        {
            Grow();
        }
    }

    public void Free()
    {
        NativeMemory.Free(Items);
        this = default;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow()
    {
        if (_capacity >= MaxCapacity)
        {
            throw LimitException.OutOfMemory();
        }

        int capacity = Math.Max(MinCapacity, 2 * _capacity);
        Items = (T*)NativeMemory.Realloc(Items, (nuint)capacity * (nuint)sizeof(T));
        _capacity = capacity;
    }
}
