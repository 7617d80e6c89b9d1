using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The min-max game of getting back to a cycle after a fault, solved for one cost after another in increasing order.
/// A state wins at a cost if it has a command whose step wins at the cost that is left, and so does each fault that
/// can strike in place of that step, with one fault fewer to come.
/// </summary>
internal sealed class CostToGo
{
    private readonly WeightedSystem _system;
    private readonly Bdd _cycle;
    private readonly List<StepKind> _moves;

    /// <summary>The states and commands at which no fatal fault can strike.</summary>
    private readonly Bdd _survivable;

    /// <summary>The costs at which more states may win.</summary>
    private readonly SortedSet<long> _pendingCosts = [0];

    /// <summary>
    /// For each number of faults to come, ever larger winning sets. A state that is new in a ring has a step into the
    /// ring before, or into one of a lower cost.
    /// </summary>
    private readonly List<(long Cost, Bdd States)>[] _rings;

    private CostToGo(WeightedSystem system, Bdd cycle, int furtherFaults, List<StepKind> moves, Bdd survivable)
    {
        _system = system;
        _cycle = cycle;
        _moves = moves;
        _survivable = survivable;
        _rings = [.. Enumerable.Range(0, furtherFaults + 1).Select(_ => new List<(long, Bdd)>())];
    }

    /// <summary>All the states that a recovery can pass through.</summary>
    public required Bdd Domain { get; init; }

    public required List<StepKind> Faults { get; init; }

    public IEnumerable<StepWeights> Weights => _moves.Concat(Faults).Select(kind => kind.Weights).Distinct();

    /// <summary>The cost up to which the winning states are known.</summary>
    public long Horizon => _pendingCosts.Count == 0 ? long.MaxValue : _pendingCosts.Min - 1;

    /// <summary>
    /// For each number of faults to come, each cost at which more states win, with all that win then.
    /// </summary>
    public List<List<(long Cost, Bdd States)>> Layers =>
        [.. _rings.Select(rings => rings.GroupBy(ring => ring.Cost).Select(sameCost => sameCost.Last()).ToList())];

    /// <summary>Sets up the game for the states of a cycle, with nothing solved yet.</summary>
    public static CostToGo Create(WeightedSystem system, Bdd cycle, int furtherFaults)
    {
        var afterFirstFault = cycle;
        foreach (var fault in system.Faults)
        {
            afterFirstFault |= system.Image(fault, cycle);
        }

        afterFirstFault &= system.Allowed;
        bool hasFurtherFaults = furtherFaults > 0;
        List<StepKind> steps = hasFurtherFaults ? [.. system.Moves, .. system.Faults] : system.Moves;
        var domain = system.ReachForwards(afterFirstFault, steps, system.Allowed);
        var moves = system.SplitByWeights(system.Moves, domain);
        var faults = system.SplitByWeights(system.Faults, hasFurtherFaults ? domain : cycle);

        var survivable = domain;
        if (hasFurtherFaults)
        {
            foreach (var fatal in system.FatalFaults)
            {
                survivable -= fatal.PairsLeadingTo(system.Manager.True, domain);
            }
        }

        return new CostToGo(system, cycle, furtherFaults, moves, survivable) { Domain = domain, Faults = faults };
    }

    /// <summary>Goes on until some states all win against the most faults, or until no more states can win.</summary>
    public void SolveFor(Bdd states)
    {
        int mostFaults = _rings.Length - 1;
        while (_pendingCosts.Count > 0 && !states.IsSubsetOf(Winning(mostFaults, long.MaxValue)))
        {
            long cost = _pendingCosts.Min;
            _pendingCosts.Remove(cost);

            // A fault may cost nothing, so the game with one fault fewer must be solved first.
            for (int faultsLeft = 0; faultsLeft <= mostFaults; faultsLeft++)
            {
                AddRings(faultsLeft, cost);
            }
        }
    }

    /// <summary>The least cost at which a state wins; null if it does not win up to the horizon.</summary>
    public long? CostOf(string state, int faultsLeft)
    {
        int ring = RingOf(state, faultsLeft);
        return ring >= 0 ? _rings[faultsLeft][ring].Cost : null;
    }

    /// <summary>A best step from a state that wins and is off the cycle.</summary>
    public RecoveryStep ChooseStep(string state, int faultsLeft)
    {
        var rings = _rings[faultsLeft];
        int ring = RingOf(state, faultsLeft);
        long cost = rings[ring].Cost;
        var safeCommands = SafePairs(faultsLeft, cost, within: _system.SetOf(state));

        // A free step must lead to an inner ring, or the recovery could go round in circles.
        Bdd TargetsOf(StepKind kind) =>
            kind.Weights.Cost > 0 ? Winning(faultsLeft, cost - kind.Weights.Cost) : rings[ring - 1].States;

        var step = _moves
            .OrderByDescending(kind => kind.Weights.Cost)
            .Select(kind => _system.FindStep(state, kind, TargetsOf(kind), safeCommands))
            .OfType<Transition>()
            .First();
        return new RecoveryStep(step, faultsLeft, cost, faultsLeft == 0 ? [] : [.. FaultsInPlaceOf(step, Faults)]);
    }

    /// <summary>The faults of some kinds that can strike in place of a step, one for each kind and target.</summary>
    public IEnumerable<Transition> FaultsInPlaceOf(Transition planned, IEnumerable<StepKind> kinds)
    {
        var commands = _system.CommandsOf(planned.Move);
        foreach (var kind in kinds)
        {
            var unseenTargets = _system.Manager.True;
            while (_system.FindStep(planned.From, kind, unseenTargets, commands) is { } fault)
            {
                _system.Budget.ThrowIfSpent();
                yield return fault;
                unseenTargets -= _system.SetOf(fault.To);
            }
        }
    }

    /// <summary>Adds the states that win at a cost, given those that win at all lower costs.</summary>
    private void AddRings(int faultsLeft, long cost)
    {
        var known = Winning(faultsLeft, cost);
        var safePairs = SafePairs(faultsLeft, cost, within: Domain);
        var entry = known | _cycle;
        foreach (var kind in _moves.Where(kind => kind.Weights.Cost > 0))
        {
            entry |= _system.PreImage([kind], Winning(faultsLeft, cost - kind.Weights.Cost), safePairs);
        }

        var rings = _rings[faultsLeft];
        var freeMoves = _moves.FindAll(kind => kind.Weights.Cost == 0);
        foreach (var states in _system.BackwardRings(entry, freeMoves, safePairs))
        {
            if (!states.SameAs(known))
            {
                rings.Add((cost, states));
            }
        }

        // More states can win only one step's cost above a cost at which some did.
        if (rings[^1].Cost == cost)
        {
            _pendingCosts.UnionWith(Weights.Where(step => step.Cost > 0).Select(step => cost + step.Cost));
        }
    }

    private int RingOf(string state, int faultsLeft)
    {
        var set = _system.SetOf(state);
        return _rings[faultsLeft].FindIndex(ring => ring.States.Intersects(set));
    }

    private Bdd Winning(int faultsLeft, long cost) =>
        _rings[faultsLeft].FindLast(ring => ring.Cost <= cost).States ?? _system.Manager.False;

    /// <summary>The pairs of a state and a command at which no fault can spoil a win at some cost.</summary>
    private Bdd SafePairs(int faultsLeft, long cost, Bdd within)
    {
        if (faultsLeft == 0)
        {
            return within;
        }

        var pairs = _survivable & within;
        foreach (var fault in Faults)
        {
            var losing = !Winning(faultsLeft - 1, cost - fault.Weights.Cost);
            pairs -= fault.PairsLeadingTo(losing, pairs);
        }

        return pairs;
    }
}
