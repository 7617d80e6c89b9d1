using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Controllers;
using Interlock.Output.Files;

namespace Interlock;

/// <summary>Writes what a synthesis, a schedule or a generation has given to files.</summary>
public static class ControllerSaving
{
    /// <summary>
    /// Writes a controller, whole or not at all. The extension gives the language: <c>.vhd</c>, <c>.smv</c>,
    /// <c>.aag</c>, <c>.aig</c>, <c>.c</c> or <c>.cs</c>. C gets a <c>.h</c> beside it, and SMV a <c>.modules.smv</c>.
    /// VHDL and SMV are first read back and checked.
    /// </summary>
    /// <exception cref="EvidenceException">The code did not pass that check, which is a bug in Interlock.</exception>
    /// <exception cref="OperationCanceledException">The check ran out of memory.</exception>
    /// <exception cref="ModelException">The extension is none of those, or the file cannot be written.</exception>
    public static void Save(this Controller controller, string path) =>
        Writing(() => NewWriter().Save(controller, path));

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
    public static void Save(this Schedule schedule, string path) => Writing(() => NewWriter().Save(schedule, path));

    /// <summary>
    /// Writes a project into a folder. It replaces an earlier one there, but no file that was not generated.
    /// </summary>
    /// <exception cref="ModelException">Such a file is in the way, or the folder cannot be written.</exception>
    public static void Save(this GeneratedProject project, string folder) =>
        Writing(() => ProjectFiles.Write(folder, project));

    private static ControllerWriter NewWriter() => new(OutputGuard.WithoutInputs, new Budget());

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
        catch (LimitException limit)
        {
            throw new OperationCanceledException(LimitException.ReasonOf(limit));
        }
    }
}
