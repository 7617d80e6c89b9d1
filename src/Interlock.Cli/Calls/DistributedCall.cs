using Interlock.Cli.Commands;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Distribution;

namespace Interlock.Cli.Calls;

/// <summary>Runs a call that is split into jobs: a sweep, a swarm, or any call with <c>--cluster</c>.</summary>
internal sealed class DistributedCall(
    CommandLine call,
    SourceFiles files,
    IProgress<CheckProgress>? progress,
    CancellationToken interruption
)
{
    /// <summary>A bitstate search fills whatever memory it is given, so its jobs need a limit.</summary>
    private const long DefaultBitstateBytes = 1 << 30;

    /// <summary>A timer's milliseconds must fit 31 bits. A longer time limit is left to the jobs.</summary>
    private const int MaxTimerDays = 24;

    /// <summary>The wait beyond the time limit, for a cluster's jobs to start and their results to come back.</summary>
    private static readonly TimeSpan ClusterGracePeriod = TimeSpan.FromSeconds(3);

    private readonly JobLimits _limits = call.Common.Limits with
    {
        Bytes = call.Common.Limits.Bytes ?? (call.CheckOptions.Bitstate ? DefaultBitstateBytes : null),
    };
    private readonly ClusterAddress? _cluster = call.Cluster.Address?.EnsureSecure();

    /// <summary>Why a job has no result when the wait ends.</summary>
    private string UnfinishedReason =>
        call.Cluster.Submission switch
        {
            SubmissionOptions.Detached => "left to the cluster",
            SubmissionOptions.Cancelled => "cancelled",
            _ => LimitException.Interrupted,
        };

    public Report RunSweep()
    {
        var (command, models) = call.Sweep.SplitCommand(call.Models);

        // A sweep takes the options of three commands, and each job only those of one.
        var sampleJob = CommandLine.Parse(SweepArguments(command, models, new Dictionary<string, string>()));
        if (sampleJob.Parsed.Errors is [var error, ..])
        {
            throw new InputException(DiagnosticCode.BadCall, null, $"this is a sweep of '{command}': {error.Message}");
        }

        var load = call.LoadOptions;
        Job JobFor(IReadOnlyDictionary<string, string> definitions)
        {
            var instanceFiles = ReadInstanceFiles(models, definitions, load);
            return new Job(SweepArguments(command, models, definitions), instanceFiles.Opened, _limits);
        }

        var parameters = load.Definitions.Select(given => SweepCommand.ParseParameter(given.Key, given.Value));
        Sweep sweep = new([.. parameters], CreateExecutor(CancellationToken.None)) { IsFresh = call.Sweep.IsFresh };
        using var reporter = ProgressReporter.Start(sweep, progress, () => 0);
        string journal = call.Sweep.JournalFile ?? Journal.DefaultPath(models);
        return WithNoteOnRunningJobs(sweep.Run(JobFor, _limits, journal, UnfinishedReason, interruption));
    }

    public Report RunCheck(Model model)
    {
        var options = call.CheckOptions;
        using CancellationTokenSource expiry = new();
        if (options.Timeout is { TotalDays: < MaxTimerDays } timeout)
        {
            expiry.CancelAfter(_cluster is null ? timeout : timeout + ClusterGracePeriod);
        }

        using var stopWaiting = CancellationTokenSource.CreateLinkedTokenSource(interruption, expiry.Token);
        int firstSeed = options.Seed ?? 1;
        DistributedCheck check = new(model, options, CreateExecutor(expiry.Token))
        {
            IsPartitioned = call.Cluster.IsPartitioned,
            Seeds = [.. Enumerable.Range(0, call.Cluster.SwarmSize).Select(member => unchecked(firstSeed + member))],
            JobFor = CheckJob,
            GoalOf = JobCalls.GoalOf,
            UnfinishedReason = () => expiry.IsCancellationRequested ? LimitException.TimeIsUp : UnfinishedReason,
        };
        using var reporter = ProgressReporter.Start(check, progress, () => 0);
        return WithNoteOnRunningJobs(check.Run(explores: call.Command == "explore", stopWaiting.Token));
    }

    private string[] SweepArguments(string command, string[] models, IReadOnlyDictionary<string, string> definitions)
    {
        // A sweep writes no controllers.
        string[] added = command == "synth" ? ["--decide"] : [];
        return [.. JobCalls.Arguments(call, command, models, definitions, leftOut: added), .. added];
    }

    /// <summary>Which files a model includes may depend on the definitions, so each instance has its own set.</summary>
    private SourceFiles ReadInstanceFiles(
        string[] models,
        IReadOnlyDictionary<string, string> definitions,
        LoadOptions load
    )
    {
        var opened = files.Branch();
        var sources = models.Select(path => FrontEnds.ReadFile(opened, LibraryCall.FileOf(path, files), load.Language));
        FrontEnds.ReadIncludes([.. sources], opened, definitions, load.Language, new Budget());
        foreach (string path in load.FormulaFiles)
        {
            opened.Read(path);
        }

        return opened;
    }

    /// <summary>The job that checks some properties (with none, those of the call), in a swarm with one seed.</summary>
    private Job CheckJob(IReadOnlyList<string> properties, int? seed)
    {
        List<string> replaced = [];
        List<string> added = [];
        if (properties.Count > 0)
        {
            replaced.Add("--property");
            added.AddRange(properties.Select(name => $"--property={name}"));
        }

        if (seed is not null)
        {
            replaced.AddRange("--bitstate", "--seed");
            added.AddRange("--bitstate", $"--seed={seed}");
        }

        var arguments = JobCalls.Arguments(call, call.Command!, call.Models, call.LoadOptions.Definitions, replaced);
        return new Job([.. arguments, .. added], [.. files.Opened], _limits) { WantsTraces = true };
    }

    private IJobExecutor CreateExecutor(CancellationToken expiry) =>
        _cluster is null
            ? new LocalExecutor(JobCalls.Run, call.Common.Limits)
            : ClusterBackEnd.Installed.CreateExecutor(_cluster, call.Cluster.Submission, expiry);

    private Report WithNoteOnRunningJobs(Report report)
    {
        bool hasLeftJobs =
            _cluster is not null
            && call.Cluster.Submission != SubmissionOptions.Cancelled
            && report.StoppedBy == UnfinishedReason;
        if (!hasLeftJobs)
        {
            return report;
        }

        Diagnostic note = new(
            Severity.Note,
            DiagnosticCode.LeftRunning,
            null,
            "the cluster goes on with the jobs that it has",
            "the same command, without --detach, attaches again; with --cancel it stops them"
        );
        return report with { Diagnostics = [.. report.Diagnostics, note] };
    }
}
