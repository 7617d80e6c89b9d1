using System.Text.RegularExpressions;
using Interlock.Tests.Cli;
using Interlock.Tests.Languages.Promela;

namespace Interlock.Tests.Generation;

/// <summary>
/// Compiles and runs the programs that are generated from Promela, and checks that the model allows what their logs
/// record.
/// </summary>
public sealed class GeneratedProgramTests : IDisposable
{
    private const string Vending = """
        mtype = { coin, tea };
        chan slot = [1] of { mtype }; chan tray = [0] of { mtype, byte }; chan inner = [0] of { byte };
        active proctype Till() { byte sold; end: do :: slot?coin -> sold++; inner!sold od }
        active proctype Brewer() { byte cup; end: do :: inner?cup -> assert(cup < 3); tray!tea, cup od }
        active proctype Customer() { do :: slot!coin; tray?tea, _ :: break od }

        """;

    private const int RunsPerProgram = 4;

    private readonly Scratch _scratch = new();

    [Fact]
    public void The_logs_of_random_programs_replay_on_their_models()
    {
        var models = GenerateRandomPrograms();
        string output = Programs.RunCSharp(_scratch, string.Concat(models.Keys.Select(WriteDriver)));

        var lines = Regex.Matches(output, @"^(\d+) (\d) (\w+)$", RegexOptions.Multiline);
        var endingsBySeed = lines.ToLookup(line => line.Groups[1].Value, line => line.Groups[3].Value);
        Assert.True(lines.Count == RunsPerProgram * models.Count && models.Count > 50, output);
        Assert.Superset(
            new HashSet<string> { "Deadlock", "Finished", "Stopped" },
            endingsBySeed.SelectMany(endings => endings).ToHashSet()
        );
        foreach (var (seed, model) in models)
        {
            for (int run = 0; run < RunsPerProgram; run++)
            {
                // The run's name is on both sides so that a failure shows it.
                string name = $"{seed}-{run}";
                var replay = model.ReplayLog(Path.Combine(_scratch.Folder, $"{name}.log"), Smv.Limits);
                Assert.Equal($"{name}: ", $"{name}: {Assert.Single(replay.Results).Reason}");
            }

            // A run may fail, or deadlock, only if the check of the model finds that it can.
            string verdicts = model.Check(Smv.Limits).VerdictLetters();
            var endings = endingsBySeed[$"{seed}"];
            Assert.True(verdicts[0] == 'f' || !endings.Contains("Failed"), $"seed {seed}");
            Assert.True(verdicts[1] == 'f' || !endings.Contains("Deadlock"), $"seed {seed}");
        }
    }

    [Fact]
    public void A_program_computes_and_prints_as_its_model_does()
    {
        string model = Repository.File("tests/Interlock.Tests/Generation/features.pml");
        string log = Path.Combine(_scratch.Folder, "run.log");
        string folder = Path.Combine(_scratch.Folder, "out");
        var simulation = Model.Load([model]).Simulate(new() { Steps = 1_000 }).Trace!;
        string printed = string.Concat(simulation.Steps.Select(step => step.Output));
        Assert.Equal("hh", Model.Load([model]).Check(Smv.Limits).VerdictLetters());
        Assert.Equal("""{" 11|11 |0ff|A|ping|green|4294967295|%\""", printed);

        Assert.Equal(0, Call.Run("generate", model, "-o", folder).ExitCode);
        string[] buildOptions = ["--disable-build-servers", "-p:UseAppHost=false", "-p:TreatWarningsAsErrors=true"];
        string output = ReferenceTool.Run("dotnet", folder, ["run", .. buildOptions, "--", "--log", log]);

        Assert.Equal(printed + "every process has ended, or rests at an end label\n", output);
        Assert.Equal(0, Call.Run("simulate", model, "--replay", log).ExitCode);
    }

    [Fact]
    public void A_plant_takes_the_place_of_the_environment()
    {
        const string Driver = """
            (string, Buyer)[] plants =
            [
                ("a", new Buyer(coins: 2, drinks: true)),
                ("b", new Buyer(coins: 3, drinks: true)),
                ("c", new Buyer(coins: 1, drinks: false)),
                ("d", new Buyer(coins: 1, drinks: true) { Leaves = true }),
            ];
            foreach (var (name, plant) in plants)
            {
                using var log = File.CreateText($"{name}.log");
                var outcome = await VendingControl.Controller.RunAsync(plant, new() { Log = log }, plant.Stop.Token);
                Console.WriteLine($"{outcome.Ending} {plant.Cups} {outcome.Message}");
            }

            sealed class Buyer(int coins, bool drinks) : VendingControl.IPlant
            {
                public CancellationTokenSource Stop = new();
                public bool Leaves;
                public int Cups;
                int _paid;

                public async ValueTask<bool> AdvanceAsync(CancellationToken stop)
                {
                    if (Leaves)
                    {
                        Stop.CancelAfter(10);
                        await Task.Delay(-1, stop);
                    }

                    return false;
                }

                public IEnumerable<VendingControl.Mtype> OffersSlot() =>
                    _paid == Cups && _paid < coins ? [VendingControl.Mtype.coin] : [];

                public void SentSlot(VendingControl.Mtype message) => _paid++;

                public bool AcceptsTray((VendingControl.Mtype, byte) message) => drinks;

                public void ReceiveTray((VendingControl.Mtype, byte) message) => Cups = message.Item2;
            }
            """;
        var model = Model.Parse(Vending, "vending.pml");
        Save(model.Generate(["Customer"]).Project!);

        Assert.Equal(
            "Finished 2 every process has ended, or rests at an end label\n"
                + "Failed 2 in Brewer: 'assert(cup < 3)' at vending.pml:4 fails\n"
                + "Deadlock 0 deadlock: Brewer waits to send tea,1 on tray\n"
                + "Stopped 1 the run was stopped\n",
            Programs.RunCSharp(_scratch, Driver)
        );
        Assert.All("abcd", name =>
            Assert.Equal(
                "h",
                model.ReplayLog(Path.Combine(_scratch.Folder, $"{name}.log"), Smv.Limits).VerdictLetters()
            )
        );
    }

    [Theory]
    [InlineData("Till slot?coin", 2, "'- slot!coin'")]
    [InlineData("- slot!coin|Till slot?coin|Till inner!2|Brewer inner?2", 4, "'Till inner!1'")]
    [InlineData("- slot!coin|Till slot?coin|Till inner!1|Till inner?1", 5, "'Brewer inner?1'")]
    [InlineData("- slot!coin|Till slot?coin|- slot!coin", 4, "'Till inner!1'")]
    [InlineData("- slot!coin|Till slot?coin|Till inner!1|Brewer inner?1|Brewer fails", 6, "'Brewer tray!tea,1'")]
    public void A_log_is_refused_at_the_first_event_that_cannot_happen(string events, int line, string allowed)
    {
        string log = _scratch.Write("run.log", $"interlock-log 1 Customer\n{events.Replace('|', '\n')}\n");

        var result = Assert.Single(Model.Parse(Vending, "vending.pml").ReplayLog(log, Smv.Limits).Results);

        Assert.Equal((Verdict.Fails, line), (result.Verdict, result.Location!.Line));
        Assert.EndsWith($"the model allows {allowed}", result.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "byte x; active proctype C() { §x > 0 } active proctype E() { x = 1 }",
        "which the environment changes"
    )]
    [InlineData("byte x; active proctype C() { §x = 1 } active proctype E() { x > 0 }", "which the environment reads")]
    [InlineData("active proctype C() { §timeout } active proctype E() { skip }", "'timeout'")]
    [InlineData("active proctype C() { §E@here } active proctype E() { here: skip }", "look into another")]
    [InlineData("proctype C() { skip } active proctype E() { §run C() }", "cannot start 'C'")]
    [InlineData("proctype E(chan c) { c?_ } init { chan §c = [0] of { byte }; run E(c); c!1 }", "must be global")]
    [InlineData(
        "chan a = [0] of { byte }; chan b = [0] of { int }; proctype C(chan §c) { c?_ } "
            + "proctype E() { skip } init { run C(a); run C(b) }",
        "different types"
    )]
    [InlineData("proctype C() { §assert(_pid > 0) } proctype E() { skip } init { run C() }", "as a parameter")]
    public void What_cannot_be_implemented_is_an_error_with_its_place(string marked, string expected)
    {
        // The sign § marks where the error is.
        string text = marked.Replace("§", "", StringComparison.Ordinal);
        int column = marked.IndexOf('§', StringComparison.Ordinal) + 1;

        var refusal = Assert.Throws<ModelException>(() => Model.Parse(text, "m.pml").Generate(["E"]));

        var error = Assert.Single(refusal.Diagnostics);
        Assert.Equal(("IL1026", column), (error.Code, error.Location!.Column));
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_project_replaces_an_earlier_one_but_none_of_the_user_s_files()
    {
        var model = Model.Parse(Vending, "vending.pml");
        string usersFile = _scratch.Write("Notes.cs", "// mine");
        model.Generate([]).Project!.Save(_scratch.Folder);
        model.Generate(["Customer"]).Project!.Save(_scratch.Folder);

        var names = Directory.GetFiles(_scratch.Folder, "*.cs").Select(Path.GetFileNameWithoutExtension);
        Assert.Equal(
            "BrewerProcess Controller IPlant Notes Shared TillProcess",
            string.Join(' ', names.Order(StringComparer.Ordinal))
        );
        Assert.Contains(
            "| `tray` | 0 | `Brewer` | `Customer` (plant) |",
            File.ReadAllText(Path.Combine(_scratch.Folder, "Architecture.md")),
            StringComparison.Ordinal
        );

        File.Move(usersFile, Path.Combine(_scratch.Folder, "Program.cs"));
        Assert.Throws<ModelException>(() => model.Generate([]).Project!.Save(_scratch.Folder));
        Assert.Equal("// mine", File.ReadAllText(Path.Combine(_scratch.Folder, "Program.cs")));
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>C# that runs one random program several times, and prints how each run ends.</summary>
    private static string WriteDriver(int seed) =>
        $$"""
            for (int run = 0; run < {{RunsPerProgram}}; run++)
            {
                using var log = File.CreateText($"{{seed}}-{run}.log");
                var outcome = await M{{seed}}Control.Controller.RunAsync(
                    new() { Seed = run, Log = log, MostSteps = 150 });
                Console.WriteLine($"{{seed}} {run} {outcome.Ending}");
            }

            """;

    /// <summary>Saves the projects of the random models that can be implemented, and gives those by seed.</summary>
    private Dictionary<int, Model> GenerateRandomPrograms()
    {
        Dictionary<int, Model> models = [];
        foreach (int seed in Dice.Seeds(120))
        {
            RandomProgram program = new(new Dice(seed), hasAssertions: true, isLoose: seed % 3 == 0);
            var model = Model.Parse(program.Text, $"m{seed}.pml");
            try
            {
                Save(model.Generate([]).Project!);
                models[seed] = model;
            }
            catch (ModelException refusal)
            {
                var errors = refusal.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error);
                Assert.All(errors, error => Assert.Matches("priorities|provided|_nr_pr", error.Message));
            }
        }

        return models;
    }

    /// <summary>Adds a project's classes, without its entry point, to those that are compiled together.</summary>
    private void Save(GeneratedProject project)
    {
        foreach (var (path, text) in project.Files)
        {
            bool isEntryPoint = path is "Program.cs" or "Runtime/Launcher.cs";
            if (path.EndsWith(".cs", StringComparison.Ordinal) && !isEntryPoint)
            {
                _scratch.Write(Path.Combine(project.Name, path), text);
            }
        }
    }
}
