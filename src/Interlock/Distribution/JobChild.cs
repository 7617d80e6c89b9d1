using System.Collections.Concurrent;
using Interlock.Core;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>
/// What runs inside a <see cref="JobProcess"/>. The first message is the job, and each later one gets one reply: the
/// job's result, or for a partitioned job the reply to a request of the search.
/// </summary>
/// <param name="runJob">Runs a job that is not partitioned.</param>
/// <param name="goalOf">Reads the model of a partitioned one.</param>
internal sealed class JobChild(Func<Job, CancellationToken, Report> runJob, Func<Job, PartitionedGoal> goalOf)
{
    /// <summary>
    /// Returns as soon as the input ends. The work runs on a background thread, so it ends with the process.
    /// </summary>
    public void Run(Stream input, Stream output)
    {
        BlockingCollection<byte[][]> messages = [];
        DeepStack.Start(() => Serve(messages, output));
        try
        {
            while (true)
            {
                messages.Add(MessageFrames.Read(input));
            }
        }
        catch (IOException)
        {
            // The parent has closed the pipe.
        }
    }

    private static byte[][] AnswerPartitionRequest(Lazy<PartitionHost> host, byte[][] message)
    {
        try
        {
            var (reply, batches) = host.Value.Answer(WireJson.ReadRequest(message[0]), message[1..]);
            return [WireJson.Write(reply), .. batches];
        }
        catch (Exception error)
        {
            return [WireJson.Write(new PartitionReply(Limit: $"a partition has failed: {error.Message}"))];
        }
    }

    private void Serve(BlockingCollection<byte[][]> messages, Stream output)
    {
        var job = Job.Unpack(messages.Take()[0]);

        // The model is read while a request is answered, so that an error in it becomes that request's reply.
        Lazy<PartitionHost> host = new(() => CreateHost(job));
        try
        {
            foreach (byte[][] message in messages.GetConsumingEnumerable())
            {
                byte[][] reply = job.IsPartitioned ? AnswerPartitionRequest(host, message) : [RunWhole(job).Pack()];
                output.Write(MessageFrames.Join(reply));
            }
        }
        catch (IOException)
        {
            // The parent has closed the pipe.
        }
    }

    private PartitionHost CreateHost(Job job) =>
        new(goalOf(job), job.Limits.Threads ?? 1, new Budget(job.Limits.Timeout, job.Limits.Bytes));

    private JobResult RunWhole(Job job) => new(StoredReport.Of(runJob(job, CancellationToken.None), job.WantsTraces));
}
