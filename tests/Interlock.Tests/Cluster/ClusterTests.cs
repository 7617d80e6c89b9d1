using System.Text.Json.Nodes;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

/// <summary>A working cluster gives the answers of a local run, and its jobs keep to their files and limits.</summary>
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

    private const string Delay = """
        MODULE main VAR n : 0..5; ASSIGN init(n) := 0; next(n) := (n + 1) mod 6;
        COMPUTE MIN[n = 0, n = 4]
        INVARSPEC n < 6
        """;

    private const string OutOfMemory = "the memory limit was reached";

    private static readonly string Crossing = Repository.File("examples/level-crossing/crossing.smv");

    private TestCluster Cluster => shared.Cluster;

    [NeedsTool("redis-server")]
    public void Properties_that_are_spread_get_the_answers_of_a_local_run()
    {
        string[][] calls =
        [
            ["check", Crossing, "-D", "WAIT=0", "--engine", "bdd"],
            ["check", FlawedModel(), "--threads", "1"],
            ["check", Cluster.Scratch.Write("delay.smv", Delay), "--engine", "bdd"],
            ["explore", Cluster.Scratch.Write("two.ccs", "agent A = a.b.A;"), "--top", "A"],
        ];
        Assert.All(calls, call => Assert.Equal(Call.Run(call).WithoutTime(), Cluster.Ask(call).WithoutTime()));

        static string FirstTraceOf(Call call) => call.Json["results"]![0]!["trace"]!.ToString();
        string[] withJson = [.. calls[0], "--json"];
        Assert.Equal(FirstTraceOf(Call.Run(withJson)), FirstTraceOf(Cluster.Ask(withJson)));
    }

    [NeedsTool("redis-server")]
    public void A_partitioned_check_has_the_verdicts_counts_and_shortest_traces_of_a_local_one()
    {
        // A lasso need not be shortest, so only a finite trace's length is compared.
        static string VerdictAndLength(JsonNode? result)
        {
            var trace = result!["trace"];
            int? length = trace?["loop"] is null ? trace?["steps"]!.AsArray().Count : 0;
            return $"{result["verdict"]}:{length}";
        }

        string[] call = ["check", FlawedModel(), "--no-reduction", "--json"];
        var local = Call.Run(call).Json;
        var partitioned = Cluster.Ask([.. call, "--partition"]).Json;
        var results = partitioned["results"]!.AsArray();
        Assert.Equal(local["results"]!.AsArray().Select(VerdictAndLength), results.Select(VerdictAndLength));
        Assert.Equal(local["diagnostics"]!.ToString(), partitioned["diagnostics"]!.ToString());
        Assert.Contains("IL2004", partitioned["diagnostics"]!.ToString());

        // Only safety is partitioned, and the last property is one of liveness.
        var engines = results.Select(result => (string)result!["engine"]!);
        Assert.Equal([.. Enumerable.Repeat("partitioned", 5), "explicit"], engines);
    }

    [NeedsTool("redis-server")]
    public void A_search_that_fits_no_worker_is_finished_by_three()
    {
        string model = Cluster.Scratch.Write("counters.pml", Counters.Text);
        string[] call = ["explore", model, "-D", "N=520", "--json"];
        Assert.Equal(OutOfMemory, (string?)Call.Run([.. call, "--memory", SmallCluster.Memory]).Json["stoppedBy"]);

        var statistics = Cluster.Ask(call).Json["statistics"]!;
        Assert.Equal(Counters.States(520), (string?)statistics["states"]);
        Assert.Equal($"{520 * 520 * 8 * 5}", (string?)statistics["transitions"]);
        Assert.Equal(3, (int?)statistics["partitions"]);

        var tooLarge = Cluster.Ask("check", model, "-D", "N=3000", "--partition", "--json");
        Assert.Equal(3, tooLarge.ExitCode);
        Assert.Equal("unknown", (string?)tooLarge.Json["results"]![0]!["verdict"]);
        Assert.Equal(OutOfMemory, (string?)tooLarge.Json["stoppedBy"]);
    }

    [NeedsTool("redis-server")]
    public void A_sweep_and_a_swarm_are_spread()
    {
        static bool HasSwept(ChildProcess worker) =>
            worker.Printed.Contains("crossing.smv -D=WAIT", StringComparison.Ordinal);

        string journal = Path.Combine(Cluster.Scratch.Folder, "journal");
        string[] sweep =
        [
            "sweep",
            Crossing,
            "-D",
            "WAIT=0..5",
            "--engine",
            "bdd",
            "--fresh",
            "--journal",
            journal,
            "--json",
        ];
        Assert.Equal(Call.Run(sweep).Json["changes"]!.ToString(), Cluster.Ask(sweep).Json["changes"]!.ToString());
        Assert.True(Cluster.Workers.Count(HasSwept) > 1, Cluster.Log);

        string[] properties = ["--property", "assertions", "--property", "bounded"];
        var results = Cluster.Ask(["check", FlawedModel(), "--swarm", "3", .. properties, "--json"]).Json["results"]!;
        Assert.Equal("fails", (string?)results[0]!["verdict"]);
        Assert.Equal("3 bitstate searches found no counterexample", (string?)results[1]!["reason"]);
    }

    [NeedsTool("redis-server")]
    public void A_client_can_leave_and_attach_again_or_cancel()
    {
        string[] call = ["check", Cluster.Scratch.Write("later.smv", "MODULE main VAR b : boolean; INVARSPEC b | !b")];
        var detached = Cluster.Ask([.. call, "--detach"]);
        Assert.Equal(3, detached.ExitCode);
        Assert.Contains("IL0006", detached.Error, StringComparison.Ordinal);
        AwaitInLog("later.smv");
        Assert.Equal(0, Cluster.Ask(call).ExitCode);
        int timesRun = Cluster.Log.Split("later.smv").Length - 1;
        Assert.Equal(1, timesRun);

        string model = Cluster.Scratch.Write("endless.pml", Counters.Text);
        string[] endless = ["check", model, "-D", "N=30000", "--engine", "explicit", "--bitstate"];
        Cluster.Ask([.. endless, "--detach"]);
        AwaitInLog("endless.pml");
        Assert.Contains("cancelled", Cluster.Ask([.. endless, "--cancel"]).Output);
        AwaitInLog("stopped job");
    }

    [NeedsTool("redis-server")]
    public void A_job_reads_and_writes_no_file_of_its_worker()
    {
        string secret = Cluster.Scratch.Write("secret.h", "the worker's secret");
        string target = Path.Combine(Cluster.Scratch.Folder, "written.aut");
        SourceText including = new("m.pml", $"#include \"{secret}\"\ninit {{ skip }}");
        SourceText plain = new("m.pml", "init { skip }");
        Job[] jobs =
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
        var executor = CreateExecutor(ClusterAddress.Parse(Cluster.Address)!);
        executor.Run(jobs, (index, answer) => answers.TryAdd(index, answer.Report!), limit.Token);

        // Three cannot read their file, two are refused, and the last runs and writes nothing.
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
        static void AssertRefused(Action attempt) =>
            Assert.EndsWith("and this is 0.0.1", Assert.Throws<InputException>(attempt).Message);

        WorkerSettings settings = new(new JobLimits(), 1, _ => { });
        AssertRefused(() => ClusterBackEnd.Installed.RunWorker(other, settings, limit.Token));
        Job job = new(["check", "m.pml"], [], new JobLimits());
        AssertRefused(() => CreateExecutor(other).Run([job], (_, _) => true, limit.Token));
    }

    [Fact]
    public async Task A_child_that_does_not_keep_its_limits_is_killed()
    {
        // Reading takes memory that no engine's table accounts for.
        var arrays = Enumerable.Range(0, 40).Select(i => $"VAR a{i} : array 0..20000 of unsigned word[64]; ");
        SourceText model = new("m.smv", $"MODULE main {string.Concat(arrays)}");
        using JobProcess child = new(new Job(["check", "m.smv"], [model], new JobLimits(Bytes: 1 << 20)));
        var limit = await Assert.ThrowsAsync<LimitException>(() => child.Ask([]));
        Assert.Equal(OutOfMemory, limit.Message);
    }

    private static IJobExecutor CreateExecutor(ClusterAddress address) =>
        ClusterBackEnd.Installed.CreateExecutor(address, SubmissionOptions.Attached, CancellationToken.None);

    private void AwaitInLog(string text) =>
        ChildProcess.WaitFor(() => Cluster.Log.Contains(text, StringComparison.Ordinal), () => Cluster.Log);

    private string FlawedModel()
    {
        Cluster.Scratch.Write("parts/limit.h", "#define LIMIT 7");
        return Cluster.Scratch.Write("flawed.pml", Flawed);
    }
}
