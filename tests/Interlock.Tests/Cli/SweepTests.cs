using System.Text.Json.Nodes;
using System.Xml.Linq;
using Interlock.Tests.Cluster;

namespace Interlock.Tests.Cli;

/// <summary>The jobs that run on one machine: sweeps, with their journal and their outputs, and swarms.</summary>
public sealed class SweepTests : IDisposable
{
    private const string Counter = """
        #include "bound.h"
        MODULE main VAR n : 0..9;
        ASSIGN init(n) := 0; next(n) := n < TOP + FLAW ? n + 1 : 0;
        INVARSPEC NAME low := n < BOUND
        """;

    private readonly Scratch _scratch = new();

    public SweepTests() => _scratch.Write("bound.h", "#define BOUND 4");

    private string Journal => Path.Combine(_scratch.Folder, "journal.jsonl");

    private string CsvFile => Path.Combine(_scratch.Folder, "t.csv");

    private string PageFile => Path.Combine(_scratch.Folder, "t.html");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_combination_is_checked_and_each_change_is_named()
    {
        string junitFile = Path.Combine(_scratch.Folder, "t.xml");
        string[] outputs = ["--csv", CsvFile, "--report", PageFile, "--junit", junitFile];
        var call = Sweep(Counter, ["-D", "TOP=2..3,5", "-D", "FLAW=0,1", .. outputs]);
        Assert.Equal(1, call.ExitCode);
        Assert.Equal(
            [
                "low holds at TOP=3 and fails at TOP=5, with FLAW=0",
                "low holds at TOP=2 and fails at TOP=3, with FLAW=1",
                "low holds at FLAW=0 and fails at FLAW=1, with TOP=3",
            ],
            call.Output.Split('\n').Where(line => line.StartsWith("low", StringComparison.Ordinal))
        );
        Assert.Equal(
            ["TOP,FLAW,low", "2,0,holds", "2,1,holds", "3,0,holds", "3,1,fails", "5,0,fails", "5,1,fails"],
            File.ReadLines(CsvFile).Select(line => string.Join(',', line.Split(',')[..3]))
        );
        Assert.Contains("<title>TOP=5, FLAW=1: fails</title>", File.ReadAllText(PageFile));
        Assert.Equal(3, XDocument.Load(junitFile).Descendants("failure").Count());
    }

    [Fact]
    public void A_sweep_resumes_and_a_changed_file_is_never_answered_from_the_journal()
    {
        static string Describe(JsonNode instance) =>
            (bool)instance["fromJournal"]! ? $"{VerdictOf(instance)} (journal)" : VerdictOf(instance);
        IEnumerable<string> Answers(params string[] options) =>
            InstancesOf(Sweep(Counter, ["-D", "FLAW=0", "--json", .. options])).Select(Describe);

        Assert.Equal(["holds", "fails"], Answers("-D", "TOP=3..4"));

        // A process that is killed may leave half a line.
        File.AppendAllText(Journal, "\n{\"format\":1,\"question\":\"to");
        Assert.Equal(["holds", "holds (journal)", "fails (journal)"], Answers("-D", "TOP=2..4", "--timeout", "100"));
        Assert.Equal(["holds (journal)"], Answers("-D", "TOP=2"));
        Assert.Equal(["holds"], Answers("-D", "TOP=2", "--fresh"));
        Assert.Equal(["fails"], Answers("-D", "TOP=2", "--invariant", "n < 1"));
        _scratch.Write("bound.h", "#define BOUND 5");
        Assert.Equal(["holds", "holds"], Answers("-D", "TOP=3..4"));
    }

    [Fact]
    public void What_a_limit_stopped_is_tried_again_under_another_and_alone_if_it_needs_all_the_memory()
    {
        string model = _scratch.Write("c.pml", Counters.Text);
        string[] sweep = ["sweep", model, "-D", "N=400,401", "--no-reduction", "--threads", "2", "--journal", Journal];
        List<JsonNode> InstancesWith(string memory) => InstancesOf(Call.Run([.. sweep, "--memory", memory, "--json"]));

        Assert.Equal("the memory limit was reached", (string?)InstancesWith("8M")[0]["stoppedBy"]);
        Assert.True((bool)InstancesWith("8M")[0]["fromJournal"]!);
        var states = InstancesWith("40M").Select(instance => (string?)instance["statistics"]!["states"]);
        Assert.Equal([Counters.States(400), Counters.States(401)], states);
    }

    [Fact]
    public void Schedules_are_swept()
    {
        const string Cycle = "MODULE main VAR n : 0..9; ASSIGN init(n) := 0; next(n) := n < TOP ? n + 1 : 0;";
        var call = Sweep(Cycle, "-D", "TOP=1..3", "--reward", "n = 0", "--json");
        Assert.Equal(["1/2", "1/3", "1/4"], InstancesOf(call).Select(instance => (string?)instance["throughput"]));
    }

    [Fact]
    public void Games_are_swept()
    {
        const string Game = """
            MODULE main IVAR stop : boolean; VAR n : 0..9;
            ASSIGN init(n) := 0; next(n) := stop & n >= TOP ? n : min(n + 1, 9);
            INVARSPEC n < 4
            """;
        var call = Sweep(Game, "-D", "TOP=3..4", "--decide", "--controllable", "stop", "--json");
        Assert.Equal(["holds", "fails"], InstancesOf(call).Select(VerdictOf));
    }

    [Fact]
    public void An_instance_with_an_error_is_named_and_values_stay_text()
    {
        var call = Sweep(Counter, "-D", "TOP=2,=<script>", "-D", "FLAW=0", "--csv", CsvFile, "--report", PageFile);
        Assert.Equal(2, call.ExitCode);
        Assert.Contains("(with TOP==<script>)", call.Error, StringComparison.Ordinal);
        Assert.StartsWith("'=<script>,", File.ReadAllLines(CsvFile)[2]);
        Assert.DoesNotContain("<script", File.ReadAllText(PageFile));
    }

    [Theory]
    [InlineData("has no values", "-D", "TOP=3..1")]
    [InlineData("at most 10,000 instances", "-D", "TOP=1..2000000000", "-D", "FLAW=0,1")]
    [InlineData("this is a sweep of 'check'", "--keep", "TRUE")]
    [InlineData("--detach needs --cluster", "--detach")]
    public void A_wrong_call_is_refused(string message, params string[] options) =>
        Assert.Contains(message, Sweep(Counter, options).Error);

    [Fact]
    public void Another_file_is_not_taken_for_a_journal()
    {
        File.WriteAllText(Journal, "notes");
        Assert.Equal(2, Sweep(Counter, "-D", "TOP=1", "-D", "FLAW=0").ExitCode);
        Assert.Equal("notes", File.ReadAllText(Journal));
    }

    [Fact]
    public void The_members_of_a_swarm_search_differently()
    {
        const string Watcher = "active proctype W() { a == 5 && b == 9 -> assert(false) }";
        string model = _scratch.Write("c.pml", Counters.Text + Watcher);
        string[] check = ["check", model, "-D", "N=12", "--property", "assertions", "--memory", "8M", "--json"];
        string TraceWith(params string[] options) =>
            Call.Run([.. check, .. options]).Json["results"]![0]!["trace"]!.ToString();

        Assert.Equal(TraceWith("--bitstate", "--seed", "4"), TraceWith("--swarm", "1", "--seed", "4"));
        Assert.NotEqual(TraceWith("--bitstate", "--seed", "4"), TraceWith("--bitstate", "--seed", "5"));
    }

    private static List<JsonNode> InstancesOf(Call sweep) => [.. sweep.Json["instances"]!.AsArray().Cast<JsonNode>()];

    private static string VerdictOf(JsonNode instance) => (string)instance["results"]![0]!["verdict"]!;

    private Call Sweep(string model, params string[] options) =>
        Call.Run(["sweep", _scratch.Write("counter.smv", model), "--journal", Journal, .. options]);
}
