using System.Text.Json;
using System.Text.Json.Nodes;
using Interlock.Cli.Commands;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Json;
using Interlock.Output.Pages;

namespace Interlock.Cli.Calls;

/// <summary>
/// One call from the workbench's page, with its model kept loaded. A request's "mode" says what to do: "read" the
/// model for its errors, "step" through a simulation, "play" a synthesis game, or else run the call. A simulation or a
/// game is replayed from its start for each request, which lists all "moves" so far.
/// </summary>
internal sealed class WorkbenchSession(
    CommandLine call,
    SourceFiles files,
    LibraryCall libraryCall,
    CancellationToken interruption
)
{
    /// <summary>The whole trace goes to the page in one reply, so one request may only add so many steps.</summary>
    private const int MaxRandomSteps = 100_000;

    private static readonly string[] RefusedCommands =
    [
        "serve",
        "generate",
        "export",
        "sweep",
        "worker",
        "recheck",
        "examples",
        "completion",
    ];

    /// <summary>These write files, read the terminal or contact other machines.</summary>
    private static readonly string[] RefusedOptions =
    [
        "-o",
        "--traces",
        "--certificate",
        "--witness",
        "--report",
        "--junit",
        "--interactive",
        "--cluster",
    ];

    /// <summary>The choice that the simulation made at each step.</summary>
    private List<int> _takenChoices = [];

    /// <summary>The steps that the simulation can take next.</summary>
    private IReadOnlyList<string> _nextOptions = [];

    /// <summary>Plays some moves against the game's solution, which is computed once.</summary>
    private Func<IReadOnlyList<IReadOnlyDictionary<string, string>>, MatchState>? _playMoves;

    private MatchState? _match;

    /// <summary>The model's files come from the current folder only, or from the editor's unsaved texts.</summary>
    public static WorkbenchSession Open(
        JsonNode request,
        IProgress<CheckProgress> progress,
        IProgress<PropertyResult> verdicts,
        CancellationToken interruption
    )
    {
        var call = CommandLine.Parse([.. request["arguments"]!.AsArray().Select(word => (string)word!)]);
        var unsaved = request["unsaved"] is { } texts ? ToDictionary(texts) : null;
        var files = SourceFiles.Within(new ConfinedFolder(Environment.CurrentDirectory), unsaved);
        LibraryCall libraryCall = new(call, files, interruption)
        {
            Progress = progress,
            Verdicts = verdicts,
            IsForPage = true,
        };
        return new WorkbenchSession(call, files, libraryCall, interruption);
    }

    public Report Answer(JsonNode request)
    {
        var moves = request["moves"]?.AsArray() ?? [];
        _match = null;
        return ErrorReports.CatchBugs(() => ErrorReports.CatchUserErrors(call, () => Dispatch(request, moves)));
    }

    /// <summary>Writes the report of the latest request, and the state of the simulation or the game.</summary>
    public void WritePage(Utf8JsonWriter json, Report report)
    {
        PageJson.WriteMembers(json, OutputFiles.PageOf(report, call.Arguments, files));
        json.WriteBoolean("canPlay", CanPlay(report));
        json.WriteIfPresent("options", _nextOptions);
        json.WriteStartArray("taken");
        foreach (int choice in _takenChoices)
        {
            json.WriteNumberValue(choice);
        }

        json.WriteEndArray();
        if (_match is not null)
        {
            WriteMatch(json, _match);
        }
    }

    private static Dictionary<string, string> ToDictionary(JsonNode texts) =>
        texts.AsObject().ToDictionary(member => member.Key, member => (string)member.Value!);

    private static void WriteMatch(Utf8JsonWriter json, MatchState match)
    {
        json.WriteStartObject("match");
        json.WriteBoolean("isRealizable", match.IsRealizable);
        json.WriteBoolean("isOver", match.IsOver);
        json.WriteNumber("played", match.Played);
        json.WriteString("remark", match.Remark);

        // "dials" is the page's key for the inputs that the player sets.
        json.WriteObjects("dials", match.PlayerInputs, WritePlayerInput);
        json.WriteEndObject();
    }

    private static void WritePlayerInput(Utf8JsonWriter json, PlayerInput input)
    {
        json.WriteString("name", input.Name);
        json.WriteIfPresent("values", input.Values);
    }

    /// <summary>A model of events has no inputs for a player to set.</summary>
    private bool CanPlay(Report report) =>
        SynthesisReports.IsSynthesis(report) && !call.Synthesis.Options.Suggest && !libraryCall.Model.IsOfEvents;

    private Report Dispatch(JsonNode request, JsonArray moves)
    {
        EnsureAllowed();
        return (string?)request["mode"] switch
        {
            "read" => new Report { Diagnostics = libraryCall.Model.Diagnostics },
            "step" => Simulate(libraryCall.Model, moves, (int?)request["random"] ?? 0),
            "play" => Play(moves),
            _ => libraryCall.Run(),
        };
    }

    private void EnsureAllowed()
    {
        // The parser has an action for --help and --version.
        if (call.Parsed.Action is not null || RefusedCommands.Contains(call.Command))
        {
            throw new InputException(DiagnosticCode.BadCall, null, "this belongs on the command line");
        }

        var options = call.GivenOptions.Select(given => given.Option.Name);
        if (options.FirstOrDefault(RefusedOptions.Contains) is { } refused)
        {
            throw new InputException(DiagnosticCode.BadCall, null, $"{refused} belongs on the command line");
        }
    }

    /// <summary>Makes the given choices, and then some more at random.</summary>
    private Report Simulate(Model model, JsonArray moves, int randomSteps)
    {
        List<int> choices = [.. moves.Select(move => (int)move!)];
        int steps = choices.Count + Math.Min(randomSteps, MaxRandomSteps);
        _takenChoices = [];
        _nextOptions = [];

        int? Choose(SimulationChoice choice)
        {
            int step = _takenChoices.Count;
            if (step == steps)
            {
                _nextOptions = choice.Options;
                return null;
            }

            int chosen =
                step < choices.Count
                    ? Math.Clamp(choices[step], 0, choice.Count - 1)
                    : Random.Shared.Next(choice.Count);
            _takenChoices.Add(chosen);
            return chosen;
        }

        // A long list of options is a random sample. With a fixed seed, a replay offers the same one.
        SimulateOptions options = new()
        {
            Seed = 0,
            Steps = int.MaxValue,
            Choose = Choose,
            ChoosesAtOnce = true,
        };
        return model.Simulate(options, interruption) with { Seed = null };
    }

    private Report Play(JsonArray moves)
    {
        // The game outlives this request, so it has no time limit of its own. The server keeps one for each request.
        _playMoves ??= libraryCall.Model.OpenMatch(call.Synthesis.Options, call.CheckOptions with { Timeout = null });
        _match = _playMoves([.. moves.Select(move => ToDictionary(move!))]);
        return new Report { Trace = _match.Trace };
    }
}
