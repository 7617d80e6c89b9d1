using System.Diagnostics;
using Interlock.Cli.Commands;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Cli.Calls;

/// <summary>Turns a command line into the arguments of a <see cref="Job"/>, and runs a job as a command line.</summary>
internal static class JobCalls
{
    /// <summary>
    /// The arguments of a job. They are sorted, so that equal questions have equal hashes. Each option and its value
    /// are one word, so that no value can be taken for an option.
    /// </summary>
    /// <param name="call">The call whose options the job takes along.</param>
    /// <param name="command">The job's command.</param>
    /// <param name="models">The model's files.</param>
    /// <param name="definitions">The values of <c>-D</c>.</param>
    /// <param name="leftOut">The options that the caller will add itself.</param>
    public static List<string> Arguments(
        CommandLine call,
        string command,
        IEnumerable<string> models,
        IReadOnlyDictionary<string, string> definitions,
        IEnumerable<string> leftOut
    )
    {
        List<string> words = [command, .. models.Select(path => path.Replace(Path.DirectorySeparatorChar, '/'))];
        foreach (var (name, value) in definitions.OrderBy(definition => definition.Key, StringComparer.Ordinal))
        {
            words.Add($"-D={name}={value}");
        }

        var passedOn = SweepCommand.JobOptions.Except(leftOut).ToHashSet();
        var options = call.GivenOptions.Where(given => passedOn.Contains(given.Option.Name));
        foreach (var given in options.OrderBy(given => given.Option.Name))
        {
            foreach (string value in given.Tokens.Select(token => token.Value).DefaultIfEmpty(""))
            {
                words.Add(value.Length > 0 ? $"{given.Option.Name}={value}" : given.Option.Name);
            }
        }

        return words;
    }

    /// <summary>Runs a job. It reads only the job's own files, and writes none.</summary>
    public static Report Run(Job job, CancellationToken interruption) =>
        ErrorReports.CatchBugs(() => RunAndExplain(job, interruption));

    /// <summary>Reads the model of a partitioned job, and gives what its search looks for.</summary>
    public static PartitionedGoal GoalOf(Job job)
    {
        var call = CallOf(job);
        LibraryCall libraryCall = new(call, SourceFiles.Sealed(job.Files), CancellationToken.None);
        return libraryCall.Model.Design.GoalFor(call.CheckOptions);
    }

    private static Report RunAndExplain(Job job, CancellationToken interruption)
    {
        var call = CallOf(job);
        var clock = Stopwatch.StartNew();
        LibraryCall libraryCall = new(call, SourceFiles.Sealed(job.Files), interruption);
        var report = ErrorReports.CatchUserErrors(call, () =>
        {
            EnsureAllowedAsJob(call);
            return libraryCall.Run();
        });
        if (job.WantsTraces)
        {
            // Explanations are lazy. Here a bug in one can still become the job's report.
            foreach (var result in report.Results)
            {
                DeepStack.Run(() => result.Trace?.Explanation);
            }
        }

        return report with
        {
            Elapsed = clock.Elapsed,
        };
    }

    private static void EnsureAllowedAsJob(CommandLine call)
    {
        bool isAllowedCommand =
            call.Command is "check" or "explore" or "schedule"
            || (call.Command == "synth" && call.Synthesis.Options.DecideOnly);
        if (call.Cluster.IsDistributed || !isAllowedCommand)
        {
            const string Message = "a job can be check, explore, schedule or synth --decide, on one machine";
            throw new InputException(DiagnosticCode.BadCall, null, Message);
        }
    }

    private static CommandLine CallOf(Job job)
    {
        List<string> words = [.. job.Arguments];
        void AddLimit(string option, double? value)
        {
            if (value is not null)
            {
                words.Add(FormattableString.Invariant($"{option}={value}"));
            }
        }

        AddLimit("--threads", job.Limits.Threads);
        AddLimit("--timeout", job.Limits.Seconds);

        // A share of a tiny limit may be 0 bytes, which --memory would refuse.
        AddLimit("--memory", job.Limits.Bytes is long bytes ? Math.Max(1, bytes) : null);
        return CommandLine.Parse([.. words]);
    }
}
