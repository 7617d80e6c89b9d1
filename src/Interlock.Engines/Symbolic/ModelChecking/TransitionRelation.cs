using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// The steps of one process, over the latches that it writes and no others: the rest need no frame condition and no
/// selector. Where it can, it keeps the steps that change nothing apart, because a closure need not look at them and
/// what remains is false wherever the process is not enabled.
/// </summary>
internal sealed class TransitionRelation
{
    private readonly BddManager _manager;
    private readonly int[] _current;
    private readonly int[] _next;
    private readonly int[] _inputs;
    private readonly List<Bdd> _clusters;
    private readonly PartitionedRelation _changes;

    public TransitionRelation(
        BddManager manager,
        int process,
        List<Bdd> parts,
        int[] current,
        int[] next,
        int[] inputs,
        bool separateIdling
    )
    {
        (_manager, Process, _current, _next, _inputs, SeparatesIdling) = (
            manager,
            process,
            current,
            next,
            inputs,
            separateIdling
        );
        _changes = new PartitionedRelation(manager, parts, current, next, inputs);
        (_clusters, Idle) = (_changes.Clusters, manager.False);
        if (_clusters is [var whole])
        {
            var relation = whole.Project(manager.Quantifying(inputs));
            if (separateIdling)
            {
                var unchanged = current
                    .Zip(next)
                    .OrderByDescending(pair => manager.Levels[pair.First])
                    .Aggregate(manager.True, (rest, pair) =>
                        rest - (manager.Variable(pair.First) ^ manager.Variable(pair.Second))
                    );
                Idle = relation.Compose(
                    manager.NewComposition(
                        next.Select((variable, i) => new Replacement(variable, manager.Variable(current[i])))
                    )
                );
                relation -= unchanged;
            }

            _changes = new PartitionedRelation(manager, [relation], current, next, []);
        }
    }

    /// <summary>The index of its process.</summary>
    public int Process { get; }

    /// <summary>The states with a step to themselves that <see cref="ImageOfChanges"/> leaves out.</summary>
    public Bdd Idle { get; }

    public bool NeverChanges => _changes.Clusters[0].IsFalse;

    private bool SeparatesIdling { get; }

    public Bdd ImageOfChanges(Bdd states) => _changes.Image(states);

    public Bdd PreImageOfChanges(Bdd states, Bdd within) => _changes.PreImage(states, within);

    public Stage[] StagesOfChanges(bool forwards) => _changes.Stages(forwards);

    public Bdd Image(Bdd states) => ImageOfChanges(states) | (states & Idle);

    public Bdd PreImage(Bdd states, Bdd within) => PreImageOfChanges(states, within) | (within & Idle & states);

    /// <summary>Only those of its steps that meet a condition.</summary>
    public TransitionRelation Where(Bdd condition) =>
        new(_manager, Process, [.. _clusters, condition], _current, _next, _inputs, SeparatesIdling);

    /// <summary>Its steps out of some states, over the current variables and the next ones of the latches that it writes.</summary>
    public Bdd StepsFrom(Bdd states) =>
        _clusters.Aggregate(states, (narrowed, cluster) => narrowed & cluster).Project(_manager.Quantifying(_inputs));

    /// <summary>The least inputs for a step from one state, given as a cube, to another.</summary>
    public bool[] InputsFor(Bdd source, Func<int, bool> valueInTarget)
    {
        if (_inputs.Length == 0)
        {
            return [];
        }

        var step = source & _manager.Cube(_next, Array.ConvertAll(_current, variable => valueInTarget(variable)));
        return _clusters.Aggregate(step, (narrowed, cluster) => narrowed & cluster).LeastAssignment(_inputs);
    }
}
