using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Interlock.Tests.Cli;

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

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_combination_is_checked_and_each_change_is_named()
    {
        string csv = Path.Combine(_scratch.Folder, "t.csv"),
            page = Path.Combine(_scratch.Folder, "t.html"),
            tests = Path.Combine(_scratch.Folder, "t.xml");
        var call = Sweep(
            Counter,
            "-D",
            "TOP=2..3,5",
            "-D",
            "FLAW=0,1",
            "--csv",
            csv,
            "--report",
            page,
            "--junit",
            tests
        );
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
            File.ReadLines(csv).Select(line => string.Join(',', line.Split(',')[..3]))
        );
        Assert.Contains("<title>TOP=5, FLAW=1: fails</title>", File.ReadAllText(page));
        Assert.Equal(3, XDocument.Load(tests).Descendants("failure").Count());
    }

    [Fact]
    public void A_sweep_resumes_and_a_changed_file_is_never_answered_from_the_journal()
    {
        string Known(params string[] options) =>
            string.Concat(
                Sweep(Counter, ["-D", "FLAW=0", "--json", .. options]).Json["instances"]!
                    .AsArray()
                    .Select(own =>
                        $"{((bool)own!["fromJournal"]! ? "j" : "-")}{((string)own["results"]![0]!["verdict"]!)[0]}"
                    )
            );
        Assert.Equal("-h-f", Known("-D", "TOP=3..4"));
        File.AppendAllText(Journal, "\n{\"format\":1,\"question\":\"to");
        Assert.Equal("-hjhjf", Known("-D", "TOP=2..4", "--timeout", "100"));
        Assert.Equal("jh", Known("-D", "TOP=2"));
        Assert.Equal("-h", Known("-D", "TOP=2", "--fresh"));
        Assert.Equal("-f", Known("-D", "TOP=2", "--invariant", "n < 1"));
        _scratch.Write("bound.h", "#define BOUND 5");
        Assert.Equal("-h-h", Known("-D", "TOP=3..4"));
    }

    [Fact]
    public void What_a_limit_stopped_is_tried_again_under_another_and_alone_if_it_needs_all_the_memory()
    {
        JsonNode Instances(string memory) =>
            Call.Run(
                "sweep",
                _scratch.Write("c.pml", Cluster.Counters.Text),
                "-D",
                "N=400,401",
                "--no-reduction",
                "--threads",
                "2",
                "--memory",
                memory,
                "--journal",
                Journal,
                "--json"
            ).Json["instances"]!;
        Assert.Equal("the memory limit was reached", (string?)Instances("8M")[0]!["stoppedBy"]);
        Assert.True((bool)Instances("8M")[0]!["fromJournal"]!);
        Assert.Equal(
            [$"{400 * 400 * 8}", $"{401 * 401 * 8}"],
            Instances("40M").AsArray().Select(own => (string?)own!["statistics"]!["states"])
        );
    }

    [Fact]
    public void Schedules_and_games_are_swept()
    {
        var cycles = Sweep(
            "MODULE main VAR n : 0..9; ASSIGN init(n) := 0; next(n) := n < TOP ? n + 1 : 0;",
            "-D",
            "TOP=1..3",
            "--reward",
            "n = 0",
            "--json"
        );
        Assert.Equal(
            ["1/2", "1/3", "1/4"],
            cycles.Json["instances"]!.AsArray().Select(own => (string?)own!["throughput"])
        );
        var games = Sweep(
            "MODULE main IVAR stop : boolean; VAR n : 0..9; ASSIGN init(n) := 0; next(n) := stop & n >= TOP ? n : min(n + 1, 9); INVARSPEC n < 4",
            "-D",
            "TOP=3..4",
            "--decide",
            "--controllable",
            "stop",
            "--json"
        );
        Assert.Equal(
            ["holds", "fails"],
            games.Json["instances"]!.AsArray().Select(own => (string?)own!["results"]![0]!["verdict"])
        );
    }

    [Fact]
    public void An_instance_with_an_error_is_named_and_values_stay_text()
    {
        string csv = Path.Combine(_scratch.Folder, "t.csv"),
            page = Path.Combine(_scratch.Folder, "t.html");
        var call = Sweep(Counter, "-D", "TOP=2,=<script>", "-D", "FLAW=0", "--csv", csv, "--report", page);
        Assert.Equal((2, true), (call.ExitCode, call.Error.Contains("(with TOP==<script>)", StringComparison.Ordinal)));
        Assert.StartsWith("'=<script>,", File.ReadAllLines(csv)[2]);
        Assert.DoesNotContain("<script", File.ReadAllText(page));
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
        Assert.Equal((2, "notes"), (Sweep(Counter, "-D", "TOP=1", "-D", "FLAW=0").ExitCode, File.ReadAllText(Journal)));
    }

    [Fact]
    public void The_members_of_a_swarm_search_differently()
    {
        string model = _scratch.Write(
            "c.pml",
            Cluster.Counters.Text + "active proctype W() { a == 5 && b == 9 -> assert(false) }"
        );
        string Run(params string[] options) =>
            Call.Run([
                "check",
                model,
                "-D",
                "N=12",
                "--property",
                "assertions",
                "--memory",
                "8M",
                "--json",
                .. options,
            ]).Json["results"]![0]!["trace"]!.ToString();
        Assert.Equal(Run("--bitstate", "--seed", "4"), Run("--swarm", "1", "--seed", "4"));
        Assert.NotEqual(Run("--bitstate", "--seed", "4"), Run("--bitstate", "--seed", "5"));
    }

    private Call Sweep(string model, params string[] options) =>
        Call.Run(["sweep", _scratch.Write("counter.smv", model), "--journal", Journal, .. options]);
}
