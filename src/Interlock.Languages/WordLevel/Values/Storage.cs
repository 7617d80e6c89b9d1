using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.WordLevel.Values;

internal enum StorageKind
{
    Constant,

    /// <summary>All of a process's reads give the value that it had before the process ran.</summary>
    Signal,

    /// <summary>
    /// A read gives what was last assigned, and it keeps its value from one run of its process to the next.
    /// </summary>
    Variable,

    /// <summary>A variable of a subprogram, which is gone when that returns.</summary>
    Local,
}

/// <summary>A constant, a signal or a variable, in one instance.</summary>
internal sealed class Storage(StorageKind kind, string name, DataType type, SourceSpan place)
{
    public StorageKind Kind => kind;

    /// <summary>Its full name, as a trace shows it.</summary>
    public string Name => name;

    public DataType Type { get; set; } = type;

    public SourceSpan Place => place;

    /// <summary>
    /// A constant's value, or a signal's wires. A constant may get it some time after its declaration.
    /// </summary>
    public Typed? Value { get; set; }

    /// <summary>What a process or a subprogram has in it before any assignment.</summary>
    public Typed? Unassigned { get; set; }

    public bool IsInput { get; init; }

    /// <summary>It is a variable that several processes can see.</summary>
    public bool IsShared { get; init; }

    /// <summary>Traces show it.</summary>
    public bool IsShown { get; set; }

    /// <summary>Its scalars from left to right, if it is a signal or a process's variable.</summary>
    public List<Cell> Cells { get; } = [];

    public static Storage Constant(Typed value, SourceSpan place) =>
        new(StorageKind.Constant, "", value.Type, place) { Value = value };
}

/// <summary>
/// One scalar of a signal or of a process's variable. Whether it is a register shows only when its driver has run.
/// All its literals are in the draft graph.
/// </summary>
internal sealed class Cell(Storage owner, string name, DataType type, Literal[]? initial)
{
    public Storage Owner => owner;

    public string Name => name;

    public DataType Type => type;

    public Literal[]? Initial => initial;

    /// <summary>Stands for what its register holds, if it turns out to have one.</summary>
    public Literal[] Held { get; set; } = [];

    /// <summary>Its value during a cycle, once something drives it.</summary>
    public Literal[]? Visible { get; set; }

    /// <summary>Its value after the clock's edge, if it is a register.</summary>
    public Literal[]? Next { get; set; }

    public SourceSpan? Driver { get; set; }
}

/// <summary>What a process leaves in a cell, and under which condition it has assigned it.</summary>
internal sealed class Stored(Cell cell, Literal[] bits, Literal isAssigned) : Typed(cell.Type)
{
    public Cell Cell => cell;

    public Literal[] Bits => bits;

    public Literal IsAssigned => isAssigned;
}
