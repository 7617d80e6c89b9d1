using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>What one process can do in one world.</summary>
internal sealed class Turn(Interpreter interpreter, World world, int pid, bool timeout)
{
    private readonly Instance _actor = world[pid];
    private readonly List<Move> _moves = [];

    public List<Move> Moves() =>
        Try(step =>
            step.Command is Put && Offer(step) is bool taken
                ? taken
                : Attempt(step, evaluator => IsPossible(step, evaluator), null)
        );

    /// <summary>The steps of a location that are taken, given which can be. The callback takes a step if it can.</summary>
    private static void Choose(Location at, Func<Transition, bool> take)
    {
        List<Transition> taken = [];
        foreach (var step in at.Transitions)
        {
            bool isOverruled = taken.Exists(earlier =>
                earlier.Rank < step.Rank || (step.Group != 0 ? earlier.Group == step.Group : step.Command is Otherwise)
            );
            if (!isOverruled && take(step))
            {
                taken.Add(step);
            }
        }
    }

    private List<Move> Try(Func<Transition, bool> take)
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

    private bool Test(Transition step, Func<Evaluator, bool> condition, int? site = null)
    {
        Evaluator evaluator = new(interpreter, world, pid, timeout);
        bool isMet = condition(evaluator);
        if (evaluator.Fault is not null)
        {
            Deed deed = new(_actor, step, world);
            deed.Fail(Fault.Of(step, evaluator.Fault, []) with { Site = site ?? step.Statement.Number });
            _moves.Add(new Move([deed], MoveKind.Impossible));
        }

        return isMet;
    }

    private bool IsPossible(Transition step, Evaluator evaluator) =>
        step.Command switch
        {
            Await wait => evaluator.IsTrue(wait.Condition),
            Exit => pid == world.Processes.Count - 1 && pid != Instance.NoPid,
            Put put => evaluator.Open(evaluator.Value(put.Channel), put.Values.Count) is { } mailbox
                && (
                    mailbox.Channel.Capacity > 0
                        ? mailbox.Count < mailbox.Channel.Capacity
                        : evaluator.Fail("a d_step cannot send on a rendezvous channel") != 0
                ),
            Take take => evaluator.Value(take.Channel) is var number
                && evaluator.Wanted(take.Pattern) is var wanted
                && evaluator.Open(number) is { } mailbox
                && Evaluator.Find(mailbox.Messages, wanted, take.Pattern.IsRandom) >= 0,
            _ => true,
        };

    /// <summary>Offers a message to all other processes; null unless the step is a rendezvous.</summary>
    private bool? Offer(Transition step)
    {
        var put = (Put)step.Command;
        Evaluator probe = new(interpreter, world, pid, timeout);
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
        Deed sent = new(_actor, step, world.Copy());
        sent.After[pid].At = step.Target;
        new Effects(interpreter, sent, timeout).Record(mailbox, message, isSend: true, 0);
        Handshake offer = new(sent, mailbox, message);
        List<Move> answers =
        [
            .. world
                .Processes.Where(other => other.Pid != pid)
                .SelectMany(other => new Turn(interpreter, world, other.Pid, timeout).Accept(offer)),
        ];
        _moves.AddRange(answers);
        return Interpreter.AnyIsPossible(answers);
    }

    private List<Move> Accept(Handshake offer) =>
        !_actor.At.Transitions.Exists(step => interpreter.Program.MayMeet(step.Command) && step.Command is Take)
            ? []
            : Try(step =>
                step.Command is Take take
                && Attempt(
                    step,
                    evaluator =>
                        evaluator.Value(take.Channel) == offer.Mailbox.Number
                        && Evaluator.Find([offer.Message], evaluator.Wanted(take.Pattern), isRandom: false) == 0,
                    offer
                )
            );

    private bool Attempt(Transition step, Func<Evaluator, bool> guard, Handshake? offer)
    {
        if (!Test(step, guard))
        {
            return false;
        }

        Deed deed = new(_actor, step, (offer?.Sent.After ?? world).Copy());
        new Effects(interpreter, deed, timeout).Perform(step, offer?.Message);
        var last = Finish(deed, step);
        if (interpreter.Program.LastMover is { } mover && pid != Instance.NoPid)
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
    private Transition? Finish(Deed deed, Transition step)
    {
        HashSet<string> seen = [];
        for (int count = 0; step.Target.IsInDeterministicStep; count++)
        {
            var next = step.Target.Transitions.Find(option => IsPossibleInside(deed, option));
            interpreter.Budget.ThrowIfSpent();
            if (next is null)
            {
                string message = $"the d_step blocks at line {step.Target.Place.Location.Line}";
                deed.Fail(Fault.Of(step.Target.Transitions[0], message, []));
                return null;
            }

            if (count % 1024 == 1023 && !seen.Add(deed.After.Key))
            {
                deed.Fail(new Fault(PossibleFaults.EndlessStep, deed.Step.Place, "the d_step never ends", []));
                return null;
            }

            deed.Performed.Add(next);
            new Effects(interpreter, deed, timeout: false).Perform(step = next, null);
        }

        return step;
    }

    private bool IsPossibleInside(Deed deed, Transition step)
    {
        Evaluator evaluator = new(interpreter, deed.After, pid);
        bool isPossible = IsPossible(step, evaluator);
        if (evaluator.Fault is not null)
        {
            deed.Fail(Fault.Of(step, evaluator.Fault, []));
        }

        return isPossible;
    }

    private sealed record Handshake(Deed Sent, Mailbox Mailbox, int[] Message);
}
