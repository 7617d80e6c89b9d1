using Interlock.Core;

namespace Interlock;

/// <summary>Says what to try when a limit has left a question open.</summary>
internal static class LimitAdvice
{
    /// <summary>Gives each undecided result a hint, or the report itself if it has no results.</summary>
    public static Report AddTo(Report report, Design design, CheckOptions options)
    {
        if (report.Results.Count == 0)
        {
            return report with { Hint = HintFor(report.StoppedBy, design, options, isCheck: false, canNarrow: false) };
        }

        // Only a check's results can be asked for one by one.
        bool isCheck = report.Results.All(result => design.PropertyNames.Contains(result.Name));
        bool canNarrow = isCheck && report.Results.Count(result => result.Verdict == Verdict.Unknown) > 1;
        PropertyResult WithHint(PropertyResult result)
        {
            if (result is not { Verdict: Verdict.Unknown, Hint: null })
            {
                return result;
            }

            return result with
            {
                Hint = HintFor(result.Reason, design, options, isCheck, canNarrow),
            };
        }

        return report with
        {
            Results = [.. report.Results.Select(WithHint)],
            Hint = null,
        };
    }

    private static string? HintFor(string? reason, Design design, CheckOptions options, bool isCheck, bool canNarrow)
    {
        string? higherLimit = reason switch
        {
            LimitException.TimeIsUp => "a longer --timeout",
            LimitException.MemoryIsFull => "more --memory",
            LimitException.Interrupted => "a longer run",
            _ => null,
        };
        if (higherLimit is null)
        {
            return HintForIncompleteEngine(options);
        }

        List<string> ideas = [higherLimit];
        if (canNarrow)
        {
            ideas.Add("one --property at a time");
        }

        if (design is CircuitDesign && options.Engine != Engine.Auto)
        {
            ideas.Add("--engine auto");
        }

        if (design is ProcessDesign && isCheck && !options.PartialOrderReduction)
        {
            ideas.Add("leaving out --no-reduction");
        }

        // The models that can be partitioned are those that a bitstate search takes.
        if (isCheck && design.CanBePartitioned && !options.Bitstate)
        {
            ideas.Add("--bitstate to look for a failure among more states");
        }

        return $"try {string.Join(", ", ideas)}, or a smaller instance of the model";
    }

    /// <summary>The hint where no limit was reached, but the chosen engine cannot decide everything.</summary>
    private static string? HintForIncompleteEngine(CheckOptions options) =>
        options switch
        {
            { Engine: Engine.Sat } => "try --engine auto, which has BDDs too",
            { Bitstate: true } => "try another --seed or more --memory; only a search without --bitstate can prove it",
            _ => null,
        };
}
