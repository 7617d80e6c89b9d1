using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interlock.Solvers.Sat;

/// <summary>A growing array in native memory, without bounds checks. Its owner frees it.</summary>
internal unsafe struct NativeList<T>
    where T : unmanaged
{
    public T* Items;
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
        int capacity = _capacity < 1 << 29 ? Math.Max(4, 2 * _capacity) : throw Core.LimitException.OutOfMemory();
        Items = (T*)NativeMemory.Realloc(Items, (nuint)capacity * (nuint)sizeof(T));
        _capacity = capacity;
    }
}
