using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>What one process can do in one world.</summary>
internal sealed class EnabledMoves(Interpreter interpreter, GlobalState world, int pid, bool timeout)
{
    private readonly ProcessState _actor = world[pid];
    private readonly List<Move> _moves = [];

    public List<Move> Moves() =>
        Try(step =>
            step.Command is Send && Offer(step) is bool taken
                ? taken
                : Attempt(step, evaluator => IsPossible(step, evaluator), null)
        );

    /// <summary>The steps of a location that are taken, given which can be. The callback takes a step if it can.</summary>
    private static void Choose(Location at, Func<LocationEdge, bool> take)
    {
        List<LocationEdge> taken = [];
        foreach (var step in at.Transitions)
        {
            bool isOverruled = taken.Exists(earlier =>
                earlier.Rank < step.Rank || (step.Group != 0 ? earlier.Group == step.Group : step.Command is ElseGuard)
            );
            if (!isOverruled && take(step))
            {
                taken.Add(step);
            }
        }
    }

    private List<Move> Try(Func<LocationEdge, bool> take)
    {
        int site = PossibleFaults.SiteOfProvided(_actor.Type);
        if (
            _actor.Type.Provided is not { } provided
            || Test(_actor.At.Transitions[0], evaluator => evaluator.IsTrue(provided), site)
        )
        {
            Choose(_actor.At, take);
        }

        return _moves;
    }

    private bool Test(LocationEdge step, Func<TermEvaluator, bool> condition, int? site = null)
    {
        TermEvaluator evaluator = new(interpreter, world, pid, timeout);
        bool isMet = condition(evaluator);
        if (evaluator.Fault is not null)
        {
            Execution deed = new(_actor, step, world);
            deed.Fail(RuntimeFault.Of(step, evaluator.Fault, []) with { Site = site ?? step.Statement.Number });
            _moves.Add(new Move([deed], MoveKind.Impossible));
        }

        return isMet;
    }

    private bool IsPossible(LocationEdge step, TermEvaluator evaluator) =>
        step.Command switch
        {
            Guard wait => evaluator.IsTrue(wait.Condition),
            Exit => pid == world.Processes.Count - 1 && pid != ProcessState.NoPid,
            Send put => evaluator.Open(evaluator.Value(put.Channel), put.Values.Count) is { } mailbox
                && (
                    mailbox.Channel.Capacity > 0
                        ? mailbox.Count < mailbox.Channel.Capacity
                        : evaluator.Fail("a d_step cannot send on a rendezvous channel") != 0
                ),
            Receive take => evaluator.Value(take.Channel) is var number
                && evaluator.Wanted(take.Pattern) is var wanted
                && evaluator.Open(number) is { } mailbox
                && TermEvaluator.Find(mailbox.Messages, wanted, take.Pattern.IsRandom) >= 0,
            _ => true,
        };

    /// <summary>Offers a message to all other processes; null unless the step is a rendezvous.</summary>
    private bool? Offer(LocationEdge step)
    {
        var put = (Send)step.Command;
        TermEvaluator probe = new(interpreter, world, pid, timeout);
        if (
            step.Target.IsInDeterministicStep
            || probe.Open(probe.Value(put.Channel)) is not { Channel.Capacity: 0 } mailbox
        )
        {
            return null;
        }

        int[] message = [];
        Test(step, evaluator =>
            (
                message = evaluator
                    .Open(evaluator.Value(put.Channel), put.Values.Count)!
                    .Fit([.. put.Values.Select(evaluator.Value)])
            ).Length > 0
        );
        Execution sent = new(_actor, step, world.Copy());
        sent.After[pid].At = step.Target;
        new Effects(interpreter, sent, timeout).Record(mailbox, message, isSend: true, 0);
        Handshake offer = new(sent, mailbox, message);
        List<Move> answers =
        [
            .. world
                .Processes.Where(other => other.Pid != pid)
                .SelectMany(other => new EnabledMoves(interpreter, world, other.Pid, timeout).Accept(offer)),
        ];
        _moves.AddRange(answers);
        return Interpreter.AnyIsPossible(answers);
    }

    private List<Move> Accept(Handshake offer) =>
        !_actor.At.Transitions.Exists(step => interpreter.Program.MayMeet(step.Command) && step.Command is Receive)
            ? []
            : Try(step =>
                step.Command is Receive take
                && Attempt(
                    step,
                    evaluator =>
                        evaluator.Value(take.Channel) == offer.Mailbox.Number
                        && TermEvaluator.Find([offer.Message], evaluator.Wanted(take.Pattern), isRandom: false) == 0,
                    offer
                )
            );

    private bool Attempt(LocationEdge step, Func<TermEvaluator, bool> guard, Handshake? offer)
    {
        if (!Test(step, guard))
        {
            return false;
        }

        Execution deed = new(_actor, step, (offer?.Sent.After ?? world).Copy());
        new Effects(interpreter, deed, timeout).Perform(step, offer?.Message);
        var last = Finish(deed, step);
        if (interpreter.Program.LastMover is { } mover && pid != ProcessState.NoPid)
        {
            deed.After.Globals[mover.Offset] = (byte)pid;
        }

        _moves.Add(
            new Move(
                offer is null ? [deed] : [offer.Sent, deed],
                last is null ? MoveKind.Abandoned : MoveKind.Taken,
                last?.IsAtomic == true
            )
        );
        return true;
    }

    /// <summary>Runs the rest of a d_step, and gives its last step; null if it has none.</summary>
    private LocationEdge? Finish(Execution deed, LocationEdge step)
    {
        HashSet<string> seen = [];
        for (int count = 0; step.Target.IsInDeterministicStep; count++)
        {
            var next = step.Target.Transitions.Find(option => IsPossibleInside(deed, option));
            interpreter.Budget.ThrowIfSpent();
            if (next is null)
            {
                string message = $"the d_step blocks at line {step.Target.Place.Location.Line}";
                deed.Fail(RuntimeFault.Of(step.Target.Transitions[0], message, []));
                return null;
            }

            if (count % 1024 == 1023 && !seen.Add(deed.After.Key))
            {
                deed.Fail(new RuntimeFault(PossibleFaults.EndlessStep, deed.Step.Place, "the d_step never ends", []));
                return null;
            }

            deed.Performed.Add(next);
            new Effects(interpreter, deed, timeout: false).Perform(step = next, null);
        }

        return step;
    }

    private bool IsPossibleInside(Execution deed, LocationEdge step)
    {
        TermEvaluator evaluator = new(interpreter, deed.After, pid);
        bool isPossible = IsPossible(step, evaluator);
        if (evaluator.Fault is not null)
        {
            deed.Fail(RuntimeFault.Of(step, evaluator.Fault, []));
        }

        return isPossible;
    }

    private sealed record Handshake(Execution Sent, ChannelState Mailbox, int[] Message);
}
