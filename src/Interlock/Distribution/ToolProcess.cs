using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Interlock.Distribution;

/// <summary>Starts Interlock's own programs, on the runtime that this process runs on.</summary>
internal static class ToolProcess
{
    /// <summary>The program and the arguments that start the command-line tool.</summary>
    public static string[] Tool => CommandOf("Interlock.Cli.dll");

    /// <summary>The program and the arguments that start an assembly that lies beside this one.</summary>
    public static string[] CommandOf(string assembly)
    {
        // The runtime lies in ROOT/shared/Microsoft.NETCore.App/VERSION, and the host in ROOT.
        string root = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..");
        string host = Path.Combine(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        return [Path.GetFullPath(host), Path.Combine(AppContext.BaseDirectory, assembly)];
    }

    /// <summary>
    /// Each of these programs ends when its input does. With a pipe for its input, it cannot outlive this process.
    /// </summary>
    public static ProcessStartInfo WithInputPipe(string[] command) =>
        new(command[0], command[1..]) { RedirectStandardInput = true };
}
