using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Expands states with compiled code, for one thread. Each process adds its successors, and then the observer, if there
/// is one, labels them and pairs them with its own steps. <see cref="ProductInterpreter"/> is its plain counterpart.
/// </summary>
internal sealed class PromelaExpander(PromelaSpace space) : Expander
{
    private readonly Machine _machine = new(space);
    private readonly PropertyObserver _observer = space.Observer;
    private readonly Routine[] _atoms = [.. space.Observer.Atoms.Select(space.Code.TermRoutine)];
    private readonly bool _usesTimeout = space.Code.Program.UsesTimeout;
    private readonly bool _hasScratch = space.Code.Program.ScratchVariables.Count > 0;
    private readonly bool _isObserved = !space.Observer.IsNone;

    // With a never claim, the two factors of the product.
    private readonly Successors _systemSteps = new(space.Words);
    private readonly Successors _claimSteps = new(space.Words);

    private AmpleSetSelector? _ampleSets;

    public Coverage Coverage => _machine.Coverage;

    public override void Start(Successors initial)
    {
        initial.Clear();
        initial.Add(space.Initial, label: 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
    {
        ResetMachine(_observer.Claim is null ? successors : _systemSteps);
        ref byte bytes = ref BytesOf(state);
        var machine = _machine;
        int enabledMarks = 0;
        bool moved = false;

        // If nothing can move, timeout becomes true, and a program that reads it gets a second round.
        int rounds = _usesTimeout ? 2 : 1;
        for (int round = 0; round < rounds; round++)
        {
            for (int pid = 0; pid < Machine.ProcessCount(ref bytes); pid++)
            {
                if (machine.Step(ref bytes, pid))
                {
                    moved = true;
                    if (_observer.IsFair)
                    {
                        enabledMarks = space.Marks.With(enabledMarks, _atoms.Length + pid);
                    }
                }
            }

            if (moved)
            {
                break;
            }

            machine.Timeout = 1;
        }

        FinishExpansion(state, successors, moved, enabledMarks);
    }

    public override bool TryExpandAmple(ReadOnlySpan<ulong> state, Successors successors, bool neverOnCycle)
    {
        _ampleSets ??= new AmpleSetSelector(space, _machine);
        ResetMachine(successors);
        ref byte bytes = ref BytesOf(state);
        int pid = _ampleSets.NextCandidate(ref bytes, firstPid: 0, neverOnCycle);
        while (pid >= 0)
        {
            // Choosing the candidate, or trying an earlier one, may have left faults behind.
            ResetMachine(successors);
            if (_machine.Step(ref bytes, pid) && successors.Count > 0)
            {
                FinishExpansion(state, successors, moved: true, enabledMarks: 0);
                return true;
            }

            pid = _ampleSets.NextCandidate(ref bytes, pid + 1, neverOnCycle);
        }

        return false;
    }

    private static ref byte BytesOf(ReadOnlySpan<ulong> state) =>
        ref Unsafe.As<ulong, byte>(ref MemoryMarshal.GetReference(state));

    private void ResetMachine(Successors output)
    {
        output.Clear();
        _machine.FaultSites.Clear();
        _machine.Timeout = 0;

        // It is mostly the same buffer, and storing a reference costs a write barrier.
        if (_machine.Output != output)
        {
            _machine.Output = output;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FinishExpansion(ReadOnlySpan<ulong> state, Successors successors, bool moved, int enabledMarks)
    {
        if (_hasScratch)
        {
            for (int i = 0; i < _machine.Output.Count; i++)
            {
                space.Layout.ResetScratch(MemoryMarshal.AsBytes(_machine.Output[i]));
            }
        }

        if (_isObserved)
        {
            Observe(state, successors, moved, enabledMarks);
        }
        else if (_machine.HasFault || !moved)
        {
            bool isDeadlock = !moved && !_machine.IsAtValidEnd(ref BytesOf(state));
            var violation = _machine.HasFault ? StateFaults.Violation : StateFaults.None;
            successors.Faults = isDeadlock ? violation | StateFaults.Deadlock : violation;
            successors.FaultSites = _machine.FaultSites;
        }
    }

    private void Observe(ReadOnlySpan<ulong> state, Successors successors, bool moved, int enabledMarks)
    {
        ref byte bytes = ref BytesOf(state);
        var steps = _machine.Output;
        if (steps.Count == 0 && _observer.Stutters)
        {
            steps.Add(state, space.AllFairnessMarks);
        }

        // The system's own faults belong to the property 'assertions'. From here on, a fault is the observer's.
        _machine.FaultSites.Clear();
        AddStateMarks(ref bytes, steps, enabledMarks);

        bool isBroken;
        if (_observer.Claim is not null)
        {
            ExpandClaim(ref bytes, successors);
            isBroken = ClaimReachesEnd(ref bytes);
        }
        else
        {
            isBroken = space.Monitor is { } monitor && monitor.IsBroken(_machine.ObserverLocation(ref bytes), !moved);
        }

        if (isBroken)
        {
            // What follows would only repeat this counterexample.
            successors.Clear();
        }

        successors.Faults = isBroken || _machine.HasFault ? StateFaults.Violation : StateFaults.None;
    }

    /// <summary>Gives each step the marks of the true atoms, and of the processes that cannot move.</summary>
    private void AddStateMarks(ref byte state, Successors steps, int enabledMarks)
    {
        var marks = space.Marks;
        int stateMarks = marks.Difference(space.AllFairnessMarks, enabledMarks);
        for (int mark = 0; mark < _atoms.Length; mark++)
        {
            if (_atoms[mark](_machine, ref state, frame: 0, ProcessState.NoPid, location: 0) != 0)
            {
                stateMarks = marks.With(stateMarks, mark);
            }
        }

        foreach (ref int label in steps.Labels)
        {
            label = marks.Union(label, stateMarks);
        }
    }

    /// <summary>Finds the steps of the claim, and pairs each with each step of the system.</summary>
    private void ExpandClaim(ref byte state, Successors successors)
    {
        successors.Clear();
        _claimSteps.Clear();
        _machine.Output = _claimSteps;
        _machine.Step(ref state, ProcessState.NoPid);

        // The claim changes only its own frame, which is the end of the vector.
        int claimStart = space.Layout.ObserverFrame - space.Code.HeaderBytes;
        for (int claimStep = 0; claimStep < _claimSteps.Count; claimStep++)
        {
            var claimBytes = MemoryMarshal.AsBytes(_claimSteps[claimStep])[claimStart..];
            for (int systemStep = 0; systemStep < _systemSteps.Count; systemStep++)
            {
                successors.Add(_systemSteps[systemStep], _systemSteps.Labels[systemStep]);
                var pair = MemoryMarshal.AsBytes(successors[successors.Count - 1]);
                claimBytes.CopyTo(pair[claimStart..]);
            }
        }
    }

    /// <summary>Whether the claim is at its end, or gets there by one of the steps that have just been found.</summary>
    private bool ClaimReachesEnd(ref byte state)
    {
        bool reachesEnd = _machine.ObserverLocation(ref state)!.IsFinal;
        for (int claimStep = 0; claimStep < _claimSteps.Count; claimStep++)
        {
            reachesEnd |= _machine.ObserverLocation(ref BytesOf(_claimSteps[claimStep]))!.IsFinal;
        }

        return reachesEnd;
    }
}
