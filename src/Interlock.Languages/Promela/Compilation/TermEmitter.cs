using System.Reflection.Emit;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Compiles terms and assignments.</summary>
internal sealed class TermEmitter(Assembler code)
{
    /// <summary>The runtime's stack of operands has 65,535 places, and a level leaves at most three on it.</summary>
    private const int DeepestTerm = 20_000;

    private int _depth;

    /// <summary><c>timeout</c> is true only for the first statement of a step.</summary>
    public bool IsPastFirstStatement { get; set; }

    /// <summary>Pushes a term's value.</summary>
    public Assembler Value(Term term)
    {
        if (++_depth > DeepestTerm)
        {
            throw new Core.LimitException($"an expression is more than {DeepestTerm:N0} operators deep");
        }

        Push(term);
        _depth--;
        return code;
    }

    /// <summary>Jumps if a term's truth is the given one.</summary>
    public Assembler Branch(Term term, bool when, Label target)
    {
        switch (term)
        {
            case Operation { Op: TermOperator.Not, Operands: [var operand] }:
                return Branch(operand, !when, target);
            case Operation { Op: TermOperator.And or TermOperator.Or, Operands: [var left, var right] } junction:
                bool decides = junction.Op == TermOperator.Or;
                var after = code.NewLabel();
                Branch(left, decides, decides == when ? target : after);
                return Branch(right, when, target).Mark(after);
            default:
                return Value(term).Jump(when ? OpCodes.Brtrue : OpCodes.Brfalse, target);
        }
    }

    public void Assign(Store store)
    {
        var value = Value(store.Value).Keep();
        if (store.Count == 1)
        {
            Address(store.Target).Load(value).Write(store.Target.Type);
            return;
        }

        var (offset, again) = (code.Number(store.Count * store.Target.Type.Bytes).Keep(), code.NewLabel());
        code.Mark(again).Load(offset).Plus(-store.Target.Type.Bytes).Save(offset);
        Address(store.Target)
            .Load(offset)
            .Emit(OpCodes.Add)
            .Load(value)
            .Write(store.Target.Type)
            .Load(offset)
            .Jump(OpCodes.Brtrue, again);
    }

    public Assembler Address(Load load) =>
        Indexed(load, load.Variable.IsGlobal ? code.State() : code.State().Frame().Emit(OpCodes.Add));

    /// <summary>Pushes the position of the message that a pattern takes, or -1.</summary>
    /// <param name="channel">The channel's number.</param>
    /// <param name="pattern">The pattern.</param>
    /// <param name="fields">The number of fields that the channel must have; 0 for any.</param>
    public Assembler Find(LocalBuilder channel, ReceivePattern pattern, int fields)
    {
        int wanted = Want(pattern);
        return code.Machine()
            .State()
            .Load(channel)
            .Number(fields)
            .Number(wanted)
            .Number(pattern.IsRandom ? 1 : 0)
            .Call(nameof(Machine.Find));
    }

    /// <summary>Tells the machine the values that a pattern asks for, and gives their number. All are evaluated first, as one may hold another pattern.</summary>
    public int Want(ReceivePattern pattern)
    {
        var values = pattern
            .Matches.Index()
            .Where(field => field.Item is not null)
            .Select(field => (field.Index, Value: Value(field.Item!).Keep()))
            .ToList();
        foreach (var (order, (field, value)) in values.Index())
        {
            code.Machine().Number(order).Number(field).Load(value).Call(nameof(Machine.Want));
        }

        return values.Count;
    }

    private Assembler Push(Term term) =>
        term switch
        {
            Constant constant => code.Number(constant.Value),
            Load load => Address(load).Read(load.Type),
            Operation operation => Apply(operation),
            PollTerm probe => Find(Value(probe.Channel).Keep(), probe.Pattern, fields: 0).Number(-1).Emit(OpCodes.Cgt),
            Spawn spawn => Start(spawn),
            AtLabel label => IsAt(label),
            RemoteLoad remote => Remote(remote),
            _ => throw new InvalidOperationException(term.GetType().Name),
        };

    private Assembler Indexed(Load load, Assembler block)
    {
        block.Plus(load.Offset);
        foreach (var index in load.Indices)
        {
            var (value, inside) = (Value(index.Value).Keep(), code.NewLabel());
            code.Load(value)
                .Number(index.Length)
                .Jump(OpCodes.Blt_Un, inside)
                .Machine()
                .Call(nameof(Machine.Fail))
                .Save(value)
                .Mark(inside);
            code.Load(value).Number(index.Stride).Emit(OpCodes.Mul).Emit(OpCodes.Add);
        }

        return code;
    }

    private Assembler Choose(Term condition, Func<Assembler> then, Func<Assembler> otherwise)
    {
        var (second, end) = (code.NewLabel(), code.NewLabel());
        Branch(condition, false, second);
        then().Jump(end).Mark(second);
        return otherwise().Mark(end);
    }

    private Assembler Apply(Operation operation)
    {
        var operands = operation.Operands;
        Assembler Both() => operands.Aggregate(code, (_, operand) => Value(operand));
        Assembler Ask(string method)
        {
            code.Machine().State();
            return Both().Call(method);
        }

        return operation.Op switch
        {
            TermOperator.Not or TermOperator.And or TermOperator.Or => Choose(
                operation,
                () => code.Number(1),
                () => code.Number(0)
            ),
            TermOperator.Choose => Choose(operands[0], () => Value(operands[1]), () => Value(operands[2])),
            TermOperator.Add => Both().Emit(OpCodes.Add),
            TermOperator.Subtract => Both().Emit(OpCodes.Sub),
            TermOperator.Multiply => Both().Emit(OpCodes.Mul),
            TermOperator.Divide or TermOperator.Remainder when operands[1] is Constant { Value: > 0 } => Both()
                .Emit(operation.Op == TermOperator.Divide ? OpCodes.Div : OpCodes.Rem),
            TermOperator.Divide or TermOperator.Remainder => Divide(operation),
            TermOperator.BitAnd => Both().Emit(OpCodes.And),
            TermOperator.BitOr => Both().Emit(OpCodes.Or),
            TermOperator.BitXor => Both().Emit(OpCodes.Xor),
            TermOperator.ShiftLeft => Both().Number(31).Emit(OpCodes.And).Emit(OpCodes.Shl),
            TermOperator.ShiftRight => Both().Number(31).Emit(OpCodes.And).Emit(OpCodes.Shr),
            TermOperator.Equal => Both().Emit(OpCodes.Ceq),
            TermOperator.Less => Both().Emit(OpCodes.Clt),
            TermOperator.Greater => Both().Emit(OpCodes.Cgt),
            TermOperator.Pid => code.Pid(),
            TermOperator.Timeout => IsPastFirstStatement
                ? code.Number(0)
                : code.Machine().Call("get_" + nameof(Machine.Timeout)),
            TermOperator.OwnChannel => code.Machine()
                .State()
                .Pid()
                .Call(nameof(Machine.ChannelsBefore))
                .Plus(((Constant)operands[0]).Value + 1),
            TermOperator.Length => Ask(nameof(Machine.Length)),
            TermOperator.IsFull => Ask(nameof(Machine.IsFull)),
            TermOperator.Enabled => Ask(nameof(Machine.IsEnabled)),
            TermOperator.PriorityOf => Ask(nameof(Machine.PriorityOf)),
            TermOperator.FirstPid => Ask(nameof(Machine.FirstPid)),
            TermOperator.AnyProcessAt => Ask(nameof(Machine.AnyProcessAt)),
            _ => Ask(nameof(Machine.ObserverAccepts)),
        };
    }

    // In 64 bits, because the least integer divided by -1 overflows.
    private Assembler Divide(Operation operation)
    {
        var (dividend, divisor, byZero, end) = (
            Value(operation.Operands[0]).Keep(),
            Value(operation.Operands[1]).Keep(),
            code.NewLabel(),
            code.NewLabel()
        );
        code.Load(divisor)
            .Jump(OpCodes.Brfalse, byZero)
            .Load(dividend)
            .Emit(OpCodes.Conv_I8)
            .Load(divisor)
            .Emit(OpCodes.Conv_I8);
        return code.Emit(operation.Op == TermOperator.Divide ? OpCodes.Div : OpCodes.Rem)
            .Emit(OpCodes.Conv_I4)
            .Jump(end)
            .Mark(byZero)
            .Machine()
            .Call(nameof(Machine.Fail))
            .Mark(end);
    }

    private Assembler Start(Spawn spawn)
    {
        List<LocalBuilder> arguments = [.. spawn.Arguments.Select(argument => Value(argument).Keep())];
        foreach (var (index, argument) in arguments.Index())
        {
            code.Machine().Number(index).Load(argument).Call(nameof(Machine.SetField));
        }

        code.Machine().State().Number(spawn.Type.Number);
        return Value(spawn.Priority).Call(nameof(Machine.Start));
    }

    private Assembler IsAt(AtLabel label)
    {
        code.Machine().State();
        var location = Value(label.Pid).Call(nameof(Machine.LocationOf)).Keep();
        return label.Locations.Aggregate(code.Number(0), (_, own) =>
            code.Load(location).Number(own.Number).Emit(OpCodes.Ceq).Emit(OpCodes.Or)
        );
    }

    private Assembler Remote(RemoteLoad remote)
    {
        code.Machine().State();
        var (frame, absent, end) = (
            Value(remote.Pid).Number(remote.Type.Number).Call(nameof(Machine.FrameOf)).Keep(),
            code.NewLabel(),
            code.NewLabel()
        );
        code.Load(frame).Jump(OpCodes.Brfalse, absent);
        return Indexed(remote.Variable, code.State().Load(frame).Emit(OpCodes.Add))
            .Read(remote.Variable.Type)
            .Jump(end)
            .Mark(absent)
            .Number(0)
            .Mark(end);
    }
}
