using System.Globalization;

namespace Interlock.Tests.Scheduling;

/// <summary>Compares schedules and recoveries of random graphs with answers found by brute force.</summary>
public sealed class RandomScheduleTests
{
    [Theory]
    [InlineData(Engine.Explicit)]
    [InlineData(Engine.Bdd)]
    [Hunted]
    public void The_throughput_is_that_of_the_best_simple_cycle(Engine engine)
    {
        List<bool> outcomes = [];
        foreach (int seed in Dice.Seeds(150))
        {
            WeightedGraph graph = new(new Dice(seed));
            var best = graph.BestRatio();
            outcomes.Add(best is not null);

            var report = Parse(graph).Schedule(WeightedGraph.Question, Smv.Limits with { Engine = engine });
            Assert.Equal(
                (seed, best?.ToString(), best is null ? "f" : "h"),
                (seed, report.Schedule?.Throughput, report.VerdictLetters())
            );
            if (report.Schedule is { } schedule)
            {
                long timeToCycle = CycleOf(schedule).Min(rule => graph.Distance(0, StateOf(rule)));
                Assert.Equal((seed, timeToCycle), (seed, schedule.LeadTime));
            }
        }

        // Both outcomes must be tried.
        Assert.InRange(outcomes.Average(hasSchedule => hasSchedule ? 1 : 0), 0.5, 0.97);
    }

    [Fact]
    [Hunted]
    public void A_goal_is_reached_in_the_least_time()
    {
        foreach (int seed in Dice.Seeds(100))
        {
            WeightedGraph graph = new(new Dice(seed));
            var report = Parse(graph).Schedule(WeightedGraph.Question with { Until = "s = 1" }, Smv.Limits);
            Assert.Equal((seed, graph.Distance(0, 1)), (seed, report.Schedule?.LeadTime ?? WeightedGraph.Infinite));
        }
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(1, false)]
    [Hunted]
    public void Recoveries_cost_what_minimax_says(int furtherFaults, bool keepsCommands)
    {
        var question = WeightedGraph.Question with
        {
            Cost = "cost",
            FurtherFaults = furtherFaults,
            Controllable = keepsCommands ? ["c"] : [],
        };
        HashSet<long> costsSeen = [];
        foreach (int seed in Dice.Seeds(100))
        {
            WeightedGraph graph = new(new Dice(seed));
            if (Parse(graph).Recover(question, Smv.Limits).Schedule is not { } schedule)
            {
                continue;
            }

            var cycle = CycleOf(schedule);
            HashSet<int> cycleStates = [.. cycle.Select(StateOf)];
            foreach (var (step, rule) in cycle.Index())
            {
                int? command = keepsCommands ? ParseNumber(rule.Choices[0]) : null;
                var expected = graph
                    .Recoveries(StateOf(rule), command, cycleStates, furtherFaults)
                    .Where(recovery => !recovery.Fault.ChangesNothing)
                    .Select(recovery => recovery.Cost)
                    .ToList();
                var actual = schedule
                    .Recoveries!.Where(recovery => recovery.Step == step)
                    .Select(recovery => recovery.Cost ?? WeightedGraph.Infinite);
                Assert.Equal($"{seed}: {AsSet(expected)}", $"{seed}: {AsSet(actual)}");
                costsSeen.UnionWith(expected);
            }
        }

        Assert.Superset(new HashSet<long> { 0, 1, 5, WeightedGraph.Infinite }, costsSeen);
    }

    private static Model Parse(WeightedGraph graph) => Models.Parse(graph.Text, "graph.smv");

    private static string AsSet(IEnumerable<long> costs) => string.Join(' ', costs.Distinct().Order());

    private static int ParseNumber(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static int StateOf(Decision rule) => ParseNumber(rule.State[0]);

    private static List<Decision> CycleOf(Schedule schedule) =>
        [.. schedule.Table!.Value.Rows.Where(rule => rule.Phase == "cycle")];
}
