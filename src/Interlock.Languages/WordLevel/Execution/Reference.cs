using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>A part of an object, under a subtype.</summary>
/// <param name="Storage">The whole object.</param>
/// <param name="Type">The type of the part.</param>
/// <param name="Path">Leads from the whole to the part.</param>
internal sealed record Reference(Storage Storage, DataType Type, ImmutableList<Selector> Path)
{
    public Reference(Storage storage)
        : this(storage, storage.Type, []) { }

    /// <summary>All its indices are within their ranges.</summary>
    public Literal IsValid { get; init; } = Literal.True;

    /// <summary>The field of a record at a position.</summary>
    public Reference Field(int position) =>
        this with
        {
            Type = Type.Fields[position].Type,
            Path = Path.Add(new Selector(BoundedInteger.Constant(position))),
        };
}

/// <summary>An element or a field by its position from the left or, with a length, a slice.</summary>
internal sealed record Selector(BoundedInteger Position, int? Length = null)
{
    /// <summary>The check of its index, if that can leave the array.</summary>
    public RuntimeCheck? Check { get; init; }
}
