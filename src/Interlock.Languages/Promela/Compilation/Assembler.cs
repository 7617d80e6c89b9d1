using System.Reflection;
using System.Reflection.Emit;
using Interlock.Core;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Compiled code. It runs for the process that has a frame and a pid, and is at a location.</summary>
internal delegate int Routine(Machine machine, ref byte state, int frame, int pid, int location);

/// <summary>
/// Writes one <see cref="Routine"/> in IL. IL is a stack machine, so a call is written as its arguments and then its
/// name: <c>code.PushMachine().PushState().PushPid().Call(...)</c>.
/// </summary>
internal sealed class Assembler
{
    /// <summary>
    /// Temporaries are used again only once there are this many. The runtime allows only so many locals, which a long
    /// routine would otherwise exceed.
    /// </summary>
    private const int TemporariesBeforeReuse = 512;

    /// <summary>A little below the runtime's limit, which comes from 16-bit indices.</summary>
    private const int MostLocals = 65_000;

    private const byte PidArgument = 4;
    private const byte LocationArgument = 5;

    // The unused first parameter lets the delegate be a closed one, which is called without shuffling its arguments.
    private static readonly Type[] ParameterTypes =
    [
        typeof(object),
        typeof(Machine),
        typeof(byte).MakeByRefType(),
        typeof(int),
        typeof(int),
        typeof(int),
    ];

    private readonly DynamicMethod _method;
    private readonly ILGenerator _il;
    private readonly List<LocalBuilder> _temporaries = [];
    private int _temporariesInUse;

    public Assembler(string name)
    {
        _method = new DynamicMethod(name, typeof(int), ParameterTypes, typeof(Machine), skipVisibility: true);
        _il = _method.GetILGenerator();
        Draft = _il.DeclareLocal(typeof(byte).MakeByRefType());
    }

    /// <summary>The address of the successor that is being made.</summary>
    public LocalBuilder Draft { get; }

    /// <summary>Whether <see cref="PushState"/> means the successor, and not the routine's argument.</summary>
    public bool WorksOnDraft { get; set; }

    /// <summary>Ends the routine, which returns the integer on the stack.</summary>
    public Routine Finish()
    {
        Emit(OpCodes.Ret);
        return _method.CreateDelegate<Routine>(this);
    }

    public Assembler Emit(OpCode code)
    {
        _il.Emit(code);
        return this;
    }

    public Assembler Push(int value)
    {
        _il.Emit(OpCodes.Ldc_I4, value);
        return this;
    }

    public Assembler Push(bool value) => Push(value ? 1 : 0);

    public Assembler Push(LocalBuilder local)
    {
        _il.Emit(OpCodes.Ldloc, local);
        return this;
    }

    public Assembler PushMachine() => Emit(OpCodes.Ldarg_1);

    /// <summary>Pushes the address of the state vector, which is also that of the global memory.</summary>
    public Assembler PushState() => WorksOnDraft ? Push(Draft) : Emit(OpCodes.Ldarg_2);

    /// <summary>Pushes the address of the running process's memory.</summary>
    public Assembler PushFrameAddress() => PushState().Emit(OpCodes.Ldarg_3).Emit(OpCodes.Add);

    public Assembler PushPid() => PushArgument(PidArgument);

    public Assembler PushLocation() => PushArgument(LocationArgument);

    /// <summary>Adds a constant to the top of the stack.</summary>
    public Assembler Add(int constant) => constant == 0 ? this : Push(constant).Emit(OpCodes.Add);

    /// <summary>Calls a public method of <see cref="Machine"/>, which must have no overload.</summary>
    public Assembler Call(string machineMethod)
    {
        var method = typeof(Machine).GetMethod(machineMethod, BindingFlags.Public | BindingFlags.Instance)!;
        _il.Emit(OpCodes.Call, method);
        return this;
    }

    public Assembler PushProperty(string machineProperty) => PushMachine().Call("get_" + machineProperty);

    public void SetProperty(string machineProperty, int value) =>
        PushMachine().Push(value).Call("set_" + machineProperty);

    /// <summary>Records a fault, and pushes 0 as the value to go on with.</summary>
    public Assembler FailAndPushZero() => PushMachine().Call(nameof(Machine.Fail));

    public void Fail() => FailAndPushZero().Emit(OpCodes.Pop);

    public void PopInto(LocalBuilder local) => _il.Emit(OpCodes.Stloc, local);

    /// <summary>Takes the integer on the stack into a local, valid until <see cref="ReleaseTemporaries"/>.</summary>
    public LocalBuilder PopIntoTemporary()
    {
        if (_temporariesInUse == _temporaries.Count)
        {
            _temporaries.Add(DeclareLocal());
        }

        var temporary = _temporaries[_temporariesInUse];
        _temporariesInUse++;
        PopInto(temporary);
        return temporary;
    }

    /// <summary>Declares that the value of no temporary is needed any more.</summary>
    public void ReleaseTemporaries()
    {
        if (_temporariesInUse >= TemporariesBeforeReuse)
        {
            _temporariesInUse = 0;
        }
    }

    /// <summary>A local that is 0 from here on, and is never used for anything else.</summary>
    public LocalBuilder NewVariable()
    {
        var local = DeclareLocal();
        Push(0).PopInto(local);
        return local;
    }

    public Label NewLabel() => _il.DefineLabel();

    public void Mark(Label label) => _il.MarkLabel(label);

    public void Jump(OpCode condition, Label label) => _il.Emit(condition, label);

    public void Jump(Label label) => Jump(OpCodes.Br, label);

    /// <summary>Jumps to the label whose index is on the stack, and falls through if there is none.</summary>
    public void Switch(Label[] labels) => _il.Emit(OpCodes.Switch, labels);

    /// <summary>Replaces an address by the scalar there.</summary>
    public void Read(Scalar type)
    {
        var load = type.Bytes switch
        {
            1 => OpCodes.Ldind_U1,
            2 => type.IsSigned ? OpCodes.Ldind_I2 : OpCodes.Ldind_U2,
            _ => OpCodes.Ldind_I4,
        };
        AccessMemory(load, type);
    }

    /// <summary>Takes an address and a value, and stores as much of the value as the type has room for.</summary>
    public void Write(Scalar type)
    {
        var store = type.Bytes switch
        {
            1 => OpCodes.Stind_I1,
            2 => OpCodes.Stind_I2,
            _ => OpCodes.Stind_I4,
        };
        Push(type.Mask).Emit(OpCodes.And);
        AccessMemory(store, type);
    }

    private void AccessMemory(OpCode access, Scalar type)
    {
        // Variables are packed with no padding.
        if (type.Bytes > 1)
        {
            _il.Emit(OpCodes.Unaligned, (byte)1);
        }

        Emit(access);
    }

    private Assembler PushArgument(byte index)
    {
        _il.Emit(OpCodes.Ldarg_S, index);
        return this;
    }

    private LocalBuilder DeclareLocal()
    {
        var local = _il.DeclareLocal(typeof(int));
        if (local.LocalIndex >= MostLocals)
        {
            throw new LimitException("a statement is too large to compile");
        }

        return local;
    }
}
