using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>What can happen in a game when both players pull together.</summary>
internal sealed class CooperativePlays(Arena arena)
{
    private readonly Projection _inputs = arena.Over(arena.Game.Netlist.Inputs);

    /// <summary>The states that some steps lead to from the start. The arena must have spare variables.</summary>
    public Bdd Reachable(Bdd steps) => ReachableFrom(arena.Initial, steps);

    /// <summary>
    /// The same, without the starts that the design rules out. A netlist's register that is free at the start takes any
    /// code, even one that is no value of its type, and only the constraint of the first step says which are meant.
    /// </summary>
    public Bdd Occurring(Bdd steps) => ReachableFrom(arena.Initial & arena.Allowed.Project(_inputs), steps);

    /// <summary>The states from which some steps lead to one of some last steps.</summary>
    public Bdd Leading(Bdd steps, Bdd last)
    {
        var (states, before) = (last.Project(_inputs), arena.Manager.False);
        while (!states.SameAs(before))
        {
            (before, states) = (states, states | steps.Product(arena.Into(states), _inputs));
        }

        return states;
    }

    /// <summary>The states from which some steps can go on for ever, with each assumption true again and again.</summary>
    public Bdd Fair(Bdd steps)
    {
        var assumptions = arena.Convert([.. arena.Game.Assumptions]);
        var (states, before) = (arena.Manager.True, arena.Manager.False);
        while (!states.SameAs(before))
        {
            before = states;
            states = assumptions.Aggregate(states & steps.Product(arena.Into(states), _inputs), (kept, assumption) =>
                kept & Leading(steps & kept, steps & kept & assumption & arena.Into(kept))
            );
        }

        return states;
    }

    /// <summary>Whether a controller's choices can keep the environment from meeting its assumptions, where other choices would not.</summary>
    /// <param name="choices">The controller's choices.</param>
    /// <param name="live">The states from which the assumptions can be met.</param>
    public bool Thwarts(Bdd choices, Bdd live)
    {
        var (steps, controllable) = (
            arena.Allowed & choices,
            arena.Over([.. arena.Game.Controllable, .. arena.Game.Hidden])
        );
        var honest = arena.Allowed & arena.Into(live);
        return Leading(
                steps,
                (live - Fair(steps)) | (honest.Project(controllable) - honest.Product(choices, controllable))
            )
            .Intersects(arena.Initial);
    }

    private Bdd ReachableFrom(Bdd start, Bdd steps)
    {
        var manager = arena.Manager;
        var netlist = arena.Game.Netlist;
        int[] current = [.. netlist.Registers.Select(register => arena.VariableOf(register.Current))];
        int[] next = Array.ConvertAll(current, variable => variable + 1);
        var updates = next.Zip(arena.Functions, (variable, function) => !(manager.Variable(variable) ^ function));
        PartitionedRelation relation = new(
            manager,
            [steps, .. updates],
            current,
            next,
            [.. netlist.Inputs.Select(arena.VariableOf)]
        );
        var reached = start;
        for (var frontier = reached; !frontier.IsFalse; reached |= frontier)
        {
            frontier = relation.Image(frontier) - reached;
        }

        return reached;
    }
}
