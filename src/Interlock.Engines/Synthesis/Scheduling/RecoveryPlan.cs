using Interlock.Core;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>The cheapest way back after each fault at each point of a cycle, proved.</summary>
internal sealed class RecoveryPlan(
    WeightedSystem system,
    StepOracle oracle,
    IReadOnlyList<Transition> cycle,
    int furtherFaults
)
{
    private const int MostRules = 200_000;

    private readonly HashSet<string> _home = [.. cycle.Select(step => step.From)];
    private readonly OrderedDictionary<(string State, int FaultsLeft), RecoveryStep> _table = [];

    public IEnumerable<RecoveryStep> Advice => _table.Values;

    public List<Recovery> Find(Timetable timetable, long startTime)
    {
        CostToGo game = new(system, system.SetOf(_home), furtherFaults);
        RecoveryCheck check = new(oracle, cycle, [.. game.Prices]);
        List<(int Point, Transition Fault, bool IsFatal)> faults = [];
        foreach (var (point, planned) in cycle.Index())
        {
            List<Transition> striking = [.. game.Striking(planned, game.Faults).Take(MostRules)],
                fatal = [.. game.Striking(planned, system.Fatal).Take(1)];
            faults.AddRange([
                .. striking
                    .Where(fault => fault.To != fault.From || fault.Price != default)
                    .Select(fault => (point, fault, false)),
                .. fatal.Select(fault => (point, fault, true)),
            ]);
            RequireRoom(Math.Max(striking.Count, faults.Count));
            check.Complete(planned, striking, fatal.Count > 0);
        }

        List<string> struck = [.. faults.Where(own => !own.IsFatal).Select(own => own.Fault.To).Distinct()];
        game.Cover(system.SetOf(struck) & system.Kept);
        var costs = struck.ToDictionary(state => state, state => game.CostOf(state, furtherFaults));
        for (
            Queue<(string State, int FaultsLeft)> pending = new(
                struck.Where(state => costs[state] is not null).Select(state => (state, furtherFaults))
            );
            pending.TryDequeue(out var position);

        )
        {
            if (!_home.Contains(position.State) && !_table.ContainsKey(position))
            {
                var advice = _table[position] = game.Advise(position.State, position.FaultsLeft);
                advice
                    .Faults.Select(fault => (fault.To, position.FaultsLeft - 1))
                    .Prepend((advice.Step.To, position.FaultsLeft))
                    .ToList()
                    .ForEach(pending.Enqueue);
                RequireRoom(_table.Count);
            }
        }

        check.Achievable(_table);
        check.Cheapest(
            game.Domain,
            game.Layers,
            game.Horizon,
            struck.Select(state => (state, CostOf(state, furtherFaults)))
        );
        return faults.ConvertAll(own =>
        {
            long? cost = own.IsFatal ? null : own.Fault.Price.Cost + CostOf(own.Fault.To, furtherFaults);
            List<Transition> play = cost is null ? [] : [own.Fault, .. WorstPlay(own.Fault.To)];
            return new Recovery(
                own.Point,
                startTime + cycle.Take(own.Point).Sum(step => step.Price.Time),
                timetable.Describe(own.Fault, cycle[own.Point]),
                cost,
                play is [.., var last] ? timetable.Rows(0, play, last.To) : []
            );
        });
    }

    private static void RequireRoom(int count)
    {
        if (count >= MostRules)
        {
            throw new LimitException($"the recoveries need more than {MostRules:N0} rules");
        }
    }

    private long? CostOf(string state, int faultsLeft) =>
        _home.Contains(state) ? 0 : _table.GetValueOrDefault((state, faultsLeft))?.Cost;

    /// <summary>A further fault strikes wherever that costs more than to wait.</summary>
    private IEnumerable<Transition> WorstPlay(string state)
    {
        for (int left = furtherFaults; !_home.Contains(state); )
        {
            var advice = _table[(state, left)];
            (var step, left) = advice
                .Faults.Select(fault => (Step: fault, Left: left - 1))
                .Prepend((advice.Step, Left: left))
                .MaxBy(own => own.Step.Price.Cost + CostOf(own.Step.To, own.Left));
            state = step.To;
            yield return step;
        }
    }
}
