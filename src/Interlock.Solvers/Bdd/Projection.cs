namespace Interlock.Solvers.Bdds;

/// <summary>What a relational product does at one variable.</summary>
[Flags]
internal enum VariableAction : byte
{
    Keep = 0,
    Quantify = 1,

    /// <summary>In the first operand, read it as the variable after it in its group.</summary>
    ReadAsNext = 2,

    /// <summary>In the result, write it as the variable before it in its group, which must not occur there.</summary>
    WriteAsPrevious = 4,
}

internal sealed record VariableActions(int Variable, VariableAction Treatment);

/// <summary>The variables that a relational product quantifies and renames, in one pass.</summary>
internal sealed class Projection(int operation, List<VariableActions> treatments)
{
    private int[]? _levels;

    /// <summary>Tells its results from those of other operations in the cache.</summary>
    public int Operation { get; } = operation;

    public IEnumerable<int> Variables => treatments.Select(own => own.Variable);

    public VariableAction[] ByLevel { get; private set; } = [];

    /// <summary>Below this level, the product is a plain conjunction.</summary>
    public int LastLevel { get; private set; }

    /// <summary>Brings the tables up to date; each reordering makes a new array of levels.</summary>
    public void Prepare(int[] levels)
    {
        if (_levels == levels)
        {
            return;
        }

        (_levels, ByLevel, LastLevel) = (levels, new VariableAction[levels.Length + 1], -1);
        foreach (var (variable, treatment) in treatments)
        {
            ByLevel[levels[variable]] |= treatment;
            LastLevel = Math.Max(LastLevel, levels[variable]);
        }
    }
}
