using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The game of getting back to a cycle, solved for one cost after another. A state wins at a cost if it has a command whose step wins
/// at what is left, and so does each fault that can strike in its place, with one fault fewer to come.
/// </summary>
internal sealed class CostToGo
{
    private readonly WeightedSystem _system;
    private readonly Bdd _cycle;
    private readonly Bdd _unbroken;
    private readonly List<StepKind> _moves;
    private readonly SortedSet<long> _pending = [0];

    /// <summary>For each number of faults to come, ever larger sets. Each has a step into the one before, or into one of a lower cost.</summary>
    private readonly List<(long Cost, Bdd States)>[] _rings;

    public CostToGo(WeightedSystem system, Bdd cycle, int furtherFaults)
    {
        (_system, _cycle, _rings) = (
            system,
            cycle,
            [.. Enumerable.Range(0, furtherFaults + 1).Select(_ => new List<(long, Bdd)>())]
        );
        var struck = system.Faults.Aggregate(cycle, (states, kind) => states | system.After(kind, cycle)) & system.Kept;
        Domain = system.Spread(
            struck,
            [.. system.Moves, .. furtherFaults > 0 ? system.Faults : []],
            system.Kept,
            forwards: true
        );
        (_moves, Faults) = (
            system.Priced(system.Moves, Domain),
            system.Priced(system.Faults, furtherFaults > 0 ? Domain : cycle)
        );
        _unbroken =
            furtherFaults == 0
                ? Domain
                : system.Fatal.Aggregate(Domain, (pairs, kind) =>
                    pairs - WeightedSystem.Leading(kind, system.Manager.True, Domain)
                );
    }

    /// <summary>All the states that a recovery can pass through.</summary>
    public Bdd Domain { get; }

    public List<StepKind> Faults { get; }

    public IEnumerable<StepWeights> Prices => _moves.Concat(Faults).Select(kind => kind.Price).Distinct();

    /// <summary>The cost up to which all is known.</summary>
    public long Horizon => _pending.Count == 0 ? long.MaxValue : _pending.Min - 1;

    /// <summary>For each number of faults to come, the costs at which more states win, each with all that win by then.</summary>
    public List<List<(long Cost, Bdd States)>> Layers =>
        [.. _rings.Select(rings => rings.GroupBy(ring => ring.Cost, (_, own) => own.Last()).ToList())];

    /// <summary>Goes on until some states have all won against the most faults, or no more can.</summary>
    public void Cover(Bdd states)
    {
        while (_pending.Count > 0 && !states.IsSubsetOf(Winning(_rings.Length - 1, long.MaxValue)))
        {
            long cost = _pending.Min;
            _pending.Remove(cost);
            foreach (var (left, rings) in _rings.Index())
            {
                var (known, guard) = (Winning(left, cost), Guard(left, cost));
                var entry = _moves
                    .Where(kind => kind.Price.Cost > 0)
                    .Aggregate(known | _cycle, (found, kind) =>
                        found | _system.Before([kind], Winning(left, cost - kind.Price.Cost), guard)
                    );
                rings.AddRange(
                    _system
                        .Spreading(entry, _moves.FindAll(kind => kind.Price.Cost == 0), guard, forwards: false)
                        .Where(ring => !ring.SameAs(known))
                        .Select(ring => (cost, ring))
                );
                _pending.UnionWith(
                    rings[^1].Cost == cost
                        ? Prices.Where(price => price.Cost > 0).Select(price => cost + price.Cost)
                        : []
                );
            }
        }
    }

    /// <summary>The least cost at which a state wins, as far as that is known.</summary>
    public long? CostOf(string state, int faultsLeft) =>
        RingOf(state, faultsLeft) is >= 0 and int ring ? _rings[faultsLeft][ring].Cost : null;

    /// <summary>A best step from a state that wins and is off the cycle.</summary>
    public RecoveryStep Advise(string state, int faultsLeft)
    {
        var (rings, ring) = (_rings[faultsLeft], RingOf(state, faultsLeft));
        var (cost, source) = (rings[ring].Cost, _system.SetOf(state));
        var guard = Guard(faultsLeft, cost, source);
        var step = _moves
            .OrderByDescending(kind => kind.Price.Cost)
            .Select(kind =>
                _system.Step(
                    state,
                    kind,
                    kind.Price.Cost > 0 ? Winning(faultsLeft, cost - kind.Price.Cost) : rings[ring - 1].States,
                    guard
                )
            )
            .OfType<Transition>()
            .First();
        return new RecoveryStep(step, faultsLeft, cost, faultsLeft == 0 ? [] : [.. Striking(step, Faults)]);
    }

    /// <summary>The faults of some kinds that can strike in place of a step, one for each state that they lead to.</summary>
    public IEnumerable<Transition> Striking(Transition planned, IEnumerable<StepKind> kinds)
    {
        var commands = _system.CommandsOf(planned.Move);
        foreach (var kind in kinds)
        {
            for (
                var targets = _system.Manager.True;
                _system.Step(planned.From, kind, targets, commands) is { } fault;
                targets -= _system.SetOf(fault.To)
            )
            {
                _system.Budget.ThrowIfSpent();
                yield return fault;
            }
        }
    }

    private int RingOf(string state, int faultsLeft)
    {
        var set = _system.SetOf(state);
        return _rings[faultsLeft].FindIndex(ring => ring.States.Intersects(set));
    }

    private Bdd Winning(int faultsLeft, long cost) =>
        _rings[faultsLeft].FindLast(ring => ring.Cost <= cost).States ?? _system.Manager.False;

    /// <summary>The states and commands at which no fault can spoil a win at some cost.</summary>
    private Bdd Guard(int faultsLeft, long cost, Bdd? within = null) =>
        faultsLeft == 0
            ? within ?? Domain
            : Faults.Aggregate(_unbroken & (within ?? Domain), (pairs, kind) =>
                pairs - WeightedSystem.Leading(kind, !Winning(faultsLeft - 1, cost - kind.Price.Cost), pairs)
            );
}
