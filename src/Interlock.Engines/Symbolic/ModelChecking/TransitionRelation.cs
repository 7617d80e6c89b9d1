using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// The steps of one process, over the latches that it writes and no others: the rest need no frame condition and no
/// selector. Where it can, it keeps the steps that change nothing (idling) apart, because reachability need not look at
/// them and what remains is false wherever the process is not enabled.
/// </summary>
internal sealed class TransitionRelation
{
    private readonly BddManager _manager;
    private readonly int[] _current;
    private readonly int[] _next;
    private readonly int[] _inputs;
    private readonly bool _separatesIdling;

    /// <summary>The conjuncts of the whole relation, with its inputs and its idling.</summary>
    private readonly List<Bdd> _clusters;

    /// <summary>The relation for images. It lacks the steps of <see cref="Idle"/>.</summary>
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
        _manager = manager;
        Process = process;
        _current = current;
        _next = next;
        _inputs = inputs;
        _separatesIdling = separateIdling;
        _changes = new PartitionedRelation(manager, parts, current, next, inputs);
        _clusters = _changes.Clusters;
        Idle = manager.False;

        // A relation that fits in one cluster is simplified once, instead of at every image.
        if (_clusters is [var whole])
        {
            var relation = whole.Project(manager.Quantifying(inputs));
            if (separateIdling)
            {
                var identity = Identity();
                Idle = StatesWithSelfLoop(relation);
                relation -= identity;
            }

            _changes = new PartitionedRelation(manager, [relation], current, next, []);
        }
    }

    /// <summary>The index of its process.</summary>
    public int Process { get; }

    /// <summary>The states with a step to themselves that <see cref="ImageOfChanges"/> leaves out.</summary>
    public Bdd Idle { get; }

    public bool NeverChanges => _changes.Clusters[0].IsFalse;

    public Bdd ImageOfChanges(Bdd states) => _changes.Image(states);

    public Bdd PreImageOfChanges(Bdd states, Bdd within) => _changes.PreImage(states, within);

    public Stage[] StagesOfChanges(bool forwards) => _changes.Stages(forwards);

    public Bdd Image(Bdd states) => ImageOfChanges(states) | (states & Idle);

    public Bdd PreImage(Bdd states, Bdd within) => PreImageOfChanges(states, within) | (within & Idle & states);

    /// <summary>Only those of its steps that meet a condition.</summary>
    public TransitionRelation Where(Bdd condition) =>
        new(_manager, Process, [.. _clusters, condition], _current, _next, _inputs, _separatesIdling);

    /// <summary>
    /// Its steps out of some states, over the current variables and the next ones of the latches that it writes.
    /// </summary>
    public Bdd StepsFrom(Bdd states) => ConjoinWith(states).Project(_manager.Quantifying(_inputs));

    /// <summary>The least inputs for a step from one state, given as a cube, to another.</summary>
    public bool[] InputsFor(Bdd source, Func<int, bool> valueInTarget)
    {
        if (_inputs.Length == 0)
        {
            return [];
        }

        var target = _manager.Cube(_next, Array.ConvertAll(_current, variable => valueInTarget(variable)));
        return ConjoinWith(source & target).LeastAssignment(_inputs);
    }

    private Bdd ConjoinWith(Bdd condition) => _clusters.Aggregate(condition, (product, cluster) => product & cluster);

    /// <summary>Every latch keeps its value. Built from the bottom level up, it takes linear time.</summary>
    private Bdd Identity()
    {
        var identity = _manager.True;
        foreach (var (current, next) in _current.Zip(_next).OrderByDescending(pair => _manager.Levels[pair.First]))
        {
            identity -= _manager.Variable(current) ^ _manager.Variable(next);
        }

        return identity;
    }

    private Bdd StatesWithSelfLoop(Bdd relation)
    {
        var nextAsCurrent = _next.Select((variable, i) => new Replacement(variable, _manager.Variable(_current[i])));
        return relation.Compose(_manager.NewComposition(nextAsCurrent));
    }
}
