namespace Interlock.Tests.Examples;

/// <summary>The Production Cell with atomic actions, in SMV: the corrected design, and each flaw put back.</summary>
public sealed class AtomicActionTests
{
    [Theory]
    [InlineData(1, 2_408)]
    [InlineData(2, 67_988)]
    public void The_corrected_design_has_all_its_properties(int plates, int states)
    {
        var model = Load(plates, flaw: "0");
        var report = model.Check(Smv.Limits);
        Assert.Equal(new string('h', 56), report.VerdictLetters());
        Assert.Empty(report.Diagnostics);
        Assert.Equal(states, model.Explore(Smv.Limits).States);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Without_the_lower_switch_a_plate_stays_on_the_crane(int plates)
    {
        var trace = Counterexample(plates, "CRANE_SWITCH", "crane.place.is_emptied");
        Assert.All(trace.Steps, step => Assert.Equal("on", step.Values["crane.lower_switch"]));
        Assert.Equal(
            "unload_deposit_belt",
            trace.Steps.First(step => step.Values["crane.upper_switch"] == "on").Action
        );
        AssertInLoop(
            trace,
            ("crane.place.plate", "1"),
            ("reload_plate.act.giver.phase", "entered"),
            ("reload_plate.act.taker.phase", "entered")
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Without_the_top_position_a_forged_plate_stays_in_the_press(int plates) =>
        AssertInLoop(
            Counterexample(plates, "PRESS_POSITION", "press.place.is_emptied"),
            ("press.place.forged", "TRUE"),
            ("press.position", "middle")
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_plate_that_comes_round_forged_stops_the_press(int plates)
    {
        var trace = Counterexample(plates, "REFORGING", "forge_plate.keeps_forging");
        int arrivalsInPress = trace.Column("press.place.plate").Split("0 1").Length - 1;
        Assert.Equal(2, arrivalsInPress);
        AssertInLoop(trace, ("press.place.plate", "1"), ("press.place.forged", "TRUE"), ("press.position", "middle"));
    }

    private static Model Load(int plates, string flaw, params string[] properties) =>
        Model.Load(
            [Repository.File("examples/production-cell-actions/cell.smv")],
            new LoadOptions
            {
                Definitions = new Dictionary<string, string> { ["PLATES"] = $"{plates}", ["FLAW"] = flaw },
                PropertyNames = properties,
            }
        );

    private static Trace Counterexample(int plates, string flaw, string property) =>
        Load(plates, flaw, property).Check(Smv.Limits).Results[0].Trace!;

    /// <summary>Asserts that some variables keep their values throughout a lasso's loop.</summary>
    private static void AssertInLoop(Trace trace, params (string Variable, string Value)[] expected) =>
        Assert.All(trace.Steps.Skip(trace.Loop!.Value), step =>
            Assert.Equal(expected, expected.Select(pair => (pair.Variable, step.Values[pair.Variable])))
        );
}
