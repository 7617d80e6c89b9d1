using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

/// <summary>
/// A cluster's answers survive faults. Each question has a size of its own, by which a worker's log shows that it has
/// taken the job.
/// </summary>
[Collection("cluster")]
public sealed class FaultTests
{
    /// <summary>The progress line of a partitioned search that is under way.</summary>
    private const string MidSearch = @"\d,\d{3} states in 3 partitions";

    [NeedsTool("redis-server")]
    public void Answers_are_right_after_a_restart_of_Redis_and_the_deaths_of_two_workers()
    {
        using var cluster = new TestCluster().WithWorkers(3);
        RestartRedisDuringSearch(cluster, size: 700);
        KillHolderOfPartition(cluster, size: 701);
        KillWorkerWithJob(cluster, size: 702);
    }

    private static void RestartRedisDuringSearch(TestCluster cluster, int size)
    {
        var call = cluster.AskAndThen(Question(cluster, "explore", size), MidSearch, cluster.RestartRedis);
        Assert.Equal(Counters.States(size), StatesOf(call));
        foreach (var worker in cluster.Workers)
        {
            worker.WaitFor("joined", times: 2);
        }
    }

    private static void KillHolderOfPartition(TestCluster cluster, int size)
    {
        // The one that dies holds a partition, and does not lead the search.
        void Kill() => cluster.Workers.First(worker => !HasTakenJob(worker, size)).Kill();

        var call = cluster.AskAndThen(Question(cluster, "explore", size), MidSearch, Kill);
        Assert.Equal(Counters.States(size), StatesOf(call));
        Assert.Equal(2, (int?)call.Json["statistics"]!["partitions"]);
    }

    private static void KillWorkerWithJob(TestCluster cluster, int size)
    {
        bool HasTakenIt(ChildProcess worker) => HasTakenJob(worker, size);
        void Kill()
        {
            ChildProcess.WaitFor(() => cluster.Workers.Exists(HasTakenIt), () => cluster.Log);
            cluster.Workers.Single(HasTakenIt).Kill();
        }

        var call = cluster.AskAndThen([.. Question(cluster, "check", size), "--no-reduction"], "1 running", Kill);
        Assert.Equal(0, call.ExitCode);
        Assert.Equal(Counters.States(size), StatesOf(call));
        Assert.Equal(2, cluster.Workers.Count(HasTakenIt));
    }

    private static string[] Question(TestCluster cluster, string command, int size) =>
        [command, cluster.Scratch.Write("counters.pml", Counters.Text), "-D", $"N={size}"];

    private static bool HasTakenJob(ChildProcess worker, int size) =>
        worker.Printed.Contains($"N={size}", StringComparison.Ordinal);

    private static string? StatesOf(Call call) => (string?)call.Json["statistics"]!["states"];
}
