using System.Text.Json.Nodes;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

/// <summary>Three workers with little memory, which no test here harms.</summary>
public sealed class SmallCluster : IDisposable
{
    public const string Memory = "20M";

    private readonly Lazy<TestCluster> _started = new(() => new TestCluster().With(3, "--memory", Memory));

    internal TestCluster Cluster => _started.Value;

    public void Dispose()
    {
        if (_started.IsValueCreated)
        {
            Cluster.Dispose();
        }
    }
}

[Collection("cluster")]
public sealed class ClusterTests(SmallCluster shared) : IClassFixture<SmallCluster>
{
    private const string Flawed = """
        #include "parts/limit.h"
        byte x, y; chan c = [1] of { byte };
        proctype Helper() { c ! y }
        active proctype P() { do :: x < 9 -> x++ :: x == 9 -> run Helper(); break od }
        active proctype Q() { do :: y < 9 -> y++ :: c ? y -> assert(y != LIMIT) od }
        ltl bounded { [] (x <= 9) }
        ltl never_top { [] (x + y < 18) }
        ltl idle { [] (x > 9 -> y == 0) }
        ltl rests { <> [] (y == 9) }
        """;

    private TestCluster Cluster => shared.Cluster;

    [NeedsTool("redis-server")]
    public void Properties_that_are_spread_get_the_answers_of_a_local_run()
    {
        string[][] calls =
        [
            ["check", Repository.File("examples/level-crossing/crossing.smv"), "-D", "WAIT=0", "--engine", "bdd"],
            ["check", FlawedModel(), "--threads", "1"],
            [
                "check",
                Cluster.Scratch.Write(
                    "delay.smv",
                    "MODULE main VAR n : 0..5; ASSIGN init(n) := 0; next(n) := (n + 1) mod 6;\nCOMPUTE MIN[n = 0, n = 4]\nINVARSPEC n < 6"
                ),
                "--engine",
                "bdd",
            ],
            ["explore", Cluster.Scratch.Write("two.ccs", "agent A = a.b.A;"), "--top", "A"],
        ];
        Assert.All(calls, call => Assert.Equal(Call.Run(call).Timeless(), Cluster.Ask(call).Timeless()));
        Assert.Equal(
            Call.Run([.. calls[0], "--json"]).Json["results"]![0]!["trace"]!.ToString(),
            Cluster.Ask([.. calls[0], "--json"]).Json["results"]![0]!["trace"]!.ToString()
        );
    }

    [NeedsTool("redis-server")]
    public void A_partitioned_check_has_the_verdicts_counts_and_shortest_traces_of_a_local_one()
    {
        string[] call = ["check", FlawedModel(), "--no-reduction", "--json"];
        JsonNode local = Call.Run(call).Json,
            spread = Cluster.Ask([.. call, "--partition"]).Json;
        static string Outline(JsonNode report) =>
            string.Join(
                ' ',
                report["results"]!
                    .AsArray()
                    .Select(own =>
                        $"{own!["verdict"]}:{(own["trace"]?["loop"] is null ? own["trace"]?["steps"]!.AsArray().Count : 0)}"
                    )
            );
        Assert.Equal(Outline(local), Outline(spread));
        Assert.Equal(local["diagnostics"]!.ToString(), spread["diagnostics"]!.ToString());
        Assert.Contains("IL2004", spread["diagnostics"]!.ToString());
        Assert.Equal(
            [.. Enumerable.Repeat("partitioned", 5), "explicit"],
            spread["results"]!.AsArray().Select(own => (string)own!["engine"]!)
        );
    }

    [NeedsTool("redis-server")]
    public void A_search_that_fits_no_worker_is_finished_by_three()
    {
        string[] call = ["explore", Cluster.Scratch.Write("counters.pml", Counters.Text), "-D", "N=520", "--json"];
        Assert.Equal(
            "the memory limit was reached",
            (string?)Call.Run([.. call, "--memory", SmallCluster.Memory]).Json["stoppedBy"]
        );
        var counts = Cluster.Ask(call).Json["statistics"]!;
        Assert.Equal(
            ($"{520 * 520 * 8}", $"{520 * 520 * 8 * 5}", 3),
            ((string?)counts["states"], (string?)counts["transitions"], (int?)counts["partitions"])
        );

        var tooLarge = Cluster.Ask("check", call[1], "-D", "N=3000", "--partition", "--json");
        Assert.Equal(
            (3, "unknown", "the memory limit was reached"),
            (tooLarge.ExitCode, (string?)tooLarge.Json["results"]![0]!["verdict"], (string?)tooLarge.Json["stoppedBy"])
        );
    }

    [NeedsTool("redis-server")]
    public void A_sweep_and_a_swarm_are_spread()
    {
        string[] sweep =
        [
            "sweep",
            Repository.File("examples/level-crossing/crossing.smv"),
            "-D",
            "WAIT=0..5",
            "--engine",
            "bdd",
            "--fresh",
            "--journal",
            Path.Combine(Cluster.Scratch.Folder, "journal"),
            "--json",
        ];
        Assert.Equal(Call.Run(sweep).Json["changes"]!.ToString(), Cluster.Ask(sweep).Json["changes"]!.ToString());
        Assert.True(
            Cluster.Workers.Count(worker => worker.Said.Contains("crossing.smv -D=WAIT", StringComparison.Ordinal)) > 1,
            Cluster.Log
        );

        var results = Cluster
            .Ask("check", FlawedModel(), "--swarm", "3", "--property", "assertions", "--property", "bounded", "--json")
            .Json["results"]!;
        Assert.Equal(
            ("fails", "3 bitstate searches found no counterexample"),
            ((string?)results[0]!["verdict"], (string?)results[1]!["reason"])
        );
    }

    [NeedsTool("redis-server")]
    public void A_client_can_leave_and_attach_again_or_cancel()
    {
        string[] call = ["check", Cluster.Scratch.Write("later.smv", "MODULE main VAR b : boolean; INVARSPEC b | !b")];
        var left = Cluster.Ask([.. call, "--detach"]);
        Assert.Equal((3, true), (left.ExitCode, left.Error.Contains("IL0006", StringComparison.Ordinal)));
        Running.Await(() => Cluster.Log.Contains("later.smv", StringComparison.Ordinal), () => Cluster.Log);
        Assert.Equal(0, Cluster.Ask(call).ExitCode);
        Assert.Equal(1, Cluster.Log.Split("later.smv").Length - 1);

        string[] endless =
        [
            "check",
            Cluster.Scratch.Write("endless.pml", Counters.Text),
            "-D",
            "N=30000",
            "--engine",
            "explicit",
            "--bitstate",
        ];
        Cluster.Ask([.. endless, "--detach"]);
        Running.Await(() => Cluster.Log.Contains("endless.pml", StringComparison.Ordinal), () => Cluster.Log);
        Assert.Contains("cancelled", Cluster.Ask([.. endless, "--cancel"]).Output);
        Running.Await(() => Cluster.Log.Contains("stopped job", StringComparison.Ordinal), () => Cluster.Log);
    }

    [NeedsTool("redis-server")]
    public void A_job_reads_and_writes_no_file_of_its_worker()
    {
        string secret = Cluster.Scratch.Write("secret.h", "the worker's secret"),
            target = Path.Combine(Cluster.Scratch.Folder, "written.aut");
        SourceText including = new("m.pml", $"#include \"{secret}\"\ninit {{ skip }}"),
            plain = new("m.pml", "init { skip }");
        Job[] errands =
        [
            new(["check", "m.pml"], [including], new JobLimits()),
            new(["check", secret, "--language=promela"], [], new JobLimits()),
            new(["check", "m.pml", $"--formula={secret}"], [plain], new JobLimits()),
            new(["simulate", "m.pml", $"--replay={secret}"], [plain], new JobLimits()),
            new(["check", "m.pml", $"--cluster={Cluster.Address}"], [plain], new JobLimits()),
            new(["explore", "m.pml", $"-o={target}"], [plain], new JobLimits()),
        ];
        SortedList<int, StoredReport> answers = [];
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(2));
        ClusterBackEnd
            .Installed.CreateExecutor(ClusterAddress.Parse(Cluster.Address)!, SubmissionOptions.Attached, default)
            .Run(errands, (index, answer) => answers.TryAdd(index, answer.Report!), limit.Token);
        Assert.Equal(
            ["IL0002", "IL0002", "IL0002", "IL0001", "IL0001", null],
            answers.Values.Select(report => report.Diagnostics.SingleOrDefault()?.Code)
        );
        Assert.False(File.Exists(target));
    }

    [NeedsTool("redis-server")]
    public void Another_version_is_refused_as_a_worker_and_as_a_client()
    {
        var other = ClusterAddress.Parse(Cluster.Address)! with { Version = "0.0.1" };
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(1));
        Action[] attempts =
        [
            () => ClusterBackEnd.Installed.RunWorker(other, new WorkerSettings(new JobLimits(), 1, _ => { }), limit.Token),
            () =>
                ClusterBackEnd
                    .Installed.CreateExecutor(other, SubmissionOptions.Attached, default)
                    .Run([new Job(["check", "m.pml"], [], new JobLimits())], (_, _) => true, limit.Token),
        ];
        Assert.All(attempts, attempt =>
            Assert.EndsWith("and this is 0.0.1", Assert.Throws<InputException>(attempt).Message)
        );
    }

    [Fact]
    public async Task A_child_that_does_not_keep_its_limits_is_killed()
    {
        // Reading takes memory that no engine's table accounts for.
        string text =
            $"MODULE main {string.Concat(Enumerable.Range(0, 40).Select(i => $"VAR a{i} : array 0..20000 of unsigned word[64]; "))}";
        using JobProcess child = new(
            new Job(["check", "m.smv"], [new SourceText("m.smv", text)], new JobLimits(Bytes: 1 << 20))
        );
        Assert.Equal(
            "the memory limit was reached",
            (await Assert.ThrowsAsync<Core.LimitException>(() => child.Ask([]))).Message
        );
    }

    private string FlawedModel()
    {
        Cluster.Scratch.Write("parts/limit.h", "#define LIMIT 7");
        return Cluster.Scratch.Write("flawed.pml", Flawed);
    }
}
