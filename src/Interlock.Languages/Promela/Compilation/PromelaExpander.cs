using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Gives each process its turn, and then lets the observer mark the steps.</summary>
internal sealed class PromelaExpander(PromelaSpace space) : Expander
{
    private readonly Machine _machine = new(space);
    private readonly PropertyObserver _observer = space.Observer;
    private readonly Routine[] _atoms = [.. space.Observer.Atoms.Select(space.Code.Of)];
    private readonly bool _usesTimeout = space.Code.Program.UsesTimeout;
    private readonly bool _hasScratch = space.Code.Program.Scratch.Count > 0;
    private readonly bool _isObserved = !space.Observer.IsNone;
    private readonly Successors _systemSteps = new(space.Words);
    private readonly Successors _claimSteps = new(space.Words);
    private AmpleChoice? _ample;

    public Coverage Coverage => _machine.Coverage;

    public override void Start(Successors initial)
    {
        initial.Clear();
        initial.Add(space.Initial, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
    {
        ref byte bytes = ref Begin(state, _observer.Claim is null ? successors : _systemSteps);
        var machine = _machine;
        int enabled = 0;
        bool moved = false;
        for (int round = _usesTimeout ? 2 : 1; round > 0 && !moved; round--)
        {
            for (int pid = 0; pid < bytes; pid++)
            {
                if (machine.Step(ref bytes, pid))
                {
                    moved = true;
                    enabled = _observer.IsFair ? space.Marks.With(enabled, _atoms.Length + pid) : 0;
                }
            }

            machine.Timeout = moved ? machine.Timeout : 1;
        }

        Finish(state, successors, moved, enabled);
    }

    public override bool TryExpandAmple(ReadOnlySpan<ulong> state, Successors successors, bool neverOnCycle)
    {
        _ample ??= new AmpleChoice(space, _machine);
        ref byte bytes = ref Begin(state, successors);
        for (int pid = 0; (pid = _ample.NextCandidate(ref bytes, pid, neverOnCycle)) >= 0; pid++)
        {
            Begin(state, successors);
            if (_machine.Step(ref bytes, pid) && successors.Count > 0)
            {
                Finish(state, successors, moved: true, 0);
                return true;
            }
        }

        return false;
    }

    private static ref byte BytesOf(ReadOnlySpan<ulong> state) =>
        ref Unsafe.As<ulong, byte>(ref MemoryMarshal.GetReference(state));

    private ref byte Begin(ReadOnlySpan<ulong> state, Successors output)
    {
        output.Clear();
        _machine.FaultSites.Clear();
        _machine.Timeout = 0;
        if (_machine.Output != output)
        {
            _machine.Output = output;
        }

        return ref BytesOf(state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(ReadOnlySpan<ulong> state, Successors successors, bool moved, int enabled)
    {
        for (int i = 0; _hasScratch && i < _machine.Output.Count; i++)
        {
            space.Layout.ClearScratch(MemoryMarshal.AsBytes(_machine.Output[i]));
        }

        if (_isObserved)
        {
            Observe(state, successors, moved, enabled);
        }
        else if (_machine.HasFault || !moved)
        {
            bool isStuck = !moved && _machine.CountAt(ref BytesOf(state), LocationRoles.End) < BytesOf(state);
            successors.Findings =
                (_machine.HasFault ? StateFaults.Violation : StateFaults.None)
                | (isStuck ? StateFaults.Deadlock : StateFaults.None);
            successors.FaultSites = _machine.FaultSites;
        }
    }

    private void Observe(ReadOnlySpan<ulong> state, Successors successors, bool moved, int enabled)
    {
        ref byte bytes = ref BytesOf(state);
        var (steps, marks) = (_machine.Output, space.Marks);
        if (steps.Count == 0 && _observer.Stutters)
        {
            steps.Add(state, space.AllFairnessMarks);
        }

        // The system's own faults are another property's business.
        _machine.FaultSites.Clear();
        int shared = marks.Difference(space.AllFairnessMarks, enabled);
        for (int mark = 0; mark < _atoms.Length; mark++)
        {
            shared =
                _atoms[mark](_machine, ref bytes, 0, ProcessState.NoPid, 0) != 0 ? marks.With(shared, mark) : shared;
        }

        foreach (ref int label in steps.Labels)
        {
            label = marks.Union(label, shared);
        }

        bool isBroken = _observer.Claim is not null
            ? MoveClaim(ref bytes, successors)
            : space.Monitor?.IsBroken(_machine.ObserverAt(ref bytes), !moved) == true;
        if (isBroken)
        {
            // What follows would only repeat this counterexample.
            successors.Clear();
        }

        successors.Findings = isBroken || _machine.HasFault ? StateFaults.Violation : StateFaults.None;
    }

    /// <summary>Pairs each step of the claim with each of the system, and tells whether the claim reaches its end.</summary>
    private bool MoveClaim(ref byte state, Successors successors)
    {
        successors.Clear();
        _claimSteps.Clear();
        _machine.Output = _claimSteps;
        _machine.Step(ref state, ProcessState.NoPid);
        bool ends = _machine.ObserverAt(ref state)!.IsFinal;
        int start = space.Layout.ObserverFrame - space.Code.HeaderBytes;
        for (int own = 0; own < _claimSteps.Count; own++)
        {
            ends |= _machine.ObserverAt(ref BytesOf(_claimSteps[own]))!.IsFinal;
            for (int step = 0; step < _systemSteps.Count; step++)
            {
                successors.Add(_systemSteps[step], _systemSteps.Labels[step]);
                MemoryMarshal
                    .AsBytes(_claimSteps[own])[start..]
                    .CopyTo(MemoryMarshal.AsBytes(successors[successors.Count - 1])[start..]);
            }
        }

        return ends;
    }
}
