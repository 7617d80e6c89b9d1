using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>What a <see cref="SchedulePolicy"/> does in one state.</summary>
/// <param name="Phase">The part of the schedule that the state is in, as tables show it.</param>
/// <param name="Step">The step to take.</param>
/// <param name="FaultsSoFar">The further faults that have struck in this recovery; 0 outside of one.</param>
/// <param name="CostLeft">In a recovery, the most that the way back can cost.</param>
internal sealed record PolicyRule(string Phase, Transition Step, int FaultsSoFar, long? CostLeft)
{
    public const string LeadIn = "lead-in";
    public const string Cycle = "cycle";
    public const string Recovery = "recovery";
}

/// <summary>
/// A schedule and its recoveries as one memoryless strategy: a rule for each state and number of further faults. It
/// holds no BDDs, so it outlives the search. <see cref="PolicyCircuit"/> turns it into gates.
/// </summary>
internal sealed class SchedulePolicy
{
    private readonly OrderedDictionary<(string State, int FaultsSoFar), PolicyRule> _rules;

    private SchedulePolicy(OrderedDictionary<(string State, int FaultsSoFar), PolicyRule> rules) => _rules = rules;

    public required Circuit Circuit { get; init; }

    /// <summary>The state variables, which a rule reads.</summary>
    public required List<Signal> Variables { get; init; }

    /// <summary>What a rule sets: the inputs, and the next values of variables that the inputs leave open.</summary>
    public required List<Signal> Choices { get; init; }

    /// <summary>The most faults that may strike during a recovery.</summary>
    public required int FurtherFaults { get; init; }

    public IEnumerable<PolicyRule> Rules => _rules.Values;

    public static SchedulePolicy Create(
        WeightedSystem system,
        IReadOnlyList<Transition> leadIn,
        IReadOnlyList<Transition> cycle,
        IEnumerable<RecoveryStep> recoveries,
        int furtherFaults
    )
    {
        PolicyRule[] all =
        [
            .. leadIn.Select(step => new PolicyRule(PolicyRule.LeadIn, step, FaultsSoFar: 0, CostLeft: null)),
            .. cycle.Select(step => new PolicyRule(PolicyRule.Cycle, step, FaultsSoFar: 0, CostLeft: null)),
            .. recoveries.Select(recovery => new PolicyRule(
                PolicyRule.Recovery,
                recovery.Step,
                FaultsSoFar: furtherFaults - recovery.FaultsLeft,
                CostLeft: recovery.Cost
            )),
        ];

        // Where a recovery passes through a state of the lead-in, its rule replaces the lead-in's.
        OrderedDictionary<(string State, int FaultsSoFar), PolicyRule> rules = [];
        foreach (var rule in all)
        {
            rules[(rule.Step.From, rule.FaultsSoFar)] = rule;
        }

        var variables = system.Circuit.StateVariables();
        return new SchedulePolicy(rules)
        {
            Circuit = system.Circuit,
            Variables = variables,
            Choices = FindChoices(system, variables, rules.Values),
            FurtherFaults = furtherFaults,
        };
    }

    public DecisionTable ToTable() =>
        new(
            Variables.ConvertAll(variable => variable.Name),
            Choices.ConvertAll(choice => choice.Name),
            [.. Rules.Select(ToDecision)]
        );

    public Valuation ValuesDuring(Transition step) =>
        CircuitReplay.ValuationAt(Circuit, Transition.ToRun(Circuit, step.From, [step]), 0);

    private static List<Signal> FindChoices(
        WeightedSystem system,
        List<Signal> variables,
        IEnumerable<PolicyRule> rules
    )
    {
        var inputs = system.Circuit.InputVariables();
        List<Literal> inputBits = [.. inputs.SelectMany(input => input.Bits)];
        HashSet<Literal> openBits = [];
        foreach (var rule in rules)
        {
            openBits.UnionWith(FindOpenLatches(system, rule.Step, inputBits));
        }

        var openVariables = variables.Where(variable => variable.Bits.Any(openBits.Contains));
        return [.. inputs, .. openVariables.Select(NextValueOf)];
    }

    /// <summary>The latches that can take either value next, given a step's state, process and inputs.</summary>
    private static List<Literal> FindOpenLatches(WeightedSystem system, Transition step, List<Literal> inputBits)
    {
        var state = system.SetOf(step.From);
        var inputValues = system.Manager.Cube(
            inputBits.ConvertAll(system.Encoding.VariableOf),
            inputBits.ConvertAll(bit => step.Move.Inputs.Contains(bit.Node))
        );
        int process = step.Move.Process;
        var relation = system.Moves.Find(kind => kind.Relation.Process == process)!.Relation;
        var outcomes = relation.StepsFrom(state & inputValues);

        List<Literal> open = [];
        foreach (var latch in system.Circuit.Processes[process].Writes)
        {
            var next = system.Manager.Variable(system.Encoding.VariableOf(latch.Next));
            if (outcomes.Intersects(next) && outcomes.Intersects(!next))
            {
                open.Add(latch.Current);
            }
        }

        return open;
    }

    private static Signal NextValueOf(Signal variable) =>
        variable with
        {
            Name = $"next({variable.Name})",
            Bits = [.. variable.Bits.Select(bit => new Latch(bit).Next)],
        };

    private Decision ToDecision(PolicyRule rule)
    {
        // Back on the cycle, the count of faults starts again.
        int nextRule = _rules.IndexOf((rule.Step.To, rule.FaultsSoFar));
        if (nextRule < 0)
        {
            nextRule = _rules.IndexOf((rule.Step.To, 0));
        }

        var values = ValuesDuring(rule.Step);
        return new Decision(
            rule.Phase,
            rule.FaultsSoFar,
            Variables.ConvertAll(variable => variable.ValueIn(values)),
            Timetable.ActionOf(Circuit, rule.Step),
            Choices.ConvertAll(choice => choice.ValueIn(values)),
            rule.Step.Weights,
            rule.CostLeft,
            nextRule < 0 ? null : nextRule
        );
    }
}
