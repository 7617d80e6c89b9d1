using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A winning strategy as gates, on the leaves of the original game.</summary>
/// <param name="Graph">A copy of that game's graph.</param>
/// <param name="Functions">Each controllable input's function, which may read the inputs before it.</param>
/// <param name="Memory">The registers that it needs and cannot read, so that it must keep copies.</param>
/// <param name="Guessed">
/// Those among them that start at any value, or follow something that cannot be read. Their copies take false for
/// that.
/// </param>
/// <param name="Invariant">Facts about the states that it stays in, from which it follows that no step is bad.</param>
/// <param name="Order">The leaves in an order that suits a BDD of those facts.</param>
internal sealed record Strategy(
    Aig Graph,
    IReadOnlyDictionary<Literal, Literal> Functions,
    IReadOnlyList<Register> Memory,
    IReadOnlyList<Literal> Guessed,
    IReadOnlyList<Literal> Invariant,
    IReadOnlyList<Literal> Order
)
{
    /// <summary>This and a strategy for other inputs, whose graph grew from this one's.</summary>
    public Strategy Join(Strategy later)
    {
        var memory = Memory.UnionBy(later.Memory, register => register.Current);
        return new Strategy(
            later.Graph,
            Functions.Concat(later.Functions).ToDictionary(),
            [.. memory.OrderBy(register => register.Current.Node)],
            [.. Guessed.Union(later.Guessed)],
            [.. Invariant.Union(later.Invariant)],
            [.. Order, .. later.Order]
        );
    }
}
