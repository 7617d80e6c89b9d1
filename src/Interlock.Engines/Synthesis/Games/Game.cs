using Interlock.Core.Circuits;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A two-player game on a netlist. In each step the environment sets its inputs, the controller then sets its own,
/// and last come the hidden inputs. The environment keeps to the netlist's constraint. The controller wins if no step
/// is bad and, where each assumption is true again and again, the goal is too. A game that is <see cref="Reduced()"/>
/// remembers how its leaves correspond to those of the original game.
/// </summary>
/// <param name="Netlist">The netlist.</param>
/// <param name="Controllable">The controller's inputs, in order of priority.</param>
internal sealed record Game(Netlist Netlist, IReadOnlyList<Literal> Controllable)
{
    /// <summary>The environment's inputs that the controller cannot see when it moves.</summary>
    public IReadOnlyList<Literal> Hidden { get; init; } = [];

    public IReadOnlyList<Literal> Assumptions { get; init; } = [];

    public Literal Goal { get; init; } = Literal.True;

    /// <summary>If the controller must be non-blocking too, what is to stay within reach.</summary>
    public Marking? Marking { get; init; }

    /// <summary>The steps that miss the goal for good, unless the environment fails to meet a premise.</summary>
    public Literal Breach { get; init; } = Literal.False;

    /// <summary>If this game asks more than the requirements do, one that asks less, on the same netlist.</summary>
    public Game? Relaxation { get; init; }

    /// <summary>If the controller filters requests, the value that is asked for at each controllable input.</summary>
    public IReadOnlyList<Literal> Requests { get; init; } = [];

    /// <summary>The leaf of the original game that one of this game stands for.</summary>
    public Func<Literal, Literal> OriginOf { get; private init; } = leaf => leaf;

    /// <summary>What has become of a leaf of the original game, unless it was cut away.</summary>
    public Func<Literal, Literal?> CopyOf { get; private init; } = leaf => leaf;

    /// <summary>The registers of the original game that were merged, each with what it always equals.</summary>
    public IReadOnlyList<(Literal Register, Literal Same)> Merged { get; private init; } = [];

    /// <summary>The literals that decide a play, beside the netlist's own.</summary>
    public IEnumerable<Literal> Objectives => [Goal, .. Assumptions, .. Marking?.Literals ?? [], Breach];

    /// <summary>The game cut down to its cone of influence.</summary>
    public Game Reduced() => Reduced(new Dictionary<int, Literal>());

    /// <summary>The same, with some registers replaced by literals that they always equal.</summary>
    public Game Reduced(IReadOnlyDictionary<int, Literal> equals)
    {
        List<Literal> roots = [.. Objectives.Concat(Requests).Concat(Controllable).Distinct()];
        NetlistReduction reduction = new(Netlist, equals, roots);
        var copies = roots.Zip(reduction.Extras).ToDictionary();
        List<Literal> Kept(IEnumerable<Literal> leaves) => [.. leaves.Select(reduction.CopyOf).OfType<Literal>()];

        var newlyMerged = equals.Select(pair => (InOriginal(Literal.OfNode(pair.Key)), InOriginal(pair.Value)));
        return new Game(reduction.Netlist, Kept(Controllable))
        {
            Hidden = Kept(Hidden),
            Requests = Kept(Requests),
            Goal = copies[Goal],
            Assumptions = [.. Assumptions.Select(assumption => copies[assumption])],
            Marking = Marking?.WithLiterals(literal => copies[literal]),
            Breach = copies[Breach],
            OriginOf = leaf => OriginOf(reduction.OriginOf(leaf)),
            CopyOf = leaf => CopyOf(leaf) is { } copy ? reduction.CopyOf(copy) : null,
            Merged = [.. Merged, .. newlyMerged],
        };
    }

    private Literal InOriginal(Literal literal) =>
        literal.IsConstant ? literal : OriginOf(Literal.OfNode(literal.Node)).NegatedIf(literal.IsNegated);
}
