using Interlock.Tests.Cli;
using static Interlock.Tests.Synthesis.TableAutomaton;

namespace Interlock.Tests.Synthesis;

/// <summary>
/// Supervisors that keep marked states within reach: textbook plants, random ones, and each language.
/// </summary>
public sealed class NonBlockingTests
{
    /// <summary>Two vehicles that block each other for ever once both are on the single track.</summary>
    private const string Track = """
        MODULE main
        IVAR go_e : boolean; go_w : boolean; east_moves : boolean;
        VAR e : {yard, s1, s2}; w : {yard, s1, s2};
        ASSIGN init(e) := yard; init(w) := yard;
          next(e) := case !east_moves | !go_e : e; e = yard : s1; e = s1 : s2; TRUE : yard; esac;
          next(w) := case east_moves | !go_w : w; w = yard : s2; w = s2 : s1; TRUE : yard; esac;
        INVARSPEC NAME apart := e = yard | e != w

        """;

    private const string Home = "CTLSPEC NAME home := AG EF (e = yard & w = yard)\n";

    private static readonly SynthesisOptions BothVehicles = new() { Controllable = ["go_e", "go_w"], OnlyBlock = true };

    /// <summary>Ramadge and Wonham's maze. Each animal's first room swaps its number with room 0.</summary>
    [Fact]
    public void Cat_and_mouse_keep_six_states()
    {
        TableAutomaton cat = new([
            (2, 1, 1),
            (1, 3, 0),
            (0, 5, 2),
            (2, 7, 3),
            (3, 9, 4),
            (4, 11, 2),
            (1, 12, 3),
            (3, 14, 1),
        ]);
        TableAutomaton mouse = new([(4, 21, 2), (2, 23, 1), (1, 25, 4), (4, 27, 0), (0, 29, 3), (3, 31, 4)]);
        TableAutomaton[] rooms =
        [
            Zone(([5, 11], [1, 7]), ([25, 31], [21, 27])),
            Zone(([1, 14], [3, 12]), ([23], [25])),
            new([(0, 5, 1), (1, 3, 0), (1, 21, 2), (2, 23, 1)]),
            Zone(([7, 12], [9, 14]), ([29], [31])),
            new([(0, 29, 1), (1, 27, 0), (1, 9, 2), (2, 11, 1)]),
        ];
        AssertSupervisorIsSupremal(new EventPlant([cat, mouse], rooms), states: 6);
    }

    /// <summary>Two machines and a test unit, which sends bad parts back into the first buffer.</summary>
    [Fact]
    public void The_transfer_line_keeps_28_states()
    {
        TableAutomaton testUnit = new([(0, 5, 1), (1, 6, 0), (1, 8, 0)]);
        EventPlant line = new([Cycle(1, 2), Cycle(3, 4), testUnit], [Buffer(3, [2, 8], [3]), Buffer(1, [4], [5])]);
        AssertSupervisorIsSupremal(line, states: 28);
    }

    /// <summary>Five guided vehicles that share four zones and a parts station, and serve three workstations.</summary>
    [Fact]
    public void The_guided_vehicles_keep_4406_states()
    {
        EventPlant vehicles = new(
            [
                Cycle(11, 10, 13, 12),
                Cycle(21, 18, 20, 22, 23, 24, 26, 28),
                Cycle(33, 34, 31, 32),
                Cycle(41, 40, 42, 43, 44, 46),
                Cycle(51, 50, 53, 52),
            ],
            [
                Zone(([11, 13], [10, 12]), ([20, 23], [22, 24])),
                Zone(([18, 24], [20, 26]), ([31, 33], [32, 34])),
                Zone(([21, 26], [18, 28]), ([41, 44], [40, 46])),
                Zone(([40, 43], [42, 44]), ([51, 53], [50, 52])),
                Zone(([10], [13]), ([22], [23])),
                Cycle(32, 50),
                Cycle(46, 50),
                Cycle(12, 34),
                Cycle(28, 42),
            ]
        );
        Assert.Equal(4406, vehicles.Under(Synthesize(vehicles).Controller!).States.Count);
    }

    /// <summary>Each of two jobs needs both tools, and they take them in opposite orders.</summary>
    [Fact]
    public void Two_jobs_never_hold_one_tool_each()
    {
        EventPlant cell = new(
            [Cycle(1, 3, 4), Cycle(5, 7, 8)],
            [Zone(([1], [4]), ([7], [8])), Zone(([3], [4]), ([5], [8]))]
        );
        AssertSupervisorIsSupremal(cell, states: 5);
    }

    [Fact]
    [Hunted]
    public void The_supervisor_is_that_of_a_naive_algorithm()
    {
        var outcomes = Dice.InParallel(80, seed =>
        {
            var plant = RandomPlant(new Dice(seed));
            var expected = plant.SupervisedSteps();
            var report = Synthesize(plant);
            Assert.Equal((seed, expected is not null), (seed, report.Controller is not null));
            if (report.Controller is { } controller)
            {
                Assert.True(expected!.SetEquals(plant.Under(controller).Steps), $"seed {seed}");
            }
            else
            {
                Assert.True(report.Results[0].Trace is not null && report.Conflict.Count > 0, $"seed {seed}");
            }

            // A controller that has no requests must find its way to each marked state by itself.
            SynthesisOptions driving = new() { Controllable = plant.Controllable, Drive = true };
            var driven = Models.Parse(plant.Text, "plant.smv").Synthesize(driving, Smv.Limits);
            Assert.Equal((seed, expected is not null), (seed, driven.Controller is not null));
            return expected is null ? 0 : 1;
        });
        Assert.InRange(outcomes.Average(), 0.2, 0.85);
    }

    /// <summary>
    /// The check of the closed loop and the replay of a lost play are the references here. As state variables, the
    /// controlled inputs are set before the environment's offer is known.
    /// </summary>
    [Fact]
    [Hunted]
    public void Each_verdict_under_fairness_and_liveness_has_its_evidence()
    {
        var verdicts = Dice.InParallel(60, seed =>
        {
            Dice dice = new(seed);
            string text =
                $"{new TableGame(dice, hasLiveness: true).Text}\nCTLSPEC NAME home := AG EF s = {dice.Below(2)}";
            if (dice.OneIn(2))
            {
                text = text.Replace("a : boolean;", "VAR a : boolean;", StringComparison.Ordinal);
            }

            SynthesisOptions wanted = new()
            {
                Controllable = ["a", "b"],
                Drive = dice.OneIn(2),
                Enforce = dice.OneIn(2) ? ["home"] : [],
            };
            var report = Models.Parse(text, "game.smv").Synthesize(wanted, Smv.Limits);
            var answer = report.Results[0];
            Assert.Equal((seed, answer.Verdict == Verdict.Holds), (seed, report.Controller is not null));
            Assert.Equal((seed, answer.Verdict == Verdict.Fails), (seed, answer.Trace is not null));
            Assert.True(answer.Verdict != Verdict.Unknown || wanted.Enforce.Count == 0, $"seed {seed}");
            return answer.Verdict;
        });
        Assert.Contains(Verdict.Holds, verdicts);
        Assert.Contains(Verdict.Fails, verdicts);
    }

    [Theory]
    [InlineData(Home)]
    [InlineData("CTLSPEC AG EF e = s2 & AG EF w = s1")]
    [InlineData("CTLSPEC AG (EF e = s2 & (e = yard | e != w) & EF w = s1)")]
    [InlineData(Home + "JUSTICE east_moves\nJUSTICE e = s2")]
    public void Each_form_of_the_property_is_enforced(string property)
    {
        var model = Model.Parse(Track + property, "track.smv");
        var report = model.Synthesize(BothVehicles, Smv.Limits);
        Assert.Equal(("hhhhh", 5), (report.VerdictLetters(), report.WinningStates.Count));
        Assert.Equal(
            "hhh",
            model.Synthesize(BothVehicles with { OnlyBlock = false, Drive = true }, Smv.Limits).VerdictLetters()
        );
    }

    [Fact]
    public void Non_blocking_goes_with_liveness()
    {
        const string Leaves = "LTLSPEC G F e = yard\nJUSTICE east_moves";
        var report = Model
            .Parse(Track + Home + Leaves, "track.smv")
            .Synthesize(BothVehicles with { OnlyBlock = false }, Smv.Limits);
        Assert.Equal("hhhh", report.VerdictLetters());
    }

    [Fact]
    public void Marked_states_count_beside_the_chosen_properties_and_in_a_suggestion()
    {
        using Scratch scratch = new();
        string[] call =
        [
            "synth",
            scratch.Write("track.smv", Track),
            "--only-block",
            "--sensor",
            "east_moves",
            "--json",
        ];
        string[] marked = ["--marked", "e = s2", "--marked", "w = s1"];
        var built = Call.Run([.. call, .. marked, "--controllable", "go_e,go_w", "--property", "apart"]);
        var names = built.Json["results"]!.AsArray().Select(result => (string)result!["name"]!);
        Assert.Equal((0, "realizable apart marked_1 marked_2"), (built.ExitCode, string.Join(' ', names.Take(4))));

        Assert.Equal(
            1,
            Call.Run([
                .. call,
                "--marked",
                "e = s1 & w = s2 & e = w",
                "--controllable",
                "go_e,go_w",
                "--decide",
            ]).ExitCode
        );
        Assert.Equal(
            """["go_e","go_w"]""",
            Call.Run([.. call, .. marked, "--suggest"]).Json["suggestions"]![0]!["controllable"]!.ToJsonString()
        );
    }

    [Theory]
    [InlineData(
        "trap.vhd",
        "caught = '0'",
        """
            entity trap is port (clk, step : in bit); end;
            architecture rtl of trap is
              signal caught : bit := '0';
            begin
              process (clk) begin
                if clk'event and clk = '1' then caught <= caught or step; end if;
              end process;
            end;
            """
    )]
    [InlineData("trap.aag", "!caught", "aag 3 1 1 0 1\n2\n4 7\n6 3 5\ni0 step\nl0 caught\n")]
    public void A_circuit_is_kept_out_of_a_trap(string file, string marked, string text)
    {
        var model = Model.Parse(text, file);
        SynthesisOptions wanted = new() { Controllable = ["step"], Marked = [marked] };
        var report = model.Synthesize(wanted, Smv.Limits);
        Assert.Equal("hh", report.VerdictLetters());
        Assert.Equal([false], new RunningController(report.Controller!).Step(pin => pin.IsRequest));

        var error = Assert.Throws<ModelException>(() => model.Synthesize(wanted with { Marked = ["cought"] }));
        Assert.Equal("--marked", error.Diagnostics[0].Location!.File);
    }

    [Fact]
    public void Marked_states_are_a_further_goal_in_CIF()
    {
        const string Text = """
            plant door:
              controllable open, shut, weld;
              location closed: initial; marked; edge open goto wide; edge weld goto welded;
              location wide: edge shut goto closed;
              location welded: marked;
            end
            """;
        var model = Model.Parse(Text, "door.cif");
        Assert.Equal(3, model.Synthesize(options: Smv.Limits).States);
        Assert.Equal(2, model.Synthesize(new() { Marked = ["door.wide"] }, Smv.Limits).States);
    }

    [Fact]
    public void A_play_that_blocks_ends_where_the_marked_states_are_out_of_reach()
    {
        const string Text = """
            MODULE main IVAR go : boolean; slips : boolean; VAR at : {bank, ice, far, water};
            ASSIGN init(at) := bank;
              next(at) := case at = bank & go : ice; at = ice & slips : water; at = ice : far; TRUE : at; esac;
            CTLSPEC NAME crosses := AG EF at = far
            """;
        var model = Model.Parse(Text, "ice.smv");
        SynthesisOptions wanted = new() { Controllable = ["go"] };
        var report = model.Synthesize(wanted, Smv.Limits);
        Assert.Equal(("f", "bank ice water"), (report.VerdictLetters(), report.Results[0].Trace!.Column("at")));

        var play = model.OpenMatch(wanted, Smv.Limits);
        Dictionary<string, string> stay = new() { ["go"] = "FALSE" };
        Dictionary<string, string> go = new() { ["go"] = "TRUE" };
        Assert.Equal((false, true), (play([stay, stay, go]).IsOver, play([go, go, go]).IsOver));
    }

    [Fact]
    public void Nothing_is_written_while_a_property_fails_that_was_not_left_out()
    {
        using Scratch scratch = new();
        string file = Path.Combine(scratch.Folder, "track.c");
        string model = scratch.Write("track.smv", Track + Home + "CTLSPEC NAME meet := EF (e = s1 & w = s2)");
        string[] call = ["synth", model, "--controllable", "go_e,go_w", "--only-block", "-o", file];
        Assert.Equal((1, false), (Call.Run(call).ExitCode, File.Exists(file)));

        string[] others = ["--property", "apart", "--property", "home"];
        Assert.Equal((1, true), (Call.Run([.. call, .. others]).ExitCode, File.Exists(file)));
    }

    private static Report Synthesize(EventPlant plant) =>
        Models
            .Parse(plant.Text, "plant.smv")
            .Synthesize(new() { Controllable = plant.Controllable, OnlyBlock = true }, Smv.Limits);

    private static void AssertSupervisorIsSupremal(EventPlant plant, int states)
    {
        var closedLoop = plant.Under(Synthesize(plant).Controller!);
        Assert.Equal(states, closedLoop.States.Count);
        Assert.True(plant.SupervisedSteps()!.SetEquals(closedLoop.Steps));
    }

    private static EventPlant RandomPlant(Dice dice)
    {
        int[] events = [1, 2, 3, 5, 6, 7, 9];
        TableAutomaton RandomAutomaton(int edgeCount)
        {
            int size = dice.Between(2, 4);
            var ring = Enumerable
                .Range(0, size)
                .Select(state => (From: state, Event: dice.Pick(events), To: (state + 1) % size));
            var more = Enumerable
                .Range(0, edgeCount)
                .Select(_ => (From: dice.Below(size), Event: dice.Pick(events), To: dice.Below(size + 1)));
            return new TableAutomaton([.. ring.Concat(more).DistinctBy(edge => (edge.From, edge.Event))]);
        }

        TableAutomaton first = new([.. RandomAutomaton(3).Edges, (0, 11, 1)]);
        string[] markings = [dice.Pick("0..", "00.", "000"), dice.Pick("...", "1..", ".1.")];
        return new EventPlant([first, RandomAutomaton(2)], [RandomAutomaton(1)])
        {
            Markings = markings,
            HasDeadEnds = dice.OneIn(2),
        };
    }
}
