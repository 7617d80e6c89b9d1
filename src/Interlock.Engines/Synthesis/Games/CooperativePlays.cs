using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Reachability and fair-cycle questions about a game in which the players cooperate, so that all inputs are
/// quantified existentially.
/// </summary>
internal sealed class CooperativePlays(Arena arena)
{
    private readonly Projection _inputs = arena.Quantifying(arena.Game.Netlist.Inputs);

    /// <summary>
    /// The states that the given steps reach from the start. The arena must have next-state variables.
    /// </summary>
    public Bdd Reachable(Bdd steps) => ReachableFrom(arena.Initial, steps);

    /// <summary>
    /// The same, without the starts that the design rules out. A netlist's register that is free at the start takes
    /// any code, even one that is no value of its type, and only the constraint of the first step says which are
    /// meant.
    /// </summary>
    public Bdd ReachableFromValidStarts(Bdd steps) =>
        ReachableFrom(arena.Initial & arena.AllowedSteps.Project(_inputs), steps);

    /// <summary>The states that some steps leave.</summary>
    public Bdd StatesOf(Bdd steps) => steps.Project(_inputs);

    /// <summary>The states from which a path of the given steps leads to one of the last steps.</summary>
    public Bdd StatesLeadingTo(Bdd steps, Bdd lastSteps)
    {
        var states = lastSteps.Project(_inputs);
        var previous = arena.Manager.False;
        while (!states.SameAs(previous))
        {
            previous = states;
            states |= steps.Product(arena.StepsInto(states), _inputs);
        }

        return states;
    }

    /// <summary>
    /// The states from which the given steps can go on for ever, with each assumption true again and again.
    /// </summary>
    public Bdd FairStates(Bdd steps) => FairStates(steps, arena.Game.Assumptions);

    /// <summary>The same with other conditions in place of the assumptions.</summary>
    public Bdd FairStates(Bdd steps, IReadOnlyList<Literal> conditions)
    {
        var assumptions = arena.Convert(conditions);
        var states = arena.Manager.True;
        var previous = arena.Manager.False;
        while (!states.SameAs(previous))
        {
            previous = states;
            states &= steps.Product(arena.StepsInto(states), _inputs);
            foreach (var assumption in assumptions)
            {
                states &= StatesLeadingTo(steps & states, steps & states & assumption & arena.StepsInto(states));
            }
        }

        return states;
    }

    /// <summary>
    /// Whether a controller's choices can keep the environment from meeting its assumptions, where other choices
    /// would not.
    /// </summary>
    /// <param name="choices">The controller's choices.</param>
    /// <param name="fair">The states from which the assumptions can be met.</param>
    public bool CanFalsifyAssumptions(Bdd choices, Bdd fair)
    {
        var steps = arena.AllowedSteps & choices;
        var answers = arena.Quantifying([.. arena.Game.Controllable, .. arena.Game.Hidden]);
        var fairSteps = arena.AllowedSteps & arena.StepsInto(fair);
        var unfairUnderControl = fair - FairStates(steps);
        var deniedMoves = fairSteps.Project(answers) - fairSteps.Product(choices, answers);
        return StatesLeadingTo(steps, unfairUnderControl | deniedMoves).Intersects(arena.Initial);
    }

    private Bdd ReachableFrom(Bdd start, Bdd steps)
    {
        var manager = arena.Manager;
        int[] current = [.. arena.Registers.Select(arena.VariableOf)];
        int[] next = Array.ConvertAll(current, variable => variable + 1);
        int[] inputs = [.. arena.Game.Netlist.Inputs.Select(arena.VariableOf)];
        var updates = next.Zip(arena.NextStateFunctions, (variable, function) =>
            !(manager.Variable(variable) ^ function)
        );
        PartitionedRelation relation = new(manager, [steps, .. updates], current, next, inputs);

        var reached = start;
        var frontier = start;
        while (!frontier.IsFalse)
        {
            frontier = relation.Image(frontier) - reached;
            reached |= frontier;
        }

        return reached;
    }
}
