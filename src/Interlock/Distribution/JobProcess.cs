using System.Diagnostics;
using Interlock.Core;

namespace Interlock.Distribution;

/// <summary>A child process for one errand or one partition. It keeps its limits itself; should it not, it is killed.</summary>
internal sealed class JobProcess : IDisposable
{
    public const string Command = "errand";

    /// <summary>What the runtime and the model may take besides the engines' tables.</summary>
    private const long Allowance = 512 << 20;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10),
        Patrol = TimeSpan.FromMilliseconds(250);

    private readonly Process _process;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Timer _watchdog;
    private Job? _unsent;
    private volatile string? _killedFor;

    public JobProcess(Job errand)
    {
        var start = ToolProcess.Tethered([.. ToolProcess.Tool, Command]);
        start.RedirectStandardOutput = true;
        start.Environment.Remove(ClusterAddress.PasswordVariable);
        (_process, _unsent) = (Process.Start(start)!, errand);
        _watchdog = new Timer(_ => Watch(errand.Limits), null, Patrol, Patrol);
    }

    /// <summary>One message and its reply. An errand's answer is the reply to an empty message.</summary>
    /// <exception cref="LimitException">It was killed at a limit.</exception>
    /// <exception cref="IOException">It has ended.</exception>
    public async Task<byte[][]> Ask(byte[][] message)
    {
        await _turn.WaitAsync();
        try
        {
            var (input, output, head) = (
                _process.StandardInput.BaseStream,
                _process.StandardOutput.BaseStream,
                new byte[MessageFrames.HeadBytes]
            );
            if (Interlocked.Exchange(ref _unsent, null) is { } errand)
            {
                await input.WriteAsync(MessageFrames.Join([errand.Pack()]));
            }

            await input.WriteAsync(MessageFrames.Join(message));
            await input.FlushAsync();
            await output.ReadExactlyAsync(head);
            byte[] body = MessageFrames.BodyFor(head);
            await output.ReadExactlyAsync(body);
            return MessageFrames.Split(body);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            throw _killedFor is { } limit
                ? new LimitException(limit)
                : new IOException("the job's process ended without an answer");
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose()
    {
        lock (_clock)
        {
            if (_clock.IsRunning)
            {
                _clock.Stop();
                _watchdog.Dispose();
                _process.Kill();
                _process.Dispose();
            }
        }
    }

    private void Watch(JobLimits limits)
    {
        lock (_clock)
        {
            try
            {
                _process.Refresh();
                _killedFor ??=
                    _clock.Elapsed > limits.Timeout + Grace ? LimitException.TimeIsUp
                    : _process.WorkingSet64 > limits.Bytes + Allowance ? LimitException.MemoryIsFull
                    : null;
                if (_killedFor is not null)
                {
                    _process.Kill();
                }
            }
            catch (Exception ended) when (ended is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                _watchdog.Dispose();
            }
        }
    }
}
