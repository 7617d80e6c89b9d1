using Interlock.Core.Text;
using Interlock.Output.Controllers.Printing;
using Interlock.Output.Files;

namespace Interlock.Output.Controllers;

/// <summary>Writes the supervisor of a model of events, in the language that a file's extension names.</summary>
internal static class SupervisorFiles
{
    public static bool IsCode(string path) =>
        !Path.GetExtension(path).Equals(".cif", StringComparison.OrdinalIgnoreCase);

    /// <summary>Gives the paths of the files that it has written.</summary>
    public static List<string> Write(string path, EventSupervisor supervisor)
    {
        OutputGuard.WithoutInputs.Allow(path);
        if (IsCode(path))
        {
            throw new InputException(
                DiagnosticCode.BadCall,
                null,
                $"a supervisor cannot be written to '{path}'",
                "let its name end in .cif"
            );
        }

        CodeText code = new("//");
        CodeHeader.Write(code, supervisor.Origin);
        code.Verbatim(supervisor.ClosedLoop.Text);
        AtomicFile.WriteText(path, output => output.Write(code));
        return [path];
    }
}
