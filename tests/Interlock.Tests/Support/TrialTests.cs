namespace Interlock.Tests.Support;

public sealed class TrialTests
{
    [Fact]
    public void A_hunt_finds_a_planted_fault_and_shrinks_it()
    {
        List<int> numbers = [];
        void Test()
        {
            foreach (var dice in Dice.Seeds(10).Select(seed => new Dice(seed)))
            {
                for (numbers = []; !dice.OneIn(30); )
                {
                    numbers.Add(dice.Below(100));
                }

                Assert.DoesNotContain(numbers, number => number >= 97);
            }

            Assert.Fail("a claim about all seeds is not made of one");
        }

        var trials = Enumerable.Range(1, 20).Select(seed => new Trial(seed).Run(Test)).ToList();
        Assert.InRange(trials.Count(trial => trial.Failure is null), 1, 19);
        var small = trials
            .Where(trial => trial.Failure is not null)
            .MaxBy(trial => trial.Choices.Count)!
            .Shrink(Test, TimeSpan.FromMinutes(1));
        Assert.NotNull(new Trial(small.Seed, small.Choices).Run(Test).Failure);
        Assert.Equal([97], numbers);
    }
}
