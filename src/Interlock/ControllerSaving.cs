using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Controllers;

namespace Interlock;

/// <summary>Writes what a synthesis, a schedule or a generation has given to files.</summary>
public static class ControllerSaving
{
    /// <summary>
    /// Writes a controller, whole or not at all. The extension gives the language: <c>.vhd</c>, <c>.smv</c>,
    /// <c>.aag</c>, <c>.aig</c>, <c>.c</c> or <c>.cs</c>.
    /// </summary>
    /// <exception cref="ModelException">The extension is none of those, or the file cannot be written.</exception>
    public static void Save(this Controller controller, string path) =>
        Writing(() => ControllerFiles.Write(path, controller));

    /// <summary>
    /// Writes a model with its supervisor, as <c>.cif</c> or <c>.smv</c>, or the supervisor as code: <c>.vhd</c>,
    /// <c>.cs</c>, or <c>.c</c> with a header.
    /// </summary>
    /// <exception cref="ModelException">
    /// The extension is none of those, the supervisor is not implementable as code, or the file cannot be written.
    /// </exception>
    public static void Save(this EventSupervisor supervisor, string path) =>
        Writing(() => SupervisorSaving.Write(path, supervisor, new Budget()));

    /// <summary>
    /// Writes a schedule and its recoveries as a rule for each state: a table, <c>.json</c> or <c>.csv</c>, or code,
    /// <c>.vhd</c>, <c>.smv</c>, <c>.c</c> or <c>.cs</c>.
    /// </summary>
    /// <exception cref="ModelException">
    /// The extension is none of those, a limit stopped the work on the schedule, or the file cannot be written.
    /// </exception>
    public static void Save(this Schedule schedule, string path) => Writing(() => ScheduleFiles.Write(path, schedule));

    /// <summary>
    /// Writes a project into a folder. It replaces an earlier one there, but no file that was not generated.
    /// </summary>
    /// <exception cref="ModelException">Such a file is in the way, or the folder cannot be written.</exception>
    public static void Save(this GeneratedProject project, string folder) =>
        Writing(() => ProjectFiles.Write(folder, project));

    /// <summary>Writes, and turns a mistake into the library's public exception.</summary>
    private static void Writing(Action write)
    {
        try
        {
            write();
        }
        catch (InputException error)
        {
            throw new ModelException([error.Diagnostic]);
        }
    }
}
