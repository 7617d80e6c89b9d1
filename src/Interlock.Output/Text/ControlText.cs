using System.Globalization;

namespace Interlock.Output.Text;

/// <summary>A controller's rules and its cost, as lines for a terminal.</summary>
internal static class ControlText
{
    /// <summary>
    /// More would push the verdicts off the screen. The JSON, the report and the files have them all.
    /// </summary>
    private const int MostRules = 40;

    private const int MostLosses = 8;

    public static List<string> Lines(Report report)
    {
        List<string> lines = [];
        if (report.Rules.Count > 0)
        {
            lines.Add("Rules:");
            lines.AddRange(FirstOf(report.Rules, MostRules, "--json lists them all"));
        }

        if (report.Cost is { } cost)
        {
            if (StatesOf(cost) is { } states)
            {
                lines.Add($"Cost: {states}");
            }
            else if (cost.Losses.Count > 0)
            {
                lines.Add("Cost:");
            }

            lines.AddRange(FirstOf(cost.Losses, MostLosses, "--json lists them all"));
        }

        return lines;
    }

    private static string? StatesOf(ControlCost cost) =>
        (cost.StatesWith, cost.StatesWithout) switch
        {
            ({ } with, { } without) => string.Create(
                CultureInfo.InvariantCulture,
                $"the design keeps {with:N0} of its {without:N0} states"
            ),
            ({ } with, null) => string.Create(
                CultureInfo.InvariantCulture,
                $"the design keeps {with:N0} states, of more than were counted"
            ),
            _ => null,
        };

    private static IEnumerable<string> FirstOf<T>(IReadOnlyList<T> items, int most, string advice)
    {
        var lines = items.Take(most).Select(item => $"  {item}");
        return items.Count > most ? lines.Append($"  and {items.Count - most} more; {advice}") : lines;
    }
}
