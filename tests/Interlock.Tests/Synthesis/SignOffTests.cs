using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Synthesis;

/// <summary>What an engineer signs off: the header, the closed loop in SMV, and that the code was read back.</summary>
public sealed class SignOffTests : IDisposable
{
    private const string Hoist = """
        MODULE main
        IVAR move : {hold, lift, lower}; pace : 1..2;
        VAR height : 20..26;
        ASSIGN
          init(height) := 23;
          next(height) := case
            move = lift : min(height + pace, 26);
            move = lower : max(height - pace, 20);
            TRUE : height;
          esac;
        INVARSPEC NAME clear := height > 20 & height < 26

        """;

    private readonly Scratch _scratch = new();

    /// <summary>Designs, the rest of the call, and whether the closed loop can have the design's own words.</summary>
    private static (string Text, string Call, bool KeepsWords)[] Designs =>
        [
            (Hoist + "INVARSPEC height = 25 -> move != lift", "synth --controllable move", true),
            (Hoist, "synth --controllable move --invariant height<25", true),
            (Hoist, "schedule --keep height<26 --reward move=lift", true),
            (
                """
                #define TOP 3
                MODULE cell(go) VAR n : -2..5;
                ASSIGN init(n) := 0; next(n) := go & n < 5 ? n + 1 : max(n - 1, -2);
                INVARSPEC n < TOP
                MODULE main VAR w : signed word[2]; k : {0, 7, class}; go : array 0..1 of boolean;
                  a : cell(go[0] | w < 0sd2_0); b : cell(go[1] | k = 7);
                LTLSPEC G F a.n = 0
                """,
                "synth --controllable w,k,go",
                true
            ),
            (
                """
                MODULE pump(on, x) ASSIGN next(x) := on & x < 4 ? x + 1 : x;
                MODULE drain(x) ASSIGN next(x) := max(x - 1, 0);
                MODULE main IVAR on : boolean; VAR x : 0..4; p : process pump(on, x); q : process drain(x);
                ASSIGN init(x) := 0;
                """,
                "schedule --keep x<3 --reward q.running&x>0",
                true
            ),
            (Hoist.Replace("main", "hoist", StringComparison.Ordinal), "synth --controllable move", false),
        ];

    [NeedsTool("NuSMV")]
    public void NuSMV_proves_each_closed_loop_as_it_stands()
    {
        foreach (var (text, arguments, keepsWords) in Designs)
        {
            string[] call = arguments.Split(' ');
            string loop = PathOf("loop.smv");
            var run = Call.Run([call[0], _scratch.Write("design.smv", text), .. call[1..], "-o", loop]);
            Assert.Equal(0, run.ExitCode);

            string printed = ReferenceTool.Run("NuSMV", _scratch.Folder, loop);
            var verdicts = Regex.Matches(printed, " is (true|false)").Select(line => line.Groups[1].Value);
            Assert.Equal(["true"], verdicts.Distinct());
            Assert.Equal(keepsWords, !File.ReadAllText(loop).Contains("The design as gates", StringComparison.Ordinal));
        }
    }

    [Fact]
    public void The_closed_loop_keeps_the_behaviour_that_is_safe()
    {
        Synthesize(Hoist + "SPEC EF height = 21 & EF height = 25").Save(PathOf("loop.smv"));
        var loop = Model.Load([PathOf("loop.smv")]);
        Assert.Equal(("hh", 5), (loop.Check(Smv.Limits).VerdictLetters(), (int)loop.Explore().States!));
    }

    [Theory]
    [InlineData("wrong.vhd")]
    [InlineData("wrong.smv")]
    public void Code_that_breaks_a_property_is_not_saved(string file)
    {
        var right = Synthesize(Hoist);
        var output = right.Typed!.Outputs[0];
        Controller wrong = new(right.Name, right.Logic)
        {
            Typed = right.Typed with { Outputs = [output with { Rules = [.. output.Rules.Skip(1)] }] },
            DesignNames = right.DesignNames,
            OpenLoop = right.OpenLoop,
            Origin = right.Origin,
        };
        var error = Assert.Throws<EvidenceException>(() => wrong.Save(PathOf(file)));
        Assert.Contains("read back, breaks 'clear'", error.Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public void The_header_names_the_call_the_sources_and_what_is_not_proved()
    {
        string text = (Hoist + "INVARSPEC NAME still := height = 23\n").ReplaceLineEndings("\r\n");
        string design = _scratch.Write("hoist.smv", text);
        string code = PathOf("hoist.c");
        var call = Call.Run("synth", design, "--controllable", "move", "--property", "clear", "-o", code, "--json");
        Assert.Equal([code, PathOf("hoist.h")], call.Json["files"]!.AsArray().Select(file => (string)file!));

        string header = File.ReadAllText(PathOf("hoist.h")).Replace("\n//  ... ", " ", StringComparison.Ordinal);
        Assert.StartsWith("// Interlock controller, format 2.", header, StringComparison.Ordinal);
        string[] parts =
        [
            "Command:  interlock synth ",
            "--controllable move --property clear -o",
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(design))),
            "Proved:\n//  * clear: height > 20 & height < 26\n",
            "NOT proved:\n//  * still was left out by --property, and fails: height = 23\n",
            "of height minus 20",
            "0 is hold, 1 is lift, 2 is lower",
        ];
        Assert.All(parts, part => Assert.Contains(part, header, StringComparison.Ordinal));
    }

    [NeedsTool("gcc")]
    public void A_header_of_the_user_s_stays_and_the_C_does_without_it()
    {
        const string Own = "#error this is another file\n";
        string header = _scratch.Write("code.h", Own);
        Synthesize(Hoist).Save(PathOf("code.c"));
        Assert.Equal(Own, File.ReadAllText(header));

        const string Main = """
            #include <stdio.h>
            #include "code.c"
            int main(void) {
              hoist_control_state state;
              hoist_control_inputs in = { .move_requested = HOIST_MOVE_LIFT, .pace = 2 };
              hoist_control_outputs out;
              hoist_control_init(&state);
              for (in.height = 21; in.height <= 25; in.height++) {
                hoist_control_step(&state, &in, &out);
                printf("%d", out.move == HOIST_MOVE_LIFT);
              }
              return 0;
            }

            """;
        Assert.Equal("11100", Programs.RunC(_scratch, Main));
    }

    [NeedsTool("gcc")]
    public void A_formula_stays_a_comment()
    {
        const string Name = "\"a */ b ??/ \\\"";
        string design = Hoist.Replace("height", Name, StringComparison.Ordinal);
        Synthesize(design).Save(PathOf("code.c"));
        Assert.Equal("", Programs.RunC(_scratch, "#include \"code.c\"\nint main(void) { return 0; }\n"));
    }

    public void Dispose() => _scratch.Dispose();

    private static Controller Synthesize(string design) =>
        Model.Parse(design, "hoist.smv").Synthesize(new() { Controllable = ["move"] }, Smv.Limits).Controller!;

    private string PathOf(string file) => Path.Combine(_scratch.Folder, file);
}
