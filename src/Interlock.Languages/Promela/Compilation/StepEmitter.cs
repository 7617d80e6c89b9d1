using System.Reflection.Emit;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Compiles the steps from some locations of one process into one routine. A step tests its guard on the state, copies
/// the state into a draft, and changes the draft. A d_step runs on in the same draft, and so does an atomic sequence
/// for as long as it has no choice: the code of the locations that they pass is inlined after that of the first step.
/// </summary>
internal sealed class StepEmitter
{
    /// <summary>
    /// How far an atomic sequence is inlined. More saves copies of the state, and makes routines longer. A d_step is
    /// always inlined whole.
    /// </summary>
    private const int MostInlinedLocations = 200;

    private readonly CompiledCode _compiled;
    private readonly PromelaProgram _program;
    private readonly ProcessType _type;
    private readonly bool _acceptsOffer;
    private readonly Assembler _code;
    private readonly TermEmitter _terms;
    private readonly CommandEmitter _commands;

    /// <summary>Starts a routine that takes the process's own steps or, instead, accepts a rendezvous offer.</summary>
    public StepEmitter(CompiledCode compiled, ProcessType type, bool acceptsOffer)
    {
        _compiled = compiled;
        _program = compiled.Program;
        _type = type;
        _acceptsOffer = acceptsOffer;
        _code = new Assembler(type.Name);
        _terms = new TermEmitter(_code);
        _commands = new CommandEmitter(_program, type, _code, _terms);
    }

    /// <summary>Compiles some locations, which are in the order of their numbers.</summary>
    public Routine Compile(List<Location> locations)
    {
        var done = _code.NewLabel();
        if (_type.Provided is not null)
        {
            SetFaultSite(PossibleFaults.SiteOfProvided(_type));
            _terms.JumpIf(_type.Provided, isTrue: false, done);
        }

        var entries = locations.ToDictionary(location => location.Number, _ => _code.NewLabel());
        int first = locations[0].Number;
        var numbers = Enumerable.Range(first, locations[^1].Number - first + 1);
        Label[] jumpTable = [.. numbers.Select(number => entries.GetValueOrDefault(number, done))];
        _code.PushLocation().Add(-first).Switch(jumpTable);
        _code.Jump(done);

        foreach (var location in locations)
        {
            _code.Mark(entries[location.Number]);
            EmitLocation(location, done);
            _code.Jump(done);
        }

        _code.Mark(done);
        return _code.Push(0).Finish();
    }

    /// <summary>The end of the steps, from an index on, that form one alternative.</summary>
    private static int EndOfAlternative(List<LocationEdge> steps, int start)
    {
        var first = steps[start];
        int end = start + 1;
        while (
            first.Group != 0 && end < steps.Count && steps[end].Group == first.Group && steps[end].Rank == first.Rank
        )
        {
            end++;
        }

        return end;
    }

    /// <summary>Whether a step is taken only if the one before it at its location is blocked.</summary>
    private static bool YieldsTo(LocationEdge step, LocationEdge previous)
    {
        if (step.Rank > previous.Rank)
        {
            return true;
        }

        return step.Group != 0 ? step.Group == previous.Group : step.Command is ElseGuard;
    }

    private void EmitLocation(Location location, Label done)
    {
        var steps = _acceptsOffer ? location.Transitions.FindAll(_compiled.MayAcceptOffer) : location.Transitions;
        bool needsAnyTaken = steps.Exists(step => step.Rank > 0 || step.Command is ElseGuard);
        var anyTaken = needsAnyTaken ? _code.NewVariable() : null;
        int start = 0;
        while (start < steps.Count)
        {
            // An escape of an unless that has been taken rules out all that it guards.
            if (start > 0 && steps[start].Rank > steps[start - 1].Rank)
            {
                _code.Push(anyTaken!).Jump(OpCodes.Brtrue, done);
            }

            int end = EndOfAlternative(steps, start);
            EmitAlternative(steps[start..end], anyTaken);
            start = end;
        }
    }

    private void EmitAlternative(List<LocationEdge> steps, LocalBuilder? anyTaken)
    {
        Alternative alternative = new(_code.NewLabel(), anyTaken);
        if (steps[0] is { Command: ElseGuard, Group: 0 })
        {
            _code.Push(anyTaken!).Jump(OpCodes.Brtrue, alternative.End);
        }

        foreach (var step in steps)
        {
            EmitFirstStep(step, alternative);
        }

        _code.Jump(alternative.End);

        // The list grows while it is read, as each location may inline those that follow it.
        for (int i = 0; i < alternative.Inlined.Count; i++)
        {
            EmitInlinedLocation(alternative.Inlined.GetAt(i).Key, alternative);
        }

        _code.Mark(alternative.End);
    }

    /// <summary>The step that starts a successor. Its code falls through only if it is blocked.</summary>
    private void EmitFirstStep(LocationEdge step, Alternative alternative)
    {
        var blocked = _code.NewLabel();
        _code.WorksOnDraft = false;
        _terms.IsPastFirstStatement = false;
        SetFaultSite(step.Statement.Number);
        if (_acceptsOffer)
        {
            EmitHandshake(step, alternative, blocked);
        }
        else
        {
            EmitOwnStep(step, alternative, blocked);
        }

        EmitArrival(step, alternative, inlinedSource: null);
        _code.Mark(blocked);
    }

    private void EmitOwnStep(LocationEdge step, Alternative alternative, Label blocked)
    {
        if (step.Command is Send send && _program.MayRendezvous(send) && !step.Target.IsInDeterministicStep)
        {
            // In a rendezvous the receivers make the successors, so nothing is left for the sender to do.
            var buffered = _code.NewLabel();
            _commands.EmitOffer(send, step.Target, buffered, blocked);
            RecordTaken(step, alternative);
            _code.Jump(alternative.End);
            _code.Mark(buffered);
        }

        _commands.EmitGuard(step.Command, blocked);
        _code.PushMachine().PushState().Call(nameof(Machine.BeginSuccessor));
        SwitchToDraft();
        RecordTaken(step, alternative);
        _commands.EmitEffect(step.Command);
    }

    private void EmitHandshake(LocationEdge step, Alternative alternative, Label blocked)
    {
        var receive = (Receive)step.Command;
        _commands.EmitHandshakeGuard(receive, blocked);
        _code.PushMachine().PushState().Push(receive.Pattern.Matches.Count).Call(nameof(Machine.BeginHandshake));
        SwitchToDraft();
        RecordTaken(step, alternative);
        _commands.EmitHandshakeEffect(receive);
    }

    /// <summary>Takes the draft's address from the stack. From here on, terms read and write the draft.</summary>
    private void SwitchToDraft()
    {
        _code.PopInto(_code.Draft);
        _code.WorksOnDraft = true;
    }

    /// <summary>A location inside a sequence. The first of its steps that is not blocked is taken.</summary>
    private void EmitInlinedLocation(Location location, Alternative alternative)
    {
        _code.WorksOnDraft = true;
        _terms.IsPastFirstStatement = true;
        _code.Mark(alternative.Inlined[location]);
        foreach (var step in location.Transitions)
        {
            var blocked = _code.NewLabel();
            SetFaultSite(step.Statement.Number);
            _commands.EmitGuard(step.Command, blocked);
            RecordExecuted(step);
            _commands.EmitEffect(step.Command);
            EmitArrival(step, alternative, location);
            _code.Mark(blocked);
        }

        // All steps are blocked. That is a fault in a d_step, while an atomic sequence lets the others move.
        if (location.IsInDeterministicStep)
        {
            SetFaultSite(location.Transitions[0].Statement.Number);
            _code.Fail();
            _code.Jump(alternative.End);
        }
        else
        {
            StoreLocation(location);
            HandOverDraft(nameof(Machine.CommitSuccessor), alternative);
        }
    }

    /// <summary>What follows a step's effect: a jump to its inlined target, or else the end of the draft.</summary>
    private void EmitArrival(LocationEdge step, Alternative alternative, Location? inlinedSource)
    {
        var target = step.Target;
        bool isBackEdge = alternative.IsBackEdge(inlinedSource, target);
        if (target.IsInDeterministicStep || (step.IsAtomic && !isBackEdge && CanInline(target, alternative)))
        {
            JumpToInlined(target, alternative, isBackEdge);
            return;
        }

        // A process that has gone has no frame to keep a location in.
        if (step.Command is not Exit)
        {
            StoreLocation(target);
        }

        HandOverDraft(step.IsAtomic ? nameof(Machine.ContinueAtomic) : nameof(Machine.CommitSuccessor), alternative);
    }

    private void JumpToInlined(Location target, Alternative alternative, bool isBackEdge)
    {
        if (!alternative.Inlined.TryGetValue(target, out var label))
        {
            label = _code.NewLabel();
            alternative.Inlined[target] = label;
        }

        // Every loop in a d_step has a back edge, so only those need to look for an endless one.
        if (isBackEdge)
        {
            _code.SetProperty(nameof(Machine.FaultSite), PossibleFaults.EndlessStep);
            _code.PushMachine().PushState().Push(target.Number).Call(nameof(Machine.DetectEndlessLoop));
            _code.Jump(OpCodes.Brtrue, alternative.End);
        }

        if (_compiled.ReadsLocations)
        {
            StoreLocation(target);
        }

        _code.Jump(label);
    }

    private bool CanInline(Location location, Alternative alternative) =>
        alternative.Inlined.ContainsKey(location)
        || (alternative.Inlined.Count < MostInlinedLocations && HasNoChoice(location));

    /// <summary>Whether at most one step can be taken, and by the process alone.</summary>
    private bool HasNoChoice(Location location)
    {
        if (_type.Provided is not null || _program.UsesPriorities || _program.LastMover is not null)
        {
            return false;
        }

        var steps = location.Transitions;
        bool mayRendezvous = steps.Exists(step => _program.MayRendezvous(step.Command));
        return !mayRendezvous && steps.Skip(1).Zip(steps).All(pair => YieldsTo(pair.First, pair.Second));
    }

    /// <summary>Gives the draft to a method of the machine, and goes on with the next alternative.</summary>
    private void HandOverDraft(string machineMethod, Alternative alternative)
    {
        if (_program.LastMover is { } lastMover && _type.Kind == ProctypeKind.Process)
        {
            _terms.PushAddress(lastMover);
            _code.PushPid().Write(lastMover.Type);
        }

        _code.PushMachine().PushPid().Call(machineMethod);
        _code.Jump(alternative.End);
    }

    private void StoreLocation(Location location)
    {
        _code.PushFrameAddress().Add(-_compiled.LocationType.Bytes);
        _code.Push(location.Number).Write(_compiled.LocationType);
    }

    /// <summary>Names the site of any fault that follows. Code that cannot fail is spared the write.</summary>
    private void SetFaultSite(int site)
    {
        if (_compiled.Faults.Sites.Contains(site))
        {
            _code.SetProperty(nameof(Machine.FaultSite), site);
        }
    }

    private void RecordTaken(LocationEdge step, Alternative alternative)
    {
        if (alternative.AnyTaken is not null)
        {
            _code.Push(true).PopInto(alternative.AnyTaken);
        }

        RecordExecuted(step);
    }

    private void RecordExecuted(LocationEdge step) =>
        _code.PushMachine().Push(step.Statement.Number).Call(nameof(Machine.RecordExecuted));

    /// <summary>One choice at a location: a step, or the first steps of one d_step, of which one is taken.</summary>
    /// <param name="End">Where the code of the next alternative starts.</param>
    /// <param name="AnyTaken">Whether any step of the location has been taken; null if no step asks.</param>
    private sealed record Alternative(Label End, LocalBuilder? AnyTaken)
    {
        /// <summary>The locations that it runs on through, in the order of their code.</summary>
        public OrderedDictionary<Location, Label> Inlined { get; } = [];

        /// <summary>Whether a step between two inlined locations jumps backwards in the code.</summary>
        public bool IsBackEdge(Location? source, Location target) =>
            source is not null && Inlined.ContainsKey(target) && Inlined.IndexOf(target) <= Inlined.IndexOf(source);
    }
}
