using Interlock.Core.Text;
using Interlock.Output.Controllers;

namespace Interlock;

/// <summary>Writes controllers as code.</summary>
public static class ControllerSaving
{
    /// <summary>Writes a controller, whole or not at all. The extension gives the language: <c>.vhd</c>, <c>.smv</c>, <c>.aag</c>, <c>.aig</c>, <c>.c</c> or <c>.cs</c>.</summary>
    /// <exception cref="ModelException">The extension is none of those, or the file cannot be written.</exception>
    public static void Save(this Controller controller, string path)
    {
        try
        {
            ControllerFiles.Write(path, controller);
        }
        catch (InputException error)
        {
            throw new ModelException([error.Diagnostic]);
        }
    }
}
