using Interlock.Core.Circuits;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A game on a netlist. In each step the environment sets its inputs, the controller then sets its own, and last come those that it cannot
/// see. The environment keeps to the constraint. The controller wins if no step is bad and, where each assumption is true again and again, the goal is too.
/// </summary>
/// <param name="Netlist">The netlist.</param>
/// <param name="Controllable">The controller's inputs, in order of priority.</param>
internal sealed record Game(Netlist Netlist, IReadOnlyList<Literal> Controllable)
{
    public IReadOnlyList<Literal> Hidden { get; init; } = [];

    public IReadOnlyList<Literal> Assumptions { get; init; } = [];

    public Literal Goal { get; init; } = Literal.True;

    /// <summary>For a filter, the value that is asked for at each controllable input.</summary>
    public IReadOnlyList<Literal> Requests { get; init; } = [];

    /// <summary>The leaf of the first game that one of this game stands for.</summary>
    public Func<Literal, Literal> OriginOf { get; private init; } = leaf => leaf;

    /// <summary>What has become of a leaf of the first game, unless it was cut away.</summary>
    public Func<Literal, Literal?> CopyOf { get; private init; } = leaf => leaf;

    /// <summary>The registers of the first game that were merged, each with what it always equals.</summary>
    public IReadOnlyList<(Literal Register, Literal Same)> Merged { get; private init; } = [];

    /// <summary>The game cut down to what matters to it, with some registers merged.</summary>
    public Game Reduced(IReadOnlyDictionary<int, Literal> equals)
    {
        NetlistReduction reduction = new(Netlist, equals, [Goal, .. Assumptions, .. Requests, .. Controllable]);
        List<Literal> Kept(IEnumerable<Literal> leaves) => [.. leaves.Select(reduction.CopyOf).OfType<Literal>()];
        Literal First(Literal own) =>
            own.IsConstant ? own : OriginOf(Literal.OfNode(own.Node)).NegatedIf(own.IsNegated);
        return new Game(reduction.Netlist, Kept(Controllable))
        {
            Hidden = Kept(Hidden),
            Requests = Kept(Requests),
            Goal = reduction.Extras[0],
            Assumptions = reduction.Extras[1..(1 + Assumptions.Count)],
            OriginOf = leaf => OriginOf(reduction.OriginOf(leaf)),
            CopyOf = leaf => CopyOf(leaf) is { } own ? reduction.CopyOf(own) : null,
            Merged = [.. Merged, .. equals.Select(pair => (First(Literal.OfNode(pair.Key)), First(pair.Value)))],
        };
    }
}
