using System.Runtime.InteropServices;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Where everything lies in a state vector: the global memory, then a frame for each pid, and then one for the claim or
/// the trace assertion. A frame holds a priority, if the program uses any, a location, and local memory:
/// <code>globals | priority location locals | priority location locals | ...</code>
/// A frame is named by the offset of its local memory. One that no process has is all zeros.
/// </summary>
internal sealed class StateLayout
{
    private readonly PromelaProgram _program;
    private readonly byte[] _initialGlobals;

    public StateLayout(CompiledCode code, SlotPlan plan, PropertyObserver observer, GlobalState initial)
    {
        _program = code.Program;
        _initialGlobals = initial.Globals;
        Plan = plan;
        LocationType = code.LocationType;
        (Frames, ObserverFrame, Words) = AllocateFrames(code, plan, observer.Claim ?? observer.Monitor);
    }

    public SlotPlan Plan { get; }

    public Scalar LocationType { get; }

    /// <summary>By pid.</summary>
    public int[] Frames { get; }

    /// <summary>0 if there is neither a claim nor a trace assertion.</summary>
    public int ObserverFrame { get; }

    public int Words { get; }

    /// <summary>The vector of an interpreter's state; null if one of its processes has no room.</summary>
    public ulong[]? Encode(GlobalState state)
    {
        if (!state.Processes.TrueForAll(process => Plan.HasRoom(process.Pid, process.Type)))
        {
            return null;
        }

        ulong[] vector = new ulong[Words];
        var bytes = MemoryMarshal.AsBytes(vector.AsSpan());
        state.Globals.CopyTo(bytes);
        ResetScratch(bytes);
        foreach (var process in state.Processes)
        {
            EncodeProcess(process, bytes, Frames[process.Pid]);
        }

        if (state.Claim is not null)
        {
            EncodeProcess(state.Claim, bytes, ObserverFrame);
        }

        if (state.Monitor is not null)
        {
            LocationType.Store(ref bytes[ObserverFrame - LocationType.Bytes], state.Monitor.Number);
        }

        return vector;
    }

    /// <summary>Gives the scratch variables their first values again, so that they tell no two states apart.</summary>
    public void ResetScratch(Span<byte> vector)
    {
        foreach (var variable in _program.ScratchVariables)
        {
            _initialGlobals.AsSpan(variable.Offset, variable.Type.Bytes).CopyTo(vector[variable.Offset..]);
        }
    }

    private static (int[] Frames, int ObserverFrame, int Words) AllocateFrames(
        CompiledCode code,
        SlotPlan plan,
        ProcessType? observer
    )
    {
        long bytes = code.Program.Globals.Bytes;
        int Allocate(int localBytes)
        {
            long frame = bytes + code.HeaderBytes;
            bytes = frame + localBytes;
            return (int)frame;
        }

        int[] frames = new int[plan.Slots.Count];
        foreach (var (pid, types) in plan.Slots.Index())
        {
            frames[pid] = Allocate(types.Max(type => type.Memory.Bytes));
        }

        int observerFrame = observer is null ? 0 : Allocate(observer.Memory.Bytes);
        int words = (int)((bytes + sizeof(ulong) - 1) / sizeof(ulong));
        return (frames, observerFrame, words);
    }

    private void EncodeProcess(ProcessState process, Span<byte> bytes, int frame)
    {
        process.Locals.CopyTo(bytes[frame..]);
        int locationOffset = frame - LocationType.Bytes;
        LocationType.Store(ref bytes[locationOffset], process.At.Number);
        if (_program.UsesPriorities)
        {
            bytes[locationOffset - 1] = (byte)process.Priority;
        }
    }
}
