using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Interlock.Studio;

/// <summary>Runs each question in a process of its own. One that passes its limits, or whose page has gone, is killed, and the server lives on.</summary>
/// <param name="command">The program and the arguments that start a worker.</param>
/// <param name="timeout">The longest that a question may take.</param>
/// <param name="memory">The most memory for a question's tables.</param>
internal sealed class Workers(string[] command, TimeSpan timeout, long memory) : IDisposable
{
    private const int MostAtOnce = 4;

    /// <summary>What a worker gets beyond the limits, to stop by itself and keep its verdicts.</summary>
    private const long SpareBytes = 1L << 30;

    private static readonly TimeSpan SpareTime = TimeSpan.FromSeconds(3),
        Glance = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _places = new(MostAtOnce);

    /// <summary>The worker of the latest simulation or game, which has its model ready.</summary>
    private Worker? _idle;

    public async Task RunAsync(
        Workspace shelf,
        JsonObject request,
        Func<string, Task> send,
        CancellationToken cancellation
    )
    {
        var arguments =
            request["arguments"] as JsonArray ?? throw new InvalidOperationException("The request has no arguments.");
        foreach (
            var (option, limit) in ((string, IFormattable)[])[("--timeout", timeout.TotalSeconds), ("--memory", memory)]
        )
        {
            if (!arguments.Any(word => ((string?)word)?.StartsWith(option, StringComparison.Ordinal) == true))
            {
                Array.ForEach([option, limit.ToString(null, CultureInfo.InvariantCulture)], word =>
                    arguments.Add((JsonNode)word)
                );
            }
        }

        string? key = (string?)request["mode"] is "step" or "play"
            ? $"{shelf.Root} {request["mode"]} {arguments} {request["unsaved"]} {shelf.Stamp()}"
            : null;
        await _places.WaitAsync(cancellation);
        var worker = key is null ? null : Interlocked.Exchange(ref _idle, null);
        try
        {
            (worker?.Key == key ? null : worker)?.Dispose();
            worker = worker is not null && worker.Key == key ? worker : new Worker(command, shelf.Root, key);
            if (await ConverseAsync(worker.Process, request, send, cancellation) is { } failure)
            {
                await send(new JsonObject { ["failure"] = failure }.ToJsonString());
            }
            else if (key is not null)
            {
                worker = Interlocked.Exchange(ref _idle, worker);
            }
        }
        finally
        {
            worker?.Dispose();
            _places.Release();
        }
    }

    public void Dispose()
    {
        _idle?.Dispose();
        _places.Dispose();
    }

    /// <summary>Passes lines on up to the page, and gives why none came, or null.</summary>
    private async Task<string?> ConverseAsync(
        Process process,
        JsonObject request,
        Func<string, Task> send,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        await process.StandardInput.WriteLineAsync(request.ToJsonString());
        for (var reading = process.StandardOutput.ReadLineAsync(CancellationToken.None).AsTask(); ; )
        {
            await Task.WhenAny(reading, Task.Delay(Glance, cancellation));
            cancellation.ThrowIfCancellationRequested();
            if (reading.IsCompleted)
            {
                if (await reading is not { } line || !line.EndsWith("}}", StringComparison.Ordinal))
                {
                    return "The work ended with no answer.";
                }

                await send(line);
                if (line.StartsWith("{\"page\"", StringComparison.Ordinal))
                {
                    return null;
                }

                reading = process.StandardOutput.ReadLineAsync(CancellationToken.None).AsTask();
            }

            process.Refresh();
            if (
                clock.Elapsed > timeout + SpareTime
                || (!process.HasExited && process.WorkingSet64 > memory + SpareBytes)
            )
            {
                return $"The work was stopped at the server's {(clock.Elapsed > timeout + SpareTime ? "time" : "memory")} limit. Nothing is decided.";
            }
        }
    }

    private sealed class Worker(string[] command, string folder, string? key) : IDisposable
    {
        public string? Key => key;

        public Process Process { get; } =
            Process.Start(
                new ProcessStartInfo(command[0], command[1..])
                {
                    WorkingDirectory = folder,
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    StandardInputEncoding = new UTF8Encoding(false),
                }
            )!;

        public void Dispose()
        {
            Process.Kill();
            Process.Dispose();
        }
    }
}
