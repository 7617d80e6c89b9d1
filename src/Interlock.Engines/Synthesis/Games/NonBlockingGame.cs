using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The supremal controllable and non-blocking set of states (Ramadge and Wonham, 1987). A state blocks if no path of
/// safe choices leads from it to a target. Taking such states away makes more choices unsafe, which may make more
/// states block, so the two steps take turns until neither takes anything away.
/// </summary>
internal sealed class NonBlockingGame
{
    private readonly Arena _arena;
    private readonly SafetyGame _safety;
    private readonly CooperativePlays _plays;
    private readonly bool _needsSteering;

    /// <summary>For each target, the steps that meet it, and after which a fair run can go on.</summary>
    private readonly List<Bdd> _targets;

    /// <summary>The states from which the targets must be within reach.</summary>
    private readonly Bdd _obliged;

    private NonBlockingGame(Arena arena, SafetyGame safety, List<Bdd> targets, Bdd obliged, bool needsSteering)
    {
        _arena = arena;
        _safety = safety;
        _plays = new CooperativePlays(arena);
        _targets = targets;
        _obliged = obliged;
        _needsSteering = needsSteering;
    }

    /// <summary>For each round that took blocking states away, by its index, the target that they miss.</summary>
    public Dictionary<int, Bdd> MissedTargets { get; } = [];

    /// <summary>The game that goes on from a safety game which is won.</summary>
    public static NonBlockingGame After(SafetyGame safety, Arena arena, Marking marking)
    {
        CooperativePlays plays = new(arena);
        var endless = plays.FairStates(arena.AllowedSteps, []);
        var fair = marking.Fairness.Count == 0 ? endless : plays.FairStates(arena.AllowedSteps, marking.Fairness);
        var stayingFair = arena.StepsInto(fair);
        var targets = arena.Convert(marking.Targets).ConvertAll(target => target & stayingFair);
        var obliged = fair | (arena.Convert(marking.DeadEndBlocks) - endless);
        return new NonBlockingGame(arena, safety, targets, obliged, marking.NeedsSteering);
    }

    /// <summary>Narrows the safety game's solution, but stops as soon as an initial state is lost.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    public bool Solve(List<Bdd>? rounds)
    {
        // The targets take turns until each has been found within reach of the same states.
        int targetsInReach = 0;
        for (int turn = 0; targetsInReach < _targets.Count; turn = (turn + 1) % _targets.Count)
        {
            var coreachable = Coreachable(_safety.Winning & _safety.SafeChoices, _targets[turn]);
            var blocking = (_safety.Winning & _obliged) - coreachable;
            if (blocking.IsFalse)
            {
                targetsInReach++;
                continue;
            }

            targetsInReach = 0;
            if (rounds is not null)
            {
                MissedTargets[rounds.Count] = _targets[turn];
            }

            if (!_safety.SolveWithout(blocking, rounds))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Narrows some safe choices so that the one controller which is made of them does not block; null if they leave
    /// no such controller. A filter takes each safe choice when it is asked to, and so has all the paths of the
    /// supervisor. Any other controller has to be steered towards the target, where it would not get there anyway.
    /// </summary>
    public Bdd? TrySteer(Bdd safeChoices)
    {
        if (!_needsSteering)
        {
            return safeChoices;
        }

        var target = _targets[0];
        var choices = safeChoices & _safety.Winning;
        var unsteered = choices & Supervisor.Split(_arena, choices).DeterministicChoices();
        var reaching = Coreachable(unsteered, target);
        var steered = unsteered & reaching;
        var hidden = _arena.Quantifying(_arena.Game.Hidden);
        var controllable = _arena.Quantifying(_arena.Game.Controllable);
        while (true)
        {
            // A state keeps the choices with which it first came in, so that some path from it gets ever nearer.
            var nearing =
                (choices - reaching) & _arena.AllowedSteps.Product(target | _arena.StepsInto(reaching), hidden);
            if (nearing.IsFalse)
            {
                break;
            }

            var added = _plays.StatesOf(nearing);
            steered |= nearing | ((added & choices) - nearing.Project(controllable));
            reaching |= added;
        }

        steered |= choices - reaching;
        var leadingToBlock = _plays.StatesLeadingTo(_arena.AllowedSteps & steered, _obliged - reaching);
        return leadingToBlock.Intersects(_arena.Initial) ? null : steered;
    }

    private Bdd Coreachable(Bdd choices, Bdd target)
    {
        var steps = _arena.AllowedSteps & choices;
        return _plays.StatesLeadingTo(steps, steps & target);
    }
}
