using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Interlock.Studio;

/// <summary>
/// Runs each of the page's requests in a process of the tool. A process that exceeds its limits, or whose page has
/// gone, is killed, and the server lives on.
/// </summary>
/// <param name="command">The program and the arguments that start a worker.</param>
/// <param name="timeout">The longest that a request may take.</param>
/// <param name="memory">The most memory for the engines' tables in one request.</param>
internal sealed class WorkerProcesses(string[] command, TimeSpan timeout, long memory) : IDisposable
{
    /// <summary>With more, a quick request waits less often for slow ones, but each may take its full memory.</summary>
    private const int MaxWorkers = 4;

    /// <summary>The memory that a worker gets beyond its limit, to stop by itself and keep its verdicts.</summary>
    private const long MemoryAllowance = 1L << 30;

    /// <summary>The time that a worker gets beyond its limit, for the same reason.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan WatchdogInterval = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _freeSlots = new(MaxWorkers);

    /// <summary>The worker of the latest simulation or game, with its model loaded for the next move.</summary>
    private Worker? _idle;

    public async Task RunAsync(
        Workspace workspace,
        JsonObject request,
        Func<string, Task> send,
        CancellationToken cancellation
    )
    {
        if (request["arguments"] is not JsonArray arguments)
        {
            throw new InvalidOperationException("The request has no arguments.");
        }

        AddUnlessGiven(arguments, "--timeout", timeout.TotalSeconds.ToString(CultureInfo.InvariantCulture));
        AddUnlessGiven(arguments, "--memory", memory.ToString(CultureInfo.InvariantCulture));

        // The moves of one simulation or game have the same session key, for as long as no file changes.
        string? session = (string?)request["mode"] is "step" or "play"
            ? $"{workspace.Root} {request["mode"]} {arguments} {request["unsaved"]} {workspace.Timestamps()}"
            : null;
        await _freeSlots.WaitAsync(cancellation);
        Worker? worker = null;
        try
        {
            worker = TakeIdleWorker(session) ?? Worker.Start(command, workspace.Root, session);
            string? failure = await RelayAsync(worker.Process, request, send, cancellation);
            if (failure is not null)
            {
                await send(new JsonObject { ["failure"] = failure }.ToJsonString());
            }
            else if (session is not null)
            {
                // This worker is kept, and the one that it replaces is disposed below.
                worker = Interlocked.Exchange(ref _idle, worker);
            }
        }
        finally
        {
            worker?.Dispose();
            _freeSlots.Release();
        }
    }

    public void Dispose()
    {
        _idle?.Dispose();
        _freeSlots.Dispose();
    }

    private static void AddUnlessGiven(JsonArray arguments, string option, string value)
    {
        if (!arguments.Any(word => ((string?)word)?.StartsWith(option, StringComparison.Ordinal) == true))
        {
            arguments.Add((JsonNode)option);
            arguments.Add((JsonNode)value);
        }
    }

    private static Task<string?> ReadLineAsync(Process process) =>
        process.StandardOutput.ReadLineAsync(CancellationToken.None).AsTask();

    /// <summary>The idle worker, if it belongs to this session. That of another session is killed.</summary>
    private Worker? TakeIdleWorker(string? session)
    {
        if (session is null)
        {
            return null;
        }

        var idle = Interlocked.Exchange(ref _idle, null);
        if (idle?.Session == session)
        {
            return idle;
        }

        idle?.Dispose();
        return null;
    }

    /// <summary>
    /// Sends the request to a worker, and passes its lines on until the result has come. Gives null then, and
    /// otherwise the reason why no result came.
    /// </summary>
    private async Task<string?> RelayAsync(
        Process process,
        JsonObject request,
        Func<string, Task> send,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        await process.StandardInput.WriteLineAsync(request.ToJsonString());
        var reading = ReadLineAsync(process);
        while (true)
        {
            await Task.WhenAny(reading, Task.Delay(WatchdogInterval, cancellation));
            cancellation.ThrowIfCancellationRequested();
            if (reading.IsCompleted)
            {
                // A whole line is {"progress":{...}} or {"page":{...}}. Anything else was cut short.
                string? line = await reading;
                if (line is null || !line.EndsWith("}}", StringComparison.Ordinal))
                {
                    return "The work ended with no answer.";
                }

                await send(line);
                if (line.StartsWith("{\"page\"", StringComparison.Ordinal))
                {
                    return null;
                }

                reading = ReadLineAsync(process);
            }

            if (FindExceededLimit(process, clock.Elapsed) is { } limit)
            {
                return $"The work was stopped at the server's {limit} limit. Nothing is decided.";
            }
        }
    }

    private string? FindExceededLimit(Process process, TimeSpan elapsed)
    {
        if (elapsed > timeout + GracePeriod)
        {
            return "time";
        }

        process.Refresh();
        return !process.HasExited && process.WorkingSet64 > memory + MemoryAllowance ? "memory" : null;
    }

    private sealed record Worker(Process Process, string? Session) : IDisposable
    {
        public static Worker Start(string[] command, string folder, string? session)
        {
            ProcessStartInfo start = new(command[0], command[1..])
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            };
            return new Worker(Process.Start(start)!, session);
        }

        public void Dispose()
        {
            Process.Kill();
            Process.Dispose();
        }
    }
}
