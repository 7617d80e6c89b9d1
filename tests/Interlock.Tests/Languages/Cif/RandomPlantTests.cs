using Interlock.Core;
using Interlock.Core.Events;
using Interlock.Engines.Synthesis.Events;
using Interlock.Solvers.Bdds;

namespace Interlock.Tests.Languages.Cif;

public sealed class RandomPlantTests
{
    [Fact]
    [Hunted]
    public void The_supervisor_is_that_of_the_naive_algorithm()
    {
        List<double> shares = [];
        foreach (int seed in Dice.Seeds(400))
        {
            RandomPlant plant = new(new Dice(seed));
            NaiveSupervisor naive = new(plant);
            var (states, steps) = naive.Supervise();
            var report = Models.Parse(plant.Text, "plant.cif").Synthesize(null, Smv.Limits);

            // No supervisor allows more than the naive one, so a proved one with as many states and steps is the same.
            var actual = (
                States: (int)(report.States ?? 0),
                Steps: report.Supervisor is { } found ? ControllableSteps(found.ClosedLoop.System) : 0
            );
            Assert.True((states, steps) == actual, $"seed {seed}: {actual} for {(states, steps)} in\n{plant.Text}");
            Assert.Matches(states == 0 ? "^f$" : "^h+$", report.VerdictLetters());
            shares.Add(states / Math.Max(1.0, naive.PlantStates));
        }

        Assert.True(shares.Count(share => share == 0) > 40 && shares.Count(share => share is > 0 and < 1) > 40);
    }

    [Fact]
    [Hunted]
    public void Checks_agree_with_the_naive_semantics_on_every_engine()
    {
        Engine[] engines = [Engine.Auto, Engine.Bdd, Engine.Explicit];
        HashSet<(bool, bool, bool)> seen = [];
        foreach (int seed in Dice.Seeds(120))
        {
            RandomPlant plant = new(new Dice(seed));
            NaiveSupervisor naive = new(plant);
            var model = Models.Parse(plant.Text, "plant.cif");
            var options = Smv.Limits with { Engine = engines[seed % engines.Length] };
            string letters = model.Check(options).VerdictLetters();
            var expected = (naive.IsSafe, !naive.HasDeadlock, naive.IsNonblocking);
            var actual = (letters[..^2].All(letter => letter == 'h'), letters[^2] == 'h', letters[^1] == 'h');
            Assert.True(
                expected == actual && !letters.Contains('u', StringComparison.Ordinal),
                $"seed {seed}: {letters} for {expected} in\n{plant.Text}"
            );
            Assert.Equal((seed, naive.PlantStates), (seed, (int)model.Explore(options).States!.Value));
            seen.Add(expected);
        }

        Assert.True(seen.Count >= 5);
    }

    private static int ControllableSteps(EventSystem closedLoop)
    {
        using EventEncoding encoding = new(closedLoop, [], SiftingPolicy.Thrifty, new Budget());
        var reachable = new ClosedLoopCheck(encoding).Reachable;
        var sources = encoding.CanOccur.Where((_, index) => closedLoop.Events[index].IsControllable);
        return sources.Sum(states => (int)encoding.Count(states & reachable));
    }
}
