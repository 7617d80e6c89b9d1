namespace Interlock.Tests.Languages.Promela;

/// <summary>A search goes on after a failure, to give each failing assertion, or many failures, a trace.</summary>
public sealed class FurtherCounterexampleTests
{
    private const string Scenarios = """
        byte a, b;
        init { select(a : 1 .. 3); select(b : 1 .. 2); printf("%d%d", a, b); assert(false) }
        """;

    [Theory]
    [InlineData(
        "byte n; init { assert(n); n++; assert(n); assert(!n) }",
        "assert(n) / assert(n) | n++ | assert(n) | assert(!n)"
    )]
    [InlineData("init { if :: assert(0) :: assert(false) fi }", "assert(0) / assert(false)")]
    [InlineData("active [3] proctype P() { assert(false) }", "assert(false)")]
    [InlineData("byte a[1], i = 1; init { if :: assert(!i) :: a[i] > 0 fi }", "assert(!i) / a[i] > 0")]
    [InlineData("inline no(c) { assert(!c) } init { if :: no(1) :: no(2) fi }", "assert(!1) / assert(!2)")]
    [InlineData(
        "bit g; active proctype Noise() { byte i; i++; i++ } init { assert(g); g = 1; assert(!g) }",
        "assert(g) / assert(g) | g = 1 | assert(!g)"
    )]
    public void Each_failing_assertion_has_a_shortest_trace(string text, string expected)
    {
        var model = Pml.Parse(text);
        var traces = model.Check(Smv.Limits).Results[0].AllTraces();
        Assert.Equal(expected, string.Join(" / ", traces.Select(trace => trace.Statements())));
        AssertAreCounterexamples(model, "assertions", traces);
    }

    [Fact]
    public void Each_assertion_of_a_d_step_is_named()
    {
        var traces = Pml.Check("byte n; init { d_step { assert(n > 0); n++; assert(n > 1) } }").Results[0].AllTraces();
        string[] expected =
        [
            "At the last step, assert(n > 0) fails, at line 1.",
            "At the last step, assert(n > 1) fails, at line 1.",
        ];
        Assert.Equal(expected, traces.Select(trace => trace.Note));
    }

    [Fact]
    public void In_an_endless_model_the_search_for_more_is_cut_short_and_says_so()
    {
        var report = Pml.Check("int n; init { assert(n); do :: n++; assert(n != 9); assert(n) od }", "assertions");
        Assert.Equal(2, report.Results[0].AllTraces().Count);
        Assert.Null(report.StoppedBy);
        var note = Assert.Single(report.Diagnostics);
        Assert.Equal(Severity.Note, note.Severity);
        Assert.Contains("cut short after 250,001 states", note.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_limit_loses_no_failure_and_says_how_far_the_search_got()
    {
        var model = Pml.Parse("int n; init { assert(n); do :: n++; assert(n != 9) od }");
        var results = model.Check(Smv.Limits with { MemoryBytes = 10 << 20 }).Results;
        Assert.Equal(2, results[0].AllTraces().Count);
        Assert.Equal(Verdict.Unknown, results[1].Verdict);
        Assert.True(results[1].Searched is { Depth: > 1000, States: { } states } && states > 1000);
        Assert.True(model.Explore(Smv.Limits with { MemoryBytes = 10 << 20 }).StatesSearched > 1000);
    }

    [Fact]
    public void A_failure_is_announced_with_its_final_trace_while_the_search_goes_on()
    {
        using CancellationTokenSource stop = new();
        InterruptingListener listener = new(stop);
        var model = Pml.Parse("active proctype Count() { int i; do :: i++ od } bit g; init { g = 1; assert(!g) }");
        var report = model.Check(Smv.Limits with { Verdicts = listener }, stop.Token);
        Assert.Equal("fu", report.VerdictLetters());
        Assert.Equal("interrupted", report.StoppedBy);
        Assert.Equal(["assertions", "deadlock"], listener.Results.Select(result => result.Name));
        Assert.Equal("g = 1 | assert(!g)", listener.Results[0].Trace!.Statements());
        Assert.Same(listener.Results[0].Trace, report.Results[0].Trace);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(4, 4)]
    [InlineData(100, 6)]
    public void All_counterexamples_up_to_a_number_are_given_with_their_output(int most, int expected)
    {
        var model = Pml.Parse(Scenarios);
        var traces = model.Check(Smv.Limits with { MaxCounterexamples = most }).Results[0].AllTraces();
        var printed = traces.ConvertAll(trace => string.Concat(trace.Steps.Select(step => step.Output)));
        Assert.Equal(expected, printed.Count);
        Assert.Equal(expected, printed.Intersect(["11", "12", "21", "22", "31", "32"]).Count());
        AssertAreCounterexamples(model, "assertions", traces);
    }

    [Theory]
    [InlineData("byte n; init { select(n : 1 .. 3); false }", "deadlock", 3)]
    [InlineData("byte n; init { select(n : 1 .. 4) } ltl p { [] (n < 3) }", "p", 2)]
    [InlineData("byte n; init { select(n : 1 .. 4) } never { do :: n > 1 -> break :: else od }", "never", 3)]
    [InlineData("byte n; init { atomic { select(n : 1 .. 3); assert(false) } }", "assertions", 3)]
    public void Each_safety_property_lists_its_counterexamples(string text, string property, int expected)
    {
        var model = Pml.Parse(text, property);
        var traces = model.Check(Smv.Limits with { MaxCounterexamples = 50 }).Results[0].AllTraces();
        Assert.Equal(expected, traces.Count);
        Assert.Equal(expected, traces.DistinctBy(trace => trace.Steps[^1].Values["n"]).Count());
        AssertAreCounterexamples(model, property, traces);
    }

    [Fact]
    public void A_model_of_actions_lists_each_deadlock_once()
    {
        const string Text = "des (0, 4, 4)\n(0, a, 1)\n(0, b, 2)\n(0, c, 3)\n(3, d, 2)\n";
        var model = Models.Parse(Text, "model.aut");
        var traces = model.Check(Smv.Limits with { MaxCounterexamples = 9 }).Results[0].AllTraces();
        Assert.Equal(["a", "b"], traces.Select(trace => trace.Steps[^1].Action).Order());
        AssertAreCounterexamples(model, "deadlock", traces);
    }

    [Fact]
    public void A_bitstate_search_goes_on_to_further_assertions()
    {
        var model = Pml.Parse("byte n; init { assert(n); n++; assert(!n) }", "assertions");
        var report = model.Check(Smv.Limits with { Bitstate = true, MemoryBytes = 8 << 20 });
        Assert.Equal(2, report.Results[0].AllTraces().Count);
    }

    /// <summary>Checks that each trace can be followed, and that a recheck finds it to break the property.</summary>
    private static void AssertAreCounterexamples(Model model, string property, List<Trace> traces)
    {
        foreach (var trace in traces)
        {
            Assert.Null(model.Replay(trace).Results[0].Reason);
            Assert.Equal(Verdict.Holds, model.Design.Recheck(property, trace, Smv.Limits, new()).Verdict);
        }
    }

    /// <summary>Collects verdicts, and interrupts the check at the first.</summary>
    private sealed class InterruptingListener(CancellationTokenSource stop) : IProgress<PropertyResult>
    {
        public List<PropertyResult> Results { get; } = [];

        public void Report(PropertyResult value)
        {
            Results.Add(value);
            stop.Cancel();
        }
    }
}
