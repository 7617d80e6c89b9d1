using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// What Promela's constructs mean, and what is said of mistakes. Verdicts are letters, one for each property in order:
/// h holds, f fails, u unknown. In a faulty program, § marks where the error must point.
/// </summary>
public sealed class LanguageTests
{
    /// <summary>Programs that end properly with all their assertions true, and their numbers of states.</summary>
    public static TheoryData<string, int> Programs =>
        new()
        {
            {
                "init { byte b = 255; short s = 32767; unsigned u : 3 = 7; bit t; b++; s++; u++; t = 2; "
                    + "assert(b == 0 && s == -32768 && u == 0 && t == 0) }",
                7
            },
            {
                "init { int i = -7; assert(i / 2 == -3 && i % 2 == -1 && i >> 1 == -4 && (~i ^ 2 | 1) == 5 && "
                    + "1 + 2 * 3 << 1 == 14 && (i < 0 -> 1 : 2) == 1 && 'a' == 97) }",
                3
            },
            {
                "mtype = { a, b, c }; mtype = { d, e }; mtype:fruit = { fig, lime }; "
                    + "init { mtype:fruit f = fig; assert(a == 3 && c == 1 && d == 5 && f == 2) }",
                3
            },
            {
                "typedef In { byte v[2] = 3 }; typedef Out { In part[2]; bit on = 1 }; Out o[2]; "
                    + "byte list[3] = { 4, 5, 6 }; "
                    + "init { o[1].part[0].v[1]++; "
                    + "assert(o[1].part[0].v[1] == 4 && o[0].part[1].v[0] == 3 && o[1].on && list[2] == 6) }",
                4
            },
            {
                "typedef P { byte x, y }; chan c = [1] of { P }; proctype Q(P p) { assert(p.y == 2) } "
                    + "init { P a, b; a.y = 2; c!a; c?b; run Q(b) }",
                8
            },
            {
                "chan c = [3] of { byte, byte }; "
                    + "init { byte x, y; c!!2, 1; c!!1, 9; c!!2, 0; c??2, y; assert(y == 0); c?<x, y>; "
                    + "assert(len(c) == 2 && y == 9 && c??[2, 1] && !c?[2, 1]); c?eval(x), _ }",
                10
            },
            {
                "chan meet = [0] of { chan }; "
                    + "active proctype A() { chan own = [1] of { byte }; meet!own; own?7 } "
                    + "active proctype B() { chan got; meet?got; got!7 }",
                7
            },
            {
                "chan line[2] = [1] of { byte }; "
                    + "active [2] proctype P() { byte n; line[1 - _pid]!_pid; line[_pid]?n; assert(n == 1 - _pid) }",
                16
            },
            {
                "proctype P() { skip } "
                    + "init { pid p; p = run P(); assert(p == 1); _nr_pr == 1; p = run P(); assert(p == 1) }",
                15
            },
            {
                "byte n; active [2] proctype P() { byte t; atomic { t = n; n = t + 1 } } "
                    + "active proctype Q() { timeout; assert(n == 2) }",
                14
            },
            {
                "init { byte i, sum; d_step { do :: i < 5 -> sum = sum + i; "
                    + "i++ :: i < 9 -> i = 9 :: else -> break od; skip }; assert(sum == 10) }",
                4
            },
            { "init { byte n; { do :: n++ od } unless { n == 3 }; assert(n == 3) }", 7 },
            {
                "byte turn; active proctype A() provided (turn == 0) { turn = 1; assert(turn == 0) } "
                    + "active proctype B() { turn == 1; turn = 0 }",
                8
            },
            { "byte n; active proctype Low() { assert(n == 2) } active proctype High() priority 2 { n++; n++ }", 6 },
            {
                "inline swap(a, b) { byte t = a; a = b; b = t } inline twice(v) { return 2 * v } "
                    + "init { byte x = 1, y = 2; swap(x, y); swap(x, y); x = twice(y); assert(x == 4) }",
                10
            },
            {
                "byte a[3]; init { byte i, sum; for (i in a) { a[i] = i }; "
                    + "for (i : 1 .. 2) { sum = sum + a[i] }; assert(sum == 3); select(i : 2 .. 4); assert(i > 1) }",
                28
            },
            {
                "typedef M { byte v }; chan c = [2] of { M }; "
                    + "init { M m; byte sum; m.v = 2; c!m; c!m; for (m in c) { sum = sum + m.v }; "
                    + "assert(sum == 4 && len(c) == 2) }",
                18
            },
            {
                "active proctype P() { byte v = 4; here: v == 5 || _nr_pr == 1 } "
                    + "active proctype Q() { assert(P[0]@here && P@here && P[0]:v == 4) }",
                5
            },
            { "init { skip; skip; printf(\"a\"); true; skip }", 7 },
            { "init { if :: skip; skip; printf(\"a\"); true; skip fi }", 5 },
            { "hidden byte t; byte x = 1, y; active proctype P() { end: do :: d_step { t = x; x = y; y = t } od }", 2 },
            { "byte x\nactive proctype P() {\n  x = 1\n  x = x +\n    1\n  (x == 2)\n  printf(\"%d\\n\", x)\n}", 6 },
            { "init { byte n = 3; n-->2; n == 3 --> assert(n == 3) }", 6 },
            {
                "byte n; init { atomic { n++; L: n++; if :: n < 4 -> goto L :: else fi }\n"
                    + "atomic { n++; L: n = n + 10; if :: n < 30 -> goto L :: else fi }; assert(n == 35) }",
                5
            },
            { "typedef T { byte a = 3; byte b }; T t[2] = 1; init { T u = 0; assert(t[1].a + t[1].b + u.a == 6) }", 3 },
            { "byte a[4] = { 1, 2 }; init { assert(a[0] == 1 && a[1] == 2 && a[3] == 2) }", 3 },
            { "typedef S { byte a, b }; S s; inline set(a) { s.a = 7 } init { byte b; set(b); assert(s.b == 7) }", 4 },
            { "active proctype P() { byte v = 1; end: false } init { P : v > 0 }", 3 },
            { "int n = 5\n  - 1\ninit { assert(n == 4) }", 3 },
            { "chan c = [1] of { byte }; init { end: c?_, _ }", 1 },
            {
                "active proctype P() { skip } "
                    + "active proctype Q() { assert(_last == 0 && (enabled(0) || !enabled(0))) }",
                9
            },
        };

    [Theory]
    [MemberData(nameof(Programs))]
    public void A_construct_means_what_it_should(string text, int states) =>
        Assert.Equal(("hh", states), (Pml.Check(text).VerdictLetters(), Pml.States(text)));

    [Theory]
    [MemberData(nameof(Programs))]
    public void The_interpreter_runs_it_with_no_fault(string text, int seed) =>
        Assert.Empty(Pml.Parse(text).Simulate(new SimulateOptions { Seed = seed }).Results);

    [NeedsTool("spin")]
    public void Spin_finds_the_same_states() =>
        Programs
            .Select<object[], (string Text, int States)>(row => ((string)row[0], (int)row[1]))
            .AsParallel()
            .ForAll(program => AssertSpinFinds(program.States, program.Text));

    [Theory]
    [InlineData("byte a[2]; init { byte i = 2; a[i] == 5 }", "the index 2 is outside 'a'")]
    [InlineData("init { byte z; z = 1 / z }", "divides by zero")]
    [InlineData("chan c; init { c!1 }", "not initialized")]
    [InlineData("chan c = [1] of { bit, bit }; init { c!1 }", "have 2 field(s), not 1")]
    [InlineData("chan c = [1] of { bit }; init { c!1, 1 }", "have 1 field(s), not 2")]
    [InlineData("chan c = [1] of { bit }; init { c!1; c?1, 1 }", "have 1 field(s), not 2")]
    [InlineData("chan c = [1] of { bit, bit }; init { c!1, 1; c?1 }", "have 2 field(s), not 1")]
    [InlineData("chan c = [1] of { bit }; init { c!1; end: c?[1, 1] }", "have 1 field(s), not 2")]
    [InlineData("chan c = [0] of { bit }; active proctype P() { c!1 } init { c?1, 1 }", "have 1 field(s), not 2")]
    [InlineData(
        "chan c; proctype P() { chan own = [1] of { bit }; c = own } init { run P(); _nr_pr == 1; c!1 }",
        "no longer exists"
    )]
    [InlineData("init { d_step { skip; false } }", "the d_step blocks")]
    [InlineData("init { byte n; d_step { skip; do :: n++ od } }", "the d_step never ends")]
    [InlineData("chan c = [0] of { bit }; init { d_step { c!1; skip } }", "cannot send on a rendezvous")]
    [InlineData("init { byte n; d_step { n++; assert(n == 0); n++ } }", "assert(n == 0) fails")]
    [InlineData("proctype P() { end: false } init { do :: run P() od }", "more than 255 processes")]
    public void A_run_time_error_fails_the_assertions(string text, string note) =>
        Assert.Contains(note, Pml.Check(text, "assertions").Results[0].Trace!.Note, StringComparison.Ordinal);

    [Theory]
    [InlineData("init { §x = 1 }", "'x' is not declared")]
    [InlineData("byte count; init { §cuont++ }", "did you mean 'count'?")]
    [InlineData("init { skip §skip }", "expected ';'")]
    [InlineData("init { §c_code { now.x = 1; } }", "embedded C")]
    [InlineData("§c_decl { int x; } init { skip }", "embedded C")]
    [InlineData("init { (§c_expr { 1 }) }", "embedded C")]
    [InlineData("init { goto §nowhere }", "no label 'nowhere'")]
    [InlineData("init { §break }", "in no loop")]
    [InlineData("init { §goto in1; d_step { skip; in1: skip } }", "jumps into a d_step")]
    [InlineData("init { skip; a: §goto a }", "endless loop of jumps")]
    [InlineData("init { if :: else :: §else fi }", "second 'else'")]
    [InlineData("inline f() { §f() } init { f() }", "calls itself")]
    [InlineData("inline f(a) { skip } init { §f(1, 2) }", "takes 1 argument(s), not 2")]
    [InlineData("proctype P(byte b) { skip } init { §run P() }", "takes 1 value(s), not 0")]
    [InlineData("proctype P() { skip } init { true && §run P() }", "'run' cannot stand here")]
    [InlineData("byte b; init { §b!1 }", "not a channel")]
    [InlineData("chan c = [1] of { byte }; init { byte x; c?§x + 1 }", "eval(x + 1)")]
    [InlineData("typedef T { bit on }; T t; init { t.§no = 1 }", "no field 'no'")]
    [InlineData("byte n; byte a[§n]; init { skip }", "must be a constant")]
    [InlineData("int §a[1000000]; init { skip }", "more than 1 MiB")]
    [InlineData("init { §_pid = 1 }", "cannot be assigned")]
    [InlineData("byte n; init { skip } never { §n = 1 }", "not change it")]
    [InlineData("init { skip } ltl { [] init@§gone }", "no label 'gone'")]
    [InlineData("init { §pc_value(0) > 1 }", "not supported")]
    [InlineData("mtype = { low, §full }; chan c = [1] of { mtype }; init { c?full }", "'full' is a reserved word")]
    [InlineData("bool §active; init { active = true; assert(active) }", "'active' is a reserved word")]
    [InlineData("byte §len; proctype P() { len++ } init { len > 0 -> skip }", "'len' is a reserved word")]
    [InlineData("typedef T { bit on }; init { T §trace; trace.on = 1 }", "'trace' is a reserved word")]
    [InlineData("init { §select: skip; goto select }", "'select' is a reserved word")]
    [InlineData("proctype §run() { skip } init { run run() }", "'run' is a reserved word")]
    [InlineData("mtype = { §timeout }; init { mtype m = timeout }", "'timeout' is a reserved word")]
    [InlineData("byte next; init { skip } ltl { [] (§next == 1) }", "'next' is a reserved word")]
    [InlineData("byte next; init { skip } ltl { [] (§next - 1 < 0) }", "it is a reserved word")]
    [InlineData("bit p, q; init { skip } ltl { [] (p -> q -> p §: q) }", "expected ')'")]
    [InlineData("init { byte n; §select(n : 5 .. 2) }", "no value to select")]
    [InlineData("init { L: skip; atomic { skip; §L: skip } }", "used twice")]
    [InlineData("init { goto §L; { skip; L: skip }; { skip; L: skip } }", "several blocks have the label 'L'")]
    [InlineData("inline f() { skip; L: skip } init { f(); f(); goto §L }", "several blocks have the label 'L'")]
    [InlineData("proctype P() { skip }§", "no process ever runs")]
    public void A_mistake_is_shown_at_its_place(string marked, string message) =>
        Smv.AssertError(marked, message, "model.pml");

    [Fact]
    public void Several_errors_are_reported_at_once()
    {
        static IEnumerable<int> ErrorLines(string text) =>
            Smv.Errors(text, "model.pml").Select(error => error.Location!.Line);

        Assert.Equal([1, 2], ErrorLines("proctype P() { if skip }\ninit { x = }"));
        Assert.Equal([2, 3], ErrorLines("init {\na = 1;\nif :: b fi }"));
    }

    [Theory]
    [InlineData("typedef T { byte a }; T t[2] = 1; init { skip }", "has no effect")]
    [InlineData("typedef T { byte a = 1 }; T t[2] = 0; init { skip }", "has no effect")]
    [InlineData("byte a[3] = { 1, 2 }; init { skip }", "the last one repeats")]
    [InlineData("chan c = [1] of { bit }; proctype P() { c?_, _ } init { skip }", "have 1 field(s), not 2")]
    [InlineData("chan c = [1] of { bit }; init { end: false; c!1, 1 }", "have 1 field(s), not 2")]
    public void What_is_likely_a_mistake_but_does_no_harm_gets_a_warning(string text, string message)
    {
        var report = Pml.Check(text);
        Assert.Equal("hh", report.VerdictLetters());
        Assert.Contains(message, Assert.Single(report.Warnings()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("typedef T { byte a }; T t[2] = 0; init { assert(t[1].a == 0) }")]
    [InlineData("typedef S { byte id }; S s; inline set(id) { s.id = id } init { set(7); assert(s.id == 7) }")]
    [InlineData("byte n; active proctype P() { P:n++; if :: n < 2 -> goto P :: else fi; assert(n == 2) }")]
    [InlineData("inline f() { goto L; atomic { assert(true); L: skip } } init { f(); f() }")]
    public void What_has_only_one_reading_is_taken(string text) => Assert.Equal("hh", Pml.Check(text).VerdictLetters());

    [Fact]
    public void A_generated_program_fills_an_array_before_it_sets_the_listed_elements()
    {
        var project = Pml.Parse("byte a[4] = { 1, 2 }; init { a[0]++ }").Generate([]).Project!;
        Assert.Matches(@"Array\.Fill<byte>\(.*, 2\);\s+.*\[0\] = 1;", string.Concat(project.Files.Values));
    }

    [Fact]
    public void A_spin_file_is_Promela() =>
        Assert.Equal("fh", Models.Parse("init { assert(false) }", "model.spin").Check(Smv.Limits).VerdictLetters());

    [Fact]
    public void No_program_is_generated_with_a_message_that_is_too_long()
    {
        var model = Pml.Parse("chan c = [1] of { bit }; init { c?_, _ }");
        var refusal = Assert.Throws<ModelException>(() => model.Generate([]));
        Assert.Contains(refusal.Diagnostics, error => error is { Severity: Severity.Error, Code: "IL1026" });
    }

    [Fact]
    public void A_hidden_variable_that_matters_stays_in_the_state()
    {
        var report = Pml.Check("hidden byte h; init { if :: h = 1 :: h = 2 fi; assert(h == 1) }", "assertions");
        Assert.Equal(("f", "IL1016"), (report.VerdictLetters(), Assert.Single(report.Diagnostics).Code));
    }

    [Fact]
    public void Processes_that_appear_late_get_their_room()
    {
        const string Text = """
            short n; byte live;
            proctype Cell() { live++; if :: live < 12 -> run Cell() :: else -> assert(false) fi }
            init { do :: n < 3000 -> n++ :: else -> break od; run Cell() }
            """;
        Assert.Equal("fh", Pml.Check(Text).VerdictLetters());
    }

    [Fact]
    [Hunted]
    public void Mangled_programs_get_a_verdict_or_an_error_and_never_a_crash()
    {
        var examples = Programs.Select<object[], string>(row => (string)row[0]);
        var randomPrograms = Enumerable
            .Range(1, 10)
            .Select(seed => new RandomProgram(new Dice(seed), hasAssertions: true).Text + "ltl { [] <> g }");
        List<string> sources = [.. examples, .. randomPrograms];
        CheckOptions limits = new() { MemoryBytes = 6 << 20, Timeout = TimeSpan.FromSeconds(1) };
        int accepted = 0;
        foreach (int seed in Dice.Seeds(1500))
        {
            Dice dice = new(seed);
            string text = ChangeOneWord(dice.Pick(sources), dice);
            var failure = Record.Exception(() => Pml.Parse(text).Check(limits));
            Assert.True(failure is null or ModelException, $"{failure} for\n{text}");
            if (failure is null)
            {
                accepted++;
            }
        }

        Assert.True(accepted > 100, $"only {accepted} were accepted");
    }

    /// <summary>Drops a word of a text, or puts another of its words in that place.</summary>
    private static string ChangeOneWord(string text, Dice dice)
    {
        string[] words = Regex.Split(text, @"\b|\s");
        int place = dice.Below(words.Length);
        words[place] = dice.OneIn(3) ? "" : dice.Pick(words);
        return string.Join(' ', words);
    }

    /// <summary>Checks that Spin, without its optimisations, finds no error and a number of states.</summary>
    private static void AssertSpinFinds(int states, string text)
    {
        using Scratch scratch = new();
        string[] flags = text.Contains("priority", StringComparison.Ordinal) ? ["-o1", "-o2"] : ["-o1", "-o2", "-o3"];
        ReferenceTool.Run("spin", scratch.Folder, [.. flags, "-a", scratch.Write("model.pml", text + "\n")]);
        ReferenceTool.Run("gcc", scratch.Folder, "-w", "-DNOREDUCE", "-o", "pan", "pan.c");
        string output = ReferenceTool.Run(Path.Combine(scratch.Folder, "pan"), scratch.Folder, "-w10");
        string found = Regex.Match(output, @"errors: 0\s+(\d+) states, stored").Groups[1].Value;
        Assert.True(found == $"{states}", $"Spin finds {found} for {text}");
    }
}
