namespace Interlock.Output.Controllers;

/// <summary>Tells apart the files that the supervisor of a model of events can be written to.</summary>
internal static class SupervisorFiles
{
    /// <summary>Code makes events happen, and so needs more than a model of the closed loop does.</summary>
    public static bool IsCode(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".c" or ".cs" or ".vhd" or ".vhdl";
}
