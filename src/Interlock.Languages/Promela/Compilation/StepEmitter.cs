using System.Reflection.Emit;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Compiles the steps from some locations of one process. A step tests its guard on the state, copies the state, and
/// changes the copy. A d_step runs on in the same copy, and so does an atomic sequence for as long as it has no choice.
/// </summary>
internal sealed class StepEmitter
{
    private const int MostInlinedLocations = 200;

    private readonly CompiledCode _compiled;
    private readonly PromelaProgram _program;
    private readonly ProcessType _type;
    private readonly bool _answersOffer;
    private readonly Assembler _code;
    private readonly TermEmitter _terms;
    private readonly LocalBuilder _channel;
    private readonly LocalBuilder _position;

    /// <summary>Starts a routine that takes the process's own steps or, instead, answers a rendezvous offer.</summary>
    public StepEmitter(CompiledCode compiled, ProcessType type, bool answersOffer)
    {
        (_compiled, _program, _type, _answersOffer, _code) = (
            compiled,
            compiled.Program,
            type,
            answersOffer,
            new Assembler(type.Name)
        );
        (_terms, _channel, _position) = (new TermEmitter(_code), _code.NewVariable(), _code.NewVariable());
    }

    public Routine Compile(List<Location> locations)
    {
        var done = _code.NewLabel();
        if (_type.Provided is not null)
        {
            Blame(PossibleFaults.SiteOfProvided(_type));
            _terms.Branch(_type.Provided, false, done);
        }

        var entries = locations.ToDictionary(location => location.Number, _ => _code.NewLabel());
        int first = locations[0].Number;
        _code
            .Location()
            .Plus(-first)
            .Switch([
                .. Enumerable
                    .Range(first, locations[^1].Number - first + 1)
                    .Select(number => entries.GetValueOrDefault(number, done)),
            ])
            .Jump(done);
        foreach (var location in locations)
        {
            _code.Mark(entries[location.Number]);
            EmitLocation(location, done);
            _code.Jump(done);
        }

        _code.Mark(done).Number(0).Emit(OpCodes.Ret);
        return _code.Finish();
    }

    private void EmitLocation(Location location, Label done)
    {
        var steps = location.Transitions.FindAll(step =>
            !_answersOffer || (step.Command is Receive && _program.MayMeet(step.Command))
        );
        var anyTaken = steps.Exists(step => step.Rank > 0 || step.Command is ElseGuard) ? _code.NewVariable() : null;
        for (int start = 0, end; start < steps.Count; start = end)
        {
            for (
                end = start + 1;
                end < steps.Count
                    && steps[start].Group != 0
                    && steps[end].Group == steps[start].Group
                    && steps[end].Rank == steps[start].Rank;

            )
            {
                end++;
            }

            Unit unit = new(_code.NewLabel(), anyTaken);
            if (start > 0 && steps[start].Rank > steps[start - 1].Rank)
            {
                _code.Load(anyTaken!).Jump(OpCodes.Brtrue, done);
            }

            if (steps[start] is { Command: ElseGuard, Group: 0 })
            {
                _code.Load(anyTaken!).Jump(OpCodes.Brtrue, unit.End);
            }

            steps[start..end].ForEach(step => EmitFirst(step, unit));
            _code.Jump(unit.End);
            for (int i = 0; i < unit.Inlined.Count; i++)
            {
                EmitInlined(unit.Inlined.GetAt(i).Key, unit);
            }

            _code.Mark(unit.End);
        }
    }

    private void EmitFirst(LocationEdge step, Unit unit)
    {
        var blocked = _code.NewLabel();
        void NoteTaken() => _ = unit.AnyTaken is null ? _code : _code.Number(1).Save(unit.AnyTaken);
        (_code.OnDraft, _terms.IsPastFirstStatement) = (false, false);
        Blame(step.Statement.Number);
        if (step.Command is Send put && _program.MayMeet(put) && !step.Target.IsInDeterministicStep)
        {
            var buffered = _code.NewLabel();
            _terms
                .Value(put.Channel)
                .Save(_channel)
                .Machine()
                .State()
                .Load(_channel)
                .Number(put.Values.Count)
                .Call(nameof(Machine.IsRendezvous))
                .Jump(OpCodes.Brfalse, buffered);
            SetFields(put);
            _code
                .Machine()
                .State()
                .Load(_channel)
                .Number(put.Values.Count)
                .Pid()
                .Number(step.Target.Number)
                .Call(nameof(Machine.Offer))
                .Jump(OpCodes.Brfalse, blocked);
            NoteTaken();
            Cover(step);
            _code.Jump(unit.End).Mark(buffered);
        }

        if (_answersOffer)
        {
            var take = (Receive)step.Command;
            _terms
                .Value(take.Channel)
                .Machine()
                .Call("get_" + nameof(Machine.OfferedChannel))
                .Jump(OpCodes.Bne_Un, blocked);
            int wanted = _terms.Want(take.Pattern);
            _code.Machine().Number(wanted).Call(nameof(Machine.OfferMatches)).Jump(OpCodes.Brfalse, blocked);
            _code.Machine().State().Number(take.Pattern.Matches.Count).Call(nameof(Machine.ForkHandshake));
        }
        else
        {
            EmitGuard(step.Command, blocked);
            _code.Machine().State().Call(nameof(Machine.Fork));
        }

        _code.Save(_code.Draft).OnDraft = true;
        NoteTaken();
        Cover(step);
        EmitEffect(step.Command, hasMessage: _answersOffer);
        EmitArrival(step, unit, null);
        _code.Mark(blocked);
    }

    private void EmitInlined(Location location, Unit unit)
    {
        (_code.OnDraft, _terms.IsPastFirstStatement) = (true, true);
        _code.Mark(unit.Inlined[location]);
        foreach (var step in location.Transitions)
        {
            var blocked = _code.NewLabel();
            Blame(step.Statement.Number);
            EmitGuard(step.Command, blocked);
            Cover(step);
            EmitEffect(step.Command, hasMessage: false);
            EmitArrival(step, unit, location);
            _code.Mark(blocked);
        }

        if (location.IsInDeterministicStep)
        {
            Blame(location.Transitions[0].Statement.Number);
            _code.Machine().Call(nameof(Machine.Fail)).Emit(OpCodes.Pop).Jump(unit.End);
        }
        else
        {
            Rest(location, nameof(Machine.Commit), unit);
        }
    }

    private void Blame(int site)
    {
        if (_compiled.Faults.Sites.Contains(site))
        {
            _code.Machine().Number(site).Call("set_" + nameof(Machine.Site));
        }
    }

    private void Cover(LocationEdge step) => _code.Machine().Number(step.Statement.Number).Call(nameof(Machine.Cover));

    private void EmitGuard(Command command, Label blocked)
    {
        switch (command)
        {
            case Guard wait:
                _terms.Branch(wait.Condition, false, blocked);
                break;
            case Exit when _type.Kind != ProctypeKind.Process:
                _code.Jump(blocked);
                break;
            case Exit:
                _terms.Value(_program.ProcessCount).Pid().Plus(1).Jump(OpCodes.Bne_Un, blocked);
                break;
            case Send put:
                _terms
                    .Value(put.Channel)
                    .Save(_channel)
                    .Machine()
                    .State()
                    .Load(_channel)
                    .Number(put.Values.Count)
                    .Call(nameof(Machine.HasRoom))
                    .Jump(OpCodes.Brfalse, blocked);
                break;
            case Receive take:
                _terms.Value(take.Channel).Save(_channel);
                _terms
                    .Find(_channel, take.Pattern, take.Pattern.Matches.Count)
                    .Save(_position)
                    .Load(_position)
                    .Number(0)
                    .Jump(OpCodes.Blt, blocked);
                break;
            default:
                break;
        }
    }

    private void EmitEffect(Command command, bool hasMessage)
    {
        _code.EndCommand();
        switch (command)
        {
            case Assert require:
                var holds = _code.NewLabel();
                _terms
                    .Branch(require.Condition, true, holds)
                    .Machine()
                    .Call(nameof(Machine.Fail))
                    .Emit(OpCodes.Pop)
                    .Mark(holds);
                break;
            case Store store:
                _terms.Assign(store);
                break;
            case Initialize block:
                block.Stores.ToList().ForEach(_terms.Assign);
                break;
            case Evaluate evaluate:
                evaluate.Values.ToList().ForEach(value => _terms.Value(value).Emit(OpCodes.Pop));
                break;
            case Send put:
                SetFields(put);
                _code
                    .Machine()
                    .State()
                    .Load(_channel)
                    .Number(put.Values.Count)
                    .Number(put.IsSorted ? 1 : 0)
                    .Call(nameof(Machine.Send));
                break;
            case Receive take:
                EmitReceive(take, hasMessage);
                break;
            case SetPriority change:
                _code.Machine().State();
                _terms.Value(change.Pid);
                _terms.Value(change.Priority).Call(nameof(Machine.SetPriority));
                break;
            case Exit:
                _code.Machine().State().Pid().Call(nameof(Machine.Remove));
                break;
            default:
                break;
        }
    }

    private void EmitReceive(Receive take, bool hasMessage)
    {
        if (!hasMessage)
        {
            _code
                .Machine()
                .State()
                .Load(_channel)
                .Load(_position)
                .Number(take.Pattern.Matches.Count)
                .Number(take.Keeps ? 1 : 0)
                .Call(nameof(Machine.Receive));
        }

        foreach (var (index, target) in take.Pattern.Targets.Index().Where(field => field.Item is not null))
        {
            _terms.Address(target!).Machine().Number(index).Call(nameof(Machine.Field)).Write(target!.Type);
        }
    }

    private void SetFields(Send put)
    {
        foreach (var (index, value) in put.Values.Index())
        {
            _code.Machine().Number(index);
            _terms.Value(value).Call(nameof(Machine.SetField));
        }
    }

    private void EmitArrival(LocationEdge step, Unit unit, Location? from)
    {
        var target = step.Target;
        bool isKnown = unit.Inlined.TryGetValue(target, out var label),
            isForward = from is null || !isKnown || unit.Inlined.IndexOf(target) > unit.Inlined.IndexOf(from);
        if (
            !target.IsInDeterministicStep
            && !(
                step.IsAtomic
                && isForward
                && (isKnown || (unit.Inlined.Count < MostInlinedLocations && HasNoChoice(target)))
            )
        )
        {
            Rest(
                step.Command is Exit ? null : target,
                step.IsAtomic ? nameof(Machine.GoOn) : nameof(Machine.Commit),
                unit
            );
            return;
        }

        if (!isKnown)
        {
            unit.Inlined[target] = label = _code.NewLabel();
        }
        else if (!isForward)
        {
            _code.Machine().Number(PossibleFaults.EndlessStep).Call("set_" + nameof(Machine.Site));
            _code
                .Machine()
                .State()
                .Number(target.Number)
                .Call(nameof(Machine.IsLooping))
                .Jump(OpCodes.Brtrue, unit.End);
        }

        if (_compiled.WatchesOwnProgress)
        {
            MoveTo(target);
        }

        _code.Jump(label);
    }

    /// <summary>Whether at most one step can be taken, and by the process alone.</summary>
    private bool HasNoChoice(Location location) =>
        _type.Provided is null
        && !_program.UsesPriorities
        && _program.LastMover is null
        && !location.Transitions.Exists(step => _program.MayMeet(step.Command))
        && location
            .Transitions.Skip(1)
            .Zip(location.Transitions)
            .All(pair =>
                pair.First.Rank > pair.Second.Rank
                || (pair.First.Group != 0 ? pair.First.Group == pair.Second.Group : pair.First.Command is ElseGuard)
            );

    private void MoveTo(Location location) =>
        _code
            .State()
            .Frame()
            .Emit(OpCodes.Add)
            .Plus(-_compiled.LocationType.Bytes)
            .Number(location.Number)
            .Write(_compiled.LocationType);

    private void Rest(Location? location, string handOver, Unit unit)
    {
        if (location is not null)
        {
            MoveTo(location);
        }

        if (_program.LastMover is { } mover && _type.Kind == ProctypeKind.Process)
        {
            _terms.Address(mover).Pid().Write(mover.Type);
        }

        _code.Machine().Pid().Call(handOver).Jump(unit.End);
    }

    /// <summary>The code of one step, or of a d_step's group, with the locations that it runs on through.</summary>
    private sealed record Unit(Label End, LocalBuilder? AnyTaken)
    {
        public OrderedDictionary<Location, Label> Inlined { get; } = [];
    }
}
