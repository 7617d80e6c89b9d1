using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>A finite path: single states, and the index of the event between each two.</summary>
internal sealed record EventPath(List<Bdd> States, List<int> Events)
{
    public Bdd Last => States[^1];

    /// <summary>This path, and then one that starts where it ends.</summary>
    public EventPath Then(EventPath rest) => new([.. States, .. rest.States.Skip(1)], [.. Events, .. rest.Events]);
}

/// <summary>
/// The graph that some events span. Reachability is by saturation, which suits events that each touch a few variables.
/// </summary>
internal sealed class EventGraph(EventEncoding encoding, IReadOnlyList<EventRelation> relations)
{
    private readonly List<EventRelation> _changing = [.. relations.Where(relation => relation.ChangesState)];

    public IReadOnlyList<EventRelation> Relations => relations;

    private BddManager Manager => encoding.Manager;

    private Saturation ForwardRules => field ??= Rules(forwards: true);

    private Saturation BackwardRules => field ??= Rules(forwards: false);

    public EventGraph Only(bool controllable) =>
        new(
            encoding,
            [.. relations.Where(relation => encoding.System.Events[relation.Event].IsControllable == controllable)]
        );

    /// <summary>What some states lead to by steps out of a set. That ends one step beyond the set.</summary>
    public Bdd Forwards(Bdd start, Bdd through) => Saturate(start, through, ForwardRules);

    /// <summary>
    /// What some states lead to without leaving a set. It is a backward search of the inverse steps, which never builds
    /// the states just beyond the set. Those can be a far larger diagram.
    /// </summary>
    public Bdd ForwardsWithin(Bdd start, Bdd within) =>
        new EventGraph(encoding, _changing.ConvertAll(encoding.Inverse)).Backwards(start, within);

    /// <summary>A goal, and the states of a set that can reach it without leaving the set.</summary>
    public Bdd Backwards(Bdd goal, Bdd through) => Saturate(goal, through, BackwardRules);

    /// <summary>The states of a set that have a step into a goal.</summary>
    public Bdd Predecessors(Bdd goal, Bdd within) =>
        relations.Aggregate(Manager.False, (all, relation) => all | relation.Steps.PreImage(goal, within));

    /// <summary>A path of one step from a single state into a goal; null if there is none.</summary>
    public EventPath? Step(Bdd state, Bdd goal)
    {
        foreach (var relation in relations)
        {
            if ((relation.Steps.Image(state) & goal) is { IsFalse: false } targets)
            {
                return new EventPath([state, encoding.Pick(targets)], [relation.Event]);
            }
        }

        return null;
    }

    /// <summary>A shortest path into a goal, by steps out of a set; null if there is none.</summary>
    public EventPath? ShortestPath(Bdd start, Bdd through, Bdd goal)
    {
        List<Bdd> layers = [];
        var layer = start;
        var seen = start;
        while (!layer.Intersects(goal))
        {
            encoding.Budget.ThrowIfSpent();
            var sources = layer & through;
            layers.Add(sources);
            layer = _changing.Aggregate(Manager.False, (all, relation) => all | relation.Steps.Image(sources)) - seen;
            if (layer.IsFalse)
            {
                return null;
            }

            seen |= layer;
        }

        EventPath path = new([encoding.Pick(layer & goal)], []);
        foreach (var sources in Enumerable.Reverse(layers))
        {
            var target = path.States[0];
            var (index, states) = _changing
                .Select(relation => (relation.Event, States: relation.Steps.PreImage(target, sources)))
                .First(step => !step.States.IsFalse);
            path.States.Insert(0, encoding.Pick(states));
            path.Events.Insert(0, index);
        }

        return path;
    }

    private Saturation Rules(bool forwards) =>
        Manager.NewSaturation(_changing.ConvertAll(relation => relation.Steps.Stages(forwards)), forwards);

    private Bdd Saturate(Bdd states, Bdd through, Saturation rules)
    {
        bool isComplete = _changing.Count == 0 || states.IsFalse;
        while (!isComplete)
        {
            encoding.Budget.ThrowIfSpent();
            (states, isComplete) = Manager.Saturate(states, through, rules);
        }

        return states;
    }
}
