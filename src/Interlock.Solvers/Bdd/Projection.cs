namespace Interlock.Solvers.Bdds;

/// <summary>What a relational product does at one variable. The kernel relies on the values of the flags.</summary>
[Flags]
internal enum VariableAction : byte
{
    Keep = 0,

    /// <summary>Quantify it existentially.</summary>
    Quantify = 1,

    /// <summary>In the first operand, read it as the variable after it in its group.</summary>
    ReadAsNext = 2,

    /// <summary>In the result, write it as the variable before it in its group, which must not occur there.</summary>
    WriteAsPrevious = 4,
}

/// <summary>A variable, and what a relational product does with it.</summary>
internal sealed record VariableActions(int Variable, VariableAction Actions);

/// <summary>The variables that a relational product quantifies and renames, in one pass.</summary>
internal sealed class Projection(int operation, List<VariableActions> actionsByVariable)
{
    /// <summary>The variable order that the tables are made for.</summary>
    private int[]? _preparedLevels;

    /// <summary>Tells its results from those of other operations in the cache.</summary>
    public int Operation { get; } = operation;

    public IEnumerable<int> Variables => actionsByVariable.Select(entry => entry.Variable);

    /// <summary>It has an entry for the level of the terminal too.</summary>
    public VariableAction[] ActionByLevel { get; private set; } = [];

    /// <summary>Below this level, the product is a plain conjunction.</summary>
    public int LastLevel { get; private set; }

    /// <summary>Brings the tables up to date; each reordering makes a new array of levels.</summary>
    public void Prepare(int[] levels)
    {
        if (_preparedLevels == levels)
        {
            return;
        }

        ActionByLevel = new VariableAction[levels.Length + 1];
        LastLevel = -1;
        _preparedLevels = levels;
        foreach (var (variable, actions) in actionsByVariable)
        {
            ActionByLevel[levels[variable]] |= actions;
            LastLevel = Math.Max(LastLevel, levels[variable]);
        }
    }
}
