using System.Reflection.Emit;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Compiles the two halves of a simple statement: its guard, which jumps to a label if the statement is blocked, and
/// its effect. The effect of a send or a receive uses what its guard has worked out, and so must come after it.
/// </summary>
internal sealed class CommandEmitter(PromelaProgram program, ProcessType type, Assembler code, TermEmitter terms)
{
    /// <summary>The number of the channel that the last guard has tested.</summary>
    private readonly LocalBuilder _channel = code.NewVariable();

    /// <summary>The position of the message that the last guard has found.</summary>
    private readonly LocalBuilder _position = code.NewVariable();

    public void EmitGuard(Command command, Label blocked)
    {
        switch (command)
        {
            case Guard guard:
                terms.JumpIf(guard.Condition, isTrue: false, blocked);
                break;
            case Exit when type.Kind != ProctypeKind.Process:
                code.Jump(blocked);
                break;
            case Exit:
                // Only the process with the highest pid can go.
                terms.PushValue(program.ProcessCount);
                code.PushPid().Add(1).Jump(OpCodes.Bne_Un, blocked);
                break;
            case Send send:
                EvaluateChannel(send);
                PushChannelArguments().Push(send.Values.Count).Call(nameof(Machine.HasRoom));
                code.Jump(OpCodes.Brfalse, blocked);
                break;
            case Receive receive:
                EvaluateChannel(receive);
                terms.PushMessagePosition(_channel, receive.Pattern, receive.Pattern.Matches.Count);
                code.PopInto(_position);
                code.Push(_position).Push(0).Jump(OpCodes.Blt, blocked);
                break;
            default:
                break;
        }
    }

    public void EmitEffect(Command command)
    {
        code.ReleaseTemporaries();
        switch (command)
        {
            case Assert assertion:
                EmitAssertion(assertion);
                break;
            case Store store:
                terms.Assign(store);
                break;
            case Initialize declaration:
                terms.AssignAll(declaration.Stores);
                break;
            case Evaluate evaluate:
                EvaluateAndDiscard(evaluate.Values);
                break;
            case Send send:
                SetFields(send);
                PushChannelArguments().Push(send.Values.Count).Push(send.IsSorted).Call(nameof(Machine.Send));
                break;
            case Receive receive:
                PushChannelArguments().Push(_position).Push(receive.Pattern.Matches.Count).Push(receive.KeepsMessage);
                code.Call(nameof(Machine.Receive));
                AssignFields(receive.Pattern);
                break;
            case SetPriority change:
                code.PushMachine().PushState();
                terms.PushValue(change.Pid);
                terms.PushValue(change.Priority);
                code.Call(nameof(Machine.SetPriority));
                break;
            case Exit:
                code.PushMachine().PushState().PushPid().Call(nameof(Machine.RemoveProcess));
                break;
            default:
                break;
        }
    }

    /// <summary>The sender's half of a rendezvous. It falls through if a receiver has made a successor.</summary>
    /// <param name="send">The send.</param>
    /// <param name="target">Where the sender is afterwards.</param>
    /// <param name="buffered">Where to go if the channel turns out to be no rendezvous channel.</param>
    /// <param name="blocked">Where to go if no process takes the message.</param>
    public void EmitOffer(Send send, Location target, Label buffered, Label blocked)
    {
        EvaluateChannel(send);
        PushChannelArguments().Push(send.Values.Count).Call(nameof(Machine.IsRendezvous));
        code.Jump(OpCodes.Brfalse, buffered);

        SetFields(send);
        PushChannelArguments().Push(send.Values.Count).PushPid().Push(target.Number).Call(nameof(Machine.Offer));
        code.Jump(OpCodes.Brfalse, blocked);
    }

    /// <summary>The guard of the receiver's half of a rendezvous.</summary>
    public void EmitHandshakeGuard(Receive receive, Label blocked)
    {
        terms.PushValue(receive.Channel);
        code.PushProperty(nameof(Machine.OfferedChannel)).Jump(OpCodes.Bne_Un, blocked);

        int conditionCount = terms.SetConditions(receive.Pattern);
        code.PushMachine().Push(conditionCount).Call(nameof(Machine.OfferMatches));
        code.Jump(OpCodes.Brfalse, blocked);
    }

    /// <summary>The effect of the receiver's half. The message is in the machine's fields already.</summary>
    public void EmitHandshakeEffect(Receive receive)
    {
        code.ReleaseTemporaries();
        AssignFields(receive.Pattern);
    }

    private void EmitAssertion(Assert assertion)
    {
        var holds = code.NewLabel();
        terms.JumpIf(assertion.Condition, isTrue: true, holds);
        code.Fail();
        code.Mark(holds);
    }

    /// <summary>A search prints nothing, but a value may still fail or start a process.</summary>
    private void EvaluateAndDiscard(IReadOnlyList<PromelaTerm> values)
    {
        foreach (var value in values)
        {
            terms.PushValue(value);
            code.Emit(OpCodes.Pop);
        }
    }

    private void EvaluateChannel(Transfer transfer)
    {
        terms.PushValue(transfer.Channel);
        code.PopInto(_channel);
    }

    /// <summary>Pushes what each call about a channel starts with.</summary>
    private Assembler PushChannelArguments() => code.PushMachine().PushState().Push(_channel);

    private void SetFields(Send send)
    {
        foreach (var (field, value) in send.Values.Index())
        {
            code.PushMachine().Push(field);
            terms.PushValue(value);
            code.Call(nameof(Machine.SetField));
        }
    }

    private void AssignFields(ReceivePattern pattern)
    {
        foreach (var (field, target) in pattern.Targets.Index())
        {
            if (target is not null)
            {
                terms.PushAddress(target);
                code.PushMachine().Push(field).Call(nameof(Machine.GetField));
                code.Write(target.Type);
            }
        }
    }
}
