using System.Text.RegularExpressions;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Languages;

/// <summary>Quoted and dotted names, IN, clashes with constants, and text that could be read two ways.</summary>
public sealed partial class NameTests
{
    private const string Lamps = """
        MODULE lamp(on) VAR lit : boolean; ASSIGN init(lit) := FALSE; next(lit) := on;
        MODULE pair VAR left : lamp(TRUE); right : lamp(FALSE);
        MODULE main VAR lit : boolean; p : pair;

        """;

    /// <summary>A model, and its verdicts (h holds, f fails).</summary>
    public static readonly TheoryData<string, string> Accepted = new()
    {
        { "MODULE main VAR x : boolean; \"x\" : boolean; ASSIGN \"x\" := !x; SPEC x = \"x\" SPEC x != \"x\"", "fh" },
        { "MODULE main VAR \"a -- b\" : 0..1; \"c\\\" : 2..3; SPEC \"a -- b\" < \"c\\\" -- \"", "h" },
        { "MODULE \"m\"(\"p\") DEFINE \"VAR\" := \"p\"; MODULE main VAR \"i\" : \"m\"(TRUE); SPEC \"i\".\"VAR\"", "h" },
        { "MODULE main VAR s : {\"on hold\", \"1\"}; ASSIGN s := \"1\"; SPEC AG s = \"on hold\" SPEC s = \"1\"", "fh" },
        { "MODULE main VAR pc.0 : boolean; pc.1 : boolean; ASSIGN pc.1 := !pc.00; SPEC AG pc.0 != pc.1", "h" },
        { "MODULE main VAR n.0 : boolean; DEFINE n := n.0 ? 1 : 0; SPEC AG (n = 1 <-> n.0) SPEC n = 0", "hf" },
        { Lamps + "SPEC AF lit IN p.left SPEC AF lit IN p.right; SPEC AG !right.lit IN p", "hfh" },
        { Lamps + "LTLSPEC F lit IN p.left LTLSPEC NAME dark := F lit IN p.right", "hf" },
        { Lamps + "INVARSPEC !lit IN p.right INVARSPEC !lit IN p.left INVARSPEC !lit", "hff" },
        { Lamps + "PSLSPEC always !lit IN p.right; PSLSPEC always !lit IN p.left;", "hf" },
        { "MODULE main VAR m.x : boolean; x : boolean; ASSIGN m.x := TRUE; SPEC x IN m SPEC x", "hf" },
        { "MODULE m VAR a : boolean; MODULE main VAR i : m; s : {a, b}; SPEC s = a | s = b", "h" },
        { "MODULE m VAR x : boolean; MODULE main VAR a : m; s : {a, b}; SPEC s = a | s = b SPEC a.x", "hf" },
        { "MODULE unused VAR s : {a, b}; MODULE main VAR a : boolean; SPEC a | !a", "h" },
        {
            "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;\n"
                + "LTLSPEC n < 2 U [1,2] n = 2 LTLSPEC n < 2 U [0,1] n = 2\n"
                + "LTLSPEC G (n = 2 -> n > 0 S [2,2] n = 0)",
            "hfh"
        },
    };

    /// <summary>A model with a § where its error is, and a part of the message.</summary>
    public static readonly TheoryData<string, string> Clashes = new()
    {
        { "MODULE m VAR s : {a, b}; MODULE main VAR i : m; §a : boolean;", "also a symbolic constant" },
        { "MODULE m VAR §a : boolean; MODULE main VAR s : {a, b}; i : m;", "also a symbolic constant" },
        { "MODULE m VAR §a : array 0..1 of boolean; MODULE main VAR s : {a, b}; i : m;", "also a symbolic constant" },
        { "MODULE m MODULE main VAR s : {a, b}; §a : m;", "also a symbolic constant" },
        { "MODULE m DEFINE §a := TRUE; MODULE main VAR i : m; s : {a, b};", "also a symbolic constant" },
        { "MODULE m VAR §a : boolean; s : {a, b}; MODULE main VAR i : m; j : m;", "also a symbolic constant" },
        { "MODULE m VAR a : boolean; MODULE main VAR i : m; s : {a, b}; SPEC i.§a", "or a symbolic constant" },
        { "MODULE m VAR a : boolean; MODULE main VAR i : m; s : {a, b}; ASSIGN i.§a := TRUE;", "symbolic constant" },
        { "MODULE m(a) SPEC §a = b MODULE main VAR s : {a, b}; i : m(b);", "or a symbolic constant" },
    };

    [Theory]
    [MemberData(nameof(Accepted))]
    public void Names_mean_what_they_do_in_NuSMV(string text, string verdicts) =>
        Assert.Equal(verdicts, Smv.Verdicts(text));

    [Theory]
    [MemberData(nameof(Clashes))]
    public void A_name_that_is_also_a_constant_is_refused(string marked, string message) =>
        Smv.AssertError(marked, message);

    [NeedsTool("NuSMV")]
    public void NuSMV_gives_the_same_verdicts_and_refusals()
    {
        using Scratch scratch = new();
        string RunNuSmv(string text) =>
            ReferenceTool.Run("NuSMV", scratch.Folder, "-dcx", scratch.Write("m.smv", $"{text}\n"));

        foreach (object[] row in Accepted)
        {
            // NuSMV checks the properties in another order.
            string expected = (string)row[1];
            Assert.Equal(expected.Order(), VerdictsIn(RunNuSmv((string)row[0])).Order());
        }

        foreach (object[] row in Clashes)
        {
            string unmarked = ((string)row[0]).Replace("§", "", StringComparison.Ordinal);
            Assert.Matches("ambiguous|multiple declaration", RunNuSmv(unmarked));
        }
    }

    [Fact]
    public void In_the_1992_dialect_a_declared_name_wins_over_a_constant()
    {
        const string Text = """
            MODULE m(b) VAR a : boolean; ASSIGN a := b & 1;
            MODULE main VAR s : {a, b}; i : m(1); SPEC AG i.a
            """;
        Assert.Equal("h", Smv.Verdicts(Text));
    }

    [Fact]
    public void A_delay_may_be_asked_in_an_instance() =>
        Assert.Equal("1", Assert.Single(Smv.Check(Lamps + "COMPUTE MIN[!lit, lit] IN p.left").Values).Value);

    [Fact]
    public void Odd_names_reach_the_command_line_the_trace_and_its_replay()
    {
        using Scratch scratch = new();
        string model = scratch.Write(
            "m.smv",
            """
            MODULE main VAR "q [0]" : boolean; u.pc.1 : boolean;
            ASSIGN init("q [0]") := FALSE; next("q [0]") := TRUE; init(u.pc.1) := FALSE; next(u.pc.1) := "q [0]";
            """
        );
        string traces = Path.Combine(scratch.Folder, "traces");
        string[] modelAndProperty = [model, "--invariant", "!(\"q [0]\" & u.pc.1)"];
        Assert.Equal(1, Cli.Call.Run(["check", .. modelAndProperty, "--traces", traces]).ExitCode);
        Assert.Equal(0, Cli.Call.Run(["recheck", .. modelAndProperty, "--evidence", traces]).ExitCode);
        Assert.Equal(0, Cli.Call.Run("simulate", model, "--replay", Directory.GetFiles(traces, "*.json")[0]).ExitCode);
        Assert.Equal(0, Cli.Call.Run("check", model, "--ctl", "AF pc.1 IN u").ExitCode);
        var trace = Smv.Check($"{File.ReadAllText(model)} INVARSPEC !u.pc.1").Results[0].Trace!;
        Assert.Equal("FALSE TRUE TRUE", trace.Column("\"q [0]\""));
        Assert.Equal("FALSE FALSE TRUE", trace.Column("u.pc.1"));
    }

    [Theory]
    [InlineData("INVARSPEC n < §2.5", "real numbers are not supported")]
    [InlineData("INVARSPEC n < §1e-3", "real numbers are not supported")]
    [InlineData("INVARSPEC n < §f'1/2", "real numbers are not supported")]
    [InlineData("VAR r : {1, -§0.5};", "real numbers are not supported")]
    [InlineData("INVARSPEC §\"n\n", "must end on its line")]
    [InlineData("§FUN f : boolean -> boolean;", "uninterpreted functions are not supported")]
    [InlineData("SPEC TRUE IN §n", "no instance of a module")]
    [InlineData("SPEC TRUE IN §nowhere", "not declared")]
    [InlineData("VAR X : 0..3; LTLSPEC G §X - 1 < n", "or the temporal operator")]
    [InlineData("VAR w : word[2]; ASSIGN b := 1; SPEC §!w = 0ub2_01", "say which with parentheses")]
    [InlineData("ASSIGN next(n) := n mod 2 + 1; SPEC AG (§b = 1)", "cannot combine")]
    public void Text_that_could_be_misread_is_refused(string marked, string message) =>
        Smv.AssertError($"MODULE main VAR n : 0..3; b : boolean;\n{marked}", message);

    [NeedsTool("NuSMV")]
    [Hunted]
    public void The_flat_and_boolean_models_that_NuSMV_writes_keep_their_verdicts()
    {
        using Scratch scratch = new();
        string script = scratch.Write(
            "script",
            """
            go
            write_flat_model -o flat.smv
            build_boolean_model
            write_boolean_model -o bits.smv
            check_ctlspec
            check_invar
            quit

            """
        );
        foreach (int seed in Dice.Seeds(30))
        {
            Dice dice = new(seed);
            RandomModel model = new(dice, withCompassion: false, withMacros: false);
            string properties = $"SPEC {RandomFormula.Ctl(dice, model, 2).Text}\nINVARSPEC {model.Condition(2).Bare}\n";
            string original = scratch.Write("m.smv", model.Text + properties);
            string output = ReferenceTool.Run("NuSMV", scratch.Folder, "-dcx", "-source", script, original);
            string expected = VerdictsIn(output);
            foreach (string file in (string[])["flat.smv", "bits.smv"])
            {
                string written = File.ReadAllText(Path.Combine(scratch.Folder, file));
                Assert.Equal((seed, file, expected), (seed, file, Smv.Verdicts(written)));
            }
        }
    }

    private static string VerdictsIn(string output) =>
        string.Concat(NuSmvVerdict().Matches(output).Select(match => match.Groups[1].Value == "true" ? 'h' : 'f'));

    [GeneratedRegex(@"^-- (?:specification|invariant) .* is (true|false)$", RegexOptions.Multiline)]
    private static partial Regex NuSmvVerdict();
}
