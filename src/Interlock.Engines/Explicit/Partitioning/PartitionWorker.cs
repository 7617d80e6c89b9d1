using System.Numerics;
using System.Runtime.CompilerServices;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>One thread of a <see cref="Partition"/>. It stores the successors that belong here, and batches the others.</summary>
internal sealed class PartitionWorker
{
    private const int LongestRange = 128,
        KeysAtOnce = 48;

    private readonly Expander _expander;
    private readonly Successors _successors;
    private readonly StateStore _store;
    private readonly StateCodec _codec;
    private readonly int _index;
    private readonly bool _reduces;
    private readonly ulong[] _keys = new ulong[KeysAtOnce];

    /// <summary>Whole vectors that were sent lately, so that none is held back by mistake.</summary>
    private readonly ulong[] _recent;
    private readonly bool[] _isRecent;
    private FoundStates _found;
    private int _keyCount;

    public PartitionWorker(StateSpace space, StateStore store, int index, int count, bool reduces, long cacheBytes)
    {
        (_expander, _successors, _store, _codec, _index, _reduces) = (
            space.NewExpander(),
            new Successors(space.Words),
            store,
            store.NewCodec(),
            index,
            reduces
        );
        _found = new FoundStates(store.Roots);
        _isRecent = new bool[Math.Max(1, cacheBytes / ((space.Words * sizeof(ulong)) + 1))];
        _recent = new ulong[_isRecent.Length * space.Words];
        Outgoing = [.. Enumerable.Range(0, count).Select(_ => new StateBatch(space.Words))];
    }

    public StateBatch[] Outgoing { get; }

    public Dictionary<StateFaults, ulong[]> Witnesses { get; } = [];

    public long Transitions { get; private set; }

    public long Sent { get; private set; }

    public long Received { get; private set; }

    public bool HasReduced { get; private set; }

    /// <summary>Each partition works out all initial states, and keeps its own.</summary>
    public void AddInitialStates()
    {
        _expander.Start(_successors);
        for (int i = 0; i < _successors.Count; i++)
        {
            if (Place(_successors[i]).Owner == _index)
            {
                Store(_successors[i]);
            }
        }

        Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(StateRange range)
    {
        var successors = _successors;
        for (int state = range.Start; state < range.End; state++)
        {
            // Whether a successor is new is known only elsewhere, so only ample sets that need no such test will do.
            var vector = _codec.Unpack(_store.Roots[state]);
            bool isAmple = _reduces && _expander.TryExpandAmple(vector, successors, neverOnCycle: true);
            if (!isAmple)
            {
                _expander.Expand(vector, successors);
            }

            if (successors.Findings != StateFaults.None)
            {
                Note(successors.Findings, vector);
            }

            HasReduced |= isAmple;
            Transitions += successors.Count;
            for (int i = 0; i < successors.Count; i++)
            {
                Route(successors[i]);
            }
        }

        Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Absorb(ReadOnlySpan<byte> batch)
    {
        for (ulong[] vector = new ulong[_store.Words]; !batch.IsEmpty; Received++)
        {
            batch = StateBatch.Next(batch, vector);
            Store(vector);
        }

        Flush();
    }

    public ulong[]? PredecessorIn(StateRange range, ulong[] target)
    {
        for (int state = range.Start; state < range.End; state++)
        {
            var vector = _codec.Unpack(_store.Roots[state]);
            _expander.Expand(vector, _successors);
            if (_successors.LabelTo(target) is not null)
            {
                return vector.ToArray();
            }
        }

        return null;
    }

    /// <summary>The states that it has stored since the last call.</summary>
    public List<StateRange> TakeFound()
    {
        _found.CloseRange();
        List<StateRange> ranges = [.. _found.Ranges];
        _found.Ranges.Clear();
        return ranges;
    }

    /// <summary>The partition that a state belongs to, and its slot among the recent ones. Every machine computes the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Owner, int Slot) Place(ReadOnlySpan<ulong> vector)
    {
        uint sum = 0;
        foreach (ulong word in vector)
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        ulong hash = sum * 0x9E3779B97F4A7C15;
        return (
            (int)(((hash >> 32) * (uint)Outgoing.Length) >> 32),
            (int)(((ulong)sum * (uint)_isRecent.Length) >> 32)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Route(ReadOnlySpan<ulong> vector)
    {
        var (owner, slot) = Place(vector);
        var recent = _recent.AsSpan(slot * vector.Length, vector.Length);
        if (owner == _index)
        {
            Store(vector);
        }
        else if (!_isRecent[slot] || !vector.SequenceEqual(recent))
        {
            vector.CopyTo(recent);
            _isRecent[slot] = true;
            Outgoing[owner].Add(vector);
            Sent++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(ReadOnlySpan<ulong> vector)
    {
        _store.Roots.Prefetch(_keys[_keyCount++] = _codec.Pack(vector));
        if (_keyCount == KeysAtOnce)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        foreach (ulong key in _keys.AsSpan(0, _keyCount))
        {
            _found.Add(key, LongestRange);
        }

        _keyCount = 0;
    }

    private void Note(StateFaults findings, ReadOnlySpan<ulong> vector)
    {
        foreach (var finding in (ReadOnlySpan<StateFaults>)[StateFaults.Violation, StateFaults.Deadlock])
        {
            if ((findings & finding) != 0 && !Witnesses.ContainsKey(finding))
            {
                Witnesses[finding] = vector.ToArray();
            }
        }
    }
}
