using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock;

/// <summary>Runs a model once: at random, as a callback chooses, or along a saved trace.</summary>
internal sealed class Simulation(Design design, Budget budget)
{
    private const string Engine = "simulation";

    /// <summary>New seeds lie below this, so that they are easy to type.</summary>
    private const int SeedBound = 1_000_000;

    public SimulationResult Run(SimulateOptions options)
    {
        int seed = options.Seed ?? Random.Shared.Next(SeedBound);
        var result = Drive(simulator => Walk(simulator, options, new Random(seed)));

        // A callback may end the run before it has chosen an initial state.
        if (result is { Trace: null, StoppedBy: null } && options.Choose is null)
        {
            const string Message = "the model has no initial state, so it has no run";
            Diagnostic warning = new(Severity.Warning, DiagnosticCode.NoInitialState, null, Message);
            return result with { Diagnostics = [warning] };
        }

        return result with
        {
            Seed = seed,
        };
    }

    public SimulationResult Follow(Trace saved) => Drive(simulator => ReplayVerdict(simulator.Follow(saved)));

    private static PropertyResult ReplayVerdict(string? objection) =>
        new("replay", "trace", "the trace is a run of the model", null)
        {
            Verdict = objection is null ? Verdict.Holds : Verdict.Fails,
            Reason = objection,
            Engine = Engine,
        };

    /// <summary>The index of the next step, or null if the callback ends the run.</summary>
    private static int? Choose(Simulator simulator, int count, SimulateOptions options, Random random)
    {
        int randomOption = random.Next(count);
        if (options.Choose is null)
        {
            return randomOption;
        }

        SimulationChoice choice = new(() => simulator.Trace, count, simulator.Describe, randomOption);
        int? chosen = options.Choose(options.ChoosesAtOnce ? choice : choice.Snapshot());
        if (chosen < 0 || chosen >= count)
        {
            throw new ArgumentOutOfRangeException(nameof(options), $"There is no option {chosen}.");
        }

        return chosen;
    }

    /// <summary>Takes steps until the run ends, and gives the built-in property that it breaks, if any.</summary>
    private PropertyResult? Walk(Simulator simulator, SimulateOptions options, Random random)
    {
        // Choosing an initial state does not count as a step.
        long taken = simulator.Trace is null ? -1 : 0;
        while (true)
        {
            // The choices are counted after the last step too, since that is how a deadlock shows.
            int count = simulator.CountChoices(random);
            if (count <= 0 || taken >= options.Steps)
            {
                break;
            }

            budget.ThrowIfSpent();
            if (Choose(simulator, count, options, random) is not int chosen)
            {
                break;
            }

            simulator.Take(chosen);
            taken++;
        }

        if (simulator is not { Broken: { } name, Trace: { } trace })
        {
            return null;
        }

        return new PropertyResult(name, "safety", trace.Note ?? "", null) { Verdict = Verdict.Fails, Engine = Engine };
    }

    /// <summary>Drives a new simulator. At a limit, the result has the run so far.</summary>
    private SimulationResult Drive(Func<Simulator, PropertyResult?> drive)
    {
        Simulator? simulator = null;
        try
        {
            simulator = design.NewSimulator(budget);
            var verdict = drive(simulator);
            return new SimulationResult(simulator.Trace) { Result = verdict };
        }
        catch (LimitException limit)
        {
            return new SimulationResult(simulator?.Trace) { StoppedBy = limit.Message };
        }
    }
}
