using System.Diagnostics;
using System.Text.RegularExpressions;
using Interlock.Distribution;

namespace Interlock.Tests.Support;

/// <summary>A process that a test watches while it runs.</summary>
internal sealed class Running : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Transcript _output = new(),
        _error = new();
    private readonly Task _copying;

    public Running(string[] command, params (string Name, string? Value)[] environment)
    {
        ProcessStartInfo start = new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, own => start.Environment[own.Name] = own.Value);
        _process = Process.Start(start)!;
        _copying = Task.WhenAll(Copy(_process.StandardOutput, _output), Copy(_process.StandardError, _error));
    }

    public string Said => $"{_output}{_error}";

    public static Running Tool(string[] arguments, params (string Name, string? Value)[] environment) =>
        new([.. ToolProcess.Tool, .. arguments], environment);

    public static void Await(Func<bool> isSo, Func<string> otherwise)
    {
        for (var clock = Stopwatch.StartNew(); !isSo(); Thread.Sleep(20))
        {
            Assert.True(clock.Elapsed < Patience, clock.Elapsed < Patience ? null : otherwise());
        }
    }

    public void Await(string pattern, int times = 1) =>
        Await(() => Regex.Count(Said, pattern) >= times, () => $"'{pattern}' is not in: {Said}");

    public void Signal(string name) => ReferenceTool.Run("sh", ".", "-c", $"kill -{name} {_process.Id}");

    public Cli.Call End()
    {
        Assert.True(_process.WaitForExit(Patience) && _copying.Wait(Patience), Said);
        return new Cli.Call(_process.ExitCode, _output.ToString(), _error.ToString());
    }

    /// <summary>As <c>kill -9</c> does, to this process alone.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static Task Copy(StreamReader from, Stream to) =>
        Task.Factory.StartNew(
            () => from.BaseStream.CopyTo(to),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}

/// <summary>A stream that can be read as text while another thread writes it.</summary>
internal sealed class Transcript : MemoryStream
{
    private readonly Lock _using = new();

    public override void Write(byte[] buffer, int offset, int count)
    {
        lock (_using)
        {
            base.Write(buffer, offset, count);
        }
    }

    public override string ToString()
    {
        lock (_using)
        {
            return System.Text.Encoding.UTF8.GetString(ToArray());
        }
    }
}
