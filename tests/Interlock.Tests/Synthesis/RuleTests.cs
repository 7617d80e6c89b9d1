using Interlock.Core.Terms;

namespace Interlock.Tests.Synthesis;

/// <summary>The wording of a controller's rules, its cost, and the warnings about what it takes away.</summary>
public sealed class RuleTests
{
    private const string Boiler = """
        MODULE main IVAR heater : boolean; inlet : boolean; draw : boolean;
        VAR level : 0..3; spilt : boolean;
        ASSIGN init(level) := 0; init(spilt) := FALSE;
          next(level) := case inlet & level < 3 : level + 1; draw & level > 0 : level - 1; TRUE : level; esac;
          next(spilt) := inlet & level = 3;
        LTLSPEC NAME no_dry_heat := G !(heater & level = 0)
        INVARSPEC NAME no_spill := !spilt

        """;

    /// <summary>The tank must not be drained before it has been full, which an empty tank never is.</summary>
    private const string Curing = """
        MODULE main IVAR fill : boolean; drain : boolean;
        VAR level : 0..2; spoilt : boolean;
        ASSIGN init(level) := 0; init(spoilt) := FALSE;
          next(level) := case fill & level < 2 : level + 1; drain : 0; TRUE : level; esac;
          next(spoilt) := drain & level = 1;
        INVARSPEC NAME good := !spoilt

        """;

    [Fact]
    public void Each_rule_names_the_requirement_that_it_serves()
    {
        var report = Synthesize(Boiler, new() { Controllable = ["heater", "inlet"] });
        Assert.Equal(
            ["block heater when level = 0 (no_dry_heat)", "block inlet when level = 3 (no_spill)"],
            report.Rules.Select(rule => rule.ToString())
        );
        Assert.Equal((4, 6), ((int)report.Cost!.StatesWith!.Value, (int)report.Cost.StatesWithout!.Value));
        Assert.Equal(["spilt is always FALSE"], report.Cost.Losses);
    }

    [Fact]
    public void A_correct_interlock_gets_no_warning()
    {
        var report = Synthesize(Boiler, new() { Controllable = ["heater", "inlet"] });
        Assert.Empty(report.Warnings());
        Assert.All(report.Validation, result => Assert.Equal(Verdict.Holds, result.Verdict));
        Assert.Contains(report.Validation, result => result.Name == "heater.not_starved");
    }

    [Fact]
    public void A_rule_that_no_requirement_needs_alone_names_those_that_need_it_together()
    {
        const string Fork = """
            MODULE main IVAR enter : boolean; left : boolean; VAR at : {home, fork, west, east};
            ASSIGN init(at) := home;
              next(at) := case at = home & enter : fork; at = fork & left : west; at = fork : east; TRUE : home; esac;
            INVARSPEC NAME not_west := at != west
            INVARSPEC NAME unrelated := TRUE
            INVARSPEC NAME not_east := at != east
            """;
        var rule = Assert.Single(Synthesize(Fork, new() { Controllable = ["enter", "left"] }).Rules);
        Assert.Equal("always block enter (not_west, not_east)", rule.ToString());
    }

    [Fact]
    public void A_rule_against_blocking_names_its_marked_states()
    {
        const string Trap = """
            MODULE main IVAR enter : boolean; VAR at : {home, hall, trap};
            ASSIGN init(at) := home;
              next(at) := case at = home & enter : hall; at = trap | enter : trap; TRUE : home; esac;
            INVARSPEC NAME unrelated := TRUE
            CTLSPEC NAME hall_again := AG EF (at = hall | at = trap)
            CTLSPEC NAME home_again := AG EF at = home
            """;
        var rule = Assert.Single(Synthesize(Trap, new() { Controllable = ["enter"] }).Rules);
        Assert.Equal("block enter when at = hall (home_again)", rule.ToString());
    }

    [Fact]
    public void An_output_with_no_request_is_low_unless_a_rule_sets_it()
    {
        const string Lamp = """
            MODULE main IVAR dark : boolean; lamp : boolean;
            LTLSPEC NAME thrifty := G (lamp -> dark)
            LTLSPEC NAME lit := G (dark -> lamp)
            """;
        var rule = Assert.Single(Synthesize(Lamp, new() { Controllable = ["lamp"], Drive = true }).Rules);
        Assert.Equal("set lamp to TRUE when dark (lit)", rule.ToString());
    }

    [Fact]
    public void A_condition_with_no_short_form_is_kept_whole()
    {
        const string Sum = """
            MODULE main IVAR add : boolean; a : 0..63; b : 0..63;
            LTLSPEC NAME unlucky := G !(add & a + b = 63)
            """;
        var report = Synthesize(Sum, new() { Controllable = ["add"] });
        Assert.StartsWith("a decision diagram", Assert.Single(report.Rules).Condition, StringComparison.Ordinal);
        foreach (int a in Enumerable.Range(0, 64))
        {
            Dictionary<string, int> inputs = new()
            {
                ["a"] = a,
                ["b"] = 40,
                ["add.requested"] = 1,
            };
            Assert.Equal(a == 23 ? 0 : 1, NaiveRules.Start(report.Controller!).Step(inputs).Values["add"]);
        }
    }

    [Fact]
    public void The_state_has_the_names_and_types_of_registers_with_an_asynchronous_reset()
    {
        LoadOptions options = new()
        {
            Reset = "reset=1",
            Definitions = new Dictionary<string, string> { ["WATCHES_GUARD"] = "false" },
        };
        var model = Model.Load([Repository.File("examples/press/press.vhd")], options);
        var typed = model
            .Synthesize(new() { Controllable = ["left_hand"], OnlyBlock = true }, Smv.Limits)
            .Controller!.Typed!;
        TermPrinter printer = new();
        Assert.Equal(
            ["state = waiting_for_release", "timer = 0"],
            typed
                .State.Select(state => $"{state.Variable.Name} = {printer.Print(state.Initial)}")
                .Order(StringComparer.Ordinal)
        );
        Assert.Contains(typed.State, state =>
            printer.Print(state.Next).Contains("timer - 1", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("", "fill is always FALSE; level is always 0")]
    [InlineData("LTLSPEC NAME emptied := G (level = 2 & drain -> X level = 0)", "of emptied is never true")]
    [InlineData("CTLSPEC NAME fills := EF level = 2", "fills no longer holds")]
    public void A_controller_that_idles_the_plant_gets_a_warning(string property, string message)
    {
        string[] enforced = property.StartsWith("CTL", StringComparison.Ordinal) ? ["good"] : [];
        var report = Synthesize(Curing + property, new() { Controllable = ["fill"], Enforce = enforced });
        var warning = Assert.Single(report.Warnings(), warning => warning.Code == "IL2020");
        Assert.Contains(message, warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cover_that_is_lost_is_part_of_the_cost()
    {
        const string Design = """
            entity pair is port (clk, a, b : in bit); end;
            architecture rtl of pair is begin
              -- psl default clock is (clk'event and clk = '1');
              -- psl apart : assert never a = '1' and b = '1';
              -- psl both : cover {a = '1' and b = '1'};
              -- psl one : cover {a = '1'};
            end;
            """;
        var report = Model
            .Parse(Design, "pair.vhd")
            .Synthesize(new() { Controllable = ["a"], Enforce = ["apart"] }, Smv.Limits);
        Assert.Equal(["the cover both is never reached"], report.Cost!.Losses);
    }

    [Fact]
    public void A_set_that_idles_the_plant_is_suggested_last_and_with_a_warning()
    {
        var report = Synthesize(Curing, new() { Suggest = true, OnlyBlock = true });
        Assert.Equal(["drain", "fill"], report.Suggestions.Select(set => string.Join(',', set)));
        Assert.StartsWith(
            "a controller of fill stops",
            Assert.Single(report.Warnings()).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_larger_set_comes_first_if_each_smallest_idles_the_plant()
    {
        string text = Curing
            .Replace("drain : boolean;", "drain : boolean; purge : boolean;", StringComparison.Ordinal)
            .Replace("drain & level = 1", "(drain | purge) & level = 1", StringComparison.Ordinal);
        var report = Synthesize(text, new() { Suggest = true, OnlyBlock = true });
        Assert.Equal(["drain,purge", "fill"], report.Suggestions.Select(set => string.Join(',', set)));
    }

    private static Report Synthesize(string text, SynthesisOptions options) =>
        Model.Parse(text, "plant.smv").Synthesize(options, Smv.Limits);
}
