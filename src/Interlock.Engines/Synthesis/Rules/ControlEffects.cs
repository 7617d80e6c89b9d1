using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// What a controller takes away from its design. Most requirements can be met by doing nothing, so a controller that is
/// proved may still be useless.
/// </summary>
/// <param name="Cost">All that is lost.</param>
/// <param name="Idling">The part of it that the design seems to be there for.</param>
internal sealed record ControlEffects(ControlCost Cost, List<Loss> Idling)
{
    private const int MostLossesNamed = 3;

    public static ControlEffects Of(ControlledPlant plant, CheckSettings settings, Budget budget)
    {
        RemovedStates removed = new(plant);
        removed.Find(budget);
        List<Loss> all = [.. new LostProperties(plant, settings, budget).Find(), .. removed.Losses];
        List<Loss> losses = [.. all.DistinctBy(loss => loss.Text).OrderByDescending(loss => loss.IdlesPlant)];
        ControlCost cost = new()
        {
            StatesWith = removed.StatesWith,
            StatesWithout = removed.StatesWithout,
            Losses = losses.ConvertAll(loss => loss.Text),
        };
        return new ControlEffects(cost, losses.FindAll(loss => loss.IdlesPlant));
    }

    /// <summary>The warning about a controller that idles its plant, if this one does.</summary>
    /// <param name="controller">How the message speaks of the controller.</param>
    public Diagnostic? Warning(string controller)
    {
        if (Idling.Count == 0)
        {
            return null;
        }

        string some = string.Join("; ", Idling.Take(MostLossesNamed).Select(loss => loss.Text));
        string more = Idling.Count > MostLossesNamed ? $"; and {Idling.Count - MostLossesNamed} more" : "";
        return new Diagnostic(
            Severity.Warning,
            DiagnosticCode.IdlePlant,
            Idling[0].Place,
            $"{controller} stops part of the plant: {some}{more}",
            "if that is not meant, control other inputs, or assume more of the environment"
        );
    }
}
