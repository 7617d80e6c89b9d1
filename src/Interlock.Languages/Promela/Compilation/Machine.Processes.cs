using System.Runtime.CompilerServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Starting, ending and looking at processes. The state's first byte is their number.</summary>
internal sealed partial class Machine
{
    private Machine? _prober;
    private Machine? _asker;
    private int _probed = ProcessState.NoPid;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LocationAt(ref byte state, int frame) =>
        _locationBytes == 1
            ? Unsafe.Add(ref state, frame - 1)
            : _code.LocationType.Load(ref Unsafe.Add(ref state, frame - _locationBytes));

    /// <summary>The number of a process's location, or 0 if there is no such process.</summary>
    public int LocationOf(ref byte state, int pid) => (uint)pid < state ? LocationAt(ref state, _frames[pid]) : 0;

    /// <summary>The frame of a process, or 0 unless it exists and has the type.</summary>
    public int FrameOf(ref byte state, int pid, int type) =>
        _code.Locations[LocationOf(ref state, pid)]?.Owner.Number == type ? _frames[pid] : 0;

    public int FirstPid(ref byte state, int type)
    {
        int pid = 0;
        while (pid < state && FrameOf(ref state, pid, type) == 0)
        {
            pid++;
        }

        return pid < state ? pid : -1;
    }

    public bool AnyProcessAt(ref byte state, int roles) => CountAt(ref state, (LocationRoles)roles) > 0;

    public int CountAt(ref byte state, LocationRoles roles)
    {
        int count = 0;
        for (int pid = 0; pid < state; pid++)
        {
            count += (Whereabouts(ref state, pid).Roles & roles) != 0 ? 1 : 0;
        }

        return count;
    }

    public Location? ObserverAt(ref byte state) => _code.Locations[LocationAt(ref state, space.Layout.ObserverFrame)];

    public bool ObserverAccepts(ref byte state) =>
        ((ObserverAt(ref state)?.Roles ?? LocationRoles.None) & LocationRoles.Accept) != 0;

    public int PriorityOf(ref byte state, int pid) => (uint)pid < state ? Priority(ref state, pid) : 0;

    public void SetPriority(ref byte state, int pid, int priority)
    {
        if ((uint)pid < state)
        {
            Priority(ref state, pid) = (byte)priority;
        }
    }

    /// <summary>Tries a process's steps on another machine. To itself, a process cannot move.</summary>
    public bool IsEnabled(ref byte state, int pid)
    {
        for (var asker = this; asker is not null; asker = asker._asker)
        {
            if (asker._probed == pid || (uint)pid >= state)
            {
                return false;
            }
        }

        _prober ??= new Machine(space) { _asker = this, Output = new Successors(_words) };
        (_prober._probed, _prober.Timeout) = (pid, Timeout);
        _prober.Output.Clear();
        _prober._unfinished.Clear();
        _prober._unfinishedPids.Clear();
        return _prober.TakeTurn(ref state, pid);
    }

    /// <summary>Starts a process with the fields as its arguments, and gives its pid.</summary>
    public int Start(ref byte state, int typeNumber, int priority)
    {
        var type = _code.Program.Types[typeNumber];
        int pid = state;
        if (
            pid == PromelaProgram.MostProcesses
            || ChannelsBefore(ref state, pid) + type.Memory.Channels.Count > PromelaProgram.MostChannels
        )
        {
            return Fail();
        }

        int frame = space.FrameFor(pid, type);
        state++;
        _coverage.Started[typeNumber] = true;
        MoveTo(ref state, frame, type.Locations[0].Number);
        if (_hasPriorities)
        {
            SetPriority(ref state, pid, priority);
        }

        for (int i = 0; i < type.Parameters.Count; i++)
        {
            type.Parameters[i].Type.Store(ref Unsafe.Add(ref state, frame + type.Parameters[i].Offset), _fields[i]);
        }

        if (type.Memory.Initializers.Count > 0)
        {
            int timeout = Timeout;
            Timeout = 0;
            _code.Initializer(type)(this, ref state, frame, pid, 0);
            Timeout = timeout;
        }

        return pid;
    }

    public void Remove(ref byte state, int pid)
    {
        Unsafe.InitBlockUnaligned(
            ref Unsafe.Add(ref state, _frames[pid] - _code.HeaderBytes),
            0,
            (uint)(_code.HeaderBytes + Whereabouts(ref state, pid).Owner.Memory.Bytes)
        );
        state--;
    }

    private Location Whereabouts(ref byte state, int pid) => _code.Locations[LocationAt(ref state, _frames[pid])]!;

    private void MoveTo(ref byte state, int frame, int location) =>
        _code.LocationType.Store(ref Unsafe.Add(ref state, frame - _locationBytes), location);

    private ref byte Priority(ref byte state, int pid) => ref Unsafe.Add(ref state, _frames[pid] - _locationBytes - 1);

    private bool IsOutranked(ref byte state, int pid)
    {
        for (int other = 0; other < state && pid != ProcessState.NoPid; other++)
        {
            if (Priority(ref state, other) > Priority(ref state, pid) && IsEnabled(ref state, other))
            {
                return true;
            }
        }

        return false;
    }
}
