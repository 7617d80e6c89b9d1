using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>A read or a write of one word of an array, in the graph of <see cref="SymbolicExecution"/>.</summary>
/// <param name="Reached">When the statement is reached.</param>
/// <param name="IsValid">The address is inside the array.</param>
/// <param name="Position">The word's position from the left.</param>
/// <param name="Word">What is read or written.</param>
internal sealed record WordAccess(PathCondition Reached, Literal IsValid, BoundedInteger Position, Typed Word);

/// <summary>How the design uses one array of words.</summary>
internal sealed class ArrayUse
{
    public List<WordAccess> Reads { get; } = [];

    public List<WordAccess> Writes { get; } = [];

    /// <summary>It is also used in other ways than word by word, so the lists do not tell all.</summary>
    public bool IsIrregular { get; set; }
}

/// <summary>
/// Remembers what the gates will no longer show: which arrays are used as memories, and which objects count. It makes
/// no gates, so keeping it changes no circuit.
/// </summary>
internal sealed class AccessLog
{
    public OrderedDictionary<Storage, ArrayUse> Arrays { get; } = [];

    /// <summary>For each object, the statements that add a constant to it.</summary>
    public OrderedDictionary<Storage, List<(PathCondition Reached, long Amount)>> Increments { get; } = [];

    /// <summary>Notes that a front end has met an assignment of an object's own value plus a constant.</summary>
    public void AddIncrement(Storage counter, long amount, PathCondition reached)
    {
        Increments.TryAdd(counter, []);
        Increments[counter].Add((reached, amount));
    }

    /// <summary>Notes a read, given what the first selector of its reference has picked.</summary>
    public void AddRead(Reference source, Typed picked, PathCondition reached)
    {
        if (UseOf(source.Storage) is not { } use)
        {
            return;
        }

        if (source.Path is [{ Length: null } word, ..])
        {
            use.Reads.Add(new WordAccess(reached, source.IsValid, word.Position, picked));
        }
        else
        {
            use.IsIrregular = true;
        }
    }

    public void AddWrite(Reference target, Typed value, PathCondition reached)
    {
        if (UseOf(target.Storage) is not { } use)
        {
            return;
        }

        if (target.Path is [{ Length: null } word])
        {
            use.Writes.Add(new WordAccess(reached, target.IsValid, word.Position, value));
        }
        else
        {
            use.IsIrregular = true;
        }
    }

    /// <summary>
    /// Only a signal qualifies, since a variable's reads may see the writes of their own cycle. A word is a number or
    /// a vector.
    /// </summary>
    private ArrayUse? UseOf(Storage storage)
    {
        bool hasWords =
            storage.Type.Element is { Kind: TypeKind.Integer or TypeKind.Enumeration } or { IsVector: true };
        if (storage.Kind != StorageKind.Signal || !hasWords)
        {
            return null;
        }

        if (!Arrays.TryGetValue(storage, out var use))
        {
            use = new ArrayUse();
            Arrays[storage] = use;
        }

        return use;
    }
}
