using System.Globalization;
using System.Numerics;

namespace Interlock.Output.Text;

/// <summary>A controller's rules and its cost, as lines for a terminal.</summary>
internal static class ControlText
{
    /// <summary>
    /// The rows of a screen that the rules may fill. More would push the verdicts off it. The JSON, the report and the
    /// files have them all.
    /// </summary>
    private const int MostRowsOfRules = 40;

    private const int MostRowsOfLosses = 8;

    /// <summary>A longer line takes several rows.</summary>
    private const int UsualScreenWidth = 120;

    /// <summary>Counts from here on are hard to compare by eye, so their ratio is given too.</summary>
    private const int LeastStatesWithShare = 1_000_000;

    public static List<string> Lines(Report report)
    {
        List<string> lines = [];
        if (report.Rules.Count > 0)
        {
            lines.Add("Rules:");
            lines.AddRange(FirstOf(report.Rules, MostRowsOfRules));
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

            lines.AddRange(FirstOf(cost.Losses, MostRowsOfLosses));
        }

        return lines;
    }

    private static string? StatesOf(ControlCost cost) =>
        (cost.StatesWith, cost.StatesWithout) switch
        {
            ({ } with, { } without) => string.Create(
                CultureInfo.InvariantCulture,
                $"the design keeps {with:N0} of its {without:N0} states{ShareOf(with, without)}"
            ),
            ({ } with, null) => string.Create(
                CultureInfo.InvariantCulture,
                $"the design keeps {with:N0} states, of more than were counted"
            ),
            _ => null,
        };

    private static string ShareOf(BigInteger part, BigInteger whole)
    {
        if (whole < LeastStatesWithShare)
        {
            return "";
        }

        // Rounding down keeps "100.0%" for a design that loses nothing.
        decimal percent = (decimal)(1000 * part / whole) / 10;
        return percent == 0 ? " (under 0.1%)" : string.Create(CultureInfo.InvariantCulture, $" ({percent:0.0}%)");
    }

    /// <summary>An indented line for each item until some rows are filled, and then the number of the rest.</summary>
    private static List<string> FirstOf<T>(IReadOnlyList<T> items, int mostRows)
    {
        List<string> lines = [];
        int rows = 0;
        while (lines.Count < items.Count && rows < mostRows)
        {
            string line = $"  {items[lines.Count]}";
            lines.Add(line);
            rows += (line.Length + UsualScreenWidth - 1) / UsualScreenWidth;
        }

        if (lines.Count < items.Count)
        {
            lines.Add($"  and {items.Count - lines.Count} more; --json and --report list them all");
        }

        return lines;
    }
}
