using System.Runtime.CompilerServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Starting, ending and looking at processes. The pids in use are 0 up to the number of processes.</summary>
internal sealed partial class Machine
{
    /// <summary>The machine on which this one tries steps for <see cref="IsEnabled"/>.</summary>
    private Machine? _trialMachine;

    /// <summary>In a trial machine, the one that it works for.</summary>
    private Machine? _parent;

    /// <summary>In a trial machine, the process whose steps it is trying.</summary>
    private int _pidOnTrial = ProcessState.NoPid;

    /// <summary>The number of processes, which is the first byte of a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref byte ProcessCount(ref byte state) => ref state;

    /// <summary>The number of the location of the process that has a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LocationInFrame(ref byte state, int frame) =>
        _locationBytes == 1
            ? Unsafe.Add(ref state, frame - 1)
            : _code.LocationType.Load(ref Unsafe.Add(ref state, frame - _locationBytes));

    /// <summary>The number of a process's location, or 0 if there is no such process.</summary>
    public int LocationOfPid(ref byte state, int pid) =>
        Exists(ref state, pid) ? LocationInFrame(ref state, _frames[pid]) : 0;

    /// <summary>The frame of a process, or 0 unless it exists and has the type with a number.</summary>
    public int FrameOf(ref byte state, int pid, int typeNumber)
    {
        var location = _code.Locations[LocationOfPid(ref state, pid)];
        return location?.Owner.Number == typeNumber ? _frames[pid] : 0;
    }

    /// <summary>The lowest pid among the processes of the type with a number, or -1.</summary>
    public int FirstPid(ref byte state, int typeNumber)
    {
        for (int pid = 0; pid < ProcessCount(ref state); pid++)
        {
            if (FrameOf(ref state, pid, typeNumber) != 0)
            {
                return pid;
            }
        }

        return -1;
    }

    public bool AnyProcessAt(ref byte state, int roles) => CountProcessesAt(ref state, (LocationRoles)roles) > 0;

    public bool IsAtValidEnd(ref byte state) =>
        CountProcessesAt(ref state, LocationRoles.End) == ProcessCount(ref state);

    /// <summary>Where the claim or the trace assertion is; null if a trace assertion has lost track.</summary>
    public Location? ObserverLocation(ref byte state) =>
        _code.Locations[LocationInFrame(ref state, space.Layout.ObserverFrame)];

    public bool ObserverAccepts(ref byte state) =>
        ObserverLocation(ref state) is { } location && (location.Roles & LocationRoles.Accept) != 0;

    public int PriorityOf(ref byte state, int pid) => Exists(ref state, pid) ? Priority(ref state, pid) : 0;

    public void SetPriority(ref byte state, int pid, int priority)
    {
        if (Exists(ref state, pid))
        {
            Priority(ref state, pid) = (byte)priority;
        }
    }

    /// <summary>
    /// Whether a process could move, priorities aside. Its steps are tried on another machine, because this one is in
    /// the middle of a step. If the answer depends on itself, the inner question gets the answer no.
    /// </summary>
    public bool IsEnabled(ref byte state, int pid)
    {
        if (!Exists(ref state, pid) || IsOnTrial(pid))
        {
            return false;
        }

        _trialMachine ??= new Machine(space) { _parent = this, Output = new Successors(_words) };
        return _trialMachine.RunTrial(ref state, pid, Timeout);
    }

    /// <summary>Starts a process with the fields as its arguments, and gives its pid.</summary>
    public int StartProcess(ref byte state, int typeNumber, int priority)
    {
        var type = _code.Program.Types[typeNumber];
        int pid = ProcessCount(ref state);
        int channelCount = CountChannelsBefore(ref state, pid) + type.Memory.Channels.Count;
        if (pid == PromelaProgram.MostProcesses || channelCount > PromelaProgram.MostChannels)
        {
            return Fail();
        }

        // The frame is all zeros, as no process has it.
        int frame = space.FrameFor(pid, type);
        ProcessCount(ref state)++;
        _coverage.Started[typeNumber] = true;
        StoreLocation(ref state, frame, type.Locations[0].Number);
        if (_hasPriorities)
        {
            SetPriority(ref state, pid, priority);
        }

        for (int i = 0; i < type.Parameters.Count; i++)
        {
            var parameter = type.Parameters[i];
            parameter.Type.Store(ref Unsafe.Add(ref state, frame + parameter.Offset), _fields[i]);
        }

        if (type.Memory.Initializers.Count > 0)
        {
            int timeout = Timeout;
            Timeout = 0;
            _code.InitializerRoutine(type)(this, ref state, frame, pid, location: 0);
            Timeout = timeout;
        }

        return pid;
    }

    /// <summary>Removes the process with the highest pid. Clearing its frame gives equal states equal bytes.</summary>
    public void RemoveProcess(ref byte state, int pid)
    {
        ref byte header = ref Unsafe.Add(ref state, _frames[pid] - _code.HeaderBytes);
        int bytes = _code.HeaderBytes + LocationOf(ref state, pid).Owner.Memory.Bytes;
        Unsafe.InitBlockUnaligned(ref header, 0, (uint)bytes);
        ProcessCount(ref state)--;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Exists(ref byte state, int pid) => (uint)pid < ProcessCount(ref state);

    /// <summary>The location of a process that exists.</summary>
    private Location LocationOf(ref byte state, int pid) => _code.Locations[LocationInFrame(ref state, _frames[pid])]!;

    private void StoreLocation(ref byte state, int frame, int location) =>
        _code.LocationType.Store(ref Unsafe.Add(ref state, frame - _locationBytes), location);

    private ref byte Priority(ref byte state, int pid) => ref Unsafe.Add(ref state, _frames[pid] - _locationBytes - 1);

    private int CountProcessesAt(ref byte state, LocationRoles roles)
    {
        int count = 0;
        for (int pid = 0; pid < ProcessCount(ref state); pid++)
        {
            if ((LocationOf(ref state, pid).Roles & roles) != 0)
            {
                count++;
            }
        }

        return count;
    }

    private bool IsOnTrial(int pid)
    {
        for (var machine = this; machine is not null; machine = machine._parent)
        {
            if (machine._pidOnTrial == pid)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a process has a first step. The successors are of no use, and are left unfinished.</summary>
    private bool RunTrial(ref byte state, int pid, int timeout)
    {
        _pidOnTrial = pid;
        Timeout = timeout;
        Output.Clear();
        _unfinished.Clear();
        _unfinishedPids.Clear();
        return RunStepRoutine(ref state, pid);
    }

    /// <summary>Whether a process of a higher priority can move. Nothing preempts the claim.</summary>
    private bool IsPreempted(ref byte state, int pid)
    {
        if (pid == ProcessState.NoPid)
        {
            return false;
        }

        for (int other = 0; other < ProcessCount(ref state); other++)
        {
            if (Priority(ref state, other) > Priority(ref state, pid) && IsEnabled(ref state, other))
            {
                return true;
            }
        }

        return false;
    }
}
