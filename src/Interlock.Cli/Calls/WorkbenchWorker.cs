using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Interlock.Cli.TerminalUi;
using Interlock.Core;
using Interlock.Output;

namespace Interlock.Cli.Calls;

/// <summary>
/// The child process that does the work of <c>interlock serve</c>, so that the server can kill it. It reads a JSON
/// request on each line. It answers with lines <c>{"progress":...}</c>, and then one line <c>{"page":...}</c>.
/// </summary>
internal sealed class WorkbenchWorker(Terminal terminal, CancellationToken interruption)
    : IProgress<CheckProgress>,
        IProgress<PropertyResult>
{
    private readonly Lock _writing = new();

    /// <summary>The verdicts since the last line of progress.</summary>
    private readonly ConcurrentQueue<PropertyResult> _newVerdicts = [];

    /// <summary>A line of progress that comes after its page is dropped, since the server would misplace it.</summary>
    private bool _isAnswering;

    public void Run()
    {
        // All requests to one worker are about the same call, so a simulation or a game reads its model only once.
        WorkbenchSession? session = null;
        while (terminal.ReadLine() is { } line && JsonNode.Parse(line) is { } request)
        {
            session ??= WorkbenchSession.Open(request, this, this, interruption);
            var clock = Stopwatch.StartNew();
            _isAnswering = true;
            var report = session.Answer(request);
            WriteLine("page", json =>
            {
                _isAnswering = false;
                session.WritePage(json, report with { Elapsed = clock.Elapsed });
            });
        }
    }

    public void Report(CheckProgress value) => WriteLine("progress", json => WriteProgress(json, value));

    public void Report(PropertyResult value) => _newVerdicts.Enqueue(value);

    private void WriteProgress(Utf8JsonWriter json, CheckProgress progress)
    {
        json.WriteNumber("decided", progress.Decided);
        json.WriteNumber("total", progress.Total);
        json.WriteNumber("bytes", progress.MemoryBytes);
        json.WriteString("activity", progress.Activity);
        json.WriteStartArray("verdicts");
        while (_newVerdicts.TryDequeue(out var result))
        {
            json.WriteStartObject();
            json.WriteString("name", result.Name);
            json.WriteString("verdict", Phrases.Of(result.Verdict));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteLine(string kind, Action<Utf8JsonWriter> writeMembers)
    {
        lock (_writing)
        {
            if (!_isAnswering)
            {
                return;
            }

            using (Utf8JsonWriter json = new(terminal.Output))
            {
                json.WriteStartObject();
                json.WriteStartObject(kind);

                // Writing a page explains its traces, which may recurse deeply.
                DeepStack.RunOnThreads(1, () => writeMembers(json));
                json.WriteEndObject();
                json.WriteEndObject();
            }

            terminal.Output.Write("\n"u8);
            terminal.Output.Flush();
        }
    }
}
