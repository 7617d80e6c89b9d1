using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Synthesis.Scheduling;

namespace Interlock;

/// <summary>Turns the texts of a question about schedules into gates, by reading the model again with them.</summary>
internal sealed class ScheduleReading(ScheduleOptions wanted, Circuit known)
{
    private const int MostFurtherFaults = 1_000;

    public ScheduleQuestion Read(
        string name,
        bool recovers,
        Func<IReadOnlyList<SourceText>, CircuitModel> reread,
        Budget budget
    )
    {
        Refuse(wanted.Reward is null && wanted.Until is null, "a schedule needs --reward, or a goal with --until");
        Refuse(recovers && wanted.Until is not null, "a recovery leads back to a cycle, so it cannot go with --until");
        Refuse(recovers && wanted.Faults.Count == 0, "a recovery needs --fault, which says what the faults are");
        Refuse(
            wanted.FurtherFaults is < 0 or > MostFurtherFaults,
            $"--faults must lie between 0 and {MostFurtherFaults}"
        );
        (string Option, string? Text)[] all =
        [
            ("--keep", wanted.Keep),
            ("--reward", wanted.Reward ?? "0"),
            ("--time", wanted.Time ?? "1"),
            ("--cost", recovers ? wanted.Cost : null),
            ("--until", wanted.Until),
            .. wanted.Faults.Where(text => !Processes(known, text).Any()).Select(text => ("--fault", text)),
            .. wanted.Show.Where(text => Named(known.Signals, text).Count == 0).Select(text => ("--show", text)),
        ];
        var given = all.Where(own => own.Text is not null).Distinct().ToList();
        var model = reread(given.ConvertAll(own => new SourceText(own.Option, own.Text!)));
        var (circuit, measures) = (
            CircuitCheck.HazardsOf(model, budget) is { Count: > 0 } errors
                ? throw new ModelException(errors)
                : model.Circuit,
            given.Zip(model.Measures).ToLookup(pair => pair.First.Option, pair => pair.Second)
        );
        var objective = new Objective(
            circuit.Graph.And(measures["--keep"].Select(Truth)),
            Number(measures["--reward"].Single()),
            Number(measures["--time"].Single()),
            Number(measures["--cost"].Concat(measures["--time"]).First())
        )
        {
            Fault = circuit.Graph.Or([
                .. measures["--fault"].Select(Truth),
                .. wanted.Faults.SelectMany(text => Processes(circuit, text)).Select(process => process.Running),
            ]),
            Goal = measures["--until"]
                .Select(own =>
                    (Literal?)(
                        circuit.Graph.Reads(Truth(own), LeafKinds.Step)
                            ? throw Wrong(own, "a goal is a state, but this reads an input or a step")
                            : Truth(own)
                    )
                )
                .SingleOrDefault(),
            Commands =
            [
                .. wanted
                    .Controllable.SelectMany(input => Inputs(circuit, input))
                    .SelectMany(signal => signal.Bits)
                    .Distinct(),
            ],
        };
        Queue<CompiledExpression> shown = new(measures["--show"]);
        List<Signal> columns =
            wanted.Show.Count == 0
                ? [.. circuit.StateVariables(), .. circuit.InputVariables()]
                :
                [
                    .. wanted
                        .Show.Distinct()
                        .SelectMany(text =>
                            Named(known.Signals, text).Count == 0
                                ? [shown.Dequeue().Signal with { Name = text }]
                                : Named(circuit.Signals, text)
                        ),
                ];
        string text =
            (
                wanted.Until is null
                    ? $"the most of {wanted.Reward} per {wanted.Time ?? "step"}"
                    : $"the least of {wanted.Time ?? "steps"} until {wanted.Until}"
            ) + (wanted.Keep is null ? "" : $", keeping {wanted.Keep}");
        return new ScheduleQuestion(name, circuit, objective, columns, text, recovers ? wanted.FurtherFaults : null);
    }

    private static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new InputException(DiagnosticCode.BadCall, null, message);
        }
    }

    /// <summary>A process, or those of an array or a module.</summary>
    private static IEnumerable<CircuitProcess> Processes(Circuit circuit, string name) =>
        circuit.Processes.Where(process =>
            circuit.Processes.Count > 1 && IsPartOf(process.Name, name, StringComparison.Ordinal)
        );

    private static bool IsPartOf(string part, string whole, StringComparison comparison) =>
        part.StartsWith(whole, comparison) && part.ElementAtOrDefault(whole.Length) is '\0' or '[' or '(' or '.';

    private static InputException Wrong(CompiledExpression measure, string message) =>
        new(DiagnosticCode.TypeMismatch, measure.Signal.Place, message);

    private static Literal Truth(CompiledExpression measure) =>
        measure.Truth ?? throw Wrong(measure, "a condition is needed here");

    private static CompiledExpression Number(CompiledExpression measure) =>
        measure.Offset is null ? throw Wrong(measure, "an integer or a condition is needed here") : measure;

    /// <summary>A variable, or the parts of an array or a structure.</summary>
    private List<Signal> Named(IEnumerable<Signal> signals, string name) =>
        [
            .. signals.Where(signal =>
                IsPartOf(
                    signal.Name,
                    name,
                    known.Interface is { NamesIgnoreCase: true }
                        ? StringComparison.OrdinalIgnoreCase
                        : StringComparison.Ordinal
                )
            ),
        ];

    private List<Signal> Inputs(Circuit circuit, string name) =>
        Named(circuit.InputVariables(), name) is [_, ..] inputs
            ? inputs
            : throw new InputException(
                DiagnosticCode.Controllable,
                null,
                $"the design has no input '{name}'",
                Spelling.Suggest(name, circuit.InputVariables().Select(input => input.Name))
            );
}
