namespace Interlock.Tests.Languages.WordLevel;

public sealed class ExecutionTests
{
    [Fact]
    [Hunted]
    public void Random_programs_run_along_all_paths_as_they_do_along_one()
    {
        HashSet<string> statesSeen = [];
        foreach (int seed in Dice.Seeds(300))
        {
            Dice dice = new(seed);
            ToyLanguage toy = new();
            var program = new RandomToyProgram(dice, toy).Block(depth: 3, isInLoop: false);
            var circuit = toy.Compile(() => program.Compile(null));
            Assert.Equal("clock", circuit.Interface!.Clock!.Name);
            Assert.Equal(["input"], circuit.Interface.Inputs);

            // What a program never assigns is no register, and is not shown.
            HashSet<string> shown = [.. circuit.Signals.Select(signal => signal.Name)];
            RandomSimulation run = new(circuit, dice);
            ToyState state = new();
            for (int cycle = 0; cycle < 12; cycle++)
            {
                state.Input = run.NumberOf("input");
                program.Interpret(state);
                run.Step();

                var variables = state.Variables.Select((_, index) => $"v{index}");
                var names = variables.Concat(state.Array.Select((_, index) => $"array[{index}]"));
                string expected = string.Join(' ', state.Variables.Concat(state.Array));
                string actual = string.Join(' ', names.Select(name => shown.Contains(name) ? run.NumberOf(name) : 0));
                Assert.Equal((seed, cycle, expected), (seed, cycle, actual));
                statesSeen.Add(expected);
            }
        }

        Assert.True(statesSeen.Count > 500, $"the programs reach only {statesSeen.Count} states");
    }
}
