using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Finds the moves of one process in one state, by Promela's rules of executability. A guard is tested on the state
/// itself, and each step that passes is carried out on a copy. A rendezvous is a move of its sender, which offers the
/// message to a finder for each other process. An object is used for one search only.
/// </summary>
internal sealed class MoveFinder(Interpreter interpreter, GlobalState state, int pid, bool timeout)
{
    /// <summary>
    /// A d_step's state is remembered once in this many statements. A longer interval makes fewer keys, and sees an
    /// endless loop later.
    /// </summary>
    private const int CycleCheckInterval = 1024;

    private readonly ProcessState _actor = state[pid];
    private readonly List<Move> _moves = [];

    /// <summary>The moves that the process starts, whatever the priorities of the others.</summary>
    public List<Move> FindOwnMoves() => CollectMoves(TryOwnStep);

    /// <summary>Whether a step that has been taken from the same location rules another one out.</summary>
    private static bool Overrules(LocationEdge taken, LocationEdge step)
    {
        if (taken.Rank < step.Rank)
        {
            return true;
        }

        return step.Group != 0 ? taken.Group == step.Group : step.Command is ElseGuard;
    }

    private static bool CanSendToBuffer(Send send, TermEvaluator evaluator)
    {
        if (evaluator.OpenChannel(send.Channel, send.Values.Count) is not { } channel)
        {
            return false;
        }

        // Outside a d_step, a send on a rendezvous channel is an offer, and does not come here.
        if (channel.IsRendezvous)
        {
            evaluator.Fail("a d_step cannot send on a rendezvous channel");
            return false;
        }

        return channel.Count < channel.Declared.Capacity;
    }

    private static bool CanReceiveFromBuffer(Receive receive, TermEvaluator evaluator)
    {
        int number = evaluator.Evaluate(receive.Channel);
        var wanted = evaluator.EvaluatePattern(receive.Pattern);
        return evaluator.OpenChannel(number) is { } channel
            && TermEvaluator.FindMessage(channel.ReadMessages(), wanted, receive.Pattern.IsRandom) >= 0;
    }

    /// <summary>Tries the steps of the process's location in order.</summary>
    /// <param name="tryStep">Adds the moves of a step, and tells whether the step can be taken.</param>
    private List<Move> CollectMoves(Func<LocationEdge, bool> tryStep)
    {
        if (!IsProvidedClauseTrue())
        {
            return _moves;
        }

        List<LocationEdge> takenSteps = [];
        foreach (var step in _actor.At.Transitions)
        {
            bool isOverruled = takenSteps.Exists(taken => Overrules(taken, step));
            if (!isOverruled && tryStep(step))
            {
                takenSteps.Add(step);
            }
        }

        return _moves;
    }

    private bool IsProvidedClauseTrue()
    {
        if (_actor.Type.Provided is not { } provided)
        {
            return true;
        }

        var evaluator = NewEvaluator();
        bool isTrue = evaluator.IsTrue(provided);
        ReportGuardFault(_actor.At.Transitions[0], evaluator, PossibleFaults.SiteOfProvided(_actor.Type));
        return isTrue;
    }

    private bool TryOwnStep(LocationEdge step)
    {
        if (step is { Command: Send send, Target.IsInDeterministicStep: false } && IsRendezvous(send))
        {
            return TryOffer(step, send);
        }

        var evaluator = NewEvaluator();
        bool isExecutable = IsExecutable(step, evaluator);
        ReportGuardFault(step, evaluator);
        if (isExecutable)
        {
            AddMove(step, offer: null);
        }

        return isExecutable;
    }

    private bool IsExecutable(LocationEdge step, TermEvaluator evaluator) =>
        step.Command switch
        {
            Guard guard => evaluator.IsTrue(guard.Condition),
            Exit => pid == state.Processes.Count - 1 && pid != ProcessState.NoPid,
            Send send => CanSendToBuffer(send, evaluator),
            Receive receive => CanReceiveFromBuffer(receive, evaluator),
            _ => true,
        };

    private bool IsRendezvous(Send send) => NewEvaluator().OpenChannel(send.Channel) is { IsRendezvous: true };

    /// <summary>Offers a message to all other processes, and tells whether one of them can take it.</summary>
    private bool TryOffer(LocationEdge step, Send send)
    {
        var evaluator = NewEvaluator();
        var channel = evaluator.OpenChannel(send.Channel, send.Values.Count)!;
        int[] message = channel.ToMessage(evaluator.EvaluateAll(send.Values));
        ReportGuardFault(step, evaluator);

        Execution sent = new(_actor, step, state.Copy());
        sent.After[pid].At = step.Target;
        new StepExecutor(interpreter, sent, timeout).RecordTransfer(channel, message, isSend: true, position: 0);

        RendezvousOffer offer = new(sent, channel.Number, message);
        var handshakes = state
            .Processes.Where(other => other.Pid != pid)
            .SelectMany(other => new MoveFinder(interpreter, state, other.Pid, timeout).FindHandshakes(offer))
            .ToList();
        _moves.AddRange(handshakes);
        return Interpreter.AnyIsPossible(handshakes);
    }

    /// <summary>The moves in which the process takes what another one offers.</summary>
    private List<Move> FindHandshakes(RendezvousOffer offer)
    {
        bool mayAccept = _actor.At.Transitions.Exists(step =>
            interpreter.Program.MayRendezvous(step.Command) && step.Command is Receive
        );
        return mayAccept ? CollectMoves(step => TryAccept(step, offer)) : [];
    }

    private bool TryAccept(LocationEdge step, RendezvousOffer offer)
    {
        if (step.Command is not Receive receive)
        {
            return false;
        }

        var evaluator = NewEvaluator();
        bool accepts =
            evaluator.Evaluate(receive.Channel) == offer.ChannelNumber
            && TermEvaluator.Matches(offer.Message, evaluator.EvaluatePattern(receive.Pattern));
        ReportGuardFault(step, evaluator);
        if (accepts)
        {
            AddMove(step, offer);
        }

        return accepts;
    }

    /// <summary>Carries out a step whose guard holds, with the rest of its d_step if it starts one.</summary>
    private void AddMove(LocationEdge step, RendezvousOffer? offer)
    {
        var before = offer?.Sent.After ?? state;
        Execution execution = new(_actor, step, before.Copy());
        new StepExecutor(interpreter, execution, timeout).Execute(step, offer?.Message);
        var lastStep = FinishDStep(execution);
        if (interpreter.Program.LastMover is { } lastMover && pid != ProcessState.NoPid)
        {
            execution.After.Globals[lastMover.Offset] = (byte)pid;
        }

        IReadOnlyList<Execution> executions = offer is null ? [execution] : [offer.Sent, execution];
        var kind = lastStep is null ? MoveKind.Abandoned : MoveKind.Taken;
        _moves.Add(new Move(executions, kind, StaysAtomic: lastStep is { IsAtomic: true }));
    }

    /// <summary>
    /// Runs on until the process is outside any d_step, and gives the last step; null if it blocks or loops for ever.
    /// </summary>
    private LocationEdge? FinishDStep(Execution execution)
    {
        var step = execution.Step;
        HashSet<string> seenStates = [];
        for (int count = 1; step.Target.IsInDeterministicStep; count++)
        {
            var location = step.Target;
            var next = location.Transitions.Find(option => IsExecutableInDStep(execution, option));
            interpreter.Budget.ThrowIfSpent();
            if (next is null)
            {
                string message = $"the d_step blocks at line {location.Place.Location.Line}";
                execution.Fail(RuntimeFault.Of(location.Transitions[0], message, namesRead: []));
                return null;
            }

            // A d_step is deterministic, so once a state repeats it does so for ever.
            if (count % CycleCheckInterval == 0 && !seenStates.Add(execution.After.Key))
            {
                var place = execution.Step.Place;
                execution.Fail(new RuntimeFault(PossibleFaults.EndlessStep, place, "the d_step never ends", []));
                return null;
            }

            execution.LaterSteps.Add(next);
            new StepExecutor(interpreter, execution, timeout: false).Execute(next, offeredMessage: null);
            step = next;
        }

        return step;
    }

    private bool IsExecutableInDStep(Execution execution, LocationEdge step)
    {
        TermEvaluator evaluator = new(interpreter, execution.After, pid);
        bool isExecutable = IsExecutable(step, evaluator);
        if (evaluator.Fault is not null)
        {
            execution.Fail(RuntimeFault.Of(step, evaluator.Fault, namesRead: []));
        }

        return isExecutable;
    }

    private TermEvaluator NewEvaluator() => new(interpreter, state, pid, timeout);

    /// <summary>If evaluating a guard has met a fault, adds an impossible move that carries it.</summary>
    private void ReportGuardFault(LocationEdge step, TermEvaluator evaluator, int? site = null)
    {
        if (evaluator.Fault is null)
        {
            return;
        }

        var fault = RuntimeFault.Of(step, evaluator.Fault, namesRead: []);
        Execution execution = new(_actor, step, state);
        execution.Fail(fault with { Site = site ?? fault.Site });
        _moves.Add(new Move([execution], MoveKind.Impossible));
    }

    /// <summary>The sender's half of a rendezvous. Each receiver starts from the state after it.</summary>
    private sealed record RendezvousOffer(Execution Sent, int ChannelNumber, int[] Message);
}
