using System.Security.Cryptography;
using System.Text;
using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>What a partitioned search is for: all properties of a model, which one search for safety must decide, or with none its count.</summary>
internal sealed record PartitionedGoal(SpaceModel Model, CheckSettings Settings)
{
    public bool Reduces => Settings.Reduces && Model.Properties.Count > 0;

    public static string FingerprintOf(SearchGoal goal)
    {
        Successors initial = new(goal.Searched.Words);
        goal.Searched.NewExpander().Start(initial);
        string vectors = string.Join(
            ';',
            Enumerable.Range(0, initial.Count).Select(i => string.Join(',', initial[i].ToArray()))
        );
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{vectors} {goal.Product?.Description}"))
        );
    }

    public SearchGoal Open(IReadOnlyList<string> widenings, Budget budget)
    {
        Model.Widenings = widenings;
        var goal = SearchGoal.Of(Model, [.. Model.Properties], Settings.IsFair, budget);
        return goal.SeeksCycles || SearchGoal.Groups(Model).Count() > 1
            ? throw new LimitException("only one search for safety can be partitioned")
            : goal;
    }

    /// <summary>The verdicts. Each run is replayed here, whoever has found it.</summary>
    /// <exception cref="EvidenceException">A run is not one of the model's.</exception>
    public Report Conclude(SearchOutcome outcome, Budget budget)
    {
        var (goal, tallies) = (Open(outcome.Widenings, budget), outcome.Tallies ?? []);
        if (outcome.Fingerprint is not null && outcome.Fingerprint != FingerprintOf(goal))
        {
            throw new EvidenceException("the workers have read the model in another way than this machine");
        }

        bool hasReduced = tallies.Any(tally => tally.HasReduced),
            isExact =
                outcome.IsComplete && !hasReduced && goal.Properties.TrueForAll(property => property.NeedsNoObserver);
        var results = goal.Properties.ConvertAll(property =>
            property.Undecided() with { Engine = "partitioned" } is var result
            && outcome.Runs.TryGetValue(property.Forbidden, out var states)
                ? result with
                {
                    Verdict = Verdict.Fails,
                    Trace = goal.Verify(property, Labelled(goal.Searched, states))
                        .WithNote(hasReduced ? "There may be a shorter run." : null),
                }
            : outcome.IsComplete ? result with { Verdict = Verdict.Holds }
            : result with { Reason = outcome.StoppedBy, Searched = new SearchExtent(outcome.States, null) }
        );
        return new Report
        {
            Results = results,
            Diagnostics =
            [
                .. goal
                    .Properties.Where((_, i) => results[i].Verdict == Verdict.Holds)
                    .SelectMany(property =>
                        goal.VacuityOf(property, [.. tallies.SelectMany(tally => tally.PremisesMet)])
                    ),
            ],
            States = isExact ? outcome.States : null,
            Transitions = isExact ? tallies.Sum(tally => tally.Transitions) : null,
            StatesSearched = isExact && results.Count == 0 ? null : outcome.States,
            Traffic = new ChannelEvent(
                tallies.Length,
                tallies.Sum(tally => tally.Sent),
                tallies.Sum(tally => tally.Bytes)
            ),
            StoppedBy = outcome.StoppedBy,
        };
    }

    /// <summary>Labels mean something only to the process that made them, so they do not travel.</summary>
    private static SpaceRun Labelled(StateSpace space, List<ulong[]> states)
    {
        var (expander, successors) = (space.NewExpander(), new Successors(space.Words));
        int Label(ulong[] from, ulong[] to)
        {
            expander.Expand(from, successors);
            return successors.LabelTo(to)
                ?? throw new EvidenceException("the workers' run has a step that the model does not");
        }

        return new SpaceRun(states, [.. states.Zip(states.Skip(1), Label)], null);
    }
}
