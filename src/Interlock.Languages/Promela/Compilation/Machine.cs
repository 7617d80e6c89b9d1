using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// The run-time support that compiled routines call, one for each thread. They find its public methods by name, so
/// these must have no overloads. A state is passed as a reference to the first byte of its vector.
/// <para>
/// This part makes successors. A routine begins one as a draft, changes the draft, and then either commits it or, if it
/// is inside an atomic sequence, leaves it on a stack. Those on the stack are continued depth first until they end.
/// </para>
/// </summary>
internal sealed partial class Machine(PromelaSpace space)
{
    /// <summary>Longer sequences are watched for cycles, which costs too much to do always.</summary>
    private const int LongSequence = 2_000;

    /// <summary>How often a long loop in a d_step looks at the budget. Less often is faster, and stops later.</summary>
    private const int BudgetCheckInterval = 1024;

    private readonly CompiledCode _code = space.Code;
    private readonly int[] _frames = space.Layout.Frames;
    private readonly int _words = space.Layout.Words;
    private readonly int _locationBytes = space.Layout.LocationType.Bytes;
    private readonly bool _hasPriorities = space.Code.Program.UsesPriorities;
    private readonly bool _isFair = space.Observer.IsFair;
    private readonly ActionLog? _actionLog = space.Log;
    private readonly Coverage _coverage = new(space.Code.Program);

    // The stack of states inside atomic sequences, each with its label so far and the process that goes on.
    private readonly Successors _unfinished = new(space.Layout.Words);
    private readonly Stack<int> _unfinishedPids = new();

    /// <summary>A copy of the state that has been taken off that stack.</summary>
    private readonly ulong[] _current = new ulong[space.Layout.Words];

    /// <summary>The label of the atomic sequence up to the state that is being expanded; 0 at its start.</summary>
    private int _labelSoFar;

    /// <summary>That label, with the draft's own actions appended if actions are logged.</summary>
    private int _draftLabel;

    /// <summary>How many drafts have been begun. A routine has found a step exactly if this has changed.</summary>
    private int _draftCount;

    /// <summary>How many back edges of a d_step the draft has taken.</summary>
    private long _loopIterations;

    private (int Location, ulong[] Vector)? _loopCheckpoint;

    /// <summary>
    /// Takes the successors. A label is the set of the marks of the processes that have moved under fairness, the
    /// number of the sequence of actions if those are logged, and otherwise 0.
    /// </summary>
    public Successors Output { get; set; } = null!;

    public bool HasFault => FaultSites.Count > 0;

    /// <summary>The sites that have failed since this was last cleared.</summary>
    public List<int> FaultSites { get; } = [];

    /// <summary>The site that a fault is put down to. Compiled code sets it before all that may fail.</summary>
    public int FaultSite { get; set; }

    /// <summary>What this machine has carried out.</summary>
    public Coverage Coverage => _coverage;

    /// <summary>The value of Promela's <c>timeout</c>: 0 or 1.</summary>
    public int Timeout { get; set; }

    /// <summary>Adds the successors that one process starts, and tells whether it could move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Step(ref byte state, int pid)
    {
        _labelSoFar = 0;
        bool moved = RunUnlessPreempted(ref state, pid);
        if (_unfinished.Count > 0)
        {
            FinishAtomicSequences(ref state);
        }

        return moved;
    }

    /// <summary>Copies a state into the draft, and gives the draft.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte BeginSuccessor(ref byte state)
    {
        ref ulong source = ref Unsafe.As<byte, ulong>(ref state);
        var draft = Output.Draft;
        for (int i = 0; i < draft.Length; i++)
        {
            draft[i] = Unsafe.Add(ref source, i);
        }

        _draftCount++;
        _loopIterations = 0;
        _draftLabel = _labelSoFar;
        return ref Unsafe.As<ulong, byte>(ref MemoryMarshal.GetReference(draft));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CommitSuccessor(int pid) => Output.Commit(LabelAfterStepOf(pid));

    /// <summary>Keeps the draft for the process to go on from.</summary>
    public void ContinueAtomic(int pid)
    {
        _unfinished.Add(Output.Draft, LabelAfterStepOf(pid));
        _unfinishedPids.Push(pid);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RecordExecuted(int statement) => _coverage.Executed[statement] = true;

    /// <summary>Records a fault at the <see cref="FaultSite"/>, and gives 0 as the value to go on with.</summary>
    public int Fail()
    {
        if (!FaultSites.Contains(FaultSite))
        {
            FaultSites.Add(FaultSite);
        }

        return 0;
    }

    /// <summary>
    /// Whether a loop in a d_step has come back to a state, which is a fault. This is Brent's cycle detection: each
    /// state is compared with a checkpoint, which moves on whenever the number of iterations is a power of two.
    /// </summary>
    public bool DetectEndlessLoop(ref byte state, int location)
    {
        _loopIterations++;
        if (_loopIterations < LongSequence)
        {
            return false;
        }

        var vector = VectorAt(ref state);
        if (_loopIterations % BudgetCheckInterval == 0)
        {
            space.Budget.ThrowIfSpent();
        }

        if (_loopIterations == LongSequence || long.IsPow2(_loopIterations))
        {
            _loopCheckpoint = (location, vector.ToArray());
            return false;
        }

        var checkpoint = _loopCheckpoint!.Value;
        bool isRepeated = checkpoint.Location == location && vector.SequenceEqual(checkpoint.Vector);
        if (isRepeated)
        {
            Fail();
        }

        return isRepeated;
    }

    private ReadOnlySpan<ulong> VectorAt(ref byte state) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, ulong>(ref state), _words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LabelAfterStepOf(int pid) => _isFair ? LabelWithFairnessMark(pid) : _draftLabel;

    private int LabelWithFairnessMark(int pid) =>
        pid == ProcessState.NoPid ? 0 : space.Marks.With(_labelSoFar, space.Observer.Atoms.Count + pid);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RunUnlessPreempted(ref byte state, int pid)
    {
        if (_hasPriorities && IsPreempted(ref state, pid))
        {
            return false;
        }

        return RunStepRoutine(ref state, pid);
    }

    /// <summary>Runs the routine of a process's location, and tells whether it has found a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RunStepRoutine(ref byte state, int pid)
    {
        int frame = pid == ProcessState.NoPid ? space.Layout.ObserverFrame : _frames[pid];
        int location = LocationInFrame(ref state, frame);
        int draftsBefore = _draftCount;
        _code.StepRoutine(location)(this, ref state, frame, pid, location);
        return _draftCount != draftsBefore;
    }

    private void FinishAtomicSequences(ref byte start)
    {
        // Only the first statement of a step sees a timeout.
        int timeout = Timeout;
        Timeout = 0;
        AtomicCycleDetector? cycles = null;
        try
        {
            for (int count = 0; _unfinishedPids.TryPop(out int pid); count++)
            {
                _unfinished.Pop(out _labelSoFar).CopyTo(_current);
                if (count == LongSequence)
                {
                    cycles ??= new AtomicCycleDetector(space.Budget);
                }

                if (cycles is not null && !cycles.TryVisit(_current, pid, _labelSoFar, _unfinished.Count))
                {
                    continue;
                }

                // A sequence that blocks is no longer atomic, so the state that it has reached is a successor.
                if (!RunUnlessPreempted(ref Unsafe.As<ulong, byte>(ref _current[0]), pid))
                {
                    Output.Add(_current, _labelSoFar);
                }
            }

            // To an observer, a sequence that never ends stays where it started. No other process can move
            // meanwhile, so this self-loop is fair to all.
            if (cycles is { HasCycle: true })
            {
                Output.Add(VectorAt(ref start), space.AllFairnessMarks);
            }
        }
        finally
        {
            Timeout = timeout;
            cycles?.Dispose();
        }
    }
}
