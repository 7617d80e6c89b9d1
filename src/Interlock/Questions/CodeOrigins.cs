using Interlock.Core.Control;

namespace Interlock;

/// <summary>Tells a controller, a supervisor or a schedule where it comes from, for the header of its code.</summary>
internal static class CodeOrigins
{
    public static Report AddTo(Report report, LoadedModel model, SynthesisOptions wanted)
    {
        (string, string?)[] options =
        [
            ("--controllable", Listed(wanted.Controllable)),
            .. wanted.Enforce.Select(name => ("--property", (string?)name)),
            .. wanted.Marked.Select(condition => ("--marked", (string?)condition)),
            ("--drive", wanted.Drive ? "" : null),
            ("--only-block", wanted.OnlyBlock ? "" : null),
            ("--finish-transactions", wanted.FinishTransactions ? "" : null),
        ];

        var others = model.Design.PropertyNames.Except(wanted.Enforce, StringComparer.OrdinalIgnoreCase);

        // The first result only says that a controller exists.
        var origin = OriginOf(model, "Synthesize", options, [.. report.Results.Skip(1)]) with
        {
            LeftOut = wanted.Enforce.Count == 0 ? [] : [.. others],
            Unread = [.. Unread(model)],
        };
        report.Controller?.Origin = origin;
        report.Supervisor?.Origin = origin;
        return report;
    }

    public static Report AddTo(Report report, LoadedModel model, ScheduleOptions wanted, bool recovers)
    {
        if (report.Schedule is not { } schedule)
        {
            return report;
        }

        (string, string?)[] options =
        [
            ("--keep", wanted.Keep),
            ("--reward", wanted.Reward),
            ("--time", wanted.Time),
            ("--until", wanted.Until),
            ("--cost", wanted.Cost),
            .. wanted.Faults.Select(fault => ("--fault", (string?)fault)),
            ("--faults", recovers ? $"{wanted.FurtherFaults}" : null),
            ("--controllable", Listed(wanted.Controllable)),
        ];
        var origin = OriginOf(model, recovers ? "Recover" : "Schedule", options, report.Results) with
        {
            Unread = ["the model's own properties, which a schedule does not look at"],
            Objective = wanted,
        };
        return report with { Schedule = schedule with { Origin = origin } };
    }

    /// <summary>Some words as a shell would take them.</summary>
    public static string CommandOf(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    private static string Quoted(string word)
    {
        bool isPlain =
            word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "_-+=.,:/".Contains(letter));
        return isPlain ? word : $"'{word.Replace("'", "'\"'\"'", StringComparison.Ordinal)}'";
    }

    private static string? Listed(IReadOnlyList<string> names) => names.Count == 0 ? null : string.Join(',', names);

    private static IEnumerable<string> Unread(LoadedModel model)
    {
        if (model.Request.Formulas is not null)
        {
            yield return "the model's own properties, since formulas were given in their place";
        }

        if (model.Request.PropertyNames.Count > 0)
        {
            yield return $"the properties other than {Listed(model.Request.PropertyNames)}, which were left out";
        }
    }

    /// <summary>A call of the library is told by its method, and by the tool's options that mean the same.</summary>
    private static ModelOrigin OriginOf(
        LoadedModel model,
        string method,
        (string Name, string? Value)[] options,
        IReadOnlyList<PropertyResult> results
    )
    {
        var request = model.Request;
        (string Name, string? Value)[] all =
        [
            .. request.Definitions.Select(macro => ("-D", (string?)$"{macro.Key}={macro.Value}")),
            ("--top", request.Top),
            ("--reset", request.Reset),
            .. options,
        ];
        var words = all.Where(option => option.Value is not null)
            .SelectMany(option => option.Value is "" ? [option.Name] : new[] { option.Name, option.Value! });
        string command = model.Command ?? $"Model.{method} {CommandOf(words)}".TrimEnd();
        var sources = request.Files.Concat(request.Includes.Opened).DistinctBy(source => source.Path);
        return new ModelOrigin(new CodeOrigin(command, [.. sources], results), model);
    }
}
