namespace Interlock.Tests.Cli;

/// <summary>The command <c>simulate</c>: at random, along a saved trace, and step by step.</summary>
public sealed class SimulateTests : IDisposable
{
    private const string Processes = "byte n; active proctype Up() { do :: n++; assert(n < 3) :: n = 0 od }";
    private const string Circuit = """
        MODULE main IVAR add : unsigned word[40]; VAR sum : unsigned word[40]; n : 0..3;
        ASSIGN init(n) := 0; next(n) := n < 3 ? n + 1 : 0; next(sum) := sum + add;
        INVARSPEC n < 3
        """;

    private readonly Scratch _scratch = new();

    public static TheoryData<string, string> Models => new() { { "m.pml", Processes }, { "m.smv", Circuit } };

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void A_seed_repeats_its_run(string file, string text)
    {
        string model = _scratch.Write(file, text);
        string TraceWith(int seed)
        {
            var call = Call.Run("simulate", model, "--seed", $"{seed}", "--steps", "30", "--json");
            return call.Json["trace"]!.ToJsonString();
        }

        Assert.Equal(TraceWith(seed: 5), TraceWith(seed: 5));
        Assert.NotEqual(TraceWith(seed: 5), TraceWith(seed: 6));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_saved_trace_replays_and_an_altered_one_stops_where_it_differs(string file, string text)
    {
        string model = _scratch.Write(file, text);
        string traces = Path.Combine(_scratch.Folder, "traces");
        Call.Run("check", model, "--traces", traces);
        string saved = Directory.GetFiles(traces, "*.json").Single();
        Assert.Equal(0, Call.Run("simulate", model, "--replay", saved).ExitCode);

        string altered = File.ReadAllText(saved).Replace("\"n\": \"1\"", "\"n\": \"2\"", StringComparison.Ordinal);
        var call = Call.Run("simulate", model, "--json", "--replay", _scratch.Write("altered.json", altered));
        Assert.Equal(1, call.ExitCode);
        Assert.Single(call.Json["trace"]!["steps"]!.AsArray());
        string? reason = (string?)call.Json["results"]![0]!["reason"];
        Assert.StartsWith("step 1 cannot be taken", reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{ nonsense", "not valid JSON")]
    [InlineData("[]", "wrong type")]
    [InlineData("{ \"schema\": 2 }", "\"schema\" is not 1")]
    [InlineData("{ \"schema\": 1, \"results\": [] }", "no \"trace\"")]
    [InlineData("{ \"schema\": 1, \"trace\": { \"steps\": [{}], \"loop\": 1 } }", "\"loop\"")]
    public void A_file_that_is_no_trace_is_refused(string json, string message)
    {
        var call = Call.Run("simulate", _scratch.Write("m.pml", Processes), "--replay", _scratch.Write("t.json", json));
        Assert.Equal(2, call.ExitCode);
        Assert.Contains(message, call.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_person_chooses_each_step()
    {
        string[] answers = ["1", "1", "nine", "1", "1", "1", "1"];
        var call = Call.Answering(answers, "simulate", _scratch.Write("m.pml", Processes), "--interactive");
        Assert.Equal(1, call.ExitCode);
        Assert.Contains("[2] Up[0] at line 1: n = 0", call.Error, StringComparison.Ordinal);
        Assert.Contains("the assertion fails", call.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("m.pml", "init { skip; false }")]
    [InlineData("m.smv", "MODULE main VAR b : boolean; TRANS !b & next(b)")]
    public void A_run_that_is_stuck_is_a_deadlock(string file, string text)
    {
        var call = Call.Run("simulate", _scratch.Write(file, text), "--json");
        Assert.Equal("deadlock", (string?)call.Json["results"]![0]!["name"]);
    }
}
