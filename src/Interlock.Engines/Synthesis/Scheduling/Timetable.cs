using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Puts steps in the user's words.</summary>
internal sealed class Timetable(
    Circuit circuit,
    Objective objective,
    IReadOnlyList<Signal> columns,
    ScheduleCheck check
)
{
    private const int MostChangesNamed = 6;

    public IReadOnlyList<string> Columns { get; } = [.. columns.Select(column => column.Name)];

    public static Valuation ValuesIn(Circuit circuit, string state) =>
        Replay.ValuationAt(circuit, Transition.ToRun(circuit, state, []), 0);

    public static string? ActionOf(Circuit circuit, Transition step) =>
        circuit.Processes.Count > 1 ? circuit.Processes[step.Move.Process].Name : null;

    /// <summary>A row for each step that takes time and, if the run ends in a state, one for that.</summary>
    public List<ScheduleRow> Rows(long time, IEnumerable<Transition> steps, string? end = null)
    {
        var (rows, actions, reward) = (new List<ScheduleRow>(), new List<string>(), 0L);
        foreach (var step in steps)
        {
            var values = check.Step(step);
            actions.AddRange(
                values[objective.Fault] ? [$"FAULT {Describe(step)}"]
                : ActionOf(circuit, step) is { } action ? [action]
                : []
            );
            reward += step.Price.Reward;
            if (step.Price.Time > 0)
            {
                rows.Add(
                    new ScheduleRow(
                        time,
                        step.Price.Time,
                        reward,
                        actions,
                        [.. columns.Select(column => column.ValueIn(values))]
                    )
                );
                (time, actions, reward) = (time + step.Price.Time, [], 0);
            }
        }

        if (end is not null)
        {
            var values = ValuesIn(circuit, end);
            rows.Add(
                new ScheduleRow(
                    time,
                    0,
                    reward,
                    actions,
                    [
                        .. columns.Select(column =>
                            column.Bits.Any(bit => circuit.Graph.Reads(bit, LeafKinds.Step))
                                ? ""
                                : column.ValueIn(values)
                        ),
                    ]
                )
            );
        }

        return rows;
    }

    /// <summary>A fault, by its process and by where it leads: away from the planned step if there is one process, and else from the state before.</summary>
    public string Describe(Transition fault, Transition? planned = null)
    {
        var (during, usual, after) = (
            check.Step(fault),
            ValuesIn(circuit, circuit.Processes.Count == 1 ? planned?.To ?? fault.From : fault.From),
            ValuesIn(circuit, fault.To)
        );
        var read = circuit.Graph.Support(objective.Fault);
        List<string> changes =
        [
            .. circuit
                .InputVariables()
                .Where(input => input.Bits.Any(read.Contains))
                .Select(input => $"{input.Name} = {input.ValueIn(during)}"),
            .. circuit
                .StateVariables()
                .Where(own => own.ValueIn(usual) != own.ValueIn(after))
                .Select(own => $"{own.Name} := {own.ValueIn(after)}"),
        ];
        return string.Join(
            ": ",
            (
                (string?[])
                    [
                        ActionOf(circuit, fault),
                        string.Join(", ", changes.Take(MostChangesNamed))
                            + (changes.Count > MostChangesNamed ? ", ..." : ""),
                    ]
            ).Where(part => !string.IsNullOrEmpty(part))
        );
    }
}
