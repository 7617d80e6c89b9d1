using System.Globalization;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Rules;
using Interlock.Tests.Scheduling;

namespace Interlock.Tests.Synthesis;

/// <summary>Interprets the rules of random controllers in every reachable state, and compares with the gates.</summary>
public sealed class RandomRuleTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Hunted]
    public void The_rules_and_the_cost_of_a_table_game_are_those_of_an_enumeration(bool hasLiveness)
    {
        int rules = 0;
        foreach (int seed in Dice.Seeds(40))
        {
            TableGame game = new(new Dice(seed), hasLiveness);
            var report = Models
                .Parse(game.Text, "game.smv")
                .Synthesize(new() { Controllable = ["a", "b"] }, Smv.Limits);
            if (report.Controller is not { } controller)
            {
                continue;
            }

            var controlled = Explore(
                controller,
                state => MovesOf(game, state),
                (state, step) => game.Next(state, step["u"], (2 * step["a"]) + step["b"])
            );
            Assert.Equal((seed, controlled), (seed, (int)report.Cost!.StatesWith!.Value));
            Assert.Equal((seed, ReachableAlone(game)), (seed, (int)report.Cost.StatesWithout!.Value));
            rules += report.Rules.Count;
        }

        Assert.True(rules > 20);
    }

    [Fact]
    [Hunted]
    public void The_rules_for_a_design_with_registers_follow_its_gates_under_all_inputs()
    {
        Dictionary<string, int[]> ranges = new()
        {
            ["reset"] = [0, 1],
            ["sensor"] = [0, 1],
            ["go.requested"] = [0, 1],
            ["pace.requested"] = [-1, 0, 1],
        };
        var inputs = Combinations(ranges);
        HashSet<string> kept = [];
        foreach (int seed in Dice.Seeds(30))
        {
            var model = Models.Parse(RandomDesign(new Dice(seed)), "random.vhd");
            if (model.Synthesize(new() { Controllable = ["go", "pace"] }, Smv.Limits).Controller is { } controller)
            {
                Explore(controller, _ => inputs, (_, _) => 0);
                kept.UnionWith(controller.Typed!.State.Select(state => state.Variable.Name));
            }
        }

        Assert.Superset(new HashSet<string> { "mode", "count", "last" }, kept);
    }

    [Fact]
    [Hunted]
    public void The_rules_of_a_schedule_make_its_moves()
    {
        int moves = 0;
        foreach (int seed in Dice.Seeds(20))
        {
            var model = Models.Parse(new WeightedGraph(new Dice(seed)).Text, "graph.smv");
            if (model.Schedule(WeightedGraph.Question, Smv.Limits).Schedule?.Logic?.Value is not { } controller)
            {
                continue;
            }

            var typed = controller.Typed!;
            foreach (
                var state in Combinations(typed.Inputs.ToDictionary(port => port.Name, port => ValuesOf(port.Signal)))
            )
            {
                bool IsHigh(Pin pin) => NaiveRules.HasBit(pin.Port.Signal, state[pin.Port.Name], pin.Bit);

                bool isKnown = new RunningController(controller).Step(IsHigh)[0];
                Assert.Equal((seed, isKnown), (seed, NaiveRules.Evaluate(typed.Outputs[0], state) == 1));
                if (isKnown)
                {
                    NaiveRules.Start(controller).Step(state);
                    moves++;
                }
            }
        }

        Assert.True(moves > 15);
    }

    [Fact]
    [Hunted]
    public void Gates_that_are_translated_one_for_one_keep_their_function()
    {
        foreach (int seed in Dice.Seeds(40))
        {
            Dice dice = new(seed);
            Aig graph = new();
            Signal Variable(string name, int width, SignalType type) =>
                new(name, [.. Enumerable.Range(0, width).Select(_ => graph.AddInput())], _ => "", default)
                {
                    Type = type,
                };

            Signal[] variables =
            [
                Variable("flag", 1, TermBuilder.BooleanType),
                Variable("phase", 2, SignalType.Enumeration(["a", "b", "c"])),
                Variable("level", 3, SignalType.Integer(10, 14) with { Offset = 10 }),
                Variable("slope", 3, SignalType.Integer(-3, 2) with { IsSigned = true }),
            ];
            List<Literal> pool = [.. variables.SelectMany(variable => variable.Bits)];
            while (pool.Count < 30)
            {
                pool.Add(graph.Ite(dice.Pick(pool), !dice.Pick(pool), dice.Pick(pool)));
            }

            var given = Variable("given", 3, SignalType.BitVector(3, isSigned: true));
            var functions = given with { Bits = pool[^3..] };
            var output = GateTranslation
                .Of(graph, variables, functions.Bits)
                .OutputOf(new Port(given, ""), functions.Bits, []);
            var lowered = new TermGates(graph).Has(functions, output.Rules[0].Value);
            foreach (var values in Combinations(variables.ToDictionary(variable => variable.Name, ValuesOf)))
            {
                var high = variables.SelectMany(variable =>
                    variable.Bits.Where((_, bit) => NaiveRules.HasBit(variable, values[variable.Name], bit))
                );
                Valuation gates = new(graph, high.ToHashSet().Contains);
                int expected = (int)given.Type!.NumberOf(functions.CodeIn(gates), 3);
                Assert.Equal((seed, expected, true), (seed, NaiveRules.Evaluate(output, values), gates[lowered]));
            }
        }
    }

    /// <summary>Takes every step of the closed loop, and gives the number of the plant's states.</summary>
    private static int Explore(
        Controller controller,
        Func<int, IEnumerable<Dictionary<string, int>>> movesIn,
        Func<int, Dictionary<string, int>, int> successor
    )
    {
        HashSet<(int Plant, string Controller)> seen = [];
        Stack<(int Plant, NaiveRules Controller)> pending = new([(0, NaiveRules.Start(controller))]);
        while (pending.TryPop(out var state))
        {
            if (!seen.Add((state.Plant, state.Controller.Key)))
            {
                continue;
            }

            foreach (var move in movesIn(state.Plant))
            {
                var (next, values) = state.Controller.Step(move);
                pending.Push((successor(state.Plant, values.UnionBy(move, pair => pair.Key).ToDictionary()), next));
            }
        }

        return seen.DistinctBy(state => state.Plant).Count();
    }

    private static List<Dictionary<string, int>> MovesOf(TableGame game, int state) =>
        Combinations(
            new()
            {
                ["s"] = [state],
                ["u"] = [.. game.OffersIn(state)],
                ["a.requested"] = [0, 1],
                ["b.requested"] = [0, 1],
            }
        );

    private static int ReachableAlone(TableGame game)
    {
        List<int> states = [0];
        for (int index = 0; index < states.Count; index++)
        {
            int state = states[index];
            var successors = game.OffersIn(state)
                .SelectMany(
                    _ => Enumerable.Range(0, TableGame.Answers),
                    (offer, answer) => game.Next(state, offer, answer)
                );
            states.AddRange([.. successors.Except(states)]);
        }

        return states.Count;
    }

    private static int[] ValuesOf(Signal variable) =>
        [.. Enumerable.Range((int)variable.Type!.Low, (int)(variable.Type.High - variable.Type.Low) + 1)];

    private static List<Dictionary<string, int>> Combinations(Dictionary<string, int[]> ranges)
    {
        List<Dictionary<string, int>> all =
        [
            [],
        ];
        foreach (var (name, values) in ranges)
        {
            all =
            [
                .. all.SelectMany(_ => values, (known, value) => new Dictionary<string, int>(known) { [name] = value }),
            ];
        }

        return all;
    }

    /// <summary>
    /// A design whose types have unused codes, with an asynchronous reset, and a property that needs an observer.
    /// </summary>
    private static string RandomDesign(Dice dice)
    {
        string Mode() => dice.Pick("idle", "busy", "done");
        string Number(int low, int high) => dice.Between(low, high).ToString(CultureInfo.InvariantCulture);
        string OfState() => dice.Pick($"mode = {Mode()}", $"count >= {Number(3, 6)}", $"last = {Number(-1, 1)}");
        string OfControls() => dice.Pick("go = '1'", "go = '0'", $"pace = {Number(-1, 1)}", $"pace /= {Number(-1, 1)}");
        string Guard() => $"{OfControls()} and {dice.Pick(OfState(), "sensor = '1'", "true")}";

        string range = dice.Pick("-1 to 1", "1 downto -1");
        return $"""
            entity random is port (clk, reset, sensor, go : in bit; pace : in integer range {range}); end;
            architecture rtl of random is
              type modes is (idle, busy, done);
              signal mode : modes := idle;
              signal count : integer range 2 to 6 := 2;
              signal last : integer range -1 to 1 := 0;
            begin
              process (clk, reset) begin
                if reset = '1' then mode <= idle; count <= 2;
                elsif clk'event and clk = '1' then
                  if {Guard()} then mode <= busy; elsif {Guard()} then mode <= done;
                  elsif {OfState()} then mode <= {Mode()}; end if;
                  if {Guard()} and count < 6 then count <= count + 1;
                  elsif {Guard()} and count > 2 then count <= count - 1; end if;
                  if sensor = '1' then last <= pace; end if;
                end if;
              end process;
              -- psl default clock is (clk'event and clk = '1');
              -- psl bounded : assert never count >= {Number(4, 6)} and {OfState()};
              -- psl spaced : assert always {OfState()} and sensor = '1' -> next not ({OfControls()});
            end;
            """;
    }
}
