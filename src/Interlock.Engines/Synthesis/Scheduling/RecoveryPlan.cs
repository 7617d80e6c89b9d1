using Interlock.Core;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The cheapest way back to a cycle after each fault at each of its steps. <see cref="CostToGo"/> solves the game on
/// sets of states. This class lists a rule for each state that a recovery meets, and has both results checked: that
/// the rules achieve their costs, and that nothing is cheaper.
/// </summary>
internal sealed class RecoveryPlan(
    WeightedSystem system,
    ReferenceImage oracle,
    IReadOnlyList<Transition> cycle,
    int furtherFaults
)
{
    /// <summary>Each rule is stored and replayed one by one, so their number must be limited.</summary>
    private const int MostRules = 200_000;

    private readonly HashSet<string> _cycleStates = [.. cycle.Select(step => step.From)];
    private readonly OrderedDictionary<(string State, int FaultsLeft), RecoveryStep> _rules = [];

    public IEnumerable<RecoveryStep> Rules => _rules.Values;

    /// <summary>A recovery for each fault.</summary>
    /// <param name="timetable">Describes the steps.</param>
    /// <param name="startTime">When the cycle is first entered.</param>
    public List<Recovery> Find(Timetable timetable, long startTime)
    {
        var game = CostToGo.Create(system, system.SetOf(_cycleStates), furtherFaults);
        RecoveryCheck check = new(oracle, cycle, [.. game.Weights]);
        var faults = ListFirstFaults(game, check);

        List<string> starts = [.. faults.Where(fault => !fault.IsFatal).Select(fault => fault.Step.To).Distinct()];
        game.SolveFor(system.SetOf(starts) & system.Allowed);
        AddRules(game, starts.FindAll(state => game.CostOf(state, furtherFaults) is not null));

        var claimedCosts = starts.Select(state => (state, CostOf(state, furtherFaults)));
        check.VerifyAchievable(_rules);
        check.VerifyCheapest(game.Domain, game.Layers, game.Horizon, claimedCosts);
        return faults.ConvertAll(fault => Describe(fault, timetable, startTime));
    }

    private static void RequireRoom(int count)
    {
        if (count >= MostRules)
        {
            throw new LimitException($"the recoveries need more than {MostRules:N0} rules");
        }
    }

    /// <summary>The faults that can strike on the cycle and change anything. One fatal fault stands for all.</summary>
    private List<FirstFault> ListFirstFaults(CostToGo game, RecoveryCheck check)
    {
        List<FirstFault> faults = [];
        foreach (var (position, planned) in cycle.Index())
        {
            List<Transition> survivable = [.. game.FaultsInPlaceOf(planned, game.Faults).Take(MostRules)];
            var fatal = game.FaultsInPlaceOf(planned, system.FatalFaults).FirstOrDefault();
            foreach (var fault in survivable.Where(fault => fault.To != fault.From || fault.Weights != default))
            {
                faults.Add(new FirstFault(position, fault, IsFatal: false));
            }

            if (fatal is not null)
            {
                faults.Add(new FirstFault(position, fatal, IsFatal: true));
            }

            RequireRoom(Math.Max(survivable.Count, faults.Count));
            check.VerifyFaultsComplete(planned, survivable, hasFatal: fatal is not null);
        }

        return faults;
    }

    /// <summary>Follows the winning strategy from some states, breadth first, through every further fault.</summary>
    private void AddRules(CostToGo game, List<string> starts)
    {
        Queue<(string State, int FaultsLeft)> pending = new(starts.Select(state => (state, furtherFaults)));
        while (pending.TryDequeue(out var position))
        {
            if (_cycleStates.Contains(position.State) || _rules.ContainsKey(position))
            {
                continue;
            }

            var rule = game.ChooseStep(position.State, position.FaultsLeft);
            _rules[position] = rule;
            pending.Enqueue((rule.Step.To, position.FaultsLeft));
            foreach (var fault in rule.Faults)
            {
                pending.Enqueue((fault.To, position.FaultsLeft - 1));
            }

            RequireRoom(_rules.Count);
        }
    }

    private Recovery Describe(FirstFault fault, Timetable timetable, long startTime)
    {
        var (position, step, isFatal) = fault;
        long? cost = isFatal ? null : step.Weights.Cost + CostOf(step.To, furtherFaults);
        List<Transition> play = cost is null ? [] : [step, .. WorstPlay(step.To)];
        return new Recovery(
            position,
            startTime + cycle.Take(position).Sum(earlier => earlier.Weights.Time),
            timetable.DescribeFault(step, planned: cycle[position]),
            cost,
            play.Count > 0 ? timetable.Rows(startTime: 0, play, endState: play[^1].To) : []
        );
    }

    private long? CostOf(string state, int faultsLeft) =>
        _cycleStates.Contains(state) ? 0 : _rules.GetValueOrDefault((state, faultsLeft))?.Cost;

    /// <summary>The way back on which a further fault strikes wherever that costs more than the planned step.</summary>
    private IEnumerable<Transition> WorstPlay(string state)
    {
        int faultsLeft = furtherFaults;
        while (!_cycleStates.Contains(state))
        {
            var rule = _rules[(state, faultsLeft)];
            var worst = rule
                .Faults.Select(fault => (Step: fault, FaultsLeft: faultsLeft - 1))
                .Prepend((rule.Step, FaultsLeft: faultsLeft))
                .MaxBy(option => option.Step.Weights.Cost + CostOf(option.Step.To, option.FaultsLeft));
            yield return worst.Step;
            state = worst.Step.To;
            faultsLeft = worst.FaultsLeft;
        }
    }

    /// <summary>A fault that strikes in place of the step at some position of the cycle.</summary>
    private readonly record struct FirstFault(int Position, Transition Step, bool IsFatal);
}
