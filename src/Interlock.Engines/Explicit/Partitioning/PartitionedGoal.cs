using System.Security.Cryptography;
using System.Text;
using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// What a partitioned search is for: all properties of a model, which one search for safety must decide. If there are
/// none, it counts the states. Each process has its own, from its own reading of the model.
/// </summary>
internal sealed record PartitionedGoal(SpaceModel Model, CheckSettings Settings)
{
    /// <summary>Whether to use partial-order reduction. A count needs all states.</summary>
    public bool Reduces => Settings.Reduces && Model.Properties.Count > 0;

    /// <summary>
    /// A hash of the initial vectors and of the automaton. Two processes whose fingerprints differ do not mean the same
    /// by a vector.
    /// </summary>
    public static string FingerprintOf(SearchGoal goal)
    {
        Successors initial = new(goal.Searched.Words);
        goal.Searched.NewExpander().Start(initial);
        var vectors = Enumerable.Range(0, initial.Count).Select(i => string.Join(',', initial[i].ToArray()));
        string text = $"{string.Join(';', vectors)} {goal.Product?.Description}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    /// <summary>Sets up the space to search, with its vectors laid out by some widenings.</summary>
    public SearchGoal Open(IReadOnlyList<string> widenings, Budget budget)
    {
        Model.Widenings = widenings;
        var goal = SearchGoal.Of(Model, [.. Model.Properties], Settings.IsFair, budget);
        if (goal.SeeksCycles || SearchGoal.Groups(Model).Count() > 1)
        {
            throw new LimitException("only one search for safety can be partitioned");
        }

        return goal;
    }

    /// <summary>The verdicts. Each run is replayed here, whoever has found it.</summary>
    /// <exception cref="EvidenceException">A run is not one of the model's.</exception>
    public PartitionedResult Conclude(SearchOutcome outcome, Budget budget)
    {
        var goal = Open(outcome.Widenings, budget);
        if (outcome.Fingerprint is not null && outcome.Fingerprint != FingerprintOf(goal))
        {
            throw new EvidenceException("the workers have read the model in another way than this machine");
        }

        var partitions = outcome.Tallies ?? [];
        bool hasReduced = partitions.Any(partition => partition.HasReduced);
        var results = goal.Properties.ConvertAll(property => ResultOf(property, goal, outcome, hasReduced));

        int[] premisesMet = [.. partitions.SelectMany(partition => partition.PremisesMet)];
        var proven = goal.Properties.Where((_, index) => results[index].Verdict == Verdict.Holds);

        // The counts are the model's only if the search saw all of it, and was not of a product.
        bool isPlainModel = goal.Properties.TrueForAll(property => property.NeedsNoObserver);
        bool areCountsExact = outcome.IsComplete && !hasReduced && isPlainModel;
        CheckResult check = new()
        {
            Results = results,
            Diagnostics = [.. proven.SelectMany(property => goal.VacuityOf(property, premisesMet))],
            Counts = new StateCounts
            {
                States = areCountsExact ? outcome.States : null,
                Transitions = areCountsExact ? partitions.Sum(partition => partition.Transitions) : null,
                StatesSearched = areCountsExact && results.Count == 0 ? null : outcome.States,
            },
            StoppedBy = outcome.StoppedBy,
        };
        PartitionTraffic traffic = new(
            Partitions: partitions.Length,
            States: partitions.Sum(partition => partition.Sent),
            Bytes: partitions.Sum(partition => partition.Bytes)
        );
        return new PartitionedResult(check, traffic);
    }

    private static PropertyResult ResultOf(
        SpaceProperty property,
        SearchGoal goal,
        SearchOutcome outcome,
        bool hasReduced
    )
    {
        var undecided = property.Undecided() with { Engine = "partitioned" };
        if (outcome.Runs.TryGetValue(property.Forbidden, out var states))
        {
            var trace = goal.Verify(property, RecoverLabels(goal.Searched, states));
            string? note = hasReduced ? "There may be a shorter run." : null;
            return undecided with { Verdict = Verdict.Fails, Trace = trace.WithNote(note) };
        }

        if (outcome.IsComplete)
        {
            return undecided with { Verdict = Verdict.Holds };
        }

        SearchExtent extent = new(outcome.States, depth: null);
        return undecided with { Reason = outcome.StoppedBy, Searched = extent };
    }

    /// <summary>Labels mean something only to the process that made them, so they do not travel.</summary>
    private static SpaceRun RecoverLabels(StateSpace space, List<ulong[]> states)
    {
        var expander = space.NewExpander();
        Successors successors = new(space.Words);
        List<int> labels = [];
        foreach (var (source, target) in states.Zip(states.Skip(1)))
        {
            expander.Expand(source, successors);
            if (successors.LabelTo(target) is not int label)
            {
                throw new EvidenceException("the workers' run has a step that the model does not");
            }

            labels.Add(label);
        }

        return new SpaceRun(states, labels, Loop: null);
    }
}
