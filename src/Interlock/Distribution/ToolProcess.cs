using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Interlock.Distribution;

/// <summary>Starts Interlock's own programs, on the runtime that this process runs on.</summary>
internal static class ToolProcess
{
    /// <summary>The words that start the tool.</summary>
    public static string[] Tool => CommandOf("Interlock.Cli.dll");

    public static string[] CommandOf(string assembly) =>
        [
            Path.GetFullPath(
                Path.Combine(
                    RuntimeEnvironment.GetRuntimeDirectory(),
                    "..",
                    "..",
                    "..",
                    OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"
                )
            ),
            Path.Combine(AppContext.BaseDirectory, assembly),
        ];

    /// <summary>Each of these programs ends when its input does, so it cannot outlive this process.</summary>
    public static ProcessStartInfo Tethered(string[] command) =>
        new(command[0], command[1..]) { RedirectStandardInput = true };
}
