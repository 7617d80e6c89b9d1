using System.Diagnostics;

namespace Interlock.Tests.Support;

/// <summary>Runs another tool, such as one whose answers ours are compared with.</summary>
internal static class ReferenceTool
{
    /// <summary>Only there to turn a hang into a failure, so it is long enough for a busy machine.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(5);

    public static bool IsInstalled(string program) => PathOf(program) is not null;

    /// <summary>Where a program is on the PATH, if it is.</summary>
    public static string? PathOf(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
    }

    /// <summary>Runs a program in a folder, and gives its standard output followed by its standard error.</summary>
    public static string Run(string program, string folder, params string[] arguments)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;

        // Both pipes are read while it runs, or a full one would block it.
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeLimit))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not finish");
        }

        return output.Result + errors.Result;
    }
}
