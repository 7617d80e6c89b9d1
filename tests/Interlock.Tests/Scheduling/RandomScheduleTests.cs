using System.Globalization;

namespace Interlock.Tests.Scheduling;

public sealed class RandomScheduleTests
{
    [Theory]
    [InlineData(Engine.Explicit)]
    [InlineData(Engine.Bdd)]
    [Hunted]
    public void The_throughput_is_that_of_the_best_simple_cycle(Engine engine)
    {
        List<bool> found = [];
        foreach (int seed in Dice.Seeds(150))
        {
            PricedGraph graph = new(new Dice(seed));
            var report = Models
                .Parse(graph.Text, "graph.smv")
                .Schedule(PricedGraph.Question, Smv.Limits with { Engine = engine });
            found.Add(graph.Best() is not null);
            Assert.Equal(
                (seed, graph.Best()?.ToString(), found[^1] ? "h" : "f"),
                (seed, report.Schedule?.Throughput, report.Letters())
            );
            if (report.Schedule is { } schedule)
            {
                Assert.Equal(
                    (seed, CycleOf(schedule).Min(rule => graph.Distance(0, Number(rule.State[0])))),
                    (seed, schedule.LeadTime)
                );
            }
        }

        Assert.InRange(found.Average(own => own ? 1 : 0), 0.5, 0.97);
    }

    [Fact]
    [Hunted]
    public void A_goal_is_reached_in_the_least_time()
    {
        foreach (int seed in Dice.Seeds(100))
        {
            PricedGraph graph = new(new Dice(seed));
            var report = Models
                .Parse(graph.Text, "graph.smv")
                .Schedule(PricedGraph.Question with { Until = "s = 1" }, Smv.Limits);
            Assert.Equal((seed, graph.Distance(0, 1)), (seed, report.Schedule?.LeadTime ?? PricedGraph.Never));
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
        HashSet<long> seen = [];
        foreach (int seed in Dice.Seeds(100))
        {
            PricedGraph graph = new(new Dice(seed));
            var report = Models
                .Parse(graph.Text, "graph.smv")
                .Recover(
                    PricedGraph.Question with
                    {
                        Cost = "cost",
                        FurtherFaults = furtherFaults,
                        Controllable = keepsCommands ? ["c"] : [],
                    },
                    Smv.Limits
                );
            var cycle = report.Schedule is null ? [] : CycleOf(report.Schedule);
            foreach (var (step, rule) in cycle.Index())
            {
                var costs = graph
                    .Recoveries(
                        Number(rule.State[0]),
                        keepsCommands ? Number(rule.Choices[0]) : null,
                        [.. cycle.Select(own => Number(own.State[0]))],
                        furtherFaults
                    )
                    .Where(own =>
                        own.Fault is not { Reward: 0, Time: 0, Cost: 0, IsKept: true } || own.Fault.To != own.Fault.From
                    )
                    .Select(own => own.Cost)
                    .Distinct()
                    .Order()
                    .ToList();
                Assert.Equal(
                    $"{seed}: {string.Join(' ', costs)}",
                    $"{seed}: {string.Join(' ', report.Schedule!.Recoveries!.Where(own => own.Step == step).Select(own => own.Cost ?? PricedGraph.Never).Distinct().Order())}"
                );
                seen.UnionWith(costs);
            }
        }

        Assert.Superset(new HashSet<long> { 0, 1, 5, PricedGraph.Never }, seen);
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static List<Decision> CycleOf(Schedule schedule) =>
        [.. schedule.Table!.Value.Rows.Where(rule => rule.Phase == "cycle")];
}
