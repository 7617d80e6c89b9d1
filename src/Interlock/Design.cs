using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Enumeration;

namespace Interlock;

/// <summary>One of the two kinds of model, with the engines that serve it.</summary>
internal abstract class Design
{
    public abstract IEnumerable<string> PropertyNames { get; }

    /// <exception cref="ModelException">The options do not suit this kind of model.</exception>
    public abstract IModelCheck NewCheck(CheckOptions options, Budget budget);

    public abstract Simulator NewSimulator(Budget budget);

    protected static CheckSettings SettingsOf(CheckOptions options, params Engine[] engines)
    {
        static string Name(Engine engine) => engine.ToString().ToLowerInvariant();
        Refuse(options.Engine != Engine.Auto && !engines.Contains(options.Engine), $"there is no {Name(options.Engine)} engine for this model", $"use auto or {string.Join(" or ", engines.Select(Name))}");
        return new CheckSettings(options.Threads ?? Environment.ProcessorCount) { IsExplicit = options.Engine == Engine.Explicit, IsFair = options.WeakFairness, Reduces = options.PartialOrderReduction };
    }

    protected static void Refuse(bool isAskedFor, string message, string? hint = null)
    {
        if (isAskedFor)
        {
            throw new ModelException([new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, null, message, hint)]);
        }
    }
}

internal sealed class CircuitDesign(CircuitModel model) : Design
{
    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name);

    public override IModelCheck NewCheck(CheckOptions options, Budget budget)
    {
        Refuse(options.WeakFairness, "--fair is for Promela", "in SMV, write 'FAIRNESS running' in each process");
        Refuse(options.Bitstate, "--bitstate is for Promela");
        return new CircuitCheck(model, SettingsOf(options, Engine.Bdd, Engine.Explicit), budget);
    }

    public override Simulator NewSimulator(Budget budget) =>
        CircuitCheck.HazardsOf(model, budget) is { Count: > 0 } errors ? throw new ModelException(errors) : new CircuitSimulator(model.Circuit, budget);
}

internal sealed class ProcessDesign(SpaceModel model) : Design
{
    private const long UsualBitstateBytes = 512 << 20;

    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name);

    public override IModelCheck NewCheck(CheckOptions options, Budget budget)
    {
        // The other half is for the search's stack.
        long tableBytes = Math.Clamp(budget.MemoryLimit / 2, 1, options.MemoryBytes is null ? UsualBitstateBytes : long.MaxValue);
        return new SpaceCheck(model, SettingsOf(options, Engine.Explicit) with { BitstateBytes = options.Bitstate ? tableBytes : null }, budget);
    }

    public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
}
