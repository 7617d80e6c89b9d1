using System.Text.Json;
using System.Text.Json.Nodes;
using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Pages;

namespace Interlock.Cli;

/// <summary>
/// Does the workbench's work in a process of its own, which can be killed. It reads a request on each line, and answers each with lines of progress and then a
/// page. All requests to one worker are about the same call, so a simulation or a game reads its model only once.
/// </summary>
internal sealed class WorkbenchWorker(Terminal terminal, CancellationToken interruption)
    : IProgress<CheckProgress>,
        IProgress<PropertyResult>
{
    public const string Command = "workbench-worker";

    private const int MostRandomSteps = 100_000;

    private readonly Lock _writing = new();

    /// <summary>The verdicts since the last line of progress.</summary>
    private readonly System.Collections.Concurrent.ConcurrentQueue<PropertyResult> _reached = [];
    private List<int> _taken = [];
    private IReadOnlyList<string> _options = [];
    private bool _isAnswering;

    public void Run()
    {
        (CommandLine Call, SourceFiles Files, LibraryCall Question)? open = null;
        Func<IReadOnlyList<IReadOnlyDictionary<string, string>>, MatchState>? play = null;
        while (terminal.ReadLine() is { } line && JsonNode.Parse(line) is { } request)
        {
            var (call, files, question) = open ??= Open(request);
            var (moves, clock, match) = (
                request["moves"]?.AsArray() ?? [],
                System.Diagnostics.Stopwatch.StartNew(),
                (MatchState?)null
            );
            _isAnswering = true;
            var report = Application.Shielded(() =>
                question.Guarded(() =>
                    call.Refusal is { } refusal
                        ? throw new InputException(DiagnosticCode.BadCall, null, refusal)
                        : (string?)request["mode"] switch
                        {
                            "read" => new Report { Diagnostics = question.Model.Diagnostics },
                            "step" => Step(
                                question.Model,
                                [.. moves.Select(move => (int)move!)],
                                Math.Min((int?)request["random"] ?? 0, MostRandomSteps)
                            ),
                            "play" => new Report
                            {
                                Trace = (
                                    match = (
                                        play ??= question.Model.OpenMatch(
                                            call.Control.Options,
                                            call.CheckOptions with
                                            {
                                                Timeout = null,
                                            }
                                        )
                                    )([
                                        .. moves.Select(move =>
                                            move!.AsObject().ToDictionary(own => own.Key, own => (string)own.Value!)
                                        ),
                                    ])
                                ).Trace,
                            },
                            _ => question.Answer(),
                        }
                )
            );
            Write("page", json =>
            {
                _isAnswering = false;
                PageJson.WriteMembers(
                    json,
                    OutputFiles.PageOf(report with { Elapsed = clock.Elapsed }, call.Arguments, files)
                );
                WriteTurn(json, match);
            });
        }
    }

    public void Report(CheckProgress value) => Write("progress", json =>
        {
            json.WriteNumber("decided", value.Decided);
            json.WriteNumber("total", value.Total);
            json.WriteNumber("bytes", value.MemoryBytes);
            json.WriteString("activity", value.Activity);
            JsonReport.WriteArray(json, "verdicts", TakeReached(), (_, result) =>
            {
                json.WriteString("name", result.Name);
                json.WriteString("verdict", Phrases.Of(result.Verdict));
            });
        });

    public void Report(PropertyResult value) => _reached.Enqueue(value);

    private IEnumerable<PropertyResult> TakeReached()
    {
        while (_reached.TryDequeue(out var result))
        {
            yield return result;
        }
    }

    private (CommandLine, SourceFiles, LibraryCall) Open(JsonNode request)
    {
        CommandLine call = new([.. request["arguments"]!.AsArray().Select(word => (string)word!)]);
        var files = SourceFiles.Within(
            new ConfinedFolder(Environment.CurrentDirectory),
            request["unsaved"]?.AsObject().ToDictionary(own => own.Key, own => (string)own.Value!)
        );
        return (
            call,
            files,
            new LibraryCall(call, files, interruption)
            {
                Progress = this,
                Verdicts = this,
                IsForPage = true,
            }
        );
    }

    /// <summary>Makes some choices, and then some more at random. The seed is fixed, since a long list of options is a sample.</summary>
    private Report Step(Model model, List<int> choices, int random)
    {
        (_taken, _options) = ([], []);
        int? Choose(SimulationChoice choice)
        {
            if (_taken.Count == choices.Count + random)
            {
                _options = choice.Options;
                return null;
            }

            _taken.Add(
                _taken.Count < choices.Count
                    ? Math.Clamp(choices[_taken.Count], 0, choice.Count - 1)
                    : Random.Shared.Next(choice.Count)
            );
            return _taken[^1];
        }

        return model.Simulate(
            new SimulateOptions
            {
                Seed = 0,
                Steps = int.MaxValue,
                Choose = Choose,
                ChoosesAtOnce = true,
            },
            interruption
        ) with
        {
            Seed = null,
        };
    }

    private void WriteTurn(Utf8JsonWriter json, MatchState? match)
    {
        JsonReport.WriteIfPresent(json, "options", _options);
        json.WriteStartArray("taken");
        _taken.ForEach(json.WriteNumberValue);
        json.WriteEndArray();
        if (match is not null)
        {
            json.WriteStartObject("match");
            json.WriteBoolean("isRealizable", match.IsRealizable);
            json.WriteBoolean("isOver", match.IsOver);
            json.WriteNumber("played", match.Played);
            json.WriteString("remark", match.Remark);
            JsonReport.WriteArray(json, "dials", match.Dials, (_, dial) =>
            {
                json.WriteString("name", dial.Name);
                JsonReport.WriteIfPresent(json, "values", dial.Values);
            });
            json.WriteEndObject();
        }
    }

    private void Write(string kind, Action<Utf8JsonWriter> writeMembers)
    {
        lock (_writing)
        {
            if (_isAnswering)
            {
                using (Utf8JsonWriter json = new(terminal.Output))
                {
                    json.WriteStartObject();
                    json.WriteStartObject(kind);
                    DeepStack.RunOnThreads(1, () => writeMembers(json));
                    json.WriteEndObject();
                    json.WriteEndObject();
                }

                terminal.Output.Write("\n"u8);
                terminal.Output.Flush();
            }
        }
    }
}
