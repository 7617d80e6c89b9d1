using System.Globalization;
using System.Numerics;
using Interlock.Core.Text;
using Interlock.Output;

namespace Interlock.Cli.TerminalUi;

/// <summary>The last line of a report, such as "2 hold, 1 fails, 480 reachable states (0.21 s)".</summary>
internal static class SummaryLine
{
    /// <summary>Null if there is nothing to sum up.</summary>
    public static string? Of(Report report)
    {
        List<string> parts = [.. Outcome(report), .. VerdictCounts(report.Results), .. Sizes(report)];
        if (report.Seed is int seed)
        {
            parts.Add($"seed {seed}");
        }

        if (report.StoppedBy is not null)
        {
            parts.Add($"stopped: {report.StoppedBy}");
        }

        string seconds = report.Elapsed.TotalSeconds.ToString("0.00", CultureInfo.InvariantCulture);
        return parts.Count == 0 ? null : $"{string.Join(", ", parts)}{ValidationCounts(report)} ({seconds} s)";
    }

    /// <summary>What the counts do not say. A synthesis repeats its verdict, which its rules scroll away.</summary>
    private static IEnumerable<string> Outcome(Report report)
    {
        bool hasNoProperties = report.Diagnostics.Any(diagnostic => diagnostic.Is(DiagnosticCode.NoProperties));
        if (hasNoProperties && report is { Results: [], Values: [] })
        {
            yield return "no properties, so nothing is proved";
        }

        if (report.Rules.Count > 0)
        {
            yield return $"realizable with {Phrases.Counted(report.Rules.Count, "rule")}";
        }
    }

    /// <summary>The rows of the other table, so that the line accounts for every verdict above it.</summary>
    private static string ValidationCounts(Report report)
    {
        if (report.Validation.Count == 0)
        {
            return "";
        }

        string title = SynthesisReports.ValidatesUncontrolledDesign(report) ? "uncontrolled" : "validation";
        return $"; {title}: {string.Join(", ", VerdictCounts(report.Validation))}";
    }

    private static List<string> VerdictCounts(IReadOnlyList<PropertyResult> results)
    {
        List<string> parts = [];
        void AddCount(Verdict verdict, string singular, string plural)
        {
            int count = results.Count(result => result.Verdict == verdict);
            if (count > 0)
            {
                parts.Add($"{count} {(count == 1 ? singular : plural)}");
            }
        }

        AddCount(Verdict.Holds, "holds", "hold");
        AddCount(Verdict.Fails, "fails", "fail");
        AddCount(Verdict.Unknown, "is unknown", "are unknown");
        return parts;
    }

    private static IEnumerable<string> Sizes(Report report)
    {
        if (report.States is { } states)
        {
            yield return StateCount(report, states);
        }

        if (report.Transitions is { } transitions)
        {
            yield return Phrases.Counted(transitions, "transition");
        }

        if (report is { States: null, StatesSearched: long searched })
        {
            yield return $"{Phrases.Counted(searched, "state")} searched";
        }

        if (report.Traffic is { Partitions: > 0 } traffic)
        {
            yield return $"in {Phrases.Counted(traffic.Partitions, "partition")}";
        }
    }

    private static string StateCount(Report report, BigInteger states)
    {
        // A system with fewer states than were searched has been minimised.
        if (report is { System: not null, StatesSearched: long searched } && searched > states)
        {
            return FormattableString.Invariant($"{states:N0} of {searched:N0} states left");
        }

        return Phrases.Counted(states, "reachable state");
    }
}
