using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock;

/// <summary>Drives a model's simulator, and reports its run.</summary>
internal sealed class Simulation(Design design, Budget budget)
{
    private const string Engine = "simulation";

    public Report Run(SimulateOptions options)
    {
        int seed = options.Seed ?? Random.Shared.Next(1_000_000);
        Random random = new(seed);
        return
            Guarded(simulator =>
            {
                for (
                    long taken = simulator.Trace is null ? -1 : 0;
                    simulator.CountChoices(random) is var count and > 0 && taken < options.Steps;
                    taken++
                )
                {
                    budget.ThrowIfSpent();
                    int any = random.Next(count);
                    SimulationChoice choice = new(() => simulator.Trace, count, simulator.Describe, any);
                    if (
                        (
                            options.Choose is null
                                ? any
                                : options.Choose(options.ChoosesAtOnce ? choice : choice.Settled())
                        )
                        is not int chosen
                    )
                    {
                        break;
                    }

                    simulator.Take(
                        chosen >= 0 && chosen < count
                            ? chosen
                            : throw new ArgumentOutOfRangeException(nameof(options), $"There is no option {chosen}.")
                    );
                }

                return simulator is { Broken: { } name, Trace: { } trace }
                    ? new PropertyResult(name, "safety", trace.Note ?? "", null)
                    {
                        Verdict = Verdict.Fails,
                        Engine = Engine,
                    }
                    : null;
            })
                is var report
            && report is { Trace: null, StoppedBy: null }
            && options.Choose is null
            ? report with
            {
                Diagnostics =
                [
                    new Diagnostic(
                        Severity.Warning,
                        DiagnosticCode.NoInitialState,
                        null,
                        "the model has no initial state, so it has no run"
                    ),
                ],
            }
            : report with
            {
                Seed = seed,
            };
    }

    public Report Follow(Trace saved) =>
        Guarded(simulator =>
            simulator.Follow(saved) is var objection
                ? new PropertyResult("replay", "trace", "the trace is a run of the model", null)
                {
                    Verdict = objection is null ? Verdict.Holds : Verdict.Fails,
                    Reason = objection,
                    Engine = Engine,
                }
                : null
        );

    private Report Guarded(Func<Simulator, PropertyResult?> run)
    {
        Simulator? simulator = null;
        try
        {
            simulator = design.NewSimulator(budget);
            return new Report { Results = run(simulator) is { } result ? [result] : [], Trace = simulator.Trace };
        }
        catch (LimitException limit)
        {
            return new Report { Trace = simulator?.Trace, StoppedBy = limit.Message };
        }
    }
}
