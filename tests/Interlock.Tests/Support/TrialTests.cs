namespace Interlock.Tests.Support;

public sealed class TrialTests
{
    [Fact]
    public void A_hunt_finds_a_planted_fault_and_shrinks_it()
    {
        List<int> lastNumbers = [];

        var trials = Enumerable.Range(1, 20).Select(seed => new Trial(seed).Run(FaultyTest)).ToList();
        Assert.InRange(trials.Count(trial => trial.Failure is null), 1, 19);

        var largest = trials.Where(trial => trial.Failure is not null).MaxBy(trial => trial.Choices.Count)!;
        var shrunk = Shrinker.Shrink(largest, FaultyTest, TimeSpan.FromMinutes(1));
        var replayed = new Trial(shrunk.Seed, shrunk.Choices).Run(FaultyTest);
        Assert.NotNull(replayed.Failure);
        Assert.Equal([97], lastNumbers);

        // Draws a list of numbers, and fails if one of them is 97 or more.
        void FaultyTest()
        {
            foreach (int seed in Dice.Seeds(10))
            {
                Dice dice = new(seed);
                lastNumbers = [];
                while (!dice.OneIn(30))
                {
                    lastNumbers.Add(dice.Below(100));
                }

                Assert.DoesNotContain(lastNumbers, number => number >= 97);
            }

            Assert.Fail("a claim about all seeds is not made of one");
        }
    }
}
