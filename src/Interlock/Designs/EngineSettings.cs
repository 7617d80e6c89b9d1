using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Equivalence;
using Interlock.Engines.Synthesis.Games;
using Interlock.Languages;

namespace Interlock;

/// <summary>
/// Turns the library's public options into the engines' settings, and refuses those that do not suit a question.
/// </summary>
internal static class EngineSettings
{
    /// <summary>
    /// The size of a bitstate table unless the user gives a limit on memory. A larger one misses fewer states, and
    /// takes more of the machine.
    /// </summary>
    private const long UsualBitstateBytes = 512 << 20;

    public static CheckSettings ForCircuit(CheckOptions options) =>
        For(options, Engine.Bdd, Engine.Sat, Engine.Explicit);

    public static CheckSettings ForSchedule(CheckOptions options) => For(options, Engine.Bdd, Engine.Explicit);

    public static CheckSettings ForPartitions(CheckOptions options) => For(options, Engine.Explicit);

    public static CheckSettings ForProcesses(CheckOptions options, long memoryLimit)
    {
        // The other half of the memory is for the search's stack.
        long mostBytes = options.MemoryBytes is null ? UsualBitstateBytes : long.MaxValue;
        long tableBytes = Math.Clamp(memoryLimit / 2, 1, mostBytes);
        return For(options, Engine.Explicit) with
        {
            BitstateBytes = options.Bitstate ? tableBytes : null,
            Seed = options.Seed,
            MostStates = options.MaxStates,
        };
    }

    public static CheckSettings ForActions(CheckOptions options) =>
        For(options, Engine.Explicit) with
        {
            Reduction = options.Reduce,
            Visibility = new Visibility(options.Hide, options.KeepActions, options.DropData),
        };

    /// <summary>The settings of a synthesis, given the names from <see cref="PropertiesToEnforce"/>.</summary>
    public static SynthesisSettings ForSynthesis(SynthesisOptions wanted, List<string> enforced, CheckOptions options)
    {
        var task = wanted switch
        {
            { Suggest: true } => SynthesisTask.Suggest,
            { DecideOnly: true } => SynthesisTask.Decide,
            _ => SynthesisTask.Build,
        };
        return new SynthesisSettings(task, ForCircuit(options))
        {
            Controllable = wanted.Controllable,
            Marked = wanted.NeverSuggest,
            Enforced = enforced,
            OnlyBlocks = wanted.OnlyBlock,
            FinishesTransactions = wanted.FinishTransactions,
            Drives = wanted.Drive,
        };
    }

    /// <summary>The properties that a controller is to enforce, as the model spells them.</summary>
    /// <exception cref="ModelException">The model lacks one of them.</exception>
    public static List<string> PropertiesToEnforce(SynthesisOptions wanted, List<string> propertyNames)
    {
        string AsDeclared(string name)
        {
            if (propertyNames.Contains(name))
            {
                return name;
            }

            return propertyNames.Find(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name;
        }

        List<string> enforced = [.. wanted.Enforce.Select(AsDeclared)];
        DiagnosticBag unknown = new();
        ReadRequest.ReportUnknownProperties(enforced, propertyNames, unknown);
        if (unknown.HasErrors)
        {
            throw new ModelException(unknown.Items);
        }

        return enforced;
    }

    private static CheckSettings For(CheckOptions options, params Engine[] available)
    {
        if (options.Engine != Engine.Auto && !available.Contains(options.Engine))
        {
            string hint = $"use auto or {string.Join(" or ", available.Select(NameOf))}";
            throw Unsupported.Error($"there is no {NameOf(options.Engine)} engine for this model", hint);
        }

        return new CheckSettings(options.Threads ?? Environment.ProcessorCount)
        {
            Technique = (EngineKind)options.Engine,
            WantsCertificates = options.Certificates,
            IsFair = options.WeakFairness,
            Reduces = options.PartialOrderReduction,
            WarningEffort = options.WarningEffort,
            MaxCounterexamples = options.MaxCounterexamples,
            OnVerdict = options.Verdicts is null ? null : options.Verdicts.Report,
        };
    }

    private static string NameOf(Engine engine) => engine.ToString().ToLowerInvariant();
}
