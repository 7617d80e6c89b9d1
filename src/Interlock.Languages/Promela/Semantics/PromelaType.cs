using System.Runtime.CompilerServices;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A type, and how many bytes of a state it takes.</summary>
internal abstract class PromelaType(int bytes)
{
    public int Bytes => bytes;

    /// <summary>The scalars in a value of this type, in order.</summary>
    public IEnumerable<StateCell> Cells(string path = "", int offset = 0) =>
        this switch
        {
            ArrayType array => Enumerable
                .Range(0, array.Length)
                .SelectMany(i => array.Element.Cells($"{path}[{i}]", offset + (i * array.Element.Bytes))),
            StructType record => record.Fields.SelectMany(field =>
                field.Type.Cells($"{path}.{field.Name}", offset + field.Offset)
            ),
            _ => [new StateCell(path, offset, (Scalar)this)],
        };
}

internal sealed record StateCell(string Path, int Offset, Scalar Type);

/// <summary>A whole number. Storing one keeps as many of its low bits as the type has.</summary>
internal sealed class Scalar(int bits, bool isSigned = false, List<string>? names = null)
    : PromelaType(
        bits <= 8 ? 1
        : bits <= 16 ? 2
        : 4
    )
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

    public static Scalar Holding(int most) =>
        most <= byte.MaxValue ? Byte
        : most <= ushort.MaxValue ? new Scalar(16)
        : Int;

    public int Wrap(int value) => isSigned && Bytes == 2 ? (short)value : value & Mask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Load(ref byte at) =>
        Bytes == 1 ? at
        : Bytes == 2 ? Wrap(Unsafe.ReadUnaligned<short>(ref at))
        : Unsafe.ReadUnaligned<int>(ref at);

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
}

internal sealed class ArrayType(PromelaType element, int length) : PromelaType(element.Bytes * length)
{
    public PromelaType Element => element;

    public int Length => length;
}

internal sealed record Field(string Name, PromelaType Type, int Offset, Declarator Declarator);

internal sealed class StructType(string name, List<Field> fields) : PromelaType(fields.Sum(field => field.Type.Bytes))
{
    public string Name => name;

    public List<Field> Fields => fields;
}

/// <summary>A channel in a block of memory: its length, and then its messages, oldest first. A rendezvous channel takes no room.</summary>
internal sealed class Channel
{
    public Channel(string name, int offset, int capacity, Scalar[] fields)
    {
        (Name, Offset, Capacity, Fields, Length, FieldOffsets) = (
            name,
            offset,
            capacity,
            fields,
            Scalar.Holding(capacity),
            new int[fields.Length]
        );
        for (int i = 0; i < fields.Length; i++)
        {
            FieldOffsets[i] = MessageBytes;
            MessageBytes += fields[i].Bytes;
        }
    }

    public string Name { get; }

    public int Offset { get; }

    public int Capacity { get; }

    public Scalar[] Fields { get; }

    public int[] FieldOffsets { get; }

    public int MessageBytes { get; }

    /// <summary>The type of the count of its messages.</summary>
    public Scalar Length { get; }

    public long Bytes => Capacity == 0 ? 0 : Length.Bytes + ((long)Capacity * MessageBytes);

    /// <summary>A receive is the action <c>name(fields)</c>. A send into a buffer is <c>'name(fields)</c>, as in CCS; that of a rendezvous is none.</summary>
    public string? ActionOf(int[] message, bool isSend) =>
        isSend && Capacity == 0
            ? null
            : $"{(isSend ? "'" : "")}{Name.Replace('[', '_').Replace("]", "", StringComparison.Ordinal).Replace('.', '_')}({string.Join(", ", Fields.Select((type, i) => type.Format(message[i])))})";
}
