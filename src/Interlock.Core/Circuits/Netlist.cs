namespace Interlock.Core.Circuits;

/// <summary>A bit of state whose next value is a function. With no initial value, it starts at either.</summary>
internal sealed record Register(Literal Current, Literal Next, bool? Initial);

/// <summary>
/// A circuit in the plain form of AIGER. A run meets <paramref name="Constraint"/> at every step, and fails at a step where
/// <paramref name="Bad"/> is true.
/// </summary>
internal sealed record Netlist(Aig Graph, IReadOnlyList<Literal> Inputs, IReadOnlyList<Register> Registers, Literal Constraint, Literal Bad)
{
    public IEnumerable<Literal> Roots => Registers.Select(register => register.Next).Append(Constraint).Append(Bad);

    /// <summary>The leaves that can affect some literals, now or later.</summary>
    public HashSet<Literal> Influences(params IEnumerable<Literal> literals)
    {
        var next = Registers.ToDictionary(register => register.Current, register => register.Next);
        HashSet<Literal> leaves = [];
        for (List<Literal> roots = [.. literals]; roots.Count > 0;)
        {
            roots = [.. Graph.Support(roots).Where(leaves.Add).Where(next.ContainsKey).Select(leaf => next[leaf])];
        }

        return leaves;
    }
}

/// <summary>A netlist with the names and properties that an AIGER file has.</summary>
/// <param name="Netlist">Its own bad literal plays no part.</param>
/// <param name="Names">The names of some leaves, by node.</param>
/// <param name="Bad">Each is to be false at every step.</param>
/// <param name="Justice">For each, no run may make all its literals true again and again.</param>
internal sealed record NamedNetlist(Netlist Netlist, IReadOnlyDictionary<int, string> Names, IReadOnlyList<(string Name, Literal Literal)> Bad, IReadOnlyList<(string Name, IReadOnlyList<Literal> Literals)> Justice)
{
    /// <summary>The bad literals are written as outputs where that means the same, as SYNTCOMP has it.</summary>
    public bool PrefersOutputs { get; init; }
}
