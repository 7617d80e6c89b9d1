using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// A set of states, as a conjunction of state literals. A state literal is twice a register's index in the netlist,
/// plus one if the register is clear.
/// </summary>
internal sealed class Cube
{
    /// <summary>The largest prime below 64, so that the literals of regular designs spread over the bits.</summary>
    private const int SignatureBits = 61;

    /// <summary>A bit for the hash of each literal. It rules out most subset tests at once.</summary>
    private readonly ulong _signature;

    public Cube(int[] literals)
    {
        Literals = [.. literals];
        Array.Sort(Literals);
        foreach (int literal in literals)
        {
            _signature |= 1UL << (literal % SignatureBits);
        }
    }

    /// <summary>In rising order.</summary>
    public int[] Literals { get; }

    public static int RegisterOf(int literal) => literal >> 1;

    public static bool SaysClear(int literal) => (literal & 1) != 0;

    /// <summary>A state literal as a literal of the netlist's graph.</summary>
    public static Literal InGraph(int literal, Netlist netlist) =>
        netlist.Registers[RegisterOf(literal)].Current.NegatedIf(SaysClear(literal));

    /// <summary>Whether one rising list is a subset of another.</summary>
    public static bool IsSubset(int[] few, int[] many)
    {
        int found = 0;
        for (int i = 0; found < few.Length; i++)
        {
            bool tooFewLeft = many.Length - i < few.Length - found;
            if (tooFewLeft || many[i] > few[found])
            {
                return false;
            }

            found += many[i] == few[found] ? 1 : 0;
        }

        return true;
    }

    /// <summary>Whether it has all the states of another: its literals are among the other's.</summary>
    public bool Subsumes(Cube other) => (_signature & ~other._signature) == 0 && IsSubset(Literals, other.Literals);

    public bool Has(int literal) => Array.BinarySearch(Literals, literal) >= 0;
}
