namespace Interlock.Benchmarks;

/// <summary>The SMV cases that take NuSMV more than a second, in the better of its two usual modes.</summary>
internal static class AgainstNuSmv
{
    private const double Noticeable = 1;

    public static string? Measure(Bench bench)
    {
        if (!Bench.Has("NuSMV"))
        {
            return null;
        }

        List<string> rows = ["| Model | NuSMV (s) | Its better mode | Interlock (s) | Ratio |", "| --- | ---: | --- | ---: | ---: |"];
        List<double> ratios = [];
        foreach (var test in bench.Cases("smv").Where(test => test.Arguments is ["check", _] && test.Oracle == "NuSMV 2.7.0" && test.Expected["fails"] is not null))
        {
            var plain = Bench.Once(bench.Corpus, bench.Limit, "NuSMV", test.Model);
            if (plain.Seconds <= Noticeable)
            {
                continue;
            }

            var dynamic = Bench.Once(bench.Corpus, plain.Seconds, "NuSMV", "-dynamic", test.Model);
            var (peer, mode) = dynamic.Output is not null ? (dynamic, "`-dynamic`") : (plain, plain.Output is null ? "neither ends" : "default");
            if (peer.Seconds > Noticeable && Answer(bench, test) is { } own)
            {
                ratios.Add(peer.Seconds / own.Seconds);
                rows.Add($"| {test.Model} | {peer.Shown} | {mode} | {own.Shown} | {(peer.Output is null ? "> " : "")}{ratios[^1]:0.0} |");
                Console.Error.WriteLine(rows[^1]);
            }
        }

        return $"{string.Join('\n', rows)}\n\nGeometric mean of the ratios: **{Bench.GeometricMean(ratios):0.0}**. Lowest: {ratios.Min():0.0}.";
    }

    /// <summary>A time counts only with the right answer. A model that Interlock refuses has none.</summary>
    private static Timing? Answer(Bench bench, Case test)
    {
        var own = bench.TimeInterlock(test.Arguments);
        if (own.Output is null)
        {
            return own;
        }

        var results = own.Json["results"]!.AsArray();
        if (results.Count == 0)
        {
            Console.Error.WriteLine($"{test.Model} is refused, and left out");
            return null;
        }

        return results.Count(result => (string)result!["verdict"]! != "holds") == (int)test.Expected["fails"]! ? own : throw new InvalidDataException($"wrong verdicts on {test.Model}");
    }
}
