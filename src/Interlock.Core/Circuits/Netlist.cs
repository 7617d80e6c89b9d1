namespace Interlock.Core.Circuits;

/// <summary>A bit of state whose next value is a function. With no initial value, it starts at either.</summary>
internal sealed record Register(Literal Current, Literal Next, bool? Initial)
{
    /// <summary>
    /// Its value at the start, as a function of the other leaves. Only a witness circuit has these: in a netlist
    /// for an engine, the constraint says the same.
    /// </summary>
    public Literal? Reset { get; init; }
}

/// <summary>The reset functions of an AIGER model, which its netlist has as a part of its constraint.</summary>
/// <param name="Values">The function of each register that has one, by node.</param>
/// <param name="AreMet">That part: this is not the first state, or the registers have those values.</param>
/// <param name="OtherConstraints">The rest of the constraint.</param>
internal sealed record ResetFunctions(
    IReadOnlyDictionary<int, Literal> Values,
    Literal AreMet,
    Literal OtherConstraints
);

/// <summary>
/// A circuit in the plain form of AIGER. A run meets <paramref name="Constraint"/> at every step, and fails at a step
/// where <paramref name="Bad"/> is true.
/// </summary>
internal record Netlist(
    Aig Graph,
    IReadOnlyList<Literal> Inputs,
    IReadOnlyList<Register> Registers,
    Literal Constraint,
    Literal Bad
)
{
    public ResetFunctions? Resets { get; init; }

    /// <summary>The literals whose cones hold all gates that matter.</summary>
    public IEnumerable<Literal> Roots => Registers.Select(register => register.Next).Append(Constraint).Append(Bad);

    /// <summary>
    /// A witness circuit with the resets and constraints of its model's file, as certifaiger needs it. What induction
    /// could assume of the resets becomes a part of the property.
    /// </summary>
    public Netlist WithResetFunctions()
    {
        if (Resets is not var (values, areMet, otherConstraints))
        {
            return this;
        }

        Register Restored(Register register) =>
            values.TryGetValue(register.Current.Node, out var value) ? register with { Reset = value } : register;
        return new Netlist(Graph, Inputs, [.. Registers.Select(Restored)], otherConstraints, Graph.Or(Bad, !areMet));
    }

    /// <summary>The cone of influence of some literals: the leaves that can affect them, now or later.</summary>
    public HashSet<Literal> Influences(params IEnumerable<Literal> literals)
    {
        var nextValues = Registers.ToDictionary(register => register.Current, register => register.Next);
        HashSet<Literal> leaves = [];
        List<Literal> roots = [.. literals];
        while (roots.Count > 0)
        {
            var support = Graph.Support(roots);
            roots = [];
            foreach (var leaf in support)
            {
                if (leaves.Add(leaf) && nextValues.TryGetValue(leaf, out var next))
                {
                    roots.Add(next);
                }
            }
        }

        return leaves;
    }
}

/// <summary>A netlist with the names and properties that an AIGER file has.</summary>
/// <param name="Netlist">Its own bad literal plays no part.</param>
/// <param name="Names">The names of some leaves, by node.</param>
/// <param name="Bad">Each is to be false at every step.</param>
/// <param name="Justice">For each, no run may make all its literals true again and again.</param>
internal sealed record NamedNetlist(
    Netlist Netlist,
    IReadOnlyDictionary<int, string> Names,
    IReadOnlyList<(string Name, Literal Literal)> Bad,
    IReadOnlyList<(string Name, IReadOnlyList<Literal> Literals)> Justice
)
{
    /// <summary>The bad literals are written as outputs where that means the same, as SYNTCOMP has it.</summary>
    public bool PrefersOutputs { get; init; }
}
