using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Output.Files;

namespace Interlock.Tests.Cli;

/// <summary>Whatever stops the work, there is no verdict that was not reached, and no file that is half written.</summary>
public sealed class EndingTests : IDisposable
{
    private const string Counter =
        "MODULE main IVAR up : boolean; VAR n : word[40]; a : word[24]; b : word[24]; ASSIGN init(n) := 0ud40_0; next(n) := n + 0ud40_1; next(a) := up ? a * b + 0ud24_1 : b; INVARSPEC n != !0ud40_0 | a * b = 0ud24_77";
    private const string Actions =
        "act a: Nat; proc P(i, j: Nat) = a(0) . P(i + 1, j) + a(1) . P(i, j + 1); init P(0, 0);";

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Endless =>
        [
            "check m.smv --engine bdd",
            "check m.smv --engine sat",
            "check m.smv --engine explicit",
            "check m.smv",
            "explore m.smv",
            "synth m.smv --controllable up -o OUT.c",
            "schedule m.smv --reward up -o OUT.csv",
            "check m.pml -D N=30000",
            "check m.pml -D N=30000 --ltl []<>(a<N)",
            "explore m.pml -D N=30000 -o OUT.aut",
            "check m.mcrl2 --formula f.mcf",
            "explore m.mcrl2 --reduce branching -o OUT.aut",
            "compare m.mcrl2 m.mcrl2 --equivalence weak",
        ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Endless))]
    public void Each_engine_stops_when_it_is_interrupted_or_out_of_memory(string call)
    {
        using CancellationTokenSource interruption = new(TimeSpan.FromSeconds(0.7));
        Assert.All(
            [
                Call.Until(interruption.Token, Words($"{call} --json")),
                Call.Run(Words($"{call} --json --memory 300K --timeout 3")),
            ],
            ending =>
            {
                Assert.True(ending.ExitCode == 3, ending.Output);
                Assert.All(ending.Json["results"]!.AsArray(), result =>
                    Assert.Equal("unknown", (string?)result!["verdict"])
                );
            }
        );
        Assert.Empty(Directory.GetFiles(_scratch.Folder, "out*"));
    }

    [Theory]
    [InlineData("explore m.mcrl2")]
    [InlineData("check wide.smv")]
    public void A_process_whose_heap_is_capped_ends_undecided(string call)
    {
        _scratch.Write("wide.smv", "MODULE main VAR a : array 0..100000 of word[64]; INVARSPEC a[0] = a[1]");
        using var tool = Running.Tool(Words($"{call} --json --memory 8G"), ("DOTNET_GCHeapHardLimit", "0x4000000"));
        var ending = tool.End();
        Assert.Equal((3, ""), (ending.ExitCode, ending.Error));
        Assert.Contains("memory", (string?)ending.Json["stoppedBy"]);
    }

    [NeedsTool("sh")]
    public void A_closed_pipe_keeps_the_exit_code_and_a_full_device_is_an_error()
    {
        string Shell(string line) =>
            ReferenceTool.Run(
                "sh",
                _scratch.Folder,
                [
                    "-c",
                    line,
                    "sh",
                    .. ToolProcess.Tool,
                    "check",
                    Repository.File("examples/level-crossing/crossing.smv"),
                    "-D",
                    "WAIT=0",
                ]
            );
        Assert.Equal("1\n", Shell("(\"$@\"; echo $? >code) | true; cat code"));
        Assert.Matches(
            @"\A2\ninterlock: cannot write the report: .*\n\z",
            Shell(File.Exists("/dev/full") ? "\"$@\" >/dev/full; echo $?" : "\"$@\" 1<code; echo $?")
        );
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_no_other()
    {
        string path = _scratch.Write("result.aut", "old");
        Assert.Throws<InputException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write("half"u8);
                throw new IOException("No space left on device");
            }));
        Assert.Equal(("old", 1), (File.ReadAllText(path), Directory.GetFiles(_scratch.Folder).Length));
    }

    private string[] Words(string call)
    {
        Dictionary<string, string> files = new()
        {
            ["m.smv"] = Counter,
            ["m.pml"] = Cluster.Counters.Text,
            ["m.mcrl2"] = Actions,
            ["f.mcf"] = "nu X . mu Y . <a(0)>X || <a(1)>Y",
        };
        return
        [
            .. call.Split(' ')
                .Select(word =>
                    files.TryGetValue(word, out string? text) ? _scratch.Write(word, text)
                    : word.StartsWith("OUT", StringComparison.Ordinal) || word == "wide.smv"
                        ? Path.Combine(_scratch.Folder, word.ToLowerInvariant())
                    : word
                ),
        ];
    }
}
