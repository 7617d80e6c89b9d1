using Interlock.Core.Text;
using Interlock.Output.Files;

namespace Interlock.Output.Controllers;

/// <summary>Writes the supervisor of a model of events, in the language that a file's extension names.</summary>
internal static class SupervisorFiles
{
    public static bool IsCode(string path) =>
        !Path.GetExtension(path).Equals(".cif", StringComparison.OrdinalIgnoreCase);

    public static void Write(string path, EventSupervisor supervisor)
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

        AtomicFile.WriteText(path, output =>
        {
            output.WriteLine($"// {ControllerFiles.Heading}");
            foreach (var failing in supervisor.Results.Where(result => result.Verdict != Verdict.Holds))
            {
                output.WriteLine($"// Not proved: {failing.Name}");
            }

            output.WriteLine();
            output.Write(supervisor.ClosedLoop.Text);
        });
    }
}
