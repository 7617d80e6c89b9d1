using System.Runtime.InteropServices;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Where everything lies in a state vector: the global memory, a frame for each pid, and then the observer. A frame is
/// the offset of a process's memory; just before it lie its location and, before that, its priority. An empty frame is all zeros.
/// </summary>
internal sealed class StateLayout
{
    private readonly PromelaProgram _program;
    private readonly byte[] _initialGlobals;

    public StateLayout(CompiledCode code, SlotPlan plan, PropertyObserver observer, GlobalState initial)
    {
        (_program, Plan, LocationType, _initialGlobals) = (code.Program, plan, code.LocationType, initial.Globals);
        long bytes = _program.Globals.Bytes;
        int Allocate(int room) => (int)((bytes += code.HeaderBytes + room) - room);
        Frames = [.. plan.Slots.Select(types => Allocate(types.Max(type => type.Memory.Bytes)))];
        ObserverFrame = (observer.Claim ?? observer.Monitor) is { } watcher ? Allocate(watcher.Memory.Bytes) : 0;
        Words = (int)((bytes + sizeof(ulong) - 1) / sizeof(ulong));
    }

    public SlotPlan Plan { get; }

    public Scalar LocationType { get; }

    public int[] Frames { get; }

    public int ObserverFrame { get; }

    public int Words { get; }

    /// <summary>The vector of a world; null if one of its processes has no room.</summary>
    public ulong[]? Encode(GlobalState world)
    {
        if (
            !world.Processes.TrueForAll(process =>
                process.Pid < Frames.Length && Plan.Slots[process.Pid].Contains(process.Type)
            )
        )
        {
            return null;
        }

        ulong[] vector = new ulong[Words];
        var bytes = MemoryMarshal.AsBytes(vector.AsSpan());
        world.Globals.CopyTo(bytes);
        ClearScratch(bytes);
        foreach (var process in world.Processes.Concat(world.Claim is null ? [] : [world.Claim]))
        {
            int frame = process.Pid == ProcessState.NoPid ? ObserverFrame : Frames[process.Pid];
            process.Locals.CopyTo(bytes[frame..]);
            LocationType.Store(ref bytes[frame - LocationType.Bytes], process.At.Number);
            if (_program.UsesPriorities)
            {
                bytes[frame - LocationType.Bytes - 1] = (byte)process.Priority;
            }
        }

        if (world.Monitor is not null)
        {
            LocationType.Store(ref bytes[ObserverFrame - LocationType.Bytes], world.Monitor.Number);
        }

        return vector;
    }

    public void ClearScratch(Span<byte> vector)
    {
        foreach (var variable in _program.Scratch)
        {
            _initialGlobals.AsSpan(variable.Offset, variable.Type.Bytes).CopyTo(vector[variable.Offset..]);
        }
    }
}
