using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Distribution;

namespace Interlock.Cli;

/// <summary>Puts a call to the library that takes many errands: a sweep, a swarm, or any call with a cluster.</summary>
internal sealed class DistributedCall(
    CommandLine call,
    SourceFiles files,
    LibraryCall question,
    CancellationToken interruption
)
{
    /// <summary>A bitstate search fills whatever it is given.</summary>
    private const long UsualBitstateBytes = 1 << 30;

    /// <summary>For the jobs to start, and their answers to come back.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly JobLimits _limits = call.Limits with
    {
        Bytes = call.Limits.Bytes ?? (call.CheckOptions.Bitstate ? UsualBitstateBytes : null),
    };
    private readonly ClusterAddress? _cluster = call.Cluster.Address?.EnsureSecure();

    private string Unanswered =>
        call.Cluster.Stay switch
        {
            SubmissionOptions.Detached => "left to the cluster",
            SubmissionOptions.Cancelled => "cancelled",
            _ => LimitException.Interrupted,
        };

    public Report Sweep()
    {
        var (command, models) = call.Sweep.Split(call.Models);
        string[] Arguments(IReadOnlyDictionary<string, string> definitions) =>
            [
                .. JobCalls.Arguments(call, command, models, definitions, command == "synth" ? "--decide" : ""),
                .. command == "synth" ? ["--decide"] : (string[])[],
            ];
        if (new CommandLine(Arguments(new Dictionary<string, string>())).Parsed.Errors is [var wrong, ..])
        {
            throw new InputException(DiagnosticCode.BadCall, null, $"this is a sweep of '{command}': {wrong.Message}");
        }

        var load = call.LoadOptions;
        Job ErrandOf(IReadOnlyDictionary<string, string> definitions)
        {
            var own = files.Branch();
            FrontEnds.ReadIncludes(
                [.. models.Select(path => FrontEnds.ReadFile(own, LibraryCall.FileOf(path, files), load.Language))],
                own,
                definitions,
                load.Language,
                new Budget()
            );
            load.FormulaFiles.ToList().ForEach(path => own.Read(path));
            return new Job(Arguments(definitions), own.Opened, _limits);
        }

        Sweep sweep = new(
            [.. load.Definitions.Select(own => SweepCommand.ParameterOf(own.Key, own.Value))],
            Fleet(CancellationToken.None)
        )
        {
            IsFresh = call.Sweep.IsFresh,
        };
        using var watching = ProgressReporter.Start(sweep, question.Progress, () => 0);
        return Noted(
            sweep.Run(ErrandOf, _limits, call.Sweep.JournalFile ?? Journal.DefaultPath(models), Unanswered, interruption)
        );
    }

    public Report Check()
    {
        var (model, options) = (question.Model, call.CheckOptions);
        using var expiry = options.Timeout is { TotalDays: < 24 } timeout
            ? new CancellationTokenSource(timeout + (_cluster is null ? TimeSpan.Zero : Grace))
            : new CancellationTokenSource();
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(interruption, expiry.Token);
        Job ErrandOf(IReadOnlyList<string> properties, int? seed) =>
            new(
                [
                    .. JobCalls.Arguments(
                        call,
                        call.Command!,
                        call.Models,
                        call.LoadOptions.Definitions,
                        [
                            .. properties.Count > 0 ? ["--property"] : (string[])[],
                            .. seed is null ? [] : (string[])["--seed", "--bitstate"],
                        ]
                    ),
                    .. properties.Select(name => $"--property={name}"),
                    .. seed is null ? [] : (string[])["--bitstate", $"--seed={seed}"],
                ],
                [.. files.Opened],
                _limits
            )
            {
                WantsTraces = true,
            };
        DistributedCheck check = new(model, options, Fleet(expiry.Token))
        {
            IsPartitioned = call.Cluster.Partitions,
            Seeds =
            [
                .. Enumerable.Range(0, call.Cluster.Swarm).Select(member => unchecked((options.Seed ?? 1) + member)),
            ],
            JobFor = ErrandOf,
            GoalOf = JobCalls.GoalOf,
            UnfinishedReason = () => expiry.IsCancellationRequested ? LimitException.TimeIsUp : Unanswered,
        };
        using var watching = ProgressReporter.Start(check, question.Progress, () => 0);
        return Noted(check.Run(explores: call.Command == "explore", leaving.Token));
    }

    private IJobExecutor Fleet(CancellationToken expiry) =>
        _cluster is null
            ? new LocalExecutor(JobCalls.Answer, call.Limits)
            : ClusterBackEnd.Installed.CreateExecutor(_cluster, call.Cluster.Stay, expiry);

    private Report Noted(Report report) =>
        _cluster is null || call.Cluster.Stay == SubmissionOptions.Cancelled || report.StoppedBy != Unanswered
            ? report
            : report with
            {
                Diagnostics =
                [
                    .. report.Diagnostics,
                    new Diagnostic(
                        Severity.Note,
                        DiagnosticCode.LeftRunning,
                        null,
                        "the cluster goes on with the jobs that it has",
                        "the same command, without --detach, attaches again; with --cancel it stops them"
                    ),
                ],
            };
}
