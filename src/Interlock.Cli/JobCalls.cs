using System.CommandLine.Parsing;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Cli;

/// <summary>Turns calls into errands, and answers errands.</summary>
internal static class JobCalls
{
    /// <summary>The words that ask a call's question of one instance. Each option is one word, so no value can be taken for an option.</summary>
    public static string[] Arguments(
        CommandLine call,
        string command,
        IEnumerable<string> models,
        IReadOnlyDictionary<string, string> definitions,
        params string[] leftOut
    ) =>
        [
            command,
            .. models.Select(path => path.Replace(Path.DirectorySeparatorChar, '/')),
            .. definitions.OrderBy(own => own.Key, StringComparer.Ordinal).Select(own => $"-D={own.Key}={own.Value}"),
            .. from given in call.Parsed.CommandResult.Children.OfType<OptionResult>()
            where !given.Implicit && SweepCommand.Shaping.Except(leftOut).Contains(given.Option.Name)
            orderby given.Option.Name
            from value in given.Tokens.Select(token => token.Value).DefaultIfEmpty("")
            select value.Length > 0 ? $"{given.Option.Name}={value}" : given.Option.Name,
        ];

    /// <summary>It reads only the errand's own files, and writes none.</summary>
    public static Report Answer(Job errand, CancellationToken interruption) =>
        Application.Shielded(() =>
        {
            var (call, clock) = (CallOf(errand), System.Diagnostics.Stopwatch.StartNew());
            LibraryCall question = new(call, SourceFiles.Sealed(errand.Files), interruption);
            var report = question.Guarded(() =>
                !call.Cluster.Spreads
                && (
                    call.Command is "check" or "explore" or "schedule"
                    || (call.Command == "synth" && call.Control.Options.DecideOnly)
                )
                    ? question.Answer()
                    : throw new InputException(
                        DiagnosticCode.BadCall,
                        null,
                        "a job can be check, explore, schedule or synth --decide, on one machine"
                    )
            );
            report
                .Results.Where(_ => errand.WantsTraces)
                .ToList()
                .ForEach(result => DeepStack.Run(() => result.Trace?.Explanation));
            return report with { Elapsed = clock.Elapsed };
        });

    public static PartitionedGoal GoalOf(Job errand)
    {
        var call = CallOf(errand);
        return new LibraryCall(call, SourceFiles.Sealed(errand.Files), CancellationToken.None).Model.Design.GoalFor(
            call.CheckOptions
        );
    }

    private static CommandLine CallOf(Job errand)
    {
        (string Name, double? Value)[] limits =
        [
            ("--threads", errand.Limits.Threads),
            ("--timeout", errand.Limits.Seconds),
            ("--memory", errand.Limits.Bytes is long bytes ? Math.Max(1, bytes) : null),
        ];
        return new CommandLine([
            .. errand.Arguments,
            .. limits
                .Where(limit => limit.Value is not null)
                .Select(limit => FormattableString.Invariant($"{limit.Name}={limit.Value}")),
        ]);
    }
}
