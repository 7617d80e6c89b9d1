using System.Reflection.Emit;
using Interlock.Core;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Compiles terms and assignments. Arithmetic and variables become plain IL, and questions about channels and processes
/// become calls of the <see cref="Machine"/>. After a run-time error the code goes on with 0, or with element 0.
/// </summary>
internal sealed class TermEmitter(Assembler code)
{
    /// <summary>The runtime's stack of operands has 65,535 places, and a level leaves at most three on it.</summary>
    private const int DeepestTerm = 20_000;

    /// <summary>IL leaves a shift by 32 or more unspecified. C#, and so the interpreter, uses the low bits.</summary>
    private const int ShiftCountMask = 31;

    private int _depth;

    /// <summary><c>timeout</c> is true only for the first statement of a step.</summary>
    public bool IsPastFirstStatement { get; set; }

    public void PushValue(PromelaTerm term)
    {
        _depth++;
        if (_depth > DeepestTerm)
        {
            throw new LimitException($"an expression is more than {DeepestTerm:N0} operators deep");
        }

        EmitTerm(term);
        _depth--;
    }

    public LocalBuilder EvaluateToTemporary(PromelaTerm term)
    {
        PushValue(term);
        return code.PopIntoTemporary();
    }

    /// <summary>Jumps if a term's truth is the given one, with short-circuit evaluation.</summary>
    public void JumpIf(PromelaTerm term, bool isTrue, Label target)
    {
        switch (term)
        {
            case OperatorTerm { Op: PromelaOperator.Not, Operands: [var operand] }:
                JumpIf(operand, !isTrue, target);
                break;
            case OperatorTerm
            {
                Op: PromelaOperator.And or PromelaOperator.Or,
                Operands: [var left, var right]
            } junction:
                // If the left operand has this truth, so has the whole, and the right one is skipped.
                bool decidingTruth = junction.Op == PromelaOperator.Or;
                var end = code.NewLabel();
                JumpIf(left, decidingTruth, decidingTruth == isTrue ? target : end);
                JumpIf(right, isTrue, target);
                code.Mark(end);
                break;
            default:
                PushValue(term);
                code.Jump(isTrue ? OpCodes.Brtrue : OpCodes.Brfalse, target);
                break;
        }
    }

    public void Assign(Store store)
    {
        var type = store.Target.Type;
        var value = EvaluateToTemporary(store.Value);
        if (store.Count == 1)
        {
            PushAddress(store.Target);
            code.Push(value).Write(type);
            return;
        }

        // A loop fills the scalars from the last to the first.
        var offset = code.Push(store.Count * type.Bytes).PopIntoTemporary();
        var loop = code.NewLabel();
        code.Mark(loop);
        code.Push(offset).Add(-type.Bytes).PopInto(offset);
        PushAddress(store.Target);
        code.Push(offset).Emit(OpCodes.Add);
        code.Push(value).Write(type);
        code.Push(offset).Jump(OpCodes.Brtrue, loop);
    }

    public void AssignAll(IEnumerable<Store> stores)
    {
        foreach (var store in stores)
        {
            Assign(store);
        }
    }

    public void PushAddress(Load load)
    {
        if (load.Variable.IsGlobal)
        {
            code.PushState();
        }
        else
        {
            code.PushFrameAddress();
        }

        AddOffsetOf(load);
    }

    /// <summary>Pushes the position of the message that a pattern takes, or -1.</summary>
    /// <param name="channel">The channel's number.</param>
    /// <param name="pattern">The pattern.</param>
    /// <param name="fieldCount">The channel's number of fields, or <see cref="Machine.AnyFieldCount"/>.</param>
    public void PushMessagePosition(LocalBuilder channel, ReceivePattern pattern, int fieldCount)
    {
        int conditionCount = SetConditions(pattern);
        code.PushMachine().PushState().Push(channel);
        code.Push(fieldCount).Push(conditionCount).Push(pattern.IsRandom);
        code.Call(nameof(Machine.FindMessage));
    }

    /// <summary>Tells the machine the values that a pattern asks for, and gives their number.</summary>
    public int SetConditions(ReceivePattern pattern)
    {
        // All are evaluated first, as one may hold a poll, which sets the machine's conditions too.
        List<(int Field, LocalBuilder Value)> conditions = [];
        foreach (var (field, match) in pattern.Matches.Index())
        {
            if (match is not null)
            {
                conditions.Add((field, EvaluateToTemporary(match)));
            }
        }

        foreach (var (index, (field, value)) in conditions.Index())
        {
            code.PushMachine().Push(index).Push(field).Push(value).Call(nameof(Machine.SetCondition));
        }

        return conditions.Count;
    }

    private static OpCode InstructionOf(PromelaOperator op) =>
        op switch
        {
            PromelaOperator.Add => OpCodes.Add,
            PromelaOperator.Subtract => OpCodes.Sub,
            PromelaOperator.Multiply => OpCodes.Mul,
            PromelaOperator.Divide => OpCodes.Div,
            PromelaOperator.Remainder => OpCodes.Rem,
            PromelaOperator.BitAnd => OpCodes.And,
            PromelaOperator.BitOr => OpCodes.Or,
            PromelaOperator.BitXor => OpCodes.Xor,
            PromelaOperator.ShiftLeft => OpCodes.Shl,
            PromelaOperator.ShiftRight => OpCodes.Shr,
            PromelaOperator.Equal => OpCodes.Ceq,
            PromelaOperator.Less => OpCodes.Clt,
            PromelaOperator.Greater => OpCodes.Cgt,
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };

    /// <summary>The method that takes the state and the operands, and gives the value of an operation.</summary>
    private static string MachineMethodOf(PromelaOperator op) =>
        op switch
        {
            PromelaOperator.Length => nameof(Machine.Length),
            PromelaOperator.IsFull => nameof(Machine.IsFull),
            PromelaOperator.Enabled => nameof(Machine.IsEnabled),
            PromelaOperator.PriorityOf => nameof(Machine.PriorityOf),
            PromelaOperator.FirstPid => nameof(Machine.FirstPid),
            PromelaOperator.AnyProcessAt => nameof(Machine.AnyProcessAt),
            PromelaOperator.ObserverAccepts => nameof(Machine.ObserverAccepts),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };

    private void EmitTerm(PromelaTerm term)
    {
        switch (term)
        {
            case Constant constant:
                code.Push(constant.Value);
                break;
            case Load load:
                PushAddress(load);
                code.Read(load.Type);
                break;
            case OperatorTerm operation:
                EmitOperation(operation);
                break;
            case PollTerm poll:
                PushMessagePosition(EvaluateToTemporary(poll.Channel), poll.Pattern, Machine.AnyFieldCount);
                code.Push(-1).Emit(OpCodes.Cgt);
                break;
            case Spawn spawn:
                EmitSpawn(spawn);
                break;
            case AtLabel label:
                EmitAtLabel(label);
                break;
            case RemoteLoad remote:
                EmitRemoteLoad(remote);
                break;
            default:
                throw new InvalidOperationException(term.GetType().Name);
        }
    }

    private void EmitOperation(OperatorTerm operation)
    {
        var operands = operation.Operands;
        switch (operation.Op)
        {
            case PromelaOperator.Not or PromelaOperator.And or PromelaOperator.Or:
                EmitConditional(operation, new Constant(1), new Constant(0));
                break;
            case PromelaOperator.Choose:
                EmitConditional(operands[0], operands[1], operands[2]);
                break;
            case PromelaOperator.Divide or PromelaOperator.Remainder when operands[1] is not Constant { Value: > 0 }:
                EmitCheckedDivision(operation);
                break;
            case PromelaOperator.ShiftLeft or PromelaOperator.ShiftRight:
                PushValues(operands);
                code.Push(ShiftCountMask).Emit(OpCodes.And);
                code.Emit(InstructionOf(operation.Op));
                break;
            case >= PromelaOperator.Add and <= PromelaOperator.Greater:
                PushValues(operands);
                code.Emit(InstructionOf(operation.Op));
                break;
            case PromelaOperator.Pid:
                code.PushPid();
                break;
            case PromelaOperator.Timeout when IsPastFirstStatement:
                code.Push(0);
                break;
            case PromelaOperator.Timeout:
                code.PushProperty(nameof(Machine.Timeout));
                break;
            case PromelaOperator.OwnChannel:
                code.PushMachine().PushState().PushPid().Call(nameof(Machine.CountChannelsBefore));
                code.Add(((Constant)operands[0]).Value + 1);
                break;
            default:
                code.PushMachine().PushState();
                PushValues(operands);
                code.Call(MachineMethodOf(operation.Op));
                break;
        }
    }

    private void PushValues(PromelaTerm[] terms)
    {
        foreach (var term in terms)
        {
            PushValue(term);
        }
    }

    private void EmitConditional(PromelaTerm condition, PromelaTerm whenTrue, PromelaTerm whenFalse)
    {
        var otherwise = code.NewLabel();
        var end = code.NewLabel();
        JumpIf(condition, isTrue: false, otherwise);
        PushValue(whenTrue);
        code.Jump(end);

        code.Mark(otherwise);
        PushValue(whenFalse);
        code.Mark(end);
    }

    /// <summary>Turns the address of a block of memory, on the stack, into that of a scalar in it.</summary>
    private void AddOffsetOf(Load load)
    {
        code.Add(load.Offset);
        foreach (var subscript in load.Indices)
        {
            // Compared without sign, a negative index is out of bounds too.
            var index = EvaluateToTemporary(subscript.Value);
            var inBounds = code.NewLabel();
            code.Push(index).Push(subscript.Length).Jump(OpCodes.Blt_Un, inBounds);
            code.FailAndPushZero().PopInto(index);

            code.Mark(inBounds);
            code.Push(index).Push(subscript.Stride).Emit(OpCodes.Mul).Emit(OpCodes.Add);
        }
    }

    private void EmitCheckedDivision(OperatorTerm operation)
    {
        var dividend = EvaluateToTemporary(operation.Operands[0]);
        var divisor = EvaluateToTemporary(operation.Operands[1]);
        var byZero = code.NewLabel();
        var end = code.NewLabel();
        code.Push(divisor).Jump(OpCodes.Brfalse, byZero);

        // In 64 bits, because the least integer divided by -1 overflows.
        code.Push(dividend).Emit(OpCodes.Conv_I8);
        code.Push(divisor).Emit(OpCodes.Conv_I8);
        code.Emit(InstructionOf(operation.Op)).Emit(OpCodes.Conv_I4);
        code.Jump(end);

        code.Mark(byZero);
        code.FailAndPushZero();
        code.Mark(end);
    }

    private void EmitSpawn(Spawn spawn)
    {
        List<LocalBuilder> arguments = [];
        foreach (var argument in spawn.Arguments)
        {
            arguments.Add(EvaluateToTemporary(argument));
        }

        foreach (var (index, argument) in arguments.Index())
        {
            code.PushMachine().Push(index).Push(argument).Call(nameof(Machine.SetField));
        }

        code.PushMachine().PushState().Push(spawn.Type.Number);
        PushValue(spawn.Priority);
        code.Call(nameof(Machine.StartProcess));
    }

    private void EmitAtLabel(AtLabel label)
    {
        code.PushMachine().PushState();
        PushValue(label.Pid);
        var actualLocation = code.Call(nameof(Machine.LocationOfPid)).PopIntoTemporary();

        code.Push(false);
        foreach (var labelled in label.Locations)
        {
            code.Push(actualLocation).Push(labelled.Number).Emit(OpCodes.Ceq).Emit(OpCodes.Or);
        }
    }

    private void EmitRemoteLoad(RemoteLoad remote)
    {
        code.PushMachine().PushState();
        PushValue(remote.Pid);
        var frame = code.Push(remote.Type.Number).Call(nameof(Machine.FrameOf)).PopIntoTemporary();
        var noSuchProcess = code.NewLabel();
        var end = code.NewLabel();
        code.Push(frame).Jump(OpCodes.Brfalse, noSuchProcess);

        code.PushState().Push(frame).Emit(OpCodes.Add);
        AddOffsetOf(remote.Variable);
        code.Read(remote.Variable.Type);
        code.Jump(end);

        code.Mark(noSuchProcess);
        code.Push(0);
        code.Mark(end);
    }
}
