using Interlock.Core;

namespace Interlock;

/// <summary>Says what to try when a limit has left a question open.</summary>
internal static class LimitAdvice
{
    public static Report AddTo(Report report, Design design, CheckOptions options)
    {
        // Only a check's results can be asked for one by one.
        bool isCheck = report.Results.All(result => design.PropertyNames.Contains(result.Name));
        bool canNarrow = isCheck && report.Results.Count(result => result.Verdict == Verdict.Unknown) > 1;
        PropertyResult Advised(PropertyResult result) =>
            result.Verdict == Verdict.Unknown
                ? result with
                {
                    Hint = result.Hint ?? For(result.Reason, design, options, isCheck, canNarrow),
                }
                : result;

        return report with
        {
            Results = [.. report.Results.Select(Advised)],
            Hint =
                report.Results.Count == 0
                    ? For(report.StoppedBy, design, options, isCheck: false, canNarrow: false)
                    : null,
        };
    }

    private static string? For(string? reason, Design design, CheckOptions options, bool isCheck, bool canNarrow)
    {
        if (reason is not (LimitException.TimeIsUp or LimitException.MemoryIsFull or LimitException.Interrupted))
        {
            return options.Engine == Engine.Sat ? "try --engine auto, which has BDDs too"
                : options.Bitstate
                    ? "try another --seed or more --memory; only a search without --bitstate can prove it"
                : null;
        }

        List<string> ideas =
        [
            reason switch
            {
                LimitException.TimeIsUp => "a longer --timeout",
                LimitException.MemoryIsFull => "more --memory",
                _ => "a longer run",
            },
        ];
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

        if (isCheck && design.CanBePartitioned && !options.Bitstate)
        {
            ideas.Add("--bitstate to look for a failure among more states");
        }

        return $"try {string.Join(", ", ideas)}, or a smaller instance of the model";
    }
}
