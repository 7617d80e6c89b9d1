using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Transforms;
using Interlock.Languages;
using Interlock.Languages.Aiger;

namespace Interlock.Tests.Synthesis;

public sealed class RandomGameTests
{
    private static readonly SynthesisOptions Both = new() { Controllable = ["a", "b"] };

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
            var (report, winning) = (Models.Parse(game.Text, "game.smv").Synthesize(Both, Smv.Limits), game.Winning());
            wins.Add(winning.Contains(0));
            Assert.Equal(
                (seed, wins[^1], wins[^1]),
                (seed, report.Results[0].Verdict == Verdict.Holds, report.Controller is not null)
            );
            Assert.True(
                wins[^1]
                    ? report.Results.All(result => result.Verdict == Verdict.Holds)
                    : report.Results[0].Trace is not null && report.Conflict.Count > 0,
                $"seed {seed}"
            );
            if (report.WinningStates.Count > 0 && report.WinningStates.Count != game.Reachable().Count)
            {
                Assert.Equal(
                    (
                        seed,
                        string.Join(' ', winning.Intersect(game.Reachable()).Order().Select(state => $"s = {state}"))
                    ),
                    (seed, string.Join(' ', report.WinningStates.Order(StringComparer.Ordinal)))
                );
            }
            else if (wins[^1])
            {
                Assert.True(winning.IsSupersetOf(game.Reachable()), $"seed {seed}");
            }
        }

        Assert.InRange(wins.Average(won => won ? 1 : 0), 0.2, 0.85);
    }

    [Fact]
    [Hunted]
    public void The_filter_gives_the_safe_answer_that_is_nearest_to_the_request()
    {
        int overridden = 0;
        foreach (int seed in Dice.Seeds(200))
        {
            Dice dice = new(seed);
            TableGame game = new(dice, hasLiveness: false);
            var (winning, controller) = (
                game.Winning(),
                Models.Parse(game.Text, "game.smv").Synthesize(Both, Smv.Limits).Controller
            );
            var running = controller is null ? null : new RunningController(controller);
            for (int step = 0, state = 0; running is not null && step < 100; step++)
            {
                var (offer, request) = (dice.Pick([.. game.OffersIn(state)]), dice.Below(TableGame.Answers));
                var given = running.Step(pin =>
                    (
                        pin.Port.Name switch
                        {
                            "s" => state,
                            "u" => offer,
                            "a" => request >> 1,
                            _ => request,
                        } >> pin.Bit
                        & 1
                    ) != 0
                );
                int nearest = Enumerable
                    .Range(0, TableGame.Answers)
                    .Where(answer => winning.Contains(game.Next(state, offer, answer)))
                    .MinBy(answer => answer ^ request);
                Assert.Equal((seed, nearest), (seed, (given[0] ? 2 : 0) + (given[1] ? 1 : 0)));
                (state, overridden) = (game.Next(state, offer, nearest), overridden + (nearest == request ? 0 : 1));
            }
        }

        Assert.True(overridden > 300);
    }

    [Fact]
    [Hunted]
    public void Each_tactic_alone_finds_the_winner_of_a_circuit()
    {
        List<bool> wins = [];
        foreach (int seed in Dice.Seeds(300))
        {
            CircuitGame circuit = new(new Dice(seed));
            var model = new AigerReader(
                new ReadRequest([new SourceText("game.aag", circuit.Text)]),
                new DiagnosticBag()
            ).Read();
            var netlist = new Flattening(model.Circuit).Reaching(!model.Properties[0].Formula.Literal);
            wins.Add(circuit.IsWon());
            Assert.All(SolverConfiguration.All, tactic => Assert.Equal(
                    (seed, wins[^1]),
                    (
                        seed,
                        new GameSolver(1, new Budget(TimeSpan.FromMinutes(1)))
                        {
                            Configurations = [tactic with { Delay = TimeSpan.Zero }],
                        }
                            .Solve(new Game(netlist, [.. model.Circuit.Inputs.Skip(2)]), new SolutionRequest())
                            .IsWon
                    )
                ));
        }

        Assert.InRange(wins.Average(won => won ? 1 : 0), 0.2, 0.85);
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
            var report = Models.Parse(circuit.Text, "game.aag").Synthesize(options: Smv.Limits);
            Assert.Equal(
                (seed, circuit.IsWon(), !circuit.IsWon()),
                (seed, report.Controller is not null, report.Results[0].Trace is not null)
            );
            if (report.Controller is { } controller)
            {
                Array.ForEach(["aag", "aig"], form => controller.Save(Path.Combine(scratch.Folder, $"{seed}.{form}")));
                Assert.Equal(
                    (seed, "h"),
                    (seed, Model.Load([Path.Combine(scratch.Folder, $"{seed}.aag")]).Check(Smv.Limits).Letters())
                );
                commands.Add($"read {seed}.aig; pdr");
            }
        }

        Assert.Equal(
            commands.Count,
            ReferenceTool
                .Run("berkeley-abc", scratch.Folder, "-f", scratch.Write("all.abc", string.Join('\n', commands) + "\n"))
                .Split("Property proved")
                .Length - 1
        );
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
        Assert.Equal((header, "h"), (File.ReadLines(path).First(), Model.Load([path]).Check(Smv.Limits).Letters()));

        static bool IsGateOfGame(int literal) => literal / 2 is >= 4 and <= 9;
        var gates = File.ReadLines(path)
            .TakeWhile(line => line != "c")
            .Select(line => line.Split(' '))
            .Where(words => words.Length == 3)
            .Select(words => Array.ConvertAll(words, int.Parse));
        Assert.All(gates.Where(gate => !IsGateOfGame(gate[0])), gate => Assert.DoesNotContain(gate, IsGateOfGame));
    }
}
