using System.Globalization;

namespace Interlock.Tests.Examples;

/// <summary>The smart-card personalisation machine, with M stations that each take S units of time.</summary>
public sealed class SmartCardTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_counterexample_is_a_schedule_of_M_cards_in_M_plus_one_moves(int stations)
    {
        var trace = Check(stations, time: stations).Trace!;
        var loop = trace.Steps.Skip(trace.Loop!.Value).ToList();
        var actions = loop.Skip(1).Select(step => step.Action).Append(trace.LoopAction);

        // What the last place of the belt holds at each move: the number of a card, or the model's NOTHING, -2.
        List<string> leaving =
        [
            .. loop.Zip(actions, (state, action) => (State: state, Action: action))
                .Where(step => step.Action == "move")
                .Select(step => step.State.Values[$"belt[{stations + 1}]"]),
        ];
        List<int> cards =
        [
            .. leaving
                .Where(content => content != "-2")
                .Select(content => int.Parse(content, CultureInfo.InvariantCulture)),
        ];

        Assert.Equal(leaving.Count * stations, cards.Count * (stations + 1));
        Assert.Equal(cards.Select((_, i) => (cards[0] + i) % stations), cards);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 4)]
    [InlineData(4, 5)]
    public void There_is_no_schedule_once_the_stations_are_too_slow(int stations, int time) =>
        Assert.Equal(Verdict.Holds, Check(stations, time).Verdict);

    [Theory]
    [InlineData(2, 1, "2/3")]
    [InlineData(2, 2, "2/3")]
    [InlineData(2, 3, "1/2")]
    [InlineData(3, 2, "3/4")]
    [InlineData(3, 3, "3/4")]
    [InlineData(3, 4, "3/5")]
    public void The_three_models_agree_on_the_throughput(int stations, int time, string throughput)
    {
        string? BestThroughput(string file, ScheduleOptions options) =>
            Load(file, stations, time).Schedule(options, Smv.Limits).Schedule?.Throughput;

        ScheduleOptions plant = new()
        {
            Keep = "watch.in_order",
            Reward = "move.running & belt[M + 1] >= 0",
            Time = "move.running",
        };
        ScheduleOptions flow = new() { Reward = "move.running & delivery", Time = "move.running" };
        ScheduleOptions faults = new()
        {
            Reward = "DELIVERY",
            Time = "MOVING",
            Faults = ["damaged", "reject"],
        };
        Assert.Equal(throughput, BestThroughput("plant", plant));
        Assert.Equal(throughput, BestThroughput("flow", flow));
        Assert.Equal(throughput, BestThroughput("faults", faults));
    }

    private static PropertyResult Check(int stations, int time) =>
        Load("plant", stations, time).Check(Smv.Limits).Results[0];

    private static Model Load(string file, int stations, int time) =>
        Model.Load(
            [Repository.File($"examples/smart-cards/{file}.smv")],
            new LoadOptions
            {
                Definitions = new Dictionary<string, string> { ["M"] = $"{stations}", ["S"] = $"{time}" },
            }
        );
}
