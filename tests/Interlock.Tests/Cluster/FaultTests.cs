using Interlock.Tests.Cli;

namespace Interlock.Tests.Cluster;

[Collection("cluster")]
public sealed class FaultTests
{
    private const string MidSearch = @"\d,\d{3} states in 3 partitions";

    [NeedsTool("redis-server")]
    public void Answers_are_right_after_a_restart_of_Redis_and_the_deaths_of_two_workers()
    {
        using var cluster = new TestCluster().With(3);
        string[] Counting(string command, int size) =>
            [command, cluster.Scratch.Write("counters.pml", Counters.Text), "-D", $"N={size}"];
        static (string?, int?) Counts(Call call) =>
            ((string?)call.Json["statistics"]!["states"], (int?)call.Json["statistics"]!["partitions"]);

        Assert.Equal(
            $"{700 * 700 * 8}",
            Counts(cluster.AskAndThen(Counting("explore", 700), MidSearch, cluster.RestartRedis)).Item1
        );
        cluster.Workers.ForEach(worker => worker.Await("joined", times: 2));

        // The one that dies holds a partition, and does not lead the search.
        Running Bystander() =>
            cluster.Workers.First(worker => !worker.Said.Contains("N=701", StringComparison.Ordinal));
        Assert.Equal(
            ($"{701 * 701 * 8}", 2),
            Counts(cluster.AskAndThen(Counting("explore", 701), MidSearch, () => Bystander().Kill()))
        );

        bool HasIt(Running worker) => worker.Said.Contains("N=702", StringComparison.Ordinal);
        void KillItsWorker()
        {
            Running.Await(() => cluster.Workers.Exists(HasIt), () => cluster.Log);
            cluster.Workers.Single(HasIt).Kill();
        }

        var check = cluster.AskAndThen([.. Counting("check", 702), "--no-reduction"], "1 running", KillItsWorker);
        Assert.Equal((0, $"{702 * 702 * 8}", 2), (check.ExitCode, Counts(check).Item1, cluster.Workers.Count(HasIt)));
    }
}
