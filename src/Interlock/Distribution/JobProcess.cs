using System.ComponentModel;
using System.Diagnostics;
using Interlock.Core;

namespace Interlock.Distribution;

/// <summary>
/// A child process that runs one job, or one partition of a search; <see cref="JobChild"/> is its other end. The child
/// keeps its limits itself, and a watchdog kills one that does not.
/// </summary>
internal sealed class JobProcess : IDisposable
{
    /// <summary>The tool's hidden command that starts the child. The word is part of the protocol.</summary>
    public const string Command = "errand";

    /// <summary>What the runtime and the model may take besides the engines' tables, which the limit is for.</summary>
    private const long MemoryAllowance = 512 << 20;

    /// <summary>How long after its time limit a child may take to stop by itself, which keeps its verdicts.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(10);

    /// <summary>A shorter interval catches a growing child sooner, and reads its statistics more often.</summary>
    private static readonly TimeSpan WatchdogInterval = TimeSpan.FromMilliseconds(250);

    private readonly Process _process;
    private readonly SemaphoreSlim _oneRequestAtATime = new(1);
    private readonly Lock _killing = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Timer _watchdog;
    private Job? _unsentJob;
    private volatile string? _exceededLimit;

    public JobProcess(Job job)
    {
        _process = StartChild();
        _unsentJob = job;
        _watchdog = new Timer(_ => EnforceLimits(job.Limits), null, WatchdogInterval, WatchdogInterval);
    }

    /// <summary>Sends one message and reads its reply. A job's result is the reply to an empty message.</summary>
    /// <exception cref="LimitException">The child was killed at a limit.</exception>
    /// <exception cref="IOException">The child has ended.</exception>
    public async Task<byte[][]> Ask(byte[][] message)
    {
        await _oneRequestAtATime.WaitAsync();
        try
        {
            var input = _process.StandardInput.BaseStream;
            var output = _process.StandardOutput.BaseStream;
            if (Interlocked.Exchange(ref _unsentJob, null) is { } job)
            {
                await input.WriteAsync(MessageFrames.Join([job.Pack()]));
            }

            await input.WriteAsync(MessageFrames.Join(message));
            await input.FlushAsync();
            return await MessageFrames.ReadAsync(output);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            if (_exceededLimit is { } limit)
            {
                throw new LimitException(limit);
            }

            throw new IOException("the job's process ended without an answer");
        }
        finally
        {
            _oneRequestAtATime.Release();
        }
    }

    public void Dispose()
    {
        lock (_killing)
        {
            // The clock runs until the first disposal.
            if (_clock.IsRunning)
            {
                _clock.Stop();
                _watchdog.Dispose();
                _process.Kill();
                _process.Dispose();
            }
        }
    }

    private static Process StartChild()
    {
        var start = ToolProcess.WithInputPipe([.. ToolProcess.Tool, Command]);
        start.RedirectStandardOutput = true;
        start.Environment.Remove(ClusterAddress.PasswordVariable);
        return Process.Start(start)!;
    }

    private void EnforceLimits(JobLimits limits)
    {
        lock (_killing)
        {
            try
            {
                _process.Refresh();
                _exceededLimit ??= FindExceededLimit(limits);
                if (_exceededLimit is not null)
                {
                    _process.Kill();
                }
            }
            catch (Exception ended) when (ended is InvalidOperationException or Win32Exception)
            {
                _watchdog.Dispose();
            }
        }
    }

    private string? FindExceededLimit(JobLimits limits)
    {
        if (_clock.Elapsed > limits.Timeout + GracePeriod)
        {
            return LimitException.TimeIsUp;
        }

        return _process.WorkingSet64 > limits.Bytes + MemoryAllowance ? LimitException.MemoryIsFull : null;
    }
}
