using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Output.Files;

namespace Interlock.Tests.Cli;

/// <summary>Whatever stops the work, it leaves no verdict that was not reached, and no half-written file.</summary>
public sealed class EndingTests : IDisposable
{
    /// <summary>Its 40-bit counter and its multiplier are too much for every engine.</summary>
    private const string HardCircuit = """
        MODULE main IVAR up : boolean; VAR n : word[40]; a : word[24]; b : word[24];
        ASSIGN init(n) := 0ud40_0; next(n) := n + 0ud40_1; next(a) := up ? a * b + 0ud24_1 : b;
        INVARSPEC n != !0ud40_0 | a * b = 0ud24_77
        """;

    private static readonly Dictionary<string, string> InputFiles = new()
    {
        ["m.smv"] = HardCircuit,
        ["wide.smv"] = "MODULE main VAR a : array 0..100000 of word[64]; INVARSPEC a[0] = a[1]",
        ["m.pml"] = Cluster.Counters.Text,
        ["m.mcrl2"] = "act a: Nat; proc P(i, j: Nat) = a(0) . P(i + 1, j) + a(1) . P(i, j + 1); init P(0, 0);",
        ["f.mcf"] = "nu X . mu Y . <a(0)>X || <a(1)>Y",
    };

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
        AssertUndecided(Call.Until(interruption.Token, Words($"{call} --json")));
        AssertUndecided(Call.Run(Words($"{call} --json --memory 300K --timeout 3")));
        Assert.Empty(Directory.GetFiles(_scratch.Folder, "out*"));
    }

    [Theory]
    [InlineData("explore m.mcrl2")]
    [InlineData("check wide.smv")]
    public void A_process_whose_heap_is_capped_ends_undecided(string call)
    {
        using var tool = ChildProcess.StartTool(
            Words($"{call} --json --memory 8G"),
            ("DOTNET_GCHeapHardLimit", "0x4000000")
        );
        var ending = tool.WaitForExit();
        Assert.Equal((3, ""), (ending.ExitCode, ending.Error));
        Assert.Contains("memory", (string?)ending.Json["stoppedBy"]);
    }

    [NeedsTool("sh")]
    public void A_closed_pipe_keeps_the_exit_code_and_a_full_device_is_an_error()
    {
        // In a script, "$@" is a failing check.
        string crossing = Repository.File("examples/level-crossing/crossing.smv");
        string[] check = [.. ToolProcess.Tool, "check", crossing, "-D", "WAIT=0"];
        string Shell(string script) => ReferenceTool.Run("sh", _scratch.Folder, ["-c", script, "sh", .. check]);

        Assert.Equal("1\n", Shell("(\"$@\"; echo $? >code) | true; cat code"));

        // Where there is no /dev/full, a file that is open for reading cannot be written either.
        string unwritableOutput = File.Exists("/dev/full") ? ">/dev/full" : "1<code";
        Assert.Matches(
            @"\A2\ninterlock: cannot write the report: .*\n\z",
            Shell($"\"$@\" {unwritableOutput}; echo $?")
        );
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_no_other()
    {
        static void WriteHalf(Stream stream)
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }

        string path = _scratch.Write("result.aut", "old");
        Assert.Throws<InputException>(() => AtomicFile.Write(path, WriteHalf));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Single(Directory.GetFiles(_scratch.Folder));
    }

    private static void AssertUndecided(Call call)
    {
        Assert.True(call.ExitCode == 3, call.Output);
        Assert.All(call.Json["results"]!.AsArray(), result => Assert.Equal("unknown", (string?)result!["verdict"]));
    }

    private string[] Words(string call) => [.. call.Split(' ').Select(Resolve)];

    /// <summary>An input file is written to the scratch folder, and an output named OUT goes there.</summary>
    private string Resolve(string word)
    {
        if (InputFiles.TryGetValue(word, out string? text))
        {
            return _scratch.Write(word, text);
        }

        bool isOutput = word.StartsWith("OUT", StringComparison.Ordinal);
        return isOutput ? Path.Combine(_scratch.Folder, word.ToLowerInvariant()) : word;
    }
}
