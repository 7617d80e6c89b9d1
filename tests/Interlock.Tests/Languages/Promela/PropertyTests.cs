using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Explicit.Search;
using Interlock.Languages;
using Interlock.Languages.Promela;

namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// Formulas, never claims, progress, trace assertions, fairness and reduction. Verdicts are letters, one for each
/// property in order: h holds, f fails, u unknown.
/// </summary>
public sealed class PropertyTests
{
    /// <summary>Without fairness, the clock can keep the lamp from ever moving.</summary>
    private const string Starved =
        "bool lit; bit tick; active proctype Clock() { do :: tick = !tick od } active proctype Lamp() { lit = true } ";

    private const string Exchange =
        "mtype = { ask, tell }; chan c = [1] of { mtype }; active proctype P() { c!ask; c?ask; c!tell; c?tell } ";

    [Theory]
    [InlineData(Starved + "ltl p { <> lit }", "f", "h")]
    [InlineData(Starved + "never { accept: do :: !lit od }", "f", "h")]
    [InlineData(Starved + "never { do :: lit -> break :: else od }", "f", "f")]
    [InlineData(Starved + "never { byte n; do :: n < 3 -> n++ :: assert(n < 3) od }", "f", "f")]
    [InlineData(Starved + "never { false }", "h", "h")]
    [InlineData(
        "bit t, go; active proctype A() { do :: t = !t od } active proctype B() { t -> go = 1 } ltl p { <> go }",
        "f",
        "f"
    )]
    [InlineData(
        "byte m; active proctype A() { m = 1 } active proctype B() { m = 2 } ltl p { <> [] (m == 1) }",
        "f",
        "f"
    )]
    [InlineData(
        "byte n; init { n = 1; n = 2 } ltl a { X (n == 1) } ltl b { n == 0 U n == 2 } ltl c { n < 2 W n == 5 } "
            + "ltl d { always (n == 1 implies eventually n == 2) }",
        "hffh",
        "hffh"
    )]
    [InlineData("byte n; init { atomic { n = 1; n = 0 } } ltl p { [] (n == 0) }", "h", "h")]
    [InlineData("bit done; init { atomic { skip; do :: skip :: break od }; done = 1 } ltl p { <> done }", "f", "f")]
    [InlineData("byte a[2], i; init { i = 2 } ltl p { [] (a[i] == 0) }", "f", "f")]
    [InlineData(
        "active proctype Idle() { do :: skip; skip od } active proctype Work() { do :: skip; progress: skip od }",
        "f",
        "h"
    )]
    [InlineData("init { skip; progress: skip; end: false }", "h", "h")]
    [InlineData(
        "bit stop; active proctype A() { accept: do :: !stop :: stop -> break od } active proctype B() { stop = 1 }",
        "f",
        "h"
    )]
    [InlineData("init { accept: false }", "f", "f")]
    [InlineData(Exchange + "trace { c!ask; c!tell }", "h", "h")]
    [InlineData(Exchange + "trace { end: do :: c!ask; c?_ od }", "f", "f")]
    [InlineData(Exchange + "trace { c!ask; c!tell; c!ask }", "f", "f")]
    [InlineData(Exchange + "notrace { c!ask; c!tell }", "f", "f")]
    [InlineData(Exchange + "notrace { c!tell; c!ask }", "h", "h")]
    public void A_property_has_its_verdict_without_and_with_fairness(string text, string plain, string fair)
    {
        // The first two properties are always 'assertions' and 'deadlock'.
        string Verdicts(bool isFair) =>
            Pml.Parse(text).Check(Smv.Limits with { WeakFairness = isFair }).VerdictLetters()[2..];
        Assert.Equal((plain, fair), (Verdicts(isFair: false), Verdicts(isFair: true)));
    }

    [Fact]
    public void Fairness_reaches_any_number_of_processes()
    {
        const string Text = """
            byte turn;
            active [40] proctype P() { do :: atomic { turn == _pid -> turn = (turn + 1) % 40 } :: skip od }
            ltl a { [] <> (turn == 39) }
            active proctype Q() { turn = 0; done: false }
            ltl b { <> Q@done }
            """;
        var model = Pml.Parse(Text, "a", "b");
        Assert.Equal("ff", model.Check(Smv.Limits).VerdictLetters());
        Assert.Equal("fh", model.Check(Smv.Limits with { WeakFairness = true }).VerdictLetters());
    }

    [Fact]
    public void Each_property_is_checked_on_its_own_under_its_name()
    {
        var report = Pml.Check(
            "bit b; init { assert(b); progress: skip; accept: b } ltl { [] !b } ltl { <> b } "
                + "ltl named { true U !b } never { skip; false }"
        );
        Assert.Equal(
            "assertions deadlock never acceptance progress ltl_0 ltl_1 named ffhfhhfh",
            $"{string.Join(' ', report.Results.Select(result => result.Name))} {report.VerdictLetters()}"
        );
    }

    [Theory]
    [InlineData("bit go; active proctype A() { do :: go -> break :: else od } active proctype B() { go = 1 }", "fh")]
    [InlineData("init { byte n; do :: n < 5 -> n++ :: else -> break od; end: false }", "hh")]
    public void Progress_without_labels_asks_whether_every_run_ends(string text, string plainAndFair)
    {
        var model = Pml.Parse(text, "progress");
        string fair = model.Check(Smv.Limits with { WeakFairness = true }).VerdictLetters();
        Assert.Equal(plainAndFair, model.Check(Smv.Limits).VerdictLetters() + fair);
        Assert.DoesNotContain(Pml.Check(text).Results, result => result.Name == "progress");
    }

    [Theory]
    [InlineData(
        "never { do :: n == 2 -> break :: else od }",
        "At step 2, the claim reaches its end, as 'n == 2' is true.",
        "n = 2 at step 2, by init[0]"
    )]
    [InlineData(
        "never { do :: atomic { n > 1 -> assert(n < 2) } :: true od }",
        "At step 2, the claim fails at 'assert(n < 2)', as 'n > 1' is true.",
        "n = 2 at step 2, by init[0]"
    )]
    [InlineData(
        "never { do :: n == 1 -> goto accept_wait :: true od; accept_wait: do :: !served od }",
        "At step 1, the claim goes to 'accept_wait', as 'n == 1' is true. "
            + "From step 3 on, the claim stays at 'accept_wait' for ever, as '!served' is true at each step.",
        "served = 0 since the start; n = 1 at step 1, by init[0]"
    )]
    [InlineData(
        "never { accept: do :: served -> break :: else od }",
        "From step 3 on, the claim stays at 'accept' for ever, as 'served' is false at each step.",
        "served = 0 since the start"
    )]
    public void A_never_claim_says_why_it_is_matched(string claim, string summary, string causes)
    {
        var trace = Pml.Check($"byte n; bit served; init {{ n = 1; n = 2 }} {claim}", "never").Results[0].Trace!;
        Assert.Equal(summary, trace.Explanation!.Summary);
        Assert.Equal(causes, string.Join("; ", trace.Explanation.Causes.Select(cause => cause.Describe(trace))));
    }

    [Fact]
    public void An_acceptance_cycle_names_its_process_and_label()
    {
        var trace = Pml.Check("bit b; init { b = 1; accept_idle: do :: b = !b od }", "acceptance").Results[0].Trace!;
        Assert.Equal("From step 1 on, init[0] is at 'accept_idle' again and again.", trace.Explanation!.Summary);
    }

    [Fact]
    public void A_safety_trace_is_shortest_even_with_reduction()
    {
        var report = Pml.Check(
            """
            bit g;
            active proctype Noise() { byte i; do :: i < 9 -> i++ :: else -> break od }
            active proctype P() { g = 1 }
            active proctype Q() { assert(!g) }
            ltl p { [] !g }
            """
        );
        Assert.Equal("g = 1 | assert(!g)", report.Results[0].Trace!.Statements());
        Assert.Equal("g = 1", report.Results[2].Trace!.Statements());
    }

    [Fact]
    public void A_trace_has_lines_output_and_messages()
    {
        const string Text = """
            mtype = { job }; chan c = [2] of { mtype, byte };
            active proctype A() { c!job, 7; c!job, 8 }
            active proctype B() { mtype m; byte n; full(c); c?m, n;
            printf("%e %03d%%\n", m, n); assert(false) }
            """;
        var trace = Pml.Check(Text).Results[0].Trace!;
        Assert.Equal(
            ["A[0] 2", "A[0] 2", "B[1] 3", "B[1] 3", "B[1] 4", "B[1] 4"],
            trace.Steps.Skip(1).Select(step => $"{step.Action} {step.Location!.Line}")
        );
        Assert.Equal(("job 007%\n", "[job,8]"), (trace.Steps[5].Output, trace.Steps[5].Values["c"]));
        Assert.Equal(
            ["job,7 A[0] 1 B[1] 4", "job,8 A[0] 2  "],
            trace.Messages.Select(message =>
                $"{message.Text} {message.Sender} {message.SentAt} {message.Receiver} {message.ReceivedAt}"
            )
        );
    }

    [Theory]
    [InlineData("ltl p { [] (n == 2 -> <> (n == 3)) }", "'n == 2' is never true")]
    [InlineData("ltl p { [] n || <> !n }", "true of every run of any model")]
    public void A_vacuous_pass_gets_a_warning(string claim, string message)
    {
        var warning = Assert.Single(Pml.Check($"byte n; init {{ n = 1 }} {claim}").Warnings());
        Assert.Contains(message, warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Reduction_follows_channels_that_are_passed_as_values()
    {
        var model = Pml.Parse(
            """
            chan link[6] = [2] of { byte };
            proctype Stage(chan from, to) { byte v; end: do :: from?v -> v++; to!v od }
            init {
              byte i;
              atomic { for (i : 0 .. 4) { run Stage(link[i], link[i + 1]) } };
              link[0]!0; link[0]!10; link[5]?5; link[5]?15
            }
            """
        );
        var reduced = model.Check(Smv.Limits);
        var full = model.Check(Smv.Limits with { PartialOrderReduction = false });
        Assert.Equal(("hh", "hh"), (reduced.VerdictLetters(), full.VerdictLetters()));
        Assert.InRange(reduced.StatesSearched!.Value, 1, full.StatesSearched!.Value / 3);
    }

    [Theory]
    [InlineData(
        "active proctype Spin() { byte i; do :: i++ od } bit g; active [2] proctype P() { g = 1; assert(false) }"
    )]
    [InlineData(
        "chan c = [1] of { bit }; active proctype A() { c!1 } "
            + "active proctype B() { if :: c?1 :: else -> assert(false) fi }"
    )]
    [InlineData(
        "chan c = [0] of { bit }; active proctype A() { skip; end: c?1 } "
            + "active proctype B() { if :: c!1 :: else -> assert(false) fi }"
    )]
    [InlineData(
        "chan c = [2] of { byte }; proctype S(byte v) { c!v } "
            + "init { run S(1); skip; skip; run S(2); timeout -> c?[1] || c?[2] -> assert(c?[1]) }"
    )]
    [InlineData("active proctype A() { byte v; v = 1 } active proctype B() { assert(A:v == 1) }")]
    public void Reduction_hides_no_failure(string text) =>
        Assert.Equal("f", Pml.Check(text, "assertions").VerdictLetters());

    [Fact]
    public void Limits_give_unknown_and_keep_what_was_found()
    {
        var model = Pml.Parse("int n; init { assert(false); do :: n++ od }");
        Assert.All(
            [Smv.Limits with { MemoryBytes = 10 << 20 }, Smv.Limits with { Timeout = TimeSpan.FromSeconds(3) }],
            options => Assert.Equal("fu", model.Check(options).VerdictLetters())
        );
        Assert.Null(model.Explore(Smv.Limits with { MemoryBytes = 10 << 20 }).States);
    }

    [Fact]
    public void A_bitstate_search_never_proves_and_knows_when_its_table_is_too_small()
    {
        var model = Pml.Parse(
            "byte a, b; init { do :: a < 99 -> a++ :: b < 99 -> b++ :: a + b == 198 -> break od }",
            "deadlock"
        );
        PropertyResult Search(long bytes) =>
            model.Check(Smv.Limits with { Bitstate = true, MemoryBytes = bytes }).Results[0];
        var roomy = Search(64 << 20);
        var tight = Search(16 << 10);
        Assert.Equal((Verdict.Unknown, Verdict.Unknown), (roomy.Verdict, tight.Verdict));
        Assert.True(roomy.Coverage > 0.999 && tight.Coverage < 0.99);
    }

    [Theory]
    [InlineData("start", "initial state")]
    [InlineData("skip", "a step that the model does not have")]
    [InlineData("cut", "does not break")]
    [InlineData("loop", "a step that the model does not have")]
    public void A_forged_run_is_refused(string forgery, string complaint)
    {
        Budget budget = new();
        ReadRequest request = new([new SourceText("model.pml", "byte n; init { n++; n++; assert(n != 2) }")]);
        var model = new PromelaReader(request, new DiagnosticBag(), budget).Read()!;
        var space = model.Open(property: null, fair: false, budget);
        using WorkerPool workers = new(1);
        using BreadthFirstSearch search = new(space, workers, budget);
        var states = search.RunToCompletion().FindRunTo(StateFaults.Violation).States;
        SpaceRun run = forgery switch
        {
            "start" => new([states[2]], [], null),
            "skip" => new([states[0], states[2]], [0], null),
            "cut" => new([states[0]], [], null),
            _ => new(states, [0, 0, 0], 0),
        };
        var refusal = Assert.Throws<EvidenceException>(() => SpaceRefutation.Verify(space, model.Properties[0], run));
        Assert.Contains(complaint, refusal.Message, StringComparison.Ordinal);
    }
}
