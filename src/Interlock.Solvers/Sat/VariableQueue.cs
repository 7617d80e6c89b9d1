using System.Numerics;
using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Sat;

/// <summary>
/// The variables to decide, most active first (VSIDS). A query that is over after a few conflicts cannot pay for a heap, so it
/// starts with buckets, one for each power of two (after Su, Yang and Ci, CAV 2025). A hard one changes to the heap.
/// </summary>
internal sealed unsafe class VariableQueue : IDisposable
{
    private const int Absent = -1;
    private const int End = -2;
    private const int Buckets = 64;
    private const double Decay = 0.95;

    private NativeList<double> _activity;

    /// <summary>The next variable in its bucket, or its place in the heap.</summary>
    private NativeList<int> _links;
    private NativeList<int> _heads;
    private NativeList<int> _heap;
    private ulong _filled;
    private double _increment = 1;
    private int _top = ExponentOf(1);
    private bool _isExact;

    public VariableQueue()
    {
        while (_heads.Count < Buckets)
        {
            _heads.Add(End);
        }
    }

    public void AddVariable()
    {
        _activity.Add(0);
        _links.Add(Absent);
    }

    public void Clear(bool isExact)
    {
        foreach (int variable in _heap.Span)
        {
            _links[variable] = Absent;
        }

        for (_heap.Count = 0; _filled != 0; )
        {
            PopBucket();
        }

        _isExact = isExact;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(int variable)
    {
        if (_links[variable] != Absent)
        {
            return;
        }

        if (_isExact)
        {
            _heap.Add(variable);
            Rise(variable, _heap.Count - 1);
            return;
        }

        int bucket = Math.Min(Math.Max(_top + 5 - ExponentOf(_activity[variable]), 0), Buckets - 1);
        _links[variable] = _heads[bucket];
        _heads[bucket] = variable;
        _filled |= 1UL << bucket;
    }

    /// <summary>Takes the most active variable out; below 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pop() =>
        _filled != 0 ? PopBucket()
        : _heap.Count > 0 ? PopHeap()
        : Absent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bump(int variable)
    {
        _activity[variable] += _increment;
        if (_isExact && _links[variable] != Absent)
        {
            Rise(variable, _links[variable]);
        }
    }

    public void Age()
    {
        if ((_increment /= Decay) > 1e100)
        {
            foreach (ref double activity in _activity.Span)
            {
                activity = activity < 1e-100 ? 0 : activity * 1e-100;
            }

            _increment *= 1e-100;
        }

        _top = ExponentOf(_increment);
    }

    public void Dispose()
    {
        _activity.Free();
        _links.Free();
        _heads.Free();
        _heap.Free();
    }

    private static int ExponentOf(double number) => (int)(*(long*)&number >> 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PopBucket()
    {
        int bucket = BitOperations.TrailingZeroCount(_filled),
            variable = _heads[bucket];
        if ((_heads[bucket] = _links[variable]) == End)
        {
            _filled &= _filled - 1;
        }

        _links[variable] = Absent;
        return variable;
    }

    private int PopHeap()
    {
        int best = _heap[0],
            moved = _heap[--_heap.Count],
            place = 0;
        for (int child = 1; child < _heap.Count; child = (2 * place) + 1)
        {
            child += child + 1 < _heap.Count && _activity[_heap[child + 1]] > _activity[_heap[child]] ? 1 : 0;
            if (_activity[_heap[child]] <= _activity[moved])
            {
                break;
            }

            _links[_heap[place] = _heap[child]] = place;
            place = child;
        }

        _links[_heap[place] = moved] = place;
        _links[best] = Absent;
        return best;
    }

    private void Rise(int variable, int place)
    {
        for (int parent; place > 0 && _activity[_heap[parent = (place - 1) >> 1]] < _activity[variable]; place = parent)
        {
            _links[_heap[place] = _heap[parent]] = place;
        }

        _links[_heap[place] = variable] = place;
    }
}
