using System.Runtime.CompilerServices;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>The type of a variable, and how many bytes of a state it takes.</summary>
internal abstract class PromelaType(int bytes)
{
    public int Bytes => bytes;

    /// <summary>The type of an array's elements; any other type is its own.</summary>
    public PromelaType ElementOrSelf => this is ArrayType array ? array.Element : this;

    /// <summary>The scalars in a value of this type, in order.</summary>
    /// <param name="path">The name of the value, which the names of its cells start with.</param>
    /// <param name="offset">Where the value lies.</param>
    public abstract IEnumerable<StateCell> Cells(string path = "", int offset = 0);
}

/// <summary>One scalar of a variable, with a name such as <c>table[2].owner</c>.</summary>
internal sealed record StateCell(string Path, int Offset, Scalar Type);

/// <summary>A whole number. Storing one keeps as many of its low bits as the type has.</summary>
internal sealed class Scalar(int bits, bool isSigned = false, List<string>? names = null) : PromelaType(BytesFor(bits))
{
    public static readonly Scalar Bit = new(1);
    public static readonly Scalar Byte = new(8);
    public static readonly Scalar Short = new(16, isSigned: true);
    public static readonly Scalar Int = new(32, isSigned: true);

    /// <summary>The number of a channel, from 1; 0 is no channel.</summary>
    public static readonly Scalar Channel = new(8);

    public bool IsSigned => isSigned;

    public int Mask { get; } = (int)((1L << bits) - 1);

    /// <summary>For an <c>mtype</c>, the names of the values from 1 up.</summary>
    public List<string>? Names => names;

    /// <summary>For <c>mtype:set</c>, the name of the set.</summary>
    public string Set { get; init; } = "";

    /// <summary>The smallest type of whole bytes that holds the numbers from 0 to a bound.</summary>
    public static Scalar SmallestFor(int most) =>
        most switch
        {
            <= byte.MaxValue => Byte,
            <= ushort.MaxValue => new Scalar(16),
            _ => Int,
        };

    public override IEnumerable<StateCell> Cells(string path = "", int offset = 0) =>
        [new StateCell(path, offset, this)];

    /// <summary>The value that a variable of this type has after a value is stored in it.</summary>
    public int Wrap(int value) => isSigned && Bytes == 2 ? (short)value : value & Mask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Load(ref byte at)
    {
        if (Bytes == 1)
        {
            return at;
        }

        return Bytes == 2 ? Wrap(Unsafe.ReadUnaligned<short>(ref at)) : Unsafe.ReadUnaligned<int>(ref at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref byte at, int value)
    {
        if (Bytes == 1)
        {
            at = (byte)(value & Mask);
        }
        else if (Bytes == 2)
        {
            Unsafe.WriteUnaligned(ref at, (short)(value & Mask));
        }
        else
        {
            Unsafe.WriteUnaligned(ref at, value & Mask);
        }
    }

    public string Format(int value) =>
        names is not null && value >= 1 && value <= names.Count ? names[value - 1] : $"{value}";

    private static int BytesFor(int bits) =>
        bits switch
        {
            <= 8 => 1,
            <= 16 => 2,
            _ => 4,
        };
}

internal sealed class ArrayType(PromelaType element, int length) : PromelaType(element.Bytes * length)
{
    public PromelaType Element => element;

    public int Length => length;

    public override IEnumerable<StateCell> Cells(string path = "", int offset = 0) =>
        Enumerable.Range(0, length).SelectMany(i => element.Cells($"{path}[{i}]", offset + (i * element.Bytes)));
}

/// <summary>A field of a structure. Its declarator has its first value.</summary>
internal sealed record StructField(string Name, PromelaType Type, int Offset, Declarator Declarator);

/// <summary>A <c>typedef</c>.</summary>
internal sealed class StructType(string name, List<StructField> fields)
    : PromelaType(fields.Sum(field => field.Type.Bytes))
{
    public string Name => name;

    public List<StructField> Fields => fields;

    public override IEnumerable<StateCell> Cells(string path = "", int offset = 0) =>
        Fields.SelectMany(field => field.Type.Cells($"{path}.{field.Name}", offset + field.Offset));
}
