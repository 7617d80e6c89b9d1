using System.Globalization;
using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// Coordinates a breadth-first search whose states are dealt out to machines by their hashes (Stern and Dill, CAV
/// 1997).
/// </summary>
/// <remarks>
/// All partitions work on one level, and the next begins when each has answered that all it sent is stored. So nothing
/// is in transit between levels, and the search is complete when every partition has an empty one. A partition that
/// does not answer ends the search with an exception, never with an outcome.
/// </remarks>
/// <param name="partitions">
/// For each partition, the means to send it a request. One to expand includes the delivery of the batches, as by a
/// <see cref="BatchSender"/>.
/// </param>
/// <param name="budget">The time limit.</param>
internal sealed class PartitionedSearch(
    IReadOnlyList<Func<PartitionRequest, Task<PartitionReply>>> partitions,
    Budget budget
)
{
    /// <summary>What the current attempt has found so far.</summary>
    private SearchOutcome _outcome = new(Widenings: [], Runs: []);

    public string Activity =>
        string.Create(CultureInfo.InvariantCulture, $"{_outcome.States:N0} states in {partitions.Count} partitions");

    public async Task<SearchOutcome> Run()
    {
        while (true)
        {
            try
            {
                await Search();
                return _outcome;
            }
            catch (SpaceOutgrownException)
            {
                // The outcome has been reset, with the widenings for the next attempt.
                continue;
            }
            catch (LimitException limit)
            {
                return _outcome with { StoppedBy = limit.Message };
            }
        }
    }

    private async Task Search()
    {
        var wanted = await OpenPartitions();
        var stillWanted = wanted;
        for (int level = 0; ; level++)
        {
            var statistics = await CloseLevel();

            // A fault shows when its state is expanded, so a new witness is in the level before this one.
            foreach (var (fault, witness) in statistics.SelectMany(partition => partition.Witnesses))
            {
                if ((fault & stillWanted) != 0)
                {
                    _outcome.Runs[fault] = await TraceBack(witness, level - 1);
                    stillWanted &= ~fault;
                }
            }

            _outcome = _outcome with { IsComplete = statistics.All(partition => partition.Width == 0) };
            bool hasFoundAll = wanted != StateFaults.None && stillWanted == StateFaults.None;
            if (_outcome.IsComplete || hasFoundAll)
            {
                return;
            }

            await ExpandLevel(statistics);
        }
    }

    /// <summary>Starts an attempt, and gives the faults that break a property.</summary>
    private async Task<StateFaults> OpenPartitions()
    {
        var replies = await AskAll(partitions, OpenRequestFor);
        if (replies.DistinctBy(reply => reply.Fingerprint).Count() != 1)
        {
            throw new EvidenceException("the workers have read the model in different ways");
        }

        _outcome = _outcome with { Fingerprint = replies[0].Fingerprint };
        return replies[0].Wanted;

        PartitionRequest OpenRequestFor(int index) =>
            new(PartitionCommand.Open, index, partitions.Count, _outcome.Widenings);
    }

    private async Task<PartitionStatistics[]> CloseLevel()
    {
        var replies = await AskAll(partitions, _ => new PartitionRequest(PartitionCommand.Close));
        var statistics = Array.ConvertAll(replies, reply => reply.Tally!);
        if (statistics.Sum(partition => partition.Sent) != statistics.Sum(partition => partition.Received))
        {
            throw new EvidenceException("states were lost between the partitions");
        }

        long levelWidth = statistics.Sum(partition => partition.Width);
        _outcome = _outcome with { States = _outcome.States + levelWidth, Tallies = statistics };
        return statistics;
    }

    private async Task ExpandLevel(PartitionStatistics[] statistics)
    {
        var busy = partitions.Where((_, index) => statistics[index].Width > 0).ToList();
        while (busy.Count > 0)
        {
            var replies = await AskAll(busy, _ => new PartitionRequest(PartitionCommand.Expand));
            busy = [.. busy.Where((_, index) => replies[index].HasMore)];
        }
    }

    /// <summary>
    /// The states of a run to a state of a level. No parents are stored: all partitions look through each earlier level
    /// for a predecessor.
    /// </summary>
    private async Task<List<ulong[]>> TraceBack(ulong[] last, int lastLevel)
    {
        List<ulong[]> states = [last];
        for (int level = lastLevel - 1; level >= 0; level--)
        {
            PartitionRequest request = new(PartitionCommand.Seek, Level: level, State: states[^1]);
            var replies = await AskAll(partitions, _ => request);
            if (Array.Find(replies, reply => reply.State is not null)?.State is not { } predecessor)
            {
                throw new EvidenceException("a state was found, but no step leads to it");
            }

            states.Add(predecessor);
        }

        states.Reverse();
        return states;
    }

    /// <summary>Sends a request to each of some partitions, waits for all, and throws if one has a setback.</summary>
    private async Task<PartitionReply[]> AskAll(
        IEnumerable<Func<PartitionRequest, Task<PartitionReply>>> recipients,
        Func<int, PartitionRequest> requestFor
    )
    {
        budget.ThrowIfSpent();
        var replies = await Task.WhenAll(recipients.Select((ask, index) => ask(requestFor(index))));
        if (Array.Find(replies, reply => reply.Outgrown is not null)?.Outgrown is { } widenings)
        {
            _outcome = new SearchOutcome(widenings, Runs: []);
            throw new SpaceOutgrownException();
        }

        if (Array.Find(replies, reply => reply.Limit is not null)?.Limit is { } limit)
        {
            throw new LimitException(limit);
        }

        return replies;
    }
}
