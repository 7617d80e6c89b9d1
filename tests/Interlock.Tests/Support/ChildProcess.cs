using System.Diagnostics;
using System.Text.RegularExpressions;
using Interlock.Distribution;

namespace Interlock.Tests.Support;

/// <summary>A child process whose output a test watches while it runs. Disposing of it kills it.</summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>Only there to turn a hang into a failure, so it is long enough for a busy machine.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(3);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Process _process;
    private readonly CapturedOutput _output = new();
    private readonly CapturedOutput _error = new();
    private readonly Task _copying;

    public ChildProcess(string[] command, params (string Name, string? Value)[] environment)
    {
        _process = StartProcess(command, environment);
        _copying = Task.WhenAll(
            StartCopying(_process.StandardOutput, _output),
            StartCopying(_process.StandardError, _error)
        );
    }

    /// <summary>Its standard output so far, followed by its standard error so far.</summary>
    public string Printed => $"{_output}{_error}";

    /// <summary>Starts Interlock's own command-line tool.</summary>
    public static ChildProcess StartTool(string[] arguments, params (string Name, string? Value)[] environment) =>
        new([.. ToolProcess.Tool, .. arguments], environment);

    /// <summary>Waits until a condition holds, and fails the test if that takes too long.</summary>
    public static void WaitFor(Func<bool> condition, Func<string> describeFailure)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            if (clock.Elapsed >= TimeLimit)
            {
                Assert.Fail(describeFailure());
            }

            Thread.Sleep(PollInterval);
        }
    }

    /// <summary>Waits until its output matches a regular expression so many times.</summary>
    public void WaitFor(string pattern, int times = 1) =>
        WaitFor(() => Regex.Count(Printed, pattern) >= times, () => $"'{pattern}' is not in: {Printed}");

    /// <summary>Sends it a POSIX signal, such as TERM.</summary>
    public void Signal(string name) => ReferenceTool.Run("sh", ".", "-c", $"kill -{name} {_process.Id}");

    /// <summary>Waits until it exits, and gives its exit code and all that it wrote.</summary>
    public Cli.Call WaitForExit()
    {
        Assert.True(_process.WaitForExit(TimeLimit) && _copying.Wait(TimeLimit), Printed);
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

    private static Process StartProcess(string[] command, (string Name, string? Value)[] environment)
    {
        ProcessStartInfo start = new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    /// <summary>The copy blocks for as long as the process lives, so it gets a thread of its own.</summary>
    private static Task StartCopying(StreamReader from, Stream to) =>
        Task.Factory.StartNew(
            () => from.BaseStream.CopyTo(to),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
