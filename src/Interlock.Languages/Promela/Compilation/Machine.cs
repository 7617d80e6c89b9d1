using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>What compiled code runs on, one for each thread. This part makes successors, and follows atomic sequences to their ends.</summary>
internal sealed partial class Machine(PromelaSpace space)
{
    /// <summary>Longer sequences are watched for cycles, which costs too much to do always.</summary>
    private const int LongSequence = 2_000;

    private readonly CompiledCode _code = space.Code;
    private readonly int[] _frames = space.Layout.Frames;
    private readonly int _words = space.Layout.Words;
    private readonly int _locationBytes = space.Layout.LocationType.Bytes;
    private readonly bool _hasPriorities = space.Code.Program.UsesPriorities;
    private readonly bool _isFair = space.Observer.IsFair;
    private readonly Successors _unfinished = new(space.Layout.Words);
    private readonly Stack<int> _unfinishedPids = new();
    private readonly ulong[] _current = new ulong[space.Layout.Words];
    private readonly ActionLog? _log = space.Log;
    private readonly Coverage _coverage = new(space.Code.Program);

    /// <summary>The label so far of the sequence being followed: who has moved, or else what actions there have been.</summary>
    private int _movers;
    private int _actions;
    private int _turns;
    private long _laps;
    private (int Location, ulong[] Vector)? _lapMark;

    /// <summary>Takes the successors. Their labels are the marks of the processes that moved, or their sequences of actions, or 0.</summary>
    public Successors Output { get; set; } = null!;

    public bool HasFault => FaultSites.Count > 0;

    /// <summary>The statements that have failed since this was last cleared, by their numbers.</summary>
    public List<int> FaultSites { get; } = [];

    /// <summary>The statement that a fault is put down to. Compiled code sets it before all that may fail.</summary>
    public int Site { get; set; }

    /// <summary>What this machine has carried out.</summary>
    public Coverage Coverage => _coverage;

    public int Timeout { get; set; }

    /// <summary>Adds the successors that one process starts, and tells whether it could move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Step(ref byte state, int pid)
    {
        _movers = 0;
        bool moved = Turn(ref state, pid);
        if (_unfinished.Count > 0)
        {
            FinishSequences(ref state);
        }

        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte Fork(ref byte state)
    {
        ref ulong source = ref Unsafe.As<byte, ulong>(ref state);
        var draft = Output.Draft;
        for (int i = 0; i < draft.Length; i++)
        {
            draft[i] = Unsafe.Add(ref source, i);
        }

        _turns++;
        (_laps, _actions) = (0, _movers);
        return ref Unsafe.As<ulong, byte>(ref MemoryMarshal.GetReference(draft));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Commit(int pid) => Output.Commit(Including(pid));

    /// <summary>Keeps the draft for the process to go on from.</summary>
    public void GoOn(int pid)
    {
        _unfinished.Add(Output.Draft, Including(pid));
        _unfinishedPids.Push(pid);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cover(int statement) => _coverage.Executed[statement] = true;

    public int Fail()
    {
        if (!FaultSites.Contains(Site))
        {
            FaultSites.Add(Site);
        }

        return 0;
    }

    /// <summary>Whether a loop in a d_step has come back to a state, by Brent's method. That is a fault.</summary>
    public bool IsLooping(ref byte state, int location)
    {
        if (++_laps < LongSequence)
        {
            return false;
        }

        var vector = Vector(ref state);
        if (_laps % 1024 == 0)
        {
            space.Budget.ThrowIfSpent();
        }

        if (_laps == LongSequence || long.IsPow2(_laps))
        {
            _lapMark = (location, vector.ToArray());
            return false;
        }

        bool isLooping = _lapMark!.Value.Location == location && vector.SequenceEqual(_lapMark.Value.Vector);
        if (isLooping)
        {
            Fail();
        }

        return isLooping;
    }

    private ReadOnlySpan<ulong> Vector(ref byte state) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, ulong>(ref state), _words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Including(int pid) => _isFair ? MoversWith(pid) : _actions;

    private int MoversWith(int pid) =>
        pid == ProcessState.NoPid ? 0 : space.Marks.With(_movers, space.Observer.Atoms.Count + pid);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Turn(ref byte state, int pid) =>
        !(_hasPriorities && IsOutranked(ref state, pid)) && TakeTurn(ref state, pid);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeTurn(ref byte state, int pid)
    {
        int frame = pid == ProcessState.NoPid ? space.Layout.ObserverFrame : _frames[pid],
            location = LocationAt(ref state, frame),
            before = _turns;
        _code.Steps(location)(this, ref state, frame, pid, location);
        return _turns != before;
    }

    private void FinishSequences(ref byte start)
    {
        int timeout = Timeout;
        Timeout = 0;
        SequenceGraph? graph = null;
        try
        {
            for (int count = 0; _unfinishedPids.TryPop(out int pid); count++)
            {
                _unfinished.Pop(out _movers).CopyTo(_current);
                graph ??= count < LongSequence ? null : new SequenceGraph(space.Budget);
                if (
                    graph?.Enter(_current, pid, _movers, _unfinished.Count) != false
                    && !Turn(ref Unsafe.As<ulong, byte>(ref _current[0]), pid)
                )
                {
                    Output.Add(_current, _movers);
                }
            }

            // To all who watch, a sequence that never ends stays where it started. Nobody else can move, so nobody is neglected.
            if (graph?.HasCycle == true)
            {
                Output.Add(Vector(ref start), space.AllFairnessMarks);
            }
        }
        finally
        {
            Timeout = timeout;
            graph?.Dispose();
        }
    }
}
