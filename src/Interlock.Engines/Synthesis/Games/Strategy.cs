using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A winning strategy as gates, on the leaves of the first game.</summary>
/// <param name="Graph">A copy of that game's graph.</param>
/// <param name="Values">Each controllable input's function, which may read those before it.</param>
/// <param name="Memory">The registers that it needs and cannot read, so that it must keep copies.</param>
/// <param name="Guessed">Those among them that start at any value, or follow something that cannot be read. Their copies take false for that.</param>
/// <param name="Invariant">Facts about the states that it stays in, from which it follows that no step is bad.</param>
internal sealed record Strategy(
    Aig Graph,
    IReadOnlyDictionary<Literal, Literal> Values,
    IReadOnlyList<Register> Memory,
    IReadOnlyList<Literal> Guessed,
    IReadOnlyList<Literal> Invariant
)
{
    /// <summary>The leaves in an order that suits a diagram of those facts.</summary>
    public IReadOnlyList<Literal> Order { get; private init; } = [];

    /// <summary>Builds it.</summary>
    /// <param name="arena">The game.</param>
    /// <param name="supervisor">The choices that win.</param>
    /// <param name="states">The states that can occur.</param>
    /// <param name="graph">A copy of the first game's graph.</param>
    /// <param name="readable">The leaves of that game that a controller can read.</param>
    /// <param name="sharesGates">Whether it may copy that game's gates.</param>
    public static Strategy Of(
        Arena arena,
        Bdd supervisor,
        Bdd states,
        Aig graph,
        IReadOnlySet<Literal> readable,
        bool sharesGates
    )
    {
        var game = arena.Game;
        var registers = game
            .Netlist.Registers.Zip(arena.Functions)
            .ToDictionary(pair => game.OriginOf(pair.First.Current), pair => (Register: pair.First, Next: pair.Second));
        List<int> unseen =
        [
            .. game.Netlist.Inputs.Where(input => !readable.Contains(game.OriginOf(input))).Select(arena.VariableOf),
        ];
        var quiet = arena.Manager.Cube(unseen, new bool[unseen.Count]);
        HashSet<Literal> guessed =
        [
            .. registers
                .Where(own =>
                    !readable.Contains(own.Key)
                    && (own.Value.Register.Initial is null || !own.Value.Next.Restrict(quiet).SameAs(own.Value.Next))
                )
                .Select(own => own.Key),
        ];

        // Observers come late in the graph, and go first: a reader knows the design's own names.
        long CostOf(Literal origin) =>
            origin.Node
            + (
                (
                    guessed.Contains(origin) ? 2L
                    : readable.Contains(origin) ? 0
                    : 1
                ) << 32
            );
        LogicMinimiser minimiser = new(arena, graph, CostOf);
        var values = new Supervisor(arena, supervisor).Functions(
            states,
            minimiser,
            graph,
            sharesGates ? new ExistingGates(arena, graph, readable) : null
        );
        OrderedDictionary<Literal, Register> memory = [];
        Literal Remember(Literal leaf)
        {
            var next = registers[leaf].Next.Restrict(quiet);
            return (
                memory[leaf] = new Register(
                    leaf,
                    minimiser.Between(next, !next),
                    registers[leaf].Register.Initial ?? false
                )
            ).Next;
        }

        for (var roots = values; roots.Count > 0; )
        {
            roots =
            [
                .. graph
                    .Support(roots)
                    .Where(leaf => registers.ContainsKey(leaf) && !readable.Contains(leaf) && !memory.ContainsKey(leaf))
                    .Select(Remember),
            ];
        }

        var merged = game.Merged.SelectMany(pair =>
            (Literal[])[graph.Implies(pair.Register, pair.Same), graph.Implies(pair.Same, pair.Register)]
        );
        var twins = game.Merged.ToLookup(pair => pair.Same.Node, pair => pair.Register);
        var order = arena
            .Leaves.Index()
            .OrderBy(own => arena.Manager.Levels[own.Index])
            .Select(own => game.OriginOf(own.Item))
            .SelectMany(leaf => twins[leaf.Node].Prepend(leaf));
        return new Strategy(
            graph,
            game.Controllable.Select(game.OriginOf).Zip(values).ToDictionary(),
            [.. memory.Values.OrderBy(register => register.Current.Node)],
            [.. memory.Keys.Where(guessed.Contains)],
            [.. merged, minimiser.AsMultiplexers(states)]
        )
        {
            Order = [.. order],
        };
    }

    /// <summary>This and a strategy for other inputs, whose graph grew from this one's.</summary>
    public Strategy Beside(Strategy later) =>
        new(
            later.Graph,
            Values.Concat(later.Values).ToDictionary(),
            [.. Memory.UnionBy(later.Memory, register => register.Current).OrderBy(register => register.Current.Node)],
            [.. Guessed.Union(later.Guessed)],
            [.. Invariant.Union(later.Invariant)]
        )
        {
            Order = [.. Order, .. later.Order],
        };
}
