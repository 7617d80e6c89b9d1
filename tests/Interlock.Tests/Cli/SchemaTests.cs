using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Interlock.Cli.Commands;
using NJsonSchema;

namespace Interlock.Tests.Cli;

/// <summary>What the tool writes with <c>--json</c> fits the published schema, which declares all its keys.</summary>
public sealed partial class SchemaTests : IDisposable
{
    private const string Crossing = "level-crossing/crossing.smv";
    private const string Hoist =
        "hoist/hoist.smv --keep safe --reward hoist.delivers --time hoist.duration --fault hoist.stalls";
    private const string TrainDoor =
        "train-door/door.vhd train-door/gap.vhd train-door/authorization.vhd train-door/passenger_access.vhd";

    private static readonly string SchemaText = File.ReadAllText(Repository.File("docs/report.schema.json"));

    /// <summary>The objects whose keys are the user's names, so that any key is in order there.</summary>
    private static readonly string[] MapsOfNames = ["values", "definitions", "before", "after"];

    /// <summary>Each with its exit code, so that a call cannot turn into a mere error report unnoticed.</summary>
    private static readonly (string Words, int ExitCode)[] SampleCalls =
    [
        ($"check {Crossing} -D WAIT=0 --ltl G(line.train=away) --ltl F(line.train=crossing) --invariant TRUE", 1),
        ("check production-cell/level4.pml -D EAGER_PRESS=1 --property assertions", 1),
        ("check handover/handover.pml --bitstate --memory 4M", 3),
        ("check handover/handover.pml -D ASKS=0 --counterexamples 3", 1),
        ("check missing.smv", 2),
        ("explore production-cell-actions/cell.smv --memory 4M", 0),
        ("explore handover/handover.pml --max-states 10", 3),
        ("simulate handover/handover.pml --seed 1", 0),
        ("compare handover/handover.pml production-cell/level1.pml --equivalence strong", 1),
        ("synth five-states/five_states.vhd --controllable go", 0),
        ("synth five-states/five_states.smv --suggest", 0),
        ($"assemble {TrainDoor}", 0),
        ($"schedule {Hoist}", 0),
        ($"recover {Hoist} --controllable hoist.order", 1),
        ($"recheck {Crossing} -D WAIT=0 --evidence OUT/traces", 0),
        ("generate production-cell/level4.pml --environment Plant -o OUT/project", 0),
        ("export press/press.vhd -o OUT/press.aig", 0),
        ($"sweep {Crossing} -D WAIT=0,1 --journal OUT/journal", 1),
        // These commands do not take --json. They refuse it before they do anything, and say so in JSON.
        ("worker", 2),
        ("serve", 2),
        ("examples", 2),
        ("completion", 2),
    ];

    private readonly SchemaKeys _keys = new(JsonNode.Parse(SchemaText)!);
    private readonly Scratch _scratch = new();

    public static TheoryData<string, int> Calls()
    {
        TheoryData<string, int> calls = [];
        foreach (var (words, exitCode) in SampleCalls)
        {
            calls.Add(words, exitCode);
        }

        return calls;
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_command_has_a_sample_call()
    {
        var commands = CommandLine.Parse([]).Parsed.RootCommandResult.Command.Subcommands;
        var sampled = SampleCalls.Select(call => call.Words.Split(' ')[0]).Distinct();
        Assert.Equal(commands.Select(command => command.Name).Order(), sampled.Order());
    }

    [Theory]
    [MemberData(nameof(Calls))]
    public async Task Reports_fit_the_published_schema(string words, int exitCode)
    {
        if (words.StartsWith("recheck", StringComparison.Ordinal))
        {
            RunWithJson($"check {Crossing} -D WAIT=0 --traces OUT/traces");
        }

        var call = RunWithJson(words);
        Assert.Equal(exitCode, call.ExitCode);
        await AssertValidAsync(call.Output);
        Assert.Empty(_keys.UndeclaredIn(call.Json));

        // A further key in each object is noticed here, and yet the published schema allows it.
        var extended = call.Json;
        var addedKeys = AddKeyToEachObject(extended);
        Assert.Equal(addedKeys.Order(), _keys.UndeclaredIn(extended).Order());
        await AssertValidAsync(extended.ToJsonString());
    }

    [Theory]
    [InlineData("report", "instances", "$.instances")]
    [InlineData("result", "engine", "$.instances[0].results[0].engine")]
    [InlineData("step", "action", "$.results[0].trace.steps[0].action")]
    [InlineData("location", "column", "$.results[0].location.column")]
    public void A_key_that_the_schema_lacks_is_noticed(string definition, string key, string path)
    {
        var schema = JsonNode.Parse(SchemaText)!;
        Assert.True(schema["definitions"]![definition]!["properties"]!.AsObject().Remove(key));
        bool isOfSweep = path.StartsWith("$.instances", StringComparison.Ordinal);
        var call = RunWithJson(
            isOfSweep ? $"sweep {Crossing} -D WAIT=0,1 --journal OUT/j" : $"check {Crossing} -D WAIT=0"
        );
        Assert.Contains(path, new SchemaKeys(schema).UndeclaredIn(call.Json));
    }

    /// <summary>This covers the keys that no sample call brings about, such as those of a cluster's traffic.</summary>
    [Fact]
    public void Every_key_in_the_writers_source_is_in_the_schema()
    {
        var sources = Directory.GetFiles(Repository.File("src/Interlock.Output/Json")).Select(File.ReadAllText);
        var written = sources.SelectMany(source => WrittenKey().Matches(source)).Select(match => match.Groups[1].Value);
        Assert.Equal(_keys.AllNames().Order(), written.Distinct().Order());
    }

    private static async Task AssertValidAsync(string document)
    {
        var schema = await JsonSchema.FromJsonAsync(SchemaText);
        Assert.Empty(schema.Validate(document).Select(error => error.ToString()));
    }

    /// <summary>Gives the paths of the new keys.</summary>
    private static List<string> AddKeyToEachObject(JsonNode document)
    {
        static bool IsMapOfNames(JsonObject node) =>
            node.Parent is JsonObject && MapsOfNames.Contains(node.GetPropertyName());

        List<string> paths = [];
        foreach (var node in SchemaKeys.ObjectsIn(document).Where(node => !IsMapOfNames(node)).ToList())
        {
            node["surprise"] = "new";
            paths.Add($"{node.GetPath()}.surprise");
        }

        return paths;
    }

    /// <summary>The first string that a method named Write... is given.</summary>
    [GeneratedRegex(@"\bWrite\w+\(\s*(?:json, )?""(\w+)""")]
    private static partial Regex WrittenKey();

    /// <summary>A path is one of the examples, unless it starts with OUT.</summary>
    private Call RunWithJson(string words)
    {
        string Resolve(string word) =>
            word.Split('/') switch
            {
                ["OUT", var name] => Path.Combine(_scratch.Folder, name),
                [_, _] => Repository.File($"examples/{word}"),
                _ => word,
            };

        return Call.Run([.. words.Split(' ').Select(Resolve), "--json"]);
    }
}
