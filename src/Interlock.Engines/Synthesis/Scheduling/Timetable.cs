using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Shows steps in the model's own names: as the rows of a timetable, and as descriptions of faults.</summary>
internal sealed class Timetable(
    Circuit circuit,
    Objective objective,
    IReadOnlyList<Signal> columns,
    ScheduleCheck check
)
{
    /// <summary>More would tell similar faults apart, but no longer fit on a line.</summary>
    private const int MostChangesNamed = 6;

    public IReadOnlyList<string> Columns { get; } = [.. columns.Select(column => column.Name)];

    /// <summary>The name of the process that takes a step; null if the model has only one.</summary>
    public static string? ActionOf(Circuit circuit, Transition step) =>
        circuit.Processes.Count > 1 ? circuit.Processes[step.Move.Process].Name : null;

    /// <summary>
    /// A row for each step that takes time, which also gets the actions and rewards of the instant steps before it.
    /// If an end state is given, it has a last row.
    /// </summary>
    public List<ScheduleRow> Rows(long startTime, IEnumerable<Transition> steps, string? endState = null)
    {
        List<ScheduleRow> rows = [];
        List<string> actions = [];
        long time = startTime;
        long reward = 0;
        foreach (var step in steps)
        {
            var values = check.ReplayStep(step);
            string? action = values[objective.Fault] ? $"FAULT {DescribeFault(step)}" : ActionOf(circuit, step);
            if (action is not null)
            {
                actions.Add(action);
            }

            reward += step.Weights.Reward;
            if (step.Weights.Time > 0)
            {
                var cells = columns.Select(column => column.ValueIn(values));
                rows.Add(new ScheduleRow(time, step.Weights.Time, reward, actions, [.. cells]));
                time += step.Weights.Time;
                actions = [];
                reward = 0;
            }
        }

        if (endState is not null)
        {
            var values = ValuesIn(endState);
            var cells = columns.Select(column => DependsOnStep(column) ? "" : column.ValueIn(values));
            rows.Add(new ScheduleRow(time, 0, reward, actions, [.. cells]));
        }

        return rows;
    }

    /// <summary>
    /// A fault by its process, its inputs, and the variables that it changes. With a single process, the changes are
    /// relative to where the planned step would have led. Otherwise they are relative to the state before.
    /// </summary>
    public string DescribeFault(Transition fault, Transition? planned = null)
    {
        var during = check.ReplayStep(fault);
        var expected = ValuesIn(circuit.Processes.Count == 1 && planned is not null ? planned.To : fault.From);
        var actual = ValuesIn(fault.To);

        var faultSupport = circuit.Graph.Support(objective.Fault);
        var inputs = circuit
            .InputVariables()
            .Where(input => input.Bits.Any(faultSupport.Contains))
            .Select(input => $"{input.Name} = {input.ValueIn(during)}");
        var assignments = circuit
            .StateVariables()
            .Where(variable => variable.ValueIn(expected) != variable.ValueIn(actual))
            .Select(variable => $"{variable.Name} := {variable.ValueIn(actual)}");
        List<string> changes = [.. inputs, .. assignments];

        string ellipsis = changes.Count > MostChangesNamed ? ", ..." : "";
        string?[] parts = [ActionOf(circuit, fault), string.Join(", ", changes.Take(MostChangesNamed)) + ellipsis];
        return string.Join(": ", parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    private Valuation ValuesIn(string state) =>
        CircuitReplay.ValuationAt(circuit, Transition.ToRun(circuit, state, []), 0);

    private bool DependsOnStep(Signal column) => column.Bits.Any(bit => circuit.Graph.Reads(bit, LeafKinds.Step));
}
