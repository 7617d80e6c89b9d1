using System.Diagnostics;

namespace Interlock.Tests.Support;

/// <summary>Another tool, whose answers ours are compared with.</summary>
internal static class ReferenceTool
{
    public static bool IsInstalled(string program) => PathOf(program) is not null;

    public static string? PathOf(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    /// <summary>Runs a program, and gives what it wrote to both streams.</summary>
    public static string Run(string program, string folder, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not finish");
        }

        return output.Result + errors.Result;
    }
}

/// <summary>A test that is reported as skipped where its judge is not on the PATH.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsToolAttribute : FactAttribute
{
    public NeedsToolAttribute(string program) =>
        (Program, Skip) = (program, ReferenceTool.IsInstalled(program) ? null : $"{program} is not on the PATH");

    public string Program { get; }
}
