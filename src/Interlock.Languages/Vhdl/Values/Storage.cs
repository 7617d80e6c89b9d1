using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;

namespace Interlock.Languages.Vhdl.Values;

internal enum StorageKind
{
    Constant,
    Signal,

    /// <summary>A variable of a process, which keeps its value from one run to the next.</summary>
    Variable,

    /// <summary>A variable of a subprogram.</summary>
    Local,
}

/// <summary>A constant, a signal or a variable, in one instance.</summary>
internal sealed class Storage(StorageKind kind, string name, VhdlType type, SourceSpan place)
{
    public StorageKind Kind => kind;

    public string Name => name;

    public VhdlType Type { get; set; } = type;

    public SourceSpan Place => place;

    /// <summary>A constant's value, or a signal's wires. A deferred constant has none until its package's body gives it.</summary>
    public Typed? Value { get; set; }

    /// <summary>What a process or a subprogram has in it before any assignment.</summary>
    public Typed? Blank { get; set; }

    public bool IsInput { get; init; }

    public bool IsShared { get; init; }

    public List<Cell> Cells { get; } = [];

    public static Storage Constant(Typed value, SourceSpan place) =>
        new(StorageKind.Constant, "", value.Type, place) { Value = value };
}

/// <summary>One scalar of a signal or a process's variable. All its literals are in the draft graph.</summary>
internal sealed class Cell(Storage owner, string name, VhdlType type, Literal[]? initial)
{
    public Storage Owner => owner;

    public string Name => name;

    public VhdlType Type => type;

    public Literal[]? Initial => initial;

    /// <summary>Stands for what its register holds, if it turns out to have one.</summary>
    public Literal[] Held { get; set; } = [];

    /// <summary>Its value during a cycle, once something drives it.</summary>
    public Literal[]? Visible { get; set; }

    /// <summary>Its value after the clock's edge, if it is a register.</summary>
    public Literal[]? Next { get; set; }

    public SourceSpan? Driver { get; set; }
}

/// <summary>An element or a field by its position or, with a length, a slice.</summary>
internal sealed record Selector(BoundedInteger Position, int? Length = null)
{
    /// <summary>The check of its index, if that can leave the array.</summary>
    public DraftCheck? Check { get; init; }
}

/// <summary>
/// Something that would stop a simulation, at one place of one instance. Its literals are the draft's.
/// </summary>
internal sealed class DraftCheck
{
    public Literal Happens { get; set; }

    /// <summary>The wires through which the hardware's way of going on reaches the rest of the design.</summary>
    public List<Literal> Effects { get; } = [];

    public void Affects(params IEnumerable<Literal> wires) => Effects.AddRange(wires.Where(wire => !wire.IsConstant));
}

/// <summary>A part of an object, under a subtype.</summary>
internal sealed record Reference(Storage Storage, VhdlType Type, ImmutableList<Selector> Path)
{
    public Reference(Storage storage)
        : this(storage, storage.Type, []) { }

    /// <summary>All its indices are within their ranges.</summary>
    public Literal IsValid { get; init; } = Literal.True;
}
