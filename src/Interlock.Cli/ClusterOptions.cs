using System.CommandLine;
using System.Net;
using Interlock.Distribution;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The command <c>worker</c>, and the options that spread other commands' work.</summary>
internal sealed class ClusterOptions
{
    private const int LargestSwarm = 10_000;

    private readonly Option<string> _cluster = Single("--cluster", "HOST:PORT[/NAME]", "The cluster's Redis.");
    private readonly Option<string> _tls = Single(
        "--tls",
        "DIR",
        "The folder with ca.pem, cert.pem and key.pem, for mutual TLS."
    );
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "Hand the jobs in and leave. The same command attaches again.",
    };
    private readonly Option<bool> _cancel = new("--cancel")
    {
        Description = "Stop the jobs that the same command has left running.",
    };
    private readonly Option<bool> _partition = new("--partition")
    {
        Description = "Promela: deal each safety search's states out over all workers.",
    };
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

    public ClusterOptions(Command check, Command explore, Command sweep, Option[] limits, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Worker = new("worker", "Join a cluster, and take its jobs.") { _cluster, _tls, _listen, _jobs };
        Array.ForEach(limits, Worker.Add);
        Array.ForEach<Option>([_partition, _swarm], check.Add);
        Require(
            _cluster,
            text => ClusterAddress.Parse(text) is not null,
            $"an address such as localhost:6379 or rediss://host/name (a password goes in {ClusterAddress.PasswordVariable})",
            hidesValue: true
        );
        Require(
            _listen,
            text =>
                IPEndPoint.TryParse(text, out var own)
                && own.Port < ushort.MaxValue
                && !own.Address.Equals(IPAddress.Any)
                && !own.Address.Equals(IPAddress.IPv6Any),
            "the IP address at which the others reach this machine"
        );
        Require(_jobs, text => ParseWhole(text) is > 0 and <= 1024, "a whole number from 1 to 1024");
        Require(
            _swarm,
            text => ParseWhole(text) is > 0 and <= LargestSwarm,
            $"a whole number from 1 to {LargestSwarm}"
        );
        Worker.Validators.Add(result =>
            Demand(result, result.GetResult(_cluster) is not null, "worker needs --cluster")
        );
        foreach (var command in (Command[])[check, explore, sweep])
        {
            Array.ForEach<Option>([_cluster, _tls, _detach, _cancel], command.Add);
            Array.ForEach(["--tls", "--detach", "--cancel", "--partition"], name => Needs(command, name, "--cluster"));
            Excludes(
                command,
                "--cluster",
                "--certificate",
                "--witness",
                "-o",
                "--reduce",
                "--max-states",
                "--hide",
                "--keep-actions",
                "--drop-data"
            );
            Excludes(command, "--partition", "--swarm", "--bitstate");
            Excludes(command, "--detach", "--cancel");
        }
    }

    public Command Worker { get; }

    public ClusterAddress? Address =>
        _parsed().GetValue(_cluster) is not { } text
            ? null
            : ClusterAddress.Parse(text)! with
            {
                Certificates = _parsed().GetValue(_tls),
                Password = Environment.GetEnvironmentVariable(ClusterAddress.PasswordVariable)
                    is { Length: > 0 } password
                    ? password
                    : null,
                Listen = IPEndPoint.Parse(_parsed().GetValue(_listen) ?? $"{IPAddress.Loopback}"),
            };

    public SubmissionOptions Stay =>
        _parsed().GetValue(_cancel) ? SubmissionOptions.Cancelled
        : _parsed().GetValue(_detach) ? SubmissionOptions.Detached
        : SubmissionOptions.Attached;

    public bool Partitions => _parsed().GetValue(_partition);

    public int Swarm => ParseWhole(_parsed().GetValue(_swarm)) ?? 0;

    public int Jobs => ParseWhole(_parsed().GetValue(_jobs)) ?? 1;

    public bool Spreads => _parsed().GetValue(_cluster) is not null || Swarm > 0;
}
