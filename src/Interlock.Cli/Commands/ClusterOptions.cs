using System.CommandLine;
using System.Net;
using Interlock.Distribution;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>The command <c>worker</c>, and the options that split another command's work into jobs.</summary>
internal sealed class ClusterOptions
{
    /// <summary>All of a swarm's jobs are made at once, so a mistyped number must be refused.</summary>
    private const int MaxSwarmSize = 10_000;

    /// <summary>What these options ask for does not travel with a job or its result.</summary>
    private static readonly string[] LocalOnlyOptions =
    [
        "--certificate",
        "--witness",
        "-o",
        "--reduce",
        "--max-states",
        "--hide",
        "--keep-actions",
        "--drop-data",
    ];

    private readonly Option<string> _cluster = Single("--cluster", "HOST:PORT[/NAME]", "The cluster's Redis.");
    private readonly Option<string> _tls = Single(
        "--tls",
        "DIR",
        "The folder with ca.pem, cert.pem and key.pem, for mutual TLS."
    );
    private readonly Option<bool> _detach = Flag(
        "--detach",
        "Hand the jobs in and leave. The same command attaches again."
    );
    private readonly Option<bool> _cancel = Flag("--cancel", "Stop the jobs that the same command has left running.");
    private readonly Option<bool> _partition = Flag(
        "--partition",
        "Promela: deal each safety search's states out over all workers."
    );
    private readonly Option<string> _swarm = Single(
        "--swarm",
        "N",
        "Promela: run this many bitstate searches, each with another seed."
    );
    private readonly Option<string> _listen = Single(
        "--listen",
        "ADDRESS[:PORT]",
        "This machine's address in the cluster. It takes the port and the next. Default: free ports on 127.0.0.1."
    );
    private readonly Option<string> _jobs = Single(
        "--jobs",
        "N",
        "How many jobs share the threads and the memory. Default: 1."
    );
    private readonly Func<ParseResult> _parsed;

    public ClusterOptions(CommonOptions common, Command check, Command explore, Command sweep, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Worker = new("worker", "Join a cluster, and take its jobs.");
        Worker.AddOptions([_cluster, _tls, _listen, _jobs, .. common.LimitOptions]);
        RejectIf(Worker, call => call.GetResult(_cluster) is null, "worker needs --cluster");

        check.AddOptions(_partition, _swarm);
        AddClientOptions(check);
        AddClientOptions(explore);
        AddClientOptions(sweep);

        // A wrong address may have a password in it, so the message does not repeat it.
        const string AddressForm =
            "an address such as localhost:6379 or rediss://host/name "
            + $"(a password goes in {ClusterAddress.PasswordVariable})";
        Require(_cluster, text => ClusterAddress.Parse(text) is not null, AddressForm, hidesValue: true);
        Require(_listen, IsReachableEndPoint, "the IP address at which the others reach this machine");
        RequireCountUpTo(_jobs, MaxThreads);
        RequireCountUpTo(_swarm, MaxSwarmSize);
    }

    public Command Worker { get; }

    /// <summary>Null without <c>--cluster</c>.</summary>
    public ClusterAddress? Address
    {
        get
        {
            if (_parsed().GetValue(_cluster) is not { } text)
            {
                return null;
            }

            string? password = Environment.GetEnvironmentVariable(ClusterAddress.PasswordVariable);
            return ClusterAddress.Parse(text)! with
            {
                Certificates = _parsed().GetValue(_tls),
                Password = string.IsNullOrEmpty(password) ? null : password,
                Listen = IPEndPoint.Parse(_parsed().GetValue(_listen) ?? $"{IPAddress.Loopback}"),
            };
        }
    }

    public SubmissionOptions Submission
    {
        get
        {
            if (_parsed().GetValue(_cancel))
            {
                return SubmissionOptions.Cancelled;
            }

            return _parsed().GetValue(_detach) ? SubmissionOptions.Detached : SubmissionOptions.Attached;
        }
    }

    public bool IsPartitioned => _parsed().GetValue(_partition);

    public int SwarmSize => ParseInteger(_parsed().GetValue(_swarm)) ?? 0;

    public int Jobs => ParseInteger(_parsed().GetValue(_jobs)) ?? 1;

    /// <summary>The call is split into jobs: for a cluster, or for a swarm on this machine.</summary>
    public bool IsDistributed => _parsed().GetValue(_cluster) is not null || SwarmSize > 0;

    /// <summary>A worker also takes the next port, and the others cannot connect to a wildcard address.</summary>
    private static bool IsReachableEndPoint(string text) =>
        IPEndPoint.TryParse(text, out var endPoint)
        && endPoint.Port < ushort.MaxValue
        && !endPoint.Address.Equals(IPAddress.Any)
        && !endPoint.Address.Equals(IPAddress.IPv6Any);

    private void AddClientOptions(Command command)
    {
        command.AddOptions(_cluster, _tls, _detach, _cancel);
        Needs(command, "--tls", "--cluster");
        Needs(command, "--detach", "--cluster");
        Needs(command, "--cancel", "--cluster");
        Needs(command, "--partition", "--cluster");
        Excludes(command, "--cluster", LocalOnlyOptions);
        Excludes(command, "--partition", "--swarm", "--bitstate");
        Excludes(command, "--detach", "--cancel");
    }
}
