using System.Numerics;
using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Sat;

/// <summary>
/// The SAT solver's variables to decide, most active first (VSIDS). A query that is over after a few conflicts cannot
/// pay for a heap, so it starts with buckets, one for each power of two (after Su, Yang and Ci, CAV 2025). A hard one
/// changes to a binary heap, which is exact. Only one of the two holds variables at any time.
/// </summary>
internal sealed unsafe class VariableQueue : IDisposable
{
    private const int Absent = -1;
    private const int EndOfBucket = -2;

    /// <summary>One for each bit of <see cref="_nonEmptyBuckets"/>. Bucket 0 has the most active variables.</summary>
    private const int BucketCount = 64;

    /// <summary>What a conflict leaves of the weight of earlier ones. Less makes the search more local.</summary>
    private const double Decay = 0.95;

    /// <summary>An activity is at most 1 / (1 - Decay) times the increment, which is below 2 to this power.</summary>
    private const int BucketsAboveIncrement = 5;

    // All activities are scaled down long before a double would overflow.
    private const double RescaleLimit = 1e100;
    private const double RescaleFactor = 1e-100;

    private NativeList<double> _activity;

    /// <summary>For each variable: the next one in its bucket, its position in the heap, or Absent.</summary>
    private NativeList<int> _links;
    private NativeList<int> _bucketHeads;
    private NativeList<int> _heap;
    private ulong _nonEmptyBuckets;

    /// <summary>
    /// What a bump adds. It grows with each conflict, which is the same as a decay of all activities.
    /// </summary>
    private double _increment = 1;
    private int _incrementExponent = ExponentOf(1);
    private bool _usesHeap;

    public VariableQueue()
    {
        while (_bucketHeads.Count < BucketCount)
        {
            _bucketHeads.Add(EndOfBucket);
        }
    }

    /// <summary>Makes room for one more variable, which is not yet in the queue.</summary>
    public void AddVariable()
    {
        _activity.Add(0);
        _links.Add(Absent);
    }

    /// <summary>Empties the queue, and chooses its form from here on. The activities stay.</summary>
    public void Clear(bool usesHeap)
    {
        foreach (int variable in _heap.Span)
        {
            _links[variable] = Absent;
        }

        _heap.Count = 0;
        while (_nonEmptyBuckets != 0)
        {
            PopBucket();
        }

        _usesHeap = usesHeap;
    }

    /// <summary>Puts a variable in, unless it is there already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(int variable)
    {
        if (_links[variable] != Absent)
        {
            return;
        }

        if (_usesHeap)
        {
            _heap.Add(variable);
            SiftUp(variable, _heap.Count - 1);
            return;
        }

        int distanceFromTop = _incrementExponent + BucketsAboveIncrement - ExponentOf(_activity[variable]);
        int bucket = Math.Min(Math.Max(distanceFromTop, 0), BucketCount - 1);
        _links[variable] = _bucketHeads[bucket];
        _bucketHeads[bucket] = variable;
        _nonEmptyBuckets |= 1UL << bucket;
    }

    /// <summary>Takes the most active variable out; below 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pop()
    {
        if (_nonEmptyBuckets != 0)
        {
            return PopBucket();
        }

        return _heap.Count > 0 ? PopHeap() : Absent;
    }

    /// <summary>Raises a variable's activity. In a bucket, it stays where it is until it is inserted again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bump(int variable)
    {
        _activity[variable] += _increment;
        if (_usesHeap && _links[variable] != Absent)
        {
            SiftUp(variable, _links[variable]);
        }
    }

    public void DecayActivities()
    {
        _increment /= Decay;
        if (_increment > RescaleLimit)
        {
            foreach (ref double activity in _activity.Span)
            {
                // Tiny activities become 0, and so never denormal, which is slow.
                activity = activity < RescaleFactor ? 0 : activity * RescaleFactor;
            }

            _increment *= RescaleFactor;
        }

        _incrementExponent = ExponentOf(_increment);
    }

    public void Dispose()
    {
        _activity.Free();
        _links.Free();
        _bucketHeads.Free();
        _heap.Free();
    }

    /// <summary>The biased binary exponent of a number that is not negative.</summary>
    private static int ExponentOf(double number) => (int)(*(long*)&number >> 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PopBucket()
    {
        int bucket = BitOperations.TrailingZeroCount(_nonEmptyBuckets);
        int variable = _bucketHeads[bucket];
        int next = _links[variable];
        _bucketHeads[bucket] = next;
        if (next == EndOfBucket)
        {
            // This clears the lowest set bit, which is this bucket's.
            _nonEmptyBuckets &= _nonEmptyBuckets - 1;
        }

        _links[variable] = Absent;
        return variable;
    }

    /// <summary>Takes the root, and lets the last variable sink from its place.</summary>
    private int PopHeap()
    {
        int mostActive = _heap[0];
        int sinking = _heap[--_heap.Count];
        int position = 0;
        for (int child = 1; child < _heap.Count; child = (2 * position) + 1)
        {
            // Go to the more active of the two children.
            child += child + 1 < _heap.Count && _activity[_heap[child + 1]] > _activity[_heap[child]] ? 1 : 0;
            if (_activity[_heap[child]] <= _activity[sinking])
            {
                break;
            }

            PutInHeap(_heap[child], position);
            position = child;
        }

        // In this order, since the two are the same variable if the heap is now empty.
        PutInHeap(sinking, position);
        _links[mostActive] = Absent;
        return mostActive;
    }

    private void SiftUp(int variable, int position)
    {
        while (position > 0)
        {
            int parent = (position - 1) >> 1;
            if (_activity[_heap[parent]] >= _activity[variable])
            {
                break;
            }

            PutInHeap(_heap[parent], position);
            position = parent;
        }

        PutInHeap(variable, position);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PutInHeap(int variable, int position)
    {
        _heap[position] = variable;
        _links[variable] = position;
    }
}
