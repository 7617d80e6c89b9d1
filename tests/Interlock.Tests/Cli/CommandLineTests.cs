using System.Text;
using System.Text.Json.Nodes;

namespace Interlock.Tests.Cli;

/// <summary>The options, exit codes and outputs of <c>check</c> and <c>explore</c>, mostly on one counter.</summary>
public sealed class CommandLineTests : IDisposable
{
    private const string Counter = """
        #define TOP 2
        MODULE main
        VAR n : 0..TOP;
        ASSIGN init(n) := 0; next(n) := n < TOP ? n + 1 : 1;
        INVARSPEC NAME small := n < 3
        SPEC NAME returns := AX AF n = 0
        COMPUTE NAME climb := MIN[n = 0, n = TOP]
        """;

    private readonly Scratch _scratch = new();

    private string Model => _scratch.Write("counter.smv", Counter);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_json_document_follows_the_contract()
    {
        var call = Call.Run("check", Model, "--json");
        var expected = JsonNode.Parse(
            $$"""
            { "name": "returns", "kind": "ctl", "text": "AX AF n = 0", "verdict": "fails", "engine": "bdd",
              "location": { "file": {{JsonValue.Create(Model).ToJsonString()}}, "line": 6, "column": 1 },
              "trace": { "steps": [
                { "action": null, "values": { "n": "0" } },
                { "action": null, "values": { "n": "1" } },
                { "action": null, "values": { "n": "2" } }
              ], "loop": 1 } }
            """
        );
        var result = call.Json["results"]![1]!.AsObject();
        Assert.True(result.Remove("seconds"));
        Assert.True(JsonNode.DeepEquals(expected, result), result.ToJsonString());
        Assert.Equal((1, ""), (call.ExitCode, call.Error));
        Assert.Equal(1, (int)call.Json["schema"]!);
        Assert.Equal("check", (string?)call.Json["command"]);
        Assert.Equal("2", (string?)call.Json["values"]![0]!["value"]);
    }

    [Theory]
    [InlineData(0, "--property", "small")]
    [InlineData(1, "--property", "small", "-D", "TOP=3")]
    [InlineData(1, "--property", "small", "-DTOP=3")]
    [InlineData(
        0,
        "--ltl",
        "G F n = TOP",
        "--ctl",
        "EF n = 1",
        "--invariant",
        "n <= TOP",
        "--engine",
        "bdd",
        "--threads",
        "1",
        "--memory",
        "1G"
    )]
    [InlineData(0, "--invariant", "n > TOP -> FALSE")]
    [InlineData(1, "--invariant", "n > TOP -> FALSE", "--strict")]
    [InlineData(3, "--memory", "1K")]
    [InlineData(3, "--timeout", "0.000001")]
    public void Options_decide_the_exit_code(int code, params string[] options) =>
        Assert.Equal(code, Call.Run(["check", Model, .. options]).ExitCode);

    [Theory]
    [InlineData("did you mean 'small'?", "--property", "smal")]
    [InlineData("did you mean '--timeout'?", "--timout", "3")]
    [InlineData("--timeout needs a number", "--timeout", "soon")]
    [InlineData("--memory needs a size", "--memory", "-1")]
    [InlineData("--threads needs", "--threads", "0")]
    [InlineData("-D needs NAME=VALUE", "-D", "=3")]
    [InlineData("--reset is for VHDL", "--reset")]
    [InlineData("there is no module 'other'", "--top", "other")]
    [InlineData("'m' is not declared", "--ltl", "G m")]
    [InlineData("no such file", "missing.smv")]
    [InlineData("is not supported", "--language", "cobol")]
    public void A_wrong_call_exits_with_2_and_still_writes_json(string message, params string[] options)
    {
        var call = Call.Run(["check", Model, .. options, "--json"]);
        Assert.Equal((2, "error"), (call.ExitCode, (string?)call.Json["diagnostics"]![0]!["severity"]));
        Assert.Contains(message, (string?)call.Json["diagnostics"]![0]!["message"], StringComparison.Ordinal);
    }

    [Fact]
    public void Explore_counts_beyond_64_bits_and_reads_no_property()
    {
        string model = _scratch.Write("wide.txt", "MODULE main VAR w : word[100]; PSLSPEC always w");
        var call = Call.Run("explore", model, "--language", "smv", "--json");
        Assert.Equal("1267650600228229401496703205376", (string?)call.Json["statistics"]!["states"]);
    }

    [Fact]
    public void An_error_shows_its_line_with_a_caret()
    {
        string path = _scratch.Write("typo.smv", "MODULE main\nVAR door : boolean;\n\tINIT dor -- [red] \u001b\n");
        string expected = $"""
            {path}:3:7: error IL1003: 'dor' is not declared
                3 |  INIT dor -- [red] ?
                  |       ^^^
                  = did you mean 'door'?

            """;
        Assert.Equal(new Call(ExitCode: 2, Output: "", expected), Call.Run("check", path));
    }

    [Fact]
    public void A_lasso_shows_its_changes_and_its_loop()
    {
        const string Expected = """
            returns fails: AX AF n = 0
              0  start  n = 0
              1         n = 1
                        -- the loop starts here --
              2         n = 2
                        n = 1, back to step 1

            """;
        Assert.StartsWith(Expected, Call.Run("check", Model).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Traces_are_saved_as_json_and_vcd()
    {
        string folder = Path.Combine(_scratch.Folder, "new", "traces");
        Assert.Equal(1, Call.Run("check", Model, "--traces", folder).ExitCode);
        Assert.Equal(["returns.json", "returns.vcd"], Directory.GetFiles(folder).Select(Path.GetFileName).Order());

        var json = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "returns.json")))!;
        Assert.Equal(1, (int)json["trace"]!["loop"]!);
        string vcd = File.ReadAllText(Path.Combine(folder, "returns.vcd"));
        Assert.EndsWith("#0\nb0 v0\n0v1\n#1\nb1 v0\n1v1\n#2\nb10 v0\n#3\n", vcd, StringComparison.Ordinal);
    }

    [Fact]
    public void Verdicts_survive_a_trace_folder_that_cannot_be_written()
    {
        var call = Call.Run("check", Model, "--traces", Model, "--json");
        Assert.Equal(2, call.ExitCode);
        Assert.Equal(2, call.Json["results"]!.AsArray().Count);
        Assert.Equal(Counter, File.ReadAllText(Model));
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("latin1", "\r")]
    public void Encodings_and_line_ends_do_not_move_places(string encoding, string lineEnd)
    {
        string path = Path.Combine(_scratch.Folder, "tür.SMV");
        string text = "-- Tür\nMODULE main\n/* ö */ INIT x".ReplaceLineEndings(lineEnd);
        File.WriteAllText(path, text, Encoding.GetEncoding(encoding));
        Assert.StartsWith($"{path}:3:14: error", Call.Run("check", path).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Modules_may_be_spread_over_files()
    {
        string top = _scratch.Write("a.smv", "MODULE top VAR p : part; SPEC p.on");
        string part = _scratch.Write("b.smv", "MODULE part DEFINE on := TRUE;");
        Assert.Equal(0, Call.Run("check", top, part).ExitCode);
    }
}
