using System.Collections.Concurrent;
using Interlock.Core;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>The other end of an <see cref="JobProcess"/>.</summary>
/// <param name="ask">Answers an errand.</param>
/// <param name="goalOf">Reads the model of a partitioned one.</param>
internal sealed class JobChild(Func<Job, CancellationToken, Report> ask, Func<Job, PartitionedGoal> goalOf)
{
    /// <summary>Returns as soon as the input ends. The work runs on a background thread, so that ends with the process.</summary>
    public void Run(Stream input, Stream output)
    {
        BlockingCollection<byte[][]> messages = [];
        DeepStack.Start(() =>
            Serve(Job.Unpack(messages.Take()[0]), messages, reply => output.Write(MessageFrames.Join(reply)))
        );
        try
        {
            for (byte[] head = new byte[MessageFrames.HeadBytes]; ; )
            {
                input.ReadExactly(head);
                byte[] body = MessageFrames.BodyFor(head);
                input.ReadExactly(body);
                messages.Add(MessageFrames.Split(body));
            }
        }
        catch (IOException)
        {
            return;
        }
    }

    private void Serve(Job errand, BlockingCollection<byte[][]> messages, Action<byte[][]> reply)
    {
        Lazy<PartitionHost> host = new(() =>
            new PartitionHost(
                goalOf(errand),
                errand.Limits.Threads ?? 1,
                new Budget(errand.Limits.Timeout, errand.Limits.Bytes)
            )
        );
        byte[][] Obey(byte[][] message)
        {
            try
            {
                var (answer, batches) = host.Value.Answer(WireJson.ReadRequest(message[0]), message[1..]);
                return [WireJson.Write(answer), .. batches];
            }
            catch (Exception error)
            {
                return [WireJson.Write(new PartitionReply(Limit: $"a partition has failed: {error.Message}"))];
            }
        }

        try
        {
            foreach (byte[][] message in messages.GetConsumingEnumerable())
            {
                reply(
                    errand.IsPartitioned
                        ? Obey(message)
                        :
                        [
                            new JobResult(
                                StoredReport.Of(ask(errand, CancellationToken.None), errand.WantsTraces)
                            ).Pack(),
                        ]
                );
            }
        }
        catch (IOException)
        {
            return;
        }
    }
}
