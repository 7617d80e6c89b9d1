using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Turns the winning choices of a game into a <see cref="Strategy"/>. The gates read as few unreadable registers as
/// possible. For each that they do read, the strategy keeps a copy, which it updates as the plant does.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="graph">A copy of the original game's graph, which gets the gates.</param>
/// <param name="readable">The leaves of that game that a controller can read.</param>
internal sealed class StrategyExtraction(Arena arena, Aig graph, IReadOnlySet<Literal> readable)
{
    /// <summary>The game's registers, by their leaves in the original game.</summary>
    private readonly Dictionary<Literal, EncodedRegister> _registers = [];

    /// <summary>The unreadable registers that a copy cannot follow exactly.</summary>
    private readonly HashSet<Literal> _guessed = [];

    private Game Game => arena.Game;

    /// <summary>Builds the strategy. Call it once.</summary>
    /// <param name="choices">The choices that win.</param>
    /// <param name="states">The states that can occur.</param>
    /// <param name="sharesGates">Whether the strategy may copy the game's gates.</param>
    public Strategy Extract(Bdd choices, Bdd states, bool sharesGates)
    {
        foreach (var (register, next) in Game.Netlist.Registers.Zip(arena.NextStateFunctions))
        {
            _registers.Add(Game.OriginOf(register.Current), new EncodedRegister(register.Initial, next));
        }

        var unreadableLow = UnreadableInputsLow();
        foreach (var (leaf, (initial, next)) in _registers)
        {
            if (!readable.Contains(leaf) && (initial is null || !next.Restrict(unreadableLow).SameAs(next)))
            {
                _guessed.Add(leaf);
            }
        }

        LogicMinimiser minimiser = new(arena, graph, CostOfReading);
        var existing = sharesGates ? new ExistingGates(arena, graph, readable) : null;
        var functions = Supervisor.Split(arena, choices).BuildFunctions(states, minimiser, graph, existing);
        var memory = BuildMemory(functions, minimiser, unreadableLow);
        var invariant = BuildInvariant(states, minimiser);
        return new Strategy(
            graph,
            Game.Controllable.Select(Game.OriginOf).Zip(functions).ToDictionary(),
            [.. memory.Values.OrderBy(register => register.Current.Node)],
            [.. memory.Keys.Where(_guessed.Contains)],
            invariant,
            LeavesInBddOrder()
        );
    }

    private Bdd UnreadableInputsLow()
    {
        var unreadable = Game.Netlist.Inputs.Where(input => !readable.Contains(Game.OriginOf(input)));
        List<int> variables = [.. unreadable.Select(arena.VariableOf)];
        return arena.Manager.Cube(variables, new bool[variables.Count]);
    }

    /// <summary>
    /// Guessed registers cost most, then other unreadable ones. Within a class, later nodes cost more: observers come
    /// late in the graph, and a reader knows the design's own names.
    /// </summary>
    private long CostOfReading(Literal leaf)
    {
        const long ClassCost = 1L << 32;
        if (_guessed.Contains(leaf))
        {
            return (2 * ClassCost) + leaf.Node;
        }

        return readable.Contains(leaf) ? leaf.Node : ClassCost + leaf.Node;
    }

    /// <summary>
    /// Copies of the unreadable registers that the functions read, or that those copies read in turn.
    /// </summary>
    private OrderedDictionary<Literal, Register> BuildMemory(
        List<Literal> functions,
        LogicMinimiser minimiser,
        Bdd unreadableLow
    )
    {
        OrderedDictionary<Literal, Register> memory = [];
        var roots = functions;
        while (roots.Count > 0)
        {
            List<Literal> updates = [];
            foreach (var leaf in graph.Support(roots))
            {
                if (
                    _registers.TryGetValue(leaf, out var register)
                    && !readable.Contains(leaf)
                    && !memory.ContainsKey(leaf)
                )
                {
                    var next = register.Next.Restrict(unreadableLow);
                    var update = minimiser.Between(next, !next);
                    memory[leaf] = new Register(leaf, update, register.Initial ?? false);
                    updates.Add(update);
                }
            }

            roots = updates;
        }

        return memory;
    }

    /// <summary>The states are those of the reduced game, so the equalities that it relied on come first.</summary>
    private List<Literal> BuildInvariant(Bdd states, LogicMinimiser minimiser)
    {
        List<Literal> facts = [];
        foreach (var (register, same) in Game.Merged)
        {
            facts.Add(graph.Implies(register, same));
            facts.Add(graph.Implies(same, register));
        }

        facts.Add(minimiser.AsMultiplexers(states));
        return facts;
    }

    /// <summary>
    /// The order that sifting has arrived at, with each merged register next to the leaf that it equals.
    /// </summary>
    private List<Literal> LeavesInBddOrder()
    {
        var mergedInto = Game.Merged.ToLookup(pair => pair.Same.Node, pair => pair.Register);
        List<Literal> order = [];
        foreach (int variable in Enumerable.Range(0, arena.Leaves.Count).OrderBy(index => arena.Manager.Levels[index]))
        {
            var leaf = Game.OriginOf(arena.Leaves[variable]);
            order.Add(leaf);
            order.AddRange(mergedInto[leaf.Node]);
        }

        return order;
    }

    private readonly record struct EncodedRegister(bool? Initial, Bdd Next);
}
