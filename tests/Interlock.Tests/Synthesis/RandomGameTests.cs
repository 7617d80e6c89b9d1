using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Transforms;
using Interlock.Languages;
using Interlock.Languages.Aiger;

namespace Interlock.Tests.Synthesis;

/// <summary>Compares synthesis on random games with solutions by enumeration, and with ABC.</summary>
public sealed class RandomGameTests
{
    private static readonly SynthesisOptions BothControllable = new() { Controllable = ["a", "b"] };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Hunted]
    public void The_winning_states_are_those_of_a_naive_solver(bool hasLiveness)
    {
        List<bool> wins = [];
        foreach (int seed in Dice.Seeds(200))
        {
            TableGame game = new(new Dice(seed), hasLiveness);
            var winning = game.Winning();
            var reachable = game.Reachable();
            bool isWon = winning.Contains(0);
            wins.Add(isWon);

            var report = Synthesize(game);
            bool isRealizable = report.Results[0].Verdict == Verdict.Holds;
            Assert.Equal((seed, isWon, isWon), (seed, isRealizable, report.Controller is not null));
            if (isWon)
            {
                Assert.True(report.Results.All(result => result.Verdict == Verdict.Holds), $"seed {seed}");
            }
            else
            {
                Assert.True(report.Results[0].Trace is not null && report.Conflict.Count > 0, $"seed {seed}");
            }

            if (report.WinningStates.Count > 0 && report.WinningStates.Count != reachable.Count)
            {
                var expected = winning.Intersect(reachable).Order().Select(state => $"s = {state}");
                var actual = report.WinningStates.Order(StringComparer.Ordinal);
                Assert.Equal((seed, string.Join(' ', expected)), (seed, string.Join(' ', actual)));
            }
            else if (isWon)
            {
                Assert.True(winning.IsSupersetOf(reachable), $"seed {seed}");
            }
        }

        AssertBothOutcomesAreCommon(wins);
    }

    [Fact]
    [Hunted]
    public void The_supervisor_gives_the_safe_answer_that_is_nearest_to_the_request()
    {
        int overridden = 0;
        foreach (int seed in Dice.Seeds(200))
        {
            Dice dice = new(seed);
            TableGame game = new(dice, hasLiveness: false);
            var winning = game.Winning();
            if (Synthesize(game).Controller is not { } controller)
            {
                continue;
            }

            RunningController running = new(controller);
            int state = 0;
            for (int step = 0; step < 100; step++)
            {
                int offer = dice.Pick([.. game.OffersIn(state)]);
                int request = dice.Below(TableGame.Answers);

                // The first input has priority, and is the high bit, so the least exclusive or is the nearest.
                int nearest = Enumerable
                    .Range(0, TableGame.Answers)
                    .Where(answer => winning.Contains(game.Next(state, offer, answer)))
                    .MinBy(answer => answer ^ request);
                Assert.Equal((seed, nearest), (seed, AnswerOf(running, state, offer, request)));

                state = game.Next(state, offer, nearest);
                overridden += nearest == request ? 0 : 1;
            }
        }

        Assert.True(overridden > 300);
    }

    [Fact]
    [Hunted]
    public void Each_solver_configuration_alone_finds_the_winner_of_a_circuit()
    {
        List<bool> wins = [];
        foreach (int seed in Dice.Seeds(300))
        {
            CircuitGame circuit = new(new Dice(seed));
            bool isWon = circuit.IsWon();
            wins.Add(isWon);

            ReadRequest request = new([new SourceText("game.aag", circuit.Text)]);
            var model = new AigerReader(request, new DiagnosticBag()).Read();
            var netlist = new Flattening(model.Circuit).WithBadState(!model.Properties[0].Formula.Literal);
            foreach (var configuration in SolverConfiguration.All)
            {
                GameSolver solver = new(1, new Budget(TimeSpan.FromMinutes(1)))
                {
                    Configurations = [configuration with { Delay = TimeSpan.Zero }],
                };
                Game game = new(netlist, [.. model.Circuit.Inputs.Skip(2)]);
                var solution = solver.Solve(game, new SolutionRequest());
                Assert.Equal((seed, configuration, isWon), (seed, configuration, solution.IsWon));
            }
        }

        AssertBothOutcomesAreCommon(wins);
    }

    [NeedsTool("berkeley-abc")]
    [Hunted]
    public void ABC_proves_the_written_circuits_safe()
    {
        using Scratch scratch = new();
        List<string> commands = [];
        foreach (int seed in Dice.Seeds(100))
        {
            CircuitGame circuit = new(new Dice(seed));
            bool isWon = circuit.IsWon();
            var report = Models.Parse(circuit.Text, "game.aag").Synthesize(options: Smv.Limits);
            bool hasCounterexample = report.Results[0].Trace is not null;
            Assert.Equal((seed, isWon, !isWon), (seed, report.Controller is not null, hasCounterexample));
            if (report.Controller is { } controller)
            {
                string asciiFile = Path.Combine(scratch.Folder, $"{seed}.aag");
                controller.Save(asciiFile);
                controller.Save(Path.Combine(scratch.Folder, $"{seed}.aig"));
                Assert.Equal((seed, "h"), (seed, Model.Load([asciiFile]).Check(Smv.Limits).VerdictLetters()));
                commands.Add($"read {seed}.aig; pdr");
            }
        }

        string script = scratch.Write("all.abc", string.Join('\n', commands) + "\n");
        string output = ReferenceTool.Run("berkeley-abc", scratch.Folder, "-f", script);
        Assert.Equal(commands.Count, output.AsSpan().Count("Property proved"));
    }

    /// <summary>
    /// The output is bad unless the third input is the exclusive or of the other two. A controller of that input needs
    /// three gates of its own, though the game has the same three. Each input that it sets takes one more line.
    /// </summary>
    [Theory]
    [InlineData("i2 controllable_sum", "aag 12 2 0 1 10")]
    [InlineData("i0 controllable_a\ni1 controllable_b\ni2 controllable_sum", "aag 9 0 0 1 9")]
    public void A_controller_in_a_game_reads_none_of_the_game_s_gates(string names, string header)
    {
        const string Game = "aag 9 3 0 1 6\n2\n4\n6\n19\n8 2 4\n10 3 5\n12 9 11\n14 12 7\n16 13 6\n18 15 17\n";
        using Scratch scratch = new();
        string path = Path.Combine(scratch.Folder, "solved.aag");
        Models.Parse($"{Game}{names}\n", "game.aag").Synthesize(options: Smv.Limits).Controller!.Save(path);
        Assert.Equal(
            (header, "h"),
            (File.ReadLines(path).First(), Model.Load([path]).Check(Smv.Limits).VerdictLetters())
        );

        static bool IsGateOfGame(int literal) => literal / 2 is >= 4 and <= 9;
        var gates = File.ReadLines(path)
            .TakeWhile(line => line != "c")
            .Select(line => line.Split(' '))
            .Where(words => words.Length == 3)
            .Select(words => Array.ConvertAll(words, int.Parse));
        Assert.All(gates.Where(gate => !IsGateOfGame(gate[0])), gate => Assert.DoesNotContain(gate, IsGateOfGame));
    }

    private static Report Synthesize(TableGame game) =>
        Models.Parse(game.Text, "game.smv").Synthesize(BothControllable, Smv.Limits);

    private static void AssertBothOutcomesAreCommon(List<bool> wins) =>
        Assert.InRange(wins.Average(isWon => isWon ? 1 : 0), 0.2, 0.85);

    /// <summary>Runs the controller of a <see cref="TableGame"/> for one step.</summary>
    private static int AnswerOf(RunningController controller, int state, int offer, int request)
    {
        int ValueOf(string port) =>
            port switch
            {
                "s" => state,
                "u" => offer,
                "a" => request >> 1,
                _ => request,
            };

        var outputs = controller.Step(pin => ((ValueOf(pin.Port.Name) >> pin.Bit) & 1) != 0);
        return (outputs[0] ? 2 : 0) + (outputs[1] ? 1 : 0);
    }
}
