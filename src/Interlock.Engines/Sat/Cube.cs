namespace Interlock.Engines.Sat;

/// <summary>A set of states: a rising list of literals, each twice a register's index, plus one if the register is clear.</summary>
internal sealed class Cube
{
    private readonly ulong _signature;

    public Cube(int[] literals)
    {
        Literals = [.. literals];
        Array.Sort(Literals);
        foreach (int literal in literals)
        {
            _signature |= 1UL << (literal % 61);
        }
    }

    public int[] Literals { get; }

    public static bool IsSubset(int[] few, int[] many)
    {
        int found = 0;
        for (int i = 0; found < few.Length && many.Length - i >= few.Length - found && many[i] <= few[found]; i++)
        {
            found += many[i] == few[found] ? 1 : 0;
        }

        return found == few.Length;
    }

    /// <summary>Whether it has all the states of another.</summary>
    public bool Covers(Cube other) => (_signature & ~other._signature) == 0 && IsSubset(Literals, other.Literals);

    public bool Has(int literal) => Array.BinarySearch(Literals, literal) >= 0;
}
