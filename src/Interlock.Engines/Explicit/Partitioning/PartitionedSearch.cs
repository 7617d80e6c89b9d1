using System.Globalization;
using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// A breadth-first search whose states are dealt out by their hashes (Stern and Dill, CAV 1997). All partitions work on one level, and the next begins
/// when each has answered that all it sent is stored. So nothing is under way between levels, and the search is complete when every partition
/// has an empty one. A partition that does not answer ends the search with an exception, never with an outcome.
/// </summary>
/// <param name="partitions">Give an order to each partition. One to expand includes the delivery, as by a <see cref="BatchSender"/>.</param>
/// <param name="budget">The time.</param>
internal sealed class PartitionedSearch(
    IReadOnlyList<Func<PartitionRequest, Task<PartitionReply>>> partitions,
    Budget budget
)
{
    private SearchOutcome _soFar = new([], []);

    public string Activity =>
        string.Create(CultureInfo.InvariantCulture, $"{_soFar.States:N0} states in {partitions.Count} partitions");

    public async Task<SearchOutcome> Run()
    {
        while (true)
        {
            try
            {
                await Search();
                return _soFar;
            }
            catch (SpaceOutgrownException)
            {
                continue;
            }
            catch (LimitException limit)
            {
                return _soFar with { StoppedBy = limit.Message };
            }
        }
    }

    private static void Require(bool isSo, string otherwise)
    {
        if (!isSo)
        {
            throw new EvidenceException(otherwise);
        }
    }

    private async Task Search()
    {
        var opened = await Ask(partitions, index => new PartitionRequest(
            PartitionCommand.Open,
            index,
            partitions.Count,
            _soFar.Widenings
        ));
        Require(
            opened.DistinctBy(reply => reply.Fingerprint).Count() == 1,
            "the workers have read the model in different ways"
        );
        _soFar = _soFar with { Fingerprint = opened[0].Fingerprint };
        var (wanted, open) = (opened[0].Wanted, opened[0].Wanted);
        for (int level = 0; ; level++)
        {
            var tallies = Array.ConvertAll(
                await Ask(partitions, _ => new PartitionRequest(PartitionCommand.Close)),
                reply => reply.Tally!
            );
            Require(
                tallies.Sum(tally => tally.Sent) == tallies.Sum(tally => tally.Received),
                "states were lost between the partitions"
            );
            _soFar = _soFar with { States = _soFar.States + tallies.Sum(tally => tally.Width), Tallies = tallies };
            foreach (
                var (finding, witness) in tallies
                    .SelectMany(tally => tally.Witnesses)
                    .Where(own => (own.Key & open) != 0)
            )
            {
                _soFar.Runs[finding] = await RunTo(witness, level - 1);
                open &= ~finding;
            }

            _soFar = _soFar with { IsComplete = tallies.All(tally => tally.Width == 0) };
            if (_soFar.IsComplete || (wanted != StateFaults.None && open == StateFaults.None))
            {
                return;
            }

            for (var busy = partitions.Where((_, index) => tallies[index].Width > 0).ToList(); busy.Count > 0; )
            {
                var replies = await Ask(busy, _ => new PartitionRequest(PartitionCommand.Expand));
                busy = [.. busy.Where((_, index) => replies[index].HasMore)];
            }
        }
    }

    /// <summary>No parents are stored: all partitions look through each earlier level for a predecessor.</summary>
    private async Task<List<ulong[]>> RunTo(ulong[] last, int depth)
    {
        List<ulong[]> states = [last];
        for (int level = depth - 1; level >= 0; level--)
        {
            var replies = await Ask(partitions, _ => new PartitionRequest(
                PartitionCommand.Seek,
                Level: level,
                State: states[^1]
            ));
            states.Add(
                Array.Find(replies, reply => reply.State is not null)?.State
                    ?? throw new EvidenceException("a state was found, but no step leads to it")
            );
        }

        states.Reverse();
        return states;
    }

    private async Task<PartitionReply[]> Ask(
        IEnumerable<Func<PartitionRequest, Task<PartitionReply>>> asked,
        Func<int, PartitionRequest> request
    )
    {
        budget.ThrowIfSpent();
        var replies = await Task.WhenAll(asked.Select((partition, index) => partition(request(index))));
        if (Array.Find(replies, reply => reply.Outgrown is not null)?.Outgrown is { } widenings)
        {
            _soFar = new SearchOutcome(widenings, []);
            throw new SpaceOutgrownException();
        }

        return Array.Find(replies, reply => reply.Limit is not null)?.Limit is { } limit
            ? throw new LimitException(limit)
            : replies;
    }
}
