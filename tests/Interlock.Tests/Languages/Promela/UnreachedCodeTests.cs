namespace Interlock.Tests.Languages.Promela;

/// <summary>The notes and warnings about statements that a complete search never reaches.</summary>
public sealed class UnreachedCodeTests
{
    [Theory]
    [InlineData("byte n; init { if :: n == 0 :: n == 1 fi }", "")]
    [InlineData("init { do :: skip od }", "")]
    [InlineData("byte n; init { if :: n > 0 -> n-- :: else fi }", "Note 1: 'n--' is never reached in 'init'")]
    [InlineData("byte n; init { goto on; n++; on: skip }", "Note 1: 'n++' is never reached in 'init'")]
    [InlineData(
        "byte n; init { end: n > 0;\nn = 1;\nif :: n = 2 :: n = 3 fi }",
        "Note 2: 'n = 1' is never reached in 'init', nor are the next 2 statements (to line 3)"
    )]
    [InlineData(
        "byte n; init { end: n > 0;\nassert(n == 1) }",
        "Warning 2: 'assert(n == 1)' is never reached in 'init', so it is never checked"
    )]
    [InlineData(
        "byte n; init { d_step { n++; if :: n == 1 :: n > 0 -> n = 7 fi }; atomic { n++; n++ } }",
        "Note 1: 'n = 7' is never reached in 'init'"
    )]
    [InlineData(
        "active proctype P() provided (false) { end: assert(false) }",
        "Warning 1: 'assert(false)' is never reached in 'P', so it is never checked"
    )]
    [InlineData("chan c = [0] of { bit }; active proctype A() { c!1; skip } init { c?1; assert(true) }", "")]
    [InlineData("proctype Spare() { skip; skip } init { skip }", "Note 1: the proctype 'Spare' never starts")]
    [InlineData(
        "proctype Monitor() { assert(false) } init { if :: false -> run Monitor() :: else fi }",
        "Warning 1: the proctype 'Monitor' never starts, so its assertion is never checked"
            + " | Note 1: 'run Monitor()' is never reached in 'init'"
    )]
    [InlineData("byte n; inline f(v) { if :: v -> n = 1 :: else -> n = 2 fi } init { f(0); f(1) }", "")]
    [InlineData(
        "byte n; inline f(v) { if :: v -> n = 1 :: else fi }\ninit { f(0); f(0) }",
        "Note 1: 'n = 1' is never reached in 'init'"
    )]
    [InlineData(
        "inline check(c) { skip; assert(c) }\ninit { check(1); end: false;\ncheck(0) }",
        "Warning 3: 'check(0)' is never reached in 'init', so its assertion is never checked"
    )]
    [InlineData(
        "#define DRAIN(v) if :: v > 0 -> v-- :: else fi\nbyte a = 1, b; init { DRAIN(a);\nDRAIN(b) }",
        "Note 3: 'b--' is never reached in 'init'"
    )]
    [InlineData("byte n; init { n = 1; n = 2; assert(n == 2) } never { n == 0; n == 5; skip }", "")]
    public void What_is_never_reached_is_said_once(string text, string expected)
    {
        foreach (bool reduces in (bool[])[true, false])
        {
            var report = Pml.Parse(text).Check(Smv.Limits with { PartialOrderReduction = reduces });
            var notes = report.Unreached().Select(note => $"{note.Severity} {note.Location!.Line}: {note.Message}");
            Assert.Equal(expected, string.Join(" | ", notes));
        }
    }

    [Fact]
    public void Nothing_is_said_unless_the_whole_system_was_searched()
    {
        const string Late = "int n; init { do :: n < 9000000 -> n++ :: else -> assert(n > 0) od } ltl p { n == 0 }";
        Assert.Empty(Pml.Parse(Late).Check(Smv.Limits with { MemoryBytes = 8 << 20 }).Unreached());
        Assert.Empty(Pml.Check(Late, "p").Unreached());

        const string Dead = "init { end: false; assert(false) }";
        Assert.Empty(Pml.Parse(Dead).Check(Smv.Limits with { Bitstate = true, MemoryBytes = 8 << 20 }).Unreached());
        Assert.Empty(Pml.Check("byte n; init { assert(false); n++; n++; n++ }", "assertions").Unreached());
    }

    [Fact]
    public void An_assertion_gets_only_a_note_if_assertions_are_not_checked()
    {
        var report = Pml.Check("init { end: false; assert(false) }", "deadlock");
        Assert.Equal(Severity.Note, Assert.Single(report.Unreached()).Severity);
    }
}
