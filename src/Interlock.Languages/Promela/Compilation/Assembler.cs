using System.Reflection;
using System.Reflection.Emit;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Compiled code. It runs for the process that has a frame and a pid, and is at a location.</summary>
internal delegate int Routine(Machine machine, ref byte state, int frame, int pid, int location);

/// <summary>Writes one <see cref="Routine"/> in IL.</summary>
internal sealed class Assembler
{
    private const int LocalsBeforeReuse = 512;
    private const int MostLocals = 65_000;

    private readonly DynamicMethod _method;
    private readonly ILGenerator _code;
    private readonly List<LocalBuilder> _temporaries = [];
    private int _kept;

    public Assembler(string name)
    {
        // The unused first parameter lets the delegate be a closed one, which is called without shuffling its arguments.
        _method = new DynamicMethod(
            name,
            typeof(int),
            [typeof(object), typeof(Machine), typeof(byte).MakeByRefType(), typeof(int), typeof(int), typeof(int)],
            typeof(Machine),
            skipVisibility: true
        );
        _code = _method.GetILGenerator();
        Draft = _code.DeclareLocal(typeof(byte).MakeByRefType());
    }

    /// <summary>The successor being made.</summary>
    public LocalBuilder Draft { get; }

    /// <summary>Whether terms read the successor, and not the given state.</summary>
    public bool OnDraft { get; set; }

    public Routine Finish() => _method.CreateDelegate<Routine>(this);

    /// <summary>No value that was kept is needed any more. The runtime allows only so many locals, so a long routine uses them again.</summary>
    public void EndCommand() => _kept = _kept < LocalsBeforeReuse ? _kept : 0;

    public Assembler Emit(OpCode code) => Do(() => _code.Emit(code));

    public Assembler Number(int value) => Do(() => _code.Emit(OpCodes.Ldc_I4, value));

    public Assembler Machine() => Emit(OpCodes.Ldarg_1);

    public Assembler State() => OnDraft ? Load(Draft) : Emit(OpCodes.Ldarg_2);

    public Assembler Frame() => Emit(OpCodes.Ldarg_3);

    public Assembler Pid() => Do(() => _code.Emit(OpCodes.Ldarg_S, (byte)4));

    public Assembler Location() => Do(() => _code.Emit(OpCodes.Ldarg_S, (byte)5));

    public Assembler Call(string machineMethod) =>
        Do(() =>
            _code.Emit(
                OpCodes.Call,
                typeof(Machine).GetMethod(machineMethod, BindingFlags.Public | BindingFlags.Instance)!
            )
        );

    public Assembler Load(LocalBuilder local) => Do(() => _code.Emit(OpCodes.Ldloc, local));

    public Assembler Save(LocalBuilder local) => Do(() => _code.Emit(OpCodes.Stloc, local));

    /// <summary>Takes the integer on the stack into a local, until the command ends.</summary>
    public LocalBuilder Keep()
    {
        _temporaries.AddRange(_kept == _temporaries.Count ? [NewLocal()] : []);
        Save(_temporaries[_kept]);
        return _temporaries[_kept++];
    }

    /// <summary>A local that is 0 from here on, and is never used for anything else.</summary>
    public LocalBuilder NewVariable()
    {
        var local = NewLocal();
        Number(0).Save(local);
        return local;
    }

    public Label NewLabel() => _code.DefineLabel();

    public Assembler Mark(Label label) => Do(() => _code.MarkLabel(label));

    public Assembler Jump(OpCode condition, Label label) => Do(() => _code.Emit(condition, label));

    public Assembler Jump(Label label) => Jump(OpCodes.Br, label);

    public Assembler Switch(Label[] labels) => Do(() => _code.Emit(OpCodes.Switch, labels));

    public Assembler Plus(int offset) => offset == 0 ? this : Number(offset).Emit(OpCodes.Add);

    /// <summary>Replaces an address by the scalar there.</summary>
    public Assembler Read(Scalar type) =>
        Unaligned(type)
            .Emit(
                type.Bytes == 1 ? OpCodes.Ldind_U1
                : type.Bytes == 4 ? OpCodes.Ldind_I4
                : type.IsSigned ? OpCodes.Ldind_I2
                : OpCodes.Ldind_U2
            );

    /// <summary>Takes an address and a value, and stores as much of the value as the type has room for.</summary>
    public Assembler Write(Scalar type) =>
        Number(type.Mask)
            .Emit(OpCodes.And)
            .Unaligned(type)
            .Emit(
                type.Bytes == 1 ? OpCodes.Stind_I1
                : type.Bytes == 2 ? OpCodes.Stind_I2
                : OpCodes.Stind_I4
            );

    private Assembler Unaligned(Scalar type) =>
        type.Bytes == 1 ? this : Do(() => _code.Emit(OpCodes.Unaligned, (byte)1));

    private LocalBuilder NewLocal() =>
        _code.DeclareLocal(typeof(int)) is { LocalIndex: < MostLocals } local
            ? local
            : throw new Core.LimitException("a statement is too large to compile");

    private Assembler Do(Action emit)
    {
        emit();
        return this;
    }
}
